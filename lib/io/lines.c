/* From a file's bytes to its lines in UTF-8. */
#include "io/lines.h"

#include <errno.h>
#include <iconv.h>
#include <zlib.h>

#include "base/context.h"
#include "io/text.h"

enum { CHUNK = 16384, LOOKAHEAD = 3, MAX_LINE_MEGABYTES = 256 };

typedef struct dgi_text_source {
    gzFile file;
    bool started, ended, is_wide, is_windows;
    iconv_t converter; /* from a wide encoding */
    char raw[CHUNK];
    size_t raw_size;
    char narrow[2 * CHUNK + LOOKAHEAD + 2]; /* a zero follows its `size` bytes */
    size_t at, size;
    char *line;
    size_t length;
} source;

static void close_text(void *handle) {
    const source *const from = ((dge_text *)handle)->source;
    if (from->file != NULL)
        (void)gzclose(from->file);
    if (from->is_wide)
        (void)iconv_close(from->converter);
}

dge_status dge_text_open(dge_context *context, const char *path, dge_text **text) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, path);
    REQUIRE_POINTER(context, text);
    NEW_HANDLE(context, dge_text, self);
    TRY(dgi_copy_text(POOL(self), path, &self->path));
    ALLOCATE(POOL(self), self->source, 1);
    self->handle.finalise = close_text;
    self->separators = " \t";
    self->source->file = gzopen(path, "rbe");
    if (self->source->file == NULL)
        return FAIL(context, DGE_ERROR_FILE, "cannot open %s: %s", path,
                    strerror_l(errno, context->c_locale));
    *text = dgi_retain(self);
    return DGE_OK;
}

void dge_text_destroy(dge_text *text) {
    dgi_release(text);
}

static dge_status read_raw(const dge_text *text) {
    dge_context *const context = CONTEXT(text);
    source *const from = text->source;
    const int wanted = CHUNK - (int)from->raw_size;
    const int got = gzread(from->file, from->raw + from->raw_size, (unsigned)wanted);
    const int cause = errno;
    int code = Z_OK;
    (void)gzerror(from->file, &code);
    if (code == Z_ERRNO || code == Z_MEM_ERROR)
        return FAIL(context, DGE_ERROR_FILE, "cannot read %s: %s", text->path,
                    strerror_l(cause, context->c_locale));
    REQUIRE(context, code == Z_OK, "%s: the compressed file is damaged or cut short", text->path);
    from->raw_size += (size_t)got;
    from->ended = got < wanted;
    return DGE_OK;
}

static dge_status choose_encoding(const dge_text *text) {
    source *const from = text->source;
    const char *const b = from->raw;
    const bool long_enough = from->raw_size >= 4;
    const char *const encoding = long_enough && b[2] == 0 && b[3] == 0 ? "UTF-32LE"
                                 : long_enough && b[0] == 0 && b[1] == 0
                                     ? "UTF-32BE"
                                     : dgi_wide_encoding((dgi_bytes){from->raw, from->raw_size});
    from->started = true;
    if (encoding == NULL)
        return DGE_OK;
    from->converter = iconv_open("UTF-8", encoding);
    from->is_wide = (intptr_t)from->converter != -1;
    if (!from->is_wide)
        return FAIL(CONTEXT(text), DGE_ERROR_UNSUPPORTED,
                    "%s: this system cannot convert %s; save the file as UTF-8", text->path,
                    encoding);
    return DGE_OK;
}

/* A fault ends the text with a zero, so that the line in which it lies is the one refused. */
static void convert_raw(source *from) {
    char *raw = from->raw, *end = from->narrow + from->size;
    size_t vacant = sizeof from->narrow - from->size - 2;
    if (iconv(from->converter, &raw, &from->raw_size, &end, &vacant) == (size_t)-1 &&
        (errno != EINVAL || from->ended)) {
        *end++ = '\0';
        from->ended = true;
    }
    memmove(from->raw, raw, from->raw_size);
    from->size = (size_t)(end - from->narrow);
}

/* Has enough bytes at hand to tell a line end, if the file has them. */
static dge_status look_ahead(const dge_text *text) {
    source *const from = text->source;
    if (from->ended || from->size - from->at >= LOOKAHEAD)
        return DGE_OK;
    TRY(read_raw(text));
    if (!from->started)
        TRY(choose_encoding(text));
    from->size -= from->at;
    memmove(from->narrow, from->narrow + from->at, from->size);
    from->at = 0;
    if (from->is_wide) {
        convert_raw(from);
    } else {
        memcpy(from->narrow + from->size, from->raw, from->raw_size);
        from->size += from->raw_size;
        from->raw_size = 0;
    }
    from->narrow[from->size] = '\0';
    return DGE_OK;
}

