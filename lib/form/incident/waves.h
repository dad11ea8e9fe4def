/* The load of a model's plane waves. It is the free field of the ground beyond the open sides
 * (columns.h, free_field.h, history.h), turned into forces on those sides (forces.h, seam.h). */
#ifndef DGI_INCIDENT_WAVES_H
#define DGI_INCIDENT_WAVES_H

#include "form/form.h"
#include "form/loads/moments.h"

typedef struct dgi_waves dgi_waves;

/* For a new form: refuses a model that its plane waves cannot enter, warns of what would
 * disturb them, and makes room for them in the PML. */
dge_status dgi_admit_waves(dge_form *form);

/* Warns of waves that have entered before a run that starts from rest. */
dge_status dgi_check_wave_start(const dge_form *form, double start, double end);

/* The form must outlive them. */
dge_status dgi_waves_create(const dge_form *form, dgi_waves **waves);

/* The rest are as their namesakes in form/loads/loads.h, and do nothing for NULL. With `verify`,
 * the user's signals may be asked about this time. */
dge_status dgi_waves_evaluate(dgi_waves *self, double time, bool verify);
dge_status dgi_waves_evaluate_harmonic(dgi_waves *self, double omega, dge_part part);
void dgi_waves_add(const dgi_waves *self, double scale, dgi_array sum);
double dgi_waves_size(const dgi_waves *self);
double dgi_waves_bound(const dgi_waves *self);
dge_status dgi_waves_add_moments(dgi_waves *self, const dgi_interval *interval, double *moments);

#endif
