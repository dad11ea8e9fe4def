/* Across the public API: a NULL where a pointer is needed, and handles that do not go together. */
#include <stdio.h>

#include "base/context.h"
#include "support/meshes.h"
#include "support/setup.h"

static int seen, chosen;

static bool is_chosen(void) {
    return seen++ == chosen;
}

/* Marks an argument that must not be NULL. */
#define P(pointer) (is_chosen() ? NULL : (pointer))

/* Returns whether a marked argument is left to try. */
static bool check_refusal(dge_status status, int line) {
    const char *const error = dge_context_error(context);
    if (status != DGE_ERROR_INPUT)
        fail_at(__FILE__, line, "NULL number %d: %s \"%s\"", chosen, dge_status_text(status),
                error);
    const bool more = ++chosen < seen;
    chosen = more ? chosen : 0;
    return more;
}

/* Makes the call once for each marked argument, with that one NULL. */
#define NULLS(call)                                                                                \
    do {                                                                                           \
        seen = 0;                                                                                  \
        context->error[0] = '\0';                                                                  \
    } while (check_refusal(call, __LINE__))

#define MISMATCH(call) REFUSED(call, DGE_ERROR_INPUT, NULL)

static const double low[] = {0, 0}, high[] = {1, 1}, identity[] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
static const int64_t numbers[] = {0, 1, 2}, triple[] = {0, 3}, divisions[] = {1, 1};
static double out[4096];
static int64_t count[64];

static dge_status zero(void *user, int64_t points, const double *at, const double *normals,
                       double time, double *values) {
    memset(values, 0, (size_t)points * 2 * sizeof *values);
    return DGE_OK;
}

static dge_status one(void *user, double time, double *value) {
    *value = 1;
    return DGE_OK;
}

typedef struct world {
    dge_mesh *mesh;
    dge_model *model;
    dge_space *space;
    dge_field *field, *stress;
    dge_probe *probe;
    dge_form *form;
    dge_solver *solver;
    dge_integrator *integrator;
    dge_snapshot *snapshot;
    dge_estimator *estimator;
} world;

static world make_world(int dimension) {
    world w = {.mesh = unit_box(dimension, 1, DGE_BOX_SIMPLEX)};
    w.model = uniform_model(w.mesh, 1, 2, 1, 0);
    OK(dge_model_set_fixed(w.model, NULL, dimension == 2 ? 3 : 7, NULL));
    w.space = make_space(w.mesh, DGE_FAMILY_MODAL, 1);
    w.field = make_field(w.space, DGE_QUANTITY_DISPLACEMENT);
    w.stress = make_field(w.space, DGE_QUANTITY_STRESS);
    w.probe = make_probe(w.space, 1, (double[]){0.5, 0.25, 0.125});
    w.form = make_form(w.space, w.model);
    w.integrator = make_integrator(w.form, DGE_SCHEME_DG, 0.1);
    OK(dge_solver_create(w.form, &w.solver));
    OK(dge_solver_solve_harmonic(keep(w.solver), 1));
    OK(dge_solver_find_modes(w.solver, 0, 1, &(double){0}));
    OK(dge_snapshot_create(w.mesh, &w.snapshot));
    OK(dge_estimator_create(w.form, DGE_INDICATOR_ENERGY, &w.estimator));
    OK(dge_estimator_assess_static(keep(w.estimator), w.field, 0));
    keep(w.snapshot);
    return w;
}

static void null_in_meshes(void **state) {
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_SIMPLEX), *made = NULL;
    const char *const path = temporary_path("mesh.vtu");
    const dge_shape shape = DGE_SHAPE_TRIANGLE;
    NULLS(dge_context_create(P(&context)));
    NULLS(dge_context_set_thread_count(P(context), 1));
    NULLS(dge_context_set_log(P(context), NULL, NULL));
    NULLS(dge_context_set_progress(P(context), NULL, NULL));
    NULLS(dge_context_agree_on_status(P(context), DGE_OK, NULL));
    NULLS(dge_context_agree_on_maximum(P(context), P(out)));
    NULLS(dge_context_agree_on_sums(P(context), 1, P(out)));
    NULLS(dge_mesh_create(P(context), 2, 3, P(identity), 1, P(&shape), P(triple), P(numbers),
                          P(&made)));
    NULLS(dge_mesh_create_polyhedra(P(context), 3, P(identity), 1, P(numbers), P(triple),
                                    P(numbers), P(&made)));
    NULLS(dge_mesh_create_box(P(context), 2, P(low), P(high), P(divisions), 0, P(&made)));
    NULLS(
        dge_mesh_create_distributed_box(P(context), 2, P(low), P(high), P(divisions), 0, P(&made)));
    NULLS(dge_mesh_distribute(P(context), P(mesh), P(&made)));
    NULLS(dge_mesh_join_parts(P(mesh), P(numbers), P(numbers), P(&made)));
    NULLS(dge_mesh_get_cell_origin(P(mesh), 0, NULL, NULL));
    NULLS(dge_mesh_fill_rim(P(mesh), 1, P(out)));
    NULLS(dge_mesh_create_voronoi(P(context), 2, P(low), P(high), 3, 1, 0, P(&made)));
    NULLS(dge_mesh_create_tile(P(context), DGE_TILING_SQUARES, 1, P(out), P(&made)));
    NULLS(dge_mesh_write(P(mesh), P(path)));
    NULLS(dge_mesh_read(P(context), P(path), P(&made)));
    NULLS(dge_mesh_refine(P(mesh), 1, P(&made)));
    NULLS(dge_mesh_split(P(mesh), P(&made)));
    NULLS(dge_mesh_smooth(P(mesh), P(&made)));
    NULLS(dge_mesh_agglomerate(P(mesh), 1, P(&made)));
    NULLS(dge_mesh_transform(P(mesh), P(zero), NULL, P(&made)));
    NULLS(dge_mesh_glue(P(mesh), 0, P(&made)));
    NULLS(dge_mesh_tie(P(mesh), DGE_AXIS_X, P(&made)));
    NULLS(dge_mesh_adapt(P(mesh), P((int8_t[2]){1}), P(&made)));
    NULLS(dge_mesh_get_bounds(P(mesh), P(out), P(out + 3)));
    NULLS(dge_mesh_get_cell(P(mesh), 0, NULL, NULL, NULL));
    NULLS(dge_mesh_get_face(P(mesh), 0, NULL, NULL, NULL));
    NULLS(dge_mesh_get_group(P(mesh), DGE_GROUP_BOUNDARY, 0, NULL, NULL, NULL, NULL));
    NULLS(dge_mesh_find_face(P(mesh), 2, P(numbers), P(count)));
    NULLS(dge_mesh_find_group(P(mesh), DGE_GROUP_BOUNDARY, P("xmin"), P(count)));
    NULLS(dge_mesh_find_nearest(P(mesh), 1, P(low), P(out), P(out + 4), P(out + 5)));
    NULLS(
        dge_context_check_memory(P(context), 2, 1, 0, DGE_FAMILY_AUTO, DGE_CONTINUITY_MESH, 1, 1));
    NULLS(dge_mesh_locate(P(mesh), 1, P(low), P(count)));
    NULLS(dge_mesh_find_top(P(mesh), 1, P(low), P(out)));
    NULLS(dge_mesh_measure_depths(P(mesh), 1, P(low), P(out)));
    NULLS(dge_mesh_add_group(P(mesh), DGE_GROUP_REGION, "rock", 0, 1, P(numbers)));
    assert_null(made);
}

