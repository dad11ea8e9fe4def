#include "run/traces.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "output/csv.h"

static const char *column_name(const problem *input, dge_quantity quantity, int component) {
    static const char letters[] = {
        [DGE_QUANTITY_DISPLACEMENT] = 'u', [DGE_QUANTITY_VELOCITY] = 'v',
        [DGE_QUANTITY_ACCELERATION] = 'a', [DGE_QUANTITY_STRAIN] = 'e',
        [DGE_QUANTITY_STRESS] = 's',       [DGE_QUANTITY_ROTATION] = 'r'};
    static const char *const pairs[2][6] = {{"xx", "yy", "xy"},
                                            {"xx", "yy", "zz", "yz", "xz", "xy"}};
    const int d = input->dimension;
    if (dge_quantity_size(quantity, d) == 1)
        return job_format(input->job, "%cz", letters[quantity]);
    if (dge_quantity_size(quantity, d) == d)
        return job_format(input->job, "%c%c", letters[quantity], 'x' + component);
    return job_format(input->job, "%c%s", letters[quantity], pairs[d - 2][component]);
}

void traces_reserve(const problem *input, folder *out, traces *self) {
    *self = (traces){.input = input};
    self->paths = NEW(input->job, const char *, input->receivers.count);
    for (int64_t r = 0; r < input->receivers.count; r++)
        self->paths[r] = folder_reserve(out, input->receivers.list[r].file);
    self->header = NEW(input->job, const char *, 2 + 12 * QUANTITY_COUNT);
    self->header[0] = case_is_harmonic(input) ? input->harmonic.entry->key
                      : case_has_modes(input) ? "mode"
                                              : "t";
    for (int q = 0; q < input->output.quantity_count; q++) {
        const dge_quantity quantity = input->output.quantities[q];
        for (int c = 0; c < dge_quantity_size(quantity, input->dimension); c++)
            self->header[++self->width] = column_name(input, quantity, c);
    }
    for (int c = 1, real = self->width; c <= real && case_part_count(input) == 2; c++)
        self->header[++self->width] = job_format(input->job, "%s_im", self->header[c]);
}

dge_status traces_write(traces *self, int64_t rows, const double *times,
                        const double *const *values) {
    const problem *const input = self->input;
    const int64_t count = input->receivers.count;
    for (int64_t r = 0; r < count && job_writes(input->job); r++) {
        csv file;
        TRY(csv_open(input->job, self->paths[r], &file));
        if (!self->started)
            csv_header(&file, self->header);
        for (int64_t row = 0; row < rows; row++) {
            csv_numbers(&file, 1, &times[row]);
            for (int q = 0; q < case_part_count(input) * input->output.quantity_count; q++) {
                const int size = dge_quantity_size(
                    input->output.quantities[q % input->output.quantity_count], input->dimension);
                csv_numbers(&file, size, &values[q][(row * count + r) * size]);
            }
            csv_end_row(&file);
        }
        TRY(csv_close(&file));
    }
    self->started = true;
    return DGE_OK;
}

dge_status traces_write_field(traces *self, double time, const dge_field *displacement) {
    const problem *const input = self->input;
    for (int q = 0; input->receivers.count > 0 && q < input->output.quantity_count; q++) {
        const dge_quantity quantity = input->output.quantities[q];
        const int size = dge_quantity_size(quantity, input->dimension);
        if (self->samples[q] == NULL)
            self->samples[q] = NEW(input->job, double, size * input->receivers.count);
        TRY(dge_probe_sample(input->receivers.probe, displacement, quantity, input->model,
                             self->samples[q]));
    }
    return traces_write(self, 1, &time, (const double *const *)self->samples);
}

void trace_rows_free(trace_rows *rows) {
    free(rows->numbers);
}

static dge_status add_row(const traces *self, const char *path, const char *line,
                          trace_rows *rows) {
    const int64_t width = 1 + self->width;
    if (rows->count == rows->capacity) {
        const int64_t capacity = 2 * rows->capacity + 256;
        double *const grown = realloc(rows->numbers, (size_t)(capacity * width) * sizeof *grown);
        if (grown == NULL)
            return FAIL(self->input->job, DGE_ERROR_MEMORY, "out of memory for %s", path);
        rows->numbers = grown;
        rows->capacity = capacity;
    }
    for (int64_t c = 0; c < width; c++) {
        char *end;
        const double number = strtod(line, &end);
        if (end == line || *end != (c + 1 < width ? ',' : '\n') || !isfinite(number))
            return FAIL(self->input->job, DGE_ERROR_FILE,
                        "%s:%" PRId64 ": this row has changed since the run wrote it", path,
                        rows->count + 2);
        rows->numbers[rows->count * width + c] = number;
        line = end + 1;
    }
    rows->count++;
    return DGE_OK;
}

dge_status traces_read(const traces *self, int64_t index, trace_rows *rows) {
    const char *const path = self->paths[index];
    FILE *const file = fopen(path, "r");
    char line[4096];
    dge_status status = DGE_OK;
    rows->count = 0;
    if (file != NULL && fgets(line, sizeof line, file) != NULL) /* the header */
        while (status == DGE_OK && fgets(line, sizeof line, file) != NULL)
            status = add_row(self, path, line, rows);
    if (file == NULL || ferror(file))
        status =
            FAIL(self->input->job, DGE_ERROR_FILE, "cannot read %s: %s", path, strerror(errno));
    if (file != NULL)
        (void)fclose(file);
    return status;
}
