/* Text files and numbers, as editors, spreadsheets and Fortran programs write them. The library
 * reads all its tables, grids and records this way, and a host may read its own files alike. */
#ifndef DGELASTIC_TEXT_H
#define DGELASTIC_TEXT_H

#include "base.h"

DGE_BEGIN

/* Opens a file in UTF-8, UTF-16 or UTF-32, with any line ends, and perhaps compressed by gzip.
 * Text in any other encoding is read as Windows-1252, with a warning. */
DGE_API dge_status dge_text_open(dge_context *context, const char *path, dge_text **text);

DGE_API void dge_text_destroy(dge_text *text);

/* The next line, in UTF-8. It ends with a line feed unless it is the last and has none, and it is
 * empty at the end of the file. It lasts until the next call. After a failure the rest of the file
 * cannot be read. */
DGE_API dge_status dge_text_read_line(dge_text *text, const char **line);

/* Converts a word that is one finite decimal number, whatever the locale. Fortran's 1.d3 is one,
 * and the minus may be a typeset one. Any other word gives DGE_ERROR_INPUT, and no message. */
DGE_API dge_status dge_text_to_real(const char *word, double *value);

DGE_END

#endif
