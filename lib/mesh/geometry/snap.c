#include "mesh/geometry/snap.h"

#include "mesh/geometry/map.h"
#include "mesh/geometry/tree.h"
#include "mesh/parts/parts.h"
#include "mesh/polytopes/polytope.h"

/* In widths of the nearest facet. A chord misses an arc of 9 degrees by this much. */
static const double ALLOWANCE = 0.02;

/* Facets whose distances differ by less than this share meet at the nearest point. */
static const double TIE = 1e-9;

enum { MAX_ITERATIONS = 30 };

/* A convex polygon that is flat or taken as a fan of triangles, or with two corners a segment. */
typedef struct facet {
    int count;
    double corners[4][3];
} facet;

/* A point of a facet, as the weights of its corners. */
typedef struct foot {
    double weights[4], distance;
} foot;

static void combine(const facet *shape, const double weights[4], double x[3]) {
    COPY(x, shape->corners[0], 3);
    for (int k = 1; k < shape->count; k++)
        for (int i = 0; i < 3; i++)
            x[i] += weights[k] * (shape->corners[k][i] - shape->corners[0][i]);
}

static void keep_if_nearer(const facet *shape, const double x[3], foot tried, foot *best) {
    double point[3];
    combine(shape, tried.weights, point);
    tried.distance = dgi_distance3(point, x);
    if (tried.distance < best->distance)
        *best = tried;
}

static void try_edge(const facet *shape, int from, int to, const double x[3], foot *best) {
    double edge[3], ray[3];
    dgi_subtract3(shape->corners[to], shape->corners[from], edge);
    dgi_subtract3(x, shape->corners[from], ray);
    foot tried = {0};
    tried.weights[to] = fmin(fmax(dgi_dot3(ray, edge) / dgi_dot3(edge, edge), 0), 1);
    tried.weights[from] = 1 - tried.weights[to];
    keep_if_nearer(shape, x, tried, best);
}

static void try_triangle(const facet *shape, const int corners[3], const double x[3], foot *best) {
    double normal[3], part[3];
    dgi_span3(shape->corners[corners[0]], shape->corners[corners[1]], shape->corners[corners[2]],
              normal);
    foot tried = {0};
    bool inside = true;
    for (int k = 0; k < 3; k++) {
        const int from = corners[(k + 1) % 3], to = corners[(k + 2) % 3];
        dgi_span3(shape->corners[from], shape->corners[to], x, part);
        tried.weights[corners[k]] = dgi_dot3(part, normal) / dgi_dot3(normal, normal);
        inside = inside && tried.weights[corners[k]] >= 0;
        try_edge(shape, from, to, x, best);
    }
    if (inside)
        keep_if_nearer(shape, x, tried, best);
}

static foot foot_on(const facet *shape, const double x[3]) {
    foot best = {{1}, INFINITY};
    if (shape->count == 2)
        try_edge(shape, 0, 1, x, &best);
    for (int k = 1; k + 1 < shape->count; k++)
        try_triangle(shape, (const int[]){0, k, k + 1}, x, &best);
    return best;
}

/* The image of a reference side under the map's linearisation at xi. */
static facet tangent_facet(const dgi_map *map, const facet *side, const double xi[3]) {
    facet tangent = {.count = side->count};
    double x[3], offset[3];
    dgi_matrix3 jacobian;
    dgi_map_evaluate(map, xi, x, &jacobian);
    for (int k = 0; k < side->count; k++) {
        dgi_subtract3(side->corners[k], xi, offset);
        for (int i = 0; i < 3; i++)
            tangent.corners[k][i] = x[i] + dgi_dot3(jacobian.at[i], offset);
    }
    return tangent;
}

