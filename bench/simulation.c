/* An isotropic body with one point force, under leap-frog. */
#include <math.h>
#include <stddef.h>

#include "bench.h"

static dge_status grade(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < 3 * count; i += 3) {
        const double depth = 1.1 - points[i + 2], ripple = points[i] * points[i + 1];
        values[i] = 1 + 0.2 * depth;
        values[i + 1] = sqrt(3) + 0.5 * depth;
        values[i + 2] = 1 + 0.3 * depth + 0.1 * ripple;
    }
    return DGE_OK;
}

static dge_status create_model(const problem *task, simulation *run) {
    const double source[] = {0.51, 0.52, 0.53}, force[] = {0.3, -1, 0.2};
    const double frequency =
        pow((double)dge_mesh_whole_cell_count(run->mesh), 1.0 / task->dimension) / 4;
    const int speeds = DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS;
    TRY(task->graded
            ? dge_material_create_function(run->context, 3, speeds, grade, NULL, &run->material)
            : dge_material_create_speeds(run->context, 1, sqrt(3), 1, &run->material));
    TRY(dge_signal_create_ricker(run->context, frequency, 1.2 / frequency, &run->signal));
    TRY(dge_model_create(run->mesh, &run->model));
    if (task->busy)
        TRY(dge_material_set_damping(run->material, 0.1));
    if (task->lossy) {
        TRY(dge_material_set_qp_qs(run->material, 100, 50));
        TRY(dge_model_set_attenuation(run->model, frequency));
        TRY(dge_model_set_mechanism_count(run->model, 3));
    }
    if (task->busy || task->lossy || task->layered) {
        TRY(task->layered ? dge_model_set_pml(run->model, NULL, 0)
                          : dge_model_set_absorbing(run->model, NULL, NULL));
        TRY(dge_model_set_traction(run->model, "zmax", NULL));
    }
    TRY(dge_model_set_material(run->model, NULL, run->material));
    return dge_model_add_force(run->model, source, force, run->signal);
}

static dge_status add_fault(simulation *run) {
    dge_earthquake *fault = NULL;
    double moment = 0;
    TRY(dge_earthquake_read_srf(run->context, run->fault_file, DGE_POSITIONS_METRES, &fault));
    const dge_status status = dge_model_add_earthquake(run->model, fault, NULL, 0, &moment);
    dge_earthquake_destroy(fault);
    return status;
}

/* Spread through the body, and recorded at every step. */
static dge_status create_receivers(simulation *run) {
    enum { COUNT = 1000 };
    double points[COUNT][3];
    for (int i = 0; i < COUNT; i++)
        for (int axis = 0; axis < 3; axis++)
            points[i][axis] = fmod((i + 1) * pow(1.2207440846, -1 - axis), 1);
    TRY(dge_probe_create(run->space, COUNT, points[0], &run->probe));
    return dge_recorder_create(run->integrator, run->probe, DGE_QUANTITY_DISPLACEMENT, 0,
                               &run->recorder);
}

dge_status create_simulation(const problem *task, const settings *options, simulation *run) {
    run->start = now();
    TRY(task->create_mesh != NULL
            ? task->create_mesh(run->context, task->dimension, options->size, &run->mesh)
            : dge_mesh_read(run->context, options->mesh_file, &run->mesh));
    /* Making Voronoi cells is a mesher's work. */
    dge_shape shape = DGE_SHAPE_TRIANGLE;
    TRY(dge_mesh_get_cell(run->mesh, 0, &shape, NULL, NULL));
    if (shape >= DGE_SHAPE_POLYGON)
        run->start = now();
    TRY(create_model(task, run));
    if (run->fault_file != NULL)
        TRY(add_fault(run));
    TRY(task->create_space(run->mesh, options->degree, &run->space));
    TRY(dge_form_create(run->space, run->model, &run->form));
    TRY(dge_integrator_create(run->form, DGE_SCHEME_LEAPFROG, &run->integrator));
    TRY(dge_integrator_set_precision(run->integrator, options->precision));
    if (task->busy)
        TRY(create_receivers(run));
    return dge_integrator_start(run->integrator);
}

void destroy_simulation(simulation *run) {
    dge_recorder_destroy(run->recorder);
    dge_probe_destroy(run->probe);
    dge_integrator_destroy(run->integrator);
    dge_form_destroy(run->form);
    dge_space_destroy(run->space);
    dge_model_destroy(run->model);
    dge_signal_destroy(run->signal);
    dge_material_destroy(run->material);
    dge_mesh_destroy(run->mesh);
    dge_context_destroy(run->context);
}
