/* Files that appear whole or not at all. They are written under another name and then renamed. */
#ifndef DGI_OUTPUT_H
#define DGI_OUTPUT_H

#include <stdio.h>

#include "base/pool.h"

typedef struct dgi_output {
    dgi_pool pool;
    const char *path;
    char *temporary; /* NULL unless there is such a file to remove */
    FILE *stream;
    int error; /* the errno of the first write that failed */
} dgi_output;

/* Declares an output that leaves no trace if its scope ends before dgi_output_commit(). */
#define OUTPUT(name, owner)                                                                        \
    __attribute__((cleanup(dgi_output_discard))) dgi_output name = {.pool = {.context = (owner)}}

/* `path` must last as long as the output. */
dge_status dgi_output_open(dgi_output *output, const char *path);

/* A failed write is remembered, and reported by the next check or commit. */
void dgi_output_write(dgi_output *output, const void *bytes, size_t size);
void dgi_output_print(dgi_output *output, const char *format, ...) DGI_PRINTF(2);

dge_status dgi_output_check(const dgi_output *output);

/* Waits until the bytes are on disk, which takes milliseconds, and gives the file its name. */
dge_status dgi_output_commit(dgi_output *output);

/* The same without the wait, for small files that come by the thousand and can be written again. */
dge_status dgi_output_commit_unsynced(dgi_output *output);

void dgi_output_discard(dgi_output *output);

/* After the commit, makes the new name outlast a power cut too. */
dge_status dgi_output_sync_folder(dgi_output *output);

/* Turns items of `size` bytes from the host's byte order to little-endian, or back. */
void dgi_swap_little_endian(size_t count, size_t size, void *items);

/* The absolute path, free of links and dots, of a file to be written in a folder that exists. */
dge_status dgi_resolve_output(dgi_pool *pool, const char *path, char **resolved);

#endif
