/* Allocations fail in turn during a tiny run of each method. The call that meets the failure must
 * report it or get by, and when it is repeated the run must end with the undisturbed results. */
#include <stdio.h>

#include "base/context.h"
#include "base/handle.h"
#include "base/numeric.h"
#include "mesh/mesh.h"
#include "support/checkpoints.h"

#define SEEDS SOURCE_DIR "/tests/fuzz/seeds/"

#ifndef MOST_TRIALS
#define MOST_TRIALS 40 /* for each method; beyond that the allocations are sampled */
#endif

typedef struct trial {
    int64_t doomed;      /* the allocation of the run that fails; none if 0 */
    bool persistent;     /* instead, each call fails at its first allocation, its second, ... */
    int64_t allocations; /* so far */
    int64_t armed, attempts, failures;
    void *handles[32];
    int handle_count;
    int64_t result_count;
} trial;

static trial now;
static double results[1 << 16]; /* of the undisturbed run */
static const char *paths[2];

static void arm(void) {
    now.armed = now.doomed > now.allocations ? now.doomed - now.allocations : INT64_MAX;
    if (now.persistent)
        now.armed = 1 + now.attempts + now.attempts * now.attempts / 64;
    context->failure_countdown = now.armed;
}

static bool must_repeat(dge_status status, int line) {
    const bool struck = context->failure_countdown == 0;
    now.allocations += now.armed - context->failure_countdown;
    context->failure_countdown = 0;
    now.attempts = status == DGE_OK ? 0 : now.attempts + 1;
    now.failures += struck;
    const char *const error = dge_context_error(context);
    if (status != DGE_OK && !(struck && status == DGE_ERROR_MEMORY && strstr(error, "memory")))
        fail_at(__FILE__, line, "allocation %" PRId64 ": %s \"%s\"", now.doomed,
                dge_status_text(status), error);
    return status != DGE_OK;
}

#define PERSIST(call)                                                                              \
    do                                                                                             \
        arm();                                                                                     \
    while (must_repeat(call, __LINE__))

/* Declares a handle, which lasts until the trial ends, and makes it by a call. */
#define MAKE(type, name, function, ...)                                                            \
    __typeof__(type) *name = NULL;                                                                 \
    PERSIST(function(__VA_ARGS__, &(name)));                                                       \
    now.handles[now.handle_count++] = name

static void expect(int64_t count, const double *values) {
    double *const wanted = results + now.result_count;
    now.result_count += count;
    assert_true(count > 0 && now.result_count <= LENGTH(results));
    if (now.doomed == 0 && !now.persistent)
        COPY(wanted, values, count);
    if (!(misfit(count, values, wanted) <= 1e-9))
        fail_at(__FILE__, __LINE__, "allocation %" PRId64 ": the results up to %" PRId64 " differ",
                now.doomed, now.result_count);
}

static void expect_field(dge_field *field) {
    expect(dge_field_size(field), dge_field_coefficients(field));
}

static void expect_file(const char *path) {
    FILE *const file = fopen(path, "rb");
    assert_non_null(file);
    int64_t sum = 0;
    for (int byte = getc(file); byte != EOF; byte = getc(file))
        sum = (sum * 257 + byte) % 99999989;
    assert_true(fclose(file) == 0 && remove(path) == 0);
    expect(1, (double[]){(double)sum + 1});
}

typedef enum layout {
    SQUARES,
    TRIANGLES,
    CUBES,
    VORONOI,
    GLUED,
    AGGLOMERATED,
    TIED,
    GMSH,
    STRIP
} layout;

typedef struct method {
    void (*run)(const struct method *self);
    layout layout;
    dge_family family;
    dge_continuity continuity;
    dge_flux flux;
    dge_scheme scheme;
    dge_linear_solver solver;
    double step;
    bool absorbing, steady, lossy, pml, plane_wave, graded;
    dge_precision precision;
} method;

static dge_mesh *glued_blocks(void) {
    const double nodes[] = {0, 0, 0.5, 0,   0.5, 1,   0,   1, 0.5, 0,
                            1, 0, 1,   0.4, 0.5, 0.4, 1.0, 1, 0.5, 1};
    const dge_shape quad = DGE_SHAPE_QUADRILATERAL, shapes[] = {quad, quad, quad};
    const int64_t offsets[] = {0, 4, 8, 12}, corners[] = {0, 1, 2, 3, 4, 5, 6, 7, 7, 6, 8, 9};
    MAKE(dge_mesh, apart, dge_mesh_create, context, 2, 10, nodes, 3, shapes, offsets, corners);
    MAKE(dge_mesh, glued, dge_mesh_glue, apart, 0);
    return glued;
}

static dge_mesh *read_gmsh(void) {
    static const char text[] =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
        "$PhysicalNames\n2\n1 1 \"xmin\"\n2 2 \"rock\"\n$EndPhysicalNames\n"
        "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
        "$Elements\n3\n1 1 2 1 1 4 1\n2 2 2 2 1 1 2 3\n3 2 2 2 1 1 3 4\n$EndElements\n";
    store_file(paths[0], (const unsigned char *)text, sizeof text - 1);
    MAKE(dge_mesh, mesh, dge_mesh_read, context, paths[0]);
    MAKE(dge_mesh, refined, dge_mesh_refine, mesh, 1);
    MAKE(dge_mesh, split, dge_mesh_split, mesh);
    MAKE(dge_mesh, smoothed, dge_mesh_smooth, split);
    assert_int_equal(dge_mesh_cell_count(smoothed), 6);
    MAKE(dge_mesh, adapted, dge_mesh_adapt, refined, (int8_t[8]){1});
    PERSIST(dge_mesh_write(adapted, paths[1]));
    MAKE(dge_mesh, again, dge_mesh_read, context, paths[1]);
    return again;
}

