/* Text files and numbers, as editors, spreadsheets and Fortran programs write them. */
#ifndef DRIVER_TEXT_H
#define DRIVER_TEXT_H

#include "base/job.h"

/* A whole file as UTF-8, without a byte-order mark, and with \n at the ends of lines. */
dge_status text_read(job *owner, const char *path, char **text);

/* Puts ? for each byte that is not UTF-8. */
void text_repair(char *text);

/* Whether all of `text` is one finite decimal number. Fortran's 1.d3 is one. */
static inline bool text_to_real(const char *text, double *value) {
    return dge_text_to_real(text, value) == DGE_OK;
}

/* Whether a comma stands between two digits, and what to say if that may be the fault. */
bool text_has_decimal_comma(const char *text);
#define COMMA_ADVICE "; write decimals with a point, and no thousands separators"

#endif
