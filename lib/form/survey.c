#include "form/survey.h"

#include "model/graded.h"
#include "model/jumps.h"
#include "model/quality.h"
#include "space/part.h"

/* What a cell's owner tells the other ranks. It has only real numbers, for them to add up. */
typedef struct summary {
    double own[DGI_MAX_SAMPLE_SIZE];
    dgi_spread spread;
    double point_count; /* 0 if the material is constant */
    double jumps;
} summary;

typedef struct surveyor {
    const dge_space *space;
    dge_model *made;
    dgi_pool *scratch;
    dgi_rule rule;
    dgi_material *samples;
    double *packed;
    summary *summaries; /* by cell of the whole mesh, as are the kept samples */
    double **kept;
} surveyor;

static dge_status survey_cell(surveyor *self, int64_t cell) {
    const dge_space *const space = self->space;
    const int64_t whole_cell = dgi_whole_cell(space, cell);
    const dgi_material *const graded = dgi_model_material(self->made->given, whole_cell);
    const dgi_rule *const rule = &self->rule;
    if (graded->function == NULL)
        return DGE_OK;
    TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), &self->rule));
    const int64_t size = dgi_sample_size(graded);
    GROW(self->scratch, self->samples, rule->count);
    GROW(self->scratch, self->packed, rule->count * size);
    TRY(dgi_evaluate_in_cell(space->mesh, cell, graded, rule->count, rule->sites[0],
                             self->samples));
    for (int64_t q = 0; q < rule->count; q++)
        dgi_pack_sample(graded, &self->samples[q], self->packed + q * size);
    summary found = {0};
    dgi_material own;
    if (dgi_summarise(graded, rule->count, rule->weights, self->samples, self->packed, &own,
                      &found.spread)) {
        ALLOCATE(POOL(self->made), self->kept[whole_cell], rule->count * size);
        COPY(self->kept[whole_cell], self->packed, rule->count * size);
        TRY(dgi_check_shear(dgi_whole_mesh(space), whole_cell, graded, rule, self->samples));
        bool jumps = false;
        TRY(dgi_find_jump(dgi_whole_mesh(space), whole_cell, graded, rule, self->samples, &jumps));
        found.point_count = (double)rule->count;
        found.jumps = jumps;
    }
    dgi_pack_sample(graded, &own, found.own);
    if (dgi_owns_cell(space, whole_cell))
        self->summaries[whole_cell] = found;
    return DGE_OK;
}

/* `variation` moves on if the cell takes it. */
static dgi_material material_of(const surveyor *self, int64_t cell, dgi_variation **variation) {
    const dgi_material *const given = dgi_model_material(self->made->given, cell);
    const summary *const found = &self->summaries[cell];
    dgi_material own = *given;
    if (given->function != NULL)
        dgi_unpack_sample(given, found->own, &own);
    if (found->point_count == 0) {
        own.properties = 0;
        own.function = NULL;
        return own;
    }
    **variation = (dgi_variation){found->spread, (int64_t)found->point_count, self->kept[cell]};
    own.variation = (*variation)++;
    return own;
}

static bool are_identical(const dgi_material *a, const dgi_material *b) {
    bool same = !dgi_varies(a) && !dgi_varies(b) && a->isotropic == b->isotropic &&
                a->other_is_bulk == b->other_is_bulk && a->rho == b->rho && a->zeta == b->zeta &&
                a->shear_loss == b->shear_loss && a->other_loss == b->other_loss;
    for (int k = 0; same && k < DGI_MAX_VOIGT * DGI_MAX_VOIGT; k++)
        same = a->stiffness[k / DGI_MAX_VOIGT][k % DGI_MAX_VOIGT] ==
               b->stiffness[k / DGI_MAX_VOIGT][k % DGI_MAX_VOIGT];
    return same;
}

/* The entries stand for no regions any more. Cells in a row with one constant material share one.
 */
