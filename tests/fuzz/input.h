/* What the libFuzzer targets share. `make fuzz` builds and runs them. */
#ifndef FUZZ_INPUT_H
#define FUZZ_INPUT_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* libFuzzer saves the input of a run that aborts. */
#define EXPECT(condition) ((condition) ? (void)0 : abort())

/* The readers take paths, so this names a file with these bytes, until the next call. The file is
 * in no folder, and so a crash leaves nothing behind. */
static inline const char *input_file(const uint8_t *bytes, size_t size) {
    static FILE *file;
    static char path[32];
    if (file == NULL) {
        file = tmpfile();
        EXPECT(file != NULL);
        (void)snprintf(path, sizeof path, "/proc/self/fd/%d", fileno(file));
    }
    EXPECT(pwrite(fileno(file), bytes, size, 0) == (ssize_t)size);
    EXPECT(ftruncate(fileno(file), (off_t)size) == 0);
    return path;
}

#endif
