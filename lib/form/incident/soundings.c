#include "form/incident/soundings.h"

#include <stdlib.h>

#include "model/graded.h"
#include "space/part.h"

/* Lines keep clear of nodes and edges by these shares of the box, one for each axis. */
static const double NUDGES[2] = {2 * DGI_BOX_SLACK, 2.7182818 * DGI_BOX_SLACK};

/* Each column costs a solution, and an unstructured side would have one for every node. */
enum { MOST_PLACES = 128 };

dge_status dgi_section_make(dgi_pool *pool, const dgi_wave_box *box, const dge_space *space,
                            int side, dgi_section *self) {
    const dge_mesh *const mesh = box->model->mesh;
    const int axis = side / 2;
    const double nudge = NUDGES[axis] * dgi_box_extent(box, axis);
    const bool rises = (side % 2 == 0) == (box->edges[side] == box->walls[side]);
    *self =
        (dgi_section){box, space, axis, .position = box->edges[side] + (rises ? nudge : -nudge)};
    for (int64_t face = 0; face < mesh->face_count; face++) {
        double range[2];
        dgi_node_range(mesh, &mesh->face_nodes, face, axis, range);
        if (!dgi_is_own_face(mesh, face) || range[0] > self->position || range[1] <= self->position)
            continue;
        GROW(pool, self->faces, self->face_count + 1);
        self->faces[self->face_count++] = face;
    }
    return DGE_OK;
}

