/* The experiments on error indicators and adaptivity, and what they share. */
#ifndef DRIVER_A_POSTERIORI_H
#define DRIVER_A_POSTERIORI_H

#include "papers/sheet.h"
#include "papers/trial.h"

dge_status a_posteriori_stationary(study *self);
dge_status a_posteriori_semi_discrete(study *self);
dge_status a_posteriori_fully_discrete(study *self);
dge_status a_posteriori_l_shape(study *self);
dge_status a_posteriori_pulse(study *self);

/* A held model of one isotropic material of density 1. */
dge_status create_isotropic_model(study *owner, dge_mesh *mesh, double lambda, double mu,
                                  dge_model **model);

/* A held form of the modal space. */
dge_status create_modal_form(study *owner, dge_mesh *mesh, dge_model *model, int degree,
                             dge_space **space, dge_form **form);

/* NAME.png: the size of a displacement, under the edges of the adapter's triangles. */
dge_status draw_adapted(study *owner, dge_adapter *adapter, const dge_field *displacement,
                        const char *name, const char *title);

#endif