static void null_in_grounds(void **state) {
    dge_ground *ground = NULL;
    dge_material *material = NULL;
    dge_mesh *made = NULL;
    NULLS(dge_ground_create(P(context), 2, P(low), P(high), -1, P(&ground)));
    OK(dge_ground_create(context, 2, low, high, -1, &ground));
    OK(dge_material_create_speeds(context, 1, 2, 1, &material));
    keep(ground);
    keep(material);
    NULLS(dge_ground_set_surface(P(ground), 0, NULL, NULL));
    NULLS(dge_ground_add_interface(P(ground), 0, NULL, NULL));
    NULLS(dge_ground_set_material(P(ground), NULL, P(material)));
    NULLS(dge_ground_set_resolution(P(ground), DGE_FAMILY_AUTO, 4, 0));
    NULLS(dge_ground_set_pml(P(ground), NULL, 0, 3));
    NULLS(dge_ground_evaluate_surface(P(ground), 1, P(low), P(out)));
    NULLS(dge_ground_create_mesh(P(ground), 1, P(&made)));
    NULLS(dge_ground_create_distributed_mesh(P(ground), 1, P(&made)));
    NULLS(dge_model_find_frequency(P(make_world(2).model), 1, DGE_QUANTITY_VELOCITY, P(out)));
}

static dge_status unchanged(void *user, int64_t pair_count, double *pairs) {
    return DGE_OK;
}

static void null_in_earthquakes(void **state) {
    const double at[] = {0.5, 0.5, 0.5}, ones[] = {1, 1, 1, 1, 1, 1}, times[] = {0, 1};
    const int64_t offsets[] = {0, 2};
    const dge_positions metres = DGE_POSITIONS_METRES;
    dge_mesh *const cube = unit_box(3, 1, DGE_BOX_TENSOR);
    dge_model *const crust = uniform_model(cube, 1, 1, 1, 0);
    dge_earthquake *quake;
    dge_stations *list;
    dge_signal *record;
    const char *code;
    int64_t line;
    OK(dge_earthquake_create(context, 1, at, ones, ones, 1, offsets, ones, &quake));
    OK(dge_stations_read_specfem(context, SOURCE_DIR "/tests/fuzz/seeds/stations/counted", metres,
                                 &list));
    keep(quake);
    keep(list);
    NULLS(dge_earthquake_read_cmt(P(context), P("path"), metres, P(&quake)));
    NULLS(dge_earthquake_read_srf(P(context), P("path"), metres, P(&quake)));
    NULLS(dge_earthquake_create(P(context), 1, P(at), P(ones), P(ones), 1, P(offsets), P(ones),
                                P(&quake)));
    NULLS(dge_earthquake_smooth(P(quake), 1, P(&quake)));
    NULLS(dge_earthquake_get_span(P(quake), P(out), P(out)));
    NULLS(dge_earthquake_get_origin_time(P(quake), P(out)));
    NULLS(dge_earthquake_find_hypocentre(P(quake), P(cube), NULL, P(out)));
    NULLS(dge_model_add_earthquake(P(crust), P(quake), NULL, 0, P(out)));
    NULLS(dge_model_add_double_couple(P(crust), P(at), 0, 0, 0, 1, NULL));
    dge_form *const loaded = make_form(make_space(cube, DGE_FAMILY_SPECTRAL, 1), crust);
    NULLS(dge_model_trim_earthquakes(P(crust), P(loaded), P(&line)));
    NULLS(dge_stations_read_specfem(P(context), P("path"), metres, P(&list)));
    NULLS(dge_stations_get_entry(P(list), 0, P(&code), P(&code), P(&line)));
    NULLS(dge_stations_find_points(P(list), P(cube), NULL, P(out)));
    NULLS(dge_signal_create_accelerogram(P(context), 2, P(times), P(ones), P(&record)));
    NULLS(dge_signal_read_at2(P(context), P("path"), P(&record)));
    assert_int_equal(dge_stations_count(NULL), 0);
    dge_earthquake_destroy(NULL);
    dge_stations_destroy(NULL);
}

