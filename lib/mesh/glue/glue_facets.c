/* The geometry of the boundary faces that are to be glued. */
#include "mesh/build.h"
#include "mesh/geometry/map.h"
#include "mesh/glue/glue.h"

double dgi_glue_tolerance(const dgi_gluing *work, const dgi_facet *facet, double size) {
    return (work->tolerance > 0 ? work->tolerance : 1e-6 * size) +
           4 * dgi_round_off(facet->plane.point);
}

void dgi_facet_figure(const dgi_gluing *work, const dgi_facet *facet, dgi_convex *figure) {
    const dge_mesh *const mesh = work->mesh;
    figure->count = (int)dgi_min(dgi_list_size(&mesh->face_nodes, facet->face), DGI_CONVEX_CORNERS);
    for (int k = 0; k < figure->count; k++) {
        figure->at[k].node = dgi_list(&mesh->face_nodes, facet->face)[k];
        COPY(figure->at[k].x, mesh->nodes[figure->at[k].node], 3);
    }
}

static bool is_mapped(const dgi_face *face) {
    return face->sides[0] >= 0 && face->whole[0];
}

void dgi_facet_point(const dgi_gluing *work, const dgi_facet *facet, int k, double share,
                     double x[3]) {
    const dge_mesh *const mesh = work->mesh;
    const dgi_face *const face = mesh->faces + facet->face;
    if (facet->kind != DGI_CURVED || !is_mapped(face)) {
        const double *const corner = mesh->nodes[dgi_list(&mesh->face_nodes, facet->face)[k]];
        for (int i = 0; i < 3; i++)
            x[i] = facet->plane.point[i] + share * (corner[i] - facet->plane.point[i]);
        return;
    }
    dgi_map map;
    dgi_map_load(mesh, facet->cell, &map);
    const dgi_reference *const reference = dgi_reference_of(map.shape);
    const int *const corner = reference->corners[reference->sides[face->sides[0]].corners[k]];
    double xi[3];
    dgi_reference_centre(reference, face->sides[0], xi);
    for (int i = 0; i < 3; i++)
        xi[i] += share * (corner[i] - xi[i]);
    dgi_map_evaluate(&map, xi, x, NULL);
}

/* How far the second-order nodes of a face lie from where a straight cell has them. */
static double bulge_of(const dge_mesh *mesh, const dgi_face *face) {
    if (!is_mapped(face))
        return 0;
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[face->cells[0]]);
    const int64_t *const nodes = dgi_list(&mesh->cell_nodes, face->cells[0]);
    double bulge = 0;
    for (int k = reference->corner_count; k < dgi_list_size(&mesh->cell_nodes, face->cells[0]);
         k++) {
        const unsigned span = reference->spans[k];
        if ((span & ~dgi_side_span(reference, face->sides[0])) != 0)
            continue;
        double offset[3] = {0};
        for (unsigned rest = span; rest != 0; rest &= rest - 1)
            for (int i = 0; i < 3; i++)
                offset[i] += mesh->nodes[nodes[__builtin_ctz(rest)]][i] - mesh->nodes[nodes[k]][i];
        bulge = fmax(bulge, dgi_norm3(offset) / __builtin_popcount(span));
    }
    return bulge;
}

static dgi_facet_kind kind_of(const dgi_gluing *work, const dgi_facet *facet,
                              const dgi_convex *figure) {
    const double tolerance = dgi_glue_tolerance(work, facet, facet->size);
    if (figure->count < dgi_list_size(&work->mesh->face_nodes, facet->face))
        return DGI_NOT_CONVEX;
    if (bulge_of(work->mesh, work->mesh->faces + facet->face) > tolerance)
        return DGI_CURVED;
    for (int k = 0; k < figure->count; k++)
        if (fabs(dgi_height_above(&facet->plane, figure->at[k].x)) > tolerance)
            return DGI_CURVED;
    for (int k = 0; k < figure->count; k++) {
        const dgi_plane wall = dgi_convex_wall(figure, facet->plane.normal, k);
        for (int j = 0; j < figure->count; j++)
            if (dgi_height_above(&wall, figure->at[j].x) > tolerance)
                return DGI_NOT_CONVEX;
    }
    return DGI_FLAT;
}

static void describe_facet(const dgi_gluing *work, int64_t face, dgi_facet *facet) {
    const dge_mesh *const mesh = work->mesh;
    *facet = (dgi_facet){.face = face, .cell = mesh->faces[face].cells[0], .twin = -1};
    dgi_convex figure = {0};
    dgi_facet_figure(work, facet, &figure);
    facet->measure = dgi_convex_measure(&figure, &facet->plane);
    facet->size = mesh->dimension == 2 ? facet->measure : sqrt(facet->measure);
    facet->kind = kind_of(work, facet, &figure);
    const double reach = DGI_NARROW * facet->size + dgi_glue_tolerance(work, facet, facet->size);
    for (int i = 0; i < 3; i++) {
        facet->low[i] = facet->high[i] = figure.at[0].x[i];
        for (int k = 0; k < figure.count; k++) {
            facet->low[i] = fmin(facet->low[i], figure.at[k].x[i] - reach);
            facet->high[i] = fmax(facet->high[i], figure.at[k].x[i] + reach);
        }
    }
    if (facet->kind == DGI_CURVED)
        dgi_face_middle(mesh, face, 0, facet->plane.point, facet->plane.normal);
}

dge_status dgi_find_facets(dgi_gluing *work) {
    const dge_mesh *const mesh = work->mesh;
    ALLOCATE(work->pool, work->facet_of, mesh->face_count);
    for (int64_t face = 0; face < mesh->face_count; face++)
        work->facet_of[face] = mesh->faces[face].cells[1] < 0 ? work->facet_count++ : -1;
    ALLOCATE(work->pool, work->facets, work->facet_count);
    for (int64_t face = 0; face < mesh->face_count; face++)
        if (work->facet_of[face] >= 0)
            describe_facet(work, face, work->facets + work->facet_of[face]);
    return DGE_OK;
}
