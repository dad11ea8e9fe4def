/* The kinds of boundary condition, and what the rest of the library needs to know of each. */
#ifndef DGI_CONDITION_H
#define DGI_CONDITION_H

#include "model/forcing.h"

/* Checkpoints store no value of this, only a kind's `fingerprint`. */
typedef enum dgi_condition_kind {
    DGI_TRACTION,
    DGI_FIXED,
    DGI_ABSORBING,
    DGI_PML
} dgi_condition_kind;

typedef enum dgi_boundary_data {
    DGI_GIVEN_TRACTION,     /* of the components that are not fixed */
    DGI_GIVEN_DISPLACEMENT, /* of the fixed components */
    DGI_GIVEN_WAVE,         /* the displacement of an incident wave */
    DGI_GIVEN_KINDS
} dgi_boundary_data;

typedef struct dgi_condition_traits {
    dgi_boundary_data data; /* what it prescribes even without a forcing */
    bool has_dashpots;
    bool has_layer;  /* see model/pml.h */
    int fingerprint; /* with the fixed components, it tells the kinds apart in a checkpoint */
} dgi_condition_traits;

extern const dgi_condition_traits dgi_conditions[];

typedef struct dgi_condition {
    dgi_condition_kind kind;
    unsigned components;                 /* the fixed ones, as bits */
    dge_forcing *given[DGI_GIVEN_KINDS]; /* by dgi_boundary_data; NULL for zero */
    double thickness;                    /* of its layer; 0 for the default */
} dgi_condition;

/* These take NULL, which is the condition of an interior face. */

static inline bool dgi_fixes(const dgi_condition *condition) {
    return condition != NULL && condition->components != 0;
}

static inline bool dgi_is_fixed(const dgi_condition *condition, int component) {
    return condition != NULL && ((condition->components >> (unsigned)component) & 1U) != 0;
}

static inline bool dgi_has_layer(const dgi_condition *condition) {
    return condition != NULL && dgi_conditions[condition->kind].has_layer;
}

static inline bool dgi_has_dashpots(const dgi_condition *condition) {
    return condition != NULL && dgi_conditions[condition->kind].has_dashpots;
}

static inline bool dgi_sets_whole_traction(const dgi_condition *condition) {
    return condition != NULL && dgi_conditions[condition->kind].data == DGI_GIVEN_TRACTION;
}

/* NULL for none. */
static inline const dge_forcing *dgi_given(const dgi_condition *condition, dgi_boundary_data data) {
    return condition != NULL ? condition->given[data] : NULL;
}

static inline bool dgi_is_driven(const dgi_condition *condition) {
    bool driven = false;
    for (dgi_boundary_data data = 0; data < DGI_GIVEN_KINDS; data++)
        driven |= dgi_given(condition, data) != NULL;
    return driven;
}

static inline bool dgi_is_moving_wall(const dgi_condition *condition) {
    return dgi_given(condition, DGI_GIVEN_DISPLACEMENT) != NULL;
}

#endif