static void null_in_texts_and_maps(void **state) {
    dge_text *text;
    dge_projection *map;
    const char *line;
    OK(dge_text_open(context, SOURCE_DIR "/README.md", &text));
    OK(dge_projection_create(context, unchanged, unchanged, NULL, &map));
    keep(text);
    keep(map);
    NULLS(dge_text_open(P(context), P("path"), P(&text)));
    NULLS(dge_text_read_line(P(text), P(&line)));
    NULLS(dge_text_to_real(P("1"), P(out)));
    NULLS(dge_projection_create(P(context), P(unchanged), P(unchanged), NULL, P(&map)));
    NULLS(dge_projection_find_places(P(map), 1, P(low), P(out)));
    NULLS(dge_projection_find_degrees(P(map), 1, P(low), P(out)));
    NULLS(dge_projection_find_convergence(P(map), 1, P(low), P(out)));
    NULLS(dge_projection_find_distortion(P(map), 1, P(low), P(out)));
    NULLS(dge_projection_create_crs(P(context), P("EPSG:32611"), P(&map)));
}

static void null_in_grids(void **state) {
    const dge_grid_axis axis = DGE_GRID_X;
    dge_grid *grid;
    OK(dge_grid_create(context, 1, 1, &axis, numbers + 2, identity, NULL, &grid));
    OK(dge_grid_add_variable(keep(grid), "z", high));
    NULLS(dge_grid_create(P(context), 1, 1, P(&axis), P(numbers + 2), P(identity), NULL, P(&grid)));
    NULLS(dge_grid_read(P(context), P("path"), 2, P(low), P(high), NULL, P(&grid)));
    NULLS(dge_grid_add_variable(P(grid), P("name"), P(high)));
    NULLS(dge_material_create_grid(P(grid), NULL, P(&(dge_material *){NULL})));
    NULLS(dge_grid_set_extension(P(grid), 1));
    NULLS(dge_grid_evaluate(P(grid), 1, P((int[]){0}), 1, P(low), NULL, P(out)));
    NULLS(dge_grid_evaluate_surface(P(grid), 1, P(low), NULL, 0, P(out)));
    assert_true(dge_grid_variable_count(NULL) == 0 && dge_grid_variable_name(NULL, 0) == NULL &&
                !dge_grid_has_axis(NULL, axis));
}

static void null_in_models(void **state) {
    dge_mesh *const mesh = unit_box(2, 1, DGE_BOX_SIMPLEX);
    dge_model *model = uniform_model(mesh, 1, 2, 1, 0);
    dge_signal *signal = make_ricker(1, 1);
    dge_material *material = NULL;
    dge_forcing *forcing = NULL;
    OK(dge_material_create_lame(context, 1, 2, 1, &material));
    OK(dge_forcing_create_constant(context, 2, high, NULL, &forcing));
    keep(material);
    keep(forcing);
    NULLS(dge_material_create_speeds(P(context), 1, 2, 1, P(&material)));
    NULLS(dge_material_create_lame(P(context), 1, 2, 1, P(&material)));
    NULLS(dge_material_create_young(P(context), 1, 2, 0.25, P(&material)));
    NULLS(dge_material_create_anisotropic(P(context), 1, 2, P(identity), P(&material)));
    NULLS(dge_material_create_function(P(context), 2, 7, P(zero), NULL, P(&material)));
    NULLS(dge_material_evaluate(P(material), 2, DGE_PROPERTY_RHO, 1, P(high), P(out)));
    NULLS(dge_model_evaluate_material(P(model), DGE_PROPERTY_RHO, 1, P(&(int64_t){0}), P(high),
                                      P(out)));
    NULLS(dge_material_set_damping(P(material), 1));
    NULLS(dge_material_set_q(P(material), 20));
    NULLS(dge_material_set_qp_qs(P(material), 40, 20));
    NULLS(dge_material_set_qkappa_qmu(P(material), 400, 20));
    NULLS(dge_signal_create_ricker(P(context), 1, 1, P(&signal)));
    NULLS(dge_signal_create_gaussian(P(context), 1, 1, P(&signal)));
    NULLS(dge_signal_create_step(P(context), 1, 1, P(&signal)));
    NULLS(dge_signal_create_table(P(context), 2, P(identity + 3), P(high), DGE_INTERPOLATION_LINEAR,
                                  P(&signal)));
    NULLS(dge_signal_create_function(P(context), P(one), NULL, P(&signal)));
    NULLS(dge_signal_create_delayed(P(signal), 1, P(&signal)));
    NULLS(dge_signal_set_name(P(signal), P("name")));
    NULLS(dge_signal_evaluate(P(signal), 0, P(out)));
    NULLS(dge_forcing_create_constant(P(context), 2, P(high), NULL, P(&forcing)));
    NULLS(dge_forcing_create_shape(P(context), P(zero), NULL, NULL, P(&forcing)));
    NULLS(dge_forcing_create_function(P(context), P(zero), NULL, NULL, P(&forcing)));
    NULLS(dge_model_create(P(mesh), P(&model)));
    NULLS(dge_model_create_shot(P(model), P(&model)));
    NULLS(dge_model_transfer(P(model), P(mesh), P(&model)));
    NULLS(dge_model_set_material(P(model), NULL, P(material)));
    NULLS(dge_model_set_cell_material(P(model), 0, P(material)));
    NULLS(dge_model_set_fixed(P(model), NULL, 1, NULL));
    NULLS(dge_model_set_fixed_with_traction(P(model), NULL, 1, NULL, NULL));
    NULLS(dge_model_set_traction(P(model), NULL, NULL));
    NULLS(dge_model_set_absorbing(P(model), NULL, NULL));
    NULLS(dge_model_set_pml(P(model), NULL, 0));
    NULLS(dge_model_find_interior(P(model), P(out), P(out + 3)));
    NULLS(dge_model_set_attenuation(P(model), 1));
    NULLS(dge_model_set_attenuation_band(P(model), 1, 2));
    NULLS(dge_model_set_mechanism_count(P(model), 3));
    NULLS(dge_model_add_force(P(model), P(low), P(high), NULL));
    NULLS(dge_model_add_moment(P(model), P(low), P(identity), NULL));
    NULLS(dge_model_add_plane_wave(P(model), 0, P(high), NULL));
    NULLS(dge_model_add_body_force(P(model), NULL, P(forcing)));
}

