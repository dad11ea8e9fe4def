/* Runs the driver in a test's temporary folder, and reads what it wrote. Names are relative to
 * that folder. */
#ifndef TESTS_DRIVER_H
#define TESTS_DRIVER_H

#include <stdbool.h>

#include <cjson/cJSON.h>

#include "support/check.h"

/* What the latest run printed. */
extern const char *driver_output, *driver_errors;

/* Returns the exit status. `arguments` ends with NULL. */
int run_driver(const char *const *arguments);
#define DRIVER(...) run_driver((const char *const[]){__VA_ARGS__, NULL})

/* The same for any program, which is the first word. */
int run_program(const char *const *words);

/* Writes case.yaml and runs it with --out out. */
int run_case(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Fails, showing the driver's errors, unless the status is as wanted and they contain `text`. */
void check_exit(int status, int wanted, const char *text, const char *file, int line);
#define EXITS(call, status, text) check_exit(call, status, text, __FILE__, __LINE__)
#define RUNS(call) EXITS(call, 0, "")

void put_bytes(const char *name, const void *bytes, size_t size);
void put_text(const char *name, const char *text);

/* A Gmsh file of the unit square in 8 x 8 quadrilaterals, whose fifth row is thin. Their numbers
 * count from 101, row by row. */
void put_layered_mesh(const char *name);

const char *get_text(const char *name);
bool path_exists(const char *name);

/* The numbers of a CSV file, row by row, after a header that must be this one. */
const double *get_rows(const char *name, const char *header, int *row_count);

/* An item of out/summary.json. It lasts until the next call. */
const cJSON *get_summary(const char *key);

#endif
