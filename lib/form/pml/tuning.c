#include "form/pml/tuning.h"

#include "form/pml/backward.h"
#include "space/part.h"

dge_status dgi_check_pml_form(const dge_form *form) {
    const dge_mesh *const mesh = form->model->whole->mesh;
    if (!dgi_is_symmetric(form) || dgi_has_dense_stiffness(form))
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "a PML stretches the energy of the strain, of which the stiffness of %s does "
                    "not hold all; use SIP or LDG",
                    dgi_flux_of(form)->acronym);
    for (int64_t cell = 0; cell < mesh->cell_count && form->space->family == DGE_FAMILY_SPECTRAL;
         cell++)
        if (!dgi_is_tensor(mesh->shapes[cell]) && dgi_pml_sides_of(&form->pml, mesh, cell) != 0)
            return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                        "a PML stretches the mass point by point, which spectral triangles and "
                        "tetrahedra do not allow, and %s %" PRId64 " is one; use the modal space",
                        dgi_cell_noun(mesh), dgi_cell_label(mesh, cell));
    return DGE_OK;
}

/* A wave that meets the layer head-on comes back with this many digits less. */
static const double DIGITS = 6;

/* The rest was found by runs of random states, as `make bench-pml` makes them. */

/* The viscosity over the strength, for each squared degree. */
static const double VISCOSITY = 1.0 / 160;

/* A wave meets the strongest damping only for a moment, so a share of its ratio is enough. The
 * second number is the damping, over the strength, that its own losses are set against. */
static const double SHARE = 0.75, MEAN_DAMPING = 0.6;

/* Above the first vp / vs the mesh's own backward waves outgrow the viscosity. At the second they
 * need the ratios below. */
static const double SOFT = 3.2, VERY_SOFT = 10, MODAL_RATIO = 0.22, SPECTRAL_RATIO = 0.075;

void dgi_choose_strengths(const dge_form *form, dgi_pml_tuning *tuning) {
    for (int side = 0; side < DGI_BOX_SIDES; side++) {
        const dgi_pml_side *const layer = &form->pml.sides[side];
        if (layer->thickness > 0)
            tuning->strengths[side] = 1.5 * layer->speed / layer->thickness * log(10) * DIGITS;
    }
}

static double ratio_for_mesh(dge_family family, int degree, const dgi_material *material,
                             double softness) {
    const double share = fmax(0, softness - SOFT) / (VERY_SOFT - SOFT);
    if (!material->isotropic)
        return fmin(1, share) * MODAL_RATIO;
    const double most =
        family == DGE_FAMILY_MODAL ? MODAL_RATIO : SPECTRAL_RATIO * pow(fmin(1, degree / 6.0), 2);
    return fmin(0.5, most * pow(share, 1.5));
}

static double fastest_along_axes(const dgi_material *material) {
    double modulus = 0;
    for (int i = 0; i < material->dimension; i++)
        modulus = fmax(modulus, dgi_modulus(material, i, i, i, i));
    return sqrt(modulus / material->rho);
}

static dge_status allow_for_cells(const dge_form *form, int side, dgi_pml_tuning *tuning,
                                  double *of_waves) {
    const dge_model *const model = form->model->whole;
    const dgi_material *last = NULL;
    double softness = 0;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        if ((dgi_pml_sides_of(&form->pml, model->mesh, cell) >> (unsigned)side & 1U) == 0)
            continue;
        const dgi_material *const material = dgi_model_material(model, cell);
        if (last == NULL || !dgi_same_elasticity(last, material)) {
            double slowest = 0;
            TRY(dgi_slowest_speed(CONTEXT(form), material, &slowest));
            TRY(dgi_allow_for_plane_waves(CONTEXT(form), material, side / 2, of_waves));
            softness = fastest_along_axes(material) / slowest;
            last = material;
        }
        const int degree = dgi_whole_degrees(form->space)[cell];
        tuning->viscosity =
            fmax(tuning->viscosity, VISCOSITY * degree * degree * tuning->strengths[side] *
                                        fmin(fmax(1, softness / 2), 1.5));
        tuning->ratios[side] = fmax(
            tuning->ratios[side], ratio_for_mesh(form->space->family, degree, material, softness));
    }
    return DGE_OK;
}

dge_status dgi_tune_pml(const dge_form *form, const double band[2], dgi_pml_tuning *tuning) {
    dgi_choose_strengths(form, tuning);
    const double given = form->model->whole->attenuation.band[1];
    tuning->shift = band[0];
    for (int side = 0; side < DGI_BOX_SIDES; side++) {
        if (tuning->strengths[side] == 0)
            continue;
        double of_waves = 0;
        TRY(allow_for_cells(form, side, tuning, &of_waves));
        TRY(dgi_allow_for_strata(
            form->model->whole, &form->pml, side,
            (dgi_layer_rates){MEAN_DAMPING * tuning->strengths[side], given > 0 ? given : band[1]},
            &of_waves));
        tuning->ratios[side] += SHARE * of_waves;
    }
    return DGE_OK;
}
