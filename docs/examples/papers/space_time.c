/* Antonietti, Mazzieri and Migliorini, "A space-time discontinuous Galerkin method for the elastic
 * wave equation": with degree r in time, the energy that a free vibration loses falls as the slab
 * to the power 2 r - 1. */
#include <math.h>
#include <stdio.h>

#include <dgelastic.h>

enum { DEGREE = 3 };

/* With Poisson's ratio 0, this is a mode of the free unit square. */
static dge_status mode(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < count; i++) {
        values[2 * i] = cos(acos(-1) * points[2 * i]);
        values[2 * i + 1] = 0;
    }
    return DGE_OK;
}

static int measure_loss(dge_form *form, const dge_field *u, double slab, double *loss) {
    double before = 1, after = 1;
    dge_integrator *run = NULL;
    const int failed =
        dge_integrator_create(form, DGE_SCHEME_DG, &run) ||
        dge_integrator_set_degree(run, DEGREE) || dge_integrator_set_step_length(run, slab) ||
        dge_integrator_set_initial(run, u) || dge_integrator_measure_energy(run, &before) ||
        dge_integrator_advance(run, 2) || dge_integrator_measure_energy(run, &after);
    dge_integrator_destroy(run);
    *loss = 1 - after / before;
    return failed;
}

int main(void) {
    const double from[] = {0, 0}, to[] = {1, 1};
    const int64_t cells[] = {4, 2};
    double coarse = 1, fine = 1;
    dge_context *context = NULL;
    dge_mesh *mesh = NULL;
    dge_material *material = NULL;
    dge_model *model = NULL;
    dge_space *space = NULL;
    dge_form *form = NULL;
    dge_field *u = NULL;

    const int failed = dge_context_create(&context) ||
                       dge_mesh_create_box(context, 2, from, to, cells, DGE_BOX_TENSOR, &mesh) ||
                       dge_material_create_young(context, 1, 1, 0, &material) ||
                       dge_model_create(mesh, &model) ||
                       dge_model_set_material(model, NULL, material) ||
                       dge_space_create(mesh, DGE_FAMILY_SPECTRAL, 6, &space) ||
                       dge_form_create(space, model, &form) ||
                       dge_field_create(space, DGE_QUANTITY_DISPLACEMENT, &u) ||
                       dge_field_project(u, mode, NULL, 0) ||
                       measure_loss(form, u, 0.25, &coarse) || measure_loss(form, u, 0.125, &fine);
    const double rate = log2(coarse / fine);
    if (failed)
        fprintf(stderr, "failed. %s\n", context ? dge_context_error(context) : "out of memory");
    else
        printf("energy lost in a period: %.2e, then %.2e; rate %.2f\n", coarse, fine, rate);

    dge_field_destroy(u);
    dge_form_destroy(form);
    dge_space_destroy(space);
    dge_model_destroy(model);
    dge_material_destroy(material);
    dge_mesh_destroy(mesh);
    dge_context_destroy(context);
    return failed || !(fabs(rate - (2 * DEGREE - 1)) < 0.1);
}