/* Gauss and Newton's method, with a step that is halved whenever it leads further away. */
static void project_on_side(const dge_mesh *mesh, const dgi_face *face, int which,
                            const double x[3], double nearest[3]) {
    dgi_map map;
    dgi_map_load(mesh, face->cells[which], &map);
    const dgi_reference *const reference = dgi_reference_of(map.shape);
    const dgi_side *const listed = &reference->sides[face->sides[which]];
    facet side = {.count = listed->corner_count};
    for (int k = 0; k < side.count; k++)
        for (int i = 0; i < 3; i++)
            side.corners[k][i] = reference->corners[listed->corners[k]][i];
    double xi[3], share = 1;
    dgi_reference_centre(reference, face->sides[which], xi);
    dgi_map_evaluate(&map, xi, nearest, NULL);
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        const facet tangent = tangent_facet(&map, &side, xi);
        double next[3], point[3];
        combine(&side, foot_on(&tangent, x).weights, next);
        for (int i = 0; i < 3; i++)
            next[i] = xi[i] + share * (next[i] - xi[i]);
        if (dgi_distance3(next, xi) < TIE)
            return;
        dgi_map_evaluate(&map, next, point, NULL);
        if (dgi_distance3(point, x) < dgi_distance3(nearest, x)) {
            COPY(xi, next, 3);
            COPY(nearest, point, 3);
        } else {
            share /= 2;
        }
    }
}

typedef struct search {
    const dge_mesh *mesh;
    const double *x;
    dgi_gap *gap;
} search;

static void offer(const search *query, int64_t face, const double point[3]) {
    dgi_gap *const gap = query->gap;
    const double distance = dgi_distance3(point, query->x);
    const double allowance = ALLOWANCE * dgi_face_diameter(query->mesh, face);
    const bool wins_tie = allowance > gap->allowance;
    if (distance < gap->distance * (wins_tie ? 1 + TIE : 1 - TIE))
        *gap = (dgi_gap){{point[0], point[1], point[2]}, distance, allowance, false};
}

static void try_facet(const search *query, int64_t face, const facet *shape) {
    double point[3];
    combine(shape, foot_on(shape, query->x).weights, point);
    offer(query, face, point);
}

/* The surface is where the cells end, be it tied or not. */
static bool is_inside(const dge_mesh *mesh, int64_t face) {
    return !dgi_is_outer(mesh, face) && !dgi_is_tied(mesh, face);
}

static void try_polyhedron(const search *query, int64_t cell) {
    const dge_mesh *const mesh = query->mesh;
    for (dgi_walk walk = {.mesh = mesh, .cell = cell}; dgi_walk_on(&walk);) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[walk.slot];
        if (is_inside(mesh, face))
            continue;
        facet patch = {.count = walk.patch.count};
        COPY(patch.corners, walk.patch.x, patch.count);
        try_facet(query, face, &patch);
    }
}

static void try_cell(const search *query, int64_t cell) {
    const dge_mesh *const mesh = query->mesh;
    if (mesh->shapes[cell] == DGE_SHAPE_POLYHEDRON) {
        try_polyhedron(query, cell);
        return;
    }
    for (int64_t slot = 0; slot < dgi_list_size(&mesh->cell_faces, cell); slot++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[slot];
        if (is_inside(mesh, face))
            continue;
        const int which = dgi_which_cell(mesh, cell, slot);
        if (mesh->shapes[cell] == DGE_SHAPE_POLYGON) {
            facet edge = {.count = 2};
            for (int k = 0; k < 2; k++)
                COPY(edge.corners[k], mesh->nodes[dgi_face_corners(mesh, face, which)[k]], 3);
            try_facet(query, face, &edge);
        } else {
            double point[3];
            project_on_side(mesh, &mesh->faces[face], which, query->x, point);
            offer(query, face, point);
        }
    }
}

/* The nearer half goes first, so that what it finds rules out most of the other. */
static void descend(const search *query, const dgi_tree *node, int64_t first, int64_t count) {
    if (dgi_distance_to_node(node, query->x) > query->gap->distance * (1 + TIE))
        return;
    if (node->cut == 0) {
        for (int64_t i = first; i < first + count; i++)
            try_cell(query, query->mesh->order[i]);
        return;
    }
    const dgi_tree *const second = node + dgi_second_child(node->cut);
    const bool in_order =
        dgi_distance_to_node(node + 1, query->x) <= dgi_distance_to_node(second, query->x);
    if (in_order)
        descend(query, node + 1, first, node->cut);
    descend(query, second, first + node->cut, count - node->cut);
    if (!in_order)
        descend(query, node + 1, first, node->cut);
}

