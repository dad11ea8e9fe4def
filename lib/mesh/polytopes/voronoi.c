/* Centroidal Voronoi meshes of a box, by Lloyd's iteration.
 *
 * Each cell is clipped on its own, and a vertex is known by the four sites or walls that it lies
 * between. If all of those agree on every vertex, the mesh conforms. Where they do not, or an edge
 * is next to nothing, the sites are nudged out of their degenerate position and it is made anew. */
#include "base/loop.h"
#include "mesh/build.h"
#include "mesh/geometry/map.h"
#include "mesh/memory.h"
#include "mesh/polytopes/voronoi_cell.h"

/* In mean spacings of the sites. */
static const double SHORTEST_EDGE = 1e-7, NUDGE = 1e-3;

enum { MAX_ATTEMPTS = 30 };

typedef struct corner {
    int64_t sources[4]; /* rising, so walls come first */
    int64_t uses;
    double x[3];
} corner;

typedef struct diagram {
    dgi_pool *pool;
    const double *from, *to;
    dgi_sites sites;
    dgi_voronoi_cell *cell;
    uint64_t seed;
    double shortest_edge;
    bool *troubled; /* by site */

    int64_t corner_count, table_size, *table; /* corner + 1 */
    corner *corners;
    int64_t loop_count, *cell_offsets;
    dgi_lists loops; /* polygons, or the faces of polyhedra */
} diagram;

/* An axis too short for a layer of cells is left out of their spacing. */
static void choose_bins(dgi_sites *sites) {
    double width = 0;
    for (int pass = 0; pass < 3; pass++) {
        double logarithm = -log((double)sites->count), axes = 0;
        for (int i = 0; i < sites->dimension; i++) {
            logarithm += sites->size[i] >= width ? log(sites->size[i]) : 0;
            axes += sites->size[i] >= width;
        }
        width = axes > 0 ? exp(logarithm / axes) : width;
    }
    sites->spacing = width;
    /* The bins number the cells, so libm's last digit must not decide a whole quotient. */
    for (int i = 0; i < 3; i++)
        sites->divisions[i] =
            i < sites->dimension ? dgi_max((int64_t)(sites->size[i] / (1.3 * width) + 1e-7), 1) : 1;
}

/* Renumbers the sites by bin, which keeps neighbours near in memory. */
static dge_status sort_into_bins(diagram *work) {
    dgi_sites *const sites = &work->sites;
    SCRATCH(scratch, work->pool->context);
    NEW(&scratch, int64_t, keys, sites->count);
    NEW(&scratch, double[3], unsorted, sites->count);
    COPY(unsorted, sites->at, sites->count);
    for (int64_t s = 0; s < sites->count; s++)
        for (int i = 2; i >= 0; i--)
            keys[s] = keys[s] * sites->divisions[i] + dgi_bin_along(sites, i, sites->at[s][i]);
    dgi_free(work->pool, sites->bins.offsets);
    dgi_free(work->pool, sites->bins.items);
    TRY(dgi_lists_from_keys(work->pool, sites->count, keys,
                            sites->divisions[0] * sites->divisions[1] * sites->divisions[2],
                            &sites->bins));
    for (int64_t s = 0; s < sites->count; s++) {
        COPY(sites->at[s], unsorted[sites->bins.items[s]], 3);
        sites->bins.items[s] = s;
    }
    return DGE_OK;
}

typedef struct smoother {
    const dgi_sites *sites;
    double (*steps)[3];
    dgi_voronoi_cell cell;
} smoother;

static dge_status find_step(void *worker, int64_t site) {
    smoother *const self = worker;
    ZERO(self->steps[site], 3);
    if (dgi_voronoi_clip(self->sites, site, &self->cell))
        dgi_voronoi_centroid(&self->cell, self->sites->dimension, self->steps[site]);
    return DGE_OK;
}

static dge_status smooth(diagram *work, int iterations) {
    dgi_sites *const sites = &work->sites;
    NEW(work->pool, double[3], steps, sites->count);
    const smoother worker = {sites, .steps = steps};
    for (int iteration = 0; iteration < iterations; iteration++) {
        TRY(dgi_progress(work->pool->context, "smoothing the mesh",
                         (double)iteration / iterations));
        TRY(sort_into_bins(work));
        TRY(LOOP(work->pool->context, 0, sites->count, DGI_GRAIN, find_step, &worker));
        for (int64_t s = 0; s < sites->count; s++)
            for (int i = 0; i < sites->dimension; i++)
                sites->at[s][i] += steps[s][i];
    }
    return DGE_OK;
}

