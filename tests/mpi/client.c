/* Uses the add-on as a program would. `client NAME...` runs each problem on all ranks and on one,
 * and fails unless they agree; those after the word `distributed` take a distributed mesh.
 * `client failures` makes one rank fail in several ways, and
 * `client fault` shares out an earthquake. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dgelastic_mpi.h"

#define OK(call) expect((call) == DGE_OK, #call)
#define EXPECT(condition) expect(condition, #condition)

enum { MOST_CELLS = 8192, STEPS = 24, MOST_NUMBERS = 1024, RECORDERS = 3, GROUPS = RECORDERS + 6 };
typedef enum mesh_kind { BOX, SIMPLICES, HANGING, GLUED, VORONOI, MERGED } mesh_kind;

typedef struct problem {
    const char *name;
    int dimension, size;
    mesh_kind mesh;
    dge_family family;
    dge_continuity continuity;
    dge_scheme scheme;
    double step;
    bool uneven; /* in degree, density and damping, and within cells */
    int periodic_axes;
} problem;

#define CONTINUOUS DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_MESH
#define BROKEN DGE_FAMILY_SPECTRAL, DGE_CONTINUITY_CELL
#define MODAL DGE_FAMILY_MODAL, DGE_CONTINUITY_CELL
static const problem problems[] = {
    {"continuous", 2, 9, BOX, CONTINUOUS, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"solid", 3, 4, BOX, CONTINUOUS, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"few", 2, 3, BOX, CONTINUOUS, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"many", 2, 66, BOX, CONTINUOUS, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"many-broken", 2, 50, BOX, BROKEN, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"many-modal", 2, 60, BOX, MODAL, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"uneven", 2, 9, BOX, CONTINUOUS, DGE_SCHEME_LEAPFROG, 0, true, 0},
    {"discontinuous", 3, 4, BOX, BROKEN, DGE_SCHEME_LEAPFROG, 0, true, 0},
    {"nodal", 2, 5, SIMPLICES, BROKEN, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"hanging", 3, 3, HANGING, CONTINUOUS, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"glued", 2, 6, GLUED, CONTINUOUS, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"polygons", 2, 60, VORONOI, MODAL, DGE_SCHEME_LEAPFROG, 0, true, 0},
    {"polyhedra", 3, 40, VORONOI, MODAL, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"agglomerates", 3, 3, MERGED, MODAL, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"leapfrog4", 2, 6, GLUED, CONTINUOUS, DGE_SCHEME_LEAPFROG4, 0, false, 0},
    {"newmark", 2, 6, GLUED, CONTINUOUS, DGE_SCHEME_NEWMARK, 0.005, false, 0},
    {"time-dg", 2, 7, BOX, CONTINUOUS, DGE_SCHEME_DG, 0.01, false, 0},
    {"marching", 2, 7, BOX, CONTINUOUS, DGE_SCHEME_DG, 0.05, true, 0},
    {"local", 2, 30, BOX, CONTINUOUS, DGE_SCHEME_LEAPFROG_LOCAL, 0, false, 0},
    {"local-few", 3, 5, BOX, CONTINUOUS, DGE_SCHEME_LEAPFROG_LOCAL, 0, true, 0},
    {"local-glued", 2, 6, GLUED, CONTINUOUS, DGE_SCHEME_LEAPFROG_LOCAL, 0, false, 0},
    {"local-modal", 2, 12, SIMPLICES, MODAL, DGE_SCHEME_LEAPFROG_LOCAL, 0, true, 0},
    {"tied", 2, 9, BOX, CONTINUOUS, DGE_SCHEME_LEAPFROG, 0, false, DGE_AXIS_X},
    {"tied-solid", 3, 4, BOX, CONTINUOUS, DGE_SCHEME_NEWMARK, 0.005, true, DGE_AXIS_X + DGE_AXIS_Z},
    {"tied-broken", 3, 3, BOX, BROKEN, DGE_SCHEME_LEAPFROG, 0, false, DGE_AXIS_X + DGE_AXIS_Z},
    {"tied-modal", 3, 3, MERGED, MODAL, DGE_SCHEME_LEAPFROG, 0, false, DGE_AXIS_X + DGE_AXIS_Z},
    {"gradient", 2, 9, BOX, CONTINUOUS, DGE_SCHEME_LEAPFROG, 0, true, 0},
    {"gradient-solid", 3, 4, BOX, CONTINUOUS, DGE_SCHEME_LEAPFROG4, 0, false, 0},
    {"gradient-hanging", 2, 7, HANGING, CONTINUOUS, DGE_SCHEME_LEAPFROG4, 0, false, 0},
    {"gradient-modal", 2, 6, SIMPLICES, MODAL, DGE_SCHEME_LEAPFROG, 0, true, 0},
    {"coupled", 3, 3, BOX, CONTINUOUS, DGE_SCHEME_LEAPFROG, 0, false, 0},
    {"coupled-modal", 2, 40, VORONOI, MODAL, DGE_SCHEME_DG, 0.01, false, 0},
    {"static", 3, 4, BOX, CONTINUOUS, DGE_SCHEME_NEWMARK, 2, true, 0},
    {"static-slabs", 2, 7, BOX, CONTINUOUS, DGE_SCHEME_DG, 2, false, 0},
    {"static-broken", 2, 7, BOX, BROKEN, DGE_SCHEME_NEWMARK, 2, true, DGE_AXIS_X},
    {"static-nodal", 2, 5, SIMPLICES, BROKEN, DGE_SCHEME_NEWMARK, 2, false, 0},
    {"static-hanging", 3, 3, HANGING, CONTINUOUS, DGE_SCHEME_NEWMARK, 2, false, 0},
    {"static-modal", 2, 60, VORONOI, MODAL, DGE_SCHEME_NEWMARK, 2, true, 0},
};

