#include "papers/study.h"

#include "base/progress.h"

struct holding {
    void (*release)(void *);
    void *handle;
};

dge_status study_run(job *owner, const experiment *chosen, bool full, const char *path) {
    study self = {
        .job = owner, .context = owner->context, .full = full, .out = folder_create(owner, path)};
    TRY(folder_open(self.out));
    outcome result = {.job = owner};
    outcome_add(&result, chosen->run(&self));
    study_release(&self, 0);
    outcome_add(&result, folder_close(self.out));
    return outcome_finish(&result);
}

dge_status study_file(study *self, const char *name, const char **path) {
    return folder_add(self->out, name, path);
}

void study_say(study *self, const char *format, ...) {
    const char *line;
    FORMAT_ARGUMENTS(self->job, format, line);
    progress_clear(self->job);
    (void)puts(line);
    (void)fflush(stdout);
}

void study_hold(study *self, void (*release)(void *), void *handle) {
    APPEND(self->job, self->held, self->held_count, ((struct holding){release, handle}));
}

void study_release(study *self, int64_t keep) {
    while (self->held_count > keep) {
        const struct holding *const last = &self->held[--self->held_count];
        last->release(last->handle);
    }
}