static void place_corner(const diagram *work, int64_t site, const double offset[3], corner *point) {
    for (int i = 0; i < work->sites.dimension; i++)
        point->x[i] = work->from[i] + (work->sites.at[site][i] + offset[i]);
    for (int k = 0; point->sources[k] < 0; k++) {
        const int64_t wall = -1 - point->sources[k];
        if (wall / 2 < work->sites.dimension)
            point->x[wall / 2] = (wall % 2 == 0 ? work->from : work->to)[wall / 2];
    }
}

static dge_status find_corner(diagram *work, int64_t site, const dgi_voronoi_vertex *vertex,
                              int64_t *node) {
    corner point = {.sources = {[3] = site}};
    for (int k = 0; k < 3; k++)
        point.sources[k] = work->cell->sources[vertex->planes[k]];
    dgi_insertion_sort(4, point.sources);
    int64_t slot = dgi_hash_slot(4, point.sources, work->table_size);
    while (work->table[slot] != 0 && memcmp(work->corners[work->table[slot] - 1].sources,
                                            point.sources, sizeof point.sources) != 0)
        slot = (slot + 1) % work->table_size;
    if (work->table[slot] == 0) {
        REQUIRE(work->pool->context, work->corner_count + 1 < work->table_size,
                "the Voronoi diagram has too many vertices; try another seed");
        GROW(work->pool, work->corners, work->corner_count + 1);
        place_corner(work, site, vertex->x, &point);
        work->corners[work->corner_count++] = point;
        work->table[slot] = work->corner_count;
    }
    *node = work->table[slot] - 1;
    work->corners[*node].uses++;
    return DGE_OK;
}

static dge_status add_cell(diagram *work, int64_t site) {
    const dgi_voronoi_cell *const cell = work->cell;
    const bool solid = work->sites.dimension == 3;
    int64_t nodes[DGI_MAX_VERTICES], items[DGI_MAX_VERTICES];
    for (int v = 0; v < cell->vertex_count; v++)
        nodes[v] = -1;
    for (int plane = 0; plane < cell->plane_count; plane++) {
        int loop[DGI_MAX_VERTICES];
        const int count = solid || plane == DGI_FLOOR ? dgi_voronoi_loop(cell, plane, loop) : 0;
        for (int k = 0; k < count; k++) {
            const dgi_voronoi_vertex *const vertex = cell->vertices + loop[k];
            if (nodes[loop[k]] < 0)
                TRY(find_corner(work, site, vertex, nodes + loop[k]));
            items[k] = nodes[loop[k]];
            const double edge = dgi_distance3(vertex->x, cell->vertices[loop[(k + 1) % count]].x);
            work->troubled[site] |= count < 3 || edge < work->shortest_edge;
        }
        if (count > 0)
            TRY(dgi_lists_append(work->pool, &work->loops, work->loop_count++, count, items));
    }
    work->cell_offsets[site + 1] = work->loop_count;
    return DGE_OK;
}

static dge_status draw_cells(diagram *work) {
    TRY(sort_into_bins(work));
    work->corner_count = work->loop_count = 0;
    ZERO(work->table, work->table_size);
    for (int64_t s = 0; s < work->sites.count; s++) {
        work->troubled[s] = !dgi_voronoi_clip(&work->sites, s, work->cell);
        if (!work->troubled[s])
            TRY(add_cell(work, s));
    }
    for (const corner *point = work->corners; point < work->corners + work->corner_count; point++) {
        int walls = 0;
        while (point->sources[walls] < 0)
            walls++;
        for (int k = walls; k < 4 && point->uses != 4 - walls; k++)
            work->troubled[point->sources[k]] = true;
    }
    return DGE_OK;
}

/* Returns whether any site needed it. */
static bool nudge_sites(diagram *work) {
    dgi_sites *const sites = &work->sites;
    bool nudged = false;
    for (int64_t s = 0; s < sites->count; s++) {
        for (int i = 0; i < sites->dimension && work->troubled[s]; i++) {
            const double step =
                NUDGE * fmin(sites->spacing, sites->size[i]) * dgi_random(&work->seed);
            sites->at[s][i] += sites->at[s][i] < sites->size[i] / 2 ? step : -step;
            nudged = true;
        }
    }
    return nudged;
}

