#include "mesh/refinement/forest.h"

#include "mesh/geometry/map.h"

dge_status dgi_forest_plant(const dge_mesh *root, int64_t leaf_count, dgi_pool *pool,
                            dgi_forest *forest) {
    *forest = (dgi_forest){.root = root,
                           .reference = dgi_reference_of(root->shapes[0]),
                           .level_bits = dgi_level_bits(root),
                           .pool = pool,
                           .midpoints = {.pool = pool},
                           .branch_count = root->cell_count,
                           .leaf_count = root->cell_count,
                           .node_count = root->node_count};
    ALLOCATE(pool, forest->branches, dgi_max(2 * leaf_count, root->cell_count));
    ALLOCATE(pool, forest->nodes, root->node_count);
    ALLOCATE(pool, forest->last_cuts, root->node_count);
    COPY(forest->nodes, root->nodes, root->node_count);
    for (int64_t cell = 0; cell < root->cell_count; cell++) {
        COPY(forest->branches[cell].corners, dgi_list(&root->cell_nodes, cell),
             forest->reference->corner_count);
        forest->branches[cell].place.root = cell;
    }
    return DGE_OK;
}

static void place_node(const dgi_forest *forest, const dgi_branch *branch, unsigned span,
                       double x[3]) {
    const dge_mesh *const root = forest->root;
    double corners[DGI_MAX_CORNERS][3];
    if (dgi_list_size(&root->cell_nodes, branch->place.root) == forest->reference->corner_count) {
        for (int k = 0; k < forest->reference->corner_count; k++)
            COPY(corners[k], forest->nodes[branch->corners[k]], 3);
        dgi_span_mean(corners, span, x);
        return;
    }
    dgi_map map;
    double xi[3];
    dgi_map_load(root, branch->place.root, &map);
    dgi_corners_in_ancestor(root, &branch->place, 0, corners);
    dgi_span_mean(corners, span, xi);
    dgi_map_evaluate(&map, xi, x, NULL);
}

dge_status dgi_forest_node(dgi_forest *forest, const dgi_branch *branch, unsigned span,
                           int64_t *node) {
    int64_t *known = NULL;
    TRY(dgi_midpoint_node(&forest->midpoints, branch->corners, span, &known));
    if (*known < 0) {
        GROW(forest->pool, forest->nodes, forest->node_count + 1);
        GROW(forest->pool, forest->last_cuts, forest->node_count + 1);
        place_node(forest, branch, span, forest->nodes[forest->node_count]);
        *known = forest->node_count++;
        for (unsigned rest = span; rest != 0; rest &= rest - 1)
            forest->last_cuts[branch->corners[__builtin_ctz(rest)]] = forest->node_count;
    }
    *node = *known;
    return DGE_OK;
}

static dge_status check_divisible(const dgi_forest *forest, const dgi_branch *branch) {
    const double *const x = forest->nodes[branch->corners[0]];
    REQUIRE(forest->pool->context, branch->place.depth + forest->level_bits <= DGI_PATH_BITS,
            "the cell at %s cannot be refined: a %s has at most %d levels below it",
            dgi_mesh_point_text(forest->root, x).text, forest->reference->name,
            DGI_PATH_BITS / forest->level_bits);
    REQUIRE(
        forest->pool->context,
        dgi_distance3(x, forest->nodes[branch->corners[1]]) > 1e3 * dgi_round_off(x),
        "the cell at %s cannot be refined: it would be lost in the round-off of its coordinates",
        dgi_mesh_point_text(forest->root, x).text);
    return DGE_OK;
}

static dgi_place place_child(const dgi_forest *forest, const dgi_place *parent, int child,
                             const unsigned *spans) {
    dgi_place place = *parent;
    place.depth = (uint8_t)(place.depth + forest->level_bits);
    place.path |= (uint64_t)child << (64U - place.depth);
    for (int s = 0; s < forest->reference->side_count; s++) {
        const dgi_side *const side = forest->reference->sides + s;
        unsigned reached = 0;
        for (int k = 0; k < side->corner_count; k++)
            reached |= spans[side->corners[k]];
        if (reached != dgi_side_span(forest->reference, s))
            place.side_depths[s] = place.depth;
    }
    return place;
}

