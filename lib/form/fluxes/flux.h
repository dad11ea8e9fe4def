/* What the rest of the library needs to know of each flux. */
#ifndef DGI_FLUX_H
#define DGI_FLUX_H

#include <stdbool.h>

#include "dgelastic.h"

typedef struct dgi_flux_traits {
    const char *name, *acronym; /* for a case file, and for a message */
    double theta;               /* of kernels/coupling.h; -1 makes K symmetric */
    double default_delta;
    /* The share of SIP's proven penalty that proves K positive; 0 if any penalty does. */
    double least_penalty;
    bool penalises_displacement;
    bool has_own_stress;     /* see elimination.h */
    bool penalises_traction; /* which couples the stress of all cells, and so makes K dense */
} dgi_flux_traits;

typedef struct dgi_flux_settings {
    dge_flux flux;
    double delta; /* negative for the flux's default */
    dge_penalty rule;
    double value, stress_penalty, velocity_penalty;
} dgi_flux_settings;

extern const dgi_flux_traits dgi_fluxes[];

#endif
