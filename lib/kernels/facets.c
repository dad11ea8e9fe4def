#include "kernels/facets.h"

/* In time, each number of a facet counts as this many of a dense block, whose start counts too. */
enum { FACET_COST = 2, BLOCK_OVERHEAD = 200 };

static int side_count(const dge_mesh *mesh, int64_t face) {
    return mesh->faces[face].cells[1] < 0 ? 1 : 2;
}

static int side_degree(const dge_space *space, int64_t face, int side) {
    return space->degrees[space->mesh->faces[face].cells[side]];
}

static dge_status load_rule(dgi_facet_maker *self, int64_t face) {
    const dge_space *const space = self->coupling->space;
    return dgi_face_rule(space->mesh, face, dgi_face_accuracy(space, face), &self->rule);
}

static dge_status cut_face(dgi_facet_maker *self, int64_t face, dgi_facets *facets) {
    const dge_space *const space = self->coupling->space;
    const int d = space->mesh->dimension;
    double normal[3];
    const bool flat = dgi_face_plane(space->mesh, face, normal);
    if (!flat)
        TRY(load_rule(self, face));
    int64_t size = dgi_facet_header_size(d);
    for (int side = 0; side < side_count(space->mesh, face); side++)
        for (int k = 0; k <= side_degree(space, face, side); k++)
            size += (int64_t)dgi_mode_count(d - 1, k) * dgi_trace_height(d, flat, k);
    const int32_t count = flat ? 1 : (int32_t)self->rule.count;
    *facets = (dgi_facets){flat, 1, count, count * size};
    return DGE_OK;
}

/* Leaves out the faces between a cell and a later one, or the boundary, that take more time than
 * dense blocks would, with a share of the diagonal ones. `totals` is zero, by cell + 1. */
static void leave_out_crowds(const dge_space *space, int64_t cell, int64_t *totals,
                             dgi_facets *facets) {
    const dge_mesh *const mesh = space->mesh;
    const int64_t *const faces = dgi_list(&mesh->cell_faces, cell), d = mesh->dimension;
    enum { ADD, COMPARE, CLEAR };
    for (int pass = ADD; pass <= CLEAR; pass++)
        for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
            const int64_t *const cells = mesh->faces[faces[k]].cells;
            const int64_t other = cells[cells[0] == cell];
            if (other >= 0 && other < cell)
                continue;
            const int64_t rows = d * dgi_list_size(&space->cell_nodes, cell);
            const int64_t columns =
                other < 0 ? rows / 2 : d * dgi_list_size(&space->cell_nodes, other);
            if (pass == ADD)
                totals[other + 1] += facets[faces[k]].size;
            else if (pass == CLEAR)
                totals[other + 1] = 0;
            else if (totals[other + 1] > BLOCK_OVERHEAD + rows * (columns + rows / 4) / FACET_COST)
                facets[faces[k]] = (dgi_facets){0};
        }
}

dge_status dgi_plan_facets(dgi_facet_maker *maker, dgi_facets *facets) {
    const dge_space *const space = maker->coupling->space;
    for (int64_t face = 0; face < space->mesh->face_count; face++)
        if (dgi_is_weak(space, maker->coupling->model, face))
            TRY(cut_face(maker, face, &facets[face]));
    NEW(maker->pool, int64_t, totals, space->mesh->cell_count + 1);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        leave_out_crowds(space, cell, totals, facets);
    const int rank = dgi_rank_of(maker->coupling);
    for (int64_t face = 0; face < space->mesh->face_count && rank > 0; face++)
        if (dgi_is_lossy_face(maker->coupling, face)) {
            facets[face].channels = (uint8_t)(1 + rank);
            facets[face].size +=
                (int64_t)facets[face].count * rank * dgi_flux_size(space->mesh->dimension);
        }
    return DGE_OK;
}

/* The flux is (P jump - traction, theta jump), in the components that take part. */
static void write_flux(const dgi_coupling *coupling, int64_t face, const double normal[3],
                       double *rows) {
    const dge_model *const model = coupling->model;
    const int64_t d = dgi_dimension(model->mesh->dimension), width = dgi_row_width((int)d);
    const dgi_matrix3 penalty =
        dgi_penalty_matrix(coupling, face, &coupling->penalties[face], normal);
    for (int i = 0; i < d; i++) {
        if (!dgi_jumps(model, face, i))
            continue;
        for (int j = 0; j < d; j++)
            rows[i * width + j] = dgi_jumps(model, face, j) ? penalty.at[j][i] : 0;
        rows[i * width + d + i] = coupling->theta;
        rows[(d + i) * width + i] = -1;
    }
}

