#include "form/pml/tuning.h"

#include "form/pml/backward.h"
#include "form/pml/traps.h"
#include "space/part.h"

static dge_status check_shapes(const dge_form *form) {
    const dge_mesh *const mesh = form->model->whole->mesh;
    for (int64_t cell = 0; cell < mesh->cell_count && form->space->family == DGE_FAMILY_SPECTRAL;
         cell++)
        if (!dgi_is_tensor(mesh->shapes[cell]) && dgi_pml_sides_of(&form->pml, mesh, cell) != 0)
            return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                        "a PML stretches the mass point by point, which spectral triangles and "
                        "tetrahedra do not allow, and %s %" PRId64 " is one; use the modal space",
                        dgi_cell_noun(mesh), dgi_cell_label(mesh, cell));
    return DGE_OK;
}

dge_status dgi_check_pml_form(const dge_form *form) {
    if (!dgi_is_symmetric(form) || dgi_has_dense_stiffness(form))
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "a PML stretches the energy of the strain, of which the stiffness of %s does "
                    "not hold all; use SIP or LDG",
                    dgi_flux_of(form)->acronym);
    return dgi_parts_agree(form->model->whole->mesh, check_shapes(form));
}

/* A wave that meets the layer head-on comes back with this many digits less. */
static const double DIGITS = 6;

/* The rest was found by runs of random states, like those of the benchmark late-growth. */

/* The viscosity over the strength, for each squared degree. */
static const double VISCOSITY = 1.0 / 160;

/* A wave meets the strongest damping only for a moment, so a share of its ratio is enough. The
 * second number is the damping, over the strength, that its own losses are set against. */
static const double SHARE = 0.75, MEAN_DAMPING = 0.6;

/* Above the first vp / vs the mesh's own backward waves outgrow the viscosity. At the second they
 * need the ratios below. */
static const double SOFT = 3.2, VERY_SOFT = 10, MODAL_RATIO = 0.22, SPECTRAL_RATIO = 0.075;

/* For waves that small cells trap. They also double what soft ground needs. */
static const double TRAP_RATIO = 0.035;

/* The echo of a nearby source, over the damping along the side in units of the band's top. */
static const double ECHO = 0.33;

/* Below this the backward waves of a harmonic solve leak away before they matter. */
static const double NOTICEABLE_RATIO = 0.015;

static void choose_strengths(const dge_form *form, dgi_pml_tuning *tuning) {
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
    double own_softness = 0;
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        if ((dgi_pml_sides_of(&form->pml, model->mesh, cell) >> (unsigned)side & 1U) == 0)
            continue;
        const dgi_material *const material = dgi_model_material(model, cell);
        if (last == NULL || !dgi_same_elasticity(last, material)) {
            double slowest = 0;
            TRY(dgi_slowest_speed(CONTEXT(form), material, &slowest));
            TRY(dgi_allow_for_plane_waves(CONTEXT(form), material, side / 2, of_waves));
            own_softness = fastest_along_axes(material) / slowest;
            last = material;
        }
        const double softness = own_softness * dgi_spread_of(material).softness;
        const int degree = dgi_whole_degrees(form->space)[cell];
        tuning->viscosity =
            fmax(tuning->viscosity, VISCOSITY * degree * degree * tuning->strengths[side] *
                                        fmin(fmax(1, softness / 2), 1.5));
        tuning->ratios[side] = fmax(
            tuning->ratios[side], ratio_for_mesh(form->space->family, degree, material, softness));
    }
    TRY(dgi_parts_maximise(model->mesh, 1, &tuning->viscosity));
    TRY(dgi_parts_maximise(model->mesh, 1, &tuning->ratios[side]));
    return dgi_parts_maximise(model->mesh, 1, of_waves);
}

/* Gives what the waves of the ground need, and leaves what the mesh needs in the tuning. */
static dge_status allow_for_side(const dge_form *form, int side, dgi_layer_rates rates,
                                 dgi_pml_tuning *tuning, double *ratio) {
    *ratio = 0;
    if (tuning->strengths[side] == 0)
        return DGE_OK;
    rates.damping = MEAN_DAMPING * tuning->strengths[side];
    TRY(allow_for_cells(form, side, tuning, ratio));
    TRY(dgi_allow_for_strata(form->model->whole, &form->pml, side, rates, ratio));
    *ratio *= SHARE;
    return DGE_OK;
}