static dge_mesh *build_mesh(layout kind) {
    const double from[] = {0, 0, 0}, to[] = {1, 1, 1};
    if (kind == GLUED || kind == GMSH)
        return kind == GLUED ? glued_blocks() : read_gmsh();
    if (kind == VORONOI) {
        MAKE(dge_mesh, cells, dge_mesh_create_voronoi, context, 2, from, to, 4, 7, 1);
        return cells;
    }
    MAKE(dge_mesh, box, dge_mesh_create_box, context, kind == CUBES ? 3 : 2, from, to,
         (int64_t[]){kind == STRIP ? 4 : 2, kind == CUBES || kind == STRIP ? 1 : 2, 1},
         kind == SQUARES || kind == CUBES || kind == STRIP ? DGE_BOX_TENSOR : DGE_BOX_SIMPLEX);
    if (kind != AGGLOMERATED && kind != TIED)
        return box;
    MAKE(dge_mesh, unions, dge_mesh_agglomerate, box, 3);
    if (kind != TIED)
        return unions;
    MAKE(dge_mesh, tied, dge_mesh_tie, unions, DGE_AXIS_Y);
    return tied;
}

typedef struct problem {
    dge_mesh *mesh;
    dge_model *model;
    dge_space *space;
    dge_form *form;
} problem;

static const double point[] = {0.3, 0.6, 0.2}, vector[] = {1, -2, 0.5};

/* In 2D. */
static dge_status stiffen_with_depth(void *user, int64_t count, const double *points,
                                     const double *normals, double time, double *values) {
    for (int64_t i = 0; i < 3 * count; i++)
        values[i] = 2 - points[i / 3 * 2 + 1] / 4;
    return DGE_OK;
}

static dge_material *build_material(const method *self) {
    if (!self->graded) {
        MAKE(dge_material, constant, dge_material_create_lame, context, 1, 2, 1);
        return constant;
    }
    MAKE(dge_material, graded, dge_material_create_function, context, 2,
         DGE_PROPERTY_RHO + DGE_PROPERTY_LAMBDA + DGE_PROPERTY_MU, stiffen_with_depth, NULL);
    double speed = 0;
    PERSIST(dge_material_evaluate(graded, 2, DGE_PROPERTY_VS, 1, point, &speed));
    expect(1, &speed);
    return graded;
}

static dge_model *build_model(const method *self, dge_mesh *mesh) {
    const int d = dge_mesh_dimension(mesh);
    MAKE(dge_model, model, dge_model_create, mesh);
    dge_material *const material = build_material(self);
    MAKE(dge_signal, ricker, dge_signal_create_ricker, context, 2, 0.1);
    MAKE(dge_signal, spline, dge_signal_create_table, context, 2, ((double[]){0, 1}), vector,
         DGE_INTERPOLATION_CUBIC);
    MAKE(dge_signal, delayed, dge_signal_create_delayed, spline, 0.01);
    PERSIST(dge_signal_set_name(delayed, "late"));
    MAKE(dge_forcing, force, dge_forcing_create_constant, context, d, vector,
         self->steady ? NULL : ricker);
    if (self->lossy) {
        PERSIST(dge_material_set_qp_qs(material, 30, 20));
        PERSIST(dge_model_set_attenuation(model, 2));
        PERSIST(dge_model_set_mechanism_count(model, 2));
    }
    if (self->pml) {
        double interior[6];
        PERSIST(dge_model_set_pml(model, "xmax", 0.5));
        PERSIST(dge_model_find_interior(model, interior, interior + 3));
        expect(1, interior + 3);
    }
    PERSIST(dge_model_set_material(model, NULL, material));
    PERSIST(dge_model_set_cell_material(model, 1, material));
    if (self->scheme == DGE_SCHEME_LEAPFROG_LOCAL) {
        MAKE(dge_material, light, dge_material_create_lame, context, 0.01, 2, 1);
        PERSIST(dge_model_set_cell_material(model, 3, light));
    }
    double density = 0;
    PERSIST(
        dge_model_evaluate_material(model, DGE_PROPERTY_RHO, 1, &(int64_t){0}, point, &density));
    expect(1, &density);
    PERSIST(
        dge_model_set_fixed(model, self->layout == GLUED ? NULL : "xmin", d == 2 ? 3 : 7, force));
    PERSIST(dge_model_add_body_force(model, NULL, force));
    if (self->absorbing) {
        PERSIST(dge_model_set_absorbing(model, "xmax", NULL));
        PERSIST(dge_model_set_traction(model, "ymax", force));
        PERSIST(dge_model_set_fixed_with_traction(model, "ymin", DGE_COMPONENT_Y, force, force));
    }
    if (self->plane_wave) {
        PERSIST(dge_model_set_absorbing(model, NULL, NULL));
        PERSIST(dge_model_add_plane_wave(model, 0, vector, self->steady ? NULL : ricker));
    }
    if (self->family != DGE_FAMILY_MIXED)
        PERSIST(dge_model_add_force(model, point, vector, self->steady ? NULL : delayed));
    return model;
}

static problem build_problem(const method *self) {
    dge_mesh *const mesh = build_mesh(self->layout);
    dge_model *const model = build_model(self, mesh);
    MAKE(dge_space, space, dge_space_create, mesh, self->family, 2);
    if (self->continuity != DGE_CONTINUITY_MESH)
        PERSIST(dge_space_set_continuity(space, self->continuity));
    if (self->scheme == DGE_SCHEME_LEAPFROG_LOCAL)
        PERSIST(dge_space_balance_levels(space, model));
    MAKE(dge_form, form, dge_form_create, space, model);
    PERSIST(dge_form_set_flux(form, self->flux));
    return (problem){mesh, model, space, form};
}

