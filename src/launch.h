/* What differs between dgelastic and dgelastic-mpi: how the process starts and ends. */
#ifndef DRIVER_LAUNCH_H
#define DRIVER_LAUNCH_H

#include <stdbool.h>

#include "dgelastic.h"

/* Whether the processes that mpirun starts work together, each on one thread unless told. */
extern const bool launch_joins_ranks;

dge_status launch_begin(dge_context **context);

/* A further context, of the ranks that give the same group. */
dge_status launch_split(int group, dge_context **context);

/* Comes after the context is destroyed, and returns the exit status. */
int launch_end(int exit_status);

#endif
