/* The problems, with their meshes and spaces. */
#include <math.h>
#include <stddef.h>
#include <stdlib.h>

#include "bench.h"

static dge_status create_box(dge_context *context, int dimension, int size, dge_mesh **mesh) {
    const double from[] = {0, 0, 0}, to[] = {1, 1, 1};
    const int64_t divisions[] = {size, size, size};
    return (dge_context_rank_count(context) > 1 ? dge_mesh_create_distributed_box
                                                : dge_mesh_create_box)(
        context, dimension, from, to, divisions, DGE_BOX_TENSOR, mesh);
}

/* The term x y z leaves no cell affine. */
static dge_status twist_top(void *user, int64_t count, const double *points, const double *normals,
                            double time, double *moved) {
    (void)user, (void)normals, (void)time;
    for (int64_t i = 0; i < 3 * count; i += 3) {
        const double x = points[i], y = points[i + 1], z = points[i + 2];
        moved[i] = x;
        moved[i + 1] = y;
        moved[i + 2] = z * (1 + 0.4 * (x - 0.5) * (y - 0.5));
    }
    return DGE_OK;
}

/* Also turns each level about the vertical axis, by an angle that grows with its height. */
static dge_status wring(void *user, int64_t count, const double *points, const double *normals,
                        double time, double *moved) {
    TRY(twist_top(user, count, points, normals, time, moved));
    for (int64_t i = 0; i < 3 * count; i += 3) {
        const double x = points[i] - 0.5, y = points[i + 1] - 0.5, angle = 0.3 * points[i + 2];
        moved[i] = 0.5 + x * cos(angle) - y * sin(angle);
        moved[i + 1] = 0.5 + x * sin(angle) + y * cos(angle);
    }
    return DGE_OK;
}

static dge_status create_moved_box(dge_context *context, int dimension, int size, dge_function move,
                                   dge_mesh **mesh) {
    dge_mesh *box = NULL;
    TRY(create_box(context, dimension, size, &box));
    const dge_status status = dge_mesh_transform(box, move, NULL, mesh);
    dge_mesh_destroy(box);
    return status;
}

static dge_status create_twisted_box(dge_context *context, int dimension, int size,
                                     dge_mesh **mesh) {
    return create_moved_box(context, dimension, size, twist_top, mesh);
}

static dge_status create_wrung_box(dge_context *context, int dimension, int size, dge_mesh **mesh) {
    return create_moved_box(context, dimension, size, wring, mesh);
}

typedef struct hexahedra {
    int64_t node_count, cell_count;
    double (*nodes)[3];
    dge_shape *shapes;
    int64_t *offsets, *corners;
} hexahedra;

/* Half of the unit cube, with n cells across. */
static void add_block(hexahedra *self, int64_t n, double bottom) {
    const int64_t row = n + 1, layers = (n + 1) / 2, steps[4] = {0, 1, row + 1, row};
    for (int64_t k = 0; k < row * row * (layers + 1); k++, self->node_count++) {
        const int64_t x = k % row, y = k / row % row, z = k / row / row;
        self->nodes[self->node_count][0] = (double)x / (double)n;
        self->nodes[self->node_count][1] = (double)y / (double)n;
        self->nodes[self->node_count][2] = bottom + 0.5 * (double)z / (double)layers;
        if (x == n || y == n || z == layers)
            continue;
        for (int corner = 0; corner < 8; corner++)
            self->corners[8 * self->cell_count + corner] =
                self->node_count + steps[corner % 4] + corner / 4 * row * row;
        self->shapes[self->cell_count++] = DGE_SHAPE_HEXAHEDRON;
        self->offsets[self->cell_count] = 8 * self->cell_count;
    }
}

static dge_status create_glued_blocks(dge_context *context, int dimension, int size,
                                      dge_mesh **mesh) {
    const int64_t fine = 3 * (int64_t)size / 2;
    const size_t room = (size_t)fmin(pow((double)fine + 3, 3), 1e15);
    hexahedra all = {.nodes = calloc(room, sizeof *all.nodes),
                     .shapes = calloc(room, sizeof *all.shapes),
                     .offsets = calloc(room, sizeof *all.offsets),
                     .corners = calloc(room, 8 * sizeof *all.corners)};
    dge_mesh *apart = NULL;
    dge_status status = DGE_ERROR_MEMORY;
    if (all.nodes != NULL && all.shapes != NULL && all.offsets != NULL && all.corners != NULL) {
        add_block(&all, size, 0);
        add_block(&all, fine, 0.5);
        status = dge_mesh_create(context, dimension, all.node_count, all.nodes[0], all.cell_count,
                                 all.shapes, all.offsets, all.corners, &apart);
    }
    free(all.nodes), free(all.shapes), free(all.offsets), free(all.corners);
    if (status == DGE_OK)
        status = dge_mesh_glue(apart, 0, mesh);
    dge_mesh_destroy(apart);
    return status;
}

