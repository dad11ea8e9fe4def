#include "form/solvers/rigid.h"

#include "linalg/dense.h"
#include "linalg/sets.h"

enum { MAX_MOTIONS = 6 };

/* The sums of squares of a part's rigid motions over its fixed components. */
typedef struct part {
    bool touched;
    double origin[3], reach;
    double gram[MAX_MOTIONS][MAX_MOTIONS];
} part;

/* Translations come first; then rotations, about z alone in 2D. */
static void add_point(part *self, int d, const dgi_condition *condition, const double x[3]) {
    if (!self->touched)
        COPY(self->origin, x, 3);
    self->touched = true;
    double arm[3];
    dgi_subtract3(x, self->origin, arm);
    self->reach = fmax(self->reach, dgi_norm3(arm));
    for (int c = 0; c < d; c++) {
        if (!dgi_is_fixed(condition, c))
            continue;
        double direction[3] = {0}, torque[3], motions[MAX_MOTIONS] = {0};
        direction[c] = motions[c] = 1;
        dgi_cross3(arm, direction, torque);
        for (int k = d; k < dgi_voigt_size(d); k++)
            motions[k] = torque[k % 3];
        for (int i = 0; i < MAX_MOTIONS; i++)
            for (int j = 0; j < MAX_MOTIONS; j++)
                self->gram[i][j] += motions[i] * motions[j];
    }
}

static dge_status is_anchored(dge_context *context, const part *self, int d, bool *anchored) {
    const int count = dgi_voigt_size(d);
    double matrix[MAX_MOTIONS * MAX_MOTIONS], eigenvalues[MAX_MOTIONS];
    *anchored = false;
    if (!self->touched)
        return DGE_OK;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            matrix[i * count + j] =
                self->gram[i][j] / (i < d ? 1 : self->reach) / (j < d ? 1 : self->reach);
    TRY(dgi_symmetric_eigen(context, count, matrix, false, eigenvalues));
    *anchored = eigenvalues[0] > 1e-13 * eigenvalues[count - 1];
    return DGE_OK;
}

dge_status dgi_check_anchored(const dge_form *form) {
    dge_context *const context = CONTEXT(form);
    const dge_mesh *const mesh = form->space->mesh;
    SCRATCH(scratch, context);
    NEW(&scratch, int64_t, labels, mesh->cell_count);
    dgi_sets_reset(mesh->cell_count, labels);
    for (const dgi_face *face = mesh->faces; face < mesh->faces + mesh->face_count; face++)
        if (face->cells[1] >= 0)
            dgi_sets_join(labels, face->cells[0], face->cells[1]);
    const int64_t part_count = dgi_sets_label(mesh->cell_count, labels);
    NEW(&scratch, part, parts, part_count);
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const dgi_condition *const condition = dgi_model_condition(form->model, face);
        if (!dgi_fixes(condition))
            continue;
        for (int64_t k = 0; k < dgi_list_size(&mesh->face_nodes, face); k++)
            add_point(&parts[labels[mesh->faces[face].cells[0]]], dgi_dimension(mesh->dimension),
                      condition, mesh->nodes[dgi_list(&mesh->face_nodes, face)[k]]);
    }
    for (int64_t cell = 0, next = 0; next < part_count; cell++) {
        if (labels[cell] != next)
            continue;
        bool anchored = false;
        TRY(is_anchored(context, &parts[next++], mesh->dimension, &anchored));
        REQUIRE(context, anchored,
                "the static problem has no unique solution: the body that holds cell %" PRId64
                " is free to move rigidly; fix more of its boundary",
                dgi_cell_label(mesh, cell));
    }
    return DGE_OK;
}
