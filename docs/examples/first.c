/* Lamb's problem: a force on the surface of a half-plane, recorded 600 m away. Prints CSV.
 *
 *     cc first.c $(pkg-config --cflags --libs dgelastic) -o first && ./first */
#include <stdio.h>

#include <dgelastic.h>

/* The library never prints. Its warnings, as of a mesh that is too coarse, come here. */
static void show(void *user, dge_log_level level, const char *message) {
    if (level == DGE_LOG_WARNING)
        fprintf(user, "warning: %s\n", message);
}

int main(void) {
    const double from[] = {-800, -800}, to[] = {1200, 0}, end = 0.8;
    const double source[] = {0, 0}, force[] = {0, -1e9}, station[] = {600, 0};
    const int64_t cells[] = {40, 16};

    dge_context *context = NULL;
    dge_mesh *mesh = NULL;
    dge_material *rock = NULL;
    dge_signal *pulse = NULL;
    dge_model *model = NULL;
    dge_space *space = NULL;
    dge_form *form = NULL;
    dge_integrator *run = NULL;
    dge_probe *probe = NULL;
    dge_recorder *trace = NULL;

    /* DGE_OK is 0, so the chain stops at the first failure. */
    const int failed = dge_context_create(&context) || dge_context_set_log(context, show, stderr) ||
                       dge_mesh_create_box(context, 2, from, to, cells, DGE_BOX_TENSOR, &mesh) ||
                       dge_material_create_speeds(context, 2000, 3200, 1848, &rock) ||
                       dge_signal_create_ricker(context, 10, 0.15, &pulse) ||

                       dge_model_create(mesh, &model) ||                   /* the physics */
                       dge_model_set_material(model, NULL, rock) ||        /* rock everywhere, */
                       dge_model_set_absorbing(model, NULL, NULL) ||       /* open on all sides */
                       dge_model_set_traction(model, "ymax", NULL) ||      /* but the free top, */
                       dge_model_add_force(model, source, force, pulse) || /* struck there */

                       dge_space_create(mesh, DGE_FAMILY_SPECTRAL, 4, &space) ||
                       dge_form_create(space, model, &form) ||
                       dge_integrator_create(form, DGE_SCHEME_AUTO, &run) ||
                       dge_integrator_set_end_time(run, end) ||
                       dge_probe_create(space, 1, station, &probe) ||
                       dge_recorder_create(run, probe, DGE_QUANTITY_DISPLACEMENT, 0.004, &trace) ||
                       dge_integrator_advance(run, end);

    if (failed) {
        fprintf(stderr, "first: %s\n", context ? dge_context_error(context) : "out of memory");
    } else {
        const double *t = dge_recorder_times(trace), *u = dge_recorder_values(trace);
        puts("t,ux,uy");
        for (int64_t row = 0; row < dge_recorder_row_count(trace); row++)
            printf("%g,%g,%g\n", t[row], u[2 * row], u[2 * row + 1]);
    }

    /* Any order will do, and NULL is ignored. */
    dge_recorder_destroy(trace);
    dge_probe_destroy(probe);
    dge_integrator_destroy(run);
    dge_form_destroy(form);
    dge_space_destroy(space);
    dge_model_destroy(model);
    dge_signal_destroy(pulse);
    dge_material_destroy(rock);
    dge_mesh_destroy(mesh);
    dge_context_destroy(context);
    return failed;
}
