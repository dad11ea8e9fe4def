/* Natural frequencies against closed forms, and against a dense eigensolver. */
#include "base/numeric.h"
#include "basis/reference.h"
#include "linalg/hermitian.h"
#include "support/graded.h"
#include "support/meshes.h"
#include "support/setup.h"

static dge_solver *make_solver(dge_form *form) {
    dge_solver *solver = NULL;
    OK(dge_solver_create(form, &solver));
    return keep(solver);
}

static const double *find_modes(dge_form *form, double omega, int count) {
    double *const omegas = temporary_array(count, sizeof *omegas);
    OK(dge_solver_find_modes(make_solver(form), omega, count, omegas));
    return omegas;
}

/* The unit square between smooth walls, with vp = 2 and vs = 1. Its modes have omega = pi v
 * sqrt(m^2 + n^2), where m and n start at 0 for P and at 1 for S. */
static dge_model *sliding_square(dge_mesh *mesh) {
    dge_model *const model = uniform_model(mesh, 3, 6, 3, 0.5);
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_Y, NULL));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X, NULL));
    OK(dge_model_set_fixed(model, "xmax", DGE_COMPONENT_X, NULL));
    return model;
}

static double square_error(dge_form *form, int count) {
    static const double squares[] = {2, 4, 4, 5, 5, 8, 8, 10, 10, 13, 13};
    const double *const omegas = find_modes(form, 0, count);
    double error = 0;
    for (int k = 0; k < count; k++)
        error = fmax(error, fabs(omegas[k] / (DGI_PI * sqrt(squares[k])) - 1));
    return error;
}

static void the_error_falls_as_h_to_twice_the_degree(void **state) {
    for (dge_family family = DGE_FAMILY_SPECTRAL; family <= DGE_FAMILY_MODAL; family++)
        for (int degree = 1; degree <= 3; degree++) {
            double errors[2];
            for (int k = 0; k < 2; k++) {
                dge_mesh *const mesh = unit_box(2, (degree == 1 ? 12 : 6) << k, DGE_BOX_TENSOR);
                errors[k] = square_error(
                    make_form(make_space(mesh, family, degree), sliding_square(mesh)), 3);
            }
            assert_near(log2(errors[0] / errors[1]), 2 * degree, 0.3);
        }
}

static void every_space_and_symmetric_flux_finds_the_double_modes(void **state) {
    dge_mesh *polygons = NULL;
    OK(dge_mesh_create_voronoi(context, 2, (double[]){0, 0}, (double[]){1, 1}, 8, 1, 10,
                               &polygons));
    dge_mesh *const meshes[] = {unit_box(2, 2, DGE_BOX_TENSOR), unit_box(2, 2, DGE_BOX_SIMPLEX),
                                keep(polygons)};
    const dge_flux fluxes[] = {DGE_FLUX_SIP, DGE_FLUX_LDG, DGE_FLUX_FDG};
    for (int k = 0; k < 3; k++) {
        dge_model *const model = sliding_square(meshes[k]);
        dge_form *const form = make_form(make_space(meshes[k], DGE_FAMILY_MODAL, 7), model);
        OK(dge_form_set_flux(form, fluxes[k]));
        assert_below(square_error(form, 11), 1e-4);
        if (meshes[k] == polygons)
            continue;
        dge_space *const space = make_space(meshes[k], DGE_FAMILY_SPECTRAL, 7);
        OK(dge_space_set_continuity(space, k == 0 ? DGE_CONTINUITY_CELL : DGE_CONTINUITY_MESH));
        assert_below(square_error(make_form(space, model), 11), 1e-4);
    }
}

static void a_glued_square_has_the_modes_of_a_whole_one(void **state) {
    dge_mesh *const mesh = glued_square();
    for (int side = 0; side < 2; side++) {
        int64_t faces[6], count = 0;
        for (int64_t face = 0; face < dge_mesh_face_count(mesh); face++) {
            double centre[3];
            OK(dge_mesh_get_face(mesh, face, NULL, centre, NULL));
            if (fabs(centre[0] - side) < 1e-9)
                faces[count++] = face;
        }
        OK(dge_mesh_add_group(mesh, DGE_GROUP_BOUNDARY, side == 0 ? "xmin" : "xmax", 0, count,
                              faces));
    }
    assert_below(
        square_error(make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 5), sliding_square(mesh)), 11),
        1e-5);
}

