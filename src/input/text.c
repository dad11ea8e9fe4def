#include "input/text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_MEGABYTES = 32 };

typedef struct bytes {
    char *data;
    size_t size;
} bytes;

static dge_status read_bytes(job *owner, const char *path, bytes *content) {
    FILE *const file = fopen(path, "rb");
    if (file == NULL)
        return FAIL(owner, DGE_ERROR_FILE, "cannot open %s: %s", path, strerror(errno));
    const size_t limit = (size_t)MAX_MEGABYTES << 20;
    *content = (bytes){"", 0};
    for (size_t capacity = 2048; capacity <= limit && !feof(file) && !ferror(file); capacity *= 4) {
        content->data =
            memcpy(NEW(owner, char, (int64_t)capacity + 4), content->data, content->size);
        content->size += fread(content->data + content->size, 1, capacity - content->size, file);
    }
    const int problem = ferror(file) ? errno : 0;
    (void)fclose(file);
    if (problem != 0)
        return FAIL(owner, DGE_ERROR_FILE, "cannot read %s: %s", path, strerror(problem));
    if (content->size >= limit)
        return FAIL(owner, DGE_ERROR_INPUT, "%s: the limit for a text file is %d MB", path,
                    MAX_MEGABYTES);
    return DGE_OK;
}

/* A byte-order mark tells, and so do the zero bytes of a first character that is ASCII. */
static const char *detect_encoding(bytes content) {
    const unsigned char *const b = (const unsigned char *)content.data;
    if (content.size >= 4 && b[2] == 0 && b[3] == 0)
        return "UTF-32LE";
    if (content.size >= 4 && b[0] == 0 && b[1] == 0)
        return "UTF-32BE";
    if (content.size >= 2 && ((b[0] == 0xFF && b[1] == 0xFE) || b[1] == 0))
        return "UTF-16LE";
    if (content.size >= 2 && ((b[0] == 0xFE && b[1] == 0xFF) || b[0] == 0))
        return "UTF-16BE";
    return "UTF-8";
}

/* On failure `text` holds what came before the fault. */
static bool decode(job *owner, bytes content, const char *encoding, char **text) {
    size_t capacity = 3 * content.size;
    char *end = *text = NEW(owner, char, (int64_t)capacity + 1);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    const size_t result = iconv(converter, &content.data, &content.size, &end, &capacity);
    (void)iconv_close(converter);
    return result != (size_t)-1 && *text + strlen(*text) == end;
}

static int last_line(const char *text) {
    int line = 1;
    for (; *text != '\0'; text++)
        line += *text == '\n';
    return line;
}

static void normalise(char *text) {
    static const char *const swaps[][2] = {
        {"\r\r\n", "\n"},  {"\r\n", "\n"},       {"\r", "\n"},
        {"\032", ""},      {"\xEF\xBB\xBF", ""}, /* DOS's end of file; the byte-order mark */
        {"\xC2\xA0", " "},                       /* the no-break space */
    };
    char *to = text;
    for (const char *from = text; *from != '\0';) {
        int i = *from >= ' ' && *from <= '~' ? LENGTH(swaps) : 0;
        while (i < LENGTH(swaps) &&
               (*from != *swaps[i][0] || strncmp(from, swaps[i][0], strlen(swaps[i][0])) != 0))
            i++;
        if (i == LENGTH(swaps)) {
            *to++ = *from++;
            continue;
        }
        from += strlen(swaps[i][0]);
        if (*swaps[i][1] != '\0')
            *to++ = *swaps[i][1];
    }
    *to = '\0';
}

dge_status text_read(job *owner, const char *path, char **text) {
    bytes content;
    TRY(read_bytes(owner, path, &content));
    const char *const encoding = detect_encoding(content);
    if (!decode(owner, content, encoding, text)) {
        const int line = last_line(*text);
        if (strcmp(encoding, "UTF-8") != 0 || !decode(owner, content, "WINDOWS-1252", text))
            return FAIL(owner, DGE_ERROR_INPUT,
                        "%s:%d: not text in a known encoding; save the file as UTF-8, and a "
                        "spreadsheet as CSV",
                        path, line);
        job_warn(owner,
                 "%s:%d: not UTF-8, so read as Windows-1252; if names look wrong, save "
                 "the file as UTF-8",
                 path, line);
    }
    normalise(*text);
    return DGE_OK;
}

void text_repair(char *text) {
    iconv_t converter = iconv_open("UTF-32LE", "UTF-8");
    if ((intptr_t)converter == -1)
        return;
    for (size_t left = strlen(text); left > 0;) {
        char scratch[1024], *to = scratch;
        size_t capacity = sizeof scratch;
        if (iconv(converter, &text, &left, &to, &capacity) == (size_t)-1 && errno != E2BIG)
            *text = '?';
    }
    (void)iconv_close(converter);
}

bool text_has_decimal_comma(const char *text) {
    for (const char *comma = text; (comma = strchr(comma, ',')) != NULL; comma++)
        if (comma > text && isdigit((unsigned char)comma[-1]) && isdigit((unsigned char)comma[1]))
            return true;
    return false;
}

bool text_to_real(const char *text, double *value) {
    static const char typeset_minus[] = "\xE2\x88\x92";
    char plain[128];
    size_t length = 0;
    for (; *text != '\0'; text++) {
        char c = *text;
        if (strncmp(text, typeset_minus, 3) == 0) {
            c = '-';
            text += 2;
        }
        if (length + 1 == sizeof plain || strchr("0123456789+-.eEdD", c) == NULL)
            return false;
        plain[length++] = (char)(c == 'd' || c == 'D' ? 'e' : c);
    }
    plain[length] = '\0';
    char *end;
    *value = strtod(plain, &end);
    return length > 0 && *end == '\0' && isfinite(*value);
}
