#include "support/check.h"

typedef struct tile {
    dge_mesh *mesh;
    double lattice[9];
} tile;

static tile standard(dge_tiling tiling, double size) {
    tile result;
    OK(dge_mesh_create_tile(context, tiling, size, result.lattice, &result.mesh));
    keep(result.mesh);
    return result;
}

static dge_material *speeds(double rho, double vp, double vs) {
    dge_material *material;
    OK(dge_material_create_speeds(context, rho, vp, vs, &material));
    return keep(material);
}

static dge_model *model_of(const tile *unit, const dge_material *material) {
    dge_model *model;
    OK(dge_model_create(unit->mesh, &model));
    OK(dge_model_set_material(keep(model), NULL, material));
    return model;
}

static dge_form *form_in(const tile *unit, dge_model *model, dge_family family, int degree) {
    dge_space *space;
    dge_form *form;
    OK(dge_space_create(unit->mesh, family, degree, &space));
    OK(dge_form_create(keep(space), model, &form));
    return keep(form);
}

/* c_P = 1 and c_S = 1/2. */
static dge_form *form_of(const tile *unit, dge_family family, int degree) {
    return form_in(unit, model_of(unit, speeds(1, 1, 0.5)), family, degree);
}

static dge_dispersion *analyse(const tile *unit, const dge_form *form) {
    dge_dispersion *dispersion;
    OK(dge_dispersion_create(form, unit->lattice, &dispersion));
    return keep(dispersion);
}

static double stable_step(dge_dispersion *dispersion) {
    double step;
    OK(dge_dispersion_find_stable_step(dispersion, &step));
    return step;
}

/* From an independent Bloch analysis with the polytopic penalty 10, at 45 degrees: the stable step,
 * then the errors of P and S for |k| = 2 pi p / 5, and for half of that. */
static const struct {
    dge_tiling tiling;
    int degree;
    double step, errors[2][2];
} reference[] = {
    {DGE_TILING_SQUARES, 1, 1.71189e-01, {{2.0021e-01, 6.7276e-01}, {6.0670e-02, 2.2593e-01}}},
    {DGE_TILING_SQUARES, 2, 6.18350e-02, {{4.6770e-02, 2.3818e-01}, {7.5858e-03, 2.7926e-02}}},
    {DGE_TILING_SQUARES, 3, 3.23626e-02, {{7.7892e-02, 8.6367e-02}, {1.0949e-03, 3.1455e-03}}},
    {DGE_TILING_SQUARES, 4, 1.99335e-02, {{3.5730e-02, 1.2685e-01}, {2.1951e-04, 5.5642e-04}}},
    {DGE_TILING_SQUARES, 5, 1.35304e-02, {{1.4822e-02, 4.6903e-02}, {5.4228e-05, 1.2679e-04}}},
    {DGE_TILING_SQUARES, 6, 9.78591e-03, {{1.0375e-02, 2.5309e-02}, {1.3403e-05, 3.0410e-05}}},
    {DGE_TILING_TRIANGLES, 1, 1.31365e-01, {{6.9368e-02, 2.7799e-01}, {1.8037e-02, 7.3288e-02}}},
    {DGE_TILING_TRIANGLES, 2, 4.74933e-02, {{3.1850e-02, 1.0871e-01}, {2.4781e-03, 9.4159e-03}}},
    {DGE_TILING_TRIANGLES, 3, 2.54853e-02, {{1.7107e-02, 4.7297e-02}, {4.3888e-04, 1.2809e-03}}},
    {DGE_TILING_TRIANGLES, 4, 1.56643e-02, {{1.0752e-02, 3.0266e-02}, {9.0815e-05, 2.3206e-04}}},
    {DGE_TILING_TRIANGLES, 5, 1.07773e-02, {{7.1351e-03, 1.8000e-02}, {2.0707e-05, 4.9570e-05}}},
    {DGE_TILING_TRIANGLES, 6, 7.78165e-03, {{4.0998e-03, 1.1599e-02}, {4.9831e-06, 1.1462e-05}}},
    {DGE_TILING_HEXAGONS, 1, 1.34652e-01, {{7.1428e-02, 1.8284e-01}, {1.8144e-02, 4.7575e-02}}},
    {DGE_TILING_HEXAGONS, 2, 4.98545e-02, {{2.0569e-02, 6.5904e-02}, {1.8661e-03, 6.0910e-03}}},
    {DGE_TILING_HEXAGONS, 3, 2.56629e-02, {{7.4946e-03, 3.4174e-02}, {1.1869e-04, 3.0969e-04}}},
    {DGE_TILING_HEXAGONS, 4, 1.59774e-02, {{2.7821e-03, 1.0261e-02}, {1.6603e-05, 4.1962e-05}}},
    {DGE_TILING_HEXAGONS, 5, 1.07313e-02, {{1.2045e-03, 2.9181e-03}, {1.7651e-06, 4.8673e-06}}},
    {DGE_TILING_HEXAGONS, 6, 7.80051e-03, {{4.4890e-04, 9.5998e-04}, {2.4038e-07, 7.7287e-07}}},
};

