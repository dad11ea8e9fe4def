/* The free field: how the plane waves move a column that goes on sideways for ever.
 *
 * It is solved at one complex rate p, with time as exp(p t). In each stratum three waves rise and
 * three fall, and the strata are joined by their reflection matrices, in which nothing grows. */
#ifndef DGI_FREE_FIELD_H
#define DGI_FREE_FIELD_H

#include <complex.h>

#include "form/incident/columns.h"
#include "model/media.h"

/* What is taken of the displacement, or of its derivative in height. */
typedef enum dgi_filter {
    DGI_AS_IT_IS,
    DGI_FIRST_MEMORY, /* the memory fields of model/media.h */
    DGI_RATE = DGI_FIRST_MEMORY + DGI_MAX_RANK,
    DGI_SECOND_RATE,
    DGI_FILTERS
} dgi_filter;

/* The factor of each filter at one rate. That of DGI_RATE is p. */
typedef struct dgi_factors {
    double complex of[DGI_FILTERS];
} dgi_factors;

/* One number of the free field, which some load needs. */
typedef struct dgi_channel {
    int64_t station, index; /* the latter among the values */
    bool of_slope;
    dgi_filter filter;
    int component;
} dgi_channel;

typedef struct dgi_free_field {
    const dgi_columns *columns;
    const dgi_media *media; /* what splits a material, or NULL for its own moduli */
    int64_t channel_count;
    const dgi_channel *channels; /* in the order of their stations */
} dgi_free_field;

/* The waves that a material carries vertically. In 2D the third is idle. */
typedef struct dgi_polarisations {
    double rho, zeta;
    double axes[3][3];                  /* by wave; orthonormal */
    double moduli[3][1 + DGI_MAX_RANK]; /* by wave and term of the media */
} dgi_polarisations;

dge_status dgi_find_polarisations(dge_context *context, const dgi_media *media,
                                  const dgi_material *material, dgi_polarisations *self);

/* Is given a channel at each of the rates, and may overwrite that. */
typedef void dgi_spectrum_taker(void *user, int64_t index, double complex *spectrum);

/* `amplitudes` has the factor of each plane wave's vector, by wave and rate. */
dge_status dgi_free_field_solve(const dgi_free_field *self, int64_t rate_count,
                                const dgi_factors *rates, const double complex *amplitudes,
                                dgi_spectrum_taker *take, void *user);

#endif
