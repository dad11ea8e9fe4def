/* The penalty of the mixed DG method on jumps of the traction. */
#include "form/mixed/mixed.h"
#include "linalg/dense.h"

/* The automatic penalty is this many times the least that the trace inequality proves enough. */
static const double MARGIN = 2;

/* One cell's share of eta. The trace inequality is that of Warburton and Hesthaven, "On the
 * constants in hp-finite element trace inverse inequalities", for the degree k - 1. */
static double penalty_share(const dgi_mixed *self, const dgi_mixed_cell *cell,
                            const dgi_mixed_side *side) {
    const dgi_flux_settings *const settings = &self->base.form->settings;
    const double weight = settings->value * side->share / cell->material->rho;
    if (settings->rule == DGE_PENALTY_TIME_HARMONIC)
        return weight / dgi_face_diameter(self->mesh, side->face);
    const double d = self->element.dimension, k = cell->modes->degree;
    const double inverse_volume = cell->modes->constant * cell->modes->constant;
    return weight * MARGIN * (d + 1) * side->share * k * (k - 1 + d) / d * side->area *
           inverse_volume;
}

/* Whether the cell's share of eta - L' L / rho is positive. */
static bool is_coercive(const dgi_mixed *self, int64_t index, double *matrix) {
    const dgi_mixed_cell cell = dgi_mixed_select(self, index);
    const int low = self->element.low_count, count = self->element.face_mode_count;
    const int width = self->element.side_count * count;
    dgi_mixed_fill_lifting(self, &cell);
    for (int k = 0; k < low * width; k++) {
        const dgi_mixed_side *const side = &cell.sides[k % width / count];
        const dgi_condition *const condition =
            dgi_model_condition(self->base.form->model, side->face);
        bool has_jump = false;
        for (int i = 0; i < self->element.dimension; i++)
            has_jump |= !dgi_is_fixed(condition, i);
        self->lifting[k] *=
            has_jump / sqrt(side->share * self->penalties[side->face] * cell.material->rho);
    }
    dgi_multiply('N', 'T', low, low, width, -1, self->lifting, self->lifting, 0, matrix);
    for (int p = 0; p < low; p++)
        matrix[p * low + p] += 1;
    return dgi_invert_definite(low, matrix);
}

dge_status dgi_mixed_find_penalties(dgi_mixed *self) {
    const dge_mesh *const mesh = self->mesh;
    const dgi_flux_settings *const settings = &self->base.form->settings;
    ALLOCATE(POOL(&self->base), self->penalties, mesh->face_count);
    for (int64_t index = 0; index < mesh->cell_count; index++) {
        const dgi_mixed_cell cell = dgi_mixed_select(self, index);
        for (const dgi_mixed_side *side = cell.sides; side <= cell.sides + mesh->dimension; side++)
            self->penalties[side->face] += side->area * penalty_share(self, &cell, side);
    }
    if (settings->rule == DGE_PENALTY_AUTO && settings->value >= 1)
        return DGE_OK;
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, double, matrix, (int64_t)self->element.low_count * self->element.low_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (!is_coercive(self, cell, matrix)) {
            dgi_log(CONTEXT(mesh), DGE_LOG_WARNING,
                    "the penalty %g is too small to rule out spurious resonances in %s %" PRId64
                    "; raise it, or use the automatic penalty",
                    settings->value, dgi_cell_noun(mesh), dgi_cell_label(mesh, cell));
            break;
        }
    return DGE_OK;
}
