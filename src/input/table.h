/* Tables with named columns, split by commas, semicolons, tabs, bars or spaces. */
#ifndef DRIVER_TABLE_H
#define DRIVER_TABLE_H

#include "base/job.h"

typedef struct table_column {
    const char *const *names; /* in lower case; messages give the first */
    /* If the table is refused without them, these names serve too, as does any heading that is the
     * only one left over. NULL allows neither. */
    const char *const *other_names;
    bool is_text;
    bool takes_unit; /* the caller converts it, so it gets no warning */
    bool optional;   /* optional columns come last */
    int replaces;    /* a column, but the first, without which alone this one is read; or 0 */
    /* Filled in by table_read(), and NULL for a column that is absent: */
    const char **texts;
    double *numbers;
    const char *heading; /* in lower case and without its unit, or NULL */
    const char *unit;    /* of numbers whose heading gives one */
} table_column;

typedef struct table {
    int column_count;
    table_column *columns;
    int64_t row_limit; /* 0 for that of any table */
    /* Filled in by table_read(): */
    int64_t row_count;
    int *lines;
} table;

/* Finds the columns by their header, or takes them in order if the file has none. */
dge_status table_read(job *owner, const char *path, table *result);

#endif
