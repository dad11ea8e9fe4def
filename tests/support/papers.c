#include "support/papers.h"

#include <stdio.h>

enum { MOST_COLUMNS = 32 };

static char folder[128];

void run_experiment(const char *paper, const char *experiment) {
    RUNS(DRIVER("paper", paper, experiment, "--threads", "1"));
    (void)snprintf(folder, sizeof folder, "%s/%s", paper, experiment);
}

/* Cuts a line at its commas; the cells end with NULL. */
static void split(char *line, char **cells) {
    for (int c = 0; (cells[c] = strsep(&line, ",")) != NULL; c++)
        assert_true(c + 1 < MOST_COLUMNS);
}

static int find_column(char *const *header, const char *name, size_t length) {
    for (int c = 0; header[c] != NULL; c++)
        if (strlen(header[c]) == length && strncmp(header[c], name, length) == 0)
            return c;
    fail_at(__FILE__, __LINE__, "there is no column %.*s", (int)length, name);
}

static bool is_picked(char *const *header, char *const *cells, const char *filter) {
    while (*filter != '\0') {
        const size_t name_length = strcspn(filter, "=");
        const char *const cell = cells[find_column(header, filter, name_length)];
        assert_int_equal(filter[name_length], '=');
        filter += name_length + 1;
        const size_t length = strcspn(filter, ",");
        if (strlen(cell) != length || strncmp(cell, filter, length) != 0)
            return false;
        filter += length + (filter[length] == ',');
    }
    return true;
}

const double *get_column(const char *sheet, const char *column, const char *filter, int *count) {
    char path[256], *header[MOST_COLUMNS] = {NULL}, *cells[MOST_COLUMNS] = {NULL};
    (void)snprintf(path, sizeof path, "%s/%s.csv", folder, sheet);
    char *text = (char *)get_text(path);
    double *const values = temporary_array((int64_t)strlen(text), sizeof *values);
    split(strsep(&text, "\n"), header);
    const int wanted = find_column(header, column, strlen(column));
    for (*count = 0; text != NULL && *text != '\0';) {
        split(strsep(&text, "\n"), cells);
        if (is_picked(header, cells, filter))
            values[(*count)++] = *cells[wanted] != '\0' ? strtod(cells[wanted], NULL) : NAN;
    }
    if (*count == 0)
        fail_at(__FILE__, __LINE__, "%s has no row with %s", path, filter);
    return values;
}

double get_last(const char *sheet, const char *column, const char *filter, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, filter);
    (void)vsnprintf(text, sizeof text, filter, arguments);
    va_end(arguments);
    int count;
    const double *const values = get_column(sheet, column, text, &count);
    return values[count - 1];
}
