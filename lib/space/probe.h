#ifndef DGI_PROBE_H
#define DGI_PROBE_H

#include "linalg/matrix.h"
#include "space/sample.h"

typedef struct dgi_probe_hit {
    int64_t cell; /* of the whole mesh; -1 in the only hit of a point whose cells this rank lacks */
    dgi_site site;
} dgi_probe_hit;

struct dge_probe {
    dgi_handle handle;
    dge_space *space;
    int64_t count;
    int64_t *starts; /* the first hit of each point, and the end */
    dgi_probe_hit *hits;
    dge_matrix *of_values; /* see below; recorders share it, once it is made */
};

/* The matrix from a vector field's coefficients to its value, strain or stress at the points.
 * The stress is that of dgi_term_of(). On several ranks, their products add up to that. */
dge_status dgi_probe_matrix(dge_probe *probe, dge_quantity quantity, const dge_model *model,
                            const dgi_media *media, int term, dge_matrix **matrix);

#endif
