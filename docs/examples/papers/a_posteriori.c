/* Luong and Daveau, "A posteriori error estimates for discontinuous Galerkin method to the
 * elasticity problem": the duality indicator refines a mesh towards a centre of dilatation just
 * outside it, until the relative L2 error is within the tolerance. */
#include <stdio.h>

#include <dgelastic.h>

/* The gradient of log r, which is in equilibrium in any isotropic material. */
static dge_status exact(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < count; i++) {
        const double x = points[2 * i] + 0.05, y = points[2 * i + 1] + 0.05;
        values[2 * i] = x / (x * x + y * y);
        values[2 * i + 1] = y / (x * x + y * y);
    }
    return DGE_OK;
}

int main(void) {
    const double from[] = {0, 0}, to[] = {1, 1}, tolerance = 1e-3;
    const int64_t cells[] = {2, 2};
    double error = 0, norm = 0;
    dge_context *context = NULL;
    dge_mesh *mesh = NULL;
    dge_material *material = NULL;
    dge_forcing *wall = NULL;
    dge_model *model = NULL;
    dge_space *space = NULL;
    dge_form *form = NULL;
    dge_adapter *adapter = NULL;

    const int failed =
        dge_context_create(&context) ||
        dge_mesh_create_box(context, 2, from, to, cells, DGE_BOX_SIMPLEX, &mesh) ||
        dge_material_create_lame(context, 1, 2, 1, &material) ||
        dge_forcing_create_shape(context, exact, NULL, NULL, &wall) ||
        dge_model_create(mesh, &model) || dge_model_set_material(model, NULL, material) ||
        dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, wall) ||
        dge_space_create(mesh, DGE_FAMILY_MODAL, 2, &space) ||
        dge_form_create(space, model, &form) || dge_adapter_create_static(form, 0, &adapter) ||
        dge_adapter_set_indicator(adapter, DGE_INDICATOR_DUALITY) ||
        dge_adapter_set_tolerance(adapter, tolerance) || dge_adapter_solve(adapter) ||
        dge_field_measure_error(dge_adapter_solution(adapter), exact, NULL, 0, &error) ||
        dge_field_measure_error(dge_adapter_solution(adapter), NULL, NULL, 0, &norm);
    if (failed)
        fprintf(stderr, "failed. %s\n", context ? dge_context_error(context) : "out of memory");
    else
        printf("%lld cells: estimate %.1e, true error %.1e\n",
               (long long)dge_mesh_cell_count(dge_adapter_mesh(adapter)),
               dge_adapter_relative_estimate(adapter), error / norm);

    dge_adapter_destroy(adapter);
    dge_form_destroy(form);
    dge_space_destroy(space);
    dge_model_destroy(model);
    dge_forcing_destroy(wall);
    dge_material_destroy(material);
    dge_mesh_destroy(mesh);
    dge_context_destroy(context);
    return failed || !(error < tolerance * norm);
}
