/* Waves, loads and solvers on meshes with tied sides. */
#include "form/form.h"
#include "support/meshes.h"
#include "support/motion.h"
#include "support/periodic.h"

typedef struct method {
    cell_kind cells;
    dge_family family;
    dge_continuity continuity;
    dge_flux flux;
} method;

#define CONTINUOUS DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_MESH
#define BROKEN DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_CELL
#define MODAL DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL
static const method METHODS[] = {
    {BRICKS, CONTINUOUS, DGE_FLUX_SIP},      {BRICKS, BROKEN, DGE_FLUX_SIP},
    {BRICKS, MODAL, DGE_FLUX_SIP},           {SIMPLICES, CONTINUOUS, DGE_FLUX_SIP},
    {SIMPLICES, BROKEN, DGE_FLUX_SIP},       {SIMPLICES, MODAL, DGE_FLUX_LDG},
    {BRICKS, BROKEN, DGE_FLUX_ALT},          {BRICKS, MODAL, DGE_FLUX_FDG},
    {BENT_BRICKS, CONTINUOUS, DGE_FLUX_SIP}, {BENT_BRICKS, BROKEN, DGE_FLUX_SIP},
    {BENT_BRICKS, MODAL, DGE_FLUX_SIP},      {POLYTOPES, MODAL, DGE_FLUX_SIP},
    {AGGLOMERATES, MODAL, DGE_FLUX_SIP}};
enum { KERNELS = 3, REGULAR = 8 }; /* the first so many have a kernel, and equal cells */

static dge_space *space_of(const method *how, dge_mesh *mesh, int degree) {
    dge_space *const space = make_space(mesh, how->family, degree);
    OK(dge_space_set_continuity(space, how->continuity));
    return space;
}

static dge_form *form_of(const method *how, dge_space *space, dge_model *model) {
    dge_form *const form = make_form(space, model);
    OK(dge_form_set_flux(form, how->flux));
    return form;
}

/* An S wave of speed 1, or its velocity. It travels along (1, 1), or in 3D along z. */
typedef struct wave {
    int dimension;
    bool rate;
} wave;

static dge_status evaluate_wave(void *user, int64_t count, const double *points,
                                const double *normals, double time, double *values) {
    const wave *const self = user;
    const int d = self->dimension;
    const double omega = 2 * DGI_PI * (d == 2 ? sqrt(2) : 1);
    for (int64_t k = 0; k < count * d; k++) {
        const double *const x = points + k - k % d;
        const double phase = 2 * DGI_PI * (d == 2 ? x[0] + x[1] : x[2]) - omega * time + 0.4;
        values[k] = (double[]){1, -1, 0}[k % d] * (self->rate ? -omega * cos(phase) : sin(phase));
    }
    return DGE_OK;
}

static double wave_error(dge_integrator *run, dge_space *space, double end) {
    wave u = {space->mesh->dimension, false}, v = {u.dimension, true};
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    dge_field *const rate = make_field(space, DGE_QUANTITY_VELOCITY);
    OK(dge_field_project(field, evaluate_wave, &u, 0));
    OK(dge_field_project(rate, evaluate_wave, &v, 0));
    OK(dge_integrator_set_initial(run, field));
    OK(dge_integrator_set_initial(run, rate));
    OK(dge_integrator_advance(run, end));
    OK(dge_integrator_get_field(run, field));
    double error = 0;
    OK(dge_field_measure_error(field, evaluate_wave, &u, dge_integrator_time(run), &error));
    return error;
}

/* The wave's norm is 1, and it crosses each seam four times. */
static void a_plane_wave_goes_round_in_every_space(void **state) {
    for (const method *how = METHODS; how < METHODS + LENGTH(METHODS); how++) {
        const int n = how->cells == AGGLOMERATES ? 5 : 3;
        dge_mesh *const mesh = periodic_box(2, how->cells, n, n, all_axes(2));
        dge_space *const space =
            space_of(how, mesh, how->cells == BRICKS && how->family != DGE_FAMILY_MODAL ? 5 : 6);
        dge_form *const form = form_of(how, space, uniform_model(mesh, 1, 1, 1, 0));
        assert_below(wave_error(make_integrator(form, DGE_SCHEME_LEAPFROG4, 0), space, 3), 2e-3);
    }
}