static dge_status append(dge_text *text, const char *bytes, size_t count) {
    source *const from = text->source;
    REQUIRE_LINE(text, from->length + count < (size_t)MAX_LINE_MEGABYTES << 20U,
                 "the limit for a line is %d MB", MAX_LINE_MEGABYTES);
    GROW(POOL(text), from->line, (int64_t)(from->length + count) + 1);
    memcpy(from->line + from->length, bytes, count);
    from->length += count;
    from->line[from->length] = '\0';
    return DGE_OK;
}

static dge_status refuse_encoding(const dge_text *text) {
    return REFUSE_LINE(text, "not text in a known encoding; save the file as UTF-8, and a "
                             "spreadsheet as CSV");
}

static dge_status gather_line(dge_text *text) {
    source *const from = text->source;
    from->length = 0;
    for (;;) {
        TRY(look_ahead(text));
        const char *const next = from->narrow + from->at;
        const size_t count = strcspn(next, "\r\n");
        TRY(append(text, next, count));
        from->at += count;
        if (count > 0)
            continue;
        if (from->at == from->size)
            return DGE_OK;
        if (*next == '\0')
            return refuse_encoding(text);
        from->at += strncmp(next, "\r\r\n", 3) == 0 ? 3 : strncmp(next, "\r\n", 2) == 0 ? 2 : 1;
        return append(text, "\n", 1);
    }
}

static dge_status decode_line(dge_text *text) {
    source *const from = text->source;
    SCRATCH(scratch, CONTEXT(text));
    const dgi_bytes given = {from->line, from->length};
    dgi_bytes decoded = {0};
    if (!from->is_windows)
        TRY(dgi_text_decode(&scratch, "UTF-8", given, &decoded));
    if (decoded.at != NULL)
        return DGE_OK;
    TRY(dgi_text_decode(&scratch, "WINDOWS-1252", given, &decoded));
    if (decoded.at == NULL)
        return refuse_encoding(text);
    if (!from->is_windows)
        dgi_log(CONTEXT(text), DGE_LOG_WARNING,
                "%s:%" PRId64 ": not UTF-8, so read as Windows-1252; if names look wrong, save "
                "the file as UTF-8",
                text->path, text->number);
    from->is_windows = true;
    from->length = 0;
    return append(text, decoded.at, decoded.size);
}

/* Drops DOS's end of file and byte-order marks, and makes no-break spaces plain. */
static void drop_invisibles(source *from) {
    char *to = from->line;
    for (const char *c = from->line; *c != '\0'; c++)
        if (strncmp(c, "\xEF\xBB\xBF", 3) == 0) {
            c += 2;
        } else if (strncmp(c, "\xC2\xA0", 2) == 0) {
            *to++ = ' ';
            c++;
        } else if (*c != '\032') {
            *to++ = *c;
        }
    *to = '\0';
    from->length = (size_t)(to - from->line);
}

static bool is_plain(const source *from) {
    bool odd = false;
    for (size_t i = 0; i < from->length; i++)
        odd |= (unsigned char)from->line[i] > 127 || from->line[i] == '\032';
    return !odd;
}

dge_status dge_text_read_line(dge_text *text, const char **line) {
    REQUIRE_HANDLE(text);
    REQUIRE_POINTER(CONTEXT(text), line);
    text->number++;
    TRY(gather_line(text));
    if (!is_plain(text->source)) {
        TRY(decode_line(text));
        drop_invisibles(text->source);
    }
    text->number -= text->source->length == 0;
    *line = text->source->line;
    return DGE_OK;
}

dge_status dgi_text_next_line(dge_text *text) {
    const char *line = NULL;
    text->line = text->rest = NULL;
    TRY(dge_text_read_line(text, &line));
    const source *const from = text->source;
    if (from->length == 0)
        return DGE_OK;
    text->is_unfinished = line[from->length - 1] != '\n';
    if (!text->is_unfinished)
        from->line[from->length - 1] = '\0';
    text->line = text->rest = from->line;
    return DGE_OK;
}
