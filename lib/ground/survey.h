/* A survey of the ground: which bounds the cells can follow everywhere, and how large they may be.
 *
 * Those bounds are the horizons, and a stack is the ground between two of them. The cells fill each
 * stack in the same number of rows at every place. An interface that comes too near a horizon, as
 * where its layer pinches out, lies inside a stack instead and crosses from row to row.
 *
 * Depths here are those of the stacks, each at its greatest thickness, set one under another. */
#ifndef DGI_SURVEY_H
#define DGI_SURVEY_H

#include "ground/ground.h"

/* Each stack is cut into slices, which are thinnest at its top. */
enum { DGI_SLICES = 64 };

/* In rows: the thinnest that a layer is made. A thinner one is left out. */
#define DGI_THINNEST 0.06

typedef struct dgi_stack {
    int top, bottom;        /* its bounds */
    double least, greatest; /* thickness */
} dgi_stack;

typedef struct dgi_layer_survey {
    double greatest;   /* thickness */
    double size;       /* the least of its cells */
    double negligible; /* a thickness below which it is left out */
} dgi_layer_survey;

typedef struct dgi_survey {
    const dge_ground *ground;
    dgi_plan plan;
    double floor; /* the top of a PML below, or else the bottom */
    int stack_count;
    dgi_stack *stacks;
    dgi_layer_survey *layers;
    dgi_sizes heights; /* by slice, over depth */
    bool *crossed;     /* by slice: an interface runs through it */
    double *widths[2]; /* [slice][interval of the plan]: what suits that slice and all below it */
} dgi_survey;

dge_status dgi_survey_ground(dgi_pool *pool, const dge_ground *ground, double frequency,
                             dgi_survey *self);

static inline dgi_sizes dgi_widths_from(const dgi_survey *self, int axis, int64_t slice) {
    const dgi_lines *const steps = &self->plan.axes[axis];
    return (dgi_sizes){*steps, self->widths[axis] + slice * steps->count};
}

/* Adds the columns of a 2D ground up to the last place before `to` where a layer pinches out, with
 * a line at each such place. */
dge_status dgi_divide_at_pinch_outs(dgi_pool *pool, const dgi_survey *survey, double to,
                                    double largest, dgi_lines *columns);

/* A side's rim, without its thickness if that is far under the size of the cells. */
dgi_rim dgi_rim_of(const dgi_survey *self, int side);

#endif
