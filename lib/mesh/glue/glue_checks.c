/* What cannot be glued, and would pass for a crack if nothing were said. */
#include "mesh/glue/glue.h"

/* Samples go this far towards each corner: no grid has a line there. */
static const double NEAR_CORNER = 0.9713;

static int sample_count(const dgi_gluing *work, const dgi_facet *facet) {
    return (int)dgi_list_size(&work->mesh->face_nodes, facet->face) + 1;
}

/* The middle comes first. */
static void sample(const dgi_gluing *work, const dgi_facet *facet, int k, double x[3]) {
    dgi_facet_point(work, facet, k > 0 ? k - 1 : 0, k > 0 ? NEAR_CORNER : 0, x);
}

/* Locates x + step direction. */
static dge_status look(dgi_gluing *work, const double x[3], double step,
                       const double direction[3]) {
    double moved[3];
    for (int i = 0; i < 3; i++)
        moved[i] = x[i] + step * direction[i];
    return dgi_mesh_locate_strictly(work->mesh, moved, &work->hits);
}

/* A cell that was hit, other than these two, or -1. */
static int64_t hit_other_than(const dgi_gluing *work, int64_t first, int64_t second) {
    for (int64_t i = 0; i < work->hits.count; i++)
        if (work->hits.at[i].cell != first && work->hits.at[i].cell != second)
            return work->hits.at[i].cell;
    return -1;
}

static dge_status check_facing_cell(const dgi_gluing *work, const dgi_facet *facet, int64_t cell,
                                    const double x[3]) {
    const dge_mesh *const mesh = work->mesh;
    for (int64_t i = 0; i < dgi_list_size(&mesh->cell_faces, cell); i++) {
        const int64_t index = work->facet_of[dgi_list(&mesh->cell_faces, cell)[i]];
        if (index < 0)
            continue;
        const dgi_facet *const other = work->facets + index;
        const dgi_facet_kind kind = facet->kind != DGI_FLAT ? facet->kind : other->kind;
        if (kind == DGI_FLAT || other->twin >= 0 ||
            dgi_dot3(facet->plane.normal, other->plane.normal) > -0.7)
            continue;
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "%ss %" PRId64 " and %" PRId64 " meet at %s on faces that do not match and are "
                    "%s. Only flat convex faces can be glued: mesh the blocks together there",
                    dgi_cell_noun(mesh), dgi_cell_label(mesh, facet->cell),
                    dgi_cell_label(mesh, cell), dgi_mesh_point_text(mesh, x).text,
                    kind == DGI_CURVED ? "curved" : "not convex, or have over 30 corners");
    }
    return DGE_OK;
}

dge_status dgi_check_uncut_contact(dgi_gluing *work, const dgi_facet *facet) {
    const double touching = 2 * dgi_glue_tolerance(work, facet, facet->size);
    const double steps[] = {touching, 0.01 * facet->size, 0.04 * facet->size};
    for (int k = 0; k < sample_count(work, facet); k++) {
        double x[3];
        sample(work, facet, k, x);
        /* Beside a corner, a longer step would cross any sharp notch. */
        for (int s = 0; s < (k == 0 ? LENGTH(steps) : 1); s++) {
            TRY(look(work, x, steps[s], facet->plane.normal));
            const int64_t cell = hit_other_than(work, facet->cell, -1);
            if (cell >= 0)
                TRY(check_facing_cell(work, facet, cell, x));
        }
    }
    return DGE_OK;
}

/* How far behind a point of a facet two cells still hold the same place. */
static dge_status measure_overlap(dgi_gluing *work, const dgi_facet *facet, const double x[3],
                                  double *depth) {
    double step = *depth;
    bool growing = true;
    for (int i = 0; i < 100; i++) {
        TRY(look(work, x, -(*depth + step), facet->plane.normal));
        if (work->hits.count > 1)
            *depth += step;
        else
            growing = false;
        step *= growing ? 2 : 0.5;
    }
    return DGE_OK;
}

static dge_status check_point_buried(dgi_gluing *work, const dgi_facet *facet, const double x[3]) {
    const dge_mesh *const mesh = work->mesh;
    double depth = 1.0137 * dgi_glue_tolerance(work, facet, facet->size);
    TRY(look(work, x, -depth, facet->plane.normal));
    const int64_t cell = hit_other_than(work, facet->cell, -1);
    if (work->hits.count < 2)
        return DGE_OK;
    TRY(measure_overlap(work, facet, x, &depth));
    return FAIL(CONTEXT(mesh), DGE_ERROR_INPUT,
                "%ss %" PRId64 " and %" PRId64 " cannot be glued: there is an overlap of %.3g at "
                "%s, and the tolerance is %.3g",
                dgi_cell_noun(mesh), dgi_cell_label(mesh, facet->cell), dgi_cell_label(mesh, cell),
                depth, dgi_mesh_point_text(mesh, x).text,
                dgi_glue_tolerance(work, facet, facet->size));
}