typedef struct run {
    dge_context *context;
    dge_mesh *mesh;
    dge_space *space;
    dge_model *model;
    dge_form *form;
    dge_integrator *integrator;
    dge_probe *probe;
    dge_recorder *recorders[RECORDERS], *reaction;
    dge_forcing *motion; /* of a problem that is coupled */
    dge_coupler *coupler;
} run;

static dge_context *current;
static bool distributes;

static void expect(bool holds, const char *text) {
    if (holds)
        return;
    (void)fprintf(stderr, "rank %d: not %s: %s\n", dge_context_rank(current), text,
                  dge_context_error(current));
    MPI_Abort(MPI_COMM_WORLD, 1);
    exit(1);
}

/* The unit square, with n cells across its left half and n + 3 across its right. */
static dge_mesh *create_blocks(int64_t n) {
    static double nodes[MOST_CELLS][2];
    static dge_shape shapes[MOST_CELLS];
    static int64_t offsets[MOST_CELLS], corners[MOST_CELLS];
    int64_t node = 0, cell = 0;
    for (int block = 0; block < 2; block++, n += 3)
        for (int64_t k = 0, row = n / 2 + 1; k < row * (n + 1); k++, node++) {
            const int64_t i = k % row, j = k / row, quad[] = {0, 1, row + 1, row};
            nodes[node][0] = (block + (double)i / (double)(row - 1)) / 2;
            nodes[node][1] = (double)j / (double)n;
            if (i == row - 1 || j == n)
                continue;
            for (int corner = 0; corner < 4; corner++)
                corners[4 * cell + corner] = node + quad[corner];
            shapes[cell++] = DGE_SHAPE_QUADRILATERAL;
            offsets[cell] = 4 * cell;
        }
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create(current, 2, node, nodes[0], cell, shapes, offsets, corners, &mesh));
    return mesh;
}

static dge_mesh *create_mesh(const problem *task) {
    static const int8_t marks[MOST_CELLS] = {[0] = 1, [4] = 1, [13] = 1, [26] = 1};
    const double from[] = {0, 0, 0}, to[] = {1, 1, 1};
    const int64_t n = task->size, cells[] = {n, n, n};
    const bool simplex = task->mesh == SIMPLICES || task->mesh == MERGED;
    dge_mesh *first = NULL, *mesh = NULL;
    if (task->mesh == GLUED)
        first = create_blocks(n);
    else if (task->mesh == VORONOI)
        OK(dge_mesh_create_voronoi(current, task->dimension, from, to, n, 1, 2, &first));
    else
        OK(dge_mesh_create_box(current, task->dimension, from, to, cells,
                               simplex ? DGE_BOX_SIMPLEX : DGE_BOX_TENSOR, &first));
    if (task->mesh == GLUED)
        OK(dge_mesh_glue(first, 0, &mesh));
    else if (task->mesh == HANGING)
        OK(dge_mesh_adapt(first, marks, &mesh));
    else if (task->mesh == MERGED)
        OK(dge_mesh_agglomerate(first, 20, &mesh));
    else
        return first;
    dge_mesh_destroy(first);
    return mesh;
}

static int64_t number_of(const dge_mesh *mesh, int64_t cell) {
    int64_t number = 0;
    OK(dge_mesh_get_cell_origin(mesh, cell, &number, NULL));
    return number;
}

/* The speeds double twice towards the corner of xmin and ymax. */
static void stiffen_corner(const run *self) {
    for (int64_t cell = 0; cell < dge_mesh_cell_count(self->mesh); cell++) {
        double centre[3] = {0};
        OK(dge_mesh_get_cell(self->mesh, cell, NULL, centre, NULL));
        const double distance = fmax(centre[0], 1 - centre[1]), speed = distance < 0.2 ? 4 : 2;
        if (distance > 0.4)
            continue;
        dge_material *material = NULL;
        OK(dge_material_create_speeds(current, 1, 2 * speed, speed, &material));
        OK(dge_model_set_cell_material(self->model, cell, material));
        dge_material_destroy(material);
    }
}