static dge_status list_materials(const surveyor *self) {
    dge_model *const made = self->made;
    const int64_t cell_count = made->mesh->cell_count;
    int64_t count = 0, varying = 0;
    for (int64_t cell = 0; cell < cell_count; cell++)
        varying += self->summaries[cell].point_count > 0;
    NEW(POOL(made), dgi_variation, variation, varying);
    ALLOCATE(POOL(made), made->regions.entries, cell_count);
    ALLOCATE(POOL(made), made->materials, varying);
    made->own = NULL;
    for (int64_t cell = 0; cell < cell_count; cell++) {
        const dgi_material own = material_of(self, cell, &variation);
        if (count == 0 || !are_identical(&own, &made->materials[count - 1])) {
            GROW(POOL(made), made->materials, count + 1);
            made->materials[count++] = own;
        }
        made->regions.entries[cell] = count - 1;
    }
    made->regions.entry_count = count;
    return DGE_OK;
}

static dgi_point_text place_of(const dge_mesh *mesh, int64_t cell) {
    double centre[3] = {0};
    (void)dge_mesh_get_cell(mesh, cell, NULL, centre, NULL);
    return dgi_mesh_point_text(mesh, centre);
}

static dge_status warn_of_jumps(const surveyor *self) {
    const dge_mesh *const mesh = self->made->mesh;
    dgi_finding found = {0};
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (self->summaries[cell].jumps > 0 && dgi_is_own(mesh, cell))
            NOTE_CELL(&found, mesh, cell, "%s %" PRId64 ", near %s", dgi_cell_noun(mesh),
                      dgi_cell_label(mesh, cell), place_of(mesh, cell).text);
    TRY(dgi_parts_merge_findings(mesh, &found));
    char others[64] = "";
    if (found.count > 1)
        dgi_format(CONTEXT(mesh), others, sizeof others, ", and inside %" PRId64 " more",
                   found.count - 1);
    if (found.count > 0)
        dgi_log(CONTEXT(mesh), DGE_LOG_WARNING,
                "the material jumps inside %s%s. A cell blurs such an "
                "interface, and the error then falls only slowly with its size or degree; make "
                "the mesh follow the interface, or smooth the material over a cell",
                found.text, others);
    return DGE_OK;
}

static dge_status warn_of_q(const dge_model *model) {
    const dge_mesh *const mesh = model->mesh;
    struct {
        dgi_material material;
        char name[DGI_MESSAGE_SIZE / 2];
    } first = {0};
    dgi_ballot ballot = DGI_NO_BALLOT;
    for (int64_t cell = 0; cell < mesh->cell_count && !dgi_is_cast(ballot); cell++) {
        const dgi_material *const own = dgi_model_material(model, cell);
        if (dgi_model_material(model->given, cell)->function == NULL || !dgi_has_doubtful_q(own))
            continue;
        ballot = dgi_ballot_of(mesh, 0, cell);
        first.material = *own;
        dgi_format(CONTEXT(model), first.name, sizeof first.name, "the material near %s",
                   place_of(mesh, cell).text);
    }
    TRY(dgi_parts_elect(mesh, &ballot, sizeof first, &first));
    if (dgi_is_cast(ballot))
        dgi_warn_of_q(CONTEXT(model), &first.material, first.name);
    return DGE_OK;
}

dge_status dgi_survey_materials(dge_space *space, dge_model *given, dge_model **surveyed) {
    dge_context *const context = CONTEXT(space);
    const int64_t cell_count = given->mesh->cell_count;
    TRY(dgi_space_build(space));
    AUTO_RELEASE dge_model *made = NULL;
    TRY(dgi_model_share(given, &made));
    SCRATCH(scratch, context);
    surveyor self = {space, made, &scratch, .rule.pool = &scratch};
    ALLOCATE(&scratch, self.summaries, cell_count);
    ALLOCATE(&scratch, self.kept, cell_count);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        TRY(survey_cell(&self, cell));
    TRY(dgi_share_whole_values(space, sizeof(summary) / sizeof(double), (double *)self.summaries));
    TRY(list_materials(&self));
    TRY(dgi_model_join_parts(made));
    TRY(warn_of_jumps(&self));
    TRY(warn_of_q(made));
    *surveyed = dgi_retain(made);
    return DGE_OK;
}
