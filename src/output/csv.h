/* CSV files. Writing cannot fail; csv_flush() and csv_close() report what went wrong. */
#ifndef DRIVER_CSV_H
#define DRIVER_CSV_H

#include <stdio.h>

#include "base/job.h"

typedef struct csv {
    job *job;
    const char *path;
    FILE *file;
    bool in_row;
} csv;

/* Adds to the end of a file, which is created if need be. Only the first rank writes. */
dge_status csv_open(job *owner, const char *path, csv *self);

/* One field, in quotes if it needs them. */
void csv_text(csv *self, const char *text);

/* `count` fields with 13 digits each. */
void csv_numbers(csv *self, int64_t count, const double *values);

void csv_end_row(csv *self);

/* A whole row of words. */
void csv_header(csv *self, const char *const *words);

dge_status csv_flush(csv *self);

/* Does nothing to a file that is not open. */
dge_status csv_close(csv *self);

#endif