static void run_in_time(const method *self) {
    const problem made = build_problem(self);
    MAKE(dge_integrator, integrator, dge_integrator_create, made.form, self->scheme);
    MAKE(dge_probe, probe, dge_probe_create, made.space, 1, point);
    MAKE(dge_recorder, recorder, dge_recorder_create, integrator, probe, DGE_QUANTITY_VELOCITY,
         0.01);
    MAKE(dge_recorder, stresses, dge_recorder_create, integrator, probe, DGE_QUANTITY_STRESS, 0);
    MAKE(dge_field, field, dge_field_create, made.space, DGE_QUANTITY_VELOCITY);
    MAKE(dge_checkpoint, checkpoint, dge_checkpoint_create, integrator);
    dge_field_coefficients(field)[dge_field_size(field) - 1] = 1;
    PERSIST(dge_checkpoint_add_fingerprint(checkpoint, "source", "ricker"));
    PERSIST(dge_checkpoint_set_notes(checkpoint, 3, vector));
    PERSIST(dge_integrator_set_initial(integrator, field));
    PERSIST(dge_integrator_set_precision(integrator, self->precision));
    PERSIST(dge_integrator_set_step_length(integrator, self->step));
    PERSIST(dge_integrator_set_end_time(integrator, 0.1));
    PERSIST(dge_integrator_find_resolution(integrator, DGE_QUANTITY_VELOCITY, &(double){0}));
    if (self->solver != DGE_LINEAR_SOLVER_AUTO)
        PERSIST(dge_integrator_set_linear_solver(integrator, self->solver));
    double held[3];
    if (self->lossy) {
        PERSIST(dge_integrator_get_attenuation(integrator, held, &(int){0}, held + 2));
        expect(3, held);
    }
    if (self->scheme == DGE_SCHEME_AUTO) {
        PERSIST(dge_integrator_estimate_time_error(integrator, held));
        expect(1, held);
    }
    if (self->scheme == DGE_SCHEME_LEAPFROG_LOCAL) {
        int levels[4];
        PERSIST(dge_form_find_local_gain(made.form, &(int64_t){0}, held));
        PERSIST(dge_integrator_get_levels(integrator, levels));
        assert_true(held[0] > 1 && levels[3] > 0);
    }
    if (self->pml)
        PERSIST(dge_integrator_get_pml(integrator, held, held + 1));
    PERSIST(dge_integrator_step(integrator));
    expect(1, (double[]){dge_integrator_time(integrator)});
    PERSIST(dge_checkpoint_write(checkpoint, paths[0]));
    PERSIST(dge_checkpoint_save(checkpoint));
    PERSIST(dge_integrator_step(integrator));
    PERSIST(dge_checkpoint_restore(checkpoint));
    for (int pass = 0; pass < 2; pass++) {
        if (pass > 0)
            PERSIST(dge_checkpoint_read(checkpoint, paths[0]));
        PERSIST(dge_integrator_advance(integrator, 0.1));
        PERSIST(dge_integrator_get_field(integrator, field));
        expect_field(field);
        expect(dge_recorder_row_count(recorder) * 2, dge_recorder_values(recorder));
        expect(dge_recorder_row_count(stresses) * 3, dge_recorder_values(stresses));
    }
    double energy = 0;
    PERSIST(dge_integrator_measure_energy(integrator, &energy));
    expect(1, &energy);
    expect(dge_checkpoint_note_count(checkpoint), dge_checkpoint_notes(checkpoint));
}

static void run_shots(const method *self) {
    const problem made = build_problem(self);
    MAKE(dge_signal, ricker, dge_signal_create_ricker, context, 2, 0.1);
    MAKE(dge_solver, solver, dge_solver_create, made.form);
    MAKE(dge_field, field, dge_field_create, made.space, DGE_QUANTITY_DISPLACEMENT);
    for (int k = 0; k < 2; k++) {
        dge_signal *const signal = self->steady ? NULL : ricker;
        MAKE(dge_model, shot, dge_model_create_shot, made.model);
        PERSIST(k == 0 && self->plane_wave ? dge_model_add_plane_wave(shot, 0, vector, signal)
                                           : dge_model_add_force(shot, point, vector + k, signal));
        PERSIST(dge_form_set_sources(made.form, shot));
        if (self->steady) {
            PERSIST(dge_solver_solve_harmonic(solver, 2));
            PERSIST(dge_solver_get_harmonic(solver, DGE_PART_REAL, field));
        } else {
            MAKE(dge_integrator, integrator, dge_integrator_create, made.form, self->scheme);
            PERSIST(dge_integrator_set_step_length(integrator, self->step));
            PERSIST(dge_integrator_advance(integrator, 0.1));
            PERSIST(dge_integrator_get_field(integrator, field));
            dgi_release(now.handles[--now.handle_count]);
        }
        expect_field(field);
    }
}

static dge_grid *build_ground_grid(void) {
    static const char *const names[] = {"rho", "lambda", "mu"};
    MAKE(dge_grid, grid, dge_grid_create, context, 2, 1, &(dge_grid_axis){DGE_GRID_Y},
         &(int64_t){2}, ((double[]){0, 1}), NULL);
    for (int k = 0; k < LENGTH(names); k++)
        PERSIST(dge_grid_add_variable(grid, names[k], (double[]){2, 1.5}));
    return grid;
}