static dge_status split(dgi_forest *forest, int64_t index) {
    const int child_count = 1 << forest->level_bits;
    GROW(forest->pool, forest->branches, forest->branch_count + child_count);
    dgi_branch *const parent = forest->branches + index;
    TRY(check_divisible(forest, parent));
    if (parent->place.depth == 0)
        parent->marking = dgi_root_marking(forest->root, index);
    parent->first_child = forest->branch_count;
    for (int c = 0; c < child_count; c++) {
        dgi_branch *const child = forest->branches + forest->branch_count++;
        unsigned spans[DGI_MAX_CORNERS] = {0};
        child->marking = parent->marking;
        dgi_split(forest->root->shapes[0], c, &child->marking, spans);
        child->place = place_child(forest, &parent->place, c, spans);
        for (int k = 0; k < forest->reference->corner_count; k++) {
            if (spans[k] == 1U << (unsigned)k)
                child->corners[k] = parent->corners[k];
            else if (forest->level_bits > 1 && k < c) /* where children c and k meet */
                child->corners[k] = forest->branches[parent->first_child + k].corners[c];
            else
                TRY(dgi_forest_node(forest, parent, spans[k], child->corners + k));
        }
    }
    forest->leaf_count += child_count - 1;
    return DGE_OK;
}

static dge_status deepen(dgi_forest *forest, int64_t index, int depth) {
    if (forest->branches[index].place.depth >= depth)
        return DGE_OK;
    if (forest->branches[index].first_child == 0)
        TRY(split(forest, index));
    for (int c = 0; c < 1 << forest->level_bits; c++)
        TRY(deepen(forest, forest->branches[index].first_child + c, depth));
    return DGE_OK;
}

dge_status dgi_forest_reach(dgi_forest *forest, const dgi_place *place, int depth) {
    int64_t index = place->root;
    for (int above = 0; above < depth && above < place->depth; above += forest->level_bits) {
        if (forest->branches[index].first_child == 0)
            TRY(split(forest, index));
        index =
            forest->branches[index].first_child + dgi_path_step(place, above, forest->level_bits);
    }
    return deepen(forest, index, depth);
}

static int64_t middle_of(const dgi_forest *forest, int64_t from, int64_t to) {
    return dgi_midpoint_find(&forest->midpoints, (int64_t[]){from, to}, 3);
}

/* A simplex may have no node on an edge, and another cell no more than one. */
static bool fits(const dgi_forest *forest, const dgi_branch *leaf) {
    const dgi_reference *const reference = forest->reference;
    const bool simplex = forest->level_bits == 1;
    unsigned stale = 0;
    for (int k = 0; k < reference->corner_count; k++)
        stale |= (unsigned)(forest->last_cuts[leaf->corners[k]] > leaf->checked) << (unsigned)k;
    for (int e = 0; e < reference->edge_count && stale != 0; e++) {
        const unsigned span = reference->spans[reference->corner_count + e];
        if (simplex ? (stale & span) != span : (stale & span) == 0)
            continue;
        const int64_t from = leaf->corners[__builtin_ctz(span)];
        const int64_t to = leaf->corners[__builtin_ctz(span & (span - 1))];
        const int64_t middle = middle_of(forest, from, to);
        if (middle >= 0 &&
            (simplex || middle_of(forest, from, middle) >= 0 || middle_of(forest, middle, to) >= 0))
            return false;
    }
    return true;
}

dge_status dgi_forest_close(dgi_forest *forest) {
    for (int64_t before = 0; before < forest->node_count;) {
        before = forest->node_count;
        for (int64_t index = 0; index < forest->branch_count; index++) {
            dgi_branch *const branch = forest->branches + index;
            if (branch->first_child != 0)
                continue;
            if (fits(forest, branch))
                branch->checked = forest->node_count;
            else
                TRY(split(forest, index));
        }
    }
    return DGE_OK;
}
