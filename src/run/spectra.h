/* The response spectra at the receivers: spectra/NAME.csv and spectra.png. */
#ifndef DRIVER_SPECTRA_H
#define DRIVER_SPECTRA_H

#include "run/simulation.h"

typedef struct spectra_files {
    const simulation *run;
    const char **paths, *picture;
} spectra_files;

/* Gives the simulation its recorder, if the case asks for spectra. */
dge_status spectra_prepare(simulation *run);

void spectra_reserve(const simulation *run, folder *out, spectra_files *self);

/* For all ranks. */
dge_status spectra_write(const spectra_files *self);

#endif
