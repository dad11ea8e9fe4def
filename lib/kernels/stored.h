/* The operator of a stored matrix, for whatever no faster kernel takes. */
#ifndef DGI_STORED_H
#define DGI_STORED_H

#include "kernels/operator.h"
#include "linalg/matrix.h"

/* The matrix plus `rest`, which may be NULL. It holds both. */
dge_status dgi_stored_operator(dge_matrix *matrix, int dimension, dgi_operator *rest,
                               dgi_operator **result);

#endif