static void a_plane_wave_goes_round_a_solid_one_cell_wide(void **state) {
    dge_mesh *box = NULL;
    OK(dge_mesh_create_box(context, 3, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                           (int64_t[]){1, 1, 5}, DGE_BOX_TENSOR, &box));
    dge_mesh *const mesh = tie(keep(box), all_axes(3));
    for (const method *how = METHODS; how < METHODS + KERNELS; how++) {
        dge_space *const space = space_of(how, mesh, 4);
        dge_form *const form = form_of(how, space, uniform_model(mesh, 1, 1, 1, 0));
        assert_below(wave_error(make_integrator(form, DGE_SCHEME_LEAPFROG4, 0), space, 3), 1e-3);
    }
}

static void a_plane_wave_goes_round_with_every_scheme_and_solver(void **state) {
    dge_mesh *const mesh = periodic_box(2, BRICKS, 3, 3, all_axes(2));
    dge_space *const space = space_of(METHODS, mesh, 5);
    dge_form *const form = make_form(space, uniform_model(mesh, 1, 1, 1, 0));
    assert_below(wave_error(make_integrator(form, DGE_SCHEME_LEAPFROG, 0.002), space, 1), 1e-3);
    for (int solver = DGE_LINEAR_SOLVER_AUTO; solver <= DGE_LINEAR_SOLVER_ITERATIVE; solver++) {
        dge_integrator *const runs[] = {make_integrator(form, DGE_SCHEME_NEWMARK, 0.002),
                                        make_time_dg(form, 3, 0.05)};
        for (int i = 0; i < LENGTH(runs); i++) {
            OK(dge_integrator_set_linear_solver(runs[i], (dge_linear_solver)solver));
            assert_below(wave_error(runs[i], space, 1), 1e-3);
        }
    }
}

static void kernels_equal_the_assembler(void **state) {
    const dgi_isa widest = context->isa;
    for (int d = 2; d <= 3; d++)
        for (const method *how = METHODS; how < METHODS + LENGTH(METHODS); how++)
            for (int width = 1; width <= 2 && how->flux == DGE_FLUX_SIP; width++) {
                dge_mesh *const mesh = periodic_box(d, how->cells, width, width, all_axes(d));
                dge_space *const space = space_of(how, mesh, 2);
                dge_model *const model = random_model(mesh, false, 10, 1, 7);
                const int64_t size = count_unknowns(space);
                const double *const u = random_vector(size, 3);
                const double *const wanted =
                    multiply(export_term(make_form(space, model), DGE_TERM_STIFFNESS), u);
                double *const got = temporary_array(size, sizeof *got);
                for (dgi_isa isa = DGI_ISA_BASELINE; isa <= widest; isa++) {
                    context->isa = isa;
                    OK(dge_form_apply(make_form(space, model), DGE_TERM_STIFFNESS, u, got));
                    assert_below(misfit(size, got, wanted), 1e-12);
                }
            }
}

/* The stress and the displacement at a point of the seam and at one inside, shifted along x like
 * the moment tensor at the origin that causes them. */
static double *respond(const method *how, dge_mesh *mesh, double shift) {
    dge_space *const space = space_of(how, mesh, 3);
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0.5);
    OK(dge_model_add_moment(model, (double[]){shift, 0}, (double[]){1, 2, 3}, NULL));
    OK(dge_model_add_force(model, (double[]){shift, 0.4}, (double[]){1, 2}, NULL));
    dge_solver *solver = NULL;
    OK(dge_solver_create(form_of(how, space, model), &solver));
    OK(dge_solver_solve_harmonic(keep(solver), 3));
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_solver_get_harmonic(solver, DGE_PART_REAL, field));
    const dge_probe *const probe =
        make_probe(space, 2, (double[]){shift, 0.7, fmod(shift + 0.9, 1), 0.2});
    double *const values = temporary_array(10, sizeof *values);
    OK(dge_probe_sample(probe, field, DGE_QUANTITY_STRESS, model, values));
    OK(dge_probe_sample(probe, field, DGE_QUANTITY_DISPLACEMENT, model, values + 6));
    return values;
}

