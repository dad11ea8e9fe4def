/* Antonietti, Ayuso de Dios, Mazzieri and Quarteroni, "Stability analysis for discontinuous
 * Galerkin approximations of the elastodynamics problem": four fluxes carry a standing wave through
 * one period, and each conserves its energy. */
#include <math.h>
#include <stdio.h>

#include <dgelastic.h>

/* With Poisson's ratio 0 and a bar speed of 1, this mode of the free unit square has period 2. */
static dge_status mode(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    (void)user, (void)normals;
    const double pi = acos(-1);
    for (int64_t i = 0; i < count; i++) {
        values[2 * i] = cos(pi * points[2 * i]) * cos(pi * time);
        values[2 * i + 1] = 0;
    }
    return DGE_OK;
}

static int vibrate(dge_space *space, dge_model *model, dge_flux flux, const char *name) {
    double before = 0, after = 0, error = 0;
    dge_form *form = NULL;
    dge_field *u = NULL;
    dge_integrator *run = NULL;
    const int failed =
        dge_form_create(space, model, &form) || dge_form_set_flux(form, flux) ||
        dge_field_create(space, DGE_QUANTITY_DISPLACEMENT, &u) ||
        dge_field_project(u, mode, NULL, 0) ||
        dge_integrator_create(form, DGE_SCHEME_LEAPFROG, &run) ||
        dge_integrator_set_initial(run, u) || dge_integrator_step(run) ||
        dge_integrator_measure_energy(run, &before) || dge_integrator_advance(run, 2) ||
        dge_integrator_measure_energy(run, &after) || dge_integrator_get_field(run, u) ||
        dge_field_measure_error(u, mode, NULL, 2, &error);
    dge_integrator_destroy(run);
    dge_field_destroy(u);
    dge_form_destroy(form);
    if (failed)
        return 1;
    printf("%s: L2 error %.1e, change of energy %.1e\n", name, error, after / before - 1);
    return !(error < 1e-3 && fabs(after / before - 1) < 1e-11);
}

int main(void) {
    const double from[] = {0, 0}, to[] = {1, 1};
    const int64_t cells[] = {4, 4};
    dge_context *context = NULL;
    dge_mesh *mesh = NULL;
    dge_material *material = NULL;
    dge_model *model = NULL;
    dge_space *space = NULL;

    const int failed =
        dge_context_create(&context) ||
        dge_mesh_create_box(context, 2, from, to, cells, DGE_BOX_TENSOR, &mesh) ||
        dge_material_create_young(context, 1, 1, 0, &material) || dge_model_create(mesh, &model) ||
        dge_model_set_material(model, NULL, material) ||
        dge_space_create(mesh, DGE_FAMILY_MODAL, 3, &space) ||
        vibrate(space, model, DGE_FLUX_SIP, "SIP") || vibrate(space, model, DGE_FLUX_LDG, "LDG") ||
        vibrate(space, model, DGE_FLUX_FDG, "FDG") || vibrate(space, model, DGE_FLUX_ALT, "ALT");
    if (failed)
        fprintf(stderr, "failed. %s\n", context ? dge_context_error(context) : "out of memory");

    dge_space_destroy(space);
    dge_model_destroy(model);
    dge_material_destroy(material);
    dge_mesh_destroy(mesh);
    dge_context_destroy(context);
    return failed;
}
