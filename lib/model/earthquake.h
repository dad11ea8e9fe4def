#ifndef DGI_EARTHQUAKE_H
#define DGI_EARTHQUAKE_H

#include "model/slip.h"

/* A tensor times a slip. A point that slips in several directions is several subfaults in a row,
 * which have the same line. */
typedef struct dgi_subfault {
    double place[2], depth; /* east and north, as the file has them */
    double tensor[6];       /* of moment, or of potency, in the axes east, north and up */
    double vs, rho;         /* for a potency; 0 takes the model's */
    int64_t line;           /* in the file, or else its number */
    bool lacks_width;       /* its step has a width that was guessed */
    dgi_slip slip;
} dgi_subfault;

struct dge_earthquake {
    dgi_handle handle;
    char *path; /* or a name that serves in its place */
    dge_positions positions;
    bool has_potencies;
    double origin_time, start, end;
    int64_t count, sum_count;
    dgi_subfault *subfaults;
    double *sums; /* of all the slips, one after another */
};

/* An earthquake is built by these three. A subfault's slip comes without its sums, and with `rates`
 * unless it is a step. One that never moves is left out, and the last refuses if that leaves none.
 */
dge_status dgi_earthquake_begin(dge_context *context, const char *path, dge_positions positions,
                                dge_earthquake **earthquake);
dge_status dgi_earthquake_add(dge_earthquake *self, const dgi_subfault *subfault,
                              const double *rates);
dge_status dgi_earthquake_finish(dge_earthquake *self);

/* (M : M / 2)^(1/2) */
double dgi_scalar_moment(const double tensor[6]);

/* The tensor of a unit slip along the rake, and of a unit opening, on a unit area. Each is half of
 * the sum of the normal times the slip and the slip times the normal. Angles are in degrees. */
void dgi_shear_potency(double strike, double dip, double rake, double tensor[6]);
void dgi_opening_potency(double strike, double dip, double tensor[6]);

#endif
