#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/context.h"

enum { SUFFIX_SIZE = 64, MAX_ATTEMPTS = 1000 };

static dge_status refuse(dge_context *context, const char *path, int error) {
    return FAIL(context, DGE_ERROR_FILE, "cannot write '%s': %s", path,
                strerror_l(error, context->c_locale));
}

static void remember_failure(dgi_output *output) {
    if (output->error == 0)
        output->error = errno != 0 ? errno : EIO;
}

/* Up to and including the last slash. */
static size_t folder_length(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash != NULL ? (size_t)(slash - path) + 1 : 0;
}

dge_status dgi_resolve_output(dgi_pool *pool, const char *path, char **resolved) {
    const size_t length = folder_length(path);
    char given[PATH_MAX] = ".", folder[PATH_MAX];
    if (length >= sizeof given)
        return refuse(pool->context, path, ENAMETOOLONG);
    memcpy(given, path, length);
    if (realpath(given, folder) == NULL)
        return refuse(pool->context, path, errno);
    const size_t size = strlen(folder) + strlen(path + length) + 2;
    ALLOCATE(pool, *resolved, (int64_t)size);
    dgi_format(pool->context, *resolved, size, "%s/%s", strcmp(folder, "/") == 0 ? "" : folder,
               path + length);
    return DGE_OK;
}

/* Unlike mkstemp(), this leaves the permissions to the user's umask. */
static dge_status create_temporary(dgi_output *output, int *descriptor) {
    dge_context *const context = output->pool.context;
    const size_t length = folder_length(output->path);
    NEW(&output->pool, char, name, (int64_t)length + SUFFIX_SIZE);
    memcpy(name, output->path, length);
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        dgi_format(context, name + length, SUFFIX_SIZE, ".dgelastic-%ld-%d.part", (long)getpid(),
                   attempt);
        *descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (*descriptor >= 0) {
            output->temporary = name;
            return DGE_OK;
        }
        if (errno != EEXIST)
            break;
    }
    return refuse(context, output->path, errno);
}

dge_status dgi_output_open(dgi_output *output, const char *path) {
    dge_context *const context = output->pool.context;
    REQUIRE(context, path[0] != '\0', "the path of the file to write is empty");
    struct stat existing;
    if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode))
        return FAIL(context, DGE_ERROR_FILE, "cannot write '%s': it is not a regular file", path);
    output->path = path;
    int descriptor = -1;
    TRY(create_temporary(output, &descriptor));
    output->stream = fdopen(descriptor, "wb");
    if (output->stream == NULL) {
        remember_failure(output);
        (void)close(descriptor);
    }
    return dgi_output_check(output);
}

void dgi_output_write(dgi_output *output, const void *bytes, size_t size) {
    if (output->error == 0 && fwrite(bytes, 1, size, output->stream) != size)
        remember_failure(output);
}

void dgi_output_print(dgi_output *output, const char *format, ...) {
    const locale_t host = uselocale(output->pool.context->c_locale);
    va_list arguments;
    va_start(arguments, format);
    if (output->error == 0 && vfprintf(output->stream, format, arguments) < 0)
        remember_failure(output);
    va_end(arguments);
    uselocale(host);
}

dge_status dgi_output_check(const dgi_output *output) {
    return output->error == 0 ? DGE_OK : refuse(output->pool.context, output->path, output->error);
}

dge_status dgi_output_commit(dgi_output *output) {
    /* EINVAL means that this file system cannot synchronise. */
    if (fflush(output->stream) != 0 || (fsync(fileno(output->stream)) != 0 && errno != EINVAL))
        remember_failure(output);
    return dgi_output_commit_unsynced(output);
}

dge_status dgi_output_commit_unsynced(dgi_output *output) {
    FILE *const stream = output->stream;
    output->stream = NULL;
    if (fclose(stream) != 0)
        remember_failure(output);
    if (output->error == 0 && rename(output->temporary, output->path) != 0)
        remember_failure(output);
    TRY(dgi_output_check(output));
    output->temporary = NULL;
    return DGE_OK;
}

void dgi_output_discard(dgi_output *output) {
    if (output->stream != NULL)
        (void)fclose(output->stream);
    if (output->temporary != NULL)
        (void)unlink(output->temporary);
    dgi_pool_clear(&output->pool);
}

dge_status dgi_output_sync_folder(dgi_output *output) {
    const size_t length = folder_length(output->path);
    NEW(&output->pool, char, folder, (int64_t)length + 2);
    memcpy(folder, output->path, length);
    folder[length] = '.';
    const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* A folder may let us write and not read. */
    if (descriptor < 0 ? errno != EACCES : fsync(descriptor) != 0 && errno != EINVAL)
        remember_failure(output);
    if (descriptor >= 0)
        (void)close(descriptor);
    return dgi_output_check(output);
}

void dgi_swap_little_endian(size_t count, size_t size, void *items) {
    unsigned char *item = items;
    for (size_t i = 0; i < count && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__; i++, item += size)
        for (size_t low = 0, high = size - 1; low < high; low++, high--) {
            const unsigned char byte = item[low];
            item[low] = item[high];
            item[high] = byte;
        }
}
