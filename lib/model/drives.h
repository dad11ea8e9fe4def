/* All that drives a model: its point sources, plane waves and body forces, and the data of its
 * boundaries. Subfaults that share a stand-in for their signal count as one. */
#ifndef DGI_DRIVES_H
#define DGI_DRIVES_H

#include "model/model.h"

typedef struct dgi_drive {
    const dge_model *model;
    int64_t next;
    const char *noun;           /* for a message */
    const dge_signal *signal;   /* NULL for 1 */
    const dge_forcing *forcing; /* NULL for a point source or a plane wave */
    const dgi_plane_wave *wave; /* NULL for any other */
    bool is_motion;             /* a displacement, not a force */
} dgi_drive;

/* Runs over them in that order:
 *     for (dgi_drive drive = {.model = model}; dgi_next_drive(&drive);) */
bool dgi_next_drive(dgi_drive *drive);

/* As many as that loop meets. */
int64_t dgi_drive_count(const dge_model *model);

/* Whether its function, and not only its signal, takes the time. */
static inline bool dgi_drive_is_unsteady(const dgi_drive *drive) {
    return drive->forcing != NULL && drive->forcing->unsteady;
}

#endif