static dge_status create_spectral(dge_mesh *mesh, int degree, dge_space **space) {
    return dge_space_create(mesh, DGE_FAMILY_SPECTRAL, degree, space);
}

static dge_status create_simplices(dge_context *context, int dimension, int size, dge_mesh **mesh) {
    const double from[] = {0, 0, 0}, to[] = {1, 1, 1};
    const int64_t divisions[] = {size, size, size};
    return dge_mesh_create_box(context, dimension, from, to, divisions, DGE_BOX_SIMPLEX, mesh);
}

static dge_status create_voronoi(dge_context *context, int dimension, int size, dge_mesh **mesh) {
    enum { SEED = 1, SMOOTHING = 5 };
    const double from[] = {0, 0, 0}, to[] = {1, 1, 1};
    return dge_mesh_create_voronoi(context, dimension, from, to, size, SEED, SMOOTHING, mesh);
}

/* No two faces of Voronoi cells lie in one plane, so these keep all that their fine cells have. */
static dge_status create_agglomerates(dge_context *context, int dimension, int size,
                                      dge_mesh **mesh) {
    enum { FINE_CELLS = 30 };
    dge_mesh *fine = NULL;
    TRY(create_voronoi(context, dimension, (int)fmin(1e9, (double)size * FINE_CELLS), &fine));
    const dge_status status = dge_mesh_agglomerate(fine, size, mesh);
    dge_mesh_destroy(fine);
    return status;
}

static dge_status create_modal(dge_mesh *mesh, int degree, dge_space **space) {
    return dge_space_create(mesh, DGE_FAMILY_MODAL, degree, space);
}

static dge_status create_separate_cells(dge_mesh *mesh, int degree, dge_space **space) {
    TRY(create_spectral(mesh, degree, space));
    return dge_space_set_continuity(*space, DGE_CONTINUITY_CELL);
}

static dge_status create_mixed(dge_mesh *mesh, int degree, dge_space **space) {
    return dge_space_create(mesh, DGE_FAMILY_MIXED, degree, space);
}

