/* Lines along one axis, spaced by the sizes that cells may have there. */
#ifndef DGI_SPACING_H
#define DGI_SPACING_H

#include "base/numeric.h"
#include "base/pool.h"

/* Rising, from at[0] to at[count]. */
typedef struct dgi_lines {
    int64_t count; /* of the intervals between them */
    double *at;
} dgi_lines;

/* The largest size that a cell may have if it reaches into each interval. */
typedef struct dgi_sizes {
    dgi_lines steps;
    double *of;
} dgi_sizes;

/* One line, to which dgi_divide() adds. */
dge_status dgi_begin_lines(dgi_pool *pool, double from, dgi_lines *lines);

/* The lines, and one at each of these rising shares of every interval. */
dge_status dgi_subdivide(dgi_pool *pool, const dgi_lines *lines, int share_count,
                         const double *shares, dgi_lines *finer);

/* The last interval that starts at or before x. */
int64_t dgi_interval_of(const dgi_lines *lines, double x);

/* Lowers sizes until no cell is over about twice as large as its neighbour. */
void dgi_grade(const dgi_sizes *sizes);

double dgi_least_size(const dgi_sizes *sizes, double from, double to);

/* A little under the count that dgi_divide() gives from end to end. */
double dgi_cells_needed(const dgi_sizes *sizes);

/* Goes on to `to` in the fewest cells that the sizes allow, none larger than `largest`. */
dge_status dgi_divide(dgi_pool *pool, const dgi_sizes *sizes, double to, double largest,
                      dgi_lines *lines);

#endif
