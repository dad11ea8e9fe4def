#include "time/state.h"

#include "base/team.h"
#include "linalg/vector.h"
#include "time/balance.h"
#include "time/coupler.h"
#include "time/growth.h"
#include "time/memory.h"
#include "time/recorder.h"

typedef struct saved_recorder {
    int64_t serial, position;
} saved_recorder;

struct dgi_state {
    dgi_handle handle;
    dge_integrator *integrator;
    dgi_stepper *stepper; /* held, so that no later one has its address; NULL before a save */
    char *bytes;
    int64_t size, room;
    saved_recorder *recorders;
    int64_t recorder_count;
};

typedef struct memory_archive {
    dgi_archive archive;
    char *bytes; /* NULL to measure them */
    int64_t position, vector_size;
} memory_archive;

static void copy_bytes(const dge_context *context, char *to, const char *from, int64_t size) {
    const int threads = dgi_threads_for(context, size / (int64_t)sizeof(double));
    if (threads == 1) {
        COPY(to, from, size);
        return;
    }
#pragma omp parallel for num_threads(threads)
    for (int piece = 0; piece < threads; piece++) {
        const int64_t first = size * piece / threads;
        COPY(to + first, from + first, size * (piece + 1) / threads - first);
    }
}

void dgi_archive_bytes(dgi_archive *archive, int64_t size, void *bytes) {
    memory_archive *const self = (memory_archive *)archive;
    if (self->bytes != NULL && size > 0) {
        char *const saved = self->bytes + self->position;
        copy_bytes(archive->context, archive->restoring ? bytes : saved,
                   archive->restoring ? saved : bytes, size);
    }
    self->position += size;
}

static dge_status move_words(dgi_archive *archive, int64_t count, void *words) {
    KEEP(archive, (double *)words, count);
    return DGE_OK;
}

static dge_status move_vector(dgi_archive *archive, double *vector) {
    return move_words(archive, ((memory_archive *)archive)->vector_size, vector);
}

static memory_archive open_archive(const dgi_state *self, bool restoring, char *bytes) {
    return (memory_archive){{CONTEXT(self), restoring, 0, move_words, move_vector, NULL, true},
                            bytes,
                            .vector_size = dgi_unknown_count(self->integrator->form->space)};
}

static dge_status keep_integrator(dgi_archive *archive, dge_integrator *self) {
    KEEP(archive, &self->wanted_step, 1);
    KEEP(archive, self->settings, DGI_MAX_SETTINGS);
    KEEP(archive, &self->step, 1);
    KEEP(archive, &self->depth, 1);
    KEEP(archive, &self->step_count, 1);
    KEEP(archive, &self->reached, 1);
    KEEP(archive, &self->time, 1);
    TRY(dgi_keep_balance(archive, self));
    TRY(dgi_keep_growth_watch(archive, self));
    TRY(dgi_archive_amplitude(archive, &self->stepper->storage));
    TRY(self->scheme->archive(self->stepper, archive));
    TRY(dgi_archive_couplers(archive, self));
    return dgi_archive_memory(archive, self->stepper->memory);
}

static void finalise(void *handle) {
    dgi_release(((dgi_state *)handle)->stepper);
}

dge_status dgi_state_create(dge_integrator *integrator, dgi_state **state) {
    NEW_HANDLE(CONTEXT(integrator), dgi_state, self);
    self->handle.finalise = finalise;
    self->integrator = integrator;
    *state = dgi_retain(self);
    return DGE_OK;
}

static dge_status make_room(dgi_state *self) {
    memory_archive measure = open_archive(self, false, NULL);
    TRY(keep_integrator(&measure.archive, self->integrator));
    const int64_t without_recorders = measure.position;
    int64_t count = 0;
    for (dge_recorder *at = self->integrator->recorders; at != NULL; at = at->next, count++)
        dgi_keep_recorder(&measure.archive, at);
    if (count > 0)
        GROW(POOL(self), self->recorders, count);
    if (measure.position <= self->room)
        return DGE_OK;
    /* Rows keep coming, so they get twice their room. */
    const int64_t room = 2 * measure.position - without_recorders;
    NEW(POOL(self), char, bytes, room);
    dgi_free(POOL(self), self->bytes);
    self->bytes = bytes;
    self->room = room;
    return DGE_OK;
}

dge_status dgi_state_save(dgi_state *self) {
    dge_integrator *const integrator = self->integrator;
    TRY(dgi_get_ready(integrator));
    TRY(dgi_team_report(CONTEXT(self), make_room(self)));
    memory_archive memory = open_archive(self, false, self->bytes);
    TRY(keep_integrator(&memory.archive, integrator));
    self->recorder_count = 0;
    for (dge_recorder *at = integrator->recorders; at != NULL; at = at->next) {
        self->recorders[self->recorder_count++] = (saved_recorder){at->serial, memory.position};
        dgi_keep_recorder(&memory.archive, at);
    }
    self->size = memory.position;
    dgi_retain(integrator->stepper);
    dgi_release(self->stepper);
    self->stepper = integrator->stepper;
    return DGE_OK;
}

static const saved_recorder *find_recorder(const dgi_state *self, const dge_recorder *recorder) {
    for (int64_t k = 0; k < self->recorder_count; k++)
        if (self->recorders[k].serial == recorder->serial)
            return &self->recorders[k];
    return NULL;
}

dge_status dgi_state_restore(dgi_state *self) {
    dge_integrator *const integrator = self->integrator;
    REQUIRE(CONTEXT(self), self->stepper != NULL, "no state has been saved to return to");
    REQUIRE(CONTEXT(self), self->stepper == integrator->stepper,
            "the saved state is of an earlier run: the integrator has since read a file or "
            "started again");
    for (const dge_recorder *at = integrator->recorders; at != NULL; at = at->next)
        REQUIRE(CONTEXT(self), find_recorder(self, at) != NULL,
                "a recorder is newer than the saved state: create it before saving");
    TRY(dgi_ready_couplers(integrator));
    memory_archive memory = open_archive(self, true, self->bytes);
    TRY(keep_integrator(&memory.archive, integrator));
    for (dge_recorder *at = integrator->recorders; at != NULL; at = at->next) {
        memory.position = find_recorder(self, at)->position;
        dgi_keep_recorder(&memory.archive, at);
    }
    integrator->halted = DGI_RUNNING;
    return DGE_OK;
}

int64_t dgi_state_bytes(const dgi_state *self) {
    return self->size;
}
