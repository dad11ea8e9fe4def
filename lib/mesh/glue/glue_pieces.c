/* Finds the facets that touch, and cuts them into pieces. */
#include "linalg/sets.h"
#include "mesh/build.h"
#include "mesh/geometry/map.h"
#include "mesh/geometry/tree.h"
#include "mesh/glue/glue.h"

/* Facets face each other if they are within 15 degrees of it. */
static const double FACING = -0.966;

typedef dge_status pair_action(dgi_gluing *work, int64_t first, int64_t second);

static bool is_near(const dgi_facet *facet, const double low[3], const double high[3]) {
    for (int i = 0; i < 3; i++)
        if (low[i] > facet->high[i] || high[i] < facet->low[i])
            return false;
    return true;
}

/* Acts on each later facet in a run of cells that is near this one and faces it. */
static dge_status visit(dgi_gluing *work, pair_action *action, int64_t index, const dgi_tree *node,
                        int64_t first, int64_t count) {
    const dgi_facet *const facet = work->facets + index;
    if (!is_near(facet, node->low, node->high))
        return DGE_OK;
    if (node->cut > 0) {
        TRY(visit(work, action, index, node + 1, first, node->cut));
        return visit(work, action, index, node + dgi_second_child(node->cut), first + node->cut,
                     count - node->cut);
    }
    const dgi_lists *const faces = &work->mesh->cell_faces;
    for (int64_t i = first; i < first + count; i++) {
        const int64_t cell = work->mesh->order[i];
        for (int64_t k = 0; k < dgi_list_size(faces, cell) && cell != facet->cell; k++) {
            const int64_t later = work->facet_of[dgi_list(faces, cell)[k]];
            if (later <= index)
                continue;
            const dgi_facet *const other = work->facets + later;
            if (facet->twin < 0 && other->twin < 0 && is_near(facet, other->low, other->high) &&
                dgi_dot3(facet->plane.normal, other->plane.normal) < FACING)
                TRY(action(work, index, later));
        }
    }
    return DGE_OK;
}

static dge_status for_each_pair(dgi_gluing *work, pair_action *action) {
    for (int64_t index = 0; index < work->facet_count; index++)
        TRY(visit(work, action, index, work->mesh->tree, 0, work->mesh->cell_count));
    return DGE_OK;
}

static dge_status check_tolerance(const dgi_gluing *work, const dgi_facet *facet) {
    REQUIRE(CONTEXT(work->mesh), work->tolerance <= DGI_NARROW * facet->size,
            "the tolerance %.3g is over a tenth of the size, %.3g, of the face to be glued at %s",
            work->tolerance, facet->size, dgi_mesh_point_text(work->mesh, facet->plane.point).text);
    return DGE_OK;
}

static dge_status match_twins(dgi_gluing *work, int64_t first, int64_t second) {
    const dge_mesh *const mesh = work->mesh;
    dgi_facet *const a = work->facets + first, *const b = work->facets + second;
    const double tolerance = dgi_glue_tolerance(work, a, a->size);
    const int64_t count = dgi_list_size(&mesh->face_nodes, a->face);
    if (count != dgi_list_size(&mesh->face_nodes, b->face) ||
        dgi_is_part_of_side(mesh->faces + a->face, 0) ||
        dgi_is_part_of_side(mesh->faces + b->face, 0) ||
        dgi_distance3(a->plane.point, b->plane.point) > tolerance)
        return DGE_OK;
    const int64_t *const ours = dgi_list(&mesh->face_nodes, a->face);
    const int64_t *const theirs = dgi_list(&mesh->face_nodes, b->face);
    const bool curved = a->kind == DGI_CURVED || b->kind == DGI_CURVED;
    int64_t start = 0;
    for (int64_t k = 1; k < count; k++)
        if (dgi_distance3(mesh->nodes[ours[0]], mesh->nodes[theirs[k]]) <
            dgi_distance3(mesh->nodes[ours[0]], mesh->nodes[theirs[start]]))
            start = k;
    for (int64_t k = 0; k < count; k++) {
        const int64_t match = (start + count - k) % count;
        double middles[2][3];
        dgi_face_edge_middle(mesh, a->face, 0, k, middles[0]);
        dgi_face_edge_middle(mesh, b->face, 0, (match + count - 1) % count, middles[1]);
        if (dgi_distance3(mesh->nodes[ours[k]], mesh->nodes[theirs[match]]) > tolerance ||
            (curved && dgi_distance3(middles[0], middles[1]) > tolerance))
            return DGE_OK;
    }
    TRY(check_tolerance(work, a));
    for (int64_t k = 0; k < count; k++)
        dgi_sets_join(work->merged, ours[k], theirs[(start + count - k) % count]);
    a->twin = second;
    b->twin = first;
    return DGE_OK;
}

static dge_status add_piece(dgi_gluing *work, int64_t first, int64_t second,
                            const dgi_convex *figure) {
    bool is_all = figure->count == dgi_list_size(&work->mesh->face_nodes, work->facets[first].face);
    for (int k = 0; k < figure->count; k++)
        is_all = is_all && figure->at[k].node >= 0;
    GROW(work->pool, work->pieces, work->piece_count + 1);
    GROW(work->pool, work->corners, work->corner_count + figure->count);
    work->pieces[work->piece_count++] =
        (dgi_piece){{first, second}, work->corner_count, figure->count, is_all};
    COPY(work->corners + work->corner_count, figure->at, figure->count);
    work->corner_count += figure->count;
    return DGE_OK;
}

/* Anything thinner is the round-off of a mesher. */
static double sliver_width(const dgi_facet *facet) {
    return 1e-10 * facet->size + dgi_round_off(facet->plane.point);
}

