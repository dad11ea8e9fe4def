/* What differs between dgelastic and dgelastic-mpi: how the process starts and ends. */
#ifndef DRIVER_LAUNCH_H
#define DRIVER_LAUNCH_H

#include "dgelastic.h"

dge_status launch_begin(dge_context **context);

/* Comes after the context is destroyed, and returns the exit status. */
int launch_end(int exit_status);

#endif