/* The nearest of the ranks' gaps to the same points, with ties decided as in offer(). */
static dge_status keep_nearest(const dge_mesh *mesh, int64_t count, dgi_gap *gaps) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, double, least, 3 * count);
    for (int criterion = 0; criterion < 3; criterion++) {
        double *const best = least + criterion * count;
        for (int64_t i = 0; i < count; i++) {
            const bool is_tied = (criterion < 1 || gaps[i].distance <= least[i] * (1 + TIE)) &&
                                 (criterion < 2 || -gaps[i].allowance == least[count + i]);
            best[i] = is_tied ? (double[]){gaps[i].distance, -gaps[i].allowance,
                                           mesh->distribution->rank}[criterion]
                              : INFINITY;
        }
        TRY(dgi_parts_minimise(mesh, count, best));
    }
    for (int64_t i = 0; i < count; i++)
        if (least[2 * count + i] != mesh->distribution->rank)
            ZERO(&gaps[i], 1);
    return dgi_parts_add_up_words(mesh, count * WORDS_IN(sizeof *gaps), gaps);
}

/* Gives 1 for each point that an own cell of any rank holds. */
static dge_status find_held(const dge_mesh *mesh, int64_t count, const dgi_gap *gaps,
                            double *held) {
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_hits hits = {.pool = &scratch};
    for (int64_t i = 0; i < count; i++) {
        TRY(dgi_mesh_locate(mesh, gaps[i].nearest, &hits));
        held[i] = hits.count > 0 && dgi_is_own(mesh, hits.at[0].cell);
    }
    return dgi_parts_maximise(mesh, count, held);
}

dge_status dgi_find_whole_gaps(const dge_mesh *mesh, int64_t count, const double *points,
                               dgi_gap *gaps) {
    if (!dgi_is_distributed(mesh))
        return DGE_OK;
    for (int64_t i = 0; i < count; i++) {
        gaps[i] = (dgi_gap){0};
        dgi_widen(mesh->dimension, points + i * mesh->dimension, gaps[i].nearest);
        gaps[i].is_outside = !dgi_all_finite(3, gaps[i].nearest);
    }
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, double, held, count);
    TRY(find_held(mesh, count, gaps, held));
    dgi_gap *loose = NULL;
    int64_t loose_count = 0;
    for (int64_t i = 0; i < count; i++) {
        if (held[i] > 0 || gaps[i].is_outside)
            continue;
        GROW(&scratch, loose, loose_count + 1);
        dgi_gap *const gap = &loose[loose_count++];
        gap->distance = INFINITY;
        descend(&(search){mesh, gaps[i].nearest, gap}, mesh->tree, 0, mesh->cell_count);
        gap->is_outside = gap->distance > gap->allowance;
    }
    if (loose_count == 0)
        return DGE_OK;
    TRY(keep_nearest(mesh, loose_count, loose));
    for (int64_t i = 0; i < count; i++)
        if (held[i] == 0 && !gaps[i].is_outside)
            gaps[i] = *loose++;
    return DGE_OK;
}

dge_status dgi_mesh_snap(const dge_mesh *mesh, const double x[3], dgi_gap *gap, dgi_hits *hits) {
    if (dgi_is_distributed(mesh)) {
        hits->count = 0;
        return gap->is_outside ? DGE_OK : dgi_mesh_locate(mesh, gap->nearest, hits);
    }
    *gap = (dgi_gap){.nearest = {x[0], x[1], x[2]}};
    TRY(dgi_mesh_locate(mesh, x, hits));
    if (hits->count > 0)
        return DGE_OK;
    const dge_mesh *finest = mesh;
    while (finest->fine != NULL)
        finest = finest->fine;
    gap->distance = INFINITY;
    descend(&(search){finest, x, gap}, finest->tree, 0, finest->cell_count);
    if (gap->distance <= gap->allowance)
        TRY(dgi_mesh_locate(mesh, gap->nearest, hits));
    gap->is_outside = hits->count == 0;
    return DGE_OK;
}