static void clip_to_facet(const dgi_gluing *work, dgi_convex *figure, const dgi_facet *facet,
                          double snap) {
    dgi_convex window;
    dgi_facet_figure(work, facet, &window);
    dgi_convex_clip(figure, &window, facet->plane.normal, snap);
}

/* The smaller facet is cut, so that a hanging face stays the whole side of its cell. */
static dge_status intersect(dgi_gluing *work, int64_t first, int64_t second) {
    if (work->facets[second].measure < work->facets[first].measure * (1 - 1e-6))
        return intersect(work, second, first);
    dgi_facet *const a = work->facets + first, *const b = work->facets + second;
    if (a->kind != DGI_FLAT || b->kind != DGI_FLAT)
        return DGE_OK;
    dgi_convex shadow;
    dgi_facet_figure(work, a, &shadow);
    clip_to_facet(work, &shadow, b, sliver_width(a));
    const double width = dgi_convex_width(&shadow);
    if (width <= sliver_width(a) / 4)
        return DGE_OK;
    const double tolerance = dgi_glue_tolerance(work, a, a->size);
    for (int k = 0; k < shadow.count; k++)
        if (fabs(dgi_height_above(&b->plane, shadow.at[k].x)) > tolerance)
            return width > tolerance ? dgi_check_near_miss(work, a, b, &shadow) : DGE_OK;
    TRY(check_tolerance(work, a));
    dgi_plane plane;
    const double measure = dgi_convex_measure(&shadow, &plane);
    a->covered += measure;
    b->covered += measure;
    return add_piece(work, first, second, &shadow);
}

/* What is left of a facet once its partners are taken away. */
typedef struct remainder_search {
    dgi_gluing *work;
    int64_t facet;
    double tolerance;
    uint64_t seed;
} remainder_search;

/* Brings the partners that overlap the figure to the front, and counts them. */
static int64_t select_partners(const remainder_search *search, const dgi_convex *figure,
                               int64_t count, int64_t *partners) {
    const dgi_gluing *const work = search->work;
    int64_t selected = 0;
    for (int64_t i = 0; i < count; i++) {
        const int64_t partner = partners[i];
        dgi_convex common = *figure;
        clip_to_facet(work, &common, work->facets + partner,
                      sliver_width(work->facets + search->facet));
        if (common.count > 0) {
            partners[i] = partners[selected];
            partners[selected++] = partner;
        }
    }
    return selected;
}

/* Cutting along the walls of a random partner leaves convex parts, each with fewer partners. */
static dge_status add_remainder(remainder_search *search, dgi_convex *figure, int64_t count,
                                int64_t *partners) {
    dgi_gluing *const work = search->work;
    if (dgi_convex_width(figure) <= search->tolerance / 4)
        return DGE_OK;
    dgi_convex part, window;
    if (figure->count > DGI_CONVEX_CORNERS) {
        const int middle = figure->count / 2;
        part.count = figure->count - middle + 1;
        COPY(part.at, figure->at + middle, part.count - 1);
        part.at[part.count - 1] = figure->at[0];
        figure->count = middle + 1;
        TRY(add_remainder(search, &part, count, partners));
        return add_remainder(search, figure, count, partners);
    }
    count = select_partners(search, figure, count, partners);
    if (count == 0)
        return add_piece(work, search->facet, -1, figure);
    const int64_t pick = (int64_t)(dgi_random(&search->seed) * (double)count);
    const int64_t partner = partners[pick];
    partners[pick] = partners[0];
    partners[0] = partner;
    dgi_facet_figure(work, work->facets + partner, &window);
    for (int k = 0; k < window.count; k++) {
        const dgi_plane wall = dgi_convex_wall(&window, work->facets[partner].plane.normal, k);
        dgi_convex_cut(figure, &wall, search->tolerance, &part);
        TRY(add_remainder(search, &part, count - 1, partners + 1));
    }
    return DGE_OK;
}

static dge_status add_remainders(dgi_gluing *work) {
    const int64_t count = 2 * work->piece_count;
    NEW(work->pool, int64_t, owners, count);
    for (int64_t i = 0; i < count; i++)
        owners[i] = work->pieces[i / 2].facets[i % 2];
    dgi_lists partners;
    TRY(dgi_lists_from_keys(work->pool, count, owners, work->facet_count, &partners));
    for (int64_t i = 0; i < count; i++)
        partners.items[i] = owners[partners.items[i] ^ 1];
    for (int64_t index = 0; index < work->facet_count; index++) {
        const dgi_facet *const facet = work->facets + index;
        remainder_search search = {work, index, dgi_glue_tolerance(work, facet, facet->size), 0};
        if (facet->covered == 0 || facet->covered >= facet->measure * (1 - 1e-9))
            continue;
        dgi_convex figure;
        dgi_facet_figure(work, facet, &figure);
        TRY(add_remainder(&search, &figure, dgi_list_size(&partners, index),
                          partners.items + partners.offsets[index]));
    }
    return DGE_OK;
}

dge_status dgi_cut_facets(dgi_gluing *work) {
    TRY(for_each_pair(work, match_twins));
    bool all_flat = true;
    for (int64_t i = 0; i < work->facet_count; i++)
        all_flat = all_flat && work->facets[i].kind == DGI_FLAT;
    for (int64_t i = 0; i < work->facet_count && !all_flat; i++)
        if (work->facets[i].twin < 0)
            TRY(dgi_check_uncut_contact(work, work->facets + i));
    TRY(for_each_pair(work, intersect));
    for (int64_t i = 0; i < work->facet_count; i++)
        TRY(dgi_check_buried(work, work->facets + i));
    return add_remainders(work);
}
