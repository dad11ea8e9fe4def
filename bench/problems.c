/* A homogeneous isotropic body with a free boundary and one point force, under leap-frog. */
#include <math.h>
#include <stddef.h>

#include "bench.h"

static dge_status create_box(dge_context *context, int dimension, int size, dge_mesh **mesh) {
    const double from[] = {0, 0, 0}, to[] = {1, 1, 1};
    const int64_t divisions[] = {size, size, size};
    return dge_mesh_create_box(context, dimension, from, to, divisions, DGE_BOX_TENSOR, mesh);
}

/* The term x y z leaves no cell affine. */
static dge_status twist_top(void *user, int64_t count, const double *points, const double *normals,
                            double time, double *moved) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < 3 * count; i += 3) {
        const double x = points[i], y = points[i + 1], z = points[i + 2];
        moved[i] = x;
        moved[i + 1] = y;
        moved[i + 2] = z * (1 + 0.4 * (x - 0.5) * (y - 0.5));
    }
    return DGE_OK;
}

static dge_status create_twisted_box(dge_context *context, int dimension, int size,
                                     dge_mesh **mesh) {
    dge_mesh *box = NULL;
    TRY(create_box(context, dimension, size, &box));
    const dge_status status = dge_mesh_transform(box, twist_top, NULL, mesh);
    dge_mesh_destroy(box);
    return status;
}

static dge_status create_spectral(dge_mesh *mesh, int degree, dge_space **space) {
    return dge_space_create(mesh, DGE_FAMILY_SPECTRAL, degree, space);
}

static dge_status create_simplices(dge_context *context, int dimension, int size, dge_mesh **mesh) {
    const double from[] = {0, 0, 0}, to[] = {1, 1, 1};
    const int64_t divisions[] = {size, size, size};
    return dge_mesh_create_box(context, dimension, from, to, divisions, DGE_BOX_SIMPLEX, mesh);
}

static dge_status create_voronoi(dge_context *context, int dimension, int size, dge_mesh **mesh) {
    enum { SEED = 1, SMOOTHING = 5 };
    const double from[] = {0, 0, 0}, to[] = {1, 1, 1};
    return dge_mesh_create_voronoi(context, dimension, from, to, size, SEED, SMOOTHING, mesh);
}

static dge_status create_modal(dge_mesh *mesh, int degree, dge_space **space) {
    return dge_space_create(mesh, DGE_FAMILY_MODAL, degree, space);
}

bool has_baseline(const problem *task) {
    return task->create_space == create_modal;
}

const problem problems[] = {
    {"flat3d", "equal hexahedra", 3, 32, 4, create_box, create_spectral},
    {"deformed3d", "hexahedra under a twisted top", 3, 32, 4, create_twisted_box, create_spectral},
    {"flat2d", "equal quadrilaterals", 2, 384, 4, create_box, create_spectral},
    {"poly2d", "Voronoi polygons", 2, 20000, 5, create_voronoi, create_modal},
    {"poly3d", "Voronoi polyhedra", 3, 4000, 3, create_voronoi, create_modal},
    {"tetrahedra", "six to a cube", 3, 15, 3, create_simplices, create_modal},
};
const int problem_count = sizeof problems / sizeof *problems;

static dge_status create_model(int dimension, simulation *run) {
    const double source[] = {0.51, 0.52, 0.53}, force[] = {0.3, -1, 0.2};
    const double frequency = pow((double)dge_mesh_cell_count(run->mesh), 1.0 / dimension) / 4;
    TRY(dge_material_create_speeds(run->context, 1, sqrt(3), 1, &run->material));
    TRY(dge_signal_create_ricker(run->context, frequency, 1.2 / frequency, &run->signal));
    TRY(dge_model_create(run->mesh, &run->model));
    TRY(dge_model_set_material(run->model, NULL, run->material));
    return dge_model_add_force(run->model, source, force, run->signal);
}

dge_status create_simulation(const problem *task, const settings *options, simulation *run) {
    const int size = options->size > 0 ? options->size : task->size;
    const int degree = options->degree > 0 ? options->degree : task->degree;
    TRY(dge_context_set_threads(run->context, options->threads));
    run->start = now();
    TRY(task->create_mesh(run->context, task->dimension, size, &run->mesh));
    /* Making Voronoi cells is a mesher's work. */
    if (task->create_mesh == create_voronoi)
        run->start = now();
    TRY(create_model(task->dimension, run));
    TRY(task->create_space(run->mesh, degree, &run->space));
    TRY(dge_form_create(run->space, run->model, &run->form));
    TRY(dge_integrator_create(run->form, DGE_SCHEME_LEAPFROG, &run->integrator));
    return dge_integrator_start(run->integrator);
}

void destroy_simulation(simulation *run) {
    dge_integrator_destroy(run->integrator);
    dge_form_destroy(run->form);
    dge_space_destroy(run->space);
    dge_model_destroy(run->model);
    dge_signal_destroy(run->signal);
    dge_material_destroy(run->material);
    dge_mesh_destroy(run->mesh);
    dge_context_destroy(run->context);
}
