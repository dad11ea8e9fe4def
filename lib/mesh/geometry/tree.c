#include "mesh/geometry/tree.h"

#include "mesh/build.h"
#include "mesh/geometry/map.h"

/* A cell as the bisection sees it. In a structured mesh its centre is its place in the grid, which
 * keeps the blocks regular under any deformation. */
typedef struct item {
    float centre[3], width[3];
    int64_t cell;
} item;

typedef struct bisection {
    dge_mesh *mesh;
    item *items;
    bool structured;
    uint64_t seed;
} bisection;

static inline bool precedes(const item *a, const item *b, int axis) {
    if (a->centre[axis] != b->centre[axis])
        return a->centre[axis] < b->centre[axis];
    for (int i = 0; i < 3; i++)
        if (a->centre[i] != b->centre[i])
            return a->centre[i] < b->centre[i];
    return a->cell < b->cell;
}

static inline void swap_items(item *a, item *b) {
    const item kept = *a;
    *a = *b;
    *b = kept;
}

/* Brings the `cut` first items along the axis to the front (Hoare's selection). */
static void select_first(item *items, int64_t count, int64_t cut, int axis, uint64_t *seed) {
    for (int64_t low = 0, high = count - 1; low < high;) {
        const item pivot = items[low + (int64_t)(dgi_random(seed) * (double)(high - low))];
        int64_t i = low, j = high;
        while (i <= j) {
            while (precedes(items + i, &pivot, axis))
                i++;
            while (precedes(&pivot, items + j, axis))
                j--;
            if (i <= j)
                swap_items(items + i++, items + j--);
        }
        if (j < cut)
            low = i;
        if (cut < i)
            high = j;
    }
}

/* The axis along which the centres span the most cell widths, and their range on it. */
static int longest_axis(const item *items, int64_t count, int dimension, float range[2]) {
    int longest = 0;
    double most = -1;
    for (int axis = dimension - 1; axis >= 0; axis--) {
        float low = INFINITY, high = -INFINITY;
        double widths = 0;
        for (int64_t i = 0; i < count; i++) {
            const float x = items[i].centre[axis];
            low = x < low ? x : low;
            high = x > high ? x : high;
            widths += items[i].width[axis];
        }
        const double length = (high - low) / widths;
        if (length > most) {
            most = length;
            longest = axis;
            range[0] = low;
            range[1] = high;
        }
    }
    return longest;
}

/* Splits a grid after an even number of layers, near the middle, if whole leaves lie before that.
 * Returns the cut, or 0. */
static int64_t split_between_layers(item *items, int64_t count, int axis, const float range[2]) {
    const float middle = range[0] + 2 * floorf((range[1] - range[0] + 2) / 4);
    const float planes[] = {middle, middle + 2, middle - 2};
    for (int p = 0; p < LENGTH(planes); p++) {
        int64_t cut = 0;
        for (int64_t i = 0; i < count; i++)
            if (items[i].centre[axis] < planes[p])
                swap_items(items + cut++, items + i);
        if (cut % DGI_LEAF_CELLS == 0 && 4 * cut >= count && 4 * cut <= 3 * count)
            return cut;
    }
    return 0;
}

/* The own cells of a distributed mesh come first, so that they fill whole batches. Returns the cut,
 * or 0. */
static int64_t split_off_rim(const dge_mesh *mesh, item *items) {
    int64_t own = 0;
    for (int64_t i = 0; i < mesh->cell_count; i++)
        if (dgi_is_own(mesh, items[i].cell))
            swap_items(items + own++, items + i);
    return own < mesh->cell_count ? own / DGI_LEAF_CELLS * DGI_LEAF_CELLS : 0;
}

static void widen_node(dgi_tree *node, const double low[3], const double high[3], double size) {
    for (int i = 0; i < 3; i++) {
        node->low[i] = low[i] < node->low[i] ? low[i] : node->low[i];
        node->high[i] = high[i] > node->high[i] ? high[i] : node->high[i];
    }
    node->cell_size = size > node->cell_size ? size : node->cell_size;
}

