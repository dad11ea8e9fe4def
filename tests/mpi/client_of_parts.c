/* Distributed meshes as a host would make them, on four ranks. It aborts at the first check that
 * fails. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dgelastic_mpi.h"

#define OK(call) expect((call) == DGE_OK, #call)
#define EXPECT(condition) expect(condition, #condition)
#define REFUSED(call, status, text)                                                                \
    expect((call) == (status) && strstr(dge_context_error(context), text) != NULL, #call)

enum { N = 16, CELLS = N * N, NODES = (N + 1) * (N + 1), RANKS = 4, STEPS = 30 };
static const double from[] = {0, 0, 0}, to[] = {1, 1, 1};

static dge_context *context;
static char warning[2048];

static void expect(bool holds, const char *text) {
    if (holds)
        return;
    (void)fprintf(stderr, "rank %d: not %s: %s\n", dge_context_rank(context), text,
                  dge_context_error(context));
    MPI_Abort(MPI_COMM_WORLD, 1);
    exit(1);
}

static void keep_warning(void *user, dge_log_level level, const char *message) {
    (void)user;
    if (level == DGE_LOG_WARNING)
        (void)snprintf(warning, sizeof warning, "%s", message);
}

/* One rank's cells of the unit square, numbered as in a box, among all of its nodes. */
typedef struct part {
    dge_mesh *mesh;
    int64_t cell_numbers[CELLS], node_numbers[NODES];
} part;

typedef int owner_function(int64_t cell);

static int by_strips(int64_t cell) {
    return (int)(cell * RANKS / CELLS);
}

/* Patches of 3 by 2 cells, so that no part is connected. */
static int by_patches(int64_t cell) {
    return (int)((cell % N / 3 + 3 * (cell / N / 2)) % RANKS);
}

/* It lists its cells from the last to the first. */
static part make_part(owner_function *owner) {
    static double nodes[NODES][2];
    static dge_shape shapes[CELLS];
    static int64_t offsets[CELLS + 1], corners[CELLS][4], faces[N];
    part self = {0};
    for (int64_t node = 0; node < NODES; node++) {
        const int64_t i = node % (N + 1), j = node / (N + 1);
        nodes[node][0] = (double)i / N;
        nodes[node][1] = (double)j / N;
        self.node_numbers[node] = 1000003 * node;
    }
    int64_t count = 0, face_count = 0;
    for (int64_t cell = CELLS - 1; cell >= 0; cell--) {
        if (owner(cell) != dge_context_rank(context))
            continue;
        for (int k = 0; k < 4; k++)
            corners[count][k] = cell + cell / N + (int64_t[]){0, 1, N + 2, N + 1}[k];
        shapes[count] = DGE_SHAPE_QUADRILATERAL;
        self.cell_numbers[count++] = cell;
        offsets[count] = 4 * count;
    }
    OK(dge_mesh_create(context, 2, NODES, nodes[0], count, shapes, offsets, corners[0],
                       &self.mesh));
    for (int64_t cell = 0; cell < count; cell++)
        if (self.cell_numbers[cell] < N)
            OK(dge_mesh_find_face(self.mesh, 2, corners[cell], &faces[face_count++]));
    OK(dge_mesh_add_group(self.mesh, DGE_GROUP_BOUNDARY, "ymin", 0, face_count, faces));
    return self;
}

static dge_status join(part *self, dge_mesh **mesh) {
    const dge_status status =
        dge_mesh_join_parts(self->mesh, self->cell_numbers, self->node_numbers, mesh);
    dge_mesh_destroy(self->mesh);
    return status;
}

static dge_status raise_hill(void *user, int64_t count, const double *points, const double *normals,
                             double time, double *moved) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < 2 * count; i += 2) {
        moved[i] = points[i];
        moved[i + 1] = points[i + 1] * (1 + 0.2 * sin(3 * points[i]));
    }
    return DGE_OK;
}

/* Each rank knows the densities of its own cells only. */
static dge_model *create_model(dge_context *owner, dge_mesh *mesh, bool fills_rim) {
    static double densities[CELLS];
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++) {
        int64_t number = 0;
        int own = 0;
        OK(dge_mesh_get_cell_origin(mesh, cell, &number, &own));
        densities[cell] = own ? 2 + sin((double)number) : 1;
    }
    if (fills_rim)
        OK(dge_mesh_fill_rim(mesh, 1, densities));
    dge_model *model = NULL;
    OK(dge_model_create(mesh, &model));
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++) {
        dge_material *material = NULL;
        OK(dge_material_create_speeds(owner, densities[cell], 2, 1, &material));
        OK(dge_model_set_cell_material(model, cell, material));
        dge_material_destroy(material);
    }
    return model;
}