/* Too little memory makes it repeat steps. */
static void run_gradient(const method *self) {
    const int lame = DGE_PROPERTY_RHO + DGE_PROPERTY_LAMBDA + DGE_PROPERTY_MU;
    dge_mesh *const mesh = build_mesh(self->layout);
    dge_grid *const grid = build_ground_grid();
    double rows[3 * 8], memory[2];
    for (int i = 0; i < LENGTH(rows); i++)
        rows[i] = 1 + 0.01 * i;
    MAKE(dge_material, graded, dge_material_create_grid, grid, NULL);
    MAKE(dge_signal, ricker, dge_signal_create_ricker, context, 2, 0.1);
    MAKE(dge_model, model, dge_model_create, mesh);
    PERSIST(
        dge_material_set_qp_qs(graded, self->lossy ? 30 : INFINITY, self->lossy ? 20 : INFINITY));
    PERSIST(dge_model_set_attenuation(model, 2));
    PERSIST(dge_model_set_mechanism_count(model, 2));
    PERSIST(self->graded ? dge_model_set_material(model, NULL, graded)
                         : dge_model_set_cell_properties(model, lame, rows));
    if (self->pml) {
        PERSIST(dge_model_set_pml(model, "xmax", 0.5));
        PERSIST(dge_model_set_absorbing(model, "ymax", NULL));
    }
    PERSIST(dge_model_add_force(model, point, vector, ricker));
    MAKE(dge_space, space, dge_space_create, mesh, self->family, 2);
    MAKE(dge_form, form, dge_form_create, space, model);
    MAKE(dge_integrator, integrator, dge_integrator_create, form, self->scheme);
    MAKE(dge_probe, probe, dge_probe_create, space, 1, point);
    MAKE(dge_recorder, recorder, dge_recorder_create, integrator, probe, DGE_QUANTITY_STRESS, 0.1);
    PERSIST(dge_integrator_set_end_time(integrator, 0.3));
    PERSIST(dge_integrator_set_step_length(integrator, 0.01));
    MAKE(dge_gradient, gradient, dge_gradient_create, integrator);
    int64_t repeated = 0;
    PERSIST(dge_gradient_get_memory(gradient, &memory[0], &memory[1], &repeated));
    PERSIST(dge_gradient_set_memory(gradient, 0.8 * memory[1]));
    PERSIST(dge_integrator_advance(integrator, 0.3));
    PERSIST(dge_gradient_set_adjoint_source(gradient, recorder, dge_recorder_values(recorder)));
    PERSIST(dge_gradient_find_source(gradient, 0, rows, NULL));
    expect(2, rows);
    PERSIST(dge_gradient_find_cells(gradient, lame, rows));
    expect(3 * dge_mesh_cell_count(mesh), rows);
    if (self->graded) {
        PERSIST(dge_gradient_find_region(gradient, NULL, lame, rows));
        PERSIST(dge_gradient_find_grid(gradient, grid, "mu", 2, rows + 3));
        expect(5, rows);
    }
    MAKE(dge_form, other, dge_form_create, space, model);
    PERSIST(dge_form_copy_tuning(other, form));
    PERSIST(dge_form_find_stable_step(other, rows));
    expect(1, rows);
}

static void run_coupling(const method *self) {
    const problem made = build_problem(self);
    double values[64];
    MAKE(dge_forcing, forcing, dge_forcing_create_coupled, context);
    MAKE(dge_model, model, dge_model_transfer, made.model, made.mesh);
    PERSIST(dge_model_set_fixed(model, "ymax", DGE_COMPONENT_ALL, forcing));
    MAKE(dge_form, form, dge_form_transfer, made.form, made.space, model);
    MAKE(dge_integrator, integrator, dge_integrator_create, form, self->scheme);
    PERSIST(dge_integrator_set_step_length(integrator, self->step));
    MAKE(dge_coupler, coupler, dge_coupler_create, integrator, forcing);
    MAKE(dge_recorder, recorder, dge_recorder_create_reaction, integrator, "ymax", point, 0);
    MAKE(dge_checkpoint, checkpoint, dge_checkpoint_create, integrator);
    assert_true(2 * dge_coupler_point_count(coupler) <= LENGTH(values));
    PERSIST(dge_coupler_get_points(coupler, values, NULL, NULL));
    for (int step = 1; step <= 2; step++) {
        PERSIST(dge_coupler_set_values(coupler, step * self->step, values));
        PERSIST(dge_checkpoint_write(checkpoint, paths[0]));
        PERSIST(dge_checkpoint_read(checkpoint, paths[0]));
        PERSIST(dge_integrator_advance(integrator, step * self->step));
    }
    expect(3 * dge_recorder_row_count(recorder), dge_recorder_values(recorder));
    PERSIST(dge_integrator_measure_reaction(integrator, NULL, NULL, values));
    expect(3, values);
}

static void run_reactions(const method *self) {
    const problem made = build_problem(self);
    double values[6];
    MAKE(dge_solver, solver, dge_solver_create, made.form);
    MAKE(dge_field, field, dge_field_create, made.space, DGE_QUANTITY_DISPLACEMENT);
    dge_field_coefficients(field)[0] = 1;
    PERSIST(dge_form_measure_reaction(made.form, field, 0, NULL, NULL, values));
    PERSIST(dge_solver_solve_harmonic(solver, 2));
    PERSIST(dge_solver_measure_reaction(solver, DGE_PART_REAL, NULL, NULL, values + 3));
    expect(6, values);
}