/* What each side asks for, as dgi_pml_tuning has it for that side alone, and by its waves. */
typedef struct side_needs {
    const dge_form *form;
    dgi_layer_rates rates;
    dgi_pml_tuning *tunings;
    double *ratios;
} side_needs;

static dge_status find_needs(void *worker, int64_t side) {
    const side_needs *const self = worker;
    return allow_for_side(self->form, (int)side, self->rates, &self->tunings[side],
                          &self->ratios[side]);
}

static dge_status allow_for_sides(const dge_form *form, dgi_layer_rates rates,
                                  dgi_pml_tuning *tuning, double ratios[DGI_BOX_SIDES]) {
    dgi_pml_tuning tunings[DGI_BOX_SIDES];
    for (int side = 0; side < DGI_BOX_SIDES; side++)
        tunings[side] = *tuning;
    const side_needs worker = {form, rates, tunings, ratios};
    /* Ranks that survey a distributed mesh together must take the sides in turn. */
    const int64_t grain = dgi_is_distributed(form->model->whole->mesh) ? DGI_BOX_SIDES : 1;
    TRY(LOOP(CONTEXT(form), 0, DGI_BOX_SIDES, grain, find_needs, &worker));
    for (int side = 0; side < DGI_BOX_SIDES; side++) {
        tuning->viscosity = fmax(tuning->viscosity, tunings[side].viscosity);
        tuning->ratios[side] = tunings[side].ratios[side];
    }
    return DGE_OK;
}

dge_status dgi_tune_pml(const dge_form *form, const double band[2], double end,
                        dgi_pml_tuning *tuning) {
    const double given = form->model->whole->attenuation.band[1];
    choose_strengths(form, tuning);
    tuning->shift = band[0];
    double ratios[DGI_BOX_SIDES];
    TRY(allow_for_sides(form, (dgi_layer_rates){.band_top = given > 0 ? given : band[1]}, tuning,
                        ratios));
    for (int side = 0; side < DGI_BOX_SIDES; side++) {
        double trapped = 0;
        if (tuning->strengths[side] > 0)
            TRY(dgi_weigh_traps(form, side, tuning->strengths[side], end, &trapped));
        tuning->ratios[side] += fmax(ratios[side], trapped * (TRAP_RATIO + tuning->ratios[side]));
        const double mismatch = ECHO * tuning->ratios[side] * tuning->strengths[side] / band[1];
        tuning->echo = fmax(tuning->echo, mismatch / (1 + mismatch));
    }
    return DGE_OK;
}

dge_status dgi_tune_harmonic_pml(const dge_form *form, double omega, dgi_pml_tuning *tuning) {
    TRY(dgi_check_pml_form(form));
    *tuning = (dgi_pml_tuning){.shift = omega / 4};
    choose_strengths(form, tuning);
    dgi_pml_tuning unused = *tuning;
    double ratios[DGI_BOX_SIDES];
    TRY(allow_for_sides(form, (dgi_layer_rates){.band_top = omega, .omega = omega}, &unused,
                        ratios));
    for (int side = 0; side < DGI_BOX_SIDES; side++) {
        if (ratios[side] < NOTICEABLE_RATIO)
            continue;
        dgi_log(CONTEXT(form), DGE_LOG_WARNING,
                "at omega = %.6g the ground in the PML at %s carries backward waves, which the "
                "layer sends "
                "back stronger, so the solution may be wrong; check it against a longer mesh with "
                "a Q and absorbing sides",
                omega, dgi_side_name(side));
        break;
    }
    return DGE_OK;
}

int dgi_least_matched_side(const dgi_pml_tuning *tuning) {
    int worst = 0;
    for (int side = 1; side < DGI_BOX_SIDES; side++)
        worst = tuning->ratios[side] > tuning->ratios[worst] ? side : worst;
    return worst;
}

void dgi_warn_of_pml_echo(const dge_form *form) {
    const int side = dgi_least_matched_side(&form->pml.tuning);
    const double echo = form->pml.tuning.echo;
    if (echo > 0.01)
        dgi_log(CONTEXT(form), DGE_LOG_WARNING,
                "the PML at %s would amplify backward waves, so it is also damped along its side; "
                "it may "
                "then echo about %.2g%% of a wave, and more of one that grazes it. A thicker layer "
                "echoes less",
                dgi_side_name(side), 100 * echo);
}
