/* The strata that vertical lines through a mesh meet. Curved faces count as flat. */
#ifndef DGI_SOUNDINGS_H
#define DGI_SOUNDINGS_H

#include "form/incident/columns.h"

/* The own faces that meet a vertical plane just outside the interior, or just inside a wall. */
typedef struct dgi_section {
    const dgi_wave_box *box;
    const dge_space *space;
    int axis;
    double position;
    int64_t face_count, *faces;
} dgi_section;

dge_status dgi_section_make(dgi_pool *pool, const dgi_wave_box *box, const dge_space *space,
                            int side, dgi_section *self);

/* The rising places along the section at which its strata may bend. In 2D there is one, 0. */
dge_status dgi_section_places(dgi_pool *pool, const dgi_section *self, int64_t *count,
                              double **places);

/* The column at a place, but for its stations. It has no strata if the line misses the bottom, or
 * leaves the mesh and comes back. */
dge_status dgi_section_sound(dgi_pool *pool, const dgi_section *self, double place,
                             dgi_column *column);

/* A stratum of one cell's fineness, without a material. */
dgi_stratum dgi_stratum_of(const dge_space *space, int64_t cell, double bottom, double top);

/* The material at a height above the bottom of a stratum in which it varies. */
dge_status dgi_sample_stratum(dge_context *context, const dgi_column *column,
                              const dgi_stratum *stratum, double height, dgi_material *material);

/* Gives a stratum the lower cells and the higher degrees of the two. */
void dgi_take_finer(dgi_stratum *stratum, const dgi_stratum *other);

#endif
