/* If the error is of order r in h, each of m equal parts of a cell has m^-s of its squared
 * indicator, with s = 2 r / d + 1. */
#include "analysis/sizing.h"

#include "mesh/geometry/tree.h"
#include "model/bandwidth.h"
#include "model/samples.h"

#include "mesh/refinement/family.h"

/* That rate holds only for resolved waves, so h changes by at most this many halvings at once. */
enum { MAX_HALVINGS = 2 };

/* A cell that needs this share of a level gets it. */
static const double ROUNDING = 0.3;

/* A cell is spared if it spans this much of the shortest wavelength, and lies this many of its own
 * diameters from the source. */
static const double SOURCE_CELL = 0.25, SOURCE_RADIUS = 1.5;

dge_status dgi_find_source_sizes(const dge_model *model, double end, double *sizes) {
    SCRATCH(scratch, CONTEXT(model));
    dgi_hits hits = {.pool = &scratch};
    for (int64_t i = 0; i < model->point_source_count; i++) {
        const dgi_point_source *const source = &model->point_sources[i];
        double omega = 0, speed = 0;
        TRY(dgi_signal_bandwidth(source->signal, end, &omega));
        TRY(dgi_mesh_locate(model->mesh, source->x, &hits));
        if (hits.count > 0) {
            dgi_material material;
            TRY(dgi_material_at_hit(model, hits.at, &material));
            TRY(dgi_slowest_speed(CONTEXT(model), &material, &speed));
        }
        sizes[i] = omega > 0 ? SOURCE_CELL * 2 * DGI_PI * speed / omega : 0;
    }
    return DGE_OK;
}

typedef struct sparing {
    const dge_mesh *mesh;
    const double *source;
    double size, *squares;
} sparing;

static dge_status spare_near_source(const sparing *work, const dgi_tree *node, int64_t first,
                                    int64_t count) {
    const dge_mesh *const mesh = work->mesh;
    const double widest = fmin(work->size, sqrt(mesh->dimension) * node->cell_size);
    if (dgi_distance_to_node(node, work->source) > SOURCE_RADIUS * widest)
        return DGE_OK;
    if (node->cut > 0) {
        TRY(spare_near_source(work, node + 1, first, node->cut));
        return spare_near_source(work, node + dgi_second_child(node->cut), first + node->cut,
                                 count - node->cut);
    }
    for (const int64_t *cell = mesh->order + first; cell < mesh->order + first + count; cell++) {
        double centre[3] = {0}, diameter = 0;
        TRY(dge_mesh_get_cell(mesh, *cell, NULL, centre, &diameter));
        if (diameter <= work->size &&
            dgi_distance3(centre, work->source) <= SOURCE_RADIUS * diameter) {
            work->squares[*cell] = 0;
            work->squares[mesh->cell_count + *cell] = INFINITY;
        }
    }
    return DGE_OK;
}

dge_status dgi_spare_sources(const dge_model *model, const double *sizes, double *squares) {
    for (int64_t i = 0; i < model->point_source_count; i++)
        TRY(spare_near_source(&(sparing){model->mesh, model->point_sources[i].x, sizes[i], squares},
                              model->mesh->tree, 0, model->mesh->cell_count));
    return DGE_OK;
}

static double exponent_of(const dge_adapter *adapter, const dge_space *space, int64_t cell) {
    const int order = space->degrees[cell] + (dgi_is_for_energy(adapter->indicator) ? 0 : 1);
    return 2.0 * order / space->mesh->dimension + 1;
}

/* The squared indicator that each new cell may have. It is a fixed point, as their number depends
 * on it. */
static double find_share(const dge_adapter *adapter, const dge_space *space, const double *squares,
                         double goal) {
    double share = goal * goal / (double)space->mesh->cell_count;
    for (int iteration = 0; iteration < 8; iteration++) {
        double count = 0;
        for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
            count += pow(squares[cell] / share, 1 / exponent_of(adapter, space, cell));
        share = goal * goal / fmax(count, 1);
    }
    return share;
}

/* Returns about how many cells the marks ask for. The noise in a wave's wake does not grow at that
 * rate when cells merge: the most that they can lose is what they contain. */
static double set_marks(const dge_adapter *adapter, const dge_space *space, const double *squares,
                        double share, bool coarsen, int8_t *marks) {
    const int bits = dgi_level_bits(space->mesh);
    const int most = MAX_HALVINGS * space->mesh->dimension / bits;
    double count = 0;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const double content = fabs(squares[space->mesh->cell_count + cell]);
        double levels = log2(squares[cell] / share) / exponent_of(adapter, space, cell) / bits;
        if (levels < ROUNDING)
            levels = fmin(levels, log2(content / share) / bits + ROUNDING);
        marks[cell] = (int8_t)fmin(most, fmax(ceil(levels - ROUNDING), coarsen ? -most : 0));
        if (isinf(content))
            marks[cell] = 0;
        count += ldexp(1, marks[cell] * bits);
    }
    return count;
}

dge_status dgi_size_mesh(const dge_adapter *adapter, const dge_form *form, const double *squares,
                         double goal, bool coarsen, dge_mesh **sized, bool *at_cell_limit) {
    const dge_space *const space = form->space;
    SCRATCH(scratch, CONTEXT(adapter));
    NEW(&scratch, int8_t, marks, space->mesh->cell_count);
    double share = goal * goal > 0 ? find_share(adapter, space, squares, goal) : 1;
    *at_cell_limit = false;
    while (share > 0 && isfinite(share)) {
        if (set_marks(adapter, space, squares, share, coarsen || *at_cell_limit, marks) <=
            (double)adapter->cell_limit) {
            AUTO_RELEASE dge_mesh *trial = NULL;
            TRY(dgi_adapter_adapt_mesh(adapter, space->mesh, marks, &trial));
            if (trial->cell_count <= adapter->cell_limit) {
                *sized = dgi_retain(trial);
                return DGE_OK;
            }
        }
        *at_cell_limit = true;
        share *= 2;
    }
    *sized = dgi_retain(adapter->original->space->mesh);
    return DGE_OK;
}