/* It is constant where x exceeds 0.6. */
static dge_status grade(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    (void)normals, (void)time;
    const problem *const task = user;
    for (int64_t i = 0; i < count; i++, points += task->dimension, values += 3) {
        const double change = fmax(0, 0.6 - points[0]) * (1 + points[1]);
        values[0] = 1 + change;
        values[1] = 2 + change;
        values[2] = 1 - change / 3;
    }
    return DGE_OK;
}

static void set_materials(const problem *task, const run *self) {
    dge_material *material = NULL;
    OK(task->uneven
           ? dge_material_create_function(current, task->dimension,
                                          DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS,
                                          grade, (void *)task, &material)
           : dge_material_create_speeds(current, 1, 2, 1, &material));
    OK(dge_model_set_material(self->model, NULL, material));
    dge_material_destroy(material);
    OK(dge_material_create_speeds(current, 3, 2.5, 1.1, &material));
    OK(dge_material_set_damping(material, 0.5));
    for (int64_t cell = 0; task->uneven && cell < dge_mesh_cell_count(self->mesh); cell++)
        if (number_of(self->mesh, cell) < 9 && number_of(self->mesh, cell) % 2 == 0)
            OK(dge_model_set_cell_material(self->model, cell, material));
    dge_material_destroy(material);
    if (task->scheme == DGE_SCHEME_LEAPFROG_LOCAL)
        stiffen_corner(self);
}

static run begin_on_mesh(const problem *task, dge_mesh *mesh) {
    static int degrees[MOST_CELLS];
    run self = {current, .mesh = mesh};
    OK(dge_space_create(self.mesh, task->family, 2, &self.space));
    OK(dge_space_set_continuity(self.space, task->continuity));
    for (int cell = 0; cell < dge_mesh_cell_count(mesh); cell++)
        degrees[cell] = task->uneven && number_of(mesh, cell) % 7 < 2 ? 3 : 2;
    OK(dge_space_set_cell_degrees(self.space, degrees));
    OK(dge_model_create(self.mesh, &self.model));
    set_materials(task, &self);
    if (task->scheme == DGE_SCHEME_LEAPFROG_LOCAL)
        OK(dge_space_balance_levels(self.space, self.model));
    return self;
}

static run begin_run(const problem *task, dge_context *context) {
    current = context;
    dge_mesh *mesh = create_mesh(task), *whole = mesh;
    if (task->periodic_axes != 0) {
        OK(dge_mesh_tie(whole, task->periodic_axes, &mesh));
        dge_mesh_destroy(whole);
    }
    if (!distributes || dge_context_rank_count(context) == 1)
        return begin_on_mesh(task, mesh);
    whole = mesh;
    OK(dge_mesh_distribute(context, dge_context_rank(context) == 0 ? whole : NULL, &mesh));
    dge_mesh_destroy(whole);
    const run draft = begin_on_mesh(task, mesh);
    OK(dge_space_balance_mesh(draft.space, &mesh));
    dge_model_destroy(draft.model);
    dge_space_destroy(draft.space);
    dge_mesh_destroy(draft.mesh);
    return begin_on_mesh(task, mesh);
}

/* The middles of the first and the last face between two ranks, or on one rank of any faces. */
static void find_border(const run *self, double *points) {
    static int ranks[MOST_CELLS];
    const int d = dge_mesh_dimension(self->mesh);
    OK(dge_space_get_cell_ranks(self->space, ranks));
    int found = 0;
    for (int64_t face = 0; face < dge_mesh_face_count(self->mesh); face++) {
        int64_t cells[2];
        OK(dge_mesh_get_face(self->mesh, face, cells, NULL, NULL));
        if (cells[1] >= 0 &&
            (ranks[cells[0]] != ranks[cells[1]] || dge_context_rank_count(current) == 1))
            OK(dge_mesh_get_face(self->mesh, face, NULL, points + (found++ > 0 ? d : 0), NULL));
    }
    EXPECT(found >= 2);
    MPI_Bcast(points, 2 * d, MPI_DOUBLE, 0, MPI_COMM_WORLD);
}

/* Its kink in time moves with the place, so each rank alone would integrate it differently. */
static dge_status evaluate_front(void *user, int64_t count, const double *points,
                                 const double *normals, double time, double *values) {
    (void)user, (void)normals;
    for (int64_t i = 0; i < 2 * count; i++)
        values[i] = fmax(0, time - 0.02 * points[i]) * time;
    return DGE_OK;
}