static dge_status stiffen_along_x(void *user, int64_t count, const double *points,
                                  const double *normals, double time, double *values) {
    for (int64_t k = 0; k < 3 * count; k++)
        values[k] = exp(2 * points[k / 3 * 2]);
    return DGE_OK;
}

/* With rho = lambda = mu = exp(2 x), a bar between smooth walls obeys u'' + 2 u' + omega^2 u / 3 =
 * 0. So omega^2 = 3 (1 + m^2 pi^2), of which the 1 comes from the grading. */
static void a_graded_bar_has_its_closed_form(void **state) {
    dge_mesh *bar = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){1, 0.1}, (int64_t[]){6, 1},
                           DGE_BOX_TENSOR, &bar));
    const int properties = DGE_PROPERTY_RHO + DGE_PROPERTY_LAMBDA + DGE_PROPERTY_MU;
    dge_model *const model =
        model_of(keep(bar), function_material(2, properties, stiffen_along_x, NULL));
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_Y, NULL));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_ALL, NULL));
    OK(dge_model_set_fixed(model, "xmax", DGE_COMPONENT_ALL, NULL));
    for (dge_family family = DGE_FAMILY_SPECTRAL; family <= DGE_FAMILY_MODAL; family++) {
        const double *const omegas = find_modes(make_form(make_space(bar, family, 5), model), 0, 3);
        for (int m = 1; m <= 3; m++)
            assert_near(omegas[m - 1] / sqrt(3 * (1 + m * m * DGI_PI * DGI_PI)), 1, 1e-5);
    }
}

/* Its waves have omega = 2 pi v sqrt(m^2 + n^2), for any integers. It can move, but not turn. */
static void a_periodic_square_has_modes_eight_times_over(void **state) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_tie(unit_box(2, 3, DGE_BOX_TENSOR), DGE_AXIS_X | DGE_AXIS_Y, &mesh));
    dge_form *const form =
        make_form(make_space(keep(mesh), DGE_FAMILY_SPECTRAL, 7), uniform_model(mesh, 1, 2, 1, 0));
    const double *const lowest = find_modes(form, 0, 10);
    for (int k = 0; k < 10; k++)
        assert_near(lowest[k], 2 * DGI_PI * sqrt(k < 2 ? 0 : k < 6 ? 1 : 2), 1e-7);
    const double omega = 2 * DGI_PI * sqrt(5), *const near = find_modes(form, omega, 9);
    for (int k = 0; k < 9; k++)
        assert_near(near[k], k == 0 ? 4 * DGI_PI : omega, 1e-4);
}

/* Layer 0 is a lattice in a cube. Each further one moves its surface towards the unit sphere. */
static double *place_ball_nodes(int side, int layers) {
    const int lattice = side * side * side;
    double *const nodes = temporary_array(lattice, sizeof(double) * 3 * (layers + 1));
    for (int64_t node = 0; node < (int64_t)lattice * (layers + 1); node++) {
        const int64_t layer = node / lattice;
        double *const x = nodes + 3 * node;
        for (int64_t i = 0, rest = node; i < 3; i++, rest /= side)
            x[i] = 0.6 * (double)(rest % side) / (side - 1) - 0.3;
        const double growth = (double)layer / layers * (1 / fmax(dgi_norm3(x), 0.3) - 1);
        for (int i = 0; i < 3; i++)
            x[i] *= 1 + growth;
    }
    return nodes;
}

