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
    double *samples[QUANTITY_COUNT]; /* room for one row */
} traces;

void traces_reserve(const problem *input, folder *out, traces *self);

/* Appends rows. For quantity q of the output, values[q] is [row][receiver][component]. Any
 * imaginary parts follow the last quantity. */
dge_status traces_write(traces *self, int64_t rows, const double *times,
                        const double *const *values);

/* Appends the row of a displacement, and of what derives from it. */
dge_status traces_write_field(traces *self, double time, const dge_field *displacement);

/* The rows of one file, each a time and `width` numbers. */
typedef struct trace_rows {
    int64_t count, capacity;
    double *numbers;
} trace_rows;

/* Declares rows that are freed when their scope ends. */
#define TRACE_ROWS(name) __attribute__((cleanup(trace_rows_free))) trace_rows name = {0}
void trace_rows_free(trace_rows *rows);

/* Replaces the rows with those of a receiver's file. */
dge_status traces_read(const traces *self, int64_t index, trace_rows *rows);

#endif
