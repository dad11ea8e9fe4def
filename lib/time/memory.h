/* The state of the mechanisms of model/relaxation.h during a run. Each scheme says by linear maps
 * how they follow its displacement; the maps see each mechanism by itself, and this turns them to
 * the basis in which the state is kept, whose first vectors are the memory fields.
 *
 * A wall that is held weakly has a load in each stiffness, and so the stiffness of a memory field
 * needs the memory of that load. It goes through the same maps, in place of the displacement. */
#ifndef DGI_MEMORY_H
#define DGI_MEMORY_H

#include "time/archive.h"

enum { DGI_MAX_MEMORY_INPUTS = 8 };

/* For each mechanism l:  keep[l] xi_l + the sum of gains[j][l] inputs[j].  A NULL input is zero. */
typedef struct dgi_memory_map {
    int input_count;
    double keep[DGI_MAX_MECHANISMS], gains[DGI_MAX_MEMORY_INPUTS][DGI_MAX_MECHANISMS];
} dgi_memory_map;

typedef const double *const dgi_memory_inputs[DGI_MAX_MEMORY_INPUTS];

typedef struct dgi_memory {
    dgi_pool *pool;
    dge_form *form;
    const dgi_relaxation *mechanisms;
    int64_t size;
    dgi_array state; /* [mechanism][size] */

    int wall_count; /* the rank, or 0 without a weakly held wall that moves */
    double *wall_states[DGI_MAX_RANK], *wall_inputs[DGI_MAX_RANK];
} dgi_memory;

/* Without a Q it gives NULL. The form has its operator. */
dge_status dgi_memory_create(dgi_storage *storage, dge_form *form, dgi_memory **memory);

static inline dgi_array dgi_memory_vector(const dgi_memory *self, int k) {
    return dgi_from(self->state, k * self->size);
}

/* Sets a new state to shares[l] times u, and to that of the walls' loads at a time. */
dge_status dgi_memory_hold(dgi_memory *self, const double *shares, dgi_array u, double time);

/* These set the walls' inputs: one to their loads as last evaluated, or as at a time; or the first
 * `count` to their moments over an interval. */
dge_status dgi_memory_take_walls(dgi_memory *self, int input);
dge_status dgi_memory_ask_walls(dgi_memory *self, int input, double time);
dge_status dgi_memory_integrate_walls(dgi_memory *self, double start, double end, int count);

/* The memory field r of the mapped mechanisms. */
void dgi_memory_field(const dgi_memory *self, const dgi_memory_map *map, dgi_memory_inputs inputs,
                      int r, double *field);

/* The same in any precision. There are as many inputs as the map has. */
void dgi_memory_array_field(const dgi_memory *self, const dgi_memory_map *map,
                            const dgi_array *inputs, int r, dgi_array field);

/* sum += scale times the sum of K_r fields[r], for fields that lie one after another. `zeros` has
 * the unit of those. The ghosts of both are overwritten. */
dge_status dgi_add_memory_stiffness(const dgi_memory *self, double scale, dgi_array fields,
                                    dgi_array zeros, dgi_array sum);

/* The part of one input in each memory field. */
void dgi_memory_shares(const dgi_relaxation *mechanisms, const double *gains, double *shares);

/* force += scale times the load that the mapped memory of the walls takes away. */
void dgi_memory_add_walls(const dgi_memory *self, const dgi_memory_map *map, double scale,
                          dgi_array force);

/* force -= the stiffness `term` on u and on the mapped memory, less those walls' loads. `self` may
 * be NULL, for K alone. */
dge_status dgi_subtract_stiffness(dge_form *form, const dgi_memory *self, const dgi_memory_map *map,
                                  dgi_memory_inputs inputs, dge_term term, double *u,
                                  double *force);

/* The map in the basis of the state. */
void dgi_memory_turn(const dgi_relaxation *mechanisms, const dgi_memory_map *map,
                     double keep[DGI_MAX_MECHANISMS][DGI_MAX_MECHANISMS],
                     double gains[][DGI_MAX_MECHANISMS]);

/* These replace the state, which must be of doubles, or that of the walls, by its map. */
void dgi_memory_advance(dgi_memory *self, const dgi_memory_map *map, dgi_memory_inputs inputs);
void dgi_memory_advance_walls(dgi_memory *self, const dgi_memory_map *map);

/* Adds to *sum, for each mechanism, one map of it times its own stiffness times another. */
dge_status dgi_memory_add_products(const dgi_memory *self, const dgi_memory_map *left,
                                   const dgi_memory_map *right, const dgi_array *inputs,
                                   double *sum);

/* `self` may be NULL. */
dge_status dgi_archive_memory(dgi_archive *archive, dgi_memory *self);

#endif
