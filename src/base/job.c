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
    *entry = (struct possession){self->possessions, release, object};
    self->possessions = entry;
}

void job_release(job *self, const void *object) {
    for (struct possession **link = &self->possessions; object != NULL && *link != NULL;
         link = &(*link)->next)
        if ((*link)->object == object) {
            struct possession *const entry = *link;
            *link = entry->next;
            entry->release(entry->object);
            free(entry);
            return;
        }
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
    if (!job_writes(self))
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

void job_warn(job *self, const char *format, ...) {
    const char *message;
    FORMAT_ARGUMENTS(self, format, message);
    if (self->warned == NULL)
        self->warned = NEW(self, dictionary, 1);
    void **const earlier = dictionary_find(self, self->warned, message);
    if (*earlier != NULL)
        return;
    *earlier = self;
    APPEND(self, self->warnings, self->warning_count, message);
    print_message(self, "dgelastic: warning: ", message);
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
    while (self->possessions != NULL) {
        struct possession *const entry = self->possessions;
        self->possessions = entry->next;
        entry->release(entry->object);
        free(entry);
    }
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