static void run_shaking(const method *self) {
    const problem made = build_problem(self);
    double points[64], values[64];
    MAKE(dge_surface, surface, dge_surface_create, made.form);
    const int64_t count = dge_surface_point_count(surface);
    PERSIST(dge_surface_get_points(surface, points));
    MAKE(dge_integrator, integrator, dge_integrator_create, made.form, self->scheme);
    MAKE(dge_probe, probe, dge_probe_create, made.space, count, points);
    MAKE(dge_recorder, peaks, dge_recorder_create_peaks, integrator, probe);
    MAKE(dge_recorder, spectra, dge_recorder_create_spectra, integrator, probe, 0.05, 2, point);
    MAKE(dge_checkpoint, checkpoint, dge_checkpoint_create, integrator);
    PERSIST(dge_integrator_step(integrator));
    PERSIST(dge_checkpoint_write(checkpoint, paths[0]));
    PERSIST(dge_checkpoint_read(checkpoint, paths[0]));
    PERSIST(dge_integrator_advance(integrator, 0.1));
    PERSIST(dge_recorder_get_spectra(spectra, values));
    expect(4 * count, values);
    PERSIST(dge_recorder_get_peaks(peaks, DGE_QUANTITY_VELOCITY, values, values + count));
    expect(2 * count, values);
    PERSIST(dge_surface_set_values(surface, "pgv", values));
    PERSIST(dge_surface_write(surface, paths[1]));
    MAKE(dge_sac_header, header, dge_sac_header_create, context);
    PERSIST(dge_sac_header_write(header, paths[1], 0, 1, count, 1, values));
    PERSIST(dge_spectrum_find(context, 0.01, 3, 1, vector, 0.05, 2, point, values));
    expect(2, values);
}

static void write_snapshot(const problem *made, dge_field *field) {
    MAKE(dge_snapshot, snapshot, dge_snapshot_create, made->mesh);
    PERSIST(dge_snapshot_add_field(snapshot, NULL, field, DGE_QUANTITY_DISPLACEMENT, NULL));
    PERSIST(dge_snapshot_add_field(snapshot, NULL, field, DGE_QUANTITY_STRESS, made->model));
    PERSIST(dge_snapshot_set_cell_values(snapshot, "marks", (double[32]){1, 2}));
    PERSIST(dge_snapshot_write(snapshot, paths[1], 0));
    PERSIST(dge_snapshot_write_series(snapshot, paths[0]));
    expect_file(paths[0]);
    expect_file(paths[1]);
}

static dge_status bowl(void *user, int64_t count, const double *points, const double *normals,
                       double time, double *values) {
    for (int64_t i = 0; i < 2 * count; i++)
        values[i] = cosh(points[i]);
    return DGE_OK;
}

static void run_static(const method *self) {
    const problem made = build_problem(self);
    MAKE(dge_solver, solver, dge_solver_create, made.form);
    MAKE(dge_field, field, dge_field_create, made.space, DGE_QUANTITY_DISPLACEMENT);
    MAKE(dge_field, stress, dge_field_create, made.space, DGE_QUANTITY_STRESS);
    MAKE(dge_matrix, matrix, dge_form_export, made.form, DGE_TERM_STIFFNESS);
    expect(dge_matrix_offsets(matrix)[1], dge_matrix_values(matrix));
    PERSIST(dge_solver_set_linear_solver(solver, self->solver));
    PERSIST(dge_solver_solve_static(solver, 0, field));
    expect_field(field);
    PERSIST(dge_form_recover_stress(made.form, field, 0, stress));
    expect_field(stress);
    double norm = 0;
    PERSIST(dge_form_measure_error(made.form, field, NULL, NULL, NULL, NULL, NULL, 0, &norm));
    expect(1, &norm);
    write_snapshot(&made, field);
    PERSIST(dge_form_project(made.form, bowl, NULL, NULL, 0, field));
    expect_field(field);
}

static void run_modes(const method *self) {
    const problem made = build_problem(self);
    MAKE(dge_solver, solver, dge_solver_create, made.form);
    MAKE(dge_field, field, dge_field_create, made.space, DGE_QUANTITY_DISPLACEMENT);
    PERSIST(dge_solver_find_modes(solver, 0, 1, &(double){0}));
    PERSIST(dge_solver_get_mode(solver, 0, field));
    expect_field(field);
}

static void run_harmonic(const method *self) {
    const problem made = build_problem(self);
    MAKE(dge_solver, solver, dge_solver_create, made.form);
    MAKE(dge_field, field, dge_field_create, made.space, DGE_QUANTITY_DISPLACEMENT);
    for (int omega = 1; omega <= 2; omega++) {
        PERSIST(dge_solver_solve_harmonic(solver, omega));
        PERSIST(dge_solver_get_harmonic(solver, DGE_PART_REAL, field));
        expect_field(field);
    }
}

static void run_adapter(const method *self) {
    const problem made = build_problem(self);
    MAKE(dge_adapter, adapter, dge_adapter_create_static, made.form, 0);
    PERSIST(dge_adapter_set_cell_limit(adapter, 12));
    PERSIST(dge_adapter_solve(adapter));
    expect(1, (double[]){(double)dge_adapter_mesh_count(adapter)});
    expect_field(dge_adapter_solution(adapter));
}

static void run_adaptive(const method *self) {
    const problem made = build_problem(self);
    MAKE(dge_integrator, pattern, dge_integrator_create, made.form, self->scheme);
    MAKE(dge_probe, probe, dge_probe_create, made.space, 1, point);
    MAKE(dge_recorder, sampled, dge_recorder_create, pattern, probe, DGE_QUANTITY_VELOCITY, 0.01);
    MAKE(dge_recorder, stresses, dge_recorder_create, pattern, probe, DGE_QUANTITY_STRESS, 0);
    PERSIST(dge_integrator_set_step_length(pattern, self->step));
    PERSIST(dge_integrator_set_end_time(pattern, 0.1));
    MAKE(dge_adapter, adapter, dge_adapter_create_transient, pattern);
    PERSIST(dge_adapter_set_cell_limit(adapter, 7));
    PERSIST(dge_adapter_set_interval(adapter, 0.05));
    PERSIST(dge_adapter_advance(adapter, 0.1));
    expect(dge_recorder_row_count(sampled) * 2, dge_recorder_values(sampled));
    expect(dge_recorder_row_count(stresses) * 3, dge_recorder_values(stresses));
    double value = 0;
    PERSIST(dge_estimator_get_estimate(dge_adapter_estimator(adapter), DGE_ESTIMATE_SPACE, &value));
    expect(1, &value);
}

