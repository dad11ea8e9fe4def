/* The start and end of dgelastic-mpi and dgelastic-bench-mpi. */
#include "launch.h"

#include <stdio.h>
#include <stdlib.h>

#include "dgelastic_mpi.h"

const bool launch_joins_ranks = true;

dge_status launch_begin(dge_context **context) {
    int threading = 0;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading) != MPI_SUCCESS)
        exit(EXIT_FAILURE);
    const dge_status status = dge_context_create_mpi(MPI_COMM_WORLD, context);
    if (status != DGE_OK || dge_context_rank_count(*context) == 1)
        return status;
    if (dge_context_rank(*context) > 0 && freopen("/dev/null", "w", stdout) == NULL)
        MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    /* Unasked, every rank of a machine would take all of its cores. */
    return getenv("OMP_NUM_THREADS") == NULL ? dge_context_set_thread_count(*context, 1) : DGE_OK;
}

dge_status launch_split(int group, dge_context **context) {
    MPI_Comm own = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, group, 0, &own);
    const dge_status status = dge_context_create_mpi(own, context);
    MPI_Comm_free(&own);
    return status;
}

/* Rank 0 knows best how far the run came. */
int launch_end(int exit_status) {
    MPI_Bcast(&exit_status, 1, MPI_INT, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return exit_status;
}
