/* A job is one command from start to end. It owns the context, the memory, the handles, the
 * warnings and the error, so an early return leaks nothing. */
#ifndef DRIVER_JOB_H
#define DRIVER_JOB_H

#include <inttypes.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#include "dgelastic.h"

#define PRINTF(position) __attribute__((format(printf, position, (position) + 1)))
#define LENGTH(array) ((int)(sizeof(array) / sizeof(__typeof__(*(array)))))

/* A list of words that ends with NULL. */
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

typedef struct job {
    dge_context *context;
    bool quiet, muted; /* the second while another group of ranks prints the same */
    bool running;      /* the input has been accepted: a failure now has exit status 1, not 2 */
    const char *error; /* NULL while the cause of a failure is the library's message */
    const char **warnings;
    int64_t warning_count;
    struct dictionary *warned; /* all that were printed, to find repeats */
    bool in_scope;
    int64_t lasting_warnings;
    struct possession *possessions[2]; /* by whether they belong to the scope */
    struct progress *progress;
} job;

dge_status job_open(job *self);

/* Takes the library's warnings as the job's own, as job_open() does. */
dge_status job_listen(job *self);

/* Prints the cause of a failure, frees everything and returns the exit status. */
int job_close(job *self, dge_status status);

/* Of several ranks, only the first writes files and messages. */
static inline bool job_writes(const job *self) {
    return dge_context_rank(self->context) == 0;
}

/* Waits for the other ranks, or ends their work. A failure of any is then that of all. */
dge_status job_agree(job *self, dge_status status);

const char *job_error(const job *self);
void job_set_error(job *self, const char *format, ...) PRINTF(2);

/* Goes to standard error, even when quiet, and to the list of warnings. */
void job_warn(job *self, const char *format, ...) PRINTF(2);

/* Goes to standard error unless quiet. */
void job_note(job *self, const char *format, ...) PRINTF(2);

/* Zeroed memory that lasts as long as the job. Without memory these end the program. */
void *job_allocate(job *self, int64_t count, size_t size) __attribute__((returns_nonnull));
char *job_format(job *self, const char *format, ...) PRINTF(2) __attribute__((returns_nonnull));
char *job_format_list(job *self, const char *format, va_list arguments);

/* In a function that ends with `format, ...`, sets `text` to the formatted arguments. */
#define FORMAT_ARGUMENTS(job, format, text)                                                        \
    do {                                                                                           \
        va_list arguments_;                                                                        \
        va_start(arguments_, format);                                                              \
        (text) = job_format_list(job, format, arguments_);                                         \
        va_end(arguments_);                                                                        \
    } while (0)

/* Room for one more item in an array of `count` items that only this function has grown. */
void *job_extend(job *self, void *array, int64_t count, size_t size);

/* Calls `release` when the job ends, in reverse order. */
void job_defer(job *self, void (*release)(void *), void *object);

/* Releases such an object of the present scope now instead. NULL is ignored. */
void job_release(job *self, const void *object);

/* What the job gains between these two lasts only until the second: memory, handles, and entries in
 * its list of warnings. Scopes do not nest. After a failure leave the scope open, since it holds
 * the error. Clear `in_scope` for a while to make something that lasts. */
void job_begin_scope(job *self);
void job_end_scope(job *self);

/* The first failure in a series of steps that must all be tried, such as closing files. */
typedef struct outcome {
    job *job;
    dge_status status;
    const char *error;
} outcome;

/* Later failures with another cause become warnings. */
void outcome_add(outcome *self, dge_status status);
dge_status outcome_finish(const outcome *self);

/* Seconds from an arbitrary origin. */
double wall_seconds(void);

#define NEW(job, type, count) ((type *)job_allocate(job, count, sizeof(type)))

#define APPEND(job, array, count, item)                                                            \
    do {                                                                                           \
        (array) = job_extend(job, (void *)(array), count, sizeof(__typeof__(*(array))));           \
        (array)[count] = (item);                                                                   \
        (count)++;                                                                                 \
    } while (0)

/* Records the message and has the value `status`. */
#define FAIL(job, status, ...) (job_set_error(job, __VA_ARGS__), status)

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const dge_status failure_ = (call);                                                        \
        if (failure_ != DGE_OK)                                                                    \
            return failure_;                                                                       \
    } while (0)

/* OWN(job, mesh, handle) destroys a dge_mesh when the job ends. */
#define OWN(job, noun, handle) job_defer(job, release_##noun, handle)

#define OWNABLE(noun)                                                                              \
    static inline void release_##noun(void *handle) {                                              \
        dge_##noun##_destroy(handle);                                                              \
    }
OWNABLE(adapter)
OWNABLE(checkpoint)
OWNABLE(context)
OWNABLE(dispersion)
OWNABLE(earthquake)
OWNABLE(estimator)
OWNABLE(field)
OWNABLE(forcing)
OWNABLE(form)
OWNABLE(grid)
OWNABLE(ground)
OWNABLE(integrator)
OWNABLE(material)
OWNABLE(mesh)
OWNABLE(model)
OWNABLE(probe)
OWNABLE(projection)
OWNABLE(recorder)
OWNABLE(sac_header)
OWNABLE(signal)
OWNABLE(snapshot)
OWNABLE(solver)
OWNABLE(space)
OWNABLE(stations)
OWNABLE(surface)

#endif
