/* The SAC files. They are made from the receivers' files, so a resumed run has them whole too. */
#ifndef DRIVER_SAC_H
#define DRIVER_SAC_H

#include "run/traces.h"

typedef struct sac_files {
    const traces *files;
    const char **paths; /* [receiver][column]; NULL if the case asks for none */
} sac_files;

void sac_reserve(const traces *files, folder *out, sac_files *self);

/* `step` is the interval of the rows where the case gives none. */
dge_status sac_write(const sac_files *self, double step);

#endif