dge_status dgi_check_buried(dgi_gluing *work, const dgi_facet *facet) {
    for (int k = 0; k < sample_count(work, facet); k++) {
        double x[3];
        sample(work, facet, k, x);
        TRY(check_point_buried(work, facet, x));
    }
    return DGE_OK;
}

/* The void between two facets, seen from a point halfway across it. */
typedef struct crevice {
    double size, width, middle[3], across[3];
    double slope, opening[3]; /* how fast it widens, and in which direction */
} crevice;

static crevice crevice_between(const dgi_facet *facet, const dgi_facet *other, const double x[3]) {
    crevice gap = {.size = fmin(facet->size, other->size),
                   .width = dgi_height_above(&other->plane, x)};
    for (int i = 0; i < 3; i++) {
        gap.middle[i] = x[i] - gap.width / 2 * other->plane.normal[i];
        gap.across[i] = (facet->plane.normal[i] - other->plane.normal[i]) / 2;
        gap.opening[i] = facet->plane.normal[i] + other->plane.normal[i];
    }
    gap.slope = dgi_norm3(gap.opening);
    for (int i = 0; i < 3 && gap.slope > 0; i++)
        gap.opening[i] /= gap.slope;
    return gap;
}

/* A notch opens until it is a wide gap between two walls. A tilted block ends before that. */
static dge_status opens_wide(dgi_gluing *work, const crevice *gap, bool *wide) {
    const double target = DGI_NARROW * gap->size;
    double mouth[3] = {0};
    *wide = gap->slope > 1e-6;
    for (int i = 0; i < 3 && *wide; i++)
        mouth[i] = gap->middle[i] + (target - gap->width) / gap->slope * gap->opening[i];
    for (int sign = -1; sign <= 1 && *wide; sign += 2) {
        TRY(look(work, mouth, sign * 0.4 * target, gap->across));
        *wide = work->hits.count == 0;
        for (int k = 0; k < 4 && work->hits.count == 0; k++)
            TRY(look(work, mouth, sign * ldexp(0.6 * target, k), gap->across));
        *wide = *wide && work->hits.count > 0;
    }
    return DGE_OK;
}

/* The lens between two polygons on one curve opens like a notch, but closes again at once. */
static dge_status is_notch(dgi_gluing *work, const crevice *gap, bool narrow, bool *notch) {
    *notch = true;
    if (narrow)
        TRY(opens_wide(work, gap, notch));
    for (int k = 1; k <= 2 && *notch; k++) {
        TRY(look(work, gap->middle, (k + 0.3) * gap->size, gap->opening));
        *notch = work->hits.count == 0;
    }
    return DGE_OK;
}

dge_status dgi_check_near_miss(dgi_gluing *work, const dgi_facet *facet, const dgi_facet *other,
                               const dgi_convex *shadow) {
    const dge_mesh *const mesh = work->mesh;
    dgi_plane centre;
    (void)dgi_convex_measure(shadow, &centre);
    const crevice gap = crevice_between(facet, other, centre.point);
    const double tolerance = dgi_glue_tolerance(work, facet, gap.size);
    double widest = 0, narrowest = INFINITY;
    for (int k = 0; k < shadow->count; k++) {
        double x[3];
        for (int i = 0; i < 3; i++)
            x[i] = centre.point[i] + NEAR_CORNER * (shadow->at[k].x[i] - centre.point[i]);
        if (dgi_height_above(&other->plane, x) < -tolerance)
            TRY(check_point_buried(work, facet, x));
        widest = fmax(widest, dgi_height_above(&other->plane, shadow->at[k].x));
        narrowest = fmin(narrowest, dgi_height_above(&other->plane, shadow->at[k].x));
    }
    const bool narrow = widest <= DGI_NARROW * gap.size;
    if (widest <= tolerance || (!narrow && narrowest > tolerance))
        return DGE_OK;
    TRY(dgi_mesh_locate_strictly(mesh, gap.middle, &work->hits));
    if (gap.width > 10 * tolerance && hit_other_than(work, facet->cell, other->cell) >= 0)
        return DGE_OK; /* a thin layer lies between them */
    bool notch = false;
    TRY(is_notch(work, &gap, narrow, &notch));
    REQUIRE(CONTEXT(mesh), notch,
            "%ss %" PRId64 " and %" PRId64 " cannot be glued: there is a gap of %.3g at %s, and "
            "the tolerance is %.3g",
            dgi_cell_noun(mesh), dgi_cell_label(mesh, facet->cell),
            dgi_cell_label(mesh, other->cell), widest, dgi_mesh_point_text(mesh, gap.middle).text,
            tolerance);
    return DGE_OK;
}
