#include "io/gmsh_scanner.h"

#include "io/text.h"

void dgi_scan_locate_error(const dgi_scanner *scanner) {
    dge_context *const context = scanner->context;
    if (scanner->binary_file) {
        dgi_set_error(context, "%s: byte %td: %s", scanner->path, scanner->item - scanner->start,
                      dge_context_error(context));
        return;
    }
    int64_t line = 1;
    for (const char *c = scanner->start; c < scanner->item && c + 1 < scanner->end; c++)
        line += *c == '\n';
    dgi_set_error(context, "%s:%" PRId64 ": %s", scanner->path, line, dge_context_error(context));
}

static bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static const char *begin_item(dgi_scanner *scanner) {
    const char *c = scanner->at;
    while (is_space(*c))
        c++;
    return scanner->at = scanner->item = c;
}

dgi_word dgi_scan_word(dgi_scanner *scanner) {
    dgi_word word = {""};
    size_t length = 0;
    for (begin_item(scanner); scanner->at < scanner->end && !is_space(*scanner->at); scanner->at++)
        if (length + 1 < sizeof word.text)
            word.text[length++] =
                (char)(*scanner->at > ' ' && *scanner->at <= '~' ? *scanner->at : '?');
    return word;
}

static dge_status refuse_item(dgi_scanner *scanner, const char *what) {
    const dgi_word found = scanner->binary ? (dgi_word){""} : dgi_scan_word(scanner);
    EXPECT(scanner, !scanner->binary && scanner->at < scanner->end,
           "the file is truncated: it ends where %s should be", what);
    return SCAN_FAIL(scanner, DGE_ERROR_INPUT, "expected %s, but found '%s'", what, found.text);
}

static dge_status scan_bytes(dgi_scanner *scanner, int width, const char *what, void *value) {
    scanner->item = scanner->at;
    if (scanner->end - scanner->at < width)
        return refuse_item(scanner, what);
    char *const bytes = value;
    for (int i = 0; i < width; i++)
        bytes[i] = scanner->at[scanner->swapped ? width - 1 - i : i];
    scanner->at += width;
    return DGE_OK;
}

dge_status dgi_scan_integer(dgi_scanner *scanner, int width, const char *what, int64_t *value) {
    if (scanner->binary && width == 8)
        return scan_bytes(scanner, 8, what, value);
    if (scanner->binary) {
        int32_t narrow = 0;
        TRY(scan_bytes(scanner, 4, what, &narrow));
        *value = narrow;
        return DGE_OK;
    }
    const char *c = begin_item(scanner);
    const bool negative = *c == '-';
    c += negative || *c == '+';
    const char *const digits = c;
    int64_t magnitude = 0;
    for (; *c >= '0' && *c <= '9' && magnitude < INT64_MAX / 10; c++)
        magnitude = 10 * magnitude + (*c - '0');
    if (c == digits || !is_space(*c))
        return refuse_item(scanner, what);
    scanner->at = c;
    *value = negative ? -magnitude : magnitude;
    return DGE_OK;
}

dge_status dgi_scan_real(dgi_scanner *scanner, const char *what, double *value) {
    if (scanner->binary)
        return scan_bytes(scanner, 8, what, value);
    char *end = NULL;
    *value = dgi_parse_number(scanner->context, begin_item(scanner), &end);
    if (end == scanner->at || !is_space(*end))
        return refuse_item(scanner, what);
    scanner->at = end;
    return DGE_OK;
}

dge_status dgi_scan_count(dgi_scanner *scanner, int width, int64_t numbers, const char *things,
                          int64_t *count) {
    TRY(dgi_scan_integer(scanner, width, "a count", count));
    const int64_t left = scanner->end - scanner->at, least_bytes = scanner->binary ? 4 : 2;
    EXPECT(scanner, *count >= 0, "the number of %s is negative: %" PRId64, things, *count);
    EXPECT(scanner, *count <= left / least_bytes / numbers,
           "the file is truncated or damaged: it announces %" PRId64 " %s, but only %" PRId64
           " bytes are left",
           *count, things, left);
    return DGE_OK;
}

dge_status dgi_scan_skip_integers(dgi_scanner *scanner, int width, int64_t count,
                                  const char *what) {
    for (int64_t i = 0, unwanted = 0; i < count; i++)
        TRY(dgi_scan_integer(scanner, width, what, &unwanted));
    return DGE_OK;
}

dge_status dgi_scan_skip_reals(dgi_scanner *scanner, int64_t count, const char *what) {
    double unwanted = 0;
    for (int64_t i = 0; i < count; i++)
        TRY(dgi_scan_real(scanner, what, &unwanted));
    return DGE_OK;
}

void dgi_scan_next_line(dgi_scanner *scanner) {
    const char *const newline = memchr(scanner->at, '\n', (size_t)(scanner->end - scanner->at));
    scanner->at = newline != NULL ? newline + 1 : scanner->end;
}

dge_status dgi_scan_quoted(dgi_scanner *scanner, dgi_pool *pool, char **text) {
    const char *const open = begin_item(scanner);
    dgi_scan_next_line(scanner);
    const char *close = scanner->at;
    while (close > open && close[-1] != '"')
        close--;
    if (*open != '"' || close - open < 2) {
        scanner->at = open;
        return refuse_item(scanner, "a name in double quotes");
    }
    ALLOCATE(pool, *text, close - open - 1);
    COPY(*text, open + 1, close - open - 2);
    return DGE_OK;
}

void dgi_scan_find(dgi_scanner *scanner, const char *text) {
    const size_t length = strlen(text);
    while (scanner->at < scanner->end && strncmp(begin_item(scanner), text, length) != 0)
        dgi_scan_next_line(scanner);
}