static void create_model(const problem *task, const double *points, run *self) {
    const double vector[] = {0.3, -1, 0.5}, tensor[] = {1, 2, 3, 2, 2, 2};
    dge_signal *signal = NULL;
    dge_forcing *forcing = NULL;
    OK(dge_signal_create_ricker(current, 6, 0.1, &signal));
    if (task->scheme == DGE_SCHEME_DG)
        OK(dge_forcing_create_function(current, evaluate_front, NULL, signal, &forcing));
    else
        OK(dge_forcing_create_constant(current, task->dimension, vector, signal, &forcing));
    OK(dge_model_add_force(self->model, points, vector, signal));
    OK(dge_model_add_moment(self->model, points + task->dimension, tensor, signal));
    OK(dge_model_add_body_force(self->model, NULL, forcing));
    /* The space has divided its cells by now. */
    int64_t late[2] = {0}, count = 0;
    for (int64_t cell = 0; cell < dge_mesh_cell_count(self->mesh); cell++)
        if (number_of(self->mesh, cell) == 1 || number_of(self->mesh, cell) == 7)
            late[count++] = cell;
    OK(dge_mesh_add_group(self->mesh, DGE_GROUP_REGION, "late", 0, count, late));
    OK(dge_model_add_body_force(self->model, "late", forcing));
    if (strncmp(task->name, "coupled", 7) == 0)
        OK(dge_forcing_create_coupled(current, &self->motion));
    if (task->mesh != GLUED) {
        OK(dge_model_set_fixed(self->model, "ymin", DGE_COMPONENT_ALL,
                               self->motion != NULL ? self->motion : forcing));
        OK(task->uneven ? dge_model_set_fixed_with_traction(self->model, "ymax", DGE_COMPONENT_X,
                                                            NULL, forcing)
                        : dge_model_set_traction(self->model, "ymax", forcing));
    }
    OK(task->scheme != DGE_SCHEME_LEAPFROG4 ? dge_model_set_absorbing(self->model, NULL, NULL)
                                            : dge_model_set_traction(self->model, NULL, forcing));
    dge_forcing_destroy(forcing);
    dge_signal_destroy(signal);
}

static const char *held_group(const problem *task) {
    return task->mesh == GLUED ? NULL : strncmp(task->name, "gradient", 8) == 0 ? "xmax" : "ymin";
}

static void create_integrator(const problem *task, const double *points, run *self) {
    const dge_quantity quantities[RECORDERS] = {DGE_QUANTITY_DISPLACEMENT, DGE_QUANTITY_VELOCITY,
                                                DGE_QUANTITY_STRESS};
    OK(dge_form_create(self->space, self->model, &self->form));
    OK(dge_integrator_create(self->form, task->scheme, &self->integrator));
    OK(dge_integrator_set_step_length(self->integrator, task->step));
    if (task->step > 0) {
        OK(dge_integrator_set_linear_solver(self->integrator, DGE_LINEAR_SOLVER_ITERATIVE));
        OK(dge_integrator_set_residual(self->integrator, 1e-13));
    }
    OK(dge_probe_create(self->space, 2, points, &self->probe));
    for (int q = 0; q < RECORDERS; q++)
        OK(dge_recorder_create(self->integrator, self->probe, quantities[q], 0,
                               &self->recorders[q]));
    OK(dge_recorder_create_reaction(self->integrator, held_group(task), NULL, 0, &self->reaction));
    if (self->motion != NULL)
        OK(dge_coupler_create(self->integrator, self->motion, &self->coupler));
}

/* The motion goes by a point's number too, so that another order would show. */
static void give_motion(const problem *task, const run *self) {
    double values[MOST_NUMBERS];
    const int64_t d = task->dimension, count = dge_coupler_point_count(self->coupler) * d;
    EXPECT(count > 0 && count <= MOST_NUMBERS);
    OK(dge_integrator_start(self->integrator));
    const double time =
        dge_integrator_time(self->integrator) + dge_integrator_step_length(self->integrator);
    OK(dge_coupler_get_points(self->coupler, values, NULL, NULL));
    for (int64_t i = 0; i < count; i++)
        values[i] = time * time * (values[i] + (task->family == DGE_FAMILY_MODAL ? (double)i : 1));
    OK(dge_coupler_set_values(self->coupler, time, values));
}

static void end_run(const run *self) {
    for (int q = 0; q < RECORDERS; q++)
        dge_recorder_destroy(self->recorders[q]);
    dge_recorder_destroy(self->reaction);
    dge_coupler_destroy(self->coupler);
    dge_forcing_destroy(self->motion);
    dge_probe_destroy(self->probe);
    dge_integrator_destroy(self->integrator);
    dge_form_destroy(self->form);
    dge_model_destroy(self->model);
    dge_space_destroy(self->space);
    dge_mesh_destroy(self->mesh);
    dge_context_destroy(self->context);
    current = NULL;
}

/* What a host's own time loop is made of: u becomes F - K u, but for its fixed values. */
static void step_as_host(const run *self, dge_field *field) {
    const int64_t size = dge_field_size(field);
    double *const u = dge_field_coefficients(field), *const work =
                                                         calloc(2 * (size_t)size, sizeof *work);
    int64_t count = 0, *const fixed = calloc((size_t)size, sizeof *fixed);
    OK(dge_form_apply(self->form, DGE_TERM_STIFFNESS, u, work));
    OK(dge_form_evaluate_load(self->form, 0.1, work + size));
    for (int64_t i = 0; i < size; i++)
        u[i] = work[size + i] - work[i];
    OK(dge_form_evaluate_fixed(self->form, 0.1, &count, fixed, work));
    for (int64_t k = 0; k < count; k++)
        u[fixed[k]] = work[k];
    free(fixed);
    free(work);
}

