/* The automatic rule rests on two inequalities. At any point, t.(n.D.n)^-1 t <= stress : strain for
 * the traction t, whatever the material; and each cell bounds its faces' integrals by its trace
 * constant C. So SIP is coercive once P exceeds the sum, over a face's cells, of share C n.D.n. */
#include "form/fluxes/penalty.h"

#include "form/copied_tuning.h"
#include "form/fluxes/trace_constant.h"
#include "linalg/dense.h"
#include "model/quality.h"
#include "space/part.h"

static const double MARGIN = 1.25;

/* What the papers' rules ask of a face's cells. */
typedef struct neighbours {
    int count;
    const dgi_material *materials[2];
    double diameters[2], squared_degrees[2];
} neighbours;

static neighbours describe_neighbours(const dge_form *form, const dgi_coupling *coupling,
                                      int64_t face) {
    const dge_mesh *const mesh = form->space->mesh;
    neighbours result = {.count = mesh->faces[face].cells[1] < 0 ? 1 : 2};
    for (int side = 0; side < 2; side++) {
        const int64_t cell = mesh->faces[face].cells[side % result.count];
        result.materials[side] = dgi_moduli_of(coupling, cell);
        result.diameters[side] = dgi_cell_diameter(mesh, cell);
        result.squared_degrees[side] = form->space->degrees[cell] * form->space->degrees[cell];
    }
    return result;
}

/* The norm of D as a map of symmetric tensors. */
static dge_status stiffness_norm(dge_context *context, const dgi_material *material, double *norm) {
    const int d = dgi_dimension(material->dimension), size = dgi_voigt_size(d);
    if (material->isotropic) {
        *norm = 2 * material->mu + fmax(0, d * material->lambda);
        return DGE_OK;
    }
    double matrix[DGI_MAX_VOIGT * DGI_MAX_VOIGT], eigenvalues[DGI_MAX_VOIGT];
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++)
            matrix[i * size + j] =
                material->stiffness[i][j] * sqrt((1 + (i >= d)) * (1 + (j >= d)));
    TRY(dgi_symmetric_eigen(context, size, matrix, false, eigenvalues));
    *norm = eigenvalues[size - 1];
    return DGE_OK;
}

static dge_status find_normal(const dge_mesh *mesh, int64_t face, double normal[3]) {
    normal[2] = 0;
    return dge_mesh_get_face(mesh, face, NULL, NULL, normal);
}

static double normal_modulus(const dgi_material *material, const double normal[3]) {
    const dgi_matrix3 acoustic = dgi_contract_stiffness(material, normal, normal);
    double modulus = 0;
    for (int i = 0; i < 3; i++)
        modulus += normal[i] * dgi_dot3(acoustic.at[i], normal);
    return modulus;
}

/* scale max p^2 / h_F  n.{D}.n */
static dgi_penalty stability_penalty(const dge_form *form, int64_t face, double scale) {
    const dge_space *const space = form->space;
    const int64_t *const cells = space->mesh->faces[face].cells;
    const int count = cells[1] < 0 ? 1 : 2;
    const double degree = fmax(space->degrees[cells[0]], space->degrees[cells[count - 1]]);
    const double each = scale * degree * degree / dgi_face_diameter(space->mesh, face) / count;
    return (dgi_penalty){.stiffness = {each, count == 2 ? each : 0}};
}

static dge_status apply_rule(const dge_form *form, const dgi_coupling *coupling, int64_t face,
                             dgi_penalty *penalty) {
    const dge_penalty rule = form->settings.rule;
    const double value = form->settings.value;
    if (rule == DGE_PENALTY_AUTO || rule == DGE_PENALTY_STABILITY) {
        *penalty = stability_penalty(form, face, value);
        return DGE_OK;
    }
    const neighbours cells = describe_neighbours(form, coupling, face);
    const double least_diameter = fmin(cells.diameters[0], cells.diameters[1]);
    double eta = 0;
    if (rule == DGE_PENALTY_A_POSTERIORI) {
        *penalty = (dgi_penalty){.identity = value / least_diameter};
        return DGE_OK;
    }
    if (rule == DGE_PENALTY_SPACE_TIME) {
        double normal[3];
        TRY(find_normal(form->space->mesh, face, normal));
        const double a = normal_modulus(cells.materials[0], normal);
        const double b = normal_modulus(cells.materials[1], normal);
        eta = 2 * a * b / (a + b) * fmax(cells.squared_degrees[0], cells.squared_degrees[1]) /
              least_diameter;
    }
    for (int side = 0; side < cells.count && rule == DGE_PENALTY_POLYTOPIC; side++) {
        double norm = 0;
        TRY(stiffness_norm(CONTEXT(form), cells.materials[side], &norm));
        eta = fmax(eta, norm * cells.squared_degrees[side] / cells.diameters[side]);
    }
    *penalty = (dgi_penalty){.identity = value * eta / 2, .normal = value * eta / 2};
    return DGE_OK;
}

static dgi_penalty proven_penalty(const dgi_coupling *coupling, const double *constants,
                                  int64_t face, double scale) {
    const int64_t *const cells = coupling->space->mesh->faces[face].cells;
    dgi_penalty penalty = {0};
    for (int side = 0; side < 2 && cells[side] >= 0; side++)
        penalty.stiffness[side] = scale * dgi_share(coupling, face, side) * constants[cells[side]];
    return penalty;
}

