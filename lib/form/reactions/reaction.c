/* Evaluating a reaction, and those of static and harmonic solutions. */
#include "form/reactions/reaction.h"

#include "form/loads/loads.h"
#include "form/solvers/harmonic.h"
#include "space/part.h"

dge_status dgi_check_reaction(const dge_form *form, const char *boundary, const double *centre) {
    dge_context *const context = CONTEXT(form);
    const dge_mesh *const mesh = dgi_whole_mesh(form->space);
    if (form->space->mixed)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "the mixed space has no reactions, but solves for the stress itself; sample "
                    "that, or use a modal or spectral space");
    REQUIRE(context, centre == NULL || dgi_all_finite(mesh->dimension, centre),
            "the centre of a moment must be finite");
    if (boundary == NULL)
        return DGE_OK;
    int64_t index = 0, counts[2] = {0}; /* inside, and outside */
    TRY(dge_mesh_find_group(mesh, DGE_GROUP_BOUNDARY, boundary, &index));
    const dgi_group *const group = &mesh->groups[DGE_GROUP_BOUNDARY][index];
    for (int64_t k = 0; k < group->count; k++)
        counts[dgi_is_outer(mesh, group->members[k])]++;
    TRY(dgi_parts_add_up_words(mesh, 2, counts));
    REQUIRE(context, counts[0] == 0 || counts[1] > 0,
            "'%s' lies inside the mesh%s, so it has no reaction", group->name,
            dgi_has_ties(mesh) ? " or on its periodic sides" : "");
    return DGE_OK;
}

/* Only the entries of the load that the rows read are cleared. */
static void add_part(const dgi_reaction *self, const dge_matrix *rows, double scale,
                     const bool *cells, const bool *faces, double *values) {
    const int64_t count = rows->offsets[rows->row_count];
    if (count == 0)
        return;
    for (int64_t k = 0; k < count; k++)
        self->load[rows->columns[k]] = 0;
    dgi_loads_add_part(self->form->loads, cells, faces, self->load);
    dgi_matrix_add_product(rows, scale, self->load, values);
}

void dgi_reaction_add_loads(const dgi_reaction *self, double *values) {
    add_part(self, self->of_body, -1, self->body_cells, self->body_faces, values);
    add_part(self, self->of_group, 1, NULL, self->group_faces, values);
    if (self->of_stress->column_count == 0)
        return;
    ZERO(self->load, self->of_stress->column_count);
    dgi_loads_add_to_stress(self->form->loads, self->load);
    dgi_matrix_add_product(self->of_stress, 1, self->load, values);
}

dge_status dgi_reaction_measure(const dgi_reaction *self,
                                const dge_field *const fields[DGI_MOTION_ORDERS], double *values) {
    ZERO(values, self->size);
    for (int order = 0; order < DGI_MOTION_ORDERS && fields[order] != NULL; order++) {
        const dge_field *const field = fields[order];
        double samples[DGI_MAX_RIGID_MOTIONS * DGI_MOTION_ORDERS];
        dgi_matrix_apply(self->motion, field->coefficients, samples);
        for (int r = 0; field->media != NULL && r < field->media->rank; r++)
            dgi_matrix_add_product(self->memory[r], -1, field->memory[r], samples);
        for (int k = 0; k < self->size; k++)
            values[k] += samples[k * DGI_MOTION_ORDERS + order];
    }
    dgi_reaction_add_loads(self, values);
    TRY(dgi_team_add_up(CONTEXT(self), self->size, values));
    return dgi_all_finite(self->size, values)
               ? DGE_OK
               : FAIL(CONTEXT(self), DGE_ERROR_NUMERIC, "the reaction is not finite");
}

dge_status dge_form_measure_reaction(dge_form *form, const dge_field *displacement, double time,
                                     const char *boundary, const double *centre, double *values) {
    REQUIRE_HANDLE(form);
    REQUIRE_POINTER(CONTEXT(form), values);
    TRY(dgi_check_field(form->space, displacement, DGE_QUANTITY_DISPLACEMENT));
    REQUIRE(CONTEXT(form), displacement->media == NULL,
            "this displacement carries the memory of a Q, so it is no static solution; ask its "
            "integrator or solver for the reaction");
    AUTO_RELEASE dgi_reaction *reaction = NULL;
    TRY(dgi_reaction_create(form, &(dgi_reaction_request){boundary, centre, .is_static = true},
                            &reaction));
    TRY(dgi_loads_evaluate_terms(form->loads, time));
    return dgi_reaction_measure(reaction, (const dge_field *[DGI_MOTION_ORDERS]){displacement},
                                values);
}

static dge_status get_harmonic(const dge_solver *solver, dge_part part, dge_quantity quantity,
                               dge_field **field) {
    TRY(dge_field_create(solver->form->space, quantity, field));
    return dge_solver_get_harmonic(solver, part, *field);
}

dge_status dge_solver_measure_reaction(const dge_solver *solver, dge_part part,
                                       const char *boundary, const double *centre, double *values) {
    TRY(dgi_check_solved(solver));
    REQUIRE_POINTER(CONTEXT(solver), values);
    dge_form *const form = solver->form;
    REQUIRE(CONTEXT(solver), solver->shot_count == form->shot_count,
            "the sources have changed since the harmonic solution; solve again");
    AUTO_RELEASE dge_field *u = NULL;
    AUTO_RELEASE dge_field *v = NULL;
    AUTO_RELEASE dge_field *a = NULL;
    TRY(get_harmonic(solver, part, DGE_QUANTITY_DISPLACEMENT, &u));
    TRY(get_harmonic(solver, part, DGE_QUANTITY_VELOCITY, &v));
    TRY(get_harmonic(solver, part, DGE_QUANTITY_ACCELERATION, &a));
    const dgi_reaction_request request = {boundary, centre, .has_layer = solver->omega > 0,
                                          .media = u->media};
    AUTO_RELEASE dgi_reaction *reaction = NULL;
    TRY(dgi_reaction_create(form, &request, &reaction));
    TRY(dgi_loads_evaluate_harmonic(form->loads, solver->omega, part));
    return dgi_reaction_measure(reaction, (const dge_field *[]){u, v, a}, values);
}
