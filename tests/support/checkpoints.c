#include "support/checkpoints.h"

#include <stdio.h>

/* A parallelogram, a trapezium, a triangle and a pentagon, which only a modal space allows. */
static dge_mesh *four_shapes(void) {
    const double nodes[] = {0, 0, 0.5, 0, 1, 0, 0.25, 0.5, 0.75, 0.5, 1, 0.75, 0, 1, 1, 1, 0, 0.75};
    const dge_shape shapes[] = {DGE_SHAPE_QUADRILATERAL, DGE_SHAPE_QUADRILATERAL,
                                DGE_SHAPE_TRIANGLE, DGE_SHAPE_POLYGON};
    const int64_t offsets[] = {0, 4, 8, 11, 17};
    const int64_t corners[] = {0, 1, 4, 3, 1, 2, 5, 4, 0, 3, 8, 3, 4, 5, 7, 6, 8};
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 2, 9, nodes, 4, shapes, offsets, corners, &mesh));
    return keep(mesh);
}

static dge_mesh *make_mesh(variant choices) {
    const bool modal = choices.family == DGE_FAMILY_MODAL;
    if (modal && !choices.solid)
        return four_shapes();
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, choices.solid ? 3 : 2, (double[]){0, 0, 0},
                           (double[]){1 + choices.more_width, 1, 1},
                           choices.solid ? (int64_t[]){1, 1, 1} : (int64_t[]){2, 2},
                           modal ? DGE_BOX_SIMPLEX : DGE_BOX_TENSOR, &mesh));
    return keep(mesh);
}

static dge_model *make_model(dge_mesh *mesh, variant choices) {
    dge_model *const model = uniform_model(mesh, 1 + choices.more_density, 2, 1, 0.125);
    if (choices.q > 0) {
        OK(dge_model_set_material(model, NULL,
                                  lossy_material(1, 2, 1, 1.5 * choices.q, choices.q)));
        OK(dge_model_set_attenuation(model, 2));
    }
    dge_forcing *wall = NULL;
    OK(dge_forcing_create_constant(context, choices.solid ? 3 : 2,
                                   (double[]){0.5 + choices.more_wall, 0.25, 0.125},
                                   make_ricker(2, 0.5), &wall));
    const bool has_groups = choices.solid || choices.family != DGE_FAMILY_MODAL;
    OK(dge_model_set_fixed(model, has_groups ? "xmin" : NULL, choices.solid ? 7 : 3, keep(wall)));
    if (choices.absorbing)
        OK(dge_model_set_absorbing(model, has_groups ? "xmax" : NULL, NULL));
    if (choices.pml > 0)
        OK(dge_model_set_pml(model, "xmax", choices.pml));
    OK(dge_model_add_force(model, (double[]){0.375, 0.625, 0.25}, (double[]){1, -2, 0.5},
                           make_ricker(2, 0.375 + choices.more_delay)));
    return model;
}

small_run make_small_run(variant choices) {
    dge_mesh *const mesh = make_mesh(choices);
    small_run run = {.dimension = choices.solid ? 3 : 2,
                     .space = make_space(mesh, choices.family, 2 + choices.more_degree)};
    dge_form *const form = make_form(run.space, make_model(mesh, choices));
    OK(dge_form_set_flux(form, choices.flux));
    run.integrator = make_integrator(form, choices.scheme, choices.step);
    OK(dge_integrator_set_start_time(run.integrator, choices.start));
    OK(dge_integrator_set_end_time(run.integrator, 1));
    dge_probe *const probe = make_probe(run.space, 1, (double[]){0.875, 0.25, 0.625});
    run.recorders[0] = make_recorder(run.integrator, probe, DGE_QUANTITY_DISPLACEMENT,
                                     0.03125 + choices.more_sample);
    run.recorders[1] = make_recorder(
        run.integrator, probe, choices.q > 0 ? DGE_QUANTITY_STRESS : DGE_QUANTITY_VELOCITY, 0);
    OK(dge_checkpoint_create(run.integrator, &run.checkpoint));
    keep(run.checkpoint);
    return run;
}

void assert_same_runs(const small_run *got, const small_run *wanted) {
    const small_run *const runs[] = {got, wanted};
    double energies[2];
    for (dge_quantity q = DGE_QUANTITY_DISPLACEMENT; q <= DGE_QUANTITY_ACCELERATION; q++) {
        dge_field *fields[2];
        for (int k = 0; k < 2; k++) {
            fields[k] = make_field(runs[k]->space, q);
            OK(dge_integrator_get_field(runs[k]->integrator, fields[k]));
            OK(dge_integrator_measure_energy(runs[k]->integrator, &energies[k]));
        }
        assert_memory_equal(dge_field_coefficients(fields[0]), dge_field_coefficients(fields[1]),
                            dge_field_size(fields[0]) * sizeof(double));
    }
    assert_true(energies[0] == energies[1]);
    assert_int_equal(dge_integrator_step_count(got->integrator),
                     dge_integrator_step_count(wanted->integrator));
    for (int k = 0; k < 2; k++) {
        const dge_recorder *const a = got->recorders[k], *const b = wanted->recorders[k];
        const int64_t rows = dge_recorder_row_count(b);
        assert_int_equal(dge_recorder_row_count(a), rows);
        assert_memory_equal(dge_recorder_times(a), dge_recorder_times(b), rows * sizeof(double));
        assert_memory_equal(dge_recorder_values(a), dge_recorder_values(b),
                            rows * got->dimension * sizeof(double));
    }
}

unsigned char *load_file(const char *path, size_t *size) {
    enum { ROOM = 1 << 16 };
    unsigned char *const bytes = temporary_array(ROOM, 1);
    FILE *const file = fopen(path, "rb");
    assert_non_null(file);
    *size = fread(bytes, 1, ROOM, file);
    assert_true(feof(file) && fclose(file) == 0);
    return bytes;
}

void store_file(const char *path, const unsigned char *bytes, size_t size) {
    FILE *const file = fopen(path, "wb");
    assert_non_null(file);
    assert_true(fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}