static dge_status fill_penalties(const dge_form *form, dgi_coupling *self) {
    const dge_mesh *const mesh = form->space->mesh;
    const bool automatic = form->settings.rule == DGE_PENALTY_AUTO && !dgi_has_own_stress(form);
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, constants, mesh->cell_count);
    /* If it can, a penalty relaxes with the moduli, which keeps K linear in them. Any other gives
     * up the least that the proof needs. */
    const bool relaxes = self->memory_penalties != NULL;
    const bool proportional = automatic || dgi_has_own_stress(form);
    if (automatic || (relaxes && !proportional))
        TRY(dgi_trace_constants(self, constants));
    for (int64_t face = 0; face < mesh->face_count; face++) {
        if (!dgi_is_weak(form->space, form->model, face))
            continue;
        if (automatic)
            self->penalties[face] =
                proven_penalty(self, constants, face, MARGIN * form->settings.value);
        else
            TRY(apply_rule(form, self, face, &self->penalties[face]));
        if (relaxes && proportional)
            COPY(self->memory_penalties[face].stiffness, self->penalties[face].stiffness, 2);
        else if (relaxes)
            self->memory_penalties[face] = proven_penalty(self, constants, face, 1);
    }
    return DGE_OK;
}

dge_status dgi_coupling_create(const dge_form *form, dgi_coupling **coupling) {
    const dge_mesh *const mesh = form->space->mesh;
    const dgi_flux_traits *const flux = dgi_flux_of(form);
    NEW_HANDLE(CONTEXT(form), dgi_coupling, self);
    self->space = form->space;
    self->model = form->model;
    self->delta = form->settings.delta >= 0 ? form->settings.delta : flux->default_delta;
    self->theta = flux->theta;
    self->total_share = 1;
    self->media = form->media;
    self->pml = form->states != NULL ? &form->pml : NULL;
    self->states = form->states;
    bool any_weak = false;
    for (int64_t face = 0; face < mesh->face_count && !any_weak; face++)
        any_weak = dgi_is_weak(form->space, form->model, face);
    if (dgi_team_any(CONTEXT(form), any_weak))
        ALLOCATE(POOL(self), self->penalties, mesh->face_count);
    if (self->penalties != NULL && dgi_model_is_lossy(form->model))
        ALLOCATE(POOL(self), self->memory_penalties, mesh->face_count);
    if (self->penalties != NULL && flux->penalises_displacement)
        TRY(fill_penalties(form, self));
    if (form->copied != NULL)
        TRY(dgi_impose_tuning(form->copied, self));
    *coupling = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_coupling_copy(dgi_coupling *original, const dgi_coupling *view,
                             dgi_coupling **copy) {
    NEW_HANDLE(CONTEXT(original), dgi_coupling, self);
    const dgi_handle handle = self->handle;
    *self = *view;
    self->handle = handle;
    TRY(dgi_hold(self, original));
    *copy = dgi_retain(self);
    return DGE_OK;
}

static dgi_matrix3 multiply3(const dgi_matrix3 *a, const dgi_matrix3 *b, double scale) {
    dgi_matrix3 product = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            for (int k = 0; k < 3; k++)
                product.at[i][j] += scale * a->at[i][k] * b->at[k][j];
    return product;
}

static dgi_matrix3 invert_penalty(const dge_form *form, int64_t face, const dgi_penalty *penalty,
                                  const double normal[3]) {
    dgi_matrix3 matrix = dgi_penalty_matrix(form->coupling, face, penalty, normal), inverse;
    const bool plane = form->space->mesh->dimension == 2;
    matrix.at[2][2] += plane;
    dgi_invert3(&matrix, &inverse);
    inverse.at[2][2] *= !plane;
    return inverse;
}

/* For positive eigenvalues, the root of the trace of a high power is just above the largest. */
static double bound_eigenvalues(dgi_matrix3 matrix) {
    double bound = 1;
    for (unsigned squarings = 0; squarings <= 7; squarings++) {
        const double trace = matrix.at[0][0] + matrix.at[1][1] + matrix.at[2][2];
        bound *= pow(trace, 1.0 / (1U << squarings));
        matrix = multiply3(&matrix, &matrix, 1 / (trace * trace));
    }
    return bound;
}

dge_status dgi_penalty_shortfall(const dge_form *form, double *factor) {
    const dge_mesh *const mesh = form->space->mesh;
    *factor = 1 / (MARGIN * form->settings.value);
    if (form->settings.rule == DGE_PENALTY_AUTO ||
        (form->settings.rule == DGE_PENALTY_STABILITY && dgi_has_own_stress(form)))
        return DGE_OK;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, constants, mesh->cell_count);
    TRY(dgi_trace_constants(form->coupling, constants));
    *factor = 0;
    for (int64_t face = 0; face < mesh->face_count; face++) {
        if (!dgi_is_weak(form->space, form->model, face))
            continue;
        double normal[3];
        TRY(find_normal(mesh, face, normal));
        const dgi_penalty proven = proven_penalty(form->coupling, constants, face, 1);
        const dgi_matrix3 needed = dgi_penalty_matrix(form->coupling, face, &proven, normal);
        const dgi_matrix3 inverse =
            invert_penalty(form, face, &form->coupling->penalties[face], normal);
        *factor = fmax(*factor, bound_eigenvalues(multiply3(&inverse, &needed, 1)));
    }
    return dgi_team_maximise(CONTEXT(form), 1, factor);
}

dgi_matrix3 dgi_stress_penalty_matrix(const dge_form *form, int64_t face, const double normal[3]) {
    const dgi_penalty penalty = stability_penalty(form, face, 1 / form->settings.stress_penalty);
    return invert_penalty(form, face, &penalty, normal);
}