static dge_status bulge(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *values) {
    (void)normals, (void)time;
    for (int64_t i = 0; i < count * ((const problem *)user)->dimension; i++)
        values[i] = sin(2 * M_PI * points[i]) + points[i] * points[i];
    return DGE_OK;
}

/* The strain of the static solution, and of an elliptic projection, which one rank solves directly.
 */
static void solve_at_rest(const problem *task, const run *self, dge_field *field, double *results) {
    dge_solver *solver = NULL;
    OK(dge_solver_create(self->form, &solver));
    OK(dge_solver_set_residual(solver, 1e-14));
    OK(dge_solver_solve_static(solver, 0.1, field));
    EXPECT(dge_solver_iteration_count(solver) < 80);
    dge_solver_destroy(solver);
    OK(dge_form_measure_reaction(self->form, field, 0.1, "ymin", NULL, results + 18));
    OK(dge_probe_sample(self->probe, field, DGE_QUANTITY_STRAIN, NULL, results));
    OK(dge_form_project(self->form, bulge, NULL, (void *)task, 0, field));
    OK(dge_probe_sample(self->probe, field, DGE_QUANTITY_DISPLACEMENT, NULL, results + 12));
}

static bool is_static(const problem *task) {
    return strncmp(task->name, "static", 6) == 0;
}

/* Without the balance, one rank would have all the cells of the finer levels. Those of a level with
 * few cells may go anywhere. */
static void check_levels(const run *self) {
    enum { MOST_RANKS = 8, MOST_LEVELS = 32, MANY = 100 };
    static int levels[MOST_CELLS], ranks[MOST_CELLS];
    double cells[MOST_LEVELS][MOST_RANKS] = {{0}}, totals[MOST_LEVELS] = {0};
    OK(dge_integrator_get_levels(self->integrator, levels));
    OK(dge_space_get_cell_ranks(self->space, ranks));
    for (int64_t cell = 0; cell < dge_mesh_cell_count(self->mesh); cell++)
        for (int level = 0; level <= levels[cell] && ranks[cell] == dge_context_rank(current);
             level++) {
            cells[level][ranks[cell]]++;
            totals[level]++;
        }
    OK(dge_context_agree_on_sums(current, (int64_t)MOST_LEVELS * MOST_RANKS, (double *)cells));
    OK(dge_context_agree_on_sums(current, MOST_LEVELS, totals));
    EXPECT(totals[1] > 0);
    const int size = dge_context_rank_count(current);
    for (int level = 0; totals[level] >= MANY; level++)
        for (int rank = 0; rank < size; rank++)
            EXPECT(cells[level][rank] * size < 1.3 * totals[level]);
}

static void stray_and_return(const run *self) {
    dge_checkpoint *checkpoint = NULL;
    OK(dge_checkpoint_create(self->integrator, &checkpoint));
    OK(dge_checkpoint_save(checkpoint));
    OK(dge_integrator_step(self->integrator));
    OK(dge_checkpoint_restore(checkpoint));
    dge_checkpoint_destroy(checkpoint);
}

static void create_open_model(const problem *task, const double *points, const run *self) {
    dge_signal *signal = NULL;
    dge_material *material = NULL;
    OK(dge_signal_create_ricker(current, 6, 0.1, &signal));
    OK(dge_model_add_force(self->model, points, (double[]){0.3, -1, 0.5}, signal));
    OK(dge_model_add_moment(self->model, points + task->dimension, (double[]){1, 2, 3, 2, 2, 2},
                            signal));
    dge_signal_destroy(signal);
    OK(dge_material_create_speeds(current, 1.2, 2.1, 1.1, &material));
    OK(dge_material_set_qp_qs(material, 30, 20));
    for (int64_t cell = 0; cell < dge_mesh_cell_count(self->mesh); cell++)
        if (number_of(self->mesh, cell) % 3 == 1)
            OK(dge_model_set_cell_material(self->model, cell, material));
    dge_material_destroy(material);
    OK(dge_model_set_attenuation(self->model, 6));
    OK(dge_model_set_absorbing(self->model, "ymax", NULL));
    OK(dge_model_set_pml(self->model, "xmax", 0.3));
}

/* The derivatives of the squared records, by cell and by source. With several ranks, a part of the
 * run is repeated. */
