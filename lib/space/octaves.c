#include "space/octaves.h"

#include "model/graded.h"
#include "model/model.h"
#include "space/part.h"

/* Cells of one size must not straddle two octaves by round-off. */
static const double SLACK = 1.05;

/* A mesh is uneven if its highest rate is this many times the mean. */
static const double UNEVEN = 1.3;

static void find_mean(const dge_mesh *mesh, int64_t count, const int64_t *nodes, double mean[3]) {
    ZERO(mean, 3);
    for (int64_t k = 0; k < count; k++)
        for (int i = 0; i < 3; i++)
            mean[i] += mesh->nodes[nodes[k]][i];
    for (int i = 0; i < 3; i++)
        mean[i] /= (double)count;
}

/* The distance of a point from the plane of a face's corners. */
static double find_depth(const dge_mesh *mesh, int64_t count, const int64_t *corners,
                         const double point[3]) {
    double middle[3], a[3], b[3] = {0, 0, 1}, normal[3];
    find_mean(mesh, count, corners, middle);
    dgi_subtract3(mesh->nodes[corners[0]], middle, a);
    if (mesh->dimension == 3)
        dgi_subtract3(mesh->nodes[corners[dgi_max(1, count / 4)]], middle, b);
    dgi_cross3(a, b, normal);
    dgi_subtract3(point, middle, a);
    return fmax(fabs(dgi_dot3(a, normal)) / dgi_norm3(normal), 1e-3 * dgi_norm3(a));
}

/* In proportion to a cell's highest frequency. */
static dge_status find_rate(const dge_space *space, const dge_model *model, int64_t cell,
                            double *rate) {
    const dge_mesh *const mesh = model->mesh;
    const dgi_material *material = dgi_model_material(model, cell);
    const int degree = dgi_whole_degrees(space)[cell];
    double centre[3], depth = INFINITY, modulus = 0;
    find_mean(mesh, dgi_cell_corner_count(mesh, cell), dgi_list(&mesh->cell_nodes, cell), centre);
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        const int64_t *const corners = dgi_face_corners(mesh, face, dgi_which_cell(mesh, cell, k));
        depth =
            fmin(depth, find_depth(mesh, dgi_list_size(&mesh->face_nodes, face), corners, centre));
    }
    dgi_material at_centre;
    if (material->function != NULL && !dgi_varies(material)) { /* no form has sampled it */
        TRY(dgi_evaluate_at_points(CONTEXT(space), material, 1, centre, &at_centre));
        material = &at_centre;
    }
    for (int i = 0; i < mesh->dimension; i++)
        modulus = fmax(modulus, material->stiffness[i][i]);
    *rate = degree * (degree + 1) * sqrt(modulus / material->rho) / depth;
    return DGE_OK;
}

/* Across a weak face, a cell takes its neighbour along to its level. */
static double find_rate_around(const dge_space *space, const double *rates, int64_t cell) {
    const dge_mesh *const mesh = dgi_whole_mesh(space);
    double rate = rates[cell];
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const dgi_face *const face = &mesh->faces[dgi_list(&mesh->cell_faces, cell)[k]];
        const bool weak =
            space->continuity == DGE_CONTINUITY_CELL || !face->whole[0] || !face->whole[1];
        if (weak && face->cells[1] >= 0)
            rate = fmax(rate, rates[face->cells[face->cells[0] == cell]]);
    }
    return rate;
}

dge_status dgi_guess_octaves(const dge_space *space, const dge_model *model, int *octaves,
                             bool *uneven) {
    const int64_t count = model->mesh->cell_count;
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, double, rates, count);
    double highest = 0, sum = 0;
    for (int64_t cell = 0; cell < count; cell++) {
        TRY(find_rate(space, model, cell, &rates[cell]));
        highest = fmax(highest, rates[cell]);
        sum += dgi_is_own(model->mesh, cell) ? rates[cell] : 0;
    }
    TRY(dgi_parts_maximise(model->mesh, 1, &highest));
    TRY(dgi_parts_add_up(model->mesh, 1, &sum));
    *uneven = highest * (double)dgi_total_cell_count(model->mesh) > UNEVEN * sum;
    for (int64_t cell = 0; cell < count && octaves != NULL; cell++)
        octaves[cell] = (int)fmin(DGI_OCTAVES - 1,
                                  log2(SLACK * highest / find_rate_around(space, rates, cell)));
    return DGE_OK;
}

int dgi_group_octaves(const dge_space *space, int64_t fewest, int groups[DGI_OCTAVES]) {
    int64_t sizes[DGI_OCTAVES] = {0}, filled = 0, left = dgi_total_cell_count(space->mesh);
    for (int64_t cell = 0; cell < space->mesh->cell_count && space->octaves != NULL; cell++)
        sizes[space->octaves[cell]] += dgi_is_own(space->mesh, cell);
    (void)dgi_parts_add_up_words(space->mesh, DGI_OCTAVES,
                                 sizes); /* a failure stays with the team */
    int group = 0;
    for (int octave = 0; octave < DGI_OCTAVES; octave++) {
        groups[octave] = group;
        filled += sizes[octave];
        left -= sizes[octave];
        if (filled >= fewest && left >= fewest) {
            group++;
            filled = 0;
        }
    }
    return group + 1;
}