static void shifting_the_sources_by_whole_cells_shifts_the_solution(void **state) {
    for (const method *how = METHODS; how < METHODS + REGULAR; how++) {
        dge_mesh *const mesh = periodic_box(2, how->cells, 4, 2, all_axes(2));
        const double *const inside = respond(how, mesh, 0.5);
        assert_below(misfit(10, respond(how, mesh, 0), inside), 1e-10);
        assert_below(misfit(10, respond(how, mesh, 1), inside), 1e-10);
    }
}

/* u = (y - y^2 / 2) (1 / mu, 1 / (lambda + 2 mu)) under a unit force along x and y. */
static dge_status evaluate_column(void *user, int64_t count, const double *points,
                                  const double *normals, double time, double *values) {
    for (int64_t k = 0; k < 2 * count; k++) {
        const double y = points[k - k % 2 + 1];
        values[k] = (y - y * y / 2) / (k % 2 == 0 ? 1 : 4);
    }
    return DGE_OK;
}

static dge_model *loaded_column(dge_mesh *mesh) {
    dge_model *const model = uniform_model(mesh, 1, 2, 1, 0);
    dge_forcing *force = NULL;
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 1}, NULL, &force));
    OK(dge_model_add_body_force(model, NULL, keep(force)));
    OK(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_ALL, NULL));
    return model;
}

static void a_column_under_its_weight_is_exact_and_has_no_residual(void **state) {
    for (const method *how = METHODS; how < METHODS + REGULAR; how++)
        for (int width = 1; width <= 2 && how->flux != DGE_FLUX_ALT; width++) {
            dge_mesh *const mesh = periodic_box(2, how->cells, width, 3, DGE_AXIS_X);
            dge_space *const space = space_of(how, mesh, 3);
            dge_form *const form = form_of(how, space, loaded_column(mesh));
            const dge_field *const field = solve_static(form, space);
            double error = 1;
            OK(dge_field_measure_error(field, evaluate_column, NULL, 0, &error));
            assert_below(error, 1e-11);
            if (how->flux != DGE_FLUX_SIP)
                continue;
            dge_estimator *estimator = NULL;
            OK(dge_estimator_create(form, DGE_INDICATOR_ENERGY, &estimator));
            OK(dge_estimator_assess_static(keep(estimator), field, 0));
            OK(dge_estimator_get_estimate(estimator, DGE_ESTIMATE_PRESENT, &error));
            assert_below(error, 1e-10);
        }
}

/* A column that is sheared at its top moves along x alone, so rollers do for its sides too. */
static double *shear_lossy_column(const method *how, dge_scheme scheme, dge_mesh *mesh) {
    const bool tied = dgi_has_ties(mesh);
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    dge_forcing *const load = push(make_ricker(1, 1.2));
    OK(dge_model_set_material(model, NULL, lossy_material(1, 2, 1, 20, 10)));
    OK(dge_model_set_attenuation(model, 1));
    OK(dge_model_set_attenuation_band(model, 0.2, 4));
    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_Y, NULL));
    OK(tied ? dge_model_set_fixed_with_traction(model, "ymax", DGE_COMPONENT_Y, NULL, load)
            : dge_model_set_traction(model, "ymax", load));
    dge_space *const space = space_of(how, mesh, 3);
    dge_form *const form = make_form(space, model);
    OK(dge_form_set_penalty(form, DGE_PENALTY_A_POSTERIORI, 400 * dgi_cell_diameter(mesh, 0)));
    dge_integrator *const run = make_integrator(form, scheme, 0.002);
    dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
    OK(dge_integrator_advance(run, 1.6));
    OK(dge_integrator_get_field(run, field));
    double *const u = temporary_array(4, sizeof *u);
    OK(dge_probe_sample(make_probe(space, 2, (double[]){0, 0.5, 0.25, 1}), field,
                        DGE_QUANTITY_DISPLACEMENT, NULL, u));
    return u;
}

static dge_mesh *tied_strip(void) {
    dge_mesh *box = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){1.0 / 3, 1}, (int64_t[]){1, 3},
                           DGE_BOX_TENSOR, &box));
    return tie(keep(box), DGE_AXIS_X);
}