static void differentiate(const problem *task, run *self, double results[GROUPS][MOST_NUMBERS]) {
    const double end = task->dimension == 2 ? 1.2 : 2.5, flat[] = {0.5, 0.5, 0.2, 0.8},
                 solid[] = {0.5, 0.5, 0.5, 0.2, 0.8, 0.3};
    const double *const points = task->dimension == 2 ? flat : solid;
    memset(results, 0, GROUPS * sizeof *results);
    create_open_model(task, points, self);
    create_integrator(task, points, self);
    dge_gradient *gradient = NULL;
    double used = 0, unlimited = 0;
    int64_t repeated = 0;
    OK(dge_integrator_set_end_time(self->integrator, end));
    OK(dge_gradient_create(self->integrator, &gradient));
    OK(dge_gradient_get_memory(gradient, &used, &unlimited, &repeated));
    if (dge_context_rank_count(current) > 1)
        OK(dge_gradient_set_memory(gradient, (0.9 + dge_context_rank(current)) * unlimited));
    OK(dge_integrator_advance(self->integrator, end));
    for (int q = 0; q < RECORDERS; q++)
        OK(dge_gradient_set_adjoint_source(gradient, self->recorders[q],
                                           dge_recorder_values(self->recorders[q])));
    static double by_cell[MOST_CELLS][3];
    OK(dge_gradient_find_cells(gradient, DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS,
                               by_cell[0]));
    for (int64_t cell = 0; cell < dge_mesh_cell_count(self->mesh); cell++) {
        int64_t number = 0;
        int own = 0;
        OK(dge_mesh_get_cell_origin(self->mesh, cell, &number, &own));
        if (own)
            memcpy(results[0] + 3 * number, by_cell[cell], sizeof *by_cell);
    }
    OK(dge_context_agree_on_sums(current, MOST_NUMBERS, results[0]));
    for (int64_t k = 0; k < 2; k++)
        OK(dge_gradient_find_source(gradient, k, results[1 + 2 * k], results[2 + 2 * k]));
    OK(dge_gradient_get_memory(gradient, &used, &unlimited, &repeated));
    EXPECT((repeated > 0) == (dge_context_rank_count(current) > 1));
    for (int q = 0; q < 2; q++)
        memcpy(results[5 + q], dge_recorder_values(self->recorders[q]), 40 * sizeof(double));
    memcpy(results[7],
           dge_recorder_values(self->reaction) + (dge_recorder_row_count(self->reaction) - 1) *
                                                     dge_recorder_component_count(self->reaction),
           3 * sizeof(double));
    OK(dge_integrator_measure_reaction(self->integrator, held_group(task), NULL, results[8]));
    dge_gradient_destroy(gradient);
    end_run(self);
}

/* The records, the final stress from a field, the energy, the number of unknowns, the strain
 * after a host's step, and reactions. */
static void solve(const problem *task, const double *points, run *self,
                  double results[GROUPS][MOST_NUMBERS]) {
    const int d = task->dimension, steps = task->step > 0 ? 3 : STEPS;
    if (strncmp(task->name, "gradient", 8) == 0) {
        differentiate(task, self, results);
        return;
    }
    memset(results, 0, GROUPS * sizeof *results);
    create_model(task, points, self);
    create_integrator(task, points, self);
    for (int step = 0; step < steps; step++) {
        if (self->coupler != NULL)
            give_motion(task, self);
        if (step == 2 && dge_context_rank_count(current) > 1)
            stray_and_return(self);
        OK(dge_integrator_step(self->integrator));
    }
    if (task->scheme == DGE_SCHEME_LEAPFROG_LOCAL)
        check_levels(self);
    for (int q = 0; q < RECORDERS; q++) {
        EXPECT(dge_recorder_row_count(self->recorders[q]) == steps + 1);
        memcpy(results[q], dge_recorder_values(self->recorders[q]),
               sizeof(double) * (size_t)((steps + 1) * 2 * (q < 2 ? d : 3 * d - 3)));
    }
    memcpy(results[RECORDERS + 4], dge_recorder_values(self->reaction),
           sizeof(double) * (size_t)((steps + 1) * (3 * d - 3)));
    OK(dge_integrator_measure_reaction(self->integrator, held_group(task), points,
                                       results[RECORDERS + 5]));
    dge_field *field = NULL;
    int64_t unknowns = 0;
    OK(dge_field_create(self->space, DGE_QUANTITY_DISPLACEMENT, &field));
    OK(dge_integrator_get_field(self->integrator, field));
    OK(dge_probe_sample(self->probe, field, DGE_QUANTITY_STRESS, self->model, results[RECORDERS]));
    OK(dge_integrator_measure_energy(self->integrator, results[RECORDERS + 1]));
    OK(dge_space_get_unknown_count(self->space, &unknowns));
    results[RECORDERS + 2][0] = (double)unknowns;
    step_as_host(self, field);
    OK(dge_probe_sample(self->probe, field, DGE_QUANTITY_STRAIN, NULL, results[RECORDERS + 3]));
    if (is_static(task))
        solve_at_rest(task, self, field, results[RECORDERS + 3]);
    dge_field_destroy(field);
    end_run(self);
}

static dge_context *create_context(void) {
    dge_context *context = NULL;
    OK(dge_context_create_mpi_fortran(MPI_Comm_c2f(MPI_COMM_WORLD), &context));
    return context;
}

