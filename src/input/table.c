#include "input/table.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/words.h"
#include "input/text.h"

enum { MAX_FIELDS = 256, MAX_PREAMBLE = 200, MAX_LINES = 2000000, MAX_LINE_BYTES = 16384 };
static const char separators[] = ";\t,| ";
static const char digits[] = "0123456789";

typedef struct record {
    int count;      /* without empty fields at the end; -1 for an open quote or too many fields */
    int full_count; /* with them */
    char *fields[MAX_FIELDS];
} record;

typedef struct reader {
    job *job;
    const char *path;
    table *table;
    char **lines;
    int line_count, first_row, width;
    char separator;
    int *positions;          /* of each column in a record, or -1 */
    char *units[MAX_FIELDS]; /* by position: what follows a heading's bracket, or NULL */
    const char *headings[MAX_FIELDS];
    bool lenient; /* the columns' other names count */
    bool warned_of_comment;
} reader;

static char *trim(char *text) {
    text += strspn(text, " \t");
    for (size_t n = strlen(text); n > 0 && strchr(" \t", text[n - 1]) != NULL; n--)
        text[n - 1] = '\0';
    return text;
}

/* Copies what is inside the quotes and returns what follows them, or NULL if they stay open. */
static const char *unquote(const char *from, char **to) {
    const char quote = *from;
    for (from++; *from != '\0'; from++) {
        if (*from == quote && *++from != quote)
            return from;
        *(*to)++ = *from;
    }
    return NULL;
}

static void split(job *owner, const char *line, char separator, record *result) {
    const char *const stops = separator == ' ' ? " \t" : (const char[]){separator, '\0'};
    char *to = NEW(owner, char, (int64_t)strlen(line) + 2);
    result->count = result->full_count = 0;
    for (int i = 0; *line != '\0'; i++) {
        char *const field = to;
        line += strspn(line, separator == '\t' ? " " : " \t");
        if (i == MAX_FIELDS || (*line == '"' && (line = unquote(line, &to)) == NULL)) {
            result->count = -1;
            return;
        }
        while (strchr(stops, *line) == NULL)
            *to++ = *line++;
        *to++ = '\0';
        result->full_count = i + 1 + (*line != '\0');
        line += *line != '\0';
        result->fields[i] = trim(field);
        if (*result->fields[i] != '\0')
            result->count = i + 1;
    }
}

static bool is_blank(const char *line) {
    line += strncasecmp(line, "sep=", 4) == 0 ? 4 : 0; /* Excel's note of the separator */
    return line[strspn(line, ";\t,| \"-=")] == '\0';
}

