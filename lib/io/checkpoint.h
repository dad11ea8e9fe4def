/* The parts of a checkpoint: its file, and the fingerprints of the case that it belongs to. */
#ifndef DGI_CHECKPOINT_H
#define DGI_CHECKPOINT_H

#include "io/output.h"
#include "time/archive.h"

typedef struct dgi_checkpoint_file {
    dgi_archive archive;
    const dge_space *space;
    dgi_output *output; /* when saving; only rank 0 has opened it */
    FILE *input;        /* when restoring */
    int64_t position;   /* in words */
    unsigned long checksum;

    /* The first ranks read or write the cells' numbers, each through a descriptor of its own. */
    int server_count, descriptor;
} dgi_checkpoint_file;

/* The archive's move_vector and move_cells. */
dge_status dgi_checkpoint_move_vector(dgi_archive *archive, double *vector);
dge_status dgi_checkpoint_move_cells(dgi_archive *archive, const dgi_cell_numbers *cells);

/* Reads or writes words anywhere in the file, for this rank alone, and gives their checksum.
 * Writing spoils them. */
dge_status dgi_checkpoint_move_at(dgi_checkpoint_file *file, int64_t position, int64_t count,
                                  void *words, int64_t *checksum);

/* Goes past `count` words that were moved in that way. */
dge_status dgi_checkpoint_skip(dgi_checkpoint_file *file, int64_t count, int64_t checksum);

/* Begins a file on an output that is not yet open, and ends it. Close it even after a failure. */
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