/* Curved hexahedra: n^3 in that cube, and n/2 layers on each of its faces. */
static dge_mesh *make_ball(int n) {
    const dgi_reference *const reference = dgi_reference_of(DGE_SHAPE_HEXAHEDRON);
    const int64_t side = 2 * n + 1, strides[4] = {1, side, side * side, side * side * side};
    const int inner = n * n * n, count = 4 * inner;
    dge_shape *const shapes = temporary_array(count, sizeof *shapes);
    int64_t *const offsets = temporary_array(count + 1, sizeof *offsets);
    int64_t *const cells = temporary_array(count, 27 * sizeof *cells);
    for (int cell = 0; cell < count; cell++) {
        shapes[cell] = DGE_SHAPE_HEXAHEDRON;
        offsets[cell + 1] = offsets[cell] + 27;
        const int face = cell < inner ? -1 : (cell - inner) / (inner / 2), axis = (face + 3) % 3;
        const int place[3] = {cell % n, cell / n % n, cell / (n * n) % (face < 0 ? n : n / 2)};
        for (int k = 0; k < 27; k++) {
            int64_t *const node = &cells[offsets[cell] + k];
            for (int i = 0; i < 3; i++)
                *node += (2 * place[i] + reference->halves[k][i]) *
                         strides[face >= 0 && i == 2 ? 3 : (axis + 1 + i) % 3];
            *node += face >= 3 ? (side - 1) * strides[axis] : 0;
        }
    }
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 3, strides[3] * (n + 1), place_ball_nodes((int)side, n), count,
                       shapes, offsets, cells, &mesh));
    return keep(mesh);
}

static double bessel(int order, double x) {
    double value = sin(x) / x, before = cos(x) / x;
    for (int l = 0; l < order; l++) {
        const double next = (2 * l + 1) / x * value - before;
        before = value;
        value = next;
    }
    return value;
}

/* Lamb's equations for the modes of order 2 of the unit sphere, with vs = 1 and vp = sqrt(3). */
static double toroidal(double s) {
    return bessel(2, s) - s * bessel(3, s);
}

static double spheroidal(double s) {
    const double p = s / sqrt(3);
    const double radial_of_p = (2 - s * s / 2) * bessel(2, p) + 2 * p * bessel(3, p);
    const double shear_of_s = (3 - s * s / 2) * bessel(2, s) + s * bessel(3, s);
    return radial_of_p * shear_of_s - 6 * toroidal(s) * toroidal(p);
}

static double find_root(double (*function)(double), double low, double high) {
    assert_below(function(low) * function(high), 0);
    for (int k = 0; k < 60; k++) {
        const double middle = (low + high) / 2;
        *(function(middle) * function(low) > 0 ? &low : &high) = middle;
    }
    return low;
}

static void a_free_sphere_has_lambs_frequencies(void **state) {
    const double exact[2] = {find_root(toroidal, 2, 3), find_root(spheroidal, 2, 3)};
    double errors[2][2] = {{0}};
    for (int level = 0; level < 2; level++) {
        dge_mesh *const ball = make_ball(4 + 2 * level);
        const double *const omegas = find_modes(
            make_form(make_space(ball, DGE_FAMILY_SPECTRAL, 2), uniform_model(ball, 1, 1, 1, 0)), 0,
            16);
        for (int k = 0; k < 6; k++)
            assert_true(omegas[k] == 0);
        for (int k = 0; k < 10; k++)
            errors[level][k / 5] =
                fmax(errors[level][k / 5], fabs(omegas[6 + k] / exact[k / 5] - 1));
    }
    for (int kind = 0; kind < 2; kind++) {
        assert_below(errors[1][kind], 1e-3);
        assert_near(log(errors[0][kind] / errors[1][kind]) / log(1.5), 4, 0.5);
    }
}

static void multigrid_finds_the_same_modes(void **state) {
    dge_mesh *const ball = make_ball(2), *const square = unit_box(2, 4, DGE_BOX_SIMPLEX);
    dge_form *const forms[] = {
        make_form(make_space(ball, DGE_FAMILY_SPECTRAL, 2), uniform_model(ball, 1, 1, 1, 0)),
        make_form(make_space(square, DGE_FAMILY_MODAL, 3), sliding_square(square))};
    for (int k = 0; k < 2; k++) {
        double omegas[11];
        const double *const wanted = find_modes(forms[k], 0, LENGTH(omegas));
        dge_solver *const solver = make_solver(forms[k]);
        OK(dge_solver_set_linear_solver(solver, DGE_LINEAR_SOLVER_ITERATIVE));
        OK(dge_solver_find_modes(solver, 0, LENGTH(omegas), omegas));
        assert_true(dge_solver_iteration_count(solver) > 0);
        assert_below(misfit(LENGTH(omegas), omegas, wanted), 1e-8);
        REFUSED(dge_solver_find_modes(solver, 3, 1, omegas), DGE_ERROR_UNSUPPORTED, "indefinite");
    }
}