static void run_nearest(const method *self) {
    dge_mesh *const mesh = build_mesh(self->layout);
    const double points[] = {0.3, 1.001, 0.3, 0.6, 3, 0.5};
    double nearest[6], distances[3], allowances[3];
    PERSIST(dge_mesh_find_nearest(mesh, 3, points, nearest, distances, allowances));
    expect(6, nearest);
    expect(3, distances);
    expect(3, allowances);
}

static void run_trial(const method *self, trial plan) {
    const int64_t bytes = context->bytes, references = context->references;
    now = plan;
    self->run(self);
    while (now.handle_count > 0)
        dgi_release(now.handles[--now.handle_count]);
    if (context->bytes != bytes || context->references != references)
        fail_at(__FILE__, __LINE__, "allocation %" PRId64 ": a leak", now.doomed);
}

static void fail_in_turn(method self) {
    paths[0] = temporary_path("first");
    paths[1] = temporary_path("second.vtu");
    run_trial(&self, (trial){0});
    const trial undisturbed = now;
    const int64_t stride = (undisturbed.allocations + MOST_TRIALS - 1) / MOST_TRIALS;
    uint64_t seed = 1;
    for (int64_t first = 1; first + stride - 1 <= undisturbed.allocations; first += stride) {
        run_trial(&self, (trial){.doomed = first + (int64_t)(dgi_random(&seed) * (double)stride)});
        assert_int_equal(now.failures, 1);
        assert_int_equal(now.result_count, undisturbed.result_count);
    }
    run_trial(&self, (trial){.persistent = true});
    assert_int_equal(now.result_count, undisturbed.result_count);
}

static void spectral_leapfrog(void **state) {
    fail_in_turn((method){run_in_time, SQUARES, .absorbing = true});
    fail_in_turn((method){run_in_time, CUBES, .scheme = DGE_SCHEME_LEAPFROG4});
    fail_in_turn((method){run_in_time, SQUARES, .scheme = DGE_SCHEME_LEAPFROG4, .absorbing = true});
    fail_in_turn((method){run_in_time, SQUARES, .scheme = DGE_SCHEME_AUTO});
    fail_in_turn(
        (method){run_in_time, STRIP, .scheme = DGE_SCHEME_LEAPFROG_LOCAL, .absorbing = true});
}

static void modal_leapfrog(void **state) {
    fail_in_turn((method){run_in_time, VORONOI, .absorbing = true});
}

static void displacement_stress_fluxes(void **state) {
    for (dge_flux flux = DGE_FLUX_LDG; flux <= DGE_FLUX_FDG; flux++)
        fail_in_turn((method){run_in_time, SQUARES, DGE_FAMILY_MODAL, .flux = flux});
}

static void blocks(void **state) {
    fail_in_turn((method){run_in_time, GLUED});
    fail_in_turn((method){run_in_time, SQUARES, .continuity = DGE_CONTINUITY_CELL});
}

static void time_dg(void **state) {
    for (dge_linear_solver solver = DGE_LINEAR_SOLVER_DIRECT; solver <= DGE_LINEAR_SOLVER_ITERATIVE;
         solver++)
        fail_in_turn((method){run_in_time, SQUARES, .scheme = DGE_SCHEME_DG, .solver = solver,
                              .step = 0.05, .absorbing = true});
}

static void automatic_slabs(void **state) {
    fail_in_turn((method){run_in_time, SQUARES, .scheme = DGE_SCHEME_DG});
}

static void newmark(void **state) {
    fail_in_turn((method){run_in_time, TRIANGLES, .scheme = DGE_SCHEME_NEWMARK, .step = 0.05});
}

static void static_solves_and_files(void **state) {
    fail_in_turn((method){run_static, GMSH, DGE_FAMILY_SPECTRAL});
    fail_in_turn((method){run_static, AGGLOMERATED});
    fail_in_turn((method){run_static, TIED});
    fail_in_turn((method){run_static, SQUARES, .solver = DGE_LINEAR_SOLVER_ITERATIVE});
    fail_in_turn((method){run_static, VORONOI, .solver = DGE_LINEAR_SOLVER_ITERATIVE});
}

static void harmonic_solves(void **state) {
    fail_in_turn((method){run_harmonic, SQUARES, .absorbing = true, .steady = true});
}

static void natural_modes(void **state) {
    fail_in_turn((method){run_modes, SQUARES, .steady = true});
}

static void mixed_solves(void **state) {
    fail_in_turn((method){run_harmonic, TRIANGLES, DGE_FAMILY_MIXED, .steady = true});
    fail_in_turn(
        (method){run_harmonic, TRIANGLES, DGE_FAMILY_MIXED, DGE_CONTINUITY_CELL, .steady = true});
}

static void adaptive_solve(void **state) {
    fail_in_turn((method){run_adapter, TRIANGLES});
}

static void adaptive_run(void **state) {
    fail_in_turn(
        (method){run_adaptive, SQUARES, .scheme = DGE_SCHEME_BACKWARD_EULER, .step = 0.025});
}

static void unsymmetric_flux(void **state) {
    fail_in_turn((method){run_in_time, GLUED, .flux = DGE_FLUX_IIP});
}

static void lossy_explicit_runs(void **state) {
    fail_in_turn((method){run_in_time, SQUARES, .absorbing = true, .lossy = true});
    fail_in_turn((method){run_in_time, VORONOI, .scheme = DGE_SCHEME_LEAPFROG4, .lossy = true});
    fail_in_turn(
        (method){run_in_time, SQUARES, DGE_FAMILY_MODAL, .flux = DGE_FLUX_LDG, .lossy = true});
}

