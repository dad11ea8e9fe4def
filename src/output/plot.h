/* PNG pictures, drawn by gnuplot without a shell. If it is absent or fails, that is a warning. */
#ifndef DRIVER_PLOT_H
#define DRIVER_PLOT_H

#include <stdio.h>

#include "base/job.h"

typedef struct plot {
    job *job;
    const char *path;
    FILE *script;
} plot;

/* Starts a script with the house style, whose line types 1 to 8 are distinct colours. */
dge_status plot_begin(job *owner, const char *path, int width, int height, plot *self);

/* Adds one line. Users' text and file names must go through plot_quote(). */
void plot_line(plot *self, const char *format, ...) PRINTF(2);

/* A gnuplot string that stands for exactly this text. Use it in titles and labels, not as the
 * label of a tic, where gnuplot expands %. */
const char *plot_quote(const plot *self, const char *text);

/* Defines the data block $name from row-major values. */
void plot_data(plot *self, const char *name, int64_t rows, int columns, const double *values);

/* The least of 1, 2 or 5 times a power of ten that is not below a positive number. */
double plot_round_up(double number);

/* Whether something lies at the path that is neither a picture from plot_end() nor an empty file,
 * as an interrupted one leaves. */
bool plot_is_foreign(const char *path);

/* Runs the script. */
dge_status plot_end(plot *self);

#endif
