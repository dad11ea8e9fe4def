#include "base/job.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/dictionary.h"
#include "base/interrupt.h"
#include "base/progress.h"
#include "launch.h"

struct possession {
    struct possession *next;
    void (*release)(void *);
    void *object;
};

static void *or_exit(void *memory) {
    if (memory == NULL) {
        (void)fputs("dgelastic: out of memory\n", stderr);
        exit(1);
    }
    return memory;
}

void job_defer(job *self, void (*release)(void *), void *object) {
    struct possession *const entry = or_exit(malloc(sizeof *entry));
    *entry = (struct possession){self->possessions[self->in_scope], release, object};
    self->possessions[self->in_scope] = entry;
}

static void release_first(struct possession **list) {
    struct possession *const entry = *list;
    *list = entry->next;
    entry->release(entry->object);
    free(entry);
}

void job_release(job *self, const void *object) {
    struct possession **link = &self->possessions[self->in_scope];
    while (object != NULL && *link != NULL && (*link)->object != object)
        link = &(*link)->next;
    if (object != NULL && *link != NULL)
        release_first(link);
}

void job_begin_scope(job *self) {
    self->in_scope = true;
    self->lasting_warnings = self->warning_count;
}

void job_end_scope(job *self) {
    while (self->possessions[true] != NULL)
        release_first(&self->possessions[true]);
    self->in_scope = false;
    self->warning_count = self->lasting_warnings;
}

void *job_allocate(job *self, int64_t count, size_t size) {
    void *const block = or_exit(calloc(count > 0 ? (size_t)count : 1, size));
    job_defer(self, free, block);
    return block;
}

void *job_extend(job *self, void *array, int64_t count, size_t size) {
    if ((count & (count - 1)) != 0) /* the room doubles at each power of two */
        return array;
    void *const larger = job_allocate(self, 2 * count, size);
    return count > 0 ? memcpy(larger, array, (size_t)count * size) : larger;
}

char *job_format_list(job *self, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    const int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    char *const text = NEW(self, char, length + 1);
    if (length > 0)
        (void)vsnprintf(text, (size_t)length + 1, format, arguments);
    return text;
}

char *job_format(job *self, const char *format, ...) {
    char *text;
    FORMAT_ARGUMENTS(self, format, text);
    return text;
}

/* Messages quote users' files, whose control characters must not drive the terminal. */
static void print_message(job *self, const char *label, const char *message) {
    if (!job_writes(self) || self->muted)
        return;
    char *const line = job_format(self, "%s%s", label, message);
    for (char *c = line; *c != '\0'; c++)
        if ((unsigned char)*c < ' ' || *c == '\177')
            *c = ' ';
    progress_clear(self);
    (void)fprintf(stderr, "%s\n", line);
}

void job_set_error(job *self, const char *format, ...) {
    FORMAT_ARGUMENTS(self, format, self->error);
}

const char *job_error(const job *self) {
    return self->error != NULL ? self->error : dge_context_error(self->context);
}

/* A warning is printed once, and listed once in each scope that gives it. */
static void list_warning(job *self, const char *message) {
    if (self->warned == NULL)
        self->warned = NEW(self, dictionary, 1);
    void **const known = dictionary_find(self, self->warned, message);
    int64_t *place = *known;
    if (place == NULL) {
        *known = place = NEW(self, int64_t, 1);
        print_message(self, "dgelastic: warning: ", message);
    }
    if (*place < self->warning_count && strcmp(self->warnings[*place], message) == 0)
        return;
    *place = self->warning_count;
    APPEND(self, self->warnings, self->warning_count, message);
}

void job_warn(job *self, const char *format, ...) {
    const bool in_scope = self->in_scope;
    const char *message;
    self->in_scope = false;
    FORMAT_ARGUMENTS(self, format, message);
    list_warning(self, message);
    self->in_scope = in_scope;
}

void job_note(job *self, const char *format, ...) {
    const char *message;
    FORMAT_ARGUMENTS(self, format, message);
    if (!self->quiet)
        print_message(self, "", message);
}

static void log_message(void *user, dge_log_level level, const char *message) {
    if (level == DGE_LOG_WARNING)
        job_warn(user, "%s", message);
}

dge_status job_listen(job *self) {
    return dge_context_set_log(self->context, log_message, self);
}

dge_status job_open(job *self) {
    *self = (job){0};
    TRY(launch_begin(&self->context));
    TRY(job_listen(self));
    return progress_attach(self);
}

dge_status job_agree(job *self, dge_status status) {
    if (dge_context_rank_count(self->context) == 1)
        return status;
    status = dge_context_agree_on_status(self->context, status, job_error(self));
    self->error = NULL;
    return status;
}

int job_close(job *self, dge_status status) {
    if (status == DGE_OK && (fflush(stdout) != 0 || ferror(stdout))) {
        self->running = true;
        status = FAIL(self, DGE_ERROR_FILE, "cannot write to standard output");
    }
    status = job_agree(self, status);
    progress_clear(self);
    if (status != DGE_OK)
        print_message(self, status == DGE_ERROR_CANCELLED ? "dgelastic: " : "dgelastic: error: ",
                      job_error(self));
    job_end_scope(self);
    while (self->possessions[false] != NULL)
        release_first(&self->possessions[false]);
    dge_context_destroy(self->context);
    if (status == DGE_OK)
        return 0;
    if (status == DGE_ERROR_CANCELLED) /* as a shell reports a death by that signal */
        return 128 + interrupt_pending();
    return self->running || status == DGE_ERROR_NUMERIC ? 1 : 2;
}

void outcome_add(outcome *self, dge_status status) {
    if (status == DGE_OK)
        return;
    status = job_agree(self->job, status);
    const char *const error = job_format(self->job, "%s", job_error(self->job));
    self->job->error = NULL;
    if (self->status == DGE_OK)
        *self = (outcome){self->job, status, error};
    else if (strcmp(error, self->error) != 0)
        job_warn(self->job, "%s", error);
}

dge_status outcome_finish(const outcome *self) {
    self->job->error = self->error;
    return self->status;
}

double wall_seconds(void) {
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
