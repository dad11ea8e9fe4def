/* The time-harmonic system of a space of displacements. Complex vectors are interleaved. */
#include "form/fluxes/soundness.h"
#include "form/inertia.h"
#include "form/loads/fixed.h"
#include "form/loads/loads.h"
#include "form/pml/harmonic_layer.h"
#include "form/runs.h"
#include "form/solvers/harmonic.h"
#include "model/quality.h"

typedef struct pencil {
    dgi_harmonic base;
    int parts;
    dge_matrix *terms[DGI_INERTIA_TERMS]; /* by dge_term */
    dgi_factor *factor;
    dgi_pml layers; /* that it was made for */

    /* What a Q and a PML add at this frequency, as its real and imaginary parts; NULL for nothing.
     */
    dge_matrix *changes[2];

    /* With a Q, K is the given one, less the elastic term of the first, plus i times the second's.
     */
    bool lossy;
    dge_form *parts_of_q[2];

    double *residual, *fixed_values, *work[2];
} pencil;

static void finalise(void *handle) {
    const pencil *const self = handle;
    for (int term = 0; term < DGI_INERTIA_TERMS; term++)
        dgi_release(self->terms[term]);
    dgi_release(self->factor);
    for (int k = 0; k < 2; k++) {
        dgi_release(self->parts_of_q[k]);
        dgi_release(self->changes[k]);
    }
}

/* Both parts get the pattern of all three terms, whatever the frequency. */
static dge_status combine(const pencil *self, dge_matrix **real, dge_matrix **imaginary) {
    const double omega = self->base.omega;
    const dge_matrix *const damping = self->terms[DGE_TERM_DAMPING];
    AUTO_RELEASE dge_matrix *undamped = NULL;
    TRY(dgi_matrix_combine(1, self->terms[DGE_TERM_STIFFNESS], -omega * omega,
                           self->terms[DGE_TERM_MASS], &undamped));
    if (!self->base.is_complex) {
        *real = dgi_retain(undamped);
        return DGE_OK;
    }
    TRY(dgi_matrix_combine(1, undamped, 0, damping, real));
    return dgi_matrix_combine(0, undamped, omega, damping, imaginary);
}

static dge_status add_to(dge_matrix **sum, double scale, const dge_matrix *term) {
    AUTO_RELEASE dge_matrix *before = *sum;
    *sum = NULL;
    return dgi_matrix_combine(before != NULL, before != NULL ? before : term, scale, term, sum);
}

static dge_status add_q(pencil *self, dgi_media **media) {
    dge_form *const form = self->base.form;
    if (self->base.omega == 0)
        return FAIL(
            CONTEXT(form), DGE_ERROR_UNSUPPORTED,
            "a material of constant Q has no stiffness at omega = 0; give a small omega, or "
            "solve the static problem, which ignores Q");
    TRY(dgi_harmonic_media(form->model, self->base.omega, media));
    for (int k = 0; k < 2; k++) {
        dgi_release(self->parts_of_q[k]);
        self->parts_of_q[k] = NULL;
        AUTO_RELEASE dge_matrix *term = NULL;
        TRY(dgi_form_for_memory(form, *media, k, &self->parts_of_q[k]));
        TRY(dgi_form_sparse_term(self->parts_of_q[k], DGE_TERM_ELASTIC, &term));
        TRY(add_to(&self->changes[k], k == 0 ? -1 : 1, term));
    }
    return DGE_OK;
}

