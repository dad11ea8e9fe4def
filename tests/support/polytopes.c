#include "support/polytopes.h"

#include "mesh/geometry/locate.h"
#include "support/mesh_checks.h"

dge_mesh *unit_voronoi(int dimension, int64_t cells, int64_t seed, int smoothing) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_voronoi(context, dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1}, cells,
                               seed, smoothing, &mesh));
    return keep(mesh);
}

dge_mesh *agglomerate(const dge_mesh *fine, int64_t cells) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_agglomerate(fine, cells, &mesh));
    return keep(mesh);
}

double integrate_monomial(const dge_mesh *mesh, const int powers[3]) {
    SCRATCH(scratch, context);
    dgi_rule rule = {.pool = &scratch};
    const dgi_accuracy accuracy = {DGI_PHYSICAL, powers[0] + powers[1] + powers[2]};
    double sum = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        OK(dgi_cell_rule(mesh, cell, accuracy, &rule));
        for (int64_t q = 0; q < rule.count; q++) {
            const double *const x = rule.sites[0][q].x;
            sum += rule.weights[q] * pow(x[0], powers[0]) * pow(x[1], powers[1]) *
                   pow(x[2], powers[2]);
        }
    }
    return sum;
}

double boundary_measure(const dge_mesh *mesh, const char *group) {
    SCRATCH(scratch, context);
    dgi_rule rule = {.pool = &scratch};
    const dgi_group *const faces = group_of(mesh, DGE_GROUP_BOUNDARY, group);
    double sum = 0;
    for (int64_t i = 0; i < faces->count; i++) {
        OK(dgi_face_rule(mesh, faces->members[i], (dgi_accuracy){DGI_PHYSICAL, 0}, &rule));
        for (int64_t q = 0; q < rule.count; q++)
            sum += rule.weights[q];
    }
    return sum;
}

static bool holds(const dge_mesh *mesh, int64_t cell, const double x[3], dgi_hits *hits) {
    OK(dgi_mesh_locate(mesh, x, hits));
    for (int64_t i = 0; i < hits->count; i++)
        if (hits->at[i].cell == cell)
            return true;
    return false;
}

/* The field is SLOPE s^degree, where s = 1 + SLOPE.(x - centre) / size. */
static const double SLOPE[3] = {0.6, -0.48, 0.64};

static double level(const double x[3], const double centre[3], double size) {
    double offset[3];
    dgi_subtract3(x, centre, offset);
    return 1 + dgi_dot3(SLOPE, offset) / size;
}

static void check_sites(const dge_mesh *mesh, int64_t cell, int64_t count, const dgi_site *sites) {
    dgi_map map;
    const bool mapped = dgi_reference_of(mesh->shapes[cell]) != NULL;
    if (mapped)
        dgi_map_load(mesh, cell, &map);
    for (int64_t q = 0; q < count; q++) {
        double x[3];
        if (mapped)
            dgi_map_evaluate(&map, sites[q].xi, x, NULL);
        assert_below(mapped ? dgi_distance3(x, sites[q].x) : dgi_norm3(sites[q].xi), 1e-13);
    }
}

static void check_cell(const dge_mesh *mesh, int64_t cell, int degree, bool positive,
                       dgi_rule *rule, dgi_hits *hits) {
    double centre[3] = {0}, size = 0, balance = 0, scale = 0;
    OK(dge_mesh_get_cell(mesh, cell, NULL, centre, &size));
    assert_true(holds(mesh, cell, centre, hits));
    const double square = mesh->dimension == 3 ? 1 : 1 - SLOPE[2] * SLOPE[2];
    OK(dgi_cell_rule(mesh, cell, (dgi_accuracy){DGI_PHYSICAL, degree - 1}, rule));
    check_sites(mesh, cell, rule->count, rule->sites[0]);
    for (int64_t q = 0; q < rule->count; q++) {
        const double *const x = rule->sites[0][q].x;
        balance +=
            rule->weights[q] * degree * square / size * pow(level(x, centre, size), degree - 1);
        assert_true(!positive ||
                    (rule->weights[q] > 0 && (q % 97 != 0 || holds(mesh, cell, x, hits))));
    }
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        const int side = mesh->faces[face].cells[0] != cell;
        OK(dgi_face_rule(mesh, face, (dgi_accuracy){DGI_PHYSICAL, degree}, rule));
        check_sites(mesh, cell, rule->count, rule->sites[side]);
        for (int64_t q = 0; q < rule->count; q++) {
            assert_true(rule->weights[q] > 0);
            const double value =
                rule->weights[q] * pow(level(rule->sites[side][q].x, centre, size), degree);
            balance -= (1 - 2 * side) * value * dgi_dot3(SLOPE, rule->normals[q]);
            scale += fabs(value);
        }
    }
    assert_below(fabs(balance), (1e-12 + dgi_round_off(centre) / size) * scale);
}

void check_rules(const dge_mesh *mesh, int degree, bool positive) {
    SCRATCH(scratch, context);
    dgi_rule rule = {.pool = &scratch};
    dgi_hits hits = {.pool = &scratch};
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        check_cell(mesh, cell, degree, positive, &rule, &hits);
    OK(dgi_mesh_warn_at_first_use((dge_mesh *)mesh));
}
