/* Grounds in which a plain PML blows up, and a run from a random state in each. The benchmark makes
 * long runs, and tests/time/test_pml_growth.c short ones. */
#ifndef SUPPORT_HARD_GROUNDS_H
#define SUPPORT_HARD_GROUNDS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "dgelastic.h"

typedef struct hard_ground {
    const char *name;
    int open_sides;    /* of xmin, xmax, ymin and ymax; the rest are free */
    double moduli[4];  /* c11, c22, c33 and c12, for a density of 1 */
    double soil_speed; /* of S waves in the top two rows of cells, if they differ */
    bool needs_ratio;
    bool refined; /* the top row of cells is halved */
} hard_ground;

/* The last five are the media of Becache, Fauqueux and Joly, "Stability of perfectly matched
 * layers, group velocities and anisotropic waves". */
static const hard_ground hard_grounds[] = {
    {"vp/vs = 1.8", 3, {3.24, 3.24, 1, 1.24}, 0, false, false},
    {"vp/vs = 10", 3, {100, 100, 1, 98}, 0, true, false},
    {"a soft layer", 3, {3.24, 3.24, 1, 1.24}, 0.2, true, false},
    {"a free plate", 2, {3.24, 3.24, 1, 1.24}, 0, true, false},
    {"a refined row", 3, {3.24, 3.24, 1, 1.24}, 0, true, true},
    {"medium I", 4, {4, 20, 2, 3.8}, 0, false, false},
    {"medium II", 4, {20, 20, 2, 3.8}, 0, false, false},
    {"medium III", 4, {4, 20, 2, 7.5}, 0, true, false},
    {"medium IV", 4, {10, 20, 6, 2.5}, 0, false, false},
    {"medium V", 4, {30, 6, 1.5, 9.9}, 0, true, false},
};
enum { HARD_GROUND_COUNT = sizeof hard_grounds / sizeof *hard_grounds };

typedef struct ground_run {
    dge_mesh *mesh;
    dge_material *rock, *soil;
    dge_signal *signal;
    dge_model *model;
    dge_space *space;
    dge_form *form;
    dge_field *velocity;
    dge_integrator *integrator;
} ground_run;

#define GROUND_TRY(call)                                                                           \
    do {                                                                                           \
        const dge_status failure_ = (call);                                                        \
        if (failure_ != DGE_OK)                                                                    \
            return failure_;                                                                       \
    } while (0)

static dge_status refine_top_row(double top, dge_mesh **mesh) {
    dge_mesh *const coarse = *mesh;
    int8_t marks[100] = {0};
    for (int64_t cell = 0; cell < dge_mesh_cell_count(coarse); cell++) {
        double centre[2] = {0};
        GROUND_TRY(dge_mesh_get_cell(coarse, cell, NULL, centre, NULL));
        marks[cell] = (int8_t)(centre[1] > top - 1);
    }
    GROUND_TRY(dge_mesh_adapt(coarse, marks, mesh));
    dge_mesh_destroy(coarse);
    return DGE_OK;
}

/* Ten cells wide, with layers of three. The faint source only tells the library the band. */
static dge_status make_hard_model(dge_context *context, const hard_ground *ground,
                                  ground_run *run) {
    const int64_t cells[] = {10, ground->open_sides == 2 ? 3 : ground->open_sides == 3 ? 7 : 10};
    const double *const c = ground->moduli, top = (double)cells[1], soil = ground->soil_speed;
    const double stiffness[] = {c[0], c[3], 0, c[3], c[1], 0, 0, 0, c[2]},
                 frequency = soil > 0 ? 0.2 * soil : 0.2;
    GROUND_TRY(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){10, top}, cells,
                                   DGE_BOX_TENSOR, &run->mesh));
    if (ground->refined)
        GROUND_TRY(refine_top_row(top, &run->mesh));
    GROUND_TRY(ground->open_sides == 4
                   ? dge_material_create_anisotropic(context, 1, 2, stiffness, &run->rock)
                   : dge_material_create_lame(context, 1, c[3], c[2], &run->rock));
    GROUND_TRY(dge_model_create(run->mesh, &run->model));
    GROUND_TRY(dge_model_set_material(run->model, NULL, run->rock));
    if (soil > 0)
        GROUND_TRY(dge_material_create_speeds(context, 0.8, 2 * soil, soil, &run->soil));
    for (int64_t cell = 0; soil > 0 && cell < dge_mesh_cell_count(run->mesh); cell++) {
        double centre[2] = {0};
        GROUND_TRY(dge_mesh_get_cell(run->mesh, cell, NULL, centre, NULL));
        if (centre[1] > top - 2)
            GROUND_TRY(dge_model_set_cell_material(run->model, cell, run->soil));
    }
    const char *const sides[] = {"xmin", "xmax", "ymin", "ymax"};
    for (int side = 0; side < 4 && side < ground->open_sides; side++)
        GROUND_TRY(dge_model_set_pml(run->model, sides[side], 3));
    GROUND_TRY(dge_signal_create_ricker(context, frequency, 1.3 / frequency, &run->signal));
    return dge_model_add_force(run->model, (double[]){5.3, top / 2 + 0.6}, (double[]){1e-3, 1e-3},
                               run->signal);
}

/* The integrator has not started. Destroy the run even after a failure. */
static dge_status make_ground_run(dge_context *context, const hard_ground *ground, int degree,
                                  ground_run *run) {
    GROUND_TRY(make_hard_model(context, ground, run));
    GROUND_TRY(dge_space_create(run->mesh, DGE_FAMILY_SPECTRAL, degree, &run->space));
    GROUND_TRY(dge_form_create(run->space, run->model, &run->form));
    GROUND_TRY(dge_integrator_create(run->form, DGE_SCHEME_LEAPFROG, &run->integrator));
    GROUND_TRY(dge_field_create(run->space, DGE_QUANTITY_VELOCITY, &run->velocity));
    uint64_t random = 1;
    for (int64_t i = 0; i < dge_field_size(run->velocity); i++) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        dge_field_coefficients(run->velocity)[i] = (double)(random >> 11U) * 0x1p-52 - 1;
    }
    return dge_integrator_set_initial(run->integrator, run->velocity);
}

/* The root mean square of the velocity at the nodes, the layer's too, over the next steps. */
static dge_status measure_motion(ground_run *run, int steps, double *motion) {
    const int stride = steps / 800 * 2 + 1;
    double sum = 0, count = 0;
    for (int step = 0; step < steps; step++) {
        GROUND_TRY(dge_integrator_step(run->integrator));
        if (step % stride != 0)
            continue;
        GROUND_TRY(dge_integrator_get_field(run->integrator, run->velocity));
        for (int64_t i = 0; i < dge_field_size(run->velocity); i++, count++)
            sum += pow(dge_field_coefficients(run->velocity)[i], 2);
    }
    *motion = sqrt(sum / count);
    return DGE_OK;
}

static void destroy_ground_run(ground_run *run) {
    dge_integrator_destroy(run->integrator);
    dge_field_destroy(run->velocity);
    dge_form_destroy(run->form);
    dge_space_destroy(run->space);
    dge_model_destroy(run->model);
    dge_signal_destroy(run->signal);
    dge_material_destroy(run->soil);
    dge_material_destroy(run->rock);
    dge_mesh_destroy(run->mesh);
}

#endif
