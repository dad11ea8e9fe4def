/* libdgelastic_mpi: one simulation on many processes. Its one idea is a context made from a
 * communicator; everything else is dgelastic.h. Either every rank has the whole mesh, or the mesh
 * is distributed: see dge_mesh_distribute().
 *
 * Every call on such a context, or on a handle of it, is collective: all ranks make it, in the same
 * order and with the same arguments. That includes dge_context_destroy(), which must come before
 * MPI_Finalize(). After a failure that the other ranks may not have met, call
 * dge_context_agree_on_status() or destroy the context: they then fail with the same message
 * instead of waiting. */
#ifndef DGELASTIC_MPI_H
#define DGELASTIC_MPI_H

#include <mpi.h>

#include "dgelastic.h"

DGE_BEGIN

/* The context works on a duplicate of the communicator, on which a fault of MPI itself is fatal.
 * More than one thread in a rank needs MPI_THREAD_FUNNELED; with less, the default is one thread.
 * Fails with DGE_ERROR_INPUT if MPI is not running, or for a null or inter-communicator. */
DGE_API dge_status dge_context_create_mpi(MPI_Comm communicator, dge_context **context);

/* The same from Fortran's integer handle, which in mpi_f08 is communicator%MPI_VAL. */
DGE_API dge_status dge_context_create_mpi_fortran(int communicator, dge_context **context);

DGE_END

#endif
