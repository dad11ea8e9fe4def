#include "mesh/polytopes/shell.h"

#include <stdlib.h>

#include "linalg/sets.h"
#include "mesh/build.h"
#include "mesh/geometry/map.h"
#include "mesh/polytopes/outline.h"

/* `use` is twice the loop, plus 1 if that runs from high to low. */
typedef struct dgi_shell_edge {
    int64_t low, high, use;
} edge;

dge_status dgi_refuse_polytope(const dge_mesh *mesh, int64_t cell, const char *fault,
                               int64_t node) {
    return FAIL(CONTEXT(mesh), DGE_ERROR_INPUT, "%s %" PRId64 ", a %s, %s %s", dgi_cell_noun(mesh),
                dgi_cell_label(mesh, cell), mesh->dimension == 2 ? "polygon" : "polyhedron", fault,
                dgi_mesh_point_text(mesh, mesh->nodes[node]).text);
}

static int compare_edges(const void *first, const void *second) {
    const edge *const a = first, *const b = second;
    return a->low != b->low ? dgi_compare_indices(&a->low, &b->low)
                            : dgi_compare_indices(&a->high, &b->high);
}

/* The first of the cell's nodes on the way from one to another. */
static int64_t next_on_edge(const dgi_shell *shell, const dge_mesh *mesh, int64_t from,
                            int64_t to) {
    const double *const a = mesh->nodes[from], *const b = mesh->nodes[to];
    const double length = dgi_distance3(a, b);
    const double tolerance = 1e-12 * length + dgi_round_off(a) + dgi_round_off(b);
    int64_t next = to;
    for (int64_t k = 0; k < shell->node_count; k++) {
        const double *const x = mesh->nodes[shell->nodes[k]];
        if (dgi_distance3(x, b) < length && dgi_distance_to_segment(x, a, b) <= tolerance &&
            dgi_distance3(a, x) < dgi_distance3(a, mesh->nodes[next]))
            next = shell->nodes[k];
    }
    return next;
}

static dge_status list_edges(dgi_shell *shell, const dge_mesh *mesh, int64_t count,
                             const dgi_lists *loops, bool split) {
    shell->edge_count = 0;
    for (int64_t loop = 0; loop < count; loop++) {
        const int64_t size = dgi_list_size(loops, loop), *const nodes = dgi_list(loops, loop);
        for (int64_t k = 0; k < size; k++) {
            for (int64_t from = nodes[k], to = nodes[(k + 1) % size]; from != to;) {
                const int64_t next = split ? next_on_edge(shell, mesh, from, to) : to;
                GROW(shell->pool, shell->edges, shell->edge_count + 1);
                shell->edges[shell->edge_count++] =
                    (edge){dgi_min(from, next), dgi_max(from, next), 2 * loop + (from > next)};
                from = next;
            }
        }
    }
    qsort(shell->edges, (size_t)shell->edge_count, sizeof(edge), compare_edges);
    return DGE_OK;
}

/* The first edge that is not in exactly two faces, or NULL. `uses` says in how many it is. */
static const edge *find_odd_edge(const dgi_shell *shell, int64_t *uses) {
    for (int64_t i = 0; i < shell->edge_count; i += 2) {
        const edge *const first = shell->edges + i;
        *uses = 1;
        while (i + *uses < shell->edge_count && compare_edges(first, first + *uses) == 0)
            ++*uses;
        if (*uses != 2)
            return first;
    }
    return NULL;
}

/* An edge may have a hanging node that only some of its faces list. */
static dge_status pair_edges(dgi_shell *shell, const dge_mesh *mesh, int64_t cell, int64_t count,
                             const dgi_lists *loops) {
    const edge *odd = NULL;
    int64_t uses = 0;
    for (int split = 0; split < 2; split++) {
        TRY(list_edges(shell, mesh, count, loops, split));
        odd = find_odd_edge(shell, &uses);
        if (odd == NULL)
            return DGE_OK;
    }
    return dgi_refuse_polytope(mesh, cell,
                               uses == 1 ? "is open: only one of its faces has an edge from"
                                         : "intersects itself: more than two of its faces share "
                                           "an edge from",
                               odd->low);
}

dge_status dgi_shell_orient(dgi_shell *shell, const dge_mesh *mesh, int64_t cell, int64_t count,
                            const dgi_lists *loops) {
    const int64_t total = loops->offsets[count] - loops->offsets[0], first = dgi_list(loops, 0)[0];
    GROW(shell->pool, shell->nodes, total);
    COPY(shell->nodes, dgi_list(loops, 0), total);
    shell->node_count = dgi_sort_without_repeats(total, shell->nodes);
    TRY(pair_edges(shell, mesh, cell, count, loops));

    /* Member 2 k is loop k as it is, and 2 k + 1 its reverse. Those that agree are joined. */
    GROW(shell->pool, shell->sets, 2 * count);
    dgi_sets_reset(2 * count, shell->sets);
    for (const edge *pair = shell->edges; pair < shell->edges + shell->edge_count; pair += 2) {
        dgi_sets_join(shell->sets, pair[0].use, pair[1].use ^ 1);
        dgi_sets_join(shell->sets, pair[0].use ^ 1, pair[1].use);
    }
    if (dgi_sets_find(shell->sets, 1) == 0)
        return dgi_refuse_polytope(mesh, cell, "intersects itself: it has no outside, near", first);
    double volume = 0, noise = 0;
    for (int64_t loop = 0; loop < count; loop++) {
        const int64_t set = dgi_sets_find(shell->sets, 2 * loop);
        if (set > 1)
            return dgi_refuse_polytope(mesh, cell, "has a surface in several pieces, one at",
                                       dgi_list(loops, loop)[0]);
        const dgi_outline outline =
            dgi_outline_of(mesh, dgi_list_size(loops, loop), dgi_list(loops, loop));
        double mean[3];
        dgi_outline_mean(&outline, mean);
        dgi_subtract3(mean, mesh->nodes[first], mean);
        volume += (set == 0 ? 1 : -1) * outline.area * dgi_dot3(outline.normal, mean);
        noise += outline.area * (outline.round_off + 1e-12 * dgi_norm3(mean));
    }
    if (!(fabs(volume) > noise))
        return dgi_refuse_polytope(mesh, cell, "is flat or intersects itself, near", first);
    for (int64_t loop = 0; loop < count; loop++)
        if ((dgi_sets_find(shell->sets, 2 * loop) == 0) != (volume > 0))
            dgi_reverse(dgi_list_size(loops, loop), loops->items + loops->offsets[loop]);
    return DGE_OK;
}
