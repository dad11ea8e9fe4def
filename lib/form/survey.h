/* Samples the materials that depend on place, as model/variation.h says. */
#ifndef DGI_SURVEY_H
#define DGI_SURVEY_H

#include "model/model.h"
#include "space/space.h"

/* A new model, which holds the user's and differs from it only in its materials. A cell whose
 * samples are all the same gets a plain material. Each rank samples the cells that it keeps. */
dge_status dgi_survey_materials(dge_space *space, dge_model *given, dge_model **surveyed);

#endif
