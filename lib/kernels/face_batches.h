/* Schedules the weak faces of a space and lays them out for the spectral kernel. */
#ifndef DGI_FACE_BATCHES_H
#define DGI_FACE_BATCHES_H

#include "kernels/spectral_faces.h"

typedef struct dgi_face_pass {
    dgi_schedule schedule; /* of the faces that dgi_is_spectral_face() accepts */
    dgi_face_batch *batches;
    dgi_ahead *plans;
} dgi_face_pass;

/* `lines` is indexed by degree. */
dge_status dgi_face_batches(dgi_pool *pool, const dgi_coupling *coupling, const dgi_units *units,
                            const dgi_spectral_line *lines, dgi_face_pass *pass);

#endif