static void lossy_implicit_runs(void **state) {
    fail_in_turn(
        (method){run_in_time, GLUED, .scheme = DGE_SCHEME_NEWMARK, .step = 0.05, .lossy = true});
    fail_in_turn((method){run_in_time, SQUARES, DGE_FAMILY_MODAL, .scheme = DGE_SCHEME_DG,
                          .step = 0.05, .lossy = true});
}

static void graded_materials(void **state) {
    fail_in_turn((method){run_in_time, GLUED, .lossy = true, .graded = true});
    fail_in_turn((method){run_in_time, SQUARES, DGE_FAMILY_MODAL, .lossy = true, .pml = true,
                          .graded = true});
    fail_in_turn(
        (method){run_harmonic, SQUARES, .steady = true, .plane_wave = true, .graded = true});
}

static void lossy_harmonic_solves(void **state) {
    fail_in_turn((method){run_harmonic, VORONOI, .steady = true, .lossy = true});
}

static void matched_layers(void **state) {
    fail_in_turn((method){run_in_time, SQUARES, .pml = true});
    fail_in_turn((method){run_in_time, SQUARES, DGE_FAMILY_MODAL, .lossy = true, .pml = true});
}

static void single_precision(void **state) {
    fail_in_turn((method){run_in_time, SQUARES, .lossy = true, .pml = true,
                          .precision = DGE_PRECISION_SINGLE});
    fail_in_turn((method){run_in_time, GLUED, .lossy = true, .precision = DGE_PRECISION_SINGLE});
    fail_in_turn((method){run_in_time, STRIP, .scheme = DGE_SCHEME_LEAPFROG_LOCAL,
                          .absorbing = true, .precision = DGE_PRECISION_SINGLE});
}

static void plane_waves(void **state) {
    fail_in_turn((method){run_in_time, STRIP, .lossy = true, .pml = true, .plane_wave = true});
    fail_in_turn(
        (method){run_in_time, STRIP, .scheme = DGE_SCHEME_DG, .step = 0.05, .plane_wave = true});
    fail_in_turn((method){run_harmonic, CUBES, .steady = true, .lossy = true, .plane_wave = true});
}

static dge_status valley(void *user, int64_t count, const double *places, const double *normals,
                         double time, double *heights) {
    for (int64_t i = 0; i < count; i++)
        heights[i] = places[i] * places[i] / 2;
    return DGE_OK;
}

static void run_ground(const method *self) {
    MAKE(dge_ground, ground, dge_ground_create, context, 2, (double[]){-3}, (double[]){3}, -4);
    MAKE(dge_material, soil, dge_material_create_speeds, context, 1, 1, 0.4);
    MAKE(dge_material, rock, dge_material_create_speeds, context, 1, 4, 2);
    PERSIST(dge_ground_add_interface(ground, -0.5, valley, NULL));
    PERSIST(dge_ground_set_material(ground, "layer1", soil));
    PERSIST(dge_ground_set_material(ground, NULL, rock));
    MAKE(dge_mesh, mesh, dge_ground_create_mesh, ground, 1);
    expect(3 * dge_mesh_node_count(mesh), mesh->nodes[0]);
}

static void ground_meshes(void **state) {
    fail_in_turn((method){run_ground});
}

static void run_parts(const method *self) {
    MAKE(dge_mesh, box, dge_mesh_create_distributed_box, context, 2, (double[]){0, 0},
         (double[]){1, 2}, (int64_t[]){2, 1}, DGE_BOX_TENSOR);
    MAKE(dge_mesh, shared, dge_mesh_distribute, context, box);
    MAKE(dge_mesh, joined, dge_mesh_join_parts, shared, (int64_t[]){1, 0},
         (int64_t[]){9, 7, 5, 3, 2, 1});
    expect(3 * dge_mesh_node_count(joined), joined->nodes[0]);
    MAKE(dge_ground, ground, dge_ground_create, context, 2, (double[]){-1}, (double[]){1}, -1);
    MAKE(dge_material, rock, dge_material_create_speeds, context, 1, 4, 2);
    PERSIST(dge_ground_set_material(ground, NULL, rock));
    MAKE(dge_mesh, mesh, dge_ground_create_distributed_mesh, ground, 1);
    expect(3 * dge_mesh_node_count(mesh), mesh->nodes[0]);
}

static void distributed_meshes(void **state) {
    fail_in_turn((method){run_parts});
}

static dge_status unchanged(void *user, int64_t count, double *pairs) {
    return DGE_OK;
}

static void run_places(const method *self) {
    MAKE(dge_mesh, mesh, dge_mesh_create_box, context, 2, (double[]){0, 0}, (double[]){1, 2},
         (int64_t[]){3, 3}, DGE_BOX_TENSOR);
    MAKE(dge_projection, map, dge_projection_create, context, unchanged, unchanged, NULL);
    MAKE(dge_text, text, dge_text_open, context, SOURCE_DIR "/README.md");
    double found[3];
    PERSIST(dge_mesh_find_top(mesh, 1, (double[]){0.5}, found));
    PERSIST(dge_mesh_measure_depths(mesh, 1, (double[]){0.5, 0.5}, found + 1));
    PERSIST(dge_projection_find_convergence(map, 1, found, found + 2));
    PERSIST(dge_projection_find_distortion(map, 0, found, found));
    PERSIST(dge_projection_find_places(map, 1, found, found));
    PERSIST(dge_projection_find_degrees(map, 1, found, found));
    expect(3, found);
}

static void shaking(void **state) {
    fail_in_turn((method){run_shaking, TRIANGLES});
}