static void null_in_spaces_and_forms(void **state) {
    world w = make_world(2);
    dge_space *const unused = make_space(w.mesh, DGE_FAMILY_MODAL, 1);
    dge_matrix *matrix = NULL;
    const char *name = NULL;
    NULLS(dge_space_create(P(w.mesh), DGE_FAMILY_AUTO, 1, P(&w.space)));
    NULLS(dge_space_transfer(P(w.space), P(w.mesh), P(&w.space)));
    NULLS(dge_space_set_degree(P(unused), NULL, 1));
    NULLS(dge_space_set_cell_degrees(P(unused), P((int[2]){1})));
    NULLS(dge_space_set_continuity(P(unused), DGE_CONTINUITY_CELL));
    NULLS(dge_space_balance_levels(P(unused), P(w.model)));
    NULLS(dge_space_balance_mesh(P(unused), P(&(dge_mesh *){NULL})));
    NULLS(dge_space_get_unknown_count(P(unused), P(count)));
    NULLS(dge_space_get_cell_ranks(P(unused), P((int[2]){0})));
    NULLS(dge_space_get_share(P(unused), NULL, NULL, NULL, NULL));
    NULLS(dge_field_create(P(w.space), DGE_QUANTITY_VELOCITY, P(&w.field)));
    NULLS(dge_field_project(P(w.field), P(zero), NULL, 0));
    NULLS(dge_field_transfer(P(w.field), P(w.field)));
    NULLS(dge_field_measure_error(P(w.field), NULL, NULL, 0, P(out)));
    NULLS(dge_probe_create(P(w.space), 1, P(low), P(&w.probe)));
    NULLS(dge_probe_sample(P(w.probe), P(w.field), DGE_QUANTITY_STRAIN, NULL, P(out)));
    NULLS(dge_form_create(P(w.space), P(w.model), P(&w.form)));
    NULLS(dge_form_transfer(P(w.form), P(w.space), P(w.model), P(&w.form)));
    NULLS(dge_form_set_sources(P(w.form), P(w.model)));
    NULLS(dge_form_set_flux(P(w.form), DGE_FLUX_SIP));
    NULLS(dge_form_set_flux_weight(P(w.form), 1));
    NULLS(dge_form_set_penalty(P(w.form), DGE_PENALTY_AUTO, 1));
    NULLS(dge_form_set_stress_penalty(P(w.form), 1));
    NULLS(dge_form_set_velocity_penalty(P(w.form), 1));
    NULLS(dge_form_apply(P(w.form), DGE_TERM_MASS, P(out), P(out + 64)));
    NULLS(dge_form_export(P(w.form), DGE_TERM_MASS, P(&matrix)));
    NULLS(dge_form_evaluate_load(P(w.form), 0, P(out)));
    NULLS(dge_form_evaluate_fixed(P(w.form), 0, NULL, NULL, NULL));
    NULLS(dge_form_find_stable_step(P(w.form), P(out)));
    NULLS(dge_form_find_local_gain(P(w.form), P(count), P(out)));
    NULLS(dge_form_find_resolution(P(w.form), 1, P(out)));
    NULLS(dge_model_find_bandwidth(P(w.model), 1, P(out)));
    NULLS(dge_form_get_kernel(P(w.form), P(&name)));
    NULLS(dge_form_project(P(w.form), P(zero), NULL, NULL, 0, P(w.field)));
    NULLS(dge_form_recover_stress(P(w.form), P(w.field), 0, P(w.stress)));
    NULLS(dge_form_measure_error(P(w.form), P(w.field), NULL, NULL, NULL, NULL, NULL, 0, P(out)));
    dge_field *const velocity = make_field(w.space, DGE_QUANTITY_VELOCITY);
    NULLS(dge_form_measure_error(P(w.form), P(w.field), P(velocity), NULL, NULL, zero, NULL, 0,
                                 P(out)));
}

