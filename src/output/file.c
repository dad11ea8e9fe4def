#include "output/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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
