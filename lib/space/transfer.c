/* Of two overlapping cells one holds the other, so a rule on the inner one is exact for both. */
#include "space/transfer.h"

#include "base/team.h"
#include "linalg/assembly.h"
#include "linalg/factor.h"
#include "mesh/refinement/overlay.h"

enum { SOURCE, TARGET, MAX_PAIRS = 3, MAX_COMPONENTS = 6 };

typedef struct walk {
    const dge_space *spaces[2];
    dgi_overlay overlay;
    const dgi_overlap *overlap;
    dgi_embedding embedding;
    dgi_rule rule;
    dgi_basis *bases;
} walk;

static dge_status begin_walk(dgi_pool *pool, const dge_field *source, const dge_field *target,
                             walk *self) {
    *self = (walk){{source->space, target->space}, .rule.pool = pool};
    ALLOCATE(pool, self->bases, 2);
    return dgi_mesh_overlay(source->space->mesh, target->space->mesh, pool, &self->overlay);
}

static dge_status select_overlap(walk *self, int64_t index) {
    const dgi_overlap *const overlap = self->overlap = &self->overlay.at[index];
    dgi_accuracy accuracy = {DGI_REFERENCE, 0};
    for (int k = 0; k < 2; k++) {
        const dgi_accuracy own = dgi_exact_accuracy(self->spaces[k], overlap->cells[k], 0);
        accuracy.degree = (int)dgi_max(accuracy.degree, own.degree);
        accuracy.kind = own.kind == DGI_PHYSICAL ? DGI_PHYSICAL : accuracy.kind;
        dgi_basis_select(&self->bases[k], self->spaces[k], overlap->cells[k]);
    }
    self->embedding =
        dgi_overlap_embedding(self->spaces[SOURCE]->mesh, self->spaces[TARGET]->mesh, overlap);
    return dgi_cell_rule(self->spaces[overlap->inner]->mesh, overlap->cells[overlap->inner],
                         accuracy, &self->rule);
}

static void select_point(const walk *self, int64_t q) {
    const dgi_site *const inner = &self->rule.sites[0][q];
    dgi_site outer = *inner;
    dgi_embed(&self->embedding, inner->xi, outer.xi);
    dgi_basis_evaluate(&self->bases[self->overlap->inner], inner, DGI_VALUES);
    dgi_basis_evaluate(&self->bases[1 - self->overlap->inner], &outer, DGI_VALUES);
}

/* moments is [component][node]. */
static void add_moments(const walk *self, double weight, const dge_field *field, double *moments) {
    const dgi_basis *const basis = &self->bases[TARGET];
    double value[MAX_COMPONENTS];
    dgi_field_value(field, &self->bases[SOURCE], value);
    for (int c = 0; c < field->components; c++)
        for (int k = 0; k < basis->count; k++)
            moments[c * basis->space->node_count + basis->nodes[basis->indices[k]]] +=
                weight * basis->values[k] * value[c];
}

static void add_mass(const dgi_basis *basis, double weight, double *local) {
    for (int i = 0; i < basis->count; i++)
        for (int j = 0; j < basis->count; j++)
            local[basis->indices[i] * basis->size + basis->indices[j]] +=
                weight * (basis->values[i] * basis->values[j]);
}

/* `mass` is NULL for an orthonormal basis. */
static dge_status integrate(walk *self, int count, const dge_field *const *fields, double *moments,
                            dgi_assembly *mass) {
    const dgi_basis *const basis = &self->bases[TARGET];
    const int64_t size = self->spaces[TARGET]->node_count * fields[0]->components;
    double *local = NULL;
    for (int64_t i = 0; i < self->overlay.count; i++) {
        TRY(select_overlap(self, i));
        const int64_t entries = mass != NULL ? (int64_t)basis->size * basis->size : 1;
        GROW(self->rule.pool, local, entries);
        ZERO(local, entries);
        for (int64_t q = 0; q < self->rule.count; q++) {
            select_point(self, q);
            for (int k = 0; k < count; k++)
                add_moments(self, self->rule.weights[q], fields[k], moments + k * size);
            if (mass != NULL)
                add_mass(basis, self->rule.weights[q], local);
        }
        if (mass != NULL)
            TRY(dgi_assembly_add(mass, basis->size, basis->nodes, basis->size, basis->nodes,
                                 local));
    }
    return DGE_OK;
}

