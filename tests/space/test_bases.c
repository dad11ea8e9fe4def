#include "space/basis.h"
#include "support/meshes.h"
#include "support/wave.h"

/* A shear that leaves cells a thousand times longer than thick, along no axis, and not affine. */
static dge_status flatten(void *user, int64_t count, const double *points, const double *normals,
                          double time, double *values) {
    const int d = *(const int *)user;
    OK(bend_box(user, count, points, normals, time, values));
    for (int64_t i = 0; i < count; i++)
        values[i * d + 1] = values[i * d] + 1e-3 * values[i * d + 1];
    return DGE_OK;
}

/* With a finer rule than the one that built the basis. */
static double orthonormality_defect(const dge_space *space, int64_t cell) {
    SCRATCH(scratch, context);
    dgi_rule rule = {.pool = &scratch};
    dgi_basis *const basis = temporary_array(1, sizeof *basis);
    dgi_basis_select(basis, space, cell);
    OK(dgi_cell_rule(space->mesh, cell, dgi_exact_accuracy(space, cell, 2), &rule));
    const double *const u = random_vector(basis->size, 1);
    double *const projection = temporary_array(basis->size, sizeof *projection);
    for (int64_t q = 0; q < rule.count; q++) {
        dgi_basis_evaluate(basis, &rule.sites[0][q], DGI_VALUES);
        const double value = rule.weights[q] * dot(basis->size, u, basis->values);
        for (int k = 0; k < basis->size; k++)
            projection[k] += value * basis->values[k];
    }
    return misfit(basis->size, projection, u);
}

static void modes_of_degree_ten_are_orthonormal_on_thin_cells(void **state) {
    for (int d = 2; d <= 3; d++)
        for (dge_box_cells cells = DGE_BOX_TENSOR; cells <= DGE_BOX_SIMPLEX; cells++) {
            dge_mesh *mesh = NULL;
            OK(dge_mesh_transform(unit_box(d, 4 - d, cells), flatten, &d, &mesh));
            dge_space *const space = make_space(keep(mesh), DGE_FAMILY_MODAL, 10);
            assert_int_equal(count_unknowns(space),
                             dge_mesh_cell_count(mesh) * (d == 2 ? 132 : 858));
            assert_below(orthonormality_defect(space, dge_mesh_cell_count(mesh) - 1), 1e-9);
        }
}

static void every_space_holds_the_polynomials_of_its_degree(void **state) {
    for (int d = 2; d <= 3; d++)
        for (dge_family family = DGE_FAMILY_SPECTRAL; family <= DGE_FAMILY_MODAL; family++)
            for (int degree = 1; degree <= 10; degree += d == 2 ? 1 : 3) {
                dge_mesh *const mesh = unit_box(d, 1, DGE_BOX_SIMPLEX);
                dge_space *const space = make_space(mesh, family, degree);
                wave *const exact =
                    make_wave((wave){.dimension = d, .power = degree, .still = true});
                dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
                OK(dge_field_project(field, wave_displacement, exact, 0));
                const double point[3] = {0.9, 0.2, 0.75};
                double got[6], wanted[6];
                OK(dge_probe_sample(make_probe(space, 1, point), field, DGE_QUANTITY_STRESS,
                                    wave_model(exact, mesh), got));
                OK(wave_stress(exact, 1, point, NULL, 0, wanted));
                assert_below(misfit(3 * d - 3, got, wanted), 1e-10);
            }
}

static void continuity_decides_which_nodes_are_shared(void **state) {
    for (dge_box_cells cells = DGE_BOX_TENSOR; cells <= DGE_BOX_SIMPLEX; cells++) {
        dge_mesh *const mesh = unit_box(3, 2, cells);
        const int64_t count = dge_mesh_cell_count(mesh);
        int64_t lower[48], lower_count = 0;
        for (int64_t cell = 0; cell < count; cell++) {
            double centre[3];
            OK(dge_mesh_get_cell(mesh, cell, NULL, centre, NULL));
            if (centre[2] < 0.5)
                lower[lower_count++] = cell;
        }
        OK(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "rock", 0, lower_count, lower));
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 3);
        assert_int_equal(count_unknowns(space), 3 * 7 * 7 * 7);
        OK(dge_space_set_continuity(space, DGE_CONTINUITY_REGION));
        assert_int_equal(count_unknowns(space), 3 * 7 * 7 * 8);
        OK(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
        assert_int_equal(count_unknowns(space), 3 * count * (cells == DGE_BOX_TENSOR ? 64 : 20));
        OK(dge_space_set_continuity(space, DGE_CONTINUITY_MESH));
        OK(dge_space_set_degree(space, "rock", 2));
        assert_int_equal(count_unknowns(space), 3 * (7 * 7 * 4 + 5 * 5 * 3));
        REFUSED(dge_space_set_degree(space, NULL, 11), DGE_ERROR_INPUT, "from 1 to 10");
        make_field(space, DGE_QUANTITY_DISPLACEMENT);
        REFUSED(dge_space_set_degree(space, NULL, 1), DGE_ERROR_IN_USE, "field");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(modes_of_degree_ten_are_orthonormal_on_thin_cells),
        TEST(every_space_holds_the_polynomials_of_its_degree),
        TEST(continuity_decides_which_nodes_are_shared),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