static void make_leaf(const bisection *work, dgi_tree *node, int64_t first, int count) {
    int64_t *const cells = work->mesh->order + first;
    for (int i = 0; i < count; i++) {
        cells[i] = work->items[first + i].cell;
        double low[3], high[3];
        dgi_cell_bounds(work->mesh, cells[i], low, high);
        widen_node(node, low, high,
                   fmax(high[0] - low[0], fmax(high[1] - low[1], high[2] - low[2])));
    }
    dgi_insertion_sort(count, cells);
}

static void bisect(bisection *work, dgi_tree *node, int64_t first, int64_t count) {
    *node = (dgi_tree){.low = {INFINITY, INFINITY, INFINITY},
                       .high = {-INFINITY, -INFINITY, -INFINITY}};
    if (count <= DGI_LEAF_CELLS) {
        make_leaf(work, node, first, (int)count);
        return;
    }
    item *const items = work->items + first;
    float range[2] = {0};
    const int axis = longest_axis(items, count, work->mesh->dimension, range);
    node->cut = count == work->mesh->cell_count ? split_off_rim(work->mesh, items) : 0;
    if (node->cut == 0 && work->structured)
        node->cut = split_between_layers(items, count, axis, range);
    if (node->cut == 0) {
        node->cut = (count / 2 + DGI_LEAF_CELLS / 2) / DGI_LEAF_CELLS * DGI_LEAF_CELLS;
        select_first(items, count, node->cut, axis, &work->seed);
    }
    dgi_tree *const children[2] = {node + 1, node + dgi_second_child(node->cut)};
    bisect(work, children[0], first, node->cut);
    bisect(work, children[1], first + node->cut, count - node->cut);
    for (int i = 0; i < 2; i++)
        widen_node(node, children[i]->low, children[i]->high, children[i]->cell_size);
}

/* Measured from the first cell and in its size, so that single precision serves in any units. */
static void describe_by_position(const dge_mesh *mesh, item *items) {
    const double *const origin = mesh->nodes[mesh->cell_nodes.items[0]];
    const double unit = dgi_cell_diameter(mesh, 0), limit = 1e30;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        double low[3], high[3];
        dgi_cell_bounds(mesh, cell, low, high);
        items[cell].cell = cell;
        for (int i = 0; i < 3; i++) {
            const double centre = ((low[i] + high[i]) / 2 - origin[i]) / unit;
            items[cell].centre[i] = (float)fmax(-limit, fmin(centre, limit));
            items[cell].width[i] = (float)fmin((high[i] - low[i]) / unit, limit);
        }
    }
}

dge_status dgi_mesh_build_tree(dge_mesh *mesh) {
    SCRATCH(scratch, CONTEXT(mesh));
    int32_t(*places)[3] = NULL;
    TRY(dgi_mesh_lattice(mesh, &scratch, &places));
    bisection work = {.mesh = mesh, .structured = places != NULL};
    ALLOCATE(&scratch, work.items, mesh->cell_count);
    if (places == NULL)
        describe_by_position(mesh, work.items);
    for (int64_t cell = 0; places != NULL && cell < mesh->cell_count; cell++) {
        const int32_t *const at = places[cell];
        work.items[cell] = (item){{(float)at[0], (float)at[1], (float)at[2]}, {1, 1, 1}, cell};
    }
    const int64_t leaves = (mesh->cell_count + DGI_LEAF_CELLS - 1) / DGI_LEAF_CELLS;
    ALLOCATE(POOL(mesh), mesh->order, mesh->cell_count);
    ALLOCATE(POOL(mesh), mesh->tree, 2 * leaves - 1);
    bisect(&work, mesh->tree, 0, mesh->cell_count);
    return DGE_OK;
}
