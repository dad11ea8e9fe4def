/* A sheet is a table of results. Each row is printed and written to NAME.csv as it comes, and its
 * columns can be plotted afterwards. Rows with the same label and keys form a series. */
#ifndef DRIVER_SHEET_H
#define DRIVER_SHEET_H

#include <math.h>

#include "output/csv.h"
#include "papers/study.h"

typedef enum column_kind {
    COLUMN_LABEL,      /* the row's text; at most one */
    COLUMN_KEY,        /* a number that names a series, such as a degree */
    COLUMN_SIZE,       /* what rates are measured against, such as h or the step; at most one */
    COLUMN_PLAIN,      /* 12345 or 0.12346 */
    COLUMN_SCIENTIFIC, /* 1.235e-04 */
    COLUMN_RATE        /* computed: the order of the column before it, since the series' last row */
} column_kind;

typedef struct column {
    const char *name; /* unique in its sheet */
    column_kind kind;
} column;

typedef struct sheet_row {
    const char *label;
    double *values; /* by column */
} sheet_row;

typedef struct sheet {
    study *study;
    const char *title, *path;
    column *columns;
    int column_count;
    sheet_row *rows;
    int64_t row_count;
} sheet;

#define COLUMNS(...) ((const column[]){__VA_ARGS__, {NULL, COLUMN_PLAIN}})

/* A NULL title keeps a long table, such as a time history, off the screen. */
dge_status sheet_open(study *owner, const char *name, const char *title, const column *columns,
                      sheet *self);

/* ROW(&table, label or NULL, a number for each column that is neither the label nor a rate). NAN
 * leaves a cell empty, as where a paper gives no figure. */
#define ROW(self, label, ...)                                                                      \
    sheet_add(self, label, (const double[]){__VA_ARGS__}, LENGTH(((const double[]){__VA_ARGS__})))
dge_status sheet_add(sheet *self, const char *label, const double *numbers, int count);

dge_status sheet_find_column(const sheet *self, const char *name, int *index);
bool sheet_same_series(const sheet *self, const sheet_row *a, const sheet_row *b);

/* The least-squares order of a column against the size, over the series of the latest row. */
dge_status sheet_fit_rate(const sheet *self, const char *name, double *rate);

typedef enum chart_axes {
    CHART_LOG_LOG,
    CHART_LOG_Y, /* a logarithmic axis shows magnitudes */
    CHART_LINEAR
} chart_axes;

typedef struct chart {
    const char *name, *title; /* the file is NAME.png */
    const char *x;
    const char *const *y; /* WORDS(): a curve for each of these columns and each series */
    chart_axes axes;
    const char *only; /* NULL, or the label of the rows to draw */
} chart;

dge_status sheet_plot(const sheet *self, const chart *wanted);

#endif