const problem problems[] = {
    {"flat3d", "equal hexahedra", 3, 32, 4, measure_steps, create_box, create_spectral,
     .aligned = true},
    {"deformed3d", "hexahedra under a twisted top", 3, 32, 4, measure_steps, create_twisted_box,
     .create_space = create_spectral},
    {"skewed3d", "deformed3d, wrung so that no cell stands upright", 3, 32, 4, measure_steps,
     create_wrung_box, create_spectral, .skewed = true},
    {"graded3d", "deformed3d, with a material that varies within each cell", 3, 32, 4,
     measure_steps, create_twisted_box, create_spectral, .graded = true},
    {"flat2d", "equal quadrilaterals", 2, 384, 4, measure_steps, create_box, create_spectral,
     .aligned = true},
    {"gmsh3d", "the hexahedra of --mesh", 3, 1, 4, measure_steps, .create_space = create_spectral,
     .skewed = true},
    {"busy3d", "flat3d, absorbing, damped, with 1,000 receivers", 3, 32, 4, measure_steps,
     create_box, create_spectral, .aligned = true, .busy = true},
    {"lossy3d", "deformed3d, absorbing, with three mechanisms of Q", 3, 32, 4, measure_steps,
     create_twisted_box, create_spectral, .lossy = true},
    {"pml3d", "flat3d, with a PML of three cells on five sides", 3, 32, 4, measure_steps,
     create_box, create_spectral, .aligned = true, .layered = true},
    {"fault3d", "deformed3d, with and without 100,000 subfaults", 3, 32, 4, measure_fault,
     create_twisted_box, .create_space = create_spectral},
    {"late-growth", "grounds in which a plain PML blows up; the size is in steps", 2, 200000, 4,
     .measure = measure_late_growth},
    {"round-off", "single against double precision, over 100,000 steps", 3, 4, 4, measure_round_off,
     create_twisted_box, .create_space = create_spectral},
    {"dg3d", "flat3d, continuous within cells only", 3, 32, 4, measure_steps, create_box,
     create_separate_cells, .aligned = true},
    {"glued3d", "two blocks that meet 3 to 2", 3, 24, 4, measure_steps, create_glued_blocks,
     create_spectral, .aligned = true},
    {"small3d", "deformed3d, small enough for a matrix", 3, 10, 4, measure_steps,
     create_twisted_box, create_spectral, .baseline = true},
    {"poly2d", "Voronoi polygons", 2, 20000, 5, measure_steps, create_voronoi, create_modal,
     .baseline = true},
    {"poly3d", "Voronoi polyhedra", 3, 4000, 3, measure_steps, create_voronoi, create_modal,
     .baseline = true},
    {"merged2d", "agglomerates of 30 Voronoi polygons", 2, 5000, 5, measure_steps,
     create_agglomerates, create_modal, .baseline = true},
    {"merged3d", "agglomerates of 30 Voronoi polyhedra", 3, 1000, 3, measure_steps,
     create_agglomerates, create_modal, .baseline = true},
    {"tetrahedra", "six to a cube", 3, 15, 3, measure_steps, create_simplices, create_modal,
     .baseline = true},
    {"tets3d", "the time to a misfit of 1%, on --tetrahedra and on a box", 3, 24, 5,
     .measure = measure_tetrahedra},
    {"pipe2d", "local steps round a pipe, on quadrilaterals", 2, 1, 4, measure_local_steps,
     .create_space = create_spectral},
    {"pipe3d", "local steps round a pipe, on hexahedra", 3, 1, 4, measure_local_steps,
     .create_space = create_spectral},
    {"slivers2d", "local steps on Gmsh's triangles", 2, 1, 4, measure_local_steps,
     .create_space = create_modal},
    {"slivers3d", "local steps on Gmsh's tetrahedra", 3, 1, 3, measure_local_steps,
     .create_space = create_modal},
    {"even3d", "local steps on flat3d, where they must cost nothing", 3, 32, 4, measure_local_steps,
     create_box, .create_space = create_spectral},
    {"shots", "a further shot on some of these; the size is in per cent of theirs", 3, 100, 4,
     .measure = measure_shots},
    {"adjoint3d", "a gradient on deformed3d, over 100 times --steps", 3, 12, 4, measure_gradient,
     create_twisted_box, .create_space = create_spectral},
    {"adjoint2d", "the same on flat2d", 2, 96, 4, measure_gradient, create_box,
     .create_space = create_spectral},
    {"adjoint-vary", "the same on graded3d", 3, 12, 4, measure_gradient, create_twisted_box,
     create_spectral, .graded = true},
    {"adjoint-q", "the same on lossy3d", 3, 12, 4, measure_gradient, create_twisted_box,
     create_spectral, .lossy = true},
    {"adjoint-pml", "the same on pml3d", 3, 14, 4, measure_gradient, create_box, create_spectral,
     .layered = true},
    {"adjoint-tets", "the same on tetrahedra", 3, 7, 3, measure_gradient, create_simplices,
     .create_space = create_modal},
    {"coupling", "states in memory and reactions, on lossy3d", 3, 24, 4,
     .measure = measure_coupling},
    {"basin2d", "a ground against equal cells, for 1%; the size is the width in km", 2, 20, 4,
     .measure = measure_basin},
    {"smooth2d", "basin2d, with a speed that rises smoothly into the rock", 2, 20, 4,
     .measure = measure_basin, .graded = true},
    {"meshing", "the time to make a ground's mesh; the size is its frequency", 3, 10, 4,
     .measure = measure_meshing},
    {"accuracy", "the time to a misfit of 1e-3", 2, 80, 8, .measure = measure_accuracy},
    {"static3d", "a static solve on equal hexahedra", 3, 20, 4, measure_static, create_box,
     .create_space = create_spectral},
    {"static-poly3d", "the same on Voronoi polyhedra", 3, 2000, 3, measure_static, create_voronoi,
     .create_space = create_modal},
    {"static-poly2d", "the same on Voronoi polygons", 2, 5000, 4, measure_static, create_voronoi,
     .create_space = create_modal},
    {"slow3d", "time-DG against leap-frog, under a slow load", 3, 6, 4, measure_slow_load,
     create_box, .create_space = create_spectral},
    {"afw2d", "a time-harmonic solve on triangles", 2, 128, 2, measure_harmonic, create_simplices,
     .create_space = create_mixed},
    {"slabs2d", "time-DG against the Kronecker system", 2, 56, 4, measure_slabs, create_box,
     .create_space = create_spectral},
    {"slabs3d", "matrix-free time-DG, with dashpots", 3, 18, 4, measure_slabs, create_box,
     .create_space = create_spectral},
};
const int problem_count = sizeof problems / sizeof *problems;