/* Gives the top's height, and the displacement after some steps at a point just above it. It takes
 * the mesh over, and writes a checkpoint after the steps or reads one in their place. */
static void shake_hill(dge_context *owner, dge_mesh *flat, bool resumes, double results[3]) {
    dge_mesh *mesh = NULL;
    dge_space *space = NULL;
    dge_form *form = NULL;
    dge_integrator *integrator = NULL;
    dge_checkpoint *checkpoint = NULL;
    dge_field *field = NULL;
    dge_probe *probe = NULL;
    OK(dge_mesh_transform(flat, raise_hill, NULL, &mesh));
    OK(dge_mesh_find_top(mesh, 1, (double[]){0.55}, results));
    dge_model *const model = create_model(owner, mesh, true);
    OK(dge_model_set_fixed(model, "ymin", DGE_COMPONENT_ALL, NULL));
    OK(dge_model_set_absorbing(model, NULL, NULL));
    OK(dge_model_add_force(model, (double[]){0.5, results[0] - 0.1}, (double[]){1, 2}, NULL));
    OK(dge_space_create(mesh, DGE_FAMILY_SPECTRAL, 2, &space));
    OK(dge_form_create(space, model, &form));
    OK(dge_integrator_create(form, DGE_SCHEME_LEAPFROG, &integrator));
    OK(dge_checkpoint_create(integrator, &checkpoint));
    for (int step = 0; step < STEPS && !resumes; step++)
        OK(dge_integrator_step(integrator));
    if (resumes)
        OK(dge_checkpoint_read(checkpoint, "hill.checkpoint"));
    else if (dge_context_rank_count(owner) > 1)
        OK(dge_checkpoint_write(checkpoint, "hill.checkpoint"));
    OK(dge_field_create(space, DGE_QUANTITY_DISPLACEMENT, &field));
    OK(dge_integrator_get_field(integrator, field));
    OK(dge_probe_create(space, 1, (double[]){0.55, results[0] + 1e-4}, &probe));
    OK(dge_probe_sample(probe, field, DGE_QUANTITY_DISPLACEMENT, NULL, results + 1));
    dge_probe_destroy(probe);
    dge_field_destroy(field);
    dge_checkpoint_destroy(checkpoint);
    dge_integrator_destroy(integrator);
    dge_form_destroy(form);
    dge_space_destroy(space);
    dge_model_destroy(model);
    dge_mesh_destroy(mesh);
    dge_mesh_destroy(flat);
}

static void compare_with_one_process(void) {
    double results[4][3];
    dge_mesh *mesh = NULL;
    part patches = make_part(by_patches), strips = make_part(by_strips);
    OK(join(&patches, &mesh));
    EXPECT(dge_mesh_whole_cell_count(mesh) == CELLS);
    shake_hill(context, mesh, false, results[0]);
    OK(join(&strips, &mesh));
    EXPECT(dge_mesh_cell_count(mesh) <= CELLS / RANKS + 6 * N);
    shake_hill(context, mesh, true, results[1]);
    dge_context *alone = NULL;
    OK(dge_context_create(&alone));
    for (int resumes = 0; resumes < 2; resumes++) {
        OK(dge_mesh_create_box(alone, 2, from, to, (int64_t[]){N, N}, DGE_BOX_TENSOR, &mesh));
        shake_hill(alone, mesh, resumes, results[2 + resumes]);
    }
    dge_context_destroy(alone);
    for (int k = 0; k < 4 * 3; k++)
        EXPECT(fabs(results[k / 3][k % 3] / results[2][k % 3] - 1) < 1e-11);
}

/* Each mistake is one rank's, and all hear of it and can go on. */
static void make_mistakes_in_numbers(void) {
    const bool is_culprit = dge_context_rank(context) == 2;
    dge_mesh *mesh = NULL;
    part self = make_part(by_strips);
    self.cell_numbers[0] = is_culprit ? 5 : self.cell_numbers[0];
    REFUSED(join(&self, &mesh), DGE_ERROR_INPUT, "two cells have the number 5");
    self = make_part(by_strips);
    self.cell_numbers[0] += is_culprit ? CELLS : 0;
    REFUSED(join(&self, &mesh), DGE_ERROR_INPUT, "numbered from 0 to 255");
    self = make_part(by_strips);
    for (int64_t node = 0; node < NODES && is_culprit; node++)
        self.node_numbers[node] += 1000003;
    REFUSED(join(&self, &mesh), DGE_ERROR_INPUT, "two nodes have the number");
    self = make_part(by_strips);
    if (is_culprit)
        OK(dge_mesh_add_group(self.mesh, DGE_GROUP_REGION, "extra", 0, 0, NULL));
    REFUSED(join(&self, &mesh), DGE_ERROR_INPUT, "ranks 0 and 2 differ");

    self = make_part(by_strips);
    for (int64_t node = 0; node < NODES && is_culprit; node++)
        self.node_numbers[node]++;
    OK(join(&self, &mesh));
    dge_model_destroy(create_model(context, mesh, true));
    EXPECT(strstr(warning, "without sharing nodes") != NULL);
    dge_mesh_destroy(mesh);
}

