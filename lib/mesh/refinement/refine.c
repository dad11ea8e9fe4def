/* Cuts every cell: into halves of its own shape, or into a quadrilateral or hexahedron at each
 * corner. The corners of the children are the cell's own, and the middles of its edges, its sides
 * and itself. */
#include "base/context.h"
#include "mesh/geometry/map.h"
#include "mesh/memory.h"
#include "mesh/refinement/midpoints.h"

enum { MAX_CHILDREN = 10 };

typedef struct child {
    dge_shape shape;
    int corners[DGI_MAX_CORNERS]; /* nodes of the parent; of either orientation */
} child;

/* What is left of a cell once a half-size copy is taken from each corner. */
static const child INNER_TRIANGLE[] = {{DGE_SHAPE_TRIANGLE, {4, 5, 3}}};
static const child INNER_PRISM[] = {{DGE_SHAPE_PRISM, {6, 9, 7, 15, 17, 16}},
                                    {DGE_SHAPE_PRISM, {15, 17, 16, 12, 14, 13}}};
static const child INNER_PYRAMID[] = {{DGE_SHAPE_PYRAMID, {7, 12, 11, 9, 13}},
                                      {DGE_SHAPE_TETRAHEDRON, {5, 13, 7, 9}},
                                      {DGE_SHAPE_TETRAHEDRON, {8, 13, 9, 11}},
                                      {DGE_SHAPE_TETRAHEDRON, {10, 13, 11, 12}},
                                      {DGE_SHAPE_TETRAHEDRON, {6, 13, 12, 7}}};

/* The octahedron in a tetrahedron: each diagonal, then the ring of nodes around it. */
static const int OCTAHEDRON[3][6] = {{4, 8, 5, 6, 7, 9}, {5, 7, 4, 6, 8, 9}, {6, 9, 4, 5, 8, 7}};

/* A cell with the corners of its children, which begin with its nodes of second order. */
typedef struct parent {
    dgi_map map;
    int count;
    unsigned spans[DGI_MAX_MAP_NODES];
    int64_t nodes[DGI_MAX_MAP_NODES];
} parent;

typedef enum pattern { HALVES, TENSOR_CELLS } pattern;

typedef struct refinement {
    pattern pattern;
    const dge_mesh *coarse;
    dge_mesh *fine;
    dgi_midpoints midpoints;
    int64_t *first_child; /* of each coarse cell, and one more */
} refinement;

/* Adds `weight` times the mean of the corners in `span`. */
static void add_mean(const dgi_reference *reference, unsigned span, double weight, double xi[3]) {
    for (int i = 0; i < 3; i++) {
        int sum = 0;
        for (unsigned rest = span; rest != 0; rest &= rest - 1)
            sum += reference->corners[__builtin_ctz(rest)][i];
        xi[i] += weight * sum / __builtin_popcount(span);
    }
}

static dge_status add_node(dge_mesh *fine, const dgi_map *map, const double xi[3], int64_t *node) {
    GROW(POOL(fine), fine->nodes, fine->node_count + 1);
    dgi_map_evaluate(map, xi, fine->nodes[fine->node_count], NULL);
    *node = fine->node_count++;
    return DGE_OK;
}

/* Second-order nodes that the coarse mesh has already are used again. */
static dge_status adopt_nodes(refinement *work) {
    const dge_mesh *const coarse = work->coarse;
    for (int64_t cell = 0; cell < coarse->cell_count; cell++) {
        const dgi_reference *const reference = dgi_reference_of(coarse->shapes[cell]);
        const int64_t *const nodes = dgi_list(&coarse->cell_nodes, cell);
        for (int k = reference->corner_count; k < dgi_list_size(&coarse->cell_nodes, cell); k++) {
            int64_t *node = NULL;
            TRY(dgi_midpoint_node(&work->midpoints, nodes, reference->spans[k], &node));
            *node = nodes[k];
        }
    }
    return DGE_OK;
}

