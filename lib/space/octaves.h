/* A guess at each cell's stable step from its shape, its degree and its speeds, which needs no
 * form. A cell's octave is the number of times that this step is twice the mesh's shortest. */
#ifndef DGI_OCTAVES_H
#define DGI_OCTAVES_H

#include "space/space.h"

enum { DGI_OCTAVES = 12 };

/* By cell of the whole mesh; `octaves` may be NULL. `uneven` tells whether the steps differ enough
 * for local steps to be worth a closer look. */
dge_status dgi_guess_octaves(const dge_space *space, const dge_model *model, int *octaves,
                             bool *uneven);

/* Gives each of the space's octaves a group, so that every group has at least `fewest` cells, or
 * there is only one. Returns their number. */
int dgi_group_octaves(const dge_space *space, int64_t fewest, int groups[DGI_OCTAVES]);

#endif
