/* Marquez, Meddahi and Tran, "A mixed discontinuous Galerkin method for the time harmonic
 * elasticity problem with reduced symmetry": the method converges at the rate of its degree, even
 * in a material that is almost incompressible. */
#include <math.h>
#include <stdio.h>

#include <dgelastic.h>

enum { DEGREE = 2 };
static const double omega = 3;

/* An S wave of speed 1 along (0.6, 0.8). */
static dge_status wave(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < count; i++) {
        const double amplitude = cos(omega * (0.6 * points[2 * i] + 0.8 * points[2 * i + 1]));
        values[2 * i] = -0.8 * amplitude;
        values[2 * i + 1] = 0.6 * amplitude;
    }
    return DGE_OK;
}

static int measure_error(dge_context *context, int64_t divisions, double *error) {
    const double from[] = {0, 0}, to[] = {1, 1};
    const int64_t cells[] = {divisions, divisions};
    dge_mesh *mesh = NULL;
    dge_material *rubber = NULL;
    dge_forcing *wall = NULL;
    dge_model *model = NULL;
    dge_space *space = NULL;
    dge_form *form = NULL;
    dge_solver *solver = NULL;
    dge_field *u = NULL;

    const int failed = dge_mesh_create_box(context, 2, from, to, cells, DGE_BOX_SIMPLEX, &mesh) ||
                       dge_material_create_lame(context, 1, 1e5, 1, &rubber) ||
                       dge_forcing_create_shape(context, wave, NULL, NULL, &wall) ||
                       dge_model_create(mesh, &model) ||
                       dge_model_set_material(model, NULL, rubber) ||
                       dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, wall) ||
                       dge_space_create(mesh, DGE_FAMILY_MIXED, DEGREE, &space) ||
                       dge_space_set_continuity(space, DGE_CONTINUITY_CELL) ||
                       dge_form_create(space, model, &form) || dge_solver_create(form, &solver) ||
                       dge_solver_solve_harmonic(solver, omega) ||
                       dge_field_create(space, DGE_QUANTITY_DISPLACEMENT, &u) ||
                       dge_solver_get_harmonic(solver, DGE_PART_REAL, u) ||
                       dge_field_measure_error(u, wave, NULL, 0, error);

    dge_field_destroy(u);
    dge_solver_destroy(solver);
    dge_form_destroy(form);
    dge_space_destroy(space);
    dge_model_destroy(model);
    dge_forcing_destroy(wall);
    dge_material_destroy(rubber);
    dge_mesh_destroy(mesh);
    return failed;
}

int main(void) {
    double coarse = 1, fine = 1;
    dge_context *context = NULL;
    const int failed = dge_context_create(&context) || measure_error(context, 4, &coarse) ||
                       measure_error(context, 8, &fine);
    const double rate = log2(coarse / fine);
    if (failed)
        fprintf(stderr, "failed. %s\n", context ? dge_context_error(context) : "out of memory");
    else
        printf("L2 error of the displacement: %.2e, then %.2e; rate %.2f\n", coarse, fine, rate);
    dge_context_destroy(context);
    return failed || !(fabs(rate - DEGREE) < 0.1);
}
