/* The receivers' files. Only one is open at a time, however many there are. */
#ifndef DRIVER_TRACES_H
#define DRIVER_TRACES_H

#include "case/case.h"
#include "output/folder.h"

typedef struct traces {
    const problem *input;
    const char **paths;
    const char **header;
    int width; /* numbers in a row, after the time */
    bool started;
} traces;

void traces_reserve(const problem *input, folder *out, traces *self);

/* Appends rows. For quantity q of the output, values[q] is [row][receiver][component]. Any
 * imaginary parts follow the last quantity. */
dge_status traces_write(traces *self, int64_t rows, const double *times,
                        const double *const *values);

#endif
