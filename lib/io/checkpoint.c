#include "io/checkpoint.h"

#include "base/hash.h"
#include "time/state.h"

typedef struct fingerprint {
    char *name;
    uint64_t hash;
} fingerprint;

typedef struct note_list {
    int64_t count;
    double *values;
} note_list;

struct dge_checkpoint {
    dgi_handle handle;
    dge_integrator *integrator;
    int64_t fingerprint_count;
    fingerprint *fingerprints;
    note_list notes;
    dgi_state *state;
};

static void finalise(void *handle) {
    dgi_release(((dge_checkpoint *)handle)->state);
}

dge_status dge_checkpoint_create(dge_integrator *integrator, dge_checkpoint **checkpoint) {
    REQUIRE_HANDLE(integrator);
    REQUIRE_POINTER(CONTEXT(integrator), checkpoint);
    NEW_HANDLE(CONTEXT(integrator), dge_checkpoint, self);
    TRY(dgi_hold(self, integrator));
    self->integrator = integrator;
    self->handle.finalise = finalise;
    TRY(dgi_state_create(integrator, &self->state));
    *checkpoint = dgi_retain(self);
    return DGE_OK;
}

void dge_checkpoint_destroy(dge_checkpoint *checkpoint) {
    dgi_release(checkpoint);
}

dge_status dge_checkpoint_add_fingerprint(dge_checkpoint *checkpoint, const char *name,
                                          const char *text) {
    REQUIRE_HANDLE(checkpoint);
    REQUIRE_POINTER(CONTEXT(checkpoint), name);
    REQUIRE_POINTER(CONTEXT(checkpoint), text);
    fingerprint added = {NULL, 0};
    dgi_hash_text(&added.hash, text);
    GROW(POOL(checkpoint), checkpoint->fingerprints, checkpoint->fingerprint_count + 1);
    TRY(dgi_copy_text(POOL(checkpoint), name, &added.name));
    checkpoint->fingerprints[checkpoint->fingerprint_count++] = added;
    return DGE_OK;
}

/* `pool` holds the new notes and nothing else. */
static void replace_notes(dge_checkpoint *self, dgi_pool *pool, note_list notes) {
    dgi_free(POOL(self), self->notes.values);
    dgi_pool_merge(POOL(self), pool);
    self->notes = notes;
}

dge_status dge_checkpoint_set_notes(dge_checkpoint *checkpoint, int64_t count,
                                    const double *notes) {
    REQUIRE_HANDLE(checkpoint);
    dge_context *const context = CONTEXT(checkpoint);
    REQUIRE(context, count == 0 || (count > 0 && notes != NULL), "the notes are missing");
    REQUIRE(context, dgi_all_finite(count, notes), "the notes of a checkpoint must be finite");
    SCRATCH(scratch, context);
    NEW(&scratch, double, values, count);
    if (count > 0)
        COPY(values, notes, count);
    replace_notes(checkpoint, &scratch, (note_list){count, values});
    return DGE_OK;
}

int64_t dge_checkpoint_note_count(const dge_checkpoint *checkpoint) {
    return checkpoint != NULL ? checkpoint->notes.count : 0;
}

const double *dge_checkpoint_notes(const dge_checkpoint *checkpoint) {
    return checkpoint != NULL ? checkpoint->notes.values : NULL;
}

static dge_status archive_fingerprints(dgi_archive *archive, const dge_checkpoint *self) {
    TRY(dgi_archive_case(archive, self->integrator));
    TRY(dgi_archive_fingerprint(archive, "the number of fingerprints",
                                (uint64_t)self->fingerprint_count));
    for (int64_t i = 0; i < self->fingerprint_count; i++)
        TRY(dgi_archive_fingerprint(archive, self->fingerprints[i].name,
                                    self->fingerprints[i].hash));
    return DGE_OK;
}

static dge_status archive_all(dgi_archive *archive, dge_checkpoint *self) {
    SCRATCH(scratch, CONTEXT(self));
    note_list notes = self->notes;
    TRY(archive_fingerprints(archive, self));
    TRY(dgi_archive_count(archive, 1, &notes.count));
    if (archive->restoring)
        ALLOCATE(&scratch, notes.values, notes.count);
    TRY(dgi_archive_reals(archive, notes.count, notes.values));
    TRY(dgi_archive_integrator(archive, self->integrator));
    if (archive->restoring)
        replace_notes(self, &scratch, notes);
    return DGE_OK;
}

static dge_status write_file(dge_checkpoint *self, const char *path) {
    OUTPUT(output, CONTEXT(self));
    dgi_checkpoint_file file;
    const dge_form *const form = self->integrator->form;
    /* Version 2 only adds parts, so a run that has none of them stays readable as version 1. */
    dge_status status = dgi_checkpoint_begin(
        form->space, form != self->integrator->given_form ? 2 : 1, &output, path, &file);
    if (status == DGE_OK)
        status = archive_all(&file.archive, self);
    if (status == DGE_OK)
        status = dgi_checkpoint_commit(&file);
    dgi_checkpoint_close(&file);
    return status;
}

dge_status dge_checkpoint_write(dge_checkpoint *checkpoint, const char *path) {
    REQUIRE_HANDLE(checkpoint);
    REQUIRE_POINTER(CONTEXT(checkpoint), path);
    TRY(dge_integrator_start(checkpoint->integrator));
    return dge_context_agree_on_status(CONTEXT(checkpoint), write_file(checkpoint, path), NULL);
}

dge_status dge_checkpoint_read(dge_checkpoint *checkpoint, const char *path) {
    REQUIRE_HANDLE(checkpoint);
    dge_context *const context = CONTEXT(checkpoint);
    REQUIRE_POINTER(context, path);
    if (checkpoint->integrator->observers != NULL)
        return FAIL(context, DGE_ERROR_IN_USE,
                    "a checkpoint holds no estimates or gradients: read it before an estimator "
                    "follows the run, or a gradient");
    dge_form *const form = checkpoint->integrator->form;
    TRY(dgi_form_need_coupling(form));
    dgi_checkpoint_file file;
    dge_status status = dgi_checkpoint_open(form->space, path, &file);
    if (status == DGE_OK)
        status = archive_all(&file.archive, checkpoint);
    dgi_checkpoint_close(&file);
    if (status != DGE_OK)
        dgi_set_error(context, "cannot resume from '%s': %s", path, dge_context_error(context));
    return status;
}

dge_status dge_checkpoint_save(dge_checkpoint *checkpoint) {
    REQUIRE_HANDLE(checkpoint);
    return dgi_state_save(checkpoint->state);
}

dge_status dge_checkpoint_restore(dge_checkpoint *checkpoint) {
    REQUIRE_HANDLE(checkpoint);
    if (checkpoint->integrator->observers != NULL)
        return FAIL(CONTEXT(checkpoint), DGE_ERROR_IN_USE,
                    "a saved state holds no estimates or gradients: destroy the estimator that "
                    "follows the run, or the gradient, before returning to it");
    return dgi_state_restore(checkpoint->state);
}
