#include "output/csv.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "output/file.h"

enum { DIGITS = 13 };

dge_status csv_open(job *owner, const char *path, csv *self) {
    *self = (csv){
        .job = owner, .path = path, .file = fopen(job_writes(owner) ? path : "/dev/null", "a")};
    return self->file != NULL ? DGE_OK : fail_to_write(owner, path);
}

static void start_field(csv *self) {
    if (self->in_row)
        (void)putc(',', self->file);
    self->in_row = true;
}

void csv_text(csv *self, const char *text) {
    start_field(self);
    if (strpbrk(text, ",\"\r\n") == NULL) {
        (void)fputs(text, self->file);
        return;
    }
    (void)putc('"', self->file);
    for (; *text != '\0'; text++) {
        if (*text == '"')
            (void)putc('"', self->file);
        (void)putc(*text, self->file);
    }
    (void)putc('"', self->file);
}

/* The first DIGITS digits of a positive number, and the power of ten of the first. */
static int round_to_digits(double value, char *digits) {
    int exponent = (int)floor(log10(value));
    double scaled = rint(value * pow(10, DIGITS - 1 - exponent));
    if (scaled >= pow(10, DIGITS)) {
        scaled = rint(scaled / 10);
        exponent++;
    }
    int64_t whole = (int64_t)scaled;
    for (int i = DIGITS - 1; i >= 0; i--, whole /= 10)
        digits[i] = (char)('0' + whole % 10);
    return exponent;
}

/* As %.13g, to a unit in the last digit. printf would take longer than the time steps in a run
 * with thousands of receivers. */
static void write_number(double value, FILE *file) {
    if (!(fabs(value) > 1e-99 && fabs(value) < 1e99)) {
        (void)fprintf(file, "%.*g", DIGITS, value + 0.0); /* -0 + 0 is 0 */
        return;
    }
    char digits[DIGITS], text[DIGITS + 8], *end = text;
    const int exponent = round_to_digits(fabs(value), digits);
    const int shift = exponent >= -4 && exponent < DIGITS ? exponent : 0;
    int last = DIGITS - 1;
    while (last > 0 && last > shift && digits[last] == '0')
        last--;
    if (value < 0)
        *end++ = '-';
    for (int i = shift < 0 ? shift : 0; i <= last; i++) {
        *end++ = (char)(i < 0 ? '0' : digits[i]);
        if (i == shift && i < last)
            *end++ = '.';
    }
    if (shift != exponent) {
        *end++ = 'e';
        *end++ = exponent < 0 ? '-' : '+';
        *end++ = (char)('0' + abs(exponent) / 10);
        *end++ = (char)('0' + abs(exponent) % 10);
    }
    (void)fwrite(text, 1, (size_t)(end - text), file);
}

void csv_numbers(csv *self, int64_t count, const double *values) {
    for (int64_t i = 0; i < count; i++) {
        start_field(self);
        write_number(values[i], self->file);
    }
}

void csv_end_row(csv *self) {
    (void)putc('\n', self->file);
    self->in_row = false;
}

void csv_header(csv *self, const char *const *words) {
    for (; *words != NULL; words++)
        csv_text(self, *words);
    csv_end_row(self);
}

dge_status csv_flush(csv *self) {
    return fflush(self->file) == 0 && !ferror(self->file) ? DGE_OK
                                                          : fail_to_write(self->job, self->path);
}

/* A number that a full disk has cut short would read as another. */
static void drop_partial_row(const char *path) {
    FILE *const file = fopen(path, "r+");
    if (file == NULL)
        return;
    off_t size = fseeko(file, 0, SEEK_END) == 0 ? ftello(file) : -1;
    while (size > 0 && fseeko(file, size - 1, SEEK_SET) == 0 && getc(file) != '\n')
        size--;
    (void)!ftruncate(fileno(file), size);
    (void)fclose(file);
}

dge_status csv_close(csv *self) {
    FILE *const file = self->file;
    self->file = NULL;
    const dge_status status = file != NULL ? close_written(self->job, self->path, file) : DGE_OK;
    if (status != DGE_OK && job_writes(self->job))
        drop_partial_row(self->path);
    return status;
}
