#include "mesh/polytopes/outline.h"

#include "mesh/geometry/map.h"

static const double *corner(const dgi_outline *outline, int64_t k) {
    return outline->points[outline->nodes[k < outline->count ? k : k - outline->count]];
}

dgi_outline dgi_outline_of(const dge_mesh *mesh, int64_t count, const int64_t *nodes) {
    dgi_outline self = {.points = (const double(*)[3])mesh->nodes, .nodes = nodes, .count = count};
    for (int64_t k = 0; k < count; k++) {
        double part[3];
        dgi_span3(corner(&self, 0), corner(&self, k), corner(&self, k + 1), part);
        for (int i = 0; i < 3; i++)
            self.normal[i] += part[i];
        const double round_off = dgi_round_off(corner(&self, k));
        self.round_off = round_off > self.round_off ? round_off : self.round_off;
    }
    const double length = dgi_norm3(self.normal);
    for (int i = 0; i < 3 && length > 0; i++)
        self.normal[i] /= length;
    self.area = length / 2;
    return self;
}

void dgi_outline_mean(const dgi_outline *outline, double mean[3]) {
    for (int i = 0; i < 3; i++) {
        double sum = 0;
        for (int64_t k = 1; k < outline->count; k++)
            sum += corner(outline, k)[i] - corner(outline, 0)[i];
        mean[i] = corner(outline, 0)[i] + sum / (double)outline->count;
    }
}

double dgi_distance_to_segment(const double x[3], const double a[3], const double b[3]) {
    double edge[3], offset[3];
    dgi_subtract3(b, a, edge);
    dgi_subtract3(x, a, offset);
    const double along = dgi_dot3(edge, offset), square = dgi_dot3(edge, edge);
    const double share = along <= 0 ? 0 : along >= square ? 1 : along / square;
    for (int i = 0; i < 3; i++)
        offset[i] -= share * edge[i];
    return dgi_norm3(offset);
}

/* 1 if x lies left of the line from a to b, -1 if right of it, 0 if on it to round-off. */
static int side_of(const dgi_outline *outline, const double a[3], const double b[3],
                   const double x[3]) {
    double product[3], edge[3];
    dgi_span3(a, b, x, product);
    dgi_subtract3(b, a, edge);
    const double area = dgi_dot3(product, outline->normal);
    if (area * area <= outline->round_off * outline->round_off * dgi_dot3(edge, edge))
        return 0;
    return area > 0 ? 1 : -1;
}

bool dgi_outline_is_simple(const dgi_outline *outline) {
    for (int64_t i = 0; i < outline->count; i++) {
        const double *const a = corner(outline, i), *const b = corner(outline, i + 1);
        int previous = 0;
        for (int64_t j = i + 2; j < i + outline->count; j++) {
            const double *const c = corner(outline, j - 1), *const d = corner(outline, j);
            const int side = side_of(outline, a, b, d);
            if (side == 0 && dgi_distance_to_segment(d, a, b) <= outline->round_off)
                return false;
            if (side * previous < 0 && side_of(outline, c, d, a) * side_of(outline, c, d, b) < 0)
                return false;
            previous = side;
        }
    }
    return dgi_is_positive(outline->area);
}

/* What is left of an outline as ears are clipped. */
typedef struct remains {
    dgi_outline outline;
    int64_t *ring, *patches, patch_count;
} remains;

static const double *before(const remains *rest, int64_t k) {
    return corner(&rest->outline, k + rest->outline.count - 1);
}

/* 1 at a convex corner, -1 at a reflex one, 0 at a straight one. */
static int turn_at(const remains *rest, int64_t k) {
    const dgi_outline *const outline = &rest->outline;
    return side_of(outline, corner(outline, k + 1), before(rest, k), corner(outline, k));
}

static void remove_corner(remains *rest, int64_t k) {
    rest->outline.count--;
    memmove(rest->ring + k, rest->ring + k + 1, (size_t)(rest->outline.count - k) * sizeof k);
}

/* Returns whether the rest is convex. */
static bool drop_straight_corners(remains *rest) {
    for (int64_t k = rest->outline.count - 1; k >= 0 && rest->outline.count > 3; k--)
        if (turn_at(rest, k) == 0)
            remove_corner(rest, k);
    for (int64_t k = 0; k < rest->outline.count; k++)
        if (turn_at(rest, k) < 0)
            return false;
    return true;
}

static bool is_ear(const remains *rest, int64_t k) {
    const dgi_outline *const outline = &rest->outline;
    if (turn_at(rest, k) <= 0)
        return false;
    const double *const a = before(rest, k), *const b = corner(outline, k);
    const double *const c = corner(outline, k + 1);
    for (int64_t j = k + 2; j < k + outline->count - 1; j++) {
        const double *const x = corner(outline, j);
        if (side_of(outline, c, a, x) >= 0 && side_of(outline, a, b, x) >= 0 &&
            side_of(outline, b, c, x) >= 0)
            return false;
    }
    return true;
}

static void add_patch(remains *rest, int64_t a, int64_t b, int64_t c, int64_t d) {
    COPY(rest->patches + 4 * rest->patch_count, ((int64_t[]){a, b, c, d}), 4);
    rest->patch_count++;
}

/* If round-off hides every ear, any corner goes: signed areas still add up. Returns where. */
static int64_t clip_ear(remains *rest, int64_t start) {
    const int64_t count = rest->outline.count;
    int64_t k = start % count;
    for (int64_t tried = 0; tried < count && !is_ear(rest, k); tried++)
        k = (k + 1) % count;
    add_patch(rest, rest->ring[(k + count - 1) % count], rest->ring[k], rest->ring[(k + 1) % count],
              DGI_NO_NODE);
    remove_corner(rest, k);
    return k;
}

static bool mean_sees_all(const dgi_outline *outline) {
    double mean[3];
    dgi_outline_mean(outline, mean);
    for (int64_t k = 0; k < outline->count; k++)
        if (side_of(outline, corner(outline, k), corner(outline, k + 1), mean) <= 0)
            return false;
    return true;
}

int64_t dgi_outline_cut(const dgi_outline *outline, bool flat, int64_t *ring, int64_t *patches) {
    remains rest = {.outline = *outline};
    rest.outline.nodes = rest.ring = ring;
    rest.patches = patches;
    COPY(ring, outline->nodes, outline->count);
    if (!flat && mean_sees_all(outline)) {
        for (int64_t k = 0; k < outline->count; k++)
            add_patch(&rest, DGI_MEAN_NODE, ring[k], ring[(k + 1) % outline->count], DGI_NO_NODE);
        return rest.patch_count;
    }
    for (int64_t k = 0; !(flat && drop_straight_corners(&rest)) && rest.outline.count > 3;)
        k = clip_ear(&rest, k) + 1;
    for (int64_t k = 1; k + 1 < rest.outline.count; k += 2)
        add_patch(&rest, ring[0], ring[k], ring[k + 1],
                  k + 2 < rest.outline.count ? ring[k + 2] : DGI_NO_NODE);
    return rest.patch_count;
}