static double complex *dense_term(dge_form *form, dge_term term, int size) {
    double complex *const dense = temporary_array((int64_t)size * size, sizeof *dense);
    const dge_matrix *const matrix = export_term(form, term);
    for (int64_t row = 0; row < size; row++)
        for (int64_t k = dge_matrix_offsets(matrix)[row]; k < dge_matrix_offsets(matrix)[row + 1];
             k++)
            dense[row * size + dge_matrix_columns(matrix)[k]] = dge_matrix_values(matrix)[k];
    return dense;
}

static void check_shapes(dge_form *form, dge_space *space, const dge_solver *solver, int count,
                         const double *omegas, double largest) {
    const dge_matrix *const mass = export_term(form, DGE_TERM_MASS);
    const dge_matrix *const elastic = export_term(form, DGE_TERM_ELASTIC);
    dge_field *const shape = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    const double *const x = dge_field_coefficients(shape);
    const int64_t size = dge_field_size(shape);
    for (int k = 0; k < count; k++) {
        OK(dge_solver_get_mode(solver, k, shape));
        const double *const momentum = multiply(mass, x), *const force = multiply(elastic, x);
        for (int other = 0; other <= k; other++) {
            OK(dge_solver_get_mode(solver, other, shape));
            assert_near(dot(size, x, momentum), other == k, 1e-10);
            assert_near(dot(size, x, force), (other == k) * omegas[k] * omegas[k], 1e-10 * largest);
        }
    }
}

/* The given frequency is 0, anywhere, above all modes, or exactly that of one. */
static void random_bodies_agree_with_a_dense_solver(void **state) {
    for (uint64_t seed = 1; seed <= 24; seed++) {
        const int d = 2 + (int)(seed % 2);
        dge_mesh *const mesh = scrambled_box(d, d == 2 ? 3 : 2, MULTILINEAR, seed);
        dge_model *const model = random_model(mesh, false, 1e3, 1, seed);
        dge_space *const space =
            make_space(mesh, seed % 3 == 0 ? DGE_FAMILY_SPECTRAL : DGE_FAMILY_MODAL, 4 - d);
        if (seed % 3 == 1)
            OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_X, NULL));
        dge_form *const form = make_form(space, model);
        const int size = (int)count_unknowns(space);
        double *const exact = temporary_array(size, sizeof *exact);
        OK(dgi_hermitian_eigen(context, size, dense_term(form, DGE_TERM_ELASTIC, size),
                               dense_term(form, DGE_TERM_MASS, size), false, exact));
        const double largest = exact[size - 1];
        for (int k = 0; k < size; k++)
            exact[k] = exact[k] < 1e-13 * largest ? 0 : sqrt(exact[k]);
        uint64_t stream = seed;
        const double mode = exact[(int)(size * dgi_random(&stream))];
        const double omega = (double[]){0, mode, 0.9 * mode, 2 * exact[size - 1]}[seed / 6 % 4];
        const int count = seed % 11 == 0 ? size : 1 + (int)(12 * dgi_random(&stream));
        int first = 0;
        while (first + count < size && exact[first + count] - omega < omega - exact[first])
            first++;
        dge_solver *const solver = make_solver(form);
        double *const omegas = temporary_array(count, sizeof *omegas);
        OK(dge_solver_find_modes(solver, omega, count, omegas));
        for (int k = 0; k < count; k++)
            assert_near(omegas[k], exact[first + k], 1e-7 * exact[first + k]);
        check_shapes(form, space, solver, count, omegas, largest);
    }
}

static dge_form *make_beam(double length, double thickness, double rho, double mu, bool clamped) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){length, thickness},
                           (int64_t[]){10, 1}, DGE_BOX_TENSOR, &mesh));
    dge_model *const model = uniform_model(keep(mesh), rho, 0, mu, 0);
    if (clamped)
        OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_X | DGE_COMPONENT_Y, NULL));
    return make_form(make_space(mesh, DGE_FAMILY_SPECTRAL, 4), model);
}

