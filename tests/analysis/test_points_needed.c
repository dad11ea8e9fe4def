/* A mesh that gets no warning has the phase speeds that the manual promises, by the dispersion
 * analysis; and one that gets it is not far from losing them. */
#include "support/setup.h"

typedef struct element {
    dge_tiling tiling;
    dge_family family;
    dge_continuity continuity;
    int highest_degree; /* that is quick to analyse */
} element;

static const element elements[] = {
    {DGE_TILING_SQUARES, DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_MESH, 6},
    {DGE_TILING_SQUARES, DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_CELL, 3},
    {DGE_TILING_CUBES, DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_MESH, 2},
    {DGE_TILING_TRIANGLES, DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_MESH, 4},
    {DGE_TILING_TETRAHEDRA, DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_MESH, 2},
    {DGE_TILING_TRIANGLES, DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL, 3},
    {DGE_TILING_TETRAHEDRA, DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL, 1},
    {DGE_TILING_SQUARES, DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL, 4},
    {DGE_TILING_HEXAGONS, DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL, 5},
    {DGE_TILING_CUBES, DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL, 2}};

typedef struct tile {
    int dimension;
    dge_form *form;
    dge_dispersion *dispersion;
} tile;

static tile make_tile(const element *kind, int degree, const dge_material *material) {
    double lattice[9];
    dge_mesh *mesh = NULL;
    dge_model *model = NULL;
    OK(dge_mesh_create_tile(context, kind->tiling, 1, lattice, &mesh));
    OK(dge_model_create(keep(mesh), &model));
    OK(dge_model_set_material(keep(model), NULL, material));
    dge_space *const space = make_space(mesh, kind->family, degree);
    OK(dge_space_set_continuity(space, kind->continuity));
    tile result = {dge_mesh_dimension(mesh), make_form(space, model), NULL};
    OK(dge_dispersion_create(result.form, lattice, &result.dispersion));
    keep(result.dispersion);
    return result;
}

/* Its S waves have the speed 1, so omega is their wavenumber. */
static dge_material *solid(double speed_ratio) {
    dge_material *material = NULL;
    OK(dge_material_create_speeds(context, 1, speed_ratio, 1, &material));
    return keep(material);
}

static double highest_silent_omega(const tile *self) {
    double silent = 1e-4, warned = 100, points = 0;
    while (warned > 1.0001 * silent) {
        const double omega = sqrt(silent * warned);
        warnings[0] = '\0';
        OK(dge_form_find_resolution(self->form, omega, &points));
        *(warnings[0] == '\0' ? &silent : &warned) = omega;
    }
    return silent;
}

static double worst_error(const tile *self, double wavenumber) {
    static const double directions[2][5][3] = {
        {{1, 0}, {4, 1}, {2, 1}, {1, 1}, {1, -1}},
        {{1, 0, 0}, {1, 1, 0}, {1, -1, 0}, {1, 1, 1}, {2, 1, -1}}};
    double worst = 0;
    for (int i = 0; i < 5; i++) {
        const double *const n = directions[self->dimension == 3][i];
        const double scale = wavenumber / sqrt(dot(3, n, n));
        double errors[3];
        OK(dge_dispersion_measure_errors(
            self->dispersion, (double[]){scale * n[0], scale * n[1], scale * n[2]}, 0, errors));
        for (int wave = 1; wave < self->dimension; wave++)
            worst = fmax(worst, fabs(errors[wave]));
    }
    return worst;
}

/* The larger of the two errors, each over its promised bound. */
static double share_of_promise(const tile *self, double wavenumber) {
    return fmax(worst_error(self, wavenumber) / 1e-2, worst_error(self, 0.4 * wavenumber) / 3e-4);
}

static void no_warning_means_the_promised_phase_speeds(void **state) {
    const double ratios[] = {1.7, 3, 7, 20, 70};
    for (size_t e = 0; e < sizeof elements / sizeof *elements; e++)
        for (int degree = 1; degree <= elements[e].highest_degree; degree++)
            for (size_t r = 0; r < sizeof ratios / sizeof *ratios; r++) {
                const tile unit = make_tile(&elements[e], degree, solid(ratios[r]));
                const double share = share_of_promise(&unit, highest_silent_omega(&unit));
                if (share > 1)
                    fail_msg("element %zu, degree %d, vp/vs %g: %g times the promised error", e,
                             degree, ratios[r], share);
            }
}

static void a_fifth_fewer_points_break_the_promise(void **state) {
    const int kinds[] = {0, 3, 5, 7};
    for (int k = 0; k < 4; k++)
        for (int degree = 2; degree <= 3; degree++)
            for (int ratio = 3; ratio < 30; ratio += 17) {
                const int e = kinds[k] == 7 && degree == 3 ? 8 : kinds[k];
                const tile unit = make_tile(&elements[e], degree, solid(ratio));
                assert_between(share_of_promise(&unit, highest_silent_omega(&unit) / 0.8), 1, 20);
            }
}

/* Stiff fibres at an angle to the cells lock them as a high vp/vs does. The slowest wave has the
 * speed 1, along and across the fibres. */
static void the_promise_holds_in_an_anisotropic_solid(void **state) {
    const double c = cos(0.5), s = sin(0.5), fibre[] = {c * c, s * s, c * s};
    double stiffness[] = {4, 2, 0, 2, 4, 0, 0, 0, 1};
    for (int k = 0; k < 9; k++)
        stiffness[k] += 100 * fibre[k / 3] * fibre[k % 3];
    dge_material *material = NULL;
    OK(dge_material_create_anisotropic(context, 1, 2, stiffness, &material));
    keep(material);
    for (int degree = 1; degree <= 4; degree++) {
        const tile unit = make_tile(&elements[0], degree, material);
        const tile plain = make_tile(&elements[0], degree, solid(2));
        const double omega = highest_silent_omega(&unit);
        assert_below(share_of_promise(&unit, omega), 1);
        assert_below(omega, 0.8 * highest_silent_omega(&plain));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(no_warning_means_the_promised_phase_speeds),
        TEST(a_fifth_fewer_points_break_the_promise),
        TEST(the_promise_holds_in_an_anisotropic_solid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
