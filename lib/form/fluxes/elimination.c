#include "form/fluxes/elimination.h"

#include "base/team.h"
#include "form/assembler.h"
#include "form/loads/loads.h"
#include "linalg/direct.h"
#include "space/field.h"

static void finalise(void *handle) {
    const dgi_elimination *const self = handle;
    dgi_release(self->strain);
    dgi_release(self->divergence);
    dgi_release(self->compliance);
    dgi_release(self->penalty);
    dgi_release(self->factor);
}

dge_status dgi_elimination_create(const dge_form *form, dgi_elimination **elimination) {
    NEW_HANDLE(CONTEXT(form), dgi_elimination, self);
    self->handle.finalise = finalise;
    self->dimension = form->space->mesh->dimension;
    self->local = !dgi_has_dense_stiffness(form);
    TRY(dgi_assemble(form, DGI_STRAIN, NULL, &self->strain));
    TRY(dgi_assemble(form, DGI_COMPLIANCE, NULL, &self->compliance));
    TRY(dgi_factor_create(self->compliance, DGI_MASS_LIKE, 0, NULL, &self->factor));
    if (dgi_has_own_stress(form)) {
        TRY(dgi_matrix_transpose(self->strain, &self->divergence));
        TRY(dgi_assemble(form, DGI_JUMP_PENALTY, NULL, &self->penalty));
    }
    ALLOCATE(POOL(self), self->work[0], self->strain->row_count);
    ALLOCATE(POOL(self), self->work[1], self->strain->row_count);
    *elimination = dgi_retain(self);
    return DGE_OK;
}

/* From the whole stress to a memory field's part of it. */
static dge_status assemble_fractions(const dgi_elimination *whole, const dge_form *of_memory,
                                     dge_matrix **matrix) {
    AUTO_RELEASE dge_matrix *inverse = NULL;
    AUTO_RELEASE dge_matrix *part = NULL;
    TRY(dgi_block_inverse(whole->compliance, INFINITY, &inverse));
    TRY(dgi_assemble(of_memory, DGI_COMPLIANCE, NULL, &part));
    return dgi_matrix_multiply(inverse, part, matrix);
}

dge_status dgi_elimination_relax(const dge_form *whole, const dge_form *of_memory,
                                 dgi_elimination **elimination) {
    const dgi_elimination *const original = whole->elimination;
    NEW_HANDLE(CONTEXT(whole), dgi_elimination, self);
    self->handle.finalise = finalise;
    self->dimension = original->dimension;
    self->local = true;
    self->strain = dgi_retain(original->strain);
    self->compliance = dgi_retain(original->compliance);
    self->factor = dgi_retain(original->factor);
    AUTO_RELEASE dge_matrix *fractions = NULL;
    TRY(assemble_fractions(original, of_memory, &fractions));
    TRY(dgi_matrix_multiply(original->divergence, fractions, &self->divergence));
    TRY(dgi_assemble(of_memory, DGI_JUMP_PENALTY, NULL, &self->penalty));
    for (int k = 0; k < 2; k++)
        ALLOCATE(POOL(self), self->work[k], self->strain->row_count);
    *elimination = dgi_retain(self);
    return DGE_OK;
}

dge_status dgi_elimination_reduce(dgi_elimination *elimination, double scale, const double *g,
                                  double *sum) {
    TRY(dgi_factor_solve(elimination->factor, g, NULL, elimination->work[1]));
    dgi_matrix_add_product(elimination->divergence, scale, elimination->work[1], sum);
    return DGE_OK;
}

dge_status dgi_elimination_matrix(const dgi_elimination *elimination, dge_matrix **matrix) {
    if (!elimination->local)
        return dgi_matrix_join(elimination->penalty, elimination->divergence, elimination->strain,
                               -1, elimination->compliance, matrix);
    AUTO_RELEASE dge_matrix *inverse = NULL;
    AUTO_RELEASE dge_matrix *stress = NULL;
    AUTO_RELEASE dge_matrix *product = NULL;
    TRY(dgi_block_inverse(elimination->compliance, INFINITY, &inverse));
    TRY(dgi_matrix_multiply(inverse, elimination->strain, &stress));
    TRY(dgi_matrix_multiply(elimination->divergence, stress, &product));
    return dgi_matrix_combine(1, product, 1, elimination->penalty, matrix);
}

typedef struct eliminated_operator {
    dgi_operator base;
    dgi_elimination *blocks;
} eliminated_operator;

static dge_status run_sweep(dgi_operator *base, dgi_sweep *sweep) {
    dgi_elimination *const blocks = ((eliminated_operator *)base)->blocks;
    dgi_matrix_apply(blocks->strain, sweep->u, blocks->work[0]);
    TRY(dgi_elimination_reduce(blocks, sweep->scale, blocks->work[0], sweep->sum));
    dgi_matrix_add_product(blocks->penalty, sweep->scale, sweep->u, sweep->sum);
    dgi_update_all(CONTEXT(base), blocks->dimension, blocks->penalty->row_count / blocks->dimension,
                   sweep);
    return DGE_OK;
}

dge_status dgi_elimination_operator(dgi_elimination *elimination, dgi_operator **result) {
    NEW_HANDLE(CONTEXT(elimination), eliminated_operator, self);
    TRY(dgi_hold(self, elimination));
    self->blocks = elimination;
    self->base.sweep = run_sweep;
    dgi_format(CONTEXT(elimination), self->base.name, sizeof self->base.name, "eliminated-csr");
    *result = dgi_retain(self);
    return DGE_OK;
}

dge_status dge_form_recover_stress(dge_form *form, const dge_field *displacement, double time,
                                   dge_field *stress) {
    REQUIRE_HANDLE(form);
    TRY(dgi_refuse_parallel(CONTEXT(form), "recovering the stress", "it needs whole matrices"));
    TRY(dgi_check_field(form->space, displacement, DGE_QUANTITY_DISPLACEMENT));
    TRY(dgi_check_field(form->space, stress, DGE_QUANTITY_STRESS));
    if (displacement->media != NULL)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "with a Q the stress depends on the memory, which recovery would leave out; "
                    "sample the stress of the displacement with a probe or a snapshot");
    TRY(dgi_form_need_elimination(form));
    dgi_elimination *const blocks = form->elimination;
    if (dgi_has_own_stress(form)) {
        TRY(dgi_form_need_loads(form));
        TRY(dgi_loads_evaluate(form->loads, time));
    }
    dgi_matrix_apply(blocks->strain, displacement->coefficients, blocks->work[0]);
    if (dgi_has_own_stress(form))
        dgi_loads_add_to_stress(form->loads, blocks->work[0]);
    return dgi_factor_solve(blocks->factor, blocks->work[0], NULL, stress->coefficients);
}
