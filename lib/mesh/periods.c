#include "mesh/periods.h"

/* In either direction. */
static bool have_same_shift(const dge_mesh *mesh, const int64_t first[2], const int64_t second[2]) {
    double shifts[2][3], reversed[3];
    dgi_subtract3(mesh->nodes[first[1]], mesh->nodes[first[0]], shifts[0]);
    dgi_subtract3(mesh->nodes[second[1]], mesh->nodes[second[0]], shifts[1]);
    dgi_subtract3(mesh->nodes[second[0]], mesh->nodes[second[1]], reversed);
    return fmin(dgi_distance3(shifts[0], shifts[1]), dgi_distance3(shifts[0], reversed)) <=
           1e-6 * dgi_norm3(shifts[0]) + dgi_round_off(mesh->nodes[first[0]]);
}

void dgi_mesh_add_period(dge_mesh *mesh, const int64_t nodes[2]) {
    dgi_periods *const periods = &mesh->periods;
    for (int i = 0; i < periods->count; i++)
        if (have_same_shift(mesh, periods->nodes[i], nodes))
            return;
    if (periods->count == mesh->dimension)
        return;
    COPY(periods->nodes[periods->count], nodes, 2);
    periods->count++;
}

/* The axes, as bits, along which a node and its image lie apart, other than by a tied period. */
static unsigned untied_axes(const dge_mesh *mesh, const int64_t pair[2]) {
    const double *const a = mesh->nodes[pair[0]], *const b = mesh->nodes[pair[1]];
    const double tolerance = 1e-6 * dgi_distance3(a, b) + dgi_round_off(a);
    unsigned axes = 0;
    for (unsigned i = 0; i < 3; i++) {
        const double apart = fabs(b[i] - a[i]);
        if (fmin(apart, fabs(apart - mesh->ties.lengths[i])) > tolerance)
            axes |= 1U << i;
    }
    return axes;
}

void dgi_mesh_drop_tied_periods(dge_mesh *mesh) {
    const dgi_periods declared = mesh->periods;
    mesh->periods.count = 0;
    for (int i = 0; i < declared.count; i++)
        if (untied_axes(mesh, declared.nodes[i]) != 0)
            dgi_mesh_add_period(mesh, declared.nodes[i]);
}

void dgi_mesh_warn_of_periods(dge_mesh *mesh) {
    for (int i = 0; i < mesh->periods.count; i++) {
        const int64_t *const pair = mesh->periods.nodes[i];
        const unsigned axes = untied_axes(mesh, pair);
        char remedy[120] = "Only sides that lie opposite each other along an axis can be tied";
        if (__builtin_popcount(axes) == 1)
            dgi_format(CONTEXT(mesh), remedy, sizeof remedy,
                       "To tie them, add `periodic: [%c]` to the case's mesh, or call dge_mesh_tie",
                       'x' + __builtin_ctz(axes));
        dgi_log(CONTEXT(mesh), DGE_LOG_WARNING,
                "the mesh file declares the sides through %s and %s periodic, but they are not "
                "tied. They are ordinary boundaries, free unless they have a condition, and no "
                "wave passes from one to the other. %s",
                dgi_mesh_point_text(mesh, mesh->nodes[pair[0]]).text,
                dgi_mesh_point_text(mesh, mesh->nodes[pair[1]]).text, remedy);
    }
    mesh->periods.count = 0;
}