static double *write_header(const dgi_coupling *coupling, int64_t face, int channels,
                            const double normal[3], double *header) {
    const int d = dgi_dimension(coupling->space->mesh->dimension);
    for (int field = channels - 2; field >= 0; field--, header += dgi_flux_size(d)) {
        const dgi_coupling of_memory = dgi_memory_coupling(coupling, coupling->media, field);
        write_flux(&of_memory, face, normal, header);
    }
    write_flux(coupling, face, normal, header);
    for (int i = 0; i < d; i++) {
        header[dgi_flux_size(d) + i] = dgi_share(coupling, face, 0) * normal[i];
        header[dgi_flux_size(d) + d + i] = -dgi_share(coupling, face, 1) * normal[i];
    }
    return header + dgi_facet_header_size(d);
}

static void write_points(const dgi_facet_maker *self, int64_t face, int channels, double *factors) {
    const dge_space *const space = self->coupling->space;
    const dgi_rule *const rule = &self->rule;
    for (int64_t q = 0; q < rule->count; q++) {
        factors = write_header(self->coupling, face, channels, rule->normals[q], factors);
        for (int side = 0; side < side_count(space->mesh, face); side++) {
            const double root = (1 - 2 * side) * sqrt(rule->weights[q]);
            const int count =
                dgi_mode_count(space->mesh->dimension, side_degree(space, face, side));
            for (int64_t j = 0; j < count; j++)
                *factors++ = root * self->values[side][j * rule->count + q];
        }
    }
}

/* Tabulates a flat face's own modes, in the coordinates that are left when the one nearest to its
 * normal is dropped. */
static dge_status build_face_modes(dgi_facet_maker *self, int degree, bool *built) {
    const dgi_rule *const rule = &self->rule;
    const int d = dgi_dimension(self->coupling->space->mesh->dimension);
    const int count = dgi_mode_count(d - 1, degree);
    GROW(self->pool, self->in_plane, rule->count);
    GROW(self->pool, self->face_values, dgi_modes_work_size(count, rule->count));
    GROW(self->pool, self->recurrence, dgi_recurrence_size(count));
    int dropped = 0;
    for (int i = 1; i < d; i++)
        dropped = fabs(rule->normals[0][i]) > fabs(rule->normals[0][dropped]) ? i : dropped;
    for (int64_t q = 0; q < rule->count; q++)
        for (int i = 0; i < d - 1; i++)
            self->in_plane[q][i] = rule->sites[0][q].x[i + (i >= dropped)];
    const dgi_measure measure = {rule->count, 3, (const double *)self->in_plane, rule->weights};
    dgi_modes modes = {.dimension = d - 1, .degree = degree};
    *built = dgi_modes_fit_axes(&measure, &modes) &&
             dgi_modes_build(&measure, self->face_values, self->recurrence, &modes);
    return DGE_OK;
}

static void write_flat(const dgi_facet_maker *self, int64_t face, int channels, double *factors) {
    const dge_space *const space = self->coupling->space;
    const dgi_rule *const rule = &self->rule;
    const int d = space->mesh->dimension;
    factors = write_header(self->coupling, face, channels, rule->normals[0], factors);
    for (int side = 0; side < side_count(space->mesh, face); side++) {
        double *mode = self->values[side];
        for (int k = 0; k <= side_degree(space, face, side); k++) {
            const int height = dgi_trace_height(d, true, k);
            for (int j = dgi_mode_count(d, k - 1); j < dgi_mode_count(d, k); j++) {
                for (int64_t q = 0; q < rule->count; q++)
                    mode[q] *= (1 - 2 * side) * rule->weights[q];
                dgi_dot_rows(rule->count, mode, height, self->face_values, factors);
                mode += rule->count;
                factors += height;
            }
        }
    }
}

dge_status dgi_make_facets(dgi_facet_maker *maker, int64_t face, const dgi_facets *facets,
                           double *factors, bool *made) {
    const dge_space *const space = maker->coupling->space;
    TRY(load_rule(maker, face));
    int top = 0;
    for (int side = 0; side < side_count(space->mesh, face); side++) {
        const dgi_measure measure = dgi_measure_of(&maker->rule, side);
        const dgi_modes *const modes = &space->modes[space->mesh->faces[face].cells[side]];
        GROW(maker->pool, maker->values[side],
             dgi_modes_work_size(dgi_mode_count(modes->dimension, modes->degree), measure.count));
        dgi_modes_tabulate(modes, &measure, maker->values[side]);
        top = (int)dgi_max(top, modes->degree);
    }
    *made = true;
    if (!facets->flat) {
        write_points(maker, face, facets->channels, factors);
        return DGE_OK;
    }
    TRY(build_face_modes(maker, top, made));
    if (*made)
        write_flat(maker, face, facets->channels, factors);
    return DGE_OK;
}