/* A spreadsheet's #N/A or #VALUE! starts a damaged row, not a comment. */
static bool is_comment(const char *line) {
    line += strspn(line, " \t");
    if (*line != '#')
        return false;
    const size_t word = strspn(++line, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(line, "N/A", 3) != 0 && (word < 3 || (line[word] != '!' && line[word] != '?'));
}

/* The first line from `line` on that holds anything, or the number of lines. */
static int next_content(const reader *self, int line) {
    while (line < self->line_count &&
           (is_blank(self->lines[line]) || is_comment(self->lines[line])))
        line++;
    return line;
}

static bool to_real(const char *text, double *value) {
    char plain[128];
    const size_t length = strlen(text);
    for (size_t i = 0; i <= length && length < sizeof plain; i++)
        plain[i] = (char)(text[i] == ',' ? '.' : text[i]);
    return length < sizeof plain && text_to_real(plain, value);
}

static bool is_row(const reader *self, const record *row) {
    double value;
    for (int c = 0; c < self->table->column_count; c++) {
        const int at = self->positions[c];
        if (at >= row->count ||
            (at >= 0 && !self->table->columns[c].is_text && !to_real(row->fields[at], &value)))
            return false;
    }
    return true;
}

/* The position of a column by one of its other names, or else the only one that is left, or -1. */
static int find_leniently(const reader *self, const table_column *column) {
    int left = -1, left_count = 0;
    for (int at = 0; at < self->width; at++) {
        bool taken = to_real(self->headings[at], &(double){0});
        for (int c = 0; c < self->table->column_count; c++)
            taken |= self->positions[c] == at;
        if (!taken && words_find(column->other_names, self->headings[at]) >= 0)
            return at;
        left = taken ? left : at;
        left_count += !taken;
    }
    return left_count == 1 ? left : -1;
}

/* Headings match in any letter case, and with a unit such as "x (m)" after them. */
static bool match_header(reader *self, const record *header, bool *repeated) {
    *repeated = false;
    self->width = 0;
    memset(self->units, 0, sizeof self->units);
    for (int c = 0; c < self->table->column_count; c++)
        self->positions[c] = -1;
    for (int i = 0; i < header->count; i++) {
        char *const heading = header->fields[i];
        const size_t length = strcspn(heading, "([");
        const bool unit_alone = self->separator == ' ' && length == 0;
        if (heading[length] != '\0' && self->width >= unit_alone)
            self->units[self->width - unit_alone] = heading + length + 1;
        if (unit_alone)
            continue;
        heading[length] = '\0';
        const char *const name = lower_case(self->job, trim(heading));
        for (int c = 0; c < self->table->column_count; c++)
            if (words_find(self->table->columns[c].names, name) >= 0) {
                *repeated |= self->positions[c] >= 0;
                self->positions[c] = self->width;
            }
        self->headings[self->width++] = name;
    }
    for (int c = 0; self->lenient && c < self->table->column_count; c++)
        if (self->positions[c] < 0 && self->table->columns[c].other_names != NULL)
            self->positions[c] = find_leniently(self, &self->table->columns[c]);
    int replaced = -1;
    for (int c = self->table->column_count - 1; c >= 0; c--) {
        const table_column *const column = &self->table->columns[c];
        if (column->replaces > 0 && self->positions[column->replaces] >= 0)
            self->positions[c] = -1;
        else if (column->replaces > 0 && self->positions[c] >= 0)
            replaced = column->replaces;
        if (self->positions[c] < 0 && !column->optional && c != replaced)
            return false;
    }
    return true;
}

static bool row_follows(const reader *self, int header_line) {
    const int line = next_content(self, header_line + 1);
    record row = {0};
    if (line < self->line_count)
        split(self->job, self->lines[line], self->separator, &row);
    return is_row(self, &row);
}

/* A case has no units of its own, but one in kilometres or milliseconds is the exception. */
static void warn_of_units(const reader *self, int line) {
    for (int c = 0; c < self->table->column_count; c++) {
        table_column *const column = &self->table->columns[c];
        char *const unit = self->positions[c] >= 0 ? self->units[self->positions[c]] : NULL;
        column->heading = self->positions[c] >= 0 ? self->headings[self->positions[c]] : NULL;
        if (unit == NULL || column->is_text)
            continue;
        unit[strcspn(unit, ")]")] = '\0';
        column->unit = trim(unit);
        if (!column->takes_unit &&
            words_find(WORDS("", "-", "1", "m", "M", "s", "S", "sec", "N", "Nm", "Pa"),
                       trim(unit)) < 0)
            job_warn(
                self->job,
                "%s:%d: column %s: the unit '%s' is not converted; it must be that of the case",
                self->path, line + 1, column->names[0], trim(unit));
    }
}

/* Sorting a sheet can move its header down among the rows. */
static dge_status refuse_rows_above(const reader *self, int header_line) {
    for (int line = next_content(self, 0); line < header_line;
         line = next_content(self, line + 1)) {
        record row;
        split(self->job, self->lines[line], self->separator, &row);
        if (is_row(self, &row))
            return FAIL(self->job, DGE_ERROR_INPUT,
                        "%s:%d: a row above the header on line %d; move it down, or put # before "
                        "it if it is a title",
                        self->path, line + 1, header_line + 1);
    }
    return DGE_OK;
}

/* Leaves first_row at 0 if there is no header. */
static dge_status find_header(reader *self, bool above_good_row) {
    for (int line = 0; line < self->line_count && line < MAX_PREAMBLE; line++)
        for (const char *s = separators; *s != '\0'; s++) {
            const char *text = self->lines[line];
            if (*text == '#')
                text += strspn(text, "# ");
            record header;
            bool repeated;
            self->separator = *s;
            split(self->job, text, *s, &header);
            if (!match_header(self, &header, &repeated) ||
                (above_good_row && !row_follows(self, line)))
                continue;
            if (repeated)
                return FAIL(self->job, DGE_ERROR_INPUT, "%s:%d: the header names a column twice",
                            self->path, line + 1);
            self->first_row = line + 1;
            warn_of_units(self, line);
            return refuse_rows_above(self, line);
        }
    return DGE_OK;
}

/* Without a header, a number where a name belongs could as well be a coordinate. */
static bool has_numeric_name(const reader *self, const record *row) {
    double value;
    for (int c = 0; c < self->width; c++)
        if (self->table->columns[c].is_text && to_real(row->fields[c], &value))
            return true;
    return false;
}

static bool starts_bare_rows(reader *self, int line) {
    self->width = 0;
    for (int c = 0; c < self->table->column_count; c++)
        self->positions[c] = self->table->columns[c].optional ? -1 : self->width++;
    self->first_row = line;
    for (const char *s = separators; *s != '\0'; s++) {
        record row;
        self->separator = *s;
        split(self->job, self->lines[line], *s, &row);
        if (row.count == self->width && is_row(self, &row))
            return !has_numeric_name(self, &row);
    }
    return false;
}

/* Without a header the rows start at once: a line before them could be a header in another order
 * or a damaged row. */
static dge_status find_rows(reader *self) {
    TRY(find_header(self, true)); /* a title may hold the columns' names as well */
    if (self->first_row == 0)
        TRY(find_header(self, false));
    if (self->first_row > 0)
        return DGE_OK;
    const int line = next_content(self, 0);
    if (line == self->line_count || starts_bare_rows(self, line)) {
        self->first_row = line;
        return DGE_OK;
    }
    self->first_row = 0;
    self->lenient = true;
    TRY(find_header(self, true));
    if (self->first_row > 0)
        return DGE_OK;
    const char **const names = NEW(self->job, const char *, self->table->column_count + 1);
    for (int c = 0; c < self->table->column_count && !self->table->columns[c].optional; c++)
        names[c] = self->table->columns[c].names[0];
    return FAIL(self->job, DGE_ERROR_INPUT,
                "%s:%d: expected a header with the columns %s, found '%.80s'; start the rows with "
                "a line that names each of their columns",
                self->path, line + 1, words_join(self->job, names), self->lines[line]);
}

/* A row may leave out notes at its end, unless a field before the wanted ones could be the one that
 * is missing. */
static bool fits_header(const reader *self, const record *row) {
    int wanted = 0, last = 0;
    for (int c = 0; c < self->table->column_count; c++) {
        wanted += self->positions[c] >= 0;
        last = self->positions[c] > last ? self->positions[c] : last;
    }
    if (self->separator == ' ')
        return row->count == self->width;
    return last < row->count && row->count <= self->width &&
           (row->full_count >= self->width || wanted == last + 1);
}

static dge_status add_row(reader *self, int line) {
    table *const result = self->table;
    record row;
    if (result->row_limit > 0 && result->row_count == result->row_limit &&
        !is_comment(self->lines[line]))
        return FAIL(self->job, DGE_ERROR_INPUT, "%s:%d: this table is limited to %" PRId64 " rows",
                    self->path, line + 1, result->row_limit);
    split(self->job, self->lines[line], self->separator, &row);
    if (is_comment(self->lines[line])) {
        if (!self->warned_of_comment && isalnum((unsigned char)self->lines[line][1]) &&
            is_row(self, &row)) {
            job_warn(self->job,
                     "%s:%d: skipped as a comment, like any further line with #; if that starts a "
                     "name, quote it",
                     self->path, line + 1);
            self->warned_of_comment = true;
        }
        return DGE_OK;
    }
    if (row.count < 0)
        return FAIL(self->job, DGE_ERROR_INPUT, "%s:%d: an open quote, or over %d fields",
                    self->path, line + 1, MAX_FIELDS);
    if (!fits_header(self, &row))
        return FAIL(self->job, DGE_ERROR_INPUT, "%s:%d: expected %d fields, found %d in '%.80s'%s",
                    self->path, line + 1, self->width, row.count, self->lines[line],
                    row.count > self->width ? "; put a field that holds the separator in quotes"
                                            : "");
    for (int c = 0; c < result->column_count; c++)
        if (self->positions[c] >= 0)
            result->columns[c].texts[result->row_count] = row.fields[self->positions[c]];
    result->lines[result->row_count++] = line + 1;
    return DGE_OK;
}

/* Whether the mark in a number, as in 1,234 or 1.234, could be there to group thousands. */
static bool may_group_thousands(const char *text, char mark) {
    text += strcspn(text, digits);
    const size_t lead = strspn(text, digits);
    return lead >= 1 && lead <= 3 && text[0] != '0' && text[lead] == mark &&
           strspn(text + lead + 1, digits) == 3 && text[lead + 4] == '\0';
}

/* A mark is decimal if it is the usual one beside this separator and the other is not in use, or
 * if some number shows it to be. */
static dge_status check_mark(const reader *self, char mark, char other) {
    const table *const result = self->table;
    const char *doubtful = NULL;
    int line = 0;
    bool certain = false, mixed = false;
    for (int c = 0; c < result->column_count; c++) {
        const table_column *const column = &result->columns[c];
        for (int64_t r = 0; column->numbers != NULL && r < result->row_count; r++) {
            const char *const text = column->texts[r];
            mixed |= strchr(text, other) != NULL;
            if (!may_group_thousands(text, mark)) {
                certain |= strchr(text, mark) != NULL;
            } else if (doubtful == NULL) {
                doubtful = text;
                line = result->lines[r];
            }
        }
    }
    const bool usual = mark == (self->separator == ';' ? ',' : '.');
    if (doubtful == NULL || (!mixed && (usual || certain)) || (usual && certain))
        return DGE_OK;
    return FAIL(self->job, DGE_ERROR_INPUT,
                "%s:%d: '%s' is ambiguous: '%c' may mark decimals or thousands; save the numbers "
                "without thousands separators, or with another number of decimals",
                self->path, line, doubtful, mark);
}

static dge_status convert_numbers(reader *self) {
    const table *const result = self->table;
    for (int64_t r = 0; r < result->row_count; r++)
        for (int c = 0; c < result->column_count; c++) {
            const table_column *const column = &result->columns[c];
            if (column->numbers != NULL && !to_real(column->texts[r], &column->numbers[r]))
                return FAIL(self->job, DGE_ERROR_INPUT,
                            "%s:%d: column %s: expected a finite number, without a unit or "
                            "thousands separators, found '%.80s'",
                            self->path, result->lines[r], column->names[0], column->texts[r]);
        }
    TRY(check_mark(self, ',', '.'));
    return check_mark(self, '.', ',');
}

static dge_status read_lines(reader *self) {
    char *text;
    TRY(text_read(self->job, self->path, &text));
    while (text != NULL && *text != '\0') {
        char *const line = strsep(&text, "\n");
        if (self->line_count == MAX_LINES || strlen(line) > MAX_LINE_BYTES)
            return FAIL(self->job, DGE_ERROR_INPUT,
                        "%s:%d: a table is limited to %d lines of %d bytes", self->path,
                        self->line_count + 1, MAX_LINES, MAX_LINE_BYTES);
        APPEND(self->job, self->lines, self->line_count, line);
    }
    return DGE_OK;
}

dge_status table_read(job *owner, const char *path, table *result) {
    reader self = {.job = owner, .path = path, .table = result};
    TRY(read_lines(&self));
    self.positions = NEW(owner, int, result->column_count);
    TRY(find_rows(&self));
    result->row_count = 0;
    result->lines = NEW(owner, int, self.line_count);
    for (int c = 0; c < result->column_count; c++) {
        table_column *const column = &result->columns[c];
        const bool present = self.positions[c] >= 0;
        column->texts = present ? NEW(owner, const char *, self.line_count) : NULL;
        column->numbers = present && !column->is_text ? NEW(owner, double, self.line_count) : NULL;
    }
    for (int line = self.first_row; line < self.line_count; line++)
        if (!is_blank(self.lines[line]))
            TRY(add_row(&self, line));
    if (result->row_count == 0)
        return FAIL(owner, DGE_ERROR_INPUT, "%s: the table has no rows", path);
    return convert_numbers(&self);
}