static void run_earthquakes(const method *self) {
    MAKE(dge_mesh, mesh, dge_mesh_create_box, context, 3, (double[]){-6e4, -6e4, -1e4},
         (double[]){6e4, 6e4, 0}, (int64_t[]){2, 1, 1}, DGE_BOX_TENSOR);
    MAKE(dge_material, rock, dge_material_create_speeds, context, 2500, 4000, 2000);
    MAKE(dge_model, model, dge_model_create, mesh);
    PERSIST(dge_model_set_material(model, NULL, rock));
    MAKE(dge_earthquake, events, dge_earthquake_read_cmt, context, SEEDS "cmt/two-events",
         DGE_POSITIONS_DETECT);
    MAKE(dge_earthquake, fault, dge_earthquake_read_srf, context, SEEDS "srf/two-blocks.srf",
         DGE_POSITIONS_DETECT);
    MAKE(dge_earthquake, smoothed, dge_earthquake_smooth, fault, 0.5);
    MAKE(dge_earthquake, own, dge_earthquake_create, context, 1, (double[]){1, 2, 3},
         (double[]){1e16, 0, 0, 0, 0, 0}, (double[]){0}, 1, (int64_t[]){0, 1}, (double[]){1});
    MAKE(dge_signal, record, dge_signal_read_at2, context, SEEDS "at2/record.AT2");
    MAKE(dge_stations, stations, dge_stations_read_specfem, context, SEEDS "stations/counted",
         DGE_POSITIONS_DETECT);
    double found[36];
    PERSIST(dge_stations_find_points(stations, mesh, NULL, found));
    PERSIST(dge_earthquake_find_hypocentre(fault, mesh, NULL, found + 9));
    expect(12, found);
    PERSIST(dge_model_add_double_couple(model, found + 9, 10, 20, 30, 1e17, record));
    PERSIST(dge_model_add_earthquake(model, events, NULL, 1, found));
    PERSIST(dge_model_add_earthquake(model, smoothed, NULL, 0, found));
    PERSIST(dge_model_add_earthquake(model, own, NULL, 0, found));
    MAKE(dge_space, space, dge_space_create, mesh, DGE_FAMILY_SPECTRAL, 1);
    MAKE(dge_form, form, dge_form_create, space, model);
    PERSIST(dge_model_trim_earthquakes(model, form, &(int64_t){0}));
    PERSIST(dge_form_evaluate_load(form, 1.6, found));
    expect(36, found);
}

static void earthquakes(void **state) {
    fail_in_turn((method){run_earthquakes});
}

static void run_grids(const method *self) {
    MAKE(dge_grid, terrain, dge_grid_read, context, SEEDS "esri/corner.asc", 2, NULL, NULL, NULL);
    MAKE(dge_grid, table, dge_grid_read, context, SEEDS "grid_table/bare-utf16.xyz", 2, NULL, NULL,
         NULL);
    MAKE(dge_grid, line, dge_grid_create, context, 1, 1, (dge_grid_axis[]){DGE_GRID_X},
         (int64_t[]){2}, (double[]){0, 2}, NULL);
    PERSIST(dge_grid_add_variable(line, "z", (double[]){3, 4}));
    dge_grid *const grids[] = {terrain, table, line};
    double heights[3];
    for (int i = 0; i < 3; i++)
        PERSIST(dge_grid_evaluate_surface(grids[i], 1, (double[]){1, 1}, NULL, 0, heights + i));
    expect(3, heights);
    MAKE(dge_grid, cube, dge_grid_read, context, SEEDS "tomography/3d.xyz", 3, NULL, NULL, NULL);
    MAKE(dge_material, rock, dge_material_create_grid, cube, NULL);
    PERSIST(dge_material_evaluate(rock, 3, DGE_PROPERTY_VS, 1, (double[]){1, 1, -1}, heights));
    expect(1, heights);
}

static void shots(void **state) {
    fail_in_turn((method){run_shots, SQUARES, .scheme = DGE_SCHEME_NEWMARK, .step = 0.05});
    fail_in_turn((method){run_shots, STRIP, .scheme = DGE_SCHEME_LEAPFROG_LOCAL});
    fail_in_turn((method){run_shots, SQUARES, .steady = true, .plane_wave = true});
}

static void gradients(void **state) {
    fail_in_turn((method){run_gradient, SQUARES, .scheme = DGE_SCHEME_LEAPFROG4});
    fail_in_turn((method){run_gradient, TRIANGLES, .lossy = true, .pml = true, .graded = true});
}

static void coupling(void **state) {
    fail_in_turn((method){run_coupling, SQUARES, .step = 0.001});
    fail_in_turn((method){run_reactions, SQUARES, DGE_FAMILY_MODAL, .flux = DGE_FLUX_LDG,
                          .steady = true, .lossy = true});
}

static void places(void **state) {
    fail_in_turn((method){run_grids});
    fail_in_turn((method){run_places});
}

static void nearest_points(void **state) {
    fail_in_turn((method){run_nearest, TRIANGLES});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(spectral_leapfrog),
        TEST(modal_leapfrog),
        TEST(displacement_stress_fluxes),
        TEST(blocks),
        TEST(time_dg),
        TEST(automatic_slabs),
        TEST(newmark),
        TEST(static_solves_and_files),
        TEST(harmonic_solves),
        TEST(natural_modes),
        TEST(mixed_solves),
        TEST(adaptive_solve),
        TEST(adaptive_run),
        TEST(unsymmetric_flux),
        TEST(lossy_explicit_runs),
        TEST(lossy_implicit_runs),
        TEST(graded_materials),
        TEST(lossy_harmonic_solves),
        TEST(matched_layers),
        TEST(single_precision),
        TEST(plane_waves),
        TEST(shaking),
        TEST(earthquakes),
        TEST(ground_meshes),
        TEST(distributed_meshes),
        TEST(shots),
        TEST(gradients),
        TEST(coupling),
        TEST(places),
        TEST(nearest_points),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