static void compare_with_one_rank(const problem *task) {
    static double results[2][GROUPS][MOST_NUMBERS];
    double points[6] = {0}, worst = 0;
    run shared = begin_run(task, create_context());
    const int rank = dge_context_rank(current), last = dge_context_rank_count(current) - 1;
    find_border(&shared, points);
    solve(task, points, &shared, results[0]);
    if (rank != last)
        return;
    dge_context *context = NULL;
    OK(dge_context_create(&context));
    run alone = begin_run(task, context);
    solve(task, points, &alone, results[1]);
    for (int group = 0; group < GROUPS; group++) {
        double peak = 0, error = 0;
        for (int i = 0; i < MOST_NUMBERS; i++) {
            EXPECT(isfinite(results[0][group][i]));
            peak = fmax(peak, fabs(results[1][group][i]));
            error = fmax(error, fabs(results[0][group][i] - results[1][group][i]));
        }
        EXPECT(peak > 0);
        worst = fmax(worst, error / peak);
    }
    (void)printf("%s on %d ranks differs by %.1e\n", task->name, last + 1, worst);
    EXPECT(worst <= (is_static(task) ? 1e-8 : 1e-11)); /* a projection stops at 1e-10 */
}

static dge_status stop_once(void *stopped, const char *stage, double fraction) {
    if (*(bool *)stopped || strcmp(stage, "time stepping") != 0 || fraction < 0.2)
        return DGE_OK;
    *(bool *)stopped = true;
    return DGE_ERROR_CANCELLED;
}

static run start_problem(const char *name) {
    const double points[] = {0.3, 0.4, 0.6, 0.7};
    const problem *task = problems;
    while (strcmp(task->name, name) != 0)
        task++;
    run self = begin_run(task, create_context());
    create_model(task, points, &self);
    create_integrator(task, points, &self);
    OK(dge_integrator_start(self.integrator));
    return self;
}

