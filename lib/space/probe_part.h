/* The points of a probe that one rank samples. For a probe that covers a surface, this keeps a
 * rank's work and memory in proportion to its part of the mesh. */
#ifndef DGI_PROBE_PART_H
#define DGI_PROBE_PART_H

#include "space/probe.h"

/* The shared points come first, and are the same on every rank. Their samples are the sums of what
 * the ranks find. Each other point is sampled by one rank alone. */
typedef struct dgi_probe_part {
    int64_t count, shared_count;
    int64_t *points; /* their indices in the probe; NULL if all of its points are shared */
} dgi_probe_part;

/* The part, and the matrix from a vector field's coefficients to its values at those points. */
dge_status dgi_probe_part_create(const dge_probe *probe, dgi_pool *pool, dgi_probe_part *part,
                                 dge_matrix **matrix);

/* The first point that this rank answers for: the shared ones belong to rank 0. */
int64_t dgi_first_own_point(const dge_probe *probe, const dgi_probe_part *part);

/* Between `size` numbers for each point of the part, and as many for each point of the probe. The
 * first adds up over the ranks, and the second fills only the points that this rank answers for. */
dge_status dgi_probe_part_collect(const dge_probe *probe, const dgi_probe_part *part, int64_t size,
                                  const double *numbers, double *whole);
void dgi_probe_part_select(const dge_probe *probe, const dgi_probe_part *part, int64_t size,
                           const double *whole, double *numbers);

#endif
