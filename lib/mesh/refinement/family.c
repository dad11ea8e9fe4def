#include "mesh/refinement/family.h"

/* A strict order on edges, so that the cells around a face agree on its longest. */
typedef struct edge_rank {
    double length;
    int64_t low, high;
} edge_rank;

static bool outranks(const edge_rank *a, const edge_rank *b) {
    if (a->length != b->length)
        return a->length > b->length;
    return a->low != b->low ? a->low < b->low : a->high < b->high;
}

/* The longest edge that does not end at the corner `without`. */
static void longest_edge(const dge_mesh *mesh, int64_t cell, int without, uint8_t ends[2]) {
    const int64_t *const nodes = dgi_list(&mesh->cell_nodes, cell);
    edge_rank best = {.length = -1};
    for (int j = 1; j <= mesh->dimension; j++) {
        for (int i = 0; i < j; i++) {
            if (i == without || j == without)
                continue;
            edge_rank edge = {0, dgi_min(nodes[i], nodes[j]), dgi_max(nodes[i], nodes[j])};
            edge.length = dgi_distance3(mesh->nodes[edge.low], mesh->nodes[edge.high]);
            if (outranks(&edge, &best)) {
                best = edge;
                ends[0] = (uint8_t)i;
                ends[1] = (uint8_t)j;
            }
        }
    }
}

dgi_marking dgi_root_marking(const dge_mesh *root, int64_t cell) {
    dgi_marking marking = {0};
    if (dgi_is_simplex(root->shapes[cell]))
        longest_edge(root, cell, -1, marking.ends);
    for (int k = 0; k < 4 && root->shapes[cell] == DGE_SHAPE_TETRAHEDRON; k++) {
        uint8_t ends[2] = {0};
        longest_edge(root, cell, k, ends);
        marking.apexes[k] = (uint8_t)(6 - k - ends[0] - ends[1]);
    }
    return marking;
}

/* The middle of the cut edge takes the place of the corner `lost`. */
static dgi_marking mark_child(const dgi_marking *parent, int corner_count, int kept, int lost) {
    dgi_marking child = {0};
    const int apex = corner_count == 4 ? parent->apexes[lost] : -1;
    for (int k = 0, found = 0; k < corner_count; k++) {
        if (k != lost && k != apex)
            child.ends[found++] = (uint8_t)k;
        child.apexes[k] = (uint8_t)lost;
    }
    if (corner_count == 4) {
        const bool planar = parent->apexes[kept] == apex;
        child.apexes[lost] = (uint8_t)apex;
        if (planar && parent->flagged)
            child.apexes[kept] = (uint8_t)apex;
        child.flagged = planar && !parent->flagged;
    }
    return child;
}

void dgi_split(dge_shape shape, int child, dgi_marking *marking, unsigned spans[DGI_MAX_CORNERS]) {
    const int corner_count = dgi_reference_of(shape)->corner_count;
    if (dgi_is_simplex(shape)) {
        const int kept = marking->ends[child], lost = marking->ends[1 - child];
        for (int k = 0; k < corner_count; k++)
            spans[k] = 1U << (unsigned)k;
        spans[lost] |= spans[kept];
        *marking = mark_child(marking, corner_count, kept, lost);
        return;
    }
    /* The corners of the unit cube where x, y or z is 1. A child holds the corner of its index. */
    static const unsigned far_sides[3] = {0x66U, 0xccU, 0xf0U};
    for (int k = 0; k < corner_count; k++) {
        const unsigned pair = (1U << (unsigned)k) | (1U << (unsigned)child);
        spans[k] = (1U << (unsigned)corner_count) - 1;
        for (int i = 0; i < 3; i++) {
            if ((pair & far_sides[i]) == pair)
                spans[k] &= far_sides[i];
            else if ((pair & far_sides[i]) == 0)
                spans[k] &= ~far_sides[i];
        }
    }
}

void dgi_span_mean(double points[DGI_MAX_CORNERS][3], unsigned span, double mean[3]) {
    const double share = 1.0 / __builtin_popcount(span);
    ZERO(mean, 3);
    for (; span != 0; span &= span - 1)
        for (int i = 0; i < 3; i++)
            mean[i] += share * points[__builtin_ctz(span)][i];
}

void dgi_corners_in_ancestor(const dge_mesh *root, const dgi_place *place, int depth,
                             double xi[DGI_MAX_CORNERS][3]) {
    const dge_shape shape = root->shapes[place->root];
    const dgi_reference *const reference = dgi_reference_of(shape);
    const int bits = dgi_level_bits(root);
    for (int k = 0; k < DGI_MAX_CORNERS; k++)
        for (int i = 0; i < 3; i++)
            xi[k][i] = reference->corners[k][i];
    dgi_marking marking = dgi_root_marking(root, place->root);
    for (int above = 0; above < place->depth; above += bits) {
        unsigned spans[DGI_MAX_CORNERS] = {0};
        dgi_split(shape, dgi_path_step(place, above, bits), &marking, spans);
        if (above < depth)
            continue;
        double parent[DGI_MAX_CORNERS][3];
        COPY(parent, xi, DGI_MAX_CORNERS);
        for (int k = 0; k < reference->corner_count; k++)
            dgi_span_mean(parent, spans[k], xi[k]);
    }
}
