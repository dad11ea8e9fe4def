/* Runs the experiments of `dgelastic paper`, and reads their tables. */
#ifndef TESTS_PAPERS_H
#define TESTS_PAPERS_H

#include "support/driver.h"

/* The experiment must succeed. The calls below then read its files. */
void run_experiment(const char *paper, const char *experiment);

/* A column of SHEET.csv, with NAN for an empty cell. `filter` picks the rows by the text of their
 * cells, as in "grid=regular,p=2"; "" picks all. There must be at least one. */
const double *get_column(const char *sheet, const char *column, const char *filter, int *count);

/* That column in the last row that a printf-style filter picks. */
double get_last(const char *sheet, const char *column, const char *filter, ...)
    __attribute__((format(printf, 3, 4)));

#endif