static void matches_an_independent_analysis(void **state) {
    for (size_t r = 0; r < sizeof reference / sizeof *reference; r++) {
        const tile unit = standard(reference[r].tiling, 1);
        dge_form *const form = form_of(&unit, DGE_FAMILY_MODAL, reference[r].degree);
        OK(dge_form_set_penalty(form, DGE_PENALTY_POLYTOPIC, 10));
        dge_dispersion *const dispersion = analyse(&unit, form);
        assert_near(stable_step(dispersion) / reference[r].step, 1, 0.01);
        for (int i = 0; i < 2; i++) {
            const double k = 2 * M_PI * reference[r].degree / (5 << i) / sqrt(2);
            double errors[2];
            OK(dge_dispersion_measure_errors(dispersion, (double[]){k, k}, 0, errors));
            assert_near(errors[0] / reference[r].errors[i][0], 1, 0.01);
            assert_near(errors[1] / reference[r].errors[i][1], 1, 0.01);
        }
    }
}

/* On triangles of degree 1 the highest frequency lies off the symmetry points of the lattice. */
static void no_wave_vector_beats_the_stable_step(void **state) {
    const tile unit = standard(DGE_TILING_TRIANGLES, 1);
    dge_form *const form = form_of(&unit, DGE_FAMILY_MODAL, 1);
    OK(dge_form_set_penalty(form, DGE_PENALTY_POLYTOPIC, 10));
    dge_dispersion *const dispersion = analyse(&unit, form);
    double omega[12], highest = 0;
    assert_int_equal(dge_dispersion_mode_count(dispersion), 12);
    for (int i = 0; i <= 30; i++)
        for (int j = 0; j < 60; j++) {
            const double k[2] = {M_PI * i / 30, M_PI * j / 30};
            OK(dge_dispersion_find_frequencies(dispersion, k, 0, omega));
            highest = fmax(highest, omega[11]);
        }
    assert_near(stable_step(dispersion) * highest / 2, 1, 1e-4);
}

/* Along an axis, lumped bilinear elements are the three-point difference scheme. */
static void gives_the_closed_form_of_finite_differences(void **state) {
    const double h = 20, k = 0.06, step = 0.004, c[3] = {3000, 1000, 1000};
    for (int d = 2; d <= 3; d++) {
        const tile unit = standard(d == 2 ? DGE_TILING_SQUARES : DGE_TILING_CUBES, h);
        dge_model *const model = model_of(&unit, speeds(2500, c[0], c[1]));
        dge_dispersion *const dispersion =
            analyse(&unit, form_in(&unit, model, DGE_FAMILY_SPECTRAL, 1));
        assert_int_equal(dge_dispersion_mode_count(dispersion), d);
        double errors[3];
        OK(dge_dispersion_measure_errors(dispersion, (double[]){0, k, 0}, step, errors));
        for (int w = 0; w < d; w++) {
            const double omega = 2 / step * asin(c[w] * step / h * sin(k * h / 2));
            assert_near(errors[w], omega / (c[w] * k) - 1, 1e-12);
        }
    }
}

static void check_order(dge_dispersion *dispersion, int dimension, double order) {
    double coarse[3], fine[3];
    OK(dge_dispersion_measure_errors(dispersion, (double[]){0.2, 0.1, 0.14}, 0, coarse));
    OK(dge_dispersion_measure_errors(dispersion, (double[]){0.1, 0.05, 0.07}, 0, fine));
    for (int w = 0; w < dimension; w++)
        assert_near(log2(coarse[w] / fine[w]), order, 0.2);
}

static void errors_fall_with_twice_the_degree(void **state) {
    for (dge_tiling tiling = 0; tiling <= DGE_TILING_CUBES; tiling++) {
        const tile unit = standard(tiling, 1);
        const int d = dge_mesh_dimension(unit.mesh);
        check_order(analyse(&unit, form_of(&unit, DGE_FAMILY_MODAL, 2)), d, 4);
        if (tiling != DGE_TILING_HEXAGONS)
            check_order(analyse(&unit, form_of(&unit, DGE_FAMILY_SPECTRAL, 2)), d, 4);
    }
}

/* Opposite sides of a Voronoi box do not match, nor do the rows of a brick wall. */
static void takes_any_unit_cell_and_anisotropy(void **state) {
    dge_material *shale;
    OK(dge_material_create_anisotropic(context, 2, 2, (double[]){9, 2, 1, 2, 5, 0, 1, 0, 2},
                                       &shale));
    tile bricks = standard(DGE_TILING_SQUARES, 1);
    bricks.lattice[2] = 0.4;
    check_order(
        analyse(&bricks, form_in(&bricks, model_of(&bricks, keep(shale)), DGE_FAMILY_MODAL, 2)), 2,
        4);
    for (int d = 2; d <= 3; d++) {
        tile unit = standard(d == 2 ? DGE_TILING_SQUARES : DGE_TILING_CUBES, 1);
        OK(dge_mesh_create_voronoi(context, d, (double[]){0, 0, 0}, (double[]){1, 1, 1}, 4, 7, 3,
                                   &unit.mesh));
        keep(unit.mesh);
        check_order(analyse(&unit, form_of(&unit, DGE_FAMILY_MODAL, 1)), d, 2);
    }
}

