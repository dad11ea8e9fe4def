#include "form/single.h"

#include "kernels/stretched.h"
#include "space/part.h"

enum { DIAMETER, MODULUS, DENSITY, SIZES };

/* Within these contrasts, no product in a kernel comes near the ends of a float's range. */
static const double MOST_CONTRAST[SIZES] = {1e6, 1e9, 1e9};

/* What the ranks take the maxima of. Each size is a logarithm, and its least is negated. */
typedef struct survey {
    double most[SIZES], least[SIZES];
    double has_simplices, has_lifted_cells;
} survey;

static dge_status survey_cells(const dge_form *form, survey *found) {
    const dge_space *const space = form->space;
    const dgi_coupling view = {
        .space = space, .model = form->model, .pml = form->states != NULL ? &form->pml : NULL};
    *found = (survey){{-INFINITY, -INFINITY, -INFINITY}, {-INFINITY, -INFINITY, -INFINITY}, 0, 0};
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const dgi_material *const material = dgi_model_material(form->model, cell);
        const double sizes[SIZES] = {log2(dgi_cell_diameter(space->mesh, cell)),
                                     log2(material->stiffness[0][0]), log2(material->rho)};
        for (int k = 0; k < SIZES; k++) {
            found->most[k] = fmax(found->most[k], sizes[k]);
            found->least[k] = fmax(found->least[k], -sizes[k]);
        }
        if (!dgi_is_collocated(space, cell))
            found->has_simplices = 1;
        else if (dgi_stretched_axes(&view, cell) != 0 && !dgi_stretches_by_law(&view, cell))
            found->has_lifted_cells = 1;
    }
    return dgi_team_maximise(CONTEXT(form), sizeof *found / sizeof(double), (double *)found);
}

static const char *find_obstacle(const dge_form *form, const survey *found) {
    if (form->space->family == DGE_FAMILY_MODAL)
        return "the space is modal";
    if (found->has_simplices > 0)
        return "the mesh has triangles or tetrahedra";
    if (dgi_has_own_stress(form))
        return "the flux has a stress of its own";
    if (found->has_lifted_cells > 0)
        return "the space is discontinuous inside the PML";
    for (int k = 0; k < SIZES; k++)
        if (found->most[k] + found->least[k] > log2(MOST_CONTRAST[k]))
            return k == DIAMETER ? "the cells differ in size by more than a factor of 1e6"
                                 : "the materials differ by more than a factor of 1e9";
    return NULL;
}

dge_status dgi_plan_single(dge_form *form) {
    survey found;
    TRY(dgi_refuse_mixed(form));
    TRY(survey_cells(form, &found));
    form->single = (dgi_single_parts){true, .obstacle = find_obstacle(form, &found)};
    if (form->single.obstacle != NULL)
        return DGE_OK;
    double middle[SIZES];
    for (int k = 0; k < SIZES; k++)
        middle[k] = round((found.most[k] - found.least[k]) / 2);
    const double length = exp2(middle[DIAMETER]), modulus = exp2(middle[MODULUS]);
    const double time = length * exp2(floor((middle[DENSITY] - middle[MODULUS]) / 2));
    const double stiffness = form->space->mesh->dimension == 3 ? modulus * length : modulus;
    form->single.units =
        (dgi_units){true, length, time, modulus, stiffness, stiffness * time * time};
    return form->states != NULL ? dgi_state_layout_create(form->space, &form->single.states)
                                : DGE_OK;
}
