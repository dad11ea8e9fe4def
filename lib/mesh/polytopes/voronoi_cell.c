#include "mesh/polytopes/voronoi_cell.h"

#include "mesh/polytopes/outline.h"

typedef dgi_voronoi_vertex vertex;

static void place_vertex(dgi_voronoi_cell *cell, int index, const vertex *point) {
    cell->vertices[index] = *point;
    const uint8_t *const planes = point->planes;
    cell->owners[planes[0]][planes[1]] = cell->owners[planes[1]][planes[2]] =
        cell->owners[planes[2]][planes[0]] = (uint8_t)index;
}

static void update_reach(dgi_voronoi_cell *cell) {
    double farthest = 0;
    for (int v = 0; v < cell->vertex_count; v++) {
        const double square = dgi_dot3(cell->vertices[v].x, cell->vertices[v].x);
        farthest = square > farthest ? square : farthest;
    }
    cell->reach = 4 * farthest;
}

/* The slab of a 2D diagram needs no thickness: only vertical planes ever cut it. */
static void start_from_box(const dgi_sites *sites, const double site[3], dgi_voronoi_cell *cell) {
    cell->plane_count = DGI_WALLS;
    cell->vertex_count = 8;
    for (int wall = 0; wall < DGI_WALLS; wall++)
        cell->sources[wall] = -1 - wall;
    for (int v = 0; v < 8; v++) {
        const int high[3] = {v % 2, v / 2 % 2, v / 4}, odd = (high[0] + high[1] + high[2]) % 2;
        vertex point = {0};
        for (int i = 0; i < 3; i++) {
            point.x[i] = i < sites->dimension ? high[i] * sites->size[i] - site[i] : 0;
            point.planes[odd ? 2 - i : i] = (uint8_t)(2 * i + high[i]);
        }
        place_vertex(cell, v, &point);
    }
    update_reach(cell);
}

/* Where the new plane meets each edge that leaves the part cut away. Returns how many, or -1 if
 * they do not form a loop. */
static int cut_edges(const dgi_voronoi_cell *cell, const double *heights, vertex *added) {
    bool entered[DGI_MAX_PLANES] = {0};
    int count = 0;
    for (int v = 0; v < cell->vertex_count; v++) {
        const vertex *const lost = cell->vertices + v;
        for (int k = 0; k < 3 && heights[v] > 0; k++) {
            const uint8_t a = lost->planes[k], b = lost->planes[(k + 1) % 3];
            const int w = cell->owners[b][a];
            if (w >= cell->vertex_count || (heights[w] <= 0 && entered[a]))
                return -1;
            if (heights[w] > 0)
                continue;
            entered[a] = true;
            const double *const kept = cell->vertices[w].x;
            const double share = heights[w] / (heights[w] - heights[v]);
            added[count] = (vertex){.planes = {a, b, (uint8_t)cell->plane_count}};
            for (int i = 0; i < 3; i++)
                added[count].x[i] = kept[i] + share * (lost->x[i] - kept[i]);
            count++;
        }
    }
    return count;
}

typedef struct neighbour {
    double offset[3], square;
    int64_t site;
} neighbour;

static bool clip(dgi_voronoi_cell *cell, const neighbour *other) {
    double heights[DGI_MAX_VERTICES];
    int lost = 0;
    for (int v = 0; v < cell->vertex_count; v++) {
        heights[v] = dgi_dot3(cell->vertices[v].x, other->offset) - other->square / 2;
        lost += heights[v] > 0;
    }
    if (lost == 0)
        return other->square > 0;
    vertex added[DGI_MAX_PLANES];
    const int count = cell->plane_count < DGI_MAX_PLANES ? cut_edges(cell, heights, added) : -1;
    if (count < 3 || cell->vertex_count - lost + count > DGI_MAX_VERTICES)
        return false;
    for (int v = cell->vertex_count - 1; v >= 0; v--)
        if (heights[v] > 0 && v < --cell->vertex_count)
            place_vertex(cell, v, cell->vertices + cell->vertex_count);
    for (int k = 0; k < count; k++)
        place_vertex(cell, cell->vertex_count++, added + k);
    cell->sources[cell->plane_count++] = other->site;
    update_reach(cell);
    return true;
}

enum { QUEUE_SIZE = 96 };

/* Neighbours wait here, nearest first, since the near ones spare most of the others a cut. */
typedef struct search {
    const dgi_sites *sites;
    int64_t site, home[3];
    dgi_voronoi_cell *cell;
    bool sound;
    int waiting;
    neighbour queue[QUEUE_SIZE];
} search;

static void flush(search *work) {
    for (int k = 0; k < work->waiting && work->sound; k++)
        if (work->queue[k].square < work->cell->reach)
            work->sound = clip(work->cell, work->queue + k);
    work->waiting = 0;
}