static int compare_reals(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static bool bounds_stratum(const dge_model *model, int64_t face) {
    const int64_t *const cells = model->mesh->faces[face].cells;
    return cells[1] < 0 || !dgi_same_material(dgi_model_material(model, cells[0]),
                                              dgi_model_material(model, cells[1]));
}

dge_status dgi_section_places(dgi_pool *pool, const dgi_section *self, int64_t *count,
                              double **places) {
    const dgi_wave_box *const box = self->box;
    const dge_mesh *const mesh = box->model->mesh;
    *count = 1;
    if (mesh->dimension == 2) {
        ALLOCATE(pool, *places, 1);
        return DGE_OK;
    }
    const int along = 1 - self->axis;
    const double *const edges = box->edges + 2 * (int64_t)along;
    const double nudge = NUDGES[along] * dgi_box_extent(box, along);
    const double low = edges[0] + nudge, high = edges[1] - nudge;
    dgi_parcel bends = {0};
    TRY(dgi_parcel_add(pool, &bends, sizeof low, &low));
    for (int64_t i = 0; i < self->face_count; i++) {
        double range[2];
        dgi_node_range(mesh, &mesh->face_nodes, self->faces[i], along, range);
        for (int k = 0; k < 2 && bounds_stratum(box->model, self->faces[i]); k++)
            TRY(dgi_parcel_add(pool, &bends, sizeof low,
                               &(double){fmin(fmax(range[k] + nudge, low), high)}));
    }
    TRY(dgi_parts_gather(mesh, pool, &bends));
    const int64_t size = bends.count;
    double *const found = *places = (void *)bends.words;
    qsort(found, (size_t)size, sizeof *found, compare_reals);
    for (int64_t i = 1; i < size; i++)
        if (found[i] > found[*count - 1] + (high - low) / MOST_PLACES)
            found[(*count)++] = found[i];
    return DGE_OK;
}

typedef struct crossing {
    double height; /* first, for compare_reals() */
    int64_t entry; /* of the face's condition */

    /* Of the cell above the face, if there is one. */
    bool is_covered;
    dgi_stratum stratum;
} crossing;

/* Twice the signed area of a triangle, seen from above. */
static double plan_area(const double a[3], const double b[3], const double c[3]) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/* Whether the vertical through x meets a face of a section. Where a polygon is not convex, the
 * triangles of its fan cancel outside it. */
static bool find_height(const dge_mesh *mesh, int64_t face, const double x[3], double *height) {
    const int64_t *const nodes = dgi_list(&mesh->face_nodes, face);
    const double *const a = mesh->nodes[nodes[0]];
    if (mesh->dimension == 2) {
        const double *const b = mesh->nodes[nodes[1]];
        *height = a[1] + (b[1] - a[1]) * (x[0] - a[0]) / (b[0] - a[0]);
        return true;
    }
    bool inside = false;
    for (int64_t k = 1; k + 1 < dgi_list_size(&mesh->face_nodes, face); k++) {
        const double *const b = mesh->nodes[nodes[k]], *const c = mesh->nodes[nodes[k + 1]];
        const double of_a = plan_area(x, b, c), of_b = plan_area(x, c, a),
                     of_c = plan_area(x, a, b);
        if (!(of_a * of_b > 0 && of_a * of_c > 0))
            continue;
        inside = !inside;
        *height = a[2] + (of_b * (b[2] - a[2]) + of_c * (c[2] - a[2])) / (of_a + of_b + of_c);
    }
    return inside;
}

static dge_status list_crossings(dgi_pool *pool, const dgi_section *self, const double x[3],
                                 int64_t *count, crossing **list) {
    const dge_mesh *const mesh = self->box->model->mesh;
    dgi_parcel found = {0};
    ALLOCATE(pool, found.words, 0);
    for (int64_t i = 0; i < self->face_count; i++) {
        const int64_t face = self->faces[i];
        double height = 0, normal[3] = {0};
        if (!find_height(mesh, face, x, &height))
            continue;
        TRY(dge_mesh_get_face(mesh, face, NULL, NULL, normal));
        const int64_t above = mesh->faces[face].cells[normal[self->box->up] > 0];
        crossing own = {height, self->box->model->boundaries.entries[face],
                        .is_covered = above >= 0};
        if (own.is_covered) {
            own.stratum = dgi_stratum_of(self->space, above, 0, 0);
            own.stratum.of_cell = dgi_send_material(self->box->model, above);
        }
        TRY(dgi_parcel_add(pool, &found, sizeof own, &own));
    }
    TRY(dgi_parts_gather(mesh, pool, &found));
    *list = (void *)found.words;
    *count = found.count / WORDS_IN(sizeof **list);
    qsort(*list, (size_t)*count, sizeof **list, compare_reals);
    return DGE_OK;
}

dgi_stratum dgi_stratum_of(const dge_space *space, int64_t cell, double bottom, double top) {
    const dge_mesh *const mesh = dgi_whole_mesh(space);
    double range[2];
    dgi_node_range(mesh, &mesh->cell_nodes, cell, mesh->dimension - 1, range);
    /* Stations that are a spectral cell's own nodes interpolate without an error. */
    const int degree = dgi_whole_degrees(space)[cell];
    const bool on_nodes = space->family == DGE_FAMILY_SPECTRAL && dgi_is_tensor(mesh->shapes[cell]);
    return (dgi_stratum){.bottom = bottom,
                         .top = top,
                         .cell_height = range[1] - range[0],
                         .cell_degree = degree,
                         .degree = (int)dgi_min(DGI_MAX_DEGREE, degree + (on_nodes ? 0 : 2))};
}

dge_status dgi_sample_stratum(dge_context *context, const dgi_column *column,
                              const dgi_stratum *stratum, double height, dgi_material *material) {
    const double thickness = stratum->top - stratum->bottom;
    double x[3];
    COPY(x, column->place, 3);
    x[stratum->graded->dimension - 1] =
        stratum->bottom + height + DGI_HAIR * (thickness / 2 - height);
    return dgi_evaluate_at_points(context, stratum->graded, 1, x, material);
}

void dgi_take_finer(dgi_stratum *stratum, const dgi_stratum *other) {
    stratum->cell_height = fmin(stratum->cell_height, other->cell_height);
    stratum->cell_degree = (int)dgi_max(stratum->cell_degree, other->cell_degree);
    stratum->degree = (int)dgi_max(stratum->degree, other->degree);
}

/* The stratum from one crossing to the next. */
static dge_status pile_up(const dge_model *model, const crossing *below, dgi_column *column) {
    dgi_stratum *const next = &column->strata[column->count];
    *next = below->stratum;
    next->bottom = below[0].height;
    next->top = below[1].height;
    next->material = next->of_cell.values;
    if (dgi_varies(&next->material)) {
        next->graded = dgi_receive_material(model, &next->of_cell);
        if (next->graded->function == NULL)
            return FAIL(
                CONTEXT(model), DGE_ERROR_UNSUPPORTED,
                "on a distributed mesh, a plane wave needs the varying materials at the sides to "
                "be those of regions, since no rank knows the function of another's cell");
        TRY(dgi_sample_stratum(CONTEXT(model), column, next, (next->top - next->bottom) / 2,
                               &next->material));
    }
    dgi_stratum *const last = column->strata + dgi_max(0, column->count - 1);
    if (column->count == 0 || last->graded != NULL || next->graded != NULL ||
        !dgi_same_material(&last->material, &next->material)) {
        column->count++;
        return DGE_OK;
    }
    last->top = next->top;
    dgi_take_finer(last, next);
    return DGE_OK;
}

dge_status dgi_section_sound(dgi_pool *pool, const dgi_section *self, double place,
                             dgi_column *column) {
    const dgi_wave_box *const box = self->box;
    SCRATCH(scratch, pool->context);
    int64_t count = 0;
    crossing *list = NULL;
    *column = (dgi_column){.place = {place, place, 0}};
    column->place[self->axis] = self->position;
    TRY(list_crossings(&scratch, self, column->place, &count, &list));
    const double bottom = dgi_wall_of(box, box->up, 0);
    bool is_whole =
        count >= 2 && list[0].height - bottom <= DGI_BOX_SLACK * dgi_box_extent(box, box->up);
    for (int64_t i = 0; i < count; i++)
        is_whole &= list[i].is_covered == (i < count - 1);
    if (!is_whole)
        return DGE_OK;
    list[0].height = bottom;
    ALLOCATE(pool, column->strata, count - 1);
    for (int64_t i = 0; i + 1 < count; i++)
        if (list[i + 1].height > list[i].height)
            TRY(pile_up(box->model, &list[i], column));
    const dgi_condition *const top = &box->model->conditions[list[count - 1].entry];
    column->open_top = dgi_is_open(top);
    column->fixed_at_top = dgi_fixes(top) && !column->open_top ? top->components : 0;
    return DGE_OK;
}