static void null_in_solvers_and_integrators(void **state) {
    world w = make_world(2);
    dge_recorder *recorder = NULL;
    NULLS(dge_solver_create(P(w.form), P(&w.solver)));
    NULLS(dge_solver_set_linear_solver(P(w.solver), DGE_LINEAR_SOLVER_AUTO));
    NULLS(dge_solver_set_residual(P(w.solver), 1e-9));
    NULLS(dge_solver_set_iteration_limit(P(w.solver), 9));
    NULLS(dge_solver_solve_static(P(w.solver), 0, P(w.field)));
    NULLS(dge_solver_solve_harmonic(P(w.solver), 1));
    NULLS(dge_solver_get_harmonic(P(w.solver), DGE_PART_REAL, P(w.field)));
    NULLS(dge_solver_find_modes(P(w.solver), 0, 1, P(out)));
    NULLS(dge_solver_get_mode(P(w.solver), 0, P(w.field)));
    NULLS(dge_solver_measure_stress_error(P(w.solver), zero, zero, NULL, P(out)));
    NULLS(dge_integrator_create(P(w.form), DGE_SCHEME_DG, P(&w.integrator)));
    NULLS(dge_integrator_set_step_length(P(w.integrator), 1));
    NULLS(dge_integrator_set_precision(P(w.integrator), DGE_PRECISION_DOUBLE));
    NULLS(dge_integrator_set_start_time(P(w.integrator), 1));
    NULLS(dge_integrator_find_resolution(P(w.integrator), DGE_QUANTITY_STRESS, P(out)));
    NULLS(dge_integrator_set_end_time(P(w.integrator), 1));
    NULLS(dge_integrator_set_initial(P(w.integrator), P(w.field)));
    NULLS(dge_integrator_set_degree(P(w.integrator), 1));
    NULLS(dge_integrator_set_tolerance(P(w.integrator), 0.1));
    NULLS(dge_integrator_set_newmark(P(w.integrator), 0.25, 0.5));
    NULLS(dge_integrator_set_linear_solver(P(w.integrator), DGE_LINEAR_SOLVER_DIRECT));
    NULLS(dge_integrator_set_residual(P(w.integrator), 1e-3));
    NULLS(dge_integrator_set_iteration_limit(P(w.integrator), 1));
    NULLS(dge_recorder_create(P(w.integrator), P(w.probe), DGE_QUANTITY_VELOCITY, 0, P(&recorder)));
    NULLS(dge_integrator_start(P(w.integrator)));
    NULLS(dge_integrator_get_attenuation(P(w.integrator), P(out), P(&(int){0}), P(out + 2)));
    NULLS(dge_integrator_estimate_time_error(P(w.integrator), P(out)));
    NULLS(dge_integrator_get_levels(P(w.integrator), P((int[64]){0})));
    NULLS(dge_integrator_get_pml(P(w.integrator), P(out), P(out + 1)));
    NULLS(dge_integrator_step(P(w.integrator)));
    NULLS(dge_integrator_advance(P(w.integrator), 1));
    NULLS(dge_integrator_get_field(P(w.integrator), P(w.field)));
    NULLS(dge_integrator_measure_energy(P(w.integrator), P(out)));
    NULLS(dge_integrator_measure_error(P(w.integrator), NULL, NULL, NULL, NULL, 1, P(out)));
}

static void null_in_shaking(void **state) {
    const world w = make_world(2);
    const char *const path = temporary_path("unwritten");
    dge_recorder *peaks = NULL, *spectra = NULL;
    NULLS(dge_spectrum_find(P(context), 1, 2, 1, P(low), 0.05, 2, P(high), P(out)));
    NULLS(dge_recorder_create_peaks(P(w.integrator), P(w.probe), P(&peaks)));
    NULLS(dge_recorder_create_spectra(P(w.integrator), P(w.probe), 0.05, 2, P(high), P(&spectra)));
    OK(dge_recorder_create_peaks(w.integrator, w.probe, &peaks));
    OK(dge_recorder_create_spectra(w.integrator, w.probe, 0.05, 2, high, &spectra));
    keep(peaks), keep(spectra);
    NULLS(dge_recorder_get_peaks(P(peaks), DGE_QUANTITY_VELOCITY, P(out), P(out + 1)));
    NULLS(dge_recorder_get_spectra(P(spectra), P(out)));
    dge_surface *surface = NULL;
    NULLS(dge_surface_create(P(w.form), P(&surface)));
    OK(dge_surface_create(w.form, &surface));
    keep(surface);
    NULLS(dge_surface_get_points(P(surface), P(out)));
    NULLS(dge_surface_get_facets(P(surface), P(count)));
    NULLS(dge_surface_set_values(P(surface), P("name"), P(out)));
    NULLS(dge_surface_write(P(surface), P(path)));
    assert_false(dge_surface_point_count(NULL) || dge_surface_facet_count(NULL));
    dge_sac_header *header = NULL;
    NULLS(dge_sac_header_create(P(context), P(&header)));
    OK(dge_sac_header_create(context, &header));
    keep(header);
    NULLS(dge_sac_header_set_real(P(header), P("mag"), 1));
    NULLS(dge_sac_header_set_text(P(header), P("kstnm"), P("A")));
    NULLS(dge_sac_header_set_origin(P(header), 0, 0));
    NULLS(dge_sac_header_write(P(header), P(path), 0, 1, 2, 1, P(low)));
}

static void null_in_analyses(void **state) {
    world w = make_world(2);
    dge_dispersion *dispersion = NULL;
    dge_adapter *adapter = NULL;
    const double lattice[] = {1, 0, 0, 1};
    NULLS(dge_dispersion_create(P(w.form), P(lattice), P(&dispersion)));
    OK(dge_dispersion_create(w.form, lattice, &dispersion));
    keep(dispersion);
    NULLS(dge_dispersion_find_stable_step(P(dispersion), P(out)));
    NULLS(dge_dispersion_measure_errors(P(dispersion), P(high), 0, P(out)));
    NULLS(dge_dispersion_find_frequencies(P(dispersion), P(high), 0, P(out)));
    NULLS(dge_estimator_create(P(w.form), DGE_INDICATOR_ENERGY, P(&w.estimator)));
    NULLS(dge_estimator_assess_static(P(w.estimator), P(w.field), 0));
    NULLS(dge_estimator_set_initial(P(w.estimator), DGE_QUANTITY_VELOCITY, P(zero), NULL));
    NULLS(dge_estimator_set_stride(P(w.estimator), 1));
    NULLS(dge_estimator_follow(P(w.estimator), P(w.integrator)));
    NULLS(dge_estimator_get_estimate(P(w.estimator), DGE_ESTIMATE_PRESENT, P(out)));
    NULLS(dge_estimator_get_indicators(P(w.estimator), P(out)));
    NULLS(dge_estimator_mark(P(w.estimator), 0.5, P((int8_t[2]){0})));
    NULLS(dge_adapter_create_static(P(w.form), 0, P(&adapter)));
    NULLS(dge_adapter_create_transient(P(w.integrator), P(&adapter)));
    NULLS(dge_adapter_set_tolerance(P(adapter), 0.1));
    NULLS(dge_adapter_set_cell_limit(P(adapter), 1));
    NULLS(dge_adapter_set_indicator(P(adapter), DGE_INDICATOR_ENERGY));
    NULLS(dge_adapter_set_fraction(P(adapter), 0.5));
    NULLS(dge_adapter_set_linear_solver(P(adapter), DGE_LINEAR_SOLVER_AUTO));
    NULLS(dge_adapter_set_interval(P(adapter), 1));
    NULLS(dge_adapter_set_initial(P(adapter), DGE_QUANTITY_VELOCITY, zero, NULL));
    NULLS(dge_adapter_refine(P(adapter)));
    NULLS(dge_adapter_solve(P(adapter)));
    NULLS(dge_adapter_advance(P(adapter), 1));
}

