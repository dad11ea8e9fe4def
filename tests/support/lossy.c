#include "support/lossy.h"

#include "support/meshes.h"
#include "support/polytopes.h"

static dge_mesh *hanging_box(int dimension, int cells) {
    dge_mesh *const box = unit_box(dimension, cells, DGE_BOX_TENSOR), *mesh = NULL;
    int8_t *const marks = temporary_array(dge_mesh_cell_count(box), sizeof *marks);
    marks[0] = marks[dge_mesh_cell_count(box) / 2] = 1;
    OK(dge_mesh_adapt(box, marks, &mesh));
    return keep(mesh);
}

dge_space *space_of_layout(layout kind, int dimension, int cells, int degree, dge_mesh **mesh) {
    const int64_t count = lround(pow(cells, dimension));
    *mesh = kind == HANGING           ? hanging_box(dimension, cells)
            : kind == NODAL_SIMPLICES ? unit_box(dimension, cells, DGE_BOX_SIMPLEX)
            : kind == VORONOI         ? unit_voronoi(dimension, count, 1, 3)
            : kind == AGGLOMERATES
                ? agglomerate(unit_box(dimension, 3 * cells, DGE_BOX_TENSOR), count)
                : scrambled_box(dimension, cells, kind == CONTINUOUS ? MULTILINEAR : CURVED, 3);
    dge_space *const space =
        make_space(*mesh, kind >= VORONOI ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL, degree);
    if (kind == CURVED_DG)
        OK(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
    return space;
}

dge_model *random_lossy_model(dge_mesh *mesh, double least_q, uint64_t seed) {
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_set_attenuation(model, 1));
    OK(dge_model_set_attenuation_band(model, 0.2, 5));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const double kind = cell == 0 ? 1 : dgi_random(&seed);
        const double q = least_q * (cell == 0 ? 1 : 1 + 3 * dgi_random(&seed));
        if (kind < 0.3)
            continue;
        dge_material *material = NULL;
        if (kind < 0.5) {
            double stiffness[36];
            random_stiffness(mesh->dimension, 1, &seed, stiffness);
            OK(dge_material_create_anisotropic(context, 1.5, mesh->dimension, stiffness,
                                               &material));
            OK(dge_material_set_q(material, q));
        } else {
            OK(dge_material_create_speeds(context, kind + 0.5, 1 + 2 * kind, 1, &material));
            OK(dge_material_set_qp_qs(material, 1.7 * q, q));
        }
        OK(dge_model_set_cell_material(model, cell, material));
        dge_material_destroy(material);
    }
    return model;
}
