#include "io/gmsh_scanner.h"

#include "io/text.h"

/* With LF, CRLF or CR alone. */
static bool ends_line(const char *c) {
    return c[0] == '\n' || (c[0] == '\r' && c[1] != '\n');
}

void dgi_scan_locate_error(const dgi_scanner *scanner) {
    dge_context *const context = scanner->context;
    if (scanner->binary_file) {
        dgi_set_error(context, "%s: byte %td: %s", scanner->path, scanner->item - scanner->start,
                      dge_context_error(context));
        return;
    }
    int64_t line = 1;
    for (const char *c = scanner->start; c < scanner->item && c + 1 < scanner->end; c++)
        line += ends_line(c);
    dgi_set_error(context, "%s:%" PRId64 ": %s", scanner->path, line, dge_context_error(context));
}

static bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* Some programs put no line break before the word that closes a section. */
static bool ends_number(char c) {
    return is_space(c) || c == '$';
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
    if (c == digits || !ends_number(*c))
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
    if (end == scanner->at || !ends_number(*end))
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
    while (scanner->at < scanner->end && !ends_line(scanner->at))
        scanner->at++;
    scanner->at += scanner->at < scanner->end;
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

/* Whether the word at `place` comes first in its line or after a number, and so is not prose. */
static bool follows_data(const dgi_scanner *scanner, const char *place) {
    while (place > scanner->at && !ends_line(place - 1) && is_space(place[-1]))
        place--;
    return place == scanner->at || strchr("\r\n0123456789.", place[-1]) != NULL;
}

void dgi_scan_find(dgi_scanner *scanner, const char *word) {
    const size_t length = strlen(word);
    const char *place = scanner->at;
    for (; (place = memchr(place, *word, (size_t)(scanner->end - place))) != NULL; place++)
        if (strncmp(place, word, length) == 0 &&
            (place + length == scanner->end || is_space(place[length])) &&
            (scanner->binary_file || follows_data(scanner, place)))
            break;
    scanner->at = place != NULL ? place : scanner->end;
}
