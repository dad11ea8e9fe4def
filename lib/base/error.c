#include "base/error.h"

#include <omp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/team.h"

/* Ranks ask each other whether to stop only this often, since all must wait for the answer. */
enum { CALLS_PER_VOTE = 16 };

static void format_list(const dge_context *context, char *text, size_t size, const char *format,
                        va_list arguments) {
    const locale_t host = uselocale(context->c_locale);
    (void)vsnprintf(text, size, format, arguments);
    uselocale(host);
}

void dgi_format(const dge_context *context, char *text, size_t size, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_list(context, text, size, format, arguments);
    va_end(arguments);
}

double dgi_parse_real(const dge_context *context, const char *text, char **end) {
    const locale_t host = uselocale(context->c_locale);
    const double value = strtod(text, end);
    uselocale(host);
    return value;
}

void dgi_set_error(dge_context *context, const char *format, ...) {
    char message[DGI_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_list(context, message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(context->thread_errors != NULL ? context->thread_errors[omp_get_thread_num()]
                                          : context->error,
           message, strlen(message) + 1);
}

void dgi_log(dge_context *context, dge_log_level level, const char *format, ...) {
    if (context->log == NULL)
        return;
    char message[DGI_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_list(context, message, sizeof message, format, arguments);
    va_end(arguments);
    context->log(context->log_user, level, message);
}

dge_status dgi_progress(dge_context *context, const char *stage, double fraction) {
    context->cancelling |= context->progress != NULL &&
                           context->progress(context->progress_user, stage, fraction) != DGE_OK;
    if (dgi_is_parallel(context) && ++context->progress_calls % CALLS_PER_VOTE != 0)
        return DGE_OK;
    const bool cancelled = dgi_team_any(context, context->cancelling);
    context->cancelling = false;
    TRY(dgi_team_status(context));
    if (!cancelled)
        return DGE_OK;
    return FAIL(context, DGE_ERROR_CANCELLED, "cancelled during %s", stage);
}
