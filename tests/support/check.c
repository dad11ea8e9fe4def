#include "support/check.h"

#include <ftw.h>
#include <stdio.h>

#include "base/context.h"
#include "base/handle.h"

dge_context *context;
char warnings[8192];

static dgi_handle *keeper;
static char folder[512];

static void log_warning(void *user, dge_log_level level, const char *message) {
    const size_t used = strlen(warnings);
    if (level == DGE_LOG_WARNING)
        (void)snprintf(warnings + used, sizeof warnings - used, "%s\n", message);
}

const char *other_warnings(void) {
    static char others[sizeof warnings];
    char *end = others;
    for (const char *line = warnings; *line != '\0';) {
        size_t length = strcspn(line, "\n");
        length += line[length] == '\n';
        memcpy(end, line, length);
        end[length] = '\0';
        end += strstr(end, "under-resolved") == NULL ? length : 0;
        line += length;
    }
    *end = '\0';
    return others;
}

int open_context(void **state) {
    warnings[0] = folder[0] = '\0';
    if (dge_context_create(&context) != DGE_OK)
        return -1;
    keeper = dgi_handle_create(context, sizeof *keeper);
    return keeper == NULL || dge_context_set_log(context, log_warning, NULL) != DGE_OK;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    return remove(path);
}

int close_context(void **state) {
    dgi_release(keeper);
    const bool leaked = context->references != 1 || context->bytes != 0;
    dge_context_destroy(context);
    if (folder[0] != '\0')
        (void)nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    if (leaked)
        print_error("a handle or a block of memory outlived the test\n");
    return leaked;
}

void fail_at(const char *file, int line, const char *format, ...) {
    char message[4096];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    print_error("%s\n", message);
    _fail(file, line);
    abort();
}

void check_status(dge_status got, dge_status wanted, const char *text, const char *file, int line) {
    const char *const message = got == DGE_OK ? "" : dge_context_error(context);
    if (got != wanted || (text != NULL && strstr(message, text) == NULL))
        fail_at(file, line, "got %s \"%s\", wanted %s \"%s\"", dge_status_text(got), message,
                dge_status_text(wanted), text != NULL ? text : "");
}

void check_range(double value, double low, double high, const char *name, const char *file,
                 int line) {
    if (!(value >= low && value <= high))
        fail_at(file, line, "%s is %.15g, outside [%.15g, %.15g]", name, value, low, high);
}

void *temporary_array(int64_t count, size_t size) {
    void *const array = dgi_allocate(&keeper->pool, count, size);
    if (array == NULL)
        fail_at(__FILE__, __LINE__, "%s", dge_context_error(context));
    return array;
}

const char *temporary_path(const char *name) {
    if (folder[0] == '\0') {
        const char *const parent = getenv("TMPDIR");
        (void)snprintf(folder, sizeof folder, "%s/dgelastic-XXXXXX", parent ? parent : "/tmp");
        assert_non_null(mkdtemp(folder));
    }
    const size_t size = strlen(folder) + strlen(name) + 2;
    char *const path = temporary_array((int64_t)size, 1);
    (void)snprintf(path, size, "%s/%s", folder, name);
    return path;
}

void *keep(void *handle) {
    OK(dgi_hold(keeper, handle));
    dgi_release(handle);
    return handle;
}