static void a_lossy_column_moves_as_one_on_rollers(void **state) {
    assert_below(
        misfit(4, shear_lossy_column(METHODS, DGE_SCHEME_NEWMARK, tied_strip()),
               shear_lossy_column(METHODS, DGE_SCHEME_NEWMARK, unit_box(2, 3, DGE_BOX_TENSOR))),
        1e-9);
}

/* In a discontinuous space the jumps of ux also drive a small uy, which rollers would hinder. But
 * three strips side by side move as one does, if a tied face acts just as an inner one. */
static void a_lossy_column_moves_as_three_side_by_side(void **state) {
    for (const method *how = METHODS; how < METHODS + KERNELS; how++)
        assert_below(misfit(4, shear_lossy_column(how, DGE_SCHEME_LEAPFROG, tied_strip()),
                            shear_lossy_column(how, DGE_SCHEME_LEAPFROG,
                                               periodic_box(2, BRICKS, 3, 3, DGE_AXIS_X))),
                     1e-9);
}

/* With rho = mu = 1 and omega = 2, this force drives the wave's shape at t = 0. */
static dge_status evaluate_drive(void *user, int64_t count, const double *points,
                                 const double *normals, double time, double *values) {
    OK(evaluate_wave(user, count, points, normals, 0, values));
    for (int64_t k = 0; k < 2 * count; k++)
        values[k] *= 8 * DGI_PI * DGI_PI - 4;
    return DGE_OK;
}

static void the_mixed_spaces_are_periodic_too(void **state) {
    dge_mesh *const mesh = periodic_box(2, SIMPLICES, 4, 4, all_axes(2));
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    wave shape = {2, false};
    dge_forcing *force = NULL;
    OK(dge_forcing_create_shape(context, evaluate_drive, &shape, NULL, &force));
    OK(dge_model_add_body_force(model, NULL, keep(force)));
    for (int broken = 0; broken < 2; broken++) {
        dge_space *const space = make_space(mesh, DGE_FAMILY_MIXED, 6);
        OK(dge_space_set_continuity(space, broken ? DGE_CONTINUITY_CELL : DGE_CONTINUITY_MESH));
        dge_solver *solver = NULL;
        OK(dge_solver_create(make_form(space, model), &solver));
        OK(dge_solver_solve_harmonic(keep(solver), 2));
        dge_field *const field = make_field(space, DGE_QUANTITY_DISPLACEMENT);
        OK(dge_solver_get_harmonic(solver, DGE_PART_REAL, field));
        double error = 1;
        OK(dge_field_measure_error(field, evaluate_wave, &shape, 0, &error));
        assert_below(error, 1e-3);
    }
}

/* Holds the faces with these middles in one component each: first x, then y. */
static dge_status solve_held(dge_mesh *mesh, const double middles[2][2]) {
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    for (int64_t face = 0; face < mesh->face_count; face++)
        for (int c = 0; c < 2; c++) {
            double x[2];
            OK(dge_mesh_get_face(mesh, face, NULL, x, NULL));
            if (hypot(x[0] - middles[c][0], x[1] - middles[c][1]) > 1e-9)
                continue;
            OK(dge_mesh_add_group(mesh, DGE_GROUP_BOUNDARY, c == 0 ? "x" : "y", 0, 1, &face));
            OK(dge_model_set_fixed(model, c == 0 ? "x" : "y", 1 << c, NULL));
        }
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    dge_solver *solver = NULL;
    OK(dge_solver_create(make_form(space, model), &solver));
    return dge_solver_solve_static(keep(solver), 0, make_field(space, DGE_QUANTITY_DISPLACEMENT));
}

/* Some of the unit squares of a grid of 3 by 2. */
static dge_mesh *tied_squares(int64_t count, const int64_t *squares) {
    double nodes[12][2];
    int64_t offsets[7] = {0}, corners[6][4];
    dge_shape shapes[6];
    for (int k = 0; k < 12; k++)
        COPY(nodes[k], ((double[]){k % 4, floor(k / 4.0)}), 2);
    for (int64_t i = 0; i < count; i++) {
        const int64_t first = squares[i] + squares[i] / 3;
        COPY(corners[i], ((int64_t[]){first, first + 1, first + 5, first + 4}), 4);
        offsets[i + 1] = 4 * (i + 1);
        shapes[i] = DGE_SHAPE_QUADRILATERAL;
    }
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(context, 2, 12, nodes[0], count, shapes, offsets, corners[0], &mesh));
    return tie(keep(mesh), DGE_AXIS_X);
}

