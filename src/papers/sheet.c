#include "papers/sheet.h"

#include <string.h>

static int width_of(const column *self) {
    static const int least[] = {[COLUMN_LABEL] = 14, [COLUMN_KEY] = 5,         [COLUMN_SIZE] = 9,
                                [COLUMN_PLAIN] = 9,  [COLUMN_SCIENTIFIC] = 10, [COLUMN_RATE] = 5};
    const int length = (int)strlen(self->name);
    return length > least[self->kind] ? length : least[self->kind];
}

static const char *cell_text(job *owner, column_kind kind, double value) {
    if (isnan(value))
        return "-";
    if (kind == COLUMN_SCIENTIFIC)
        return job_format(owner, "%.3e", value);
    if (kind == COLUMN_RATE)
        return job_format(owner, "%.2f", value);
    return job_format(owner, value == rint(value) && fabs(value) < 1e9 ? "%.0f" : "%.5g", value);
}

/* A NULL row stands for the header, here and below. */
static void print_row(const sheet *self, const sheet_row *row) {
    job *const owner = self->study->job;
    const char *line = "";
    for (int c = 0; c < self->column_count; c++) {
        const column *const here = &self->columns[c];
        const bool is_label = here->kind == COLUMN_LABEL;
        const char *text = here->name;
        if (row != NULL)
            text = is_label ? row->label : cell_text(owner, here->kind, row->values[c]);
        line = job_format(owner, "%s  %*s", line, (is_label ? -1 : 1) * width_of(here), text);
    }
    study_say(self->study, "%s", line);
}

/* The file is closed after each row, so a long run that is stopped keeps what it has found. */
static dge_status write_row(const sheet *self, const sheet_row *row) {
    if (self->title != NULL)
        print_row(self, row);
    csv file;
    TRY(csv_open(self->study->job, self->path, &file));
    for (int c = 0; c < self->column_count; c++) {
        if (row == NULL)
            csv_text(&file, self->columns[c].name);
        else if (self->columns[c].kind == COLUMN_LABEL)
            csv_text(&file, row->label);
        else if (isnan(row->values[c]))
            csv_text(&file, "");
        else
            csv_numbers(&file, 1, &row->values[c]);
    }
    csv_end_row(&file);
    return csv_close(&file);
}

dge_status sheet_open(study *owner, const char *name, const char *title, const column *columns,
                      sheet *self) {
    *self = (sheet){.study = owner, .title = title};
    for (; columns->name != NULL; columns++)
        APPEND(owner->job, self->columns, self->column_count, *columns);
    TRY(study_file(owner, job_format(owner->job, "%s.csv", name), &self->path));
    if (title != NULL)
        study_say(owner, "\n%s", title);
    return write_row(self, NULL);
}

bool sheet_same_series(const sheet *self, const sheet_row *a, const sheet_row *b) {
    for (int c = 0; c < self->column_count; c++)
        if (self->columns[c].kind == COLUMN_KEY && a->values[c] != b->values[c])
            return false;
    return strcmp(a->label, b->label) == 0;
}

static double log_size(const sheet *self, const sheet_row *row) {
    for (int c = 0; c < self->column_count; c++)
        if (self->columns[c].kind == COLUMN_SIZE)
            return log(row->values[c]);
    return NAN;
}

static double rate_since_last(const sheet *self, const sheet_row *row, int measured) {
    for (int64_t r = self->row_count - 1; r >= 0; r--) {
        const sheet_row *const last = &self->rows[r];
        if (sheet_same_series(self, row, last))
            return log(fabs(row->values[measured] / last->values[measured])) /
                   (log_size(self, row) - log_size(self, last));
    }
    return NAN;
}

dge_status sheet_add(sheet *self, const char *label, const double *numbers, int count) {
    job *const owner = self->study->job;
    const sheet_row row = {label != NULL ? job_format(owner, "%s", label) : "",
                           NEW(owner, double, self->column_count)};
    int used = 0;
    for (int c = 0; c < self->column_count; c++)
        if (self->columns[c].kind != COLUMN_LABEL && self->columns[c].kind != COLUMN_RATE &&
            used++ < count)
            row.values[c] = numbers[used - 1];
    if (used != count)
        return FAIL(owner, DGE_ERROR_INPUT, "a row of %s has %d numbers for %d columns", self->path,
                    count, used);
    for (int c = 1; c < self->column_count; c++)
        if (self->columns[c].kind == COLUMN_RATE)
            row.values[c] = rate_since_last(self, &row, c - 1);
    APPEND(owner, self->rows, self->row_count, row);
    return write_row(self, &row);
}

dge_status sheet_find_column(const sheet *self, const char *name, int *index) {
    for (*index = 0; *index < self->column_count; ++*index)
        if (strcmp(self->columns[*index].name, name) == 0)
            return DGE_OK;
    return FAIL(self->study->job, DGE_ERROR_INPUT, "%s has no column '%s'", self->path, name);
}

dge_status sheet_fit_rate(const sheet *self, const char *name, double *rate) {
    int measured;
    TRY(sheet_find_column(self, name, &measured));
    double n = 0, x = 0, y = 0, xx = 0, xy = 0;
    for (int64_t r = 0; r < self->row_count; r++) {
        const sheet_row *const row = &self->rows[r];
        if (!sheet_same_series(self, row, &self->rows[self->row_count - 1]))
            continue;
        const double size = log_size(self, row), value = log(fabs(row->values[measured]));
        n++;
        x += size;
        y += value;
        xx += size * size;
        xy += size * value;
    }
    *rate = n > 1 ? (n * xy - x * y) / (n * xx - x * x) : NAN;
    return DGE_OK;
}