static dge_status solve_mass(dgi_assembly *mass, int count, double *moments) {
    AUTO_RELEASE dge_matrix *matrix = NULL;
    AUTO_RELEASE dgi_factor *factor = NULL;
    TRY(dgi_assembly_finish(mass, &matrix));
    TRY(dgi_factor_create(matrix, DGI_MASS_LIKE, 0, NULL, &factor));
    for (int k = 0; k < count; k++)
        TRY(dgi_factor_solve(factor, moments + k * matrix->row_count, NULL,
                             moments + k * matrix->row_count));
    return DGE_OK;
}

dge_status dgi_transfer_fields(int count, const dge_field *const *fields,
                               dge_field *const *targets) {
    const dge_space *const space = targets[0]->space;
    const int64_t nodes = space->node_count;
    const int width = targets[0]->components;
    SCRATCH(scratch, CONTEXT(space));
    walk self;
    TRY(begin_walk(&scratch, fields[0], targets[0], &self));
    NEW(&scratch, double, moments, nodes *width *count);
    AUTO_RELEASE dgi_assembly *mass = NULL;
    if (space->family != DGE_FAMILY_MODAL)
        TRY(dgi_assembly_create(CONTEXT(space), (dgi_layout){nodes, 1}, (dgi_layout){nodes, 1},
                                &mass));
    TRY(integrate(&self, count, fields, moments, mass));
    if (mass != NULL)
        TRY(solve_mass(mass, count * width, moments));
    for (int k = 0; k < count; k++)
        for (int c = 0; c < width; c++)
            for (int64_t n = 0; n < nodes; n++)
                targets[k]->coefficients[n * width + c] = moments[(k * width + c) * nodes + n];
    for (int k = 0; k < count; k++)
        TRY(dgi_field_set_media(targets[k], NULL));
    return DGE_OK;
}

dge_status dge_field_transfer(const dge_field *field, dge_field *target) {
    REQUIRE_HANDLE(field);
    TRY(dgi_refuse_parallel(CONTEXT(field), "a transfer", "it needs the whole field"));
    REQUIRE_POINTER(CONTEXT(field), target);
    REQUIRE(CONTEXT(field), CONTEXT(target) == CONTEXT(field),
            "the target belongs to another context");
    REQUIRE(CONTEXT(field), target->quantity == field->quantity,
            "a field of %s cannot be transferred into one of %s",
            dge_quantity_name(field->quantity), dge_quantity_name(target->quantity));
    return dgi_transfer_fields(1, &field, &target);
}

dge_status dgi_multiply_differences(int count, const dge_field *const *fields,
                                    const dge_field *const *targets, const double *weights,
                                    double *products) {
    SCRATCH(scratch, CONTEXT(targets[0]));
    walk self;
    TRY(begin_walk(&scratch, fields[0], targets[0], &self));
    ZERO(products, count * count);
    for (int64_t i = 0; i < self.overlay.count; i++) {
        TRY(select_overlap(&self, i));
        for (int64_t q = 0; q < self.rule.count; q++) {
            double differences[MAX_PAIRS][3] = {{0}};
            select_point(&self, q);
            for (int k = 0; k < count; k++) {
                double kept[3] = {0};
                dgi_field_value(fields[k], &self.bases[SOURCE], differences[k]);
                dgi_field_value(targets[k], &self.bases[TARGET], kept);
                dgi_subtract3(differences[k], kept, differences[k]);
            }
            for (int k = 0; k < count * count; k++)
                products[k] += self.rule.weights[q] * weights[self.overlap->cells[TARGET]] *
                               dgi_dot3(differences[k / count], differences[k % count]);
        }
    }
    return DGE_OK;
}
