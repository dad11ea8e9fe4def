#include "output/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/syscall.h>
#endif

/* Each wait takes milliseconds. Beyond this many, one for the whole file system is quicker. */
enum { MAX_SINGLE_SYNCS = 256 };

dge_status fail_to_write(job *owner, const char *path) {
    return FAIL(owner, DGE_ERROR_FILE, "cannot write %s: %s", path, strerror(errno));
}

dge_status close_written(job *owner, const char *path, FILE *file) {
    const bool failed = ferror(file) != 0;
    return fclose(file) != 0 || failed ? fail_to_write(owner, path) : DGE_OK;
}

dge_status sync_file(job *owner, const char *path, double *bytes) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    struct stat status = {0};
    /* EINVAL means that this file system cannot synchronise. */
    const bool done = descriptor >= 0 && fstat(descriptor, &status) == 0 &&
                      (fsync(descriptor) == 0 || errno == EINVAL);
    const dge_status result = done ? DGE_OK : fail_to_write(owner, path);
    if (descriptor >= 0)
        (void)close(descriptor);
    *bytes = (double)status.st_size;
    return result;
}

/* Whether all is on disk that was written to the file system that holds this path. */
static bool sync_file_system(const char *path) {
#ifdef SYS_syncfs
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    const bool done = descriptor >= 0 && syscall(SYS_syncfs, descriptor) == 0;
    if (descriptor >= 0)
        (void)close(descriptor);
    return done;
#else
    (void)path;
    return false;
#endif
}

dge_status sync_files(job *owner, int64_t count, const char *const *paths, double *sizes) {
    const bool synced = count > MAX_SINGLE_SYNCS && sync_file_system(paths[0]);
    for (int64_t i = 0; i < count; i++) {
        struct stat status;
        if (synced && stat(paths[i], &status) == 0)
            sizes[i] = (double)status.st_size;
        else
            TRY(sync_file(owner, paths[i], &sizes[i]));
    }
    return DGE_OK;
}
