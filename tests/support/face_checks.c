#include "support/face_checks.h"

#include "mesh/geometry/rule.h"

static const dgi_accuracy LINEAR = {DGI_PHYSICAL, 1};

static double sum_of_weights(const dgi_rule *rule) {
    double sum = 0;
    for (int64_t q = 0; q < rule->count; q++)
        sum += rule->weights[q];
    return sum;
}

static void check_cell(const dge_mesh *mesh, int64_t cell, double tolerance, dgi_rule *rule) {
    const double size = dgi_cell_diameter(mesh, cell);
    const double *const origin = mesh->nodes[dgi_list(&mesh->cell_nodes, cell)[0]];
    const bool mapped = dgi_reference_of(mesh->shapes[cell]) != NULL;
    dgi_map map;
    if (mapped)
        dgi_map_load(mesh, cell, &map);
    double moments[4][3] = {{0}};
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        const int which = dgi_which_cell(mesh, cell, k);
        assert_int_equal(mesh->faces[face].cells[which], cell);
        OK(dgi_face_rule(mesh, face, LINEAR, rule));
        for (int64_t q = 0; q < rule->count; q++) {
            const dgi_site *const site = rule->sites[which] + q;
            double x[4] = {0, 0, 0, size};
            if (mapped) {
                dgi_map_evaluate(&map, site->xi, x, NULL);
                assert_below(dgi_distance3(x, site->x), tolerance * size);
            }
            dgi_subtract3(site->x, origin, x);
            for (int i = 0; i < 4; i++)
                for (int j = 0; j < 3; j++)
                    moments[i][j] +=
                        (1 - 2 * which) * rule->weights[q] * x[i] * rule->normals[q][j];
        }
    }
    OK(dgi_cell_rule(mesh, cell, LINEAR, rule));
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < mesh->dimension; j++)
            assert_near(moments[i][j], i == j ? sum_of_weights(rule) : 0,
                        tolerance * pow(size, mesh->dimension));
}

void check_closed_cells(const dge_mesh *mesh, double tolerance) {
    SCRATCH(scratch, context);
    dgi_rule rule = {.pool = &scratch};
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        check_cell(mesh, cell, tolerance, &rule);
    assert_int_equal(mesh->cell_faces.offsets[mesh->cell_count],
                     2 * mesh->face_count - count_boundary_faces(mesh));
}

double exposed_measure(const dge_mesh *mesh, const char *group) {
    SCRATCH(scratch, context);
    dgi_rule rule = {.pool = &scratch};
    const dgi_group *const faces = group != NULL ? group_of(mesh, DGE_GROUP_BOUNDARY, group) : NULL;
    double measure = 0;
    for (int64_t i = 0; i < (faces != NULL ? faces->count : mesh->face_count); i++) {
        const int64_t face = faces != NULL ? faces->members[i] : i;
        if (mesh->faces[face].cells[1] >= 0)
            continue;
        OK(dgi_face_rule(mesh, face, LINEAR, &rule));
        measure += sum_of_weights(&rule);
    }
    return measure;
}