/* At omega = 0 a PML is only its wall, as in a static solve. */
static dge_status assemble_changes(pencil *self) {
    const dge_form *const form = self->base.form;
    for (int k = 0; k < 2; k++) {
        dgi_release(self->changes[k]);
        self->changes[k] = NULL;
    }
    AUTO_RELEASE dgi_media *media = NULL;
    if (self->lossy)
        TRY(add_q(self, &media));
    if (form->pml.dimension == 0 || self->base.omega == 0)
        return DGE_OK;
    dge_matrix *parts[2] = {NULL};
    const dge_status status = dgi_assemble_layer(form, self->base.omega, media, parts);
    AUTO_RELEASE dge_matrix *real = parts[0];
    AUTO_RELEASE dge_matrix *imaginary = parts[1];
    TRY(status);
    TRY(add_to(&self->changes[0], 1, real));
    return add_to(&self->changes[1], 1, imaginary);
}

static dge_status take_loads(dgi_harmonic *base) {
    pencil *const self = (pencil *)base;
    TRY(dgi_check_penalty(base->form));
    TRY(dgi_form_need_loads(base->form));
    if (!dgi_same_layers(&self->layers, &base->form->pml)) {
        dgi_release(self->factor);
        self->factor = NULL;
        self->layers = base->form->pml;
        base->factorised = false;
    }
    return DGE_OK;
}

static dge_status factorise(dgi_harmonic *base) {
    pencil *const self = (pencil *)base;
    const dge_form *const form = base->form;
    TRY(assemble_changes(self));
    if (base->omega == 0 && form->inertia->lumped[DGE_TERM_STIFFNESS] == NULL)
        TRY(dgi_check_static(form));
    dgi_factor_keep_ordering_only(self->factor);
    AUTO_RELEASE dge_matrix *real = NULL;
    AUTO_RELEASE dge_matrix *imaginary = NULL;
    dgi_factor *factor = NULL;
    TRY(combine(self, &real, &imaginary));
    for (int k = 0; k < 2 && self->changes[0] != NULL; k++) { /* again with one pattern */
        TRY(add_to(&real, k == 0, self->changes[k]));
        TRY(add_to(&imaginary, k == 1, self->changes[k]));
    }
    TRY(dgi_factor_create_general(real, imaginary, form->fixed->count, form->fixed->unknowns,
                                  self->factor, &factor));
    dgi_release(self->factor);
    self->factor = factor;
    return DGE_OK;
}

/* residual's part `to` += scale term (part `from` of a vector of `size` unknowns) */
static void add_term(const pencil *self, const dge_matrix *term, double scale, const double *vector,
                     int64_t size, int from, int to) {
    ZERO(self->work[0], self->base.system_size);
    for (int64_t i = 0; i < size; i++)
        self->work[0][i] = vector[i * self->parts + from];
    dgi_matrix_apply(term, self->work[0], self->work[1]);
    for (int64_t i = 0; i < self->base.system_size; i++)
        self->residual[i * self->parts + to] += scale * self->work[1][i];
}

static dge_status find_residual(const pencil *self, const double *state, int part) {
    const int64_t size = self->base.system_size;
    const double omega = self->base.omega;
    dgi_loads *const loads = self->base.form->loads;
    TRY(dgi_loads_evaluate_harmonic(loads, omega, (dge_part)part));
    ZERO(self->work[0], size);
    dgi_loads_add(loads, 1, self->work[0]);
    if (self->lossy) {
        TRY(dgi_loads_evaluate_harmonic(self->parts_of_q[part]->loads, omega, DGE_PART_REAL));
        dgi_loads_add(self->parts_of_q[part]->loads, part == DGE_PART_REAL ? -1 : 1, self->work[0]);
    }
    for (int64_t i = 0; i < size; i++)
        self->residual[i * self->parts + part] = self->work[0][i];
    add_term(self, self->terms[DGE_TERM_STIFFNESS], -1, state, size, part, part);
    add_term(self, self->terms[DGE_TERM_MASS], omega * omega, state, size, part, part);
    if (self->base.is_complex)
        add_term(self, self->terms[DGE_TERM_DAMPING], part == DGE_PART_REAL ? omega : -omega, state,
                 size, 1 - part, part);
    if (self->changes[0] != NULL) {
        add_term(self, self->changes[0], -1, state, size, part, part);
        add_term(self, self->changes[1], part == DGE_PART_REAL ? 1 : -1, state, size, 1 - part,
                 part);
    }
    return DGE_OK;
}

