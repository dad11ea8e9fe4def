/* Reporting failures, warnings and progress through the context. */
#ifndef DGI_ERROR_H
#define DGI_ERROR_H

#include <inttypes.h>
#include <stdbool.h>
#include <stddef.h>

#include "dgelastic.h"

#define DGI_PRINTF(position) __attribute__((format(printf, position, (position) + 1)))

/* The arguments may include dge_context_error(), to say where a deeper failure happened. */
void dgi_set_error(dge_context *context, const char *format, ...) DGI_PRINTF(2);
void dgi_log(dge_context *context, dge_log_level level, const char *format, ...) DGI_PRINTF(3);
dge_status dgi_progress(dge_context *context, const char *stage, double fraction);

/* snprintf and strtod, deaf to the host's locale. */
void dgi_format(const dge_context *context, char *text, size_t size, const char *format, ...)
    DGI_PRINTF(4);
double dgi_parse_real(const dge_context *context, const char *text, char **end);

/* Records the message and has the value `status`. */
#define FAIL(context, status, ...) (dgi_set_error(context, __VA_ARGS__), status)

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const dge_status failure_ = (call);                                                        \
        if (failure_ != DGE_OK)                                                                    \
            return failure_;                                                                       \
    } while (0)

#define REQUIRE(context, condition, ...)                                                           \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return FAIL(context, DGE_ERROR_INPUT, __VA_ARGS__);                                    \
    } while (0)

#define REQUIRE_POINTER(context, pointer)                                                          \
    REQUIRE(context, (pointer) != NULL, "%s: %s is NULL", __func__, #pointer)

/* For the first argument of a public function: without it there is no context to tell. */
#define REQUIRE_HANDLE(pointer)                                                                    \
    do {                                                                                           \
        if ((pointer) == NULL)                                                                     \
            return DGE_ERROR_INPUT;                                                                \
    } while (0)

#endif
