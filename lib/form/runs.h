/* The forms that the library derives from the user's when the model has a Q or a PML, or a run is
 * in single precision. The mechanisms and the layer's tuning depend on the length of a run, and the
 * stiffness and the penalties on the mechanisms. */
#ifndef DGI_RUNS_H
#define DGI_RUNS_H

#include "form/form.h"

/* The form for a run that ends at `end`, or for 0 at an unknown time. With none of those it is the
 * form itself. Otherwise it lasts until another is asked for, unless it is retained. */
dge_status dgi_form_for_run(dge_form *form, double end, dge_precision precision, dge_form **run);

/* The last of those, or else one for an unknown end. */
dge_status dgi_form_for_latest_run(dge_form *form, dge_form **run);

/* The same with given mechanisms and tuning, as those of a checkpoint. */
dge_status dgi_form_with_plan(dge_form *form, const dgi_relaxation *relaxation,
                              const dgi_pml_tuning *tuning, dge_precision precision,
                              dge_form **run);

/* A new form whose elastic term acts on a memory field, and whose loads are those that weakly held
 * walls have in that term. It holds the media. */
dge_status dgi_form_for_memory(dge_form *form, dgi_media *media, int field, dge_form **of_memory);

#endif