static void cancel_on_one_rank(const char *name, int culprit) {
    const run self = start_problem(name);
    bool stopped = dge_context_rank(current) != culprit;
    OK(dge_context_set_progress(current, stop_once, &stopped));
    EXPECT(dge_integrator_advance(self.integrator, 1) == DGE_ERROR_CANCELLED);
    double times[] = {dge_integrator_time(self.integrator), -dge_integrator_time(self.integrator)};
    MPI_Allreduce(MPI_IN_PLACE, times, 2, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    EXPECT(times[0] == -times[1] && times[0] < 0.5);
    OK(dge_integrator_advance(self.integrator, 0.6));
    end_run(&self);
}

/* Without recorders, the others are in an exchange when the culprit stops. */
static void fail_on_one_rank(int culprit, bool tells, bool records) {
    run self = start_problem("continuous");
    for (int q = 0; q < RECORDERS && !records; q++) {
        dge_recorder_destroy(self.recorders[q]);
        self.recorders[q] = NULL;
    }
    OK(dge_integrator_advance(self.integrator, 0.02));
    if (dge_context_rank(current) != culprit) {
        EXPECT(dge_integrator_advance(self.integrator, 100) ==
               (tells ? DGE_ERROR_FILE : DGE_ERROR_CANCELLED));
        EXPECT(strstr(dge_context_error(current), tells ? "the disk is full" : "advance to -1"));
        EXPECT(dge_integrator_step(self.integrator) != DGE_OK);
    } else if (tells) {
        EXPECT(dge_context_agree_on_status(current, DGE_ERROR_FILE, "the disk is full") ==
               DGE_ERROR_FILE);
    } else {
        EXPECT(dge_integrator_advance(self.integrator, -1) == DGE_ERROR_INPUT);
    }
    end_run(&self);
}

static void try_failures(int size) {
    cancel_on_one_rank("continuous", size - 1);
    cancel_on_one_rank("time-dg", 0);
    for (int way = 0; way < 4; way++)
        fail_on_one_rank(way % size, way % 2 == 0, way >= 2);
}

/* Subfaults along a bar, every fifth on a face between cells. Gives the trace at one end. */
static int64_t shake_bar(dge_context *context, double trace[3]) {
    enum { COUNT = 80 };
    double places[COUNT][3], tensors[COUNT][6], starts[COUNT], rates[2 * COUNT];
    int64_t offsets[COUNT + 1] = {0}, kept = 0;
    for (int i = 0; i < COUNT; i++) {
        places[i][0] = 0.2 * i, places[i][1] = 0.3, places[i][2] = 0.6;
        for (int k = 0; k < 6; k++)
            tensors[i][k] = sin(i + 7 * k);
        starts[i] = 0.01 * i;
        rates[offsets[i]] = 1, rates[offsets[i] + 1] = cos(i);
        offsets[i + 1] = offsets[i] + 2;
    }
    run self = {.context = current = context};
    dge_material *rock = NULL;
    dge_earthquake *fault = NULL;
    OK(dge_mesh_create_box(context, 3, (double[]){0, 0, 0}, (double[]){16, 1, 1},
                           (int64_t[]){16, 1, 1}, DGE_BOX_TENSOR, &self.mesh));
    OK(dge_material_create_speeds(context, 1, 2, 1, &rock));
    OK(dge_model_create(self.mesh, &self.model));
    OK(dge_model_set_material(self.model, NULL, rock));
    OK(dge_earthquake_create(context, COUNT, places[0], tensors[0], starts, 0.5, offsets, rates,
                             &fault));
    OK(dge_model_add_earthquake(self.model, fault, NULL, 0.5, trace));
    dge_earthquake_destroy(fault);
    dge_material_destroy(rock);
    OK(dge_space_create(self.mesh, DGE_FAMILY_SPECTRAL, 2, &self.space));
    OK(dge_form_create(self.space, self.model, &self.form));
    OK(dge_model_trim_earthquakes(self.model, self.form, &kept));
    OK(dge_integrator_create(self.form, DGE_SCHEME_LEAPFROG, &self.integrator));
    OK(dge_integrator_set_step_length(self.integrator, 0.05));
    OK(dge_probe_create(self.space, 1, (double[]){16, 1, 1}, &self.probe));
    OK(dge_recorder_create(self.integrator, self.probe, DGE_QUANTITY_DISPLACEMENT, 15,
                           &self.recorders[0]));
    OK(dge_integrator_advance(self.integrator, 15));
    memcpy(trace, dge_recorder_values(self.recorders[0]) + 3, 3 * sizeof *trace);
    end_run(&self);
    return kept;
}

/* Trimming replaces a model's earthquakes, but their moments still follow from the material. */
static void refuse_gradient_of_rupture(void) {
    run self = {.context = current = create_context()};
    char path[32];
    (void)snprintf(path, sizeof path, "rupture%d.srf", dge_context_rank(current));
    FILE *const file = fopen(path, "w");
    EXPECT(file != NULL);
    EXPECT(fputs("1.0\nPOINTS 1\n1.4 0.6 0.0007 20 70 1 0 0.1\n30 80 3 0 0 0 0\n0 100 0\n", file) >=
           0);
    EXPECT(fclose(file) == 0);
    dge_material *rock = NULL;
    dge_earthquake *fault = NULL;
    dge_gradient *gradient = NULL;
    OK(dge_earthquake_read_srf(current, path, DGE_POSITIONS_METRES, &fault));
    EXPECT(remove(path) == 0);
    OK(dge_mesh_create_box(current, 3, (double[]){0, 0, -1}, (double[]){8, 1, 0},
                           (int64_t[]){8, 1, 1}, DGE_BOX_TENSOR, &self.mesh));
    OK(dge_material_create_speeds(current, 1, 2, 1, &rock));
    OK(dge_model_create(self.mesh, &self.model));
    OK(dge_model_set_material(self.model, NULL, rock));
    OK(dge_model_add_earthquake(self.model, fault, NULL, 0, &(double){0}));
    dge_earthquake_destroy(fault);
    dge_material_destroy(rock);
    OK(dge_space_create(self.mesh, DGE_FAMILY_SPECTRAL, 1, &self.space));
    OK(dge_form_create(self.space, self.model, &self.form));
    OK(dge_model_trim_earthquakes(self.model, self.form, &(int64_t){0}));
    OK(dge_integrator_create(self.form, DGE_SCHEME_LEAPFROG, &self.integrator));
    OK(dge_integrator_set_end_time(self.integrator, 1));
    OK(dge_gradient_create(self.integrator, &gradient));
    EXPECT(dge_gradient_find_region(gradient, NULL,
                                    DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS,
                                    (double[3]){0}) == DGE_ERROR_UNSUPPORTED);
    dge_gradient_destroy(gradient);
    end_run(&self);
}

static void share_a_fault(int size) {
    refuse_gradient_of_rupture();
    dge_context *contexts[2] = {NULL};
    double traces[2][3];
    OK(dge_context_create(&contexts[0]));
    EXPECT(shake_bar(contexts[0], traces[0]) == 80);
    OK(dge_context_create_mpi(MPI_COMM_WORLD, &contexts[1]));
    const int64_t kept = shake_bar(contexts[1], traces[1]);
    for (int k = 0; k < 3; k++)
        if (kept > 80 / size + 16 || !(fabs(traces[1][k] / traces[0][k] - 1) < 1e-9))
            MPI_Abort(MPI_COMM_WORLD, 1);
}

int main(int argc, char **argv) {
    dge_context *context = NULL;
    if (dge_context_create_mpi(MPI_COMM_WORLD, &context) != DGE_ERROR_INPUT)
        return 1;
    int threading = 0, size = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    EXPECT(dge_context_create_mpi(MPI_COMM_NULL, &context) == DGE_ERROR_INPUT);
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "distributed") == 0) {
            distributes = true;
            continue;
        }
        const problem *task = problems, *const end = task + sizeof problems / sizeof *task;
        while (task < end && strcmp(task->name, argv[i]) != 0)
            task++;
        EXPECT(task < end || strcmp(argv[i], "failures") == 0 || strcmp(argv[i], "fault") == 0);
        if (task < end)
            compare_with_one_rank(task);
        else if (strcmp(argv[i], "fault") == 0)
            share_a_fault(size);
        else
            try_failures(size);
    }
    MPI_Finalize();
    return 0;
}
