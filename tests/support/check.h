/* cmocka, with assertions for statuses and real numbers. */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "dgelastic.h"

/* Each TEST gets a fresh context, and fails if it leaves a handle of it alive. */
extern dge_context *context;

/* The warnings that the context has logged, one on each line. */
extern char warnings[8192];

/* Those but the ones of too few points per wavelength, for a mesh that is coarse on purpose. */
const char *other_warnings(void);

int open_context(void **state);
int close_context(void **state);
#define TEST(function) cmocka_unit_test_setup_teardown(function, open_context, close_context)

_Noreturn void fail_at(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void check_status(dge_status got, dge_status wanted, const char *text, const char *file, int line);
void check_range(double value, double low, double high, const char *name, const char *file,
                 int line);

#define OK(call) check_status(call, DGE_OK, NULL, __FILE__, __LINE__)

/* The call fails with this status and a message that contains `text`. */
#define REFUSED(call, status, text) check_status(call, status, text, __FILE__, __LINE__)

#define assert_between(value, low, high) check_range(value, low, high, #value, __FILE__, __LINE__)
#define assert_below(value, limit) assert_between(value, -INFINITY, limit)
#define assert_near(value, wanted, tolerance)                                                      \
    assert_between(value, (wanted) - (tolerance), (wanted) + (tolerance))

/* A path in a folder that is removed when the test ends. It lasts as long as the test. */
const char *temporary_path(const char *name);

/* Zeroed memory that is freed when the test ends. */
void *temporary_array(int64_t count, size_t size);

/* Destroys a handle when the test ends, and returns it. */
void *keep(void *handle);

#endif
