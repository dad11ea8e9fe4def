/* Text as editors and other programs save it. */
#ifndef DGI_TEXT_H
#define DGI_TEXT_H

#include "base/pool.h"

/* A zero follows the bytes, which may hold others. */
typedef struct dgi_bytes {
    char *at;
    size_t size;
} dgi_bytes;

/* The same text in UTF-8. Its `at` is NULL if the bytes are not in that encoding of iconv. */
dge_status dgi_text_decode(dgi_pool *pool, const char *encoding, dgi_bytes given, dgi_bytes *text);

/* "UTF-16LE" or "UTF-16BE" if a byte-order mark or a first character in ASCII says so, or NULL. */
const char *dgi_wide_encoding(dgi_bytes given);

/* As dgi_parse_real(), and with Fortran's exponent too: 1.d3. */
double dgi_parse_number(const dge_context *context, const char *text, char **end);

/* Puts the path before the message of a failure, and returns the status. */
static inline dge_status dgi_blame_file(dge_context *context, const char *path, dge_status status) {
    return status == DGE_OK ? DGE_OK
                            : FAIL(context, status, "%s: %s", path, dge_context_error(context));
}

#endif