/* Extends the corners of a child to all its second-order nodes. */
static dge_status elevate(refinement *work, const parent *whole, const child *piece,
                          int64_t *nodes) {
    const dgi_reference *const reference = dgi_reference_of(piece->shape);
    for (int k = reference->corner_count; k < reference->node_count; k++) {
        const unsigned span = reference->spans[k];
        int64_t *node = NULL;
        TRY(dgi_midpoint_node(&work->midpoints, nodes, span, &node));
        if (*node < 0) {
            double xi[3] = {0};
            for (unsigned rest = span; rest != 0; rest &= rest - 1)
                add_mean(dgi_reference_of(whole->map.shape),
                         whole->spans[piece->corners[__builtin_ctz(rest)]],
                         1.0 / __builtin_popcount(span), xi);
            TRY(add_node(work->fine, &whole->map, xi, node));
        }
        nodes[k] = *node;
    }
    return DGE_OK;
}

static dge_status load_parent(refinement *work, int64_t cell, parent *whole) {
    const dge_shape shape = work->coarse->shapes[cell];
    const dgi_reference *const reference = dgi_reference_of(shape);
    dgi_map_load(work->coarse, cell, &whole->map);
    for (whole->count = 0; whole->count < reference->node_count; whole->count++)
        whole->spans[whole->count] = reference->spans[whole->count];
    if (work->pattern == TENSOR_CELLS && !dgi_is_tensor(shape)) {
        for (int side = 0; side < reference->side_count; side++)
            if (reference->sides[side].corner_count == 3)
                whole->spans[whole->count++] = dgi_side_span(reference, side);
        whole->spans[whole->count++] = (1U << (unsigned)reference->corner_count) - 1;
    }
    COPY(whole->nodes, dgi_list(&work->coarse->cell_nodes, cell), reference->corner_count);
    for (int k = reference->corner_count; k < whole->count; k++) {
        int64_t *node = NULL;
        TRY(dgi_midpoint_node(&work->midpoints, whole->nodes, whole->spans[k], &node));
        if (*node < 0) {
            double xi[3] = {0};
            add_mean(reference, whole->spans[k], 1, xi);
            TRY(add_node(work->fine, &whole->map, xi, node));
        }
        whole->nodes[k] = *node;
    }
    return DGE_OK;
}

/* Each corner of the child is the middle of the least edge, side or cell that holds the parent's
 * corner and some of its neighbours. The parent lists those from the least to the greatest. */
static child tensor_child(const parent *whole, int corner) {
    const int d = dgi_dimension(whole->map.dimension);
    child result = {d == 2 ? DGE_SHAPE_QUADRILATERAL : DGE_SHAPE_HEXAHEDRON, {0}};
    const dgi_reference *const tensor = dgi_reference_of(result.shape);
    int neighbours[3] = {0};
    (void)dgi_reference_neighbours(dgi_reference_of(whole->map.shape), corner, neighbours);
    for (int k = 0; k < tensor->corner_count; k++) {
        unsigned held = 1U << (unsigned)corner;
        for (int i = 0; i < d; i++)
            held |= (unsigned)tensor->corners[k][i] << (unsigned)neighbours[i];
        while ((held & ~whole->spans[result.corners[k]]) != 0)
            result.corners[k]++;
    }
    return result;
}

static int corner_children(dge_shape shape, child *children) {
    const dgi_reference *const reference = dgi_reference_of(shape);
    for (int c = 0; c < reference->corner_count; c++) {
        children[c].shape = shape;
        for (int k = 0; k < reference->corner_count; k++) {
            const int *const a = reference->corners[c], *const b = reference->corners[k];
            children[c].corners[k] =
                dgi_reference_node(reference, (int[]){a[0] + b[0], a[1] + b[1], a[2] + b[2]});
        }
    }
    return reference->corner_count;
}

/* Cutting along the shortest diagonal keeps repeated refinement from making slivers. */
static void cut_octahedron(const dge_mesh *fine, const int64_t *nodes, child *children) {
    const int *best = OCTAHEDRON[0];
    double shortest = INFINITY;
    for (int d = 0; d < 3; d++) {
        const int *const cut = OCTAHEDRON[d];
        const double length = dgi_distance3(fine->nodes[nodes[cut[0]]], fine->nodes[nodes[cut[1]]]);
        if (length < shortest * (1 - 1e-6)) {
            shortest = length;
            best = cut;
        }
    }
    for (int i = 0; i < 4; i++)
        children[i] =
            (child){DGE_SHAPE_TETRAHEDRON, {best[0], best[1], best[2 + i], best[2 + (i + 1) % 4]}};
}

