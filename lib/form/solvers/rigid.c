#include "form/solvers/rigid.h"

#include "linalg/dense.h"
#include "linalg/matrix.h"
#include "mesh/build.h"
#include "mesh/parts/parts.h"

enum { MAX_MOTIONS = 6 };

/* The sums of squares of a part's rigid motions over its fixed components and its ties. */
typedef struct part {
    double origin[3]; /* the least coordinates of its fixed points */
    double reach;
    double gram[MAX_MOTIONS][MAX_MOTIONS];

} part;

/* Forbids a motion along axis c at the end of an arm or, with a `translation` of 0, between its two
 * ends. Translations come first; then rotations, about z alone in 2D. */
static void restrain(part *self, int d, int c, double translation, const double arm[3]) {
    double direction[3] = {0}, torque[3], motions[MAX_MOTIONS] = {0};
    direction[c] = 1;
    motions[c] = translation;
    dgi_cross3(arm, direction, torque);
    for (int k = d; k < dgi_voigt_size(d); k++)
        motions[k] = torque[k % 3];
    for (int i = 0; i < MAX_MOTIONS; i++)
        for (int j = 0; j < MAX_MOTIONS; j++)
            self->gram[i][j] += motions[i] * motions[j];
    self->reach = fmax(self->reach, dgi_norm3(arm));
}

static void widen(part *self, int d, const dgi_condition *condition, const double x[3]) {
    (void)condition;
    for (int i = 0; i < d; i++)
        self->origin[i] = fmin(self->origin[i], x[i]);
}

static void add_point(part *self, int d, const dgi_condition *condition, const double x[3]) {

    double arm[3];
    dgi_subtract3(x, self->origin, arm);
    for (int c = 0; c < d; c++)
        if (dgi_is_fixed(condition, c))
            restrain(self, d, c, 1, arm);
}

/* A part is laid out in one piece: a cell that is reached across a tie is shifted by a period. */
typedef struct placement {
    int64_t part; /* from 1 */
    double shift[3];
} placement;

static void place_part(const dge_mesh *mesh, int64_t seed, int64_t *queue, placement *cells) {
    queue[0] = seed;
    for (int64_t done = 0, count = 1; done < count; done++) {
        const int64_t cell = queue[done];
        for (int64_t slot = 0; slot < dgi_list_size(&mesh->cell_faces, cell); slot++) {
            const int64_t face = dgi_list(&mesh->cell_faces, cell)[slot];
            const int which = dgi_which_cell(mesh, cell, slot);
            const int64_t other = mesh->faces[face].cells[1 - which];
            if (other < 0 || cells[other].part > 0)
                continue;
            cells[other] = cells[cell];
            dgi_carry_across(mesh, face, 1 - which, which, cells[other].shift);
            queue[count++] = other;
        }
    }
}

/* Where a part meets itself some periods away, both places move alike, which stops it turning. */
static void add_seam(part *self, const dge_mesh *mesh, int64_t face, const placement *cells) {
    const int d = dgi_dimension(mesh->dimension);
    const int64_t *const pair = mesh->faces[face].cells;
    double apart[3];
    dgi_subtract3(cells[pair[1]].shift, cells[pair[0]].shift, apart);
    dgi_carry_across(mesh, face, 0, 1, apart);
    for (int i = 0; i < d; i++) {
        const double period = mesh->ties.lengths[i];
        apart[i] = period > 0 ? period * round(apart[i] / period) : 0;
    }
    for (int c = 0; c < d; c++)
        restrain(self, d, c, 0, apart);
}

static void visit_fixed_points(part *self, const dge_model *model, int64_t face,
                               const placement *cells,
                               void (*visit)(part *, int, const dgi_condition *, const double[3])) {
    const dge_mesh *const mesh = model->mesh;
    const dgi_condition *const condition = dgi_model_condition(model, face);
    for (int64_t k = 0; dgi_is_own_face(mesh, face) && dgi_fixes(condition) &&
                        k < dgi_list_size(&mesh->face_nodes, face);
         k++) {
        double x[3];
        for (int i = 0; i < 3; i++)
            x[i] = mesh->nodes[dgi_list(&mesh->face_nodes, face)[k]][i] +
                   cells[mesh->faces[face].cells[0]].shift[i];
        visit(self, dgi_dimension(mesh->dimension), condition, x);
    }
}

/* Renumbers the parts by their first cells in the whole mesh. What is apart in the cells of one
 * rank may be joined through those of others. */