/* Euler and Bernoulli: omega = (beta / length)^2 thickness sqrt(E / (12 rho)), with E = 2 mu. */
static void a_slender_beam_bends_in_any_units(void **state) {
    const double units[][3] = {{1, 1, 1}, {1e-9, 1e-20, 1e20}, {1e9, 1e20, 1e-20}};
    for (int k = 0; k < 6; k++) {
        const double length = units[k / 2][0], rho = units[k / 2][1], mu = units[k / 2][2];
        const bool clamped = k % 2;
        const double beta = clamped ? 1.875104 : 4.730041;
        const double *const omegas =
            find_modes(make_beam(length, length / 200, rho, mu, clamped), 0, 4);
        const double exact = beta * beta / (200 * length) * sqrt(mu / (6 * rho));
        assert_near(omegas[clamped ? 0 : 3] / exact, 1, 2e-4);
        assert_true(clamped || omegas[2] == 0);
    }
}

static void round_off_never_passes_for_a_mode(void **state) {
    double omegas[4];
    OK(dge_solver_find_modes(make_solver(make_beam(1, 2e-3, 1, 1, true)), 0, 1, omegas));
    assert_non_null(strstr(warnings, "ill-conditioned"));
    for (int clamped = 0; clamped < 2; clamped++)
        REFUSED(dge_solver_find_modes(make_solver(make_beam(1, 1e-4, 1, 1, clamped)), 0, 4, omegas),
                DGE_ERROR_NUMERIC, "lost in round-off");
}

static void what_has_no_modes_is_refused(void **state) {
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_SIMPLEX);
    dge_model *const model = sliding_square(mesh);
    dge_space *const space = make_space(mesh, DGE_FAMILY_MODAL, 1);
    double omegas[13];
    const dge_flux fluxes[] = {DGE_FLUX_NIP, DGE_FLUX_IIP, DGE_FLUX_ALT};
    for (int k = 0; k < 3; k++) {
        dge_form *const form = make_form(space, model);
        OK(dge_form_set_flux(form, fluxes[k]));
        REFUSED(dge_solver_find_modes(make_solver(form), 0, 1, omegas), DGE_ERROR_UNSUPPORTED,
                k < 2 ? "not symmetric" : "spurious");
    }
    dge_solver *const mixed = make_solver(
        make_form(make_space(mesh, DGE_FAMILY_MIXED, 1), uniform_model(mesh, 1, 1, 1, 0)));
    REFUSED(dge_solver_find_modes(mixed, 0, 1, omegas), DGE_ERROR_UNSUPPORTED, "mixed");
    dge_solver *const solver = make_solver(make_form(space, model));
    dge_field *const shape = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    REFUSED(dge_solver_get_mode(solver, 0, shape), DGE_ERROR_INPUT, "no mode 0");
    REFUSED(dge_solver_find_modes(solver, 0, 13, omegas), DGE_ERROR_INPUT, "only 12 modes");
    REFUSED(dge_solver_find_modes(solver, 0, 0, omegas), DGE_ERROR_INPUT, "not 0");
    REFUSED(dge_solver_find_modes(solver, NAN, 1, omegas), DGE_ERROR_INPUT, "omega");
    OK(dge_solver_find_modes(solver, 0, 12, omegas));
    assert_non_null(strstr(warnings, "which the modes reach"));
    REFUSED(dge_solver_get_mode(solver, 12, shape), DGE_ERROR_INPUT, "no mode 12");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_error_falls_as_h_to_twice_the_degree),
        TEST(every_space_and_symmetric_flux_finds_the_double_modes),
        TEST(a_glued_square_has_the_modes_of_a_whole_one),
        TEST(a_graded_bar_has_its_closed_form),
        TEST(a_periodic_square_has_modes_eight_times_over),
        TEST(a_free_sphere_has_lambs_frequencies),
        TEST(multigrid_finds_the_same_modes),
        TEST(random_bodies_agree_with_a_dense_solver),
        TEST(a_slender_beam_bends_in_any_units),
        TEST(round_off_never_passes_for_a_mode),
        TEST(what_has_no_modes_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
