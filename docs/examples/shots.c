/* Three shots over one prepared model. Each strikes the ground at a station, and all stations
 * record it. By reciprocity, a source and a receiver that change places give the same seismogram.
 *
 *     cc shots.c $(pkg-config --cflags --libs dgelastic) -o shots && ./shots */
#include <stdio.h>

#include <dgelastic.h>

enum { STATIONS = 3 };
static const double stations[STATIONS][2] = {{200, 0}, {430, -100}, {700, -30}};
static const double down[] = {0, -1e9}, end = 0.35;

/* Gives the displacement of each station at the end. DGE_OK is 0, so a failure stops the chain. */
static int shoot(dge_form *form, dge_model *model, dge_probe *probe, const double *source,
                 dge_signal *pulse, double *last) {
    dge_model *shot = NULL;
    dge_integrator *run = NULL;
    dge_recorder *traces = NULL;
    const int failed = dge_model_create_shot(model, &shot) ||
                       dge_model_add_force(shot, source, down, pulse) ||
                       dge_form_set_sources(form, shot) ||

                       dge_integrator_create(form, DGE_SCHEME_LEAPFROG, &run) ||
                       dge_integrator_set_end_time(run, end) ||
                       dge_recorder_create(run, probe, DGE_QUANTITY_DISPLACEMENT, 0, &traces) ||
                       dge_integrator_advance(run, end);
    for (int k = 0; k < 2 * STATIONS && !failed; k++)
        last[k] =
            dge_recorder_values(traces)[(dge_recorder_row_count(traces) - 1) * 2 * STATIONS + k];

    /* The form takes other sources only once its run has gone. */
    dge_recorder_destroy(traces);
    dge_integrator_destroy(run);
    dge_model_destroy(shot);
    return failed;
}

int main(void) {
    const double from[] = {0, -400}, to[] = {1000, 0};
    const int64_t cells[] = {20, 8};
    dge_context *context = NULL;
    dge_mesh *mesh = NULL;
    dge_material *rock = NULL;
    dge_signal *pulse = NULL;
    dge_model *model = NULL;
    dge_space *space = NULL;
    dge_form *form = NULL;
    dge_probe *probe = NULL;

    int failed = dge_context_create(&context) ||
                 dge_mesh_create_box(context, 2, from, to, cells, DGE_BOX_TENSOR, &mesh) ||
                 dge_material_create_speeds(context, 2000, 3200, 1848, &rock) ||
                 dge_signal_create_ricker(context, 10, 0.15, &pulse) ||
                 dge_model_create(mesh, &model) || dge_model_set_material(model, NULL, rock) ||
                 dge_space_create(mesh, DGE_FAMILY_SPECTRAL, 4, &space) ||
                 dge_form_create(space, model, &form) ||
                 dge_probe_create(space, STATIONS, stations[0], &probe);

    double last[STATIONS][2 * STATIONS] = {{0}};
    for (int s = 0; s < STATIONS && !failed; s++)
        failed = shoot(form, model, probe, stations[s], pulse, last[s]);
    if (failed)
        fprintf(stderr, "shots: %s\n", context ? dge_context_error(context) : "out of memory");

    for (int s = 0; s < STATIONS && !failed; s++) {
        const int r = (s + 1) % STATIONS;
        const double there = last[s][2 * r + 1], back = last[r][2 * s + 1];
        printf("from %d to %d: %.9g; and back: %.9g\n", s, r, there, back);
        failed = !(there / back > 1 - 1e-8 && there / back < 1 + 1e-8);
    }

    dge_probe_destroy(probe);
    dge_form_destroy(form);
    dge_space_destroy(space);
    dge_model_destroy(model);
    dge_signal_destroy(pulse);
    dge_material_destroy(rock);
    dge_mesh_destroy(mesh);
    dge_context_destroy(context);
    return failed;
}