static dge_status join_parts(const dge_mesh *mesh, placement *cells, int64_t *count) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, int64_t, firsts, *count + 1);
    NEW(&scratch, int64_t, by_cell, mesh->cell_count);
    for (int64_t cell = mesh->cell_count - 1; cell >= 0; cell--)
        firsts[cells[cell].part] = dgi_cell_number(mesh, cell);
    for (bool changed = true; dgi_parts_any(mesh, changed);) {
        for (int64_t cell = 0; cell < mesh->cell_count; cell++)
            by_cell[cell] = firsts[cells[cell].part];
        TRY(dgi_fill_rim(mesh, sizeof *by_cell, by_cell));
        changed = false;
        for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
            changed |= by_cell[cell] < firsts[cells[cell].part];
            firsts[cells[cell].part] = dgi_min(firsts[cells[cell].part], by_cell[cell]);
        }
    }
    dgi_parcel all = {0};
    TRY(dgi_parcel_add(&scratch, &all, *count * (int64_t)sizeof *firsts, firsts + 1));
    TRY(dgi_parts_gather(mesh, &scratch, &all));
    *count = dgi_sort_without_repeats(all.count, all.words);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        cells[cell].part = 1 + dgi_lower_bound(*count, all.words, firsts[cells[cell].part]);
    return DGE_OK;
}

/* Reduces `width` numbers of every part over the ranks. */
static dge_status reduce(const dge_mesh *mesh, int64_t count, part *parts, size_t offset,
                         int64_t width,
                         dge_status (*operation)(const dge_mesh *, int64_t, double *)) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, double, all, count *width);
    for (int64_t k = 0; k < count; k++)
        COPY(all + k * width, (char *)&parts[k] + offset, width);
    TRY(operation(mesh, count * width, all));
    for (int64_t k = 0; k < count; k++)
        memcpy((char *)&parts[k] + offset, all + k * width, (size_t)width * sizeof *all);
    return DGE_OK;
}

static dge_status restrain_parts(const dge_model *model, const placement *cells, int64_t count,
                                 part *parts) {
    const dge_mesh *const mesh = model->mesh;
    for (int64_t k = 0; k < count; k++)
        for (int i = 0; i < mesh->dimension; i++)
            parts[k].origin[i] = INFINITY;
    for (int64_t face = 0; face < mesh->face_count; face++)
        visit_fixed_points(&parts[cells[mesh->faces[face].cells[0]].part - 1], model, face, cells,
                           widen);
    TRY(reduce(mesh, count, parts, offsetof(part, origin), 3, dgi_parts_minimise));
    for (int64_t face = 0; face < mesh->face_count; face++) {
        part *const own = &parts[cells[mesh->faces[face].cells[0]].part - 1];
        if (mesh->faces[face].cells[1] >= 0 && dgi_has_ties(mesh))
            add_seam(own, mesh, face, cells);
        visit_fixed_points(own, model, face, cells, add_point);
    }
    TRY(reduce(mesh, count, parts, offsetof(part, reach), 1, dgi_parts_maximise));
    return reduce(mesh, count, parts, offsetof(part, gram), (int64_t)MAX_MOTIONS * MAX_MOTIONS,
                  dgi_parts_add_up);
}

static dge_status count_free(dge_context *context, const part *self, int d, int *free_count) {
    const int count = dgi_voigt_size(d);
    double matrix[MAX_MOTIONS * MAX_MOTIONS], eigenvalues[MAX_MOTIONS];
    *free_count = count;
    if (self->reach == 0)
        return DGE_OK;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            matrix[i * count + j] =
                self->gram[i][j] / (i < d ? 1 : self->reach) / (j < d ? 1 : self->reach);
    TRY(dgi_symmetric_eigen(context, count, matrix, false, eigenvalues));
    for (int i = 0; i < count; i++)
        *free_count -= eigenvalues[i] > 1e-13 * eigenvalues[count - 1];
    return DGE_OK;
}

/* `loose` names the first cell that can move. */
static dge_status find_motions(const dge_form *form, int64_t *count, dgi_finding *loose) {
    dge_context *const context = CONTEXT(form);
    const dge_model *const model = form->model->whole;
    const dge_mesh *const mesh = model->mesh;
    SCRATCH(scratch, context);
    NEW(&scratch, placement, cells, mesh->cell_count);
    NEW(&scratch, int64_t, queue, mesh->cell_count);
    int64_t part_count = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (cells[cell].part == 0) {
            cells[cell].part = ++part_count;
            place_part(mesh, cell, queue, cells);
        }
    TRY(join_parts(mesh, cells, &part_count));
    NEW(&scratch, part, parts, part_count);
    NEW(&scratch, int, free_counts, part_count);
    TRY(restrain_parts(model, cells, part_count, parts));
    *count = 0;
    for (int64_t k = 0; k < part_count; k++) {
        TRY(count_free(context, &parts[k], mesh->dimension, &free_counts[k]));
        *count += free_counts[k];
    }
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (free_counts[cells[cell].part - 1] > 0)
            NOTE_CELL(loose, mesh, cell, "%" PRId64, dgi_cell_label(mesh, cell));
    return dgi_parts_merge_findings(mesh, loose);
}

dge_status dgi_count_rigid_motions(const dge_form *form, int64_t *count) {
    return find_motions(form, count, &(dgi_finding){0});
}

dge_status dgi_check_anchored(const dge_form *form) {
    int64_t count = 0;
    dgi_finding loose = {0};
    TRY(find_motions(form, &count, &loose));
    REQUIRE(CONTEXT(form), count == 0,
            "the static problem has no unique solution: the body that holds cell %s is free to "
            "move rigidly; fix more of its boundary",
            loose.text);
    return DGE_OK;
}
