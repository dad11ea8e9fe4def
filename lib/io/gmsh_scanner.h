/* A Gmsh file in memory, read as numbers in text or binary. No read passes the end of the file. */
#ifndef DGI_GMSH_SCANNER_H
#define DGI_GMSH_SCANNER_H

#include "base/pool.h"

typedef struct dgi_scanner {
    dge_context *context;
    const char *path;
    const char *start, *end; /* *end is 0 */
    const char *at;
    const char *item; /* where the latest item began; errors point there */
    bool binary_file;
    bool binary; /* whether numbers are binary just now */
    bool swapped;
} dgi_scanner;

/* Puts the file's name, and the line or byte of the latest item, before the context's error. */
void dgi_scan_locate_error(const dgi_scanner *scanner);

#define SCAN_FAIL(scanner, status, ...)                                                            \
    (dgi_set_error((scanner)->context, __VA_ARGS__), dgi_scan_locate_error(scanner), status)

#define EXPECT(scanner, condition, ...)                                                            \
    do {                                                                                           \
        if (!(condition))                                                                          \
            return SCAN_FAIL(scanner, DGE_ERROR_INPUT, __VA_ARGS__);                               \
    } while (0)

/* `width` is the number's size in binary: 4 or 8. `what` names it in an error. */
dge_status dgi_scan_integer(dgi_scanner *scanner, int width, const char *what, int64_t *value);
dge_status dgi_scan_real(dgi_scanner *scanner, const char *what, double *value);

/* A count of things of at least `numbers` numbers each, refused if the file cannot hold them. */
dge_status dgi_scan_count(dgi_scanner *scanner, int width, int64_t numbers, const char *things,
                          int64_t *count);

dge_status dgi_scan_skip_integers(dgi_scanner *scanner, int width, int64_t count, const char *what);
dge_status dgi_scan_skip_reals(dgi_scanner *scanner, int64_t count, const char *what);

/* The next word, cut to fit and with unprintable bytes replaced; empty at the end of the file. */
typedef struct dgi_word {
    char text[64];
} dgi_word;
dgi_word dgi_scan_word(dgi_scanner *scanner);

/* The text between the first and last double quotes in the rest of the line. */
dge_status dgi_scan_quoted(dgi_scanner *scanner, dgi_pool *pool, char **text);

/* Moves past the end of the line, where binary data would begin. */
void dgi_scan_next_line(dgi_scanner *scanner);

/* Moves to the word that closes a section, or to the end of the file. Data may run into it. */
void dgi_scan_find(dgi_scanner *scanner, const char *word);

#endif
