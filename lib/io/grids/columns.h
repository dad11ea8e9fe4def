/* The columns of a table or of one of SPECFEM's tomography files, and its rows. */
#ifndef DGI_COLUMNS_H
#define DGI_COLUMNS_H

#include "io/grids/reader.h"

enum { DGI_MAX_COLUMNS = 64 };

typedef struct dgi_columns {
    int count;
    dgi_label labels[DGI_MAX_COLUMNS];
    bool has_header, has_decimal_commas;
    const char *separators;
    int64_t first_line;     /* of the rows */
    int64_t node_counts[3]; /* in the header of a tomography file, and otherwise 0 */
} dgi_columns;

dge_status dgi_find_columns(dgi_pool *pool, const char *path, dgi_columns *columns);

/* Opens the file, and gives the words of each row in turn. They last until the next. */
typedef dge_status dgi_row_reader(void *user, dge_text *text, char **words);
dge_status dgi_read_rows(dge_context *context, const char *path, const dgi_columns *columns,
                         dgi_row_reader *read, void *user);

#endif
