/* Reading a text file by lines, words and numbers, with the file and the line in every error.
 *
 *     AUTO_RELEASE dge_text *text = NULL;
 *     TRY(dge_text_open(context, path, &text));
 *     TRY(dgi_text_next_content(text));
 *     while (text->line != NULL) { ... TRY(dgi_text_next_content(text)); }
 *
 * Only the current line is in memory: copy any word that must outlast it. */
#ifndef DGI_LINES_H
#define DGI_LINES_H

#include "base/handle.h"

struct dge_text {
    dgi_handle handle;
    char *path;
    int64_t number; /* of the current line, from 1; at the end of the file, of the last one */
    char *line;     /* without its line end; NULL before the first line and after the last */
    char *rest;     /* of the line, after the words that were taken; a reader may move it */
    const char *separators; /* of words: blanks and tabs, unless a reader sets others */
    bool is_unfinished;     /* the line has no line end */
    bool had_exponent;      /* see dgi_text_cuts_exponent() */
    struct dgi_text_source *source;
};

dge_status dgi_text_next_line(dge_text *text);

/* A comment starts with #, but a spreadsheet's #N/A or #VALUE! starts a damaged row. */
bool dgi_is_comment(const char *text);

/* Goes on to the next line that is neither blank nor a comment. */
dge_status dgi_text_next_content(dge_text *text);

/* Takes the next word of the current line, or gives NULL. It writes a zero into the line. */
char *dgi_text_word(dge_text *text);

/* How many words the current line has left. */
int64_t dgi_text_word_count(const dge_text *text);

/* Takes the next word, from a later line of content if need be; NULL at the end of the file. */
dge_status dgi_text_next_word(dge_text *text, char **word);

/* The next word as a number, as dge_text_to_real() reads it. `what` names it in an error, as in
 * "the strike". To keep to one line, check dgi_text_word_count() first. */
dge_status dgi_text_real(dge_text *text, const char *what, double *value);
dge_status dgi_text_integer(dge_text *text, const char *what, int64_t low, int64_t high,
                            int64_t *value);

/* Give it each number as it is taken. It tells whether the file was cut off in this one, which then
 * lacks the exponent of two digits that the one before had. */
bool dgi_text_cuts_exponent(dge_text *text, const char *word);

/* Puts "path:line: " before the message of a failure, and returns the status. */
static inline dge_status dgi_blame_line(const dge_text *text, dge_status status) {
    return status == DGE_OK ? DGE_OK
                            : FAIL(CONTEXT(text), status, "%s:%" PRId64 ": %s", text->path,
                                   text->number, dge_context_error(CONTEXT(text)));
}

#define REFUSE_LINE(text, ...)                                                                     \
    dgi_blame_line(text, FAIL(CONTEXT(text), DGE_ERROR_INPUT, __VA_ARGS__))

#define REQUIRE_LINE(text, condition, ...)                                                         \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return REFUSE_LINE(text, __VA_ARGS__);                                                 \
    } while (0)

#endif
