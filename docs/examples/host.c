/* A host code with its own mesh arrays and time loop, which asks the library only for M and K.
 * A free bar with Poisson's ratio 0 rings in its first mode: after half a period, u is -u.
 *
 *     cc host.c $(pkg-config --cflags --libs dgelastic) -o host && ./host */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <dgelastic.h>

enum { CELLS = 6, NODES = 2 * (CELLS + 1), STEPS = 1000 };
static const double pi = 3.141592653589793, length = 3, rho = 7800, young = 2e11;

/* A row of quadrilaterals that lean to either side. */
static dge_status create_bar(dge_context *context, dge_mesh **mesh) {
    double coordinates[NODES][2];
    dge_shape shapes[CELLS];
    int64_t offsets[CELLS + 1] = {0}, nodes[CELLS][4];
    for (int node = 0; node < NODES; node++) {
        const int column = node / 2, row = node % 2;
        coordinates[node][0] = length * column / CELLS + 0.1 * row * (column % 2);
        coordinates[node][1] = 0.5 * row;
    }
    for (int cell = 0; cell < CELLS; cell++) {
        const int corners[] = {0, 2, 3, 1};
        shapes[cell] = DGE_SHAPE_QUADRILATERAL;
        offsets[cell + 1] = offsets[cell] + 4;
        for (int k = 0; k < 4; k++)
            nodes[cell][k] = 2 * cell + corners[k];
    }
    return dge_mesh_create(context, 2, NODES, coordinates[0], CELLS, shapes, offsets, nodes[0],
                           mesh);
}

/* `user` points to the amplitude. */
static dge_status mode(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    (void)normals, (void)time;
    for (int64_t i = 0; i < count; i++) {
        values[2 * i] = *(const double *)user * cos(pi * points[2 * i] / length);
        values[2 * i + 1] = 0;
    }
    return DGE_OK;
}

/* Leap-frog from rest. The spectral mass is diagonal, so M times ones is that diagonal. */
static dge_status march(dge_form *form, double step, int64_t size, double *u) {
    double *const v = calloc(3 * (size_t)size, sizeof *v);
    if (!v)
        return DGE_ERROR_MEMORY;
    double *const mass = v + size, *const work = mass + size;
    for (int64_t i = 0; i < size; i++)
        work[i] = 1;
    dge_status status = dge_form_apply(form, DGE_TERM_MASS, work, mass);
    for (int n = 0; n < STEPS && status == DGE_OK; n++) {
        status = dge_form_apply(form, DGE_TERM_STIFFNESS, u, work);
        for (int64_t i = 0; i < size; i++) {
            v[i] -= (n == 0 ? step / 2 : step) * work[i] / mass[i];
            u[i] += step * v[i];
        }
    }
    free(v);
    return status;
}

int main(void) {
    const double half_period = length / sqrt(young / rho);
    double first = 1e-3, last = -first, error = 0, norm = 0;
    dge_context *context = NULL;
    dge_mesh *mesh = NULL;
    dge_material *steel = NULL;
    dge_model *model = NULL;
    dge_space *space = NULL;
    dge_form *form = NULL;
    dge_field *u = NULL;

    const int failed =
        dge_context_create(&context) || create_bar(context, &mesh) ||
        dge_material_create_young(context, rho, young, 0, &steel) ||
        dge_model_create(mesh, &model) || dge_model_set_material(model, NULL, steel) ||
        dge_space_create(mesh, DGE_FAMILY_SPECTRAL, 4, &space) ||
        dge_form_create(space, model, &form) ||
        dge_field_create(space, DGE_QUANTITY_DISPLACEMENT, &u) ||
        dge_field_project(u, mode, &first, 0) || dge_field_measure_error(u, NULL, NULL, 0, &norm) ||
        march(form, half_period / STEPS, dge_field_size(u), dge_field_coefficients(u)) ||
        dge_field_measure_error(u, mode, &last, 0, &error);

    if (failed)
        fprintf(stderr, "host: %s\n", context ? dge_context_error(context) : "out of memory");
    else
        printf("relative error after half a period: %.2e\n", error / norm);

    dge_field_destroy(u);
    dge_form_destroy(form);
    dge_space_destroy(space);
    dge_model_destroy(model);
    dge_material_destroy(steel);
    dge_mesh_destroy(mesh);
    dge_context_destroy(context);
    return failed || !(error < 1e-5 * norm);
}
