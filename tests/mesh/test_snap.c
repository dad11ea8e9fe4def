/* Points just outside a mesh: their nearest points, and probes and sources there. */
#include "support/meshes.h"
#include "support/polytopes.h"
#include "support/setup.h"

typedef struct gap {
    double nearest[3], distance, allowance;
} gap;

static gap find_gap(const dge_mesh *mesh, const double *point) {
    gap found = {0};
    OK(dge_mesh_find_nearest(mesh, 1, point, found.nearest, &found.distance, &found.allowance));
    return found;
}

/* The nearest point of the unit box is the point with its coordinates clipped. */
static void check_box(const dge_mesh *mesh, double tolerance) {
    enum { COUNT = 60 };
    const int d = dge_mesh_dimension(mesh);
    double *const points = random_vector((int64_t)COUNT * d, 5);
    for (int64_t k = 0; k < COUNT; k++) {
        double *const point = points + k * d, square = 0;
        for (int i = 0; i < d; i++) {
            const double offset = point[i] * (k % 2 == 0 ? 0.6 : 2);
            /* Nearer to a curved side, a point would count as inside. */
            point[i] = 0.5 + offset + (fabs(offset) > 0.5 ? copysign(0.005, offset) : 0);
        }
        const gap found = find_gap(mesh, point);
        for (int i = 0; i < d; i++) {
            const double clipped = fmin(fmax(point[i], 0), 1);
            assert_near(found.nearest[i], clipped, tolerance);
            square += pow(point[i] - clipped, 2);
        }
        assert_near(found.distance, sqrt(square), 1e-12);
        assert_true((found.allowance > 0) == (square > 0));
        assert_near(find_gap(mesh, found.nearest).distance, 0, 0);
    }
}

static void every_kind_of_cell_gives_the_nearest_point_of_a_box(void **state) {
    for (int d = 2; d <= 3; d++) {
        check_box(unit_box(d, 3, DGE_BOX_TENSOR), 1e-12);
        check_box(unit_box(d, 3, DGE_BOX_SIMPLEX), 1e-12);
        check_box(unit_voronoi(d, 30, 1, 2), 1e-12);
        check_box(agglomerate(unit_box(d, 4, DGE_BOX_SIMPLEX), 5), 1e-12);
        /* A distance changes by only the square of a slip along the surface. */
        check_box(scrambled_box(d, 3, MULTILINEAR, 1), 1e-6);
        check_box(scrambled_box(d, 3, CURVED, 2), 1e-6);
    }
}

/* The top of this 6-node triangle is the parabola y = 1 - x^2. */
static void a_curved_side_is_met_along_its_normal(void **state) {
    const double nodes[] = {0, -2, 1, 0, -1, 0, 0.5, -1, 0, 1, -0.5, -1};
    dge_mesh *mesh;
    OK(dge_mesh_create(context, 2, 6, nodes, 1, (const dge_shape[]){DGE_SHAPE_TRIANGLE},
                       (const int64_t[]){0, 6}, (const int64_t[]){0, 1, 2, 3, 4, 5}, &mesh));
    keep(mesh);
    const double x = 0.3, y = 1 - x * x, slope = hypot(2 * x, 1);
    for (int k = 0; k < 3; k++) {
        const double height = 0.035 * pow(10, k);
        const gap found =
            find_gap(mesh, (const double[]){x + height * 2 * x / slope, y + height / slope});
        assert_near(found.distance, height, 1e-10);
        assert_near(found.nearest[0], x, 1e-5);
        assert_near(found.allowance, 0.02 * 2, 1e-15);
    }
}

static int count_lines(const char *text) {
    int count = 0;
    for (; *text != '\0'; text++)
        count += *text == '\n';
    return count;
}

/* The facets are 0.25 wide, so the allowance is 0.005. */
static void a_probe_reads_the_surface_under_points_just_outside(void **state) {
    const double above[] = {0.3, 1.004, 0.5, 0.5, -0.002, 0.25}, on[] = {0.3, 1, 0.5, 0.5, 0, 0.25};
    for (dge_family family = DGE_FAMILY_SPECTRAL; family <= DGE_FAMILY_MODAL; family++) {
        dge_space *const space = make_space(unit_box(2, 4, DGE_BOX_TENSOR), family, 3);
        const dge_field *const field = random_field(space, DGE_QUANTITY_DISPLACEMENT, 1);
        double got[9], wanted[9];
        warnings[0] = '\0';
        OK(dge_probe_sample(make_probe(space, 3, on), field, DGE_QUANTITY_STRAIN, NULL, wanted));
        assert_string_equal(warnings, "");
        OK(dge_probe_sample(make_probe(space, 3, above), field, DGE_QUANTITY_STRAIN, NULL, got));
        assert_below(misfit(9, got, wanted), 1e-12);
        assert_int_equal(count_lines(warnings), 1);
        assert_non_null(strstr(warnings, "2 probe points lie just outside the mesh: at "
                                         "(0.3, 1.004) by 0.004, (-0.002, 0.25) by 0.002."));
    }
}

static void points_further_out_are_refused_together(void **state) {
    enum { COUNT = 500 };
    dge_space *const space = make_space(unit_box(2, 4, DGE_BOX_TENSOR), DGE_FAMILY_MODAL, 1);
    double points[2 * COUNT] = {0.3, 1.006, 0.3, 1.004, 3, 0.5};
    dge_probe *probe;
    REFUSED(dge_probe_create(space, 3, points, &probe), DGE_ERROR_INPUT,
            "2 probe points lie outside the mesh: at (0.3, 1.006) by 0.006, (3, 0.5) by 2. Only");
    for (int64_t i = 0; i < COUNT; i++)
        points[2 * i] = -7;
    REFUSED(dge_probe_create(space, COUNT, points, &probe), DGE_ERROR_INPUT,
            "more by up to 7. Only a point within 2% of a facet's width");
    assert_string_equal(warnings, "");
}

static const double *deflect(dge_space *space, dge_mesh *mesh, double height) {
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    OK(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_ALL, NULL));
    OK(dge_model_add_force(model, (const double[]){0.3, height}, (const double[]){1, 2}, NULL));
    OK(dge_model_add_moment(model, (const double[]){0.6, height}, (const double[]){1, 0, 0}, NULL));
    REFUSED(dge_model_add_force(model, (const double[]){0.3, 1.006}, (const double[]){1, 2}, NULL),
            DGE_ERROR_INPUT, "1 source lies outside the mesh: at (0.3, 1.006) by 0.006");
    return dge_field_coefficients(solve_static(make_form(space, model), space));
}

static void sources_just_outside_act_on_the_surface(void **state) {
    dge_mesh *const mesh = unit_box(2, 4, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 2);
    const double *const wanted = deflect(space, mesh, 1);
    assert_string_equal(warnings, "");
    assert_below(misfit(count_unknowns(space), deflect(space, mesh, 1.004), wanted), 1e-12);
    assert_int_equal(count_lines(warnings), 1);
    assert_non_null(strstr(warnings, "2 sources lie just outside the mesh"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_kind_of_cell_gives_the_nearest_point_of_a_box),
        TEST(a_curved_side_is_met_along_its_normal),
        TEST(a_probe_reads_the_surface_under_points_just_outside),
        TEST(points_further_out_are_refused_together),
        TEST(sources_just_outside_act_on_the_surface),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