static void visit_bin(search *work, int64_t bin) {
    const dgi_sites *const sites = work->sites;
    for (int64_t i = 0; i < dgi_list_size(&sites->bins, bin); i++) {
        neighbour other = {.site = dgi_list(&sites->bins, bin)[i]};
        dgi_subtract3(sites->at[other.site], sites->at[work->site], other.offset);
        other.square = dgi_dot3(other.offset, other.offset);
        if (other.site == work->site || other.square >= work->cell->reach)
            continue;
        int k = work->waiting++;
        for (; k > 0 && work->queue[k - 1].square > other.square; k--)
            work->queue[k] = work->queue[k - 1];
        work->queue[k] = other;
        if (work->waiting == QUEUE_SIZE)
            flush(work);
    }
}

/* The bins `ring` steps from the site's own; the first ring takes that one in too. Returns the
 * distance to the nearest bin beyond. */
static double visit_ring(search *work, int64_t ring) {
    const dgi_sites *const sites = work->sites;
    const int64_t *const home = work->home, *const divisions = sites->divisions;
    int64_t low[3], high[3];
    double beyond = INFINITY;
    for (int i = 0; i < 3; i++) {
        low[i] = dgi_max(home[i] - ring, 0);
        high[i] = dgi_min(home[i] + ring + 1, divisions[i]);
        const double width = sites->size[i] / (double)divisions[i], x = sites->at[work->site][i];
        if (low[i] > 0)
            beyond = fmin(beyond, x - (double)low[i] * width);
        if (high[i] < divisions[i])
            beyond = fmin(beyond, (double)high[i] * width - x);
    }
    for (int64_t k = low[2]; k < high[2]; k++) {
        for (int64_t j = low[1]; j < high[1]; j++) {
            const bool whole_row =
                ring == 1 || imaxabs(k - home[2]) == ring || imaxabs(j - home[1]) == ring;
            for (int64_t i = low[0]; i < high[0]; i++)
                if (whole_row || imaxabs(i - home[0]) == ring)
                    visit_bin(work, (k * divisions[1] + j) * divisions[0] + i);
        }
    }
    flush(work);
    return beyond;
}

bool dgi_voronoi_clip(const dgi_sites *sites, int64_t site, dgi_voronoi_cell *cell) {
    start_from_box(sites, sites->at[site], cell);
    search work = {.sites = sites, .site = site, .cell = cell, .sound = true};
    for (int i = 0; i < 3; i++)
        work.home[i] = dgi_bin_along(sites, i, sites->at[site][i]);
    double beyond = 0;
    for (int64_t ring = 1; work.sound && beyond * beyond < cell->reach; ring++)
        beyond = visit_ring(&work, ring);
    return work.sound;
}

/* The plane that comes before this one at a vertex, or -1 if the vertex is not on it. */
static int plane_before(const vertex *point, int plane) {
    for (int k = 0; k < 3; k++)
        if (point->planes[k] == plane)
            return point->planes[(k + 2) % 3];
    return -1;
}

int dgi_voronoi_loop(const dgi_voronoi_cell *cell, int plane, int loop[DGI_MAX_VERTICES]) {
    int v = 0, count = 0;
    while (v < cell->vertex_count && plane_before(cell->vertices + v, plane) < 0)
        v++;
    while (v < cell->vertex_count && count < cell->vertex_count && (count == 0 || v != loop[0])) {
        const int next = plane_before(cell->vertices + v, plane);
        if (next < 0)
            break;
        loop[count++] = v;
        v = cell->owners[plane][next];
    }
    return count;
}

void dgi_voronoi_centroid(const dgi_voronoi_cell *cell, int dimension, double centroid[3]) {
    const double site[3] = {0, 0, dimension == 2};
    const int first = dimension == 2 ? DGI_FLOOR : 0;
    double total = 0, sum[3] = {0};
    for (int plane = first; plane < (dimension == 2 ? first + 1 : cell->plane_count); plane++) {
        int loop[DGI_MAX_VERTICES];
        const int count = dgi_voronoi_loop(cell, plane, loop);
        for (int k = 1; k + 1 < count; k++) {
            const double *const a = cell->vertices[loop[0]].x, *const b = cell->vertices[loop[k]].x;
            const double *const c = cell->vertices[loop[k + 1]].x;
            const double weight = fabs(dgi_height3(a, b, c, site));
            total += weight;
            for (int i = 0; i < 3; i++)
                sum[i] += weight * (a[i] + b[i] + c[i]);
        }
    }
    for (int i = 0; i < 3; i++)
        centroid[i] = total > 0 ? sum[i] / (total * (dimension + 1)) : 0;
}
