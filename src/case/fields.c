#include "case/fields.h"

#include <math.h>
#include <string.h>

#include "base/words.h"
#include "input/formula.h"

enum { CHUNK = 512 };

typedef enum stage { UNSEEN, OPEN, DONE } stage;

typedef struct member {
    const node *source;
    formula *formula; /* NULL for a variable of the file */
    int slot;
    stage stage;
} member;

/* The slots hold the numbers of one point: the coordinates, the depth, the file's variables, and
 * then the members. Those that formulas cannot name have empty names. */
struct fields {
    const node *entry;
    case_extent extent;
    const dge_grid *grid;
    int count, first_variable, first_member;
    member *members;
    const char **names;
    double *slots;
    bool *needed;

    int formula_count, *formulas;   /* members, each after those that it uses */
    int variable_count, *variables; /* of the file, those that are needed */
    bool varies, needs_depth;
    double *depths, *samples; /* of a chunk */
};

const char *const *grid_variable_names(job *owner, const dge_grid *grid) {
    const char **const names = NEW(owner, const char *, dge_grid_variable_count(grid) + 1);
    for (int v = 0; v < dge_grid_variable_count(grid); v++)
        names[v] = dge_grid_variable_name(grid, v);
    return names;
}

static void name_slots(fields *self, const field *row) {
    job *const owner = self->entry->job;
    const int d = self->extent.dimension;
    self->first_variable = d + 1;
    self->first_member = self->first_variable + dge_grid_variable_count(self->grid);
    const int slot_count = self->first_member + self->count;
    self->names = NEW(owner, const char *, slot_count + 1);
    self->slots = NEW(owner, double, slot_count);
    self->needed = NEW(owner, bool, slot_count);
    const char *const *const variables = grid_variable_names(owner, self->grid);
    for (int slot = 0; slot < self->first_member; slot++) {
        const char *const own = slot < d                     ? WORDS("x", "y", "z")[slot]
                                : self->extent.depth != NULL ? "depth"
                                                             : "";
        self->names[slot] = slot > d                          ? variables[slot - d - 1]
                            : words_find(variables, own) >= 0 ? ""
                                                              : own;
    }
    for (int m = 0; m < self->count; m++) {
        const int variable = row[m].name != NULL ? words_find(variables, row[m].name) : -1;
        self->names[self->first_member + m] =
            row[m].name != NULL && variable < 0 ? row[m].name : "";
        self->members[m] = (member){row[m].source, .slot = row[m].source != NULL
                                                               ? self->first_member + m
                                                               : self->first_variable + variable};
    }
}

static dge_status schedule(fields *self, int m) {
    member *const own = &self->members[m];
    self->needed[own->slot] = true;
    if (own->formula == NULL || own->stage == DONE)
        return DGE_OK;
    REQUIRE(own->source, own->stage == UNSEEN, "'%s' depends on %s itself%s", own->source->text,
            self->names[own->slot],
            self->grid != NULL ? ", since the file has no variable of that name" : "");
    own->stage = OPEN;
    for (int slot = 0; self->names[slot] != NULL; slot++) {
        if (!formula_uses_name(own->formula, slot))
            continue;
        self->needed[slot] = true;
        if (slot >= self->first_member)
            TRY(schedule(self, slot - self->first_member));
    }
    own->stage = DONE;
    self->formulas[self->formula_count++] = m;
    return DGE_OK;
}

static void plan_sampling(fields *self) {
    job *const owner = self->entry->job;
    self->variables = NEW(owner, int, dge_grid_variable_count(self->grid));
    for (int slot = 0; slot < self->first_member; slot++) {
        self->varies |= self->needed[slot];
        if (self->needed[slot] && slot >= self->first_variable)
            self->variables[self->variable_count++] = slot - self->first_variable;
    }
    self->needs_depth =
        self->extent.depth != NULL &&
        (self->needed[self->extent.dimension] || dge_grid_has_axis(self->grid, DGE_GRID_DEPTH));
    if (self->needs_depth)
        self->depths = NEW(owner, double, CHUNK);
    if (self->variable_count > 0)
        self->samples = NEW(owner, double, (int64_t)CHUNK * self->variable_count);
}

