#include "output/csv.h"

#include <string.h>

#include "output/folder.h"

dge_status csv_open(job *owner, const char *path, csv *self) {
    *self = (csv){.job = owner, .path = path, .file = fopen(path, "a")};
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

void csv_numbers(csv *self, int64_t count, const double *values) {
    for (int64_t i = 0; i < count; i++) {
        start_field(self);
        (void)fprintf(self->file, "%.13g", values[i] + 0.0); /* -0 + 0 is 0 */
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

dge_status csv_close(csv *self) {
    FILE *const file = self->file;
    self->file = NULL;
    return file != NULL ? close_written(self->job, self->path, file) : DGE_OK;
}
