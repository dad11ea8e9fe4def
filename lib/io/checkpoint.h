/* The parts of a checkpoint: its file, and the fingerprints of the case that it belongs to. */
#ifndef DGI_CHECKPOINT_H
#define DGI_CHECKPOINT_H

#include "io/output.h"
#include "time/archive.h"

typedef struct dgi_checkpoint_file {
    dgi_archive archive;
    const dge_space *space;
    dgi_output *output; /* when saving */
    FILE *input;        /* when restoring */
    unsigned long checksum;
} dgi_checkpoint_file;

/* Begins a file on an output that is not yet open, and ends it. */
dge_status dgi_checkpoint_begin(const dge_space *space, int version, dgi_output *output,
                                const char *path, dgi_checkpoint_file *file);
dge_status dgi_checkpoint_commit(dgi_checkpoint_file *file);

/* Checks the whole file and its version. Close it even after a failure. */
dge_status dgi_checkpoint_open(const dge_space *space, const char *path, dgi_checkpoint_file *file);
void dgi_checkpoint_close(dgi_checkpoint_file *file);

/* Saves a hash, or fails unless the saved one is the same. */
dge_status dgi_archive_fingerprint(dgi_archive *archive, const char *name, uint64_t hash);

/* The same for everything that the library knows of a case. */
dge_status dgi_archive_case(dgi_archive *archive, const dge_integrator *integrator);

#endif