static void make_mistakes_on_the_rim(dge_mesh *mesh) {
    static int degrees[CELLS];
    dge_space *space = NULL;
    dge_form *form = NULL;
    dge_model *const model = create_model(context, mesh, false);
    OK(dge_space_create(mesh, DGE_FAMILY_SPECTRAL, 2, &space));
    REFUSED(dge_form_create(space, model, &form), DGE_ERROR_INPUT, "different materials");
    for (int cell = 0; cell < CELLS; cell++)
        degrees[cell] = 1 + dge_context_rank(context);
    OK(dge_space_set_cell_degrees(space, degrees));
    REFUSED(dge_space_get_unknown_count(space, &(int64_t){0}), DGE_ERROR_INPUT,
            "different degrees");
    REFUSED(dge_model_add_force(model, (double[]){0.3, 1.5}, to, NULL), DGE_ERROR_INPUT,
            "at (0.3, 1.5) by 0.5");
    dge_space_destroy(space);
    dge_model_destroy(model);
}

static void ask_for_the_whole(dge_mesh *mesh) {
    static const int8_t marks[CELLS];
    dge_mesh *made = NULL, *whole = NULL;
    const dge_status unsupported = DGE_ERROR_UNSUPPORTED;
    REFUSED(dge_mesh_refine(mesh, 1, &made), unsupported, "cannot refine a distributed mesh");
    REFUSED(dge_mesh_split(mesh, &made), unsupported, "cannot split a distributed mesh");
    REFUSED(dge_mesh_smooth(mesh, &made), unsupported, "cannot smooth a distributed mesh");
    REFUSED(dge_mesh_glue(mesh, 0, &made), unsupported, "cannot glue a distributed mesh");
    REFUSED(dge_mesh_tie(mesh, DGE_AXIS_X, &made), unsupported, "cannot tie a distributed mesh");
    REFUSED(dge_mesh_agglomerate(mesh, 9, &made), unsupported, "cannot agglomerate a distributed");
    REFUSED(dge_mesh_adapt(mesh, marks, &made), unsupported, "cannot adapt a distributed mesh");
    REFUSED(dge_mesh_write(mesh, "part.vtu"), unsupported, "cannot write a distributed mesh");
    REFUSED(dge_mesh_distribute(context, mesh, &made), DGE_ERROR_INPUT, "distributed already");
    OK(dge_mesh_create_voronoi(context, 2, from, to, 9, 1, 0, &whole));
    REFUSED(dge_mesh_distribute(context, whole, &made), unsupported, "polygons or polyhedra");
    dge_mesh_destroy(whole);
}

/* The parts of a box are its quarters, and each has three layers of rim on two sides. */
static void divide_a_box(void) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_distributed_box(context, 2, from, to, (int64_t[]){N, N}, DGE_BOX_TENSOR,
                                       &mesh));
    EXPECT(dge_mesh_cell_count(mesh) == (int64_t)(N / 2 + 3) * (N / 2 + 3));
    double low[2], high[2];
    OK(dge_mesh_get_bounds(mesh, low, high));
    EXPECT(low[0] == 0 && low[1] == 0 && high[0] == 1 && high[1] == 1);
    int64_t count = 0;
    OK(dge_mesh_get_group(mesh, DGE_GROUP_BOUNDARY, 3, NULL, NULL, &count, NULL));
    double top_faces = (double)count;
    OK(dge_context_agree_on_sums(context, 1, &top_faces));
    EXPECT(top_faces == N + 6);
    make_mistakes_on_the_rim(mesh);
    ask_for_the_whole(mesh);
    dge_mesh_destroy(mesh);
}

int main(void) {
    int threading = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
    OK(dge_context_create_mpi(MPI_COMM_WORLD, &context));
    EXPECT(dge_context_rank_count(context) == RANKS);
    OK(dge_context_set_log(context, keep_warning, NULL));
    compare_with_one_process();
    make_mistakes_in_numbers();
    divide_a_box();
    dge_context_destroy(context);
    MPI_Finalize();
    return 0;
}
