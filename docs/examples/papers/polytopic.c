/* Antonietti and Mazzieri, "High-order Discontinuous Galerkin methods for the elastodynamics
 * equation on polygonal and polyhedral meshes": on hexagons of degree 4 and 0.15 wavelengths
 * across, the speed of an S wave errs by less than a millionth. */
#include <math.h>
#include <stdio.h>

#include <dgelastic.h>

int main(void) {
    const double wavenumber = 2 * acos(-1) * 0.15;
    const double wave_vector[] = {wavenumber / sqrt(2), wavenumber / sqrt(2)};
    double lattice[4], errors[2] = {0}, step = 0;
    dge_context *context = NULL;
    dge_mesh *tile = NULL;
    dge_material *material = NULL;
    dge_model *model = NULL;
    dge_space *space = NULL;
    dge_form *form = NULL;
    dge_dispersion *dispersion = NULL;

    const int failed = dge_context_create(&context) ||
                       dge_mesh_create_tile(context, DGE_TILING_HEXAGONS, 1, lattice, &tile) ||
                       dge_material_create_speeds(context, 1, 2, 1, &material) ||
                       dge_model_create(tile, &model) ||
                       dge_model_set_material(model, NULL, material) ||
                       dge_space_create(tile, DGE_FAMILY_MODAL, 4, &space) ||
                       dge_form_create(space, model, &form) ||
                       dge_form_set_penalty(form, DGE_PENALTY_POLYTOPIC, 10) ||
                       dge_dispersion_create(form, lattice, &dispersion) ||
                       dge_dispersion_find_stable_step(dispersion, &step) ||
                       dge_dispersion_measure_errors(dispersion, wave_vector, step / 10, errors);
    if (failed)
        fprintf(stderr, "failed. %s\n", context ? dge_context_error(context) : "out of memory");
    else
        printf("stable step %.3g; errors of speed: P %.1e, S %.1e\n", step, errors[0], errors[1]);

    dge_dispersion_destroy(dispersion);
    dge_form_destroy(form);
    dge_space_destroy(space);
    dge_model_destroy(model);
    dge_material_destroy(material);
    dge_mesh_destroy(tile);
    dge_context_destroy(context);
    return failed || !(fabs(errors[1]) > 0 && fabs(errors[1]) < 1e-6);
}