static void null_in_gradients(void **state) {
    const world w = make_world(2);
    const int lame = DGE_PROPERTY_RHO + DGE_PROPERTY_LAMBDA + DGE_PROPERTY_MU;
    dge_integrator *const integrator = make_integrator(w.form, DGE_SCHEME_LEAPFROG, 0);
    dge_recorder *const recorder = make_recorder(integrator, w.probe, DGE_QUANTITY_VELOCITY, 0);
    dge_gradient *gradient = NULL;
    dge_grid *grid = NULL;
    OK(dge_integrator_set_end_time(integrator, 0.1));
    OK(dge_grid_create(context, 2, 1, &(dge_grid_axis){DGE_GRID_X}, &(int64_t){2}, (double[]){0, 1},
                       NULL, &grid));
    keep(grid);
    NULLS(dge_gradient_create(P(integrator), P(&gradient)));
    OK(dge_gradient_create(integrator, &gradient));
    keep(gradient);
    NULLS(dge_gradient_set_memory(P(gradient), 1e6));
    NULLS(dge_gradient_get_memory(P(gradient), P(out), P(out + 1), P(count)));
    OK(dge_integrator_advance(integrator, 0.1));
    NULLS(dge_gradient_set_adjoint_source(P(gradient), P(recorder), P(out)));
    OK(dge_gradient_set_adjoint_source(gradient, recorder, out));
    NULLS(dge_gradient_find_region(P(gradient), NULL, lame, P(out)));
    NULLS(dge_gradient_find_cells(P(gradient), lame, P(out)));
    NULLS(dge_gradient_find_grid(P(gradient), P(grid), P("rho"), 2, P(out)));
    NULLS(dge_gradient_find_source(P(gradient), 0, NULL, NULL));
    NULLS(dge_form_copy_tuning(P(w.form), P(w.form)));
    dge_model *const unused = uniform_model(w.mesh, 1, 2, 1, 0);
    NULLS(dge_model_set_cell_properties(P(unused), lame, P(out)));
    dge_gradient_destroy(NULL);
}

static void null_in_coupling(void **state) {
    world w = make_world(2);
    dge_recorder *recorder = NULL;
    dge_forcing *forcing = NULL;
    dge_coupler *coupler = NULL;
    OK(dge_solver_solve_harmonic(w.solver, 1));
    NULLS(dge_form_measure_reaction(P(w.form), P(w.field), 0, NULL, NULL, P(out)));
    NULLS(dge_solver_measure_reaction(P(w.solver), DGE_PART_REAL, NULL, NULL, P(out)));
    NULLS(dge_integrator_measure_reaction(P(w.integrator), NULL, NULL, P(out)));
    NULLS(dge_recorder_create_reaction(P(w.integrator), NULL, NULL, 0, P(&recorder)));
    MISMATCH(dge_form_measure_reaction(w.form, make_world(2).field, 0, NULL, NULL, out));
    MISMATCH(dge_form_measure_reaction(w.form, w.field, 0, "nowhere", NULL, out));
    MISMATCH(dge_solver_measure_reaction(w.solver, (dge_part)2, NULL, NULL, out));
    MISMATCH(dge_recorder_create_reaction(w.integrator, NULL, (double[]){0, NAN}, 0, &recorder));
    MISMATCH(dge_recorder_create_reaction(w.integrator, NULL, NULL, -1, &recorder));
    NULLS(dge_forcing_create_coupled(P(context), P(&forcing)));
    OK(dge_forcing_create_coupled(context, &forcing));
    dge_model *const model = uniform_model(w.mesh, 1, 2, 1, 0);
    OK(dge_model_set_traction(model, NULL, keep(forcing)));
    dge_integrator *const run = make_integrator(make_form(w.space, model), DGE_SCHEME_LEAPFROG, 0);
    NULLS(dge_coupler_create(P(run), P(forcing), P(&coupler)));
    OK(dge_coupler_create(run, forcing, &coupler));
    keep(coupler);
    NULLS(dge_coupler_get_points(P(coupler), NULL, NULL, NULL));
    NULLS(dge_coupler_set_values(P(coupler), 0, P(out)));
    MISMATCH(dge_coupler_set_values(coupler, NAN, out));
    assert_false(dge_coupler_point_count(NULL));
    dge_coupler_destroy(NULL);
}