dge_status fields_read(const node *entry, const case_extent *extent, const dge_grid *grid,
                       int count, const field *row, fields **result) {
    fields *const self = *result = NEW(entry->job, fields, 1);
    *self = (fields){entry,
                     *extent,
                     grid,
                     count,
                     .members = NEW(entry->job, member, count),
                     .formulas = NEW(entry->job, int, count)};
    name_slots(self, row);
    for (int m = 0; m < count; m++)
        if (row[m].source != NULL)
            TRY(formula_read_named(row[m].source, self->names, self->slots,
                                   &self->members[m].formula));
    for (int m = 0; m < count; m++)
        TRY(schedule(self, m));
    plan_sampling(self);
    if (self->variable_count == 0 && grid != NULL)
        job_warn(entry->job, "%s: no effect, since none of its variables is used",
                 node_place(node_get(entry, "file")));
    return DGE_OK;
}

bool fields_vary(const fields *self) {
    return self->varies;
}

static dge_status refuse_value(const fields *self, const member *own) {
    job *const owner = self->entry->job;
    const char *where = "";
    for (int slot = 0; self->names[slot] != NULL; slot++)
        if (formula_uses_name(own->formula, slot) ||
            (self->varies && slot < self->extent.dimension))
            where = job_format(owner, "%s%s %s = %.9g", where, *where == '\0' ? " at" : ",",
                               slot < self->extent.dimension ? WORDS("x", "y", "z")[slot]
                                                             : self->names[slot],
                               self->slots[slot]);
    return REFUSE(own->source, "the formula '%s' is not finite%s", own->source->text, where);
}

static dge_status evaluate_chunk(fields *self, int64_t count, const double *points,
                                 double *values) {
    const int d = self->extent.dimension;
    if (self->needs_depth)
        TRY(self->extent.depth(self->extent.user, count, points, NULL, 0, self->depths));
    if (self->variable_count > 0)
        TRY_AT(self->entry, dge_grid_evaluate(self->grid, self->variable_count, self->variables,
                                              count, points, self->depths, self->samples));
    for (int64_t p = 0; p < count; p++) {
        memcpy(self->slots, points + p * d, (size_t)d * sizeof *points);
        self->slots[d] = self->needs_depth ? self->depths[p] : 0;
        for (int v = 0; v < self->variable_count; v++)
            self->slots[self->first_variable + self->variables[v]] =
                self->samples[p * self->variable_count + v];
        for (int k = 0; k < self->formula_count; k++) {
            const member *const own = &self->members[self->formulas[k]];
            const double value = formula_value(own->formula);
            if (!isfinite(value))
                return refuse_value(self, own);
            self->slots[own->slot] = value;
        }
        for (int m = 0; m < self->count; m++)
            values[p * self->count + m] = self->slots[self->members[m].slot];
    }
    return DGE_OK;
}

dge_status fields_evaluate(void *user, int64_t count, const double *points, const double *normals,
                           double time, double *values) {
    (void)normals, (void)time;
    fields *const self = user;
    for (int64_t first = 0; first < count; first += CHUNK) {
        const dge_status status =
            evaluate_chunk(self, count - first < CHUNK ? count - first : CHUNK,
                           points + first * self->extent.dimension, values + first * self->count);
        if (status != DGE_OK)
            return job_agree(self->entry->job, status); /* before the library says less */
    }
    return DGE_OK;
}

dge_status case_read_surface(problem *self, const node *entry, const case_extent *extent,
                             dge_function *function, void **user) {
    const node *elevation = entry;
    dge_grid *grid = NULL;
    if (entry->kind == NODE_MAP) {
        TRY(node_keys(entry, WORDS("file"), WORDS("elevation", "extend")));
        TRY(case_read_grid(self, entry, extent, &grid));
        elevation = node_get(entry, "elevation");
    }
    fields *row = NULL;
    if (elevation != NULL)
        TRY(fields_read(entry, extent, grid, 1, &(field){NULL, elevation}, &row));
    *function = row != NULL ? fields_evaluate : dge_grid_evaluate_surface;
    *user = row != NULL ? (void *)row : grid;
    return DGE_OK;
}