static int child_count(pattern cut, dge_shape shape) {
    if (cut == TENSOR_CELLS)
        return dgi_reference_of(shape)->corner_count;
    return shape == DGE_SHAPE_PYRAMID ? MAX_CHILDREN : dgi_reference_of(shape)->dimension * 4 - 4;
}

static void inner_children(const dge_mesh *fine, dge_shape shape, const int64_t *nodes,
                           child *children) {
    if (shape == DGE_SHAPE_TRIANGLE)
        COPY(children, INNER_TRIANGLE, LENGTH(INNER_TRIANGLE));
    else if (shape == DGE_SHAPE_PRISM)
        COPY(children, INNER_PRISM, LENGTH(INNER_PRISM));
    else if (shape == DGE_SHAPE_PYRAMID)
        COPY(children, INNER_PYRAMID, LENGTH(INNER_PYRAMID));
    else if (shape == DGE_SHAPE_TETRAHEDRON)
        cut_octahedron(fine, nodes, children);
}

static dge_status split_cell(refinement *work, int64_t cell) {
    dge_mesh *const fine = work->fine;
    parent whole = {0};
    TRY(load_parent(work, cell, &whole));
    const dge_shape shape = whole.map.shape;
    const bool curved = dgi_map_is_curved(&whole.map);
    child children[MAX_CHILDREN] = {0};
    if (work->pattern == HALVES)
        inner_children(fine, shape, whole.nodes, children + corner_children(shape, children));
    for (int c = 0; c < child_count(work->pattern, shape); c++) {
        if (work->pattern == TENSOR_CELLS)
            children[c] = tensor_child(&whole, c);
        const int64_t index = work->first_child[cell] + c;
        const dgi_reference *const reference = dgi_reference_of(children[c].shape);
        int64_t *const offsets = fine->cell_nodes.offsets + index;
        offsets[1] = offsets[0] + (curved ? reference->node_count : reference->corner_count);
        GROW(POOL(fine), fine->cell_nodes.items, offsets[1]);
        int64_t *const items = fine->cell_nodes.items + offsets[0];
        for (int k = 0; k < reference->corner_count; k++)
            items[k] = whole.nodes[children[c].corners[k]];
        if (curved)
            TRY(elevate(work, &whole, children + c, items));
        fine->shapes[index] = children[c].shape;
        if (fine->cell_labels != NULL)
            fine->cell_labels[index] = work->coarse->cell_labels[cell];
    }
    return DGE_OK;
}

static bool lies_on_side(const dge_mesh *fine, int64_t face, const parent *whole, int side) {
    const unsigned span = dgi_side_span(dgi_reference_of(whole->map.shape), side);
    int64_t found = 0;
    for (int64_t i = 0; i < dgi_list_size(&fine->face_nodes, face); i++)
        for (int k = 0; k < whole->count; k++)
            found += (whole->spans[k] & ~span) == 0 &&
                     whole->nodes[k] == dgi_list(&fine->face_nodes, face)[i];
    return found == dgi_list_size(&fine->face_nodes, face);
}

/* Appends the 2 to 4 pieces of a coarse face. */
static dge_status split_face(refinement *work, int64_t face, int64_t *pieces, int64_t *count) {
    const int64_t cell = work->coarse->faces[face].cells[0];
    const dgi_lists *const faces = &work->fine->cell_faces;
    parent whole = {0};
    TRY(load_parent(work, cell, &whole));
    const int64_t limit = *count + 4;
    for (int64_t i = faces->offsets[work->first_child[cell]];
         i < faces->offsets[work->first_child[cell + 1]] && *count < limit; i++)
        if (lies_on_side(work->fine, faces->items[i], &whole, work->coarse->faces[face].sides[0]))
            pieces[(*count)++] = faces->items[i];
    return DGE_OK;
}

static dge_status split_group(refinement *work, dge_group_kind kind, const dgi_group *group) {
    SCRATCH(scratch, CONTEXT(work->fine));
    NEW(&scratch, int64_t, members, group->count * (kind == DGE_GROUP_REGION ? MAX_CHILDREN : 4));
    int64_t count = 0;
    for (int64_t i = 0; i < group->count; i++) {
        const int64_t member = group->members[i];
        if (kind == DGE_GROUP_BOUNDARY)
            TRY(split_face(work, member, members, &count));
        else
            for (int64_t c = work->first_child[member]; c < work->first_child[member + 1]; c++)
                members[count++] = c;
    }
    return dgi_mesh_inherit_group(work->fine, kind, group, count, members);
}

