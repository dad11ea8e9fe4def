#include "input/text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <string.h>

enum { MAX_MEGABYTES = 32 };

static dge_status join_lines(job *owner, const char *path, dge_text *file, char **text) {
    size_t size = 0, capacity = 0;
    for (const char *line = "\n"; *line != '\0';) {
        TRY(dge_text_read_line(file, &line));
        const size_t length = strlen(line);
        if (size + length >= (size_t)MAX_MEGABYTES << 20)
            return FAIL(owner, DGE_ERROR_INPUT, "%s: the limit for a text file is %d MB", path,
                        MAX_MEGABYTES);
        if (size + length >= capacity) {
            capacity = 2 * (size + length + 1024);
            *text = memcpy(NEW(owner, char, (int64_t)capacity), size > 0 ? *text : "", size);
        }
        memcpy(*text + size, line, length + 1);
        size += length;
    }
    return DGE_OK;
}

dge_status text_read(job *owner, const char *path, char **text) {
    dge_text *file;
    TRY(dge_text_open(owner->context, path, &file));
    const dge_status status = join_lines(owner, path, file, text);
    dge_text_destroy(file);
    return status;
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