static void null_in_files(void **state) {
    world w = make_world(2);
    const char *const path = temporary_path("file");
    dge_checkpoint *checkpoint = NULL;
    NULLS(dge_checkpoint_create(P(w.integrator), P(&checkpoint)));
    OK(dge_checkpoint_create(w.integrator, &checkpoint));
    keep(checkpoint);
    NULLS(dge_checkpoint_add_fingerprint(P(checkpoint), P("name"), P("text")));
    NULLS(dge_checkpoint_set_notes(P(checkpoint), 1, P(low)));
    NULLS(dge_checkpoint_write(P(checkpoint), P(path)));
    NULLS(dge_checkpoint_read(P(checkpoint), P(path)));
    NULLS(dge_checkpoint_save(P(checkpoint)));
    NULLS(dge_checkpoint_restore(P(checkpoint)));
    NULLS(dge_snapshot_create(P(w.mesh), P(&w.snapshot)));
    NULLS(dge_snapshot_add_field(P(w.snapshot), NULL, P(w.field), DGE_QUANTITY_STRAIN, NULL));
    NULLS(dge_snapshot_set_cell_values(P(w.snapshot), P("name"), P(low)));
    NULLS(dge_snapshot_write(P(w.snapshot), P(path), 0));
    NULLS(dge_snapshot_add_to_series(P(w.snapshot), P(path), 0));
    NULLS(dge_snapshot_write_series(P(w.snapshot), P(path)));
    NULLS(dge_sac_write(P(context), P(path), P("A"), P("X"), 0, 1, 2, 1, P(low)));
    assert_int_not_equal(remove(path), 0);
}

static void queries_of_null_give_nothing(void **state) {
    assert_false(dge_context_thread_count(NULL) || dge_context_peak_bytes(NULL));
    assert_false(dge_context_rank(NULL) || dge_context_rank_count(NULL));
    assert_false(dge_mesh_dimension(NULL) || dge_mesh_node_count(NULL) ||
                 dge_mesh_cell_count(NULL));
    assert_false(dge_mesh_face_count(NULL) || dge_mesh_group_count(NULL, DGE_GROUP_REGION));
    assert_false(dge_space_family(NULL) || dge_field_size(NULL) || dge_field_coefficients(NULL));
    assert_false(dge_matrix_row_count(NULL) || dge_matrix_offsets(NULL));
    assert_false(dge_matrix_columns(NULL) || dge_matrix_values(NULL));
    assert_false(dge_solver_linear_solver(NULL) || dge_solver_iteration_count(NULL));
    assert_false(dge_solver_harmonic_unknown_count(NULL) || dge_dispersion_mode_count(NULL));
    assert_false(dge_integrator_time(NULL) != 0 || dge_integrator_step_length(NULL) != 0);
    assert_false(dge_integrator_step_count(NULL) || dge_integrator_linear_solver(NULL));
    assert_false(dge_integrator_factorisation_count(NULL) || dge_integrator_iteration_count(NULL));
    assert_false(dge_recorder_row_count(NULL) || dge_recorder_times(NULL) ||
                 dge_recorder_values(NULL));
    assert_false(dge_checkpoint_note_count(NULL) || dge_checkpoint_notes(NULL));
    assert_false(dge_adapter_indicator(NULL) || dge_adapter_outcome(NULL));
    assert_false(dge_adapter_relative_estimate(NULL) != 0 ||
                 dge_adapter_mean_unknown_count(NULL) != 0);
    assert_false(dge_adapter_mesh_count(NULL) || dge_adapter_step_count(NULL));
    assert_false(dge_adapter_mesh(NULL) || dge_adapter_model(NULL) || dge_adapter_space(NULL));
    assert_false(dge_adapter_form(NULL) || dge_adapter_estimator(NULL));
    assert_false(dge_adapter_solution(NULL) || dge_adapter_integrator(NULL));
    dge_recorder_clear(NULL);
    dge_context_destroy(NULL);
    dge_mesh_destroy(NULL);
}

static void values_outside_an_enum_have_no_name(void **state) {
    assert_string_equal(dge_flux_name(DGE_FLUX_ALT), "alt");
    assert_string_equal(dge_scheme_name(DGE_SCHEME_DG), "dg");
    assert_int_equal(dge_integrator_scheme(NULL), DGE_SCHEME_AUTO);
    assert_int_equal(dge_integrator_precision(NULL), DGE_PRECISION_DOUBLE);
    assert_int_equal(dge_mesh_cell_label(NULL, 0), -1);
    assert_int_equal(dge_mesh_whole_cell_count(NULL), 0);
    assert_true(dge_scheme_is_implicit(DGE_SCHEME_DG));
    assert_false(dge_scheme_is_implicit(DGE_SCHEME_LEAPFROG4));
    const int strays[] = {-1, 99};
    for (int k = 0; k < 2; k++) {
        assert_null(dge_flux_name((dge_flux)strays[k]));
        assert_null(dge_scheme_name((dge_scheme)strays[k]));
        assert_false(dge_scheme_is_implicit((dge_scheme)strays[k]));
    }
}

static void a_model_in_use_takes_no_attenuation_and_no_layer(void **state) {
    const world w = make_world(2);
    REFUSED(dge_model_set_attenuation(w.model, 1), DGE_ERROR_IN_USE, NULL);
    REFUSED(dge_model_set_attenuation_band(w.model, 1, 2), DGE_ERROR_IN_USE, NULL);
    REFUSED(dge_model_set_mechanism_count(w.model, 3), DGE_ERROR_IN_USE, NULL);
    REFUSED(dge_model_set_pml(w.model, "xmin", 0), DGE_ERROR_IN_USE, NULL);
}