static dge_status cut_cells(const dge_mesh *coarse, pattern cut, dge_mesh **refined) {
    SCRATCH(scratch, CONTEXT(coarse));
    NEW_HANDLE(CONTEXT(coarse), dge_mesh, fine);
    refinement work = {cut, coarse, fine, .midpoints = {.pool = &scratch}};
    ALLOCATE(&scratch, work.first_child, coarse->cell_count + 1);
    for (int64_t cell = 0; cell < coarse->cell_count; cell++)
        work.first_child[cell + 1] =
            work.first_child[cell] + child_count(cut, coarse->shapes[cell]);
    const int64_t cell_count = work.first_child[coarse->cell_count];
    TRY(dgi_mesh_begin(fine, coarse->dimension, coarse->node_count, cell_count,
                       cell_count * dgi_cell_corner_count(coarse, 0)));
    COPY(fine->nodes, coarse->nodes, coarse->node_count);
    if (coarse->cell_labels != NULL)
        ALLOCATE(POOL(fine), fine->cell_labels, cell_count);
    TRY(adopt_nodes(&work));
    for (int64_t cell = 0; cell < coarse->cell_count; cell++)
        TRY(split_cell(&work, cell));
    fine->periods = coarse->periods;
    fine->has_loose_contacts = coarse->has_loose_contacts;
    TRY(dgi_mesh_assemble(fine));
    for (int kind = 0; kind < 2; kind++)
        for (int64_t g = 0; g < coarse->group_counts[kind]; g++)
            TRY(split_group(&work, (dge_group_kind)kind, coarse->groups[kind] + g));
    *refined = dgi_retain(fine);
    return DGE_OK;
}

static dge_status check_memory(const dge_mesh *mesh, int times) {
    const double children = pow(2, (double)mesh->dimension * times);
    double bytes = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        bytes += children * dgi_least_cell_bytes(mesh->shapes[cell]);
    if (bytes > dgi_bytes_left(CONTEXT(mesh)))
        return FAIL(CONTEXT(mesh), DGE_ERROR_MEMORY,
                    "out of memory: refining %d times would make %.3g cells", times,
                    children * (double)mesh->cell_count);
    return DGE_OK;
}

dge_status dge_mesh_refine(const dge_mesh *mesh, int times, dge_mesh **refined) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE_POINTER(context, refined);
    REQUIRE(context, times >= 0, "a mesh cannot be refined %d times", times);
    TRY(dgi_mesh_require_uncut(mesh, "refine"));
    if (times == 0)
        return dgi_mesh_copy(mesh, NULL, NULL, refined);
    if (dgi_mesh_has_polytopes(mesh))
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "polygons and polyhedra cannot be refined, as no halving keeps their shapes: "
                    "ask for more Voronoi cells, or refine before agglomerating");
    TRY(check_memory(mesh, times));
    AUTO_RELEASE dge_mesh *current = NULL;
    for (int i = 0; i < times; i++) {
        dge_mesh *next = NULL;
        TRY(cut_cells(i == 0 ? mesh : current, HALVES, &next));
        dgi_release(current);
        current = next;
    }
    *refined = dgi_retain(current);
    return DGE_OK;
}

dge_status dge_mesh_split(const dge_mesh *mesh, dge_mesh **split) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE_POINTER(context, split);
    TRY(dgi_mesh_require_uncut(mesh, "split"));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const dge_shape shape = mesh->shapes[cell];
        if (shape == DGE_SHAPE_PYRAMID || dgi_reference_of(shape) == NULL)
            return FAIL(context, DGE_ERROR_UNSUPPORTED,
                        "%s %" PRId64 " is a %s, which cannot be split into quadrilaterals or "
                        "hexahedra: mesh without such cells, or use the modal space on the mesh as "
                        "it is",
                        dgi_cell_noun(mesh), dgi_cell_label(mesh, cell),
                        shape == DGE_SHAPE_PYRAMID ? "pyramid" : "polygon or polyhedron");
    }
    return cut_cells(mesh, TENSOR_CELLS, split);
}