/* These two rollers leave a body free to turn about (1, 0). */
static void only_a_body_that_meets_itself_cannot_turn(void **state) {
    const double rollers[2][2] = {{0.5, 0}, {1, 1.5}}, none[2][2] = {{0.5, 0}, {9, 9}};
    const int64_t squares[] = {0, 2, 3, 5, 1};
    OK(solve_held(tied_squares(5, squares), rollers));
    REFUSED(solve_held(tied_squares(4, squares), rollers), DGE_ERROR_INPUT, "free to move");
    REFUSED(solve_held(tied_squares(5, squares), none), DGE_ERROR_INPUT, "free to move");
}

static void tasks_of_a_phase_share_no_node_and_threads_change_no_bit(void **state) {
    dge_mesh *const mesh = periodic_box(2, BRICKS, 60, 60, all_axes(2));
    dge_model *const model = uniform_model(mesh, 1, 1, 1, 0);
    for (const method *how = METHODS; how < METHODS + KERNELS; how++) {
        dge_space *const space = space_of(how, mesh, 2);
        assert_memory_equal(run_on_threads(space, model, 1), run_on_threads(space, model, 3),
                            (size_t)count_unknowns(space) * sizeof(double));
        const dgi_schedule *const plan = &space->schedule;
        int64_t *const latest = temporary_array(space->node_count, sizeof *latest); /* task + 1 */
        for (int64_t slot = 0, task = 0, phase = 0; slot < plan->batch_count * DGI_BATCH; slot++) {
            while (plan->task_starts[task + 1] <= slot / DGI_BATCH)
                task++;
            while (plan->phase_starts[phase + 1] <= task)
                phase++;
            const int64_t cell = plan->batches[slot / DGI_BATCH][slot % DGI_BATCH];
            for (int64_t k = 0; cell >= 0 && k < dgi_list_size(&space->cell_nodes, cell); k++) {
                int64_t *const seen = &latest[dgi_list(&space->cell_nodes, cell)[k]];
                assert_true(*seen <= plan->phase_starts[phase] || *seen == task + 1);
                *seen = task + 1;
            }
        }
    }
}

/* Two cells wide, the same cells meet as without ties, and there are as many modal unknowns. */
static void a_checkpoint_knows_the_ties(void **state) {
    dge_mesh *const meshes[] = {periodic_box(2, BRICKS, 2, 2, DGE_AXIS_X),
                                unit_box(2, 2, DGE_BOX_TENSOR)};
    dge_checkpoint *files[3] = {NULL};
    for (int i = 0; i < LENGTH(files); i++) {
        dge_form *const form = make_form(make_space(meshes[i / 2], DGE_FAMILY_MODAL, 1),
                                         uniform_model(meshes[i / 2], 1, 1, 1, 0));
        OK(dge_checkpoint_create(make_integrator(form, DGE_SCHEME_LEAPFROG, 0.01), &files[i]));
        keep(files[i]);
    }
    const char *const path = temporary_path("state");
    OK(dge_checkpoint_write(files[0], path));
    OK(dge_checkpoint_read(files[1], path));
    REFUSED(dge_checkpoint_read(files[2], path), DGE_ERROR_INPUT, "differs in the mesh");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_plane_wave_goes_round_in_every_space),
        TEST(a_plane_wave_goes_round_a_solid_one_cell_wide),
        TEST(a_plane_wave_goes_round_with_every_scheme_and_solver),
        TEST(kernels_equal_the_assembler),
        TEST(shifting_the_sources_by_whole_cells_shifts_the_solution),
        TEST(a_column_under_its_weight_is_exact_and_has_no_residual),
        TEST(a_lossy_column_moves_as_one_on_rollers),
        TEST(a_lossy_column_moves_as_three_side_by_side),
        TEST(the_mixed_spaces_are_periodic_too),
        TEST(only_a_body_that_meets_itself_cannot_turn),
        TEST(tasks_of_a_phase_share_no_node_and_threads_change_no_bit),
        TEST(a_checkpoint_knows_the_ties),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
