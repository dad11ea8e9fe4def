#ifndef DGI_TRACE_CONSTANT_H
#define DGI_TRACE_CONSTANT_H

#include "kernels/coupling.h"

/* For each cell, the least C with
 *
 *     sum over its weak faces of  share |s|^2 on the face  <=  C |s|^2 on the cell
 *
 * for every s that a component of its stress can be, in the form's own quadrature. Where the
 * material varies, C grows so that the cell's own material can stand for that at any point. */
dge_status dgi_trace_constants(const dgi_coupling *coupling, double *constants);

#endif
