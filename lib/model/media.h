/* The moduli of each cell under a law that has memory. Its stress is
 *
 *     terms[0] : strain(u)  -  the sum over r < rank of  terms[1 + r] : strain(eta_r),
 *
 * where each memory field eta_r lies in the same space as u. Each term keeps its material's density
 * and Q, and all but the first are zero without a Q. */
#ifndef DGI_MEDIA_H
#define DGI_MEDIA_H

#include "base/precision.h"
#include "model/model.h"

enum { DGI_MAX_RANK = 2, DGI_MAX_MECHANISMS = 10 };

typedef dge_status dgi_material_splitter(const void *rule, const dgi_material *material,
                                         dgi_material terms[1 + DGI_MAX_RANK]);

typedef struct dgi_media {
    dgi_handle handle;
    int rank;
    dgi_material_splitter *split;
    void *rule;
    int64_t *entries; /* by cell */
    dgi_material (*terms)[1 + DGI_MAX_RANK];
} dgi_media;

/* `split` is for the materials that have a Q. It is given a copy of the `size` bytes of `rule`,
 * which must point to nothing that the media may outlive. */
dge_status dgi_media_create(const dge_model *model, int rank, dgi_material_splitter *split,
                            const void *rule, size_t size, dgi_media **media);

/* The terms of any material. For NULL media there is only the first, which is the material. */
dge_status dgi_find_terms(const dgi_media *media, const dgi_material *material,
                          dgi_material *terms);

/* Those of Kjartansson's law at an angular frequency. The first term is the given stiffness, the
 * second what that exceeds the real part by, and the third the imaginary part. */
dge_status dgi_harmonic_media(const dge_model *model, double omega, dgi_media **media);

/* Of a cell's own material. `media` may be NULL, for the model's moduli. */
static inline const dgi_material *dgi_term_of(const dge_model *model, const dgi_media *media,
                                              int term, int64_t cell) {
    return media != NULL ? &media->terms[media->entries[cell]][term]
                         : dgi_model_material(model, cell);
}

/* The memory fields, as  eta_r = shares[r] u + fields[r].  The fields after the first `rank`, up to
 * `count`, are only for a kernel to fetch early. On several ranks all have their ghosts. */
typedef struct dgi_memory_fields {
    int rank, count;
    double shares[DGI_MAX_RANK];
    const dgi_real *fields[DGI_MAX_MECHANISMS];
} dgi_memory_fields;

#endif
