/* Whether the waves of a model may all be plane ones along one direction. */
#ifndef DGI_COLUMN_H
#define DGI_COLUMN_H

#include "model/model.h"

/* The normal of the first boundary face that has a load, or zeros. */
dge_status dgi_find_load_direction(const dge_model *model, double direction[3]);

/* Whether they must be: the model is a stack of flat layers across the direction, with uniform
 * loads on its ends and sides that let their waves pass, and its faces lie along or across that
 * direction. */
dge_status dgi_is_column(const dge_model *model, const double direction[3], bool *is_column);

#endif