dge_status dge_mesh_find_nearest(const dge_mesh *mesh, int64_t count, const double *points,
                                 double *nearest_points, double *distances, double *allowances) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE(context, count >= 0, "the number of points is negative: %" PRId64, count);
    if (count == 0)
        return DGE_OK;
    REQUIRE_POINTER(context, points);
    REQUIRE_POINTER(context, nearest_points);
    REQUIRE_POINTER(context, distances);
    REQUIRE_POINTER(context, allowances);
    SCRATCH(scratch, context);
    dgi_hits hits = {.pool = &scratch};
    NEW(&scratch, dgi_gap, gaps, count);
    TRY(dgi_find_whole_gaps(mesh, count, points, gaps));
    for (int64_t i = 0; i < count; i++) {
        double x[3];
        dgi_widen(mesh->dimension, points + i * mesh->dimension, x);
        REQUIRE(context, dgi_all_finite(3, x), "point %" PRId64 " is not finite", i);
        dgi_gap gap = gaps[i];
        TRY(dgi_mesh_snap(mesh, x, &gap, &hits));
        COPY(nearest_points + i * mesh->dimension, gap.nearest, mesh->dimension);
        distances[i] = gap.distance;
        allowances[i] = gap.allowance;
    }
    return DGE_OK;
}

void dgi_gap_list_add(dgi_gap_list *list, const double x[3], double distance) {
    enum { LONGEST_ENTRY = 120 };
    if (distance == 0)
        return;
    list->count++;
    list->largest = fmax(list->largest, distance);
    const size_t used = strlen(list->text), left = sizeof list->text - used;
    if (left >= LONGEST_ENTRY)
        dgi_format(CONTEXT(list->mesh), list->text + used, left, "%s%s by %.3g",
                   list->named++ > 0 ? ", " : "", dgi_mesh_point_text(list->mesh, x).text,
                   distance);
}

typedef struct sentence {
    char text[sizeof((dgi_gap_list){0}).text + 200];
} sentence;

static sentence describe(const dgi_gap_list *list, const char *how_far) {
    char rest[80] = "";
    if (list->named < list->count)
        dgi_format(CONTEXT(list->mesh), rest, sizeof rest, ", and %" PRId64 " more by up to %.3g",
                   list->count - list->named, list->largest);
    sentence said;
    dgi_format(CONTEXT(list->mesh), said.text, sizeof said.text,
               "%" PRId64 " %s%s %soutside the mesh: at %s%s", list->count, list->noun,
               list->count > 1 ? "s lie" : " lies", how_far, list->text, rest);
    return said;
}

void dgi_warn_of_snapped(const dgi_gap_list *list) {
    if (list->count > 0)
        dgi_log(CONTEXT(list->mesh), DGE_LOG_WARNING,
                "%s. The nearest point of the surface is used instead",
                describe(list, "just ").text);
}

dge_status dgi_refuse_outside(const dgi_gap_list *list) {
    if (list->count == 0)
        return DGE_OK;
    double low[3] = {0}, high[3] = {0};
    TRY(dge_mesh_get_bounds(list->mesh, low, high));
    return FAIL(CONTEXT(list->mesh), DGE_ERROR_INPUT,
                "%s. Only a point within %g%% of a facet's width is put on the surface: correct "
                "the coordinates, or mesh the surface more finely. The mesh spans %s to %s",
                describe(list, "").text, 100 * ALLOWANCE, dgi_mesh_point_text(list->mesh, low).text,
                dgi_mesh_point_text(list->mesh, high).text);
}