static dge_status refine(dgi_harmonic *base, bool first, double *state) {
    const pencil *const self = (pencil *)base;
    for (int part = 0; part < self->parts; part++)
        TRY(find_residual(self, state, part));
    TRY(dgi_factor_solve(self->factor, self->residual, first ? self->fixed_values : NULL,
                         self->residual));
    for (int64_t i = 0; i < base->state_size; i++)
        state[i] += self->residual[i];
    return DGE_OK;
}

static dge_status respond(dgi_harmonic *base, double *displacement) {
    const pencil *const self = (pencil *)base;
    ZERO(self->residual, base->state_size);
    for (int part = 0; part < self->parts; part++)
        add_term(self, self->terms[DGE_TERM_MASS], base->omega * base->omega, displacement,
                 base->displacement_size / self->parts, part, part);
    TRY(dgi_factor_solve(self->factor, self->residual, NULL, self->residual));
    COPY(displacement, self->residual, base->displacement_size);
    return DGE_OK;
}

static dge_status read_part(const dgi_harmonic *base, const double *state, dge_part part,
                            dge_field *field) {
    const pencil *const self = (const pencil *)base;
    if (dgi_needs_gradient(field->quantity))
        return FAIL(CONTEXT(base), DGE_ERROR_UNSUPPORTED,
                    "only a mixed space solves for the %s; read the displacement, and sample the "
                    "%s of that",
                    dge_quantity_name(field->quantity), dge_quantity_name(field->quantity));
    for (int64_t i = 0; i < dge_field_size(field); i++)
        field->coefficients[i] = (int)part < self->parts ? state[i * self->parts + part] : 0;
    return DGE_OK;
}

static dge_status allocate_vectors(pencil *self) {
    dgi_fixed *const fixed = self->base.form->fixed;
    ALLOCATE(POOL(&self->base), self->residual, self->base.state_size);
    ALLOCATE(POOL(&self->base), self->work[0], self->base.system_size);
    ALLOCATE(POOL(&self->base), self->work[1], self->base.system_size);
    ALLOCATE(POOL(&self->base), self->fixed_values, fixed->count * self->parts);
    TRY(dgi_fixed_evaluate(fixed, 0, self->work[0]));
    for (int64_t i = 0; i < fixed->count; i++)
        self->fixed_values[i * self->parts] = self->work[0][i];
    return DGE_OK;
}

dge_status dgi_harmonic_create(dge_form *form, dgi_harmonic **system) {
    static const dgi_harmonic_methods methods = {take_loads, factorise, refine, respond, read_part};
    TRY(dgi_check_penalty(form));
    TRY(dgi_form_need_inertia(form));
    TRY(dgi_form_need_loads(form));
    NEW_HANDLE(CONTEXT(form), pencil, self);
    dgi_harmonic *const base = &self->base;
    base->handle.finalise = finalise;
    base->methods = &methods;
    base->form = form;
    self->layers = form->pml;
    for (int term = 0; term < DGI_INERTIA_TERMS; term++)
        TRY(dgi_form_sparse_term(form, (dge_term)term, &self->terms[term]));
    base->system_size = self->terms[DGE_TERM_STIFFNESS]->row_count;
    self->lossy = dgi_model_is_lossy(form->model);
    base->is_complex = self->lossy || form->pml.dimension > 0 ||
                       self->terms[DGE_TERM_DAMPING]->offsets[base->system_size] > 0;
    self->parts = base->is_complex ? 2 : 1;
    base->state_size = base->system_size * self->parts;
    base->displacement_size = dgi_unknown_count(form->space) * self->parts;
    TRY(allocate_vectors(self));
    *system = dgi_retain(self);
    return DGE_OK;
}