static tile squares(int64_t across, int64_t up) {
    tile unit = {.lattice = {across, 0, 0, up}};
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){across, up},
                           (int64_t[]){across, up}, DGE_BOX_TENSOR, &unit.mesh));
    keep(unit.mesh);
    return unit;
}

static void does_not_depend_on_the_choice_of_unit_cell(void **state) {
    const tile units[2] = {squares(1, 1), squares(3, 2)};
    for (dge_family family = DGE_FAMILY_SPECTRAL; family <= DGE_FAMILY_MODAL; family++) {
        double steps[2], errors[2][2];
        for (int i = 0; i < 2; i++) {
            dge_dispersion *const dispersion = analyse(&units[i], form_of(&units[i], family, 2));
            steps[i] = stable_step(dispersion);
            OK(dge_dispersion_measure_errors(dispersion, (double[]){1.3, 0.4}, 0, errors[i]));
        }
        assert_near(steps[1] / steps[0], 1, 1e-4); /* they sample other wave vectors */
        assert_near(errors[1][0], errors[0][0], 1e-11);
        assert_near(errors[1][1], errors[0][1], 1e-11);
    }
}

/* Rytov's relation for waves across two layers of unit thickness. */
static void finds_the_bands_of_a_laminate(void **state) {
    const tile unit = squares(2, 1);
    dge_model *const model = model_of(&unit, speeds(1, 2, 1));
    OK(dge_model_set_cell_material(model, 1, speeds(3, 4, 2)));
    dge_dispersion *const dispersion = analyse(&unit, form_in(&unit, model, DGE_FAMILY_MODAL, 6));
    double *const omega = temporary_array(dge_dispersion_mode_count(dispersion), sizeof *omega);
    OK(dge_dispersion_find_frequencies(dispersion, (double[]){1, 0}, 0, omega));
    for (int m = 0; m < 2; m++) { /* S, then P at twice the speeds */
        const double a = omega[m] / (1 + m), b = a / 2;
        assert_near(cos(a) * cos(b) - (6 + 1.0 / 6) / 2 * sin(a) * sin(b), cos(2), 1e-8);
    }
    REFUSED(dge_dispersion_measure_errors(dispersion, (double[]){1, 0}, 0, omega),
            DGE_ERROR_UNSUPPORTED, "several materials");
}

static void refuses_what_has_no_answer(void **state) {
    tile unit = standard(DGE_TILING_HEXAGONS, 1);
    dge_form *const form = form_of(&unit, DGE_FAMILY_MODAL, 2);
    dge_dispersion *dispersion = analyse(&unit, form);
    double out[4], k[2] = {1, 0};
    REFUSED(dge_dispersion_measure_errors(dispersion, k, 1.01 * stable_step(dispersion), out),
            DGE_ERROR_INPUT, "above the stable limit");
    REFUSED(dge_dispersion_measure_errors(dispersion, k, NAN, out), DGE_ERROR_INPUT, "the step");
    REFUSED(dge_dispersion_measure_errors(dispersion, (double[]){0, 0}, 0, out), DGE_ERROR_INPUT,
            "is zero");
    REFUSED(dge_dispersion_create(form, (double[]){1, 0, 0, 1}, &dispersion), DGE_ERROR_INPUT,
            "lattice vectors span 1");
    const double side = sqrt(unit.lattice[0] * unit.lattice[3]);
    REFUSED(dge_dispersion_create(form, (double[]){side, 0, 0, side}, &dispersion), DGE_ERROR_INPUT,
            "unit cell");
    OK(dge_form_set_penalty(form, DGE_PENALTY_POLYTOPIC, 0.1));
    REFUSED(dge_dispersion_find_stable_step(analyse(&unit, form), out), DGE_ERROR_INPUT,
            "penalty is too small");
    OK(dge_form_set_flux(form, DGE_FLUX_NIP));
    REFUSED(dge_dispersion_create(form, unit.lattice, &dispersion), DGE_ERROR_UNSUPPORTED, "SIP");
    REFUSED(dge_mesh_create_tile(context, DGE_TILING_CUBES, 0, out, &unit.mesh), DGE_ERROR_INPUT,
            "positive");

    const tile skewed = {squares(1, 1).mesh, {1, 0, 4, 1}};
    REFUSED(
        dge_dispersion_create(form_of(&skewed, DGE_FAMILY_MODAL, 1), skewed.lattice, &dispersion),
        DGE_ERROR_INPUT, "must be the shortest");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(matches_an_independent_analysis),
        TEST(no_wave_vector_beats_the_stable_step),
        TEST(gives_the_closed_form_of_finite_differences),
        TEST(errors_fall_with_twice_the_degree),
        TEST(takes_any_unit_cell_and_anisotropy),
        TEST(does_not_depend_on_the_choice_of_unit_cell),
        TEST(finds_the_bands_of_a_laminate),
        TEST(refuses_what_has_no_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