static dge_status draw_diagram(diagram *work) {
    /* Random sites have 2 vertices each in 2D, and 6.8 in 3D. */
    work->table_size = (work->sites.dimension == 2 ? 6 : 20) * work->sites.count + 64;
    ALLOCATE(work->pool, work->table, work->table_size);
    ALLOCATE(work->pool, work->troubled, work->sites.count);
    ALLOCATE(work->pool, work->cell_offsets, work->sites.count + 1);
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        TRY(draw_cells(work));
        if (!nudge_sites(work))
            return DGE_OK;
    }
    return FAIL(work->pool->context, DGE_ERROR_INPUT,
                "the Voronoi cells would be too small or thin for the precision of the box's "
                "coordinates");
}

static dge_status make_mesh(const diagram *work, dge_mesh *mesh) {
    const int64_t count = work->sites.count;
    const bool solid = work->sites.dimension == 3;
    TRY(dgi_mesh_begin(mesh, work->sites.dimension, work->corner_count, count,
                       solid ? 0 : work->loops.offsets[count]));
    for (int64_t node = 0; node < mesh->node_count; node++)
        COPY(mesh->nodes[node], work->corners[node].x, 3);
    for (int64_t cell = 0; cell < count; cell++)
        mesh->shapes[cell] = solid ? DGE_SHAPE_POLYHEDRON : DGE_SHAPE_POLYGON;
    if (!solid) {
        COPY(mesh->cell_nodes.offsets, work->loops.offsets, count + 1);
        COPY(mesh->cell_nodes.items, work->loops.items, work->loops.offsets[count]);
    }
    TRY(dgi_mesh_assemble_polytopes(mesh, &(dgi_shells){work->cell_offsets, work->loops}));
    return dgi_name_walls(mesh, work->from, work->to);
}

static dge_status scatter_sites(diagram *work) {
    dgi_sites *const sites = &work->sites;
    ALLOCATE(work->pool, sites->at, sites->count);
    ALLOCATE(work->pool, work->cell, 1);
    double farthest[3] = {0}, thinnest = INFINITY;
    sites->size[2] = 1;
    for (int i = 0; i < sites->dimension; i++) {
        sites->size[i] = work->to[i] - work->from[i];
        farthest[i] = fmax(fabs(work->from[i]), fabs(work->to[i]));
        thinnest = fmin(thinnest, sites->size[i]);
    }
    choose_bins(sites);
    work->shortest_edge =
        SHORTEST_EDGE * fmin(sites->spacing, thinnest) + 100 * dgi_round_off(farthest);
    for (int64_t s = 0; s < sites->count; s++)
        for (int i = 0; i < sites->dimension; i++)
            sites->at[s][i] = sites->size[i] * dgi_random(&work->seed);
    return DGE_OK;
}

dge_status dge_mesh_create_voronoi(dge_context *context, int dimension, const double *from,
                                   const double *to, int64_t cell_count, int64_t seed,
                                   int smoothing, dge_mesh **mesh) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, from);
    REQUIRE_POINTER(context, to);
    REQUIRE_POINTER(context, mesh);
    TRY(dgi_check_box(context, dimension, from, to));
    REQUIRE(context, cell_count > 0, "a Voronoi mesh needs at least one cell, not %" PRId64,
            cell_count);
    REQUIRE(context, smoothing >= 0, "a mesh cannot be smoothed %d times", smoothing);
    TRY(dgi_check_mesh_memory(context, (double)cell_count,
                              dimension == 2 ? DGE_SHAPE_POLYGON : DGE_SHAPE_POLYHEDRON));
    SCRATCH(scratch, context);
    diagram work = {.pool = &scratch,
                    .from = from,
                    .to = to,
                    .sites = {.dimension = dimension, .count = cell_count},
                    .seed = (uint64_t)seed};
    TRY(scatter_sites(&work));
    TRY(smooth(&work, smoothing));
    TRY(draw_diagram(&work));
    NEW_HANDLE(context, dge_mesh, made);
    TRY(make_mesh(&work, made));
    *mesh = dgi_retain(made);
    return DGE_OK;
}