static void refuse_mixing(world a, world b) {
    dge_form *form = NULL;
    dge_recorder *recorder = NULL;
    dge_field *const velocity = make_field(a.space, DGE_QUANTITY_VELOCITY);
    MISMATCH(dge_form_create(a.space, b.model, &form));
    MISMATCH(dge_form_transfer(a.form, a.space, b.model, &form));
    MISMATCH(dge_probe_sample(a.probe, b.field, DGE_QUANTITY_DISPLACEMENT, NULL, out));
    MISMATCH(dge_probe_sample(a.probe, a.field, DGE_QUANTITY_STRESS, b.model, out));
    MISMATCH(dge_form_recover_stress(a.form, b.field, 0, a.stress));
    MISMATCH(dge_form_recover_stress(a.form, a.field, 0, b.stress));
    MISMATCH(dge_form_project(a.form, zero, NULL, NULL, 0, b.field));
    MISMATCH(dge_form_measure_error(a.form, b.field, NULL, NULL, NULL, NULL, NULL, 0, out));
    MISMATCH(dge_form_measure_error(a.form, b.field, velocity, NULL, NULL, NULL, NULL, 0, out));
    MISMATCH(dge_solver_solve_static(a.solver, 0, b.field));
    MISMATCH(dge_solver_get_harmonic(a.solver, DGE_PART_REAL, b.field));
    MISMATCH(dge_solver_get_mode(a.solver, 0, b.field));
    MISMATCH(dge_integrator_set_initial(a.integrator, b.field));
    MISMATCH(dge_recorder_create(a.integrator, b.probe, DGE_QUANTITY_VELOCITY, 0, &recorder));
    MISMATCH(dge_integrator_get_field(a.integrator, b.field));
    MISMATCH(dge_snapshot_add_field(a.snapshot, NULL, b.field, DGE_QUANTITY_DISPLACEMENT, NULL));
    MISMATCH(dge_snapshot_add_field(a.snapshot, NULL, a.field, DGE_QUANTITY_STRESS, b.model));
    MISMATCH(dge_estimator_assess_static(a.estimator, b.field, 0));
    assert_true(form == NULL && recorder == NULL);
}

static void handles_of_another_mesh_are_refused(void **state) {
    refuse_mixing(make_world(2), make_world(2));
    const world flat = make_world(2), solid = make_world(3);
    refuse_mixing(flat, solid);
    MISMATCH(dge_field_transfer(flat.field, solid.field));
    MISMATCH(dge_estimator_follow(flat.estimator, solid.integrator));
}

static void fields_of_another_quantity_are_refused(void **state) {
    const world w = make_world(2);
    MISMATCH(dge_solver_solve_static(w.solver, 0, w.stress));
    MISMATCH(dge_integrator_set_initial(w.integrator, w.stress));
    MISMATCH(dge_form_recover_stress(w.form, w.field, 0, w.field));
    MISMATCH(dge_form_recover_stress(w.form, w.stress, 0, w.stress));
    MISMATCH(dge_form_measure_error(w.form, w.stress, NULL, NULL, NULL, NULL, NULL, 0, out));
    MISMATCH(dge_form_measure_error(w.form, w.field, w.stress, NULL, NULL, NULL, NULL, 0, out));
    MISMATCH(dge_form_project(w.form, zero, NULL, NULL, 0, w.stress));
    MISMATCH(dge_field_transfer(w.field, w.stress));
    MISMATCH(dge_probe_sample(w.probe, w.stress, DGE_QUANTITY_DISPLACEMENT, NULL, out));
    MISMATCH(dge_estimator_assess_static(w.estimator, w.stress, 0));
}

static void handles_of_another_context_are_refused(void **state) {
    dge_context *other = NULL;
    dge_signal *signal = NULL;
    dge_forcing *forcing = NULL, *made = NULL;
    OK(dge_context_create(&other));
    OK(dge_signal_create_ricker(other, 1, 1, &signal));
    OK(dge_forcing_create_constant(other, 2, high, signal, &forcing));
    dge_model *const model = uniform_model(unit_box(2, 1, DGE_BOX_TENSOR), 1, 2, 1, 0);
    MISMATCH(dge_forcing_create_constant(context, 2, high, signal, &made));
    MISMATCH(dge_forcing_create_shape(context, zero, NULL, signal, &made));
    MISMATCH(dge_model_add_force(model, low, high, signal));
    MISMATCH(dge_model_add_moment(model, low, (double[]){1, 1, 0}, signal));
    MISMATCH(dge_model_add_plane_wave(model, 0, high, signal));
    MISMATCH(dge_model_add_body_force(model, NULL, forcing));
    MISMATCH(dge_model_set_fixed(model, NULL, 1, forcing));
    MISMATCH(dge_model_set_fixed_with_traction(model, NULL, 1, NULL, forcing));
    MISMATCH(dge_model_set_traction(model, NULL, forcing));
    MISMATCH(dge_model_set_absorbing(model, NULL, forcing));
    dge_forcing_destroy(forcing);
    dge_signal_destroy(signal);
    assert_int_equal(other->references, 1);
    dge_context_destroy(other);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(null_in_meshes),
        TEST(null_in_earthquakes),
        TEST(null_in_grounds),
        TEST(null_in_texts_and_maps),
        TEST(null_in_grids),
        TEST(null_in_models),
        TEST(null_in_spaces_and_forms),
        TEST(null_in_solvers_and_integrators),
        TEST(null_in_shaking),
        TEST(null_in_analyses),
        TEST(null_in_gradients),
        TEST(null_in_files),
        TEST(null_in_coupling),
        TEST(queries_of_null_give_nothing),
        TEST(values_outside_an_enum_have_no_name),
        TEST(a_model_in_use_takes_no_attenuation_and_no_layer),
        TEST(handles_of_another_mesh_are_refused),
        TEST(fields_of_another_quantity_are_refused),
        TEST(handles_of_another_context_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
