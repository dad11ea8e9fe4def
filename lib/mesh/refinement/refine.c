/* Uniform refinement. The corners of a cell's children are its nodes of second order. */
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

typedef struct refinement {
    const dge_mesh *coarse;
    dge_mesh *fine;
    dgi_midpoints midpoints;
    int64_t *first_child; /* of each coarse cell, and one more */
} refinement;

static void reference_node(const dgi_reference *reference, int k, double xi[3]) {
    for (int i = 0; i < 3; i++)
        xi[i] = reference->halves[k][i] / 2.0;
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

/* Extends the corners of a piece of the map's cell to all its second-order nodes. A NULL piece is
 * the cell itself. */
static dge_status elevate(refinement *work, const dgi_map *map, const child *piece,
                          int64_t *nodes) {
    const dgi_reference *const whole = dgi_reference_of(map->shape);
    const dgi_reference *const reference = piece != NULL ? dgi_reference_of(piece->shape) : whole;
    for (int k = reference->corner_count; k < reference->node_count; k++) {
        const unsigned span = reference->spans[k];
        int64_t *node = NULL;
        TRY(dgi_midpoint_node(&work->midpoints, nodes, span, &node));
        if (*node < 0) {
            double xi[3] = {0}, corner[3];
            for (unsigned rest = span; rest != 0; rest &= rest - 1) {
                const int c = __builtin_ctz(rest);
                reference_node(whole, piece != NULL ? piece->corners[c] : c, corner);
                for (int i = 0; i < 3; i++)
                    xi[i] += corner[i] / __builtin_popcount(span);
            }
            TRY(add_node(work->fine, map, xi, node));
        }
        nodes[k] = *node;
    }
    return DGE_OK;
}

static dge_status parent_nodes(refinement *work, int64_t cell, dgi_map *map, int64_t *nodes) {
    dgi_map_load(work->coarse, cell, map);
    COPY(nodes, dgi_list(&work->coarse->cell_nodes, cell),
         dgi_cell_corner_count(work->coarse, cell));
    return elevate(work, map, NULL, nodes);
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

static int child_count(dge_shape shape) {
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
    dgi_map map;
    int64_t nodes[DGI_MAX_MAP_NODES];
    TRY(parent_nodes(work, cell, &map, nodes));
    child children[MAX_CHILDREN] = {0};
    inner_children(fine, map.shape, nodes, children + corner_children(map.shape, children));
    for (int c = 0; c < child_count(map.shape); c++) {
        const int64_t index = work->first_child[cell] + c;
        const dgi_reference *const reference = dgi_reference_of(children[c].shape);
        int64_t *const offsets = fine->cell_nodes.offsets + index;
        offsets[1] = offsets[0] +
                     (dgi_map_is_curved(&map) ? reference->node_count : reference->corner_count);
        GROW(POOL(fine), fine->cell_nodes.items, offsets[1]);
        int64_t *const items = fine->cell_nodes.items + offsets[0];
        for (int k = 0; k < reference->corner_count; k++)
            items[k] = nodes[children[c].corners[k]];
        if (dgi_map_is_curved(&map))
            TRY(elevate(work, &map, children + c, items));
        fine->shapes[index] = children[c].shape;
        if (fine->cell_labels != NULL)
            fine->cell_labels[index] = work->coarse->cell_labels[cell];
    }
    return DGE_OK;
}

static bool lies_on_side(const dge_mesh *fine, int64_t face, const dgi_reference *reference,
                         const int64_t *nodes, int side) {
    const unsigned span = dgi_side_span(reference, side);
    int64_t found = 0;
    for (int64_t i = 0; i < dgi_list_size(&fine->face_nodes, face); i++)
        for (int k = 0; k < reference->node_count; k++)
            found += (reference->spans[k] & ~span) == 0 &&
                     nodes[k] == dgi_list(&fine->face_nodes, face)[i];
    return found == dgi_list_size(&fine->face_nodes, face);
}

/* Appends the 2 or 4 pieces of a coarse face. */
static dge_status split_face(refinement *work, int64_t face, int64_t *pieces, int64_t *count) {
    const int64_t cell = work->coarse->faces[face].cells[0];
    const dgi_lists *const faces = &work->fine->cell_faces;
    dgi_map map;
    int64_t nodes[DGI_MAX_MAP_NODES];
    TRY(parent_nodes(work, cell, &map, nodes));
    const int64_t limit = *count + 4;
    for (int64_t i = faces->offsets[work->first_child[cell]];
         i < faces->offsets[work->first_child[cell + 1]] && *count < limit; i++)
        if (lies_on_side(work->fine, faces->items[i], dgi_reference_of(map.shape), nodes,
                         work->coarse->faces[face].sides[0]))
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

static dge_status refine_once(const dge_mesh *coarse, dge_mesh **refined) {
    SCRATCH(scratch, CONTEXT(coarse));
    NEW_HANDLE(CONTEXT(coarse), dge_mesh, fine);
    refinement work = {coarse, fine, .midpoints = {.pool = &scratch}};
    ALLOCATE(&scratch, work.first_child, coarse->cell_count + 1);
    for (int64_t cell = 0; cell < coarse->cell_count; cell++)
        work.first_child[cell + 1] = work.first_child[cell] + child_count(coarse->shapes[cell]);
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
        TRY(refine_once(i == 0 ? mesh : current, &next));
        dgi_release(current);
        current = next;
    }
    *refined = dgi_retain(current);
    return DGE_OK;
}
