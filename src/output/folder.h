/* The output folder. A manifest in it lists the files of the latest run, so that the next can
 * replace exactly those and touch nothing else. */
#ifndef DRIVER_FOLDER_H
#define DRIVER_FOLDER_H

#include "output/file.h"

/* A run's checkpoint has the first name until all its outputs are written. */
#define UNFINISHED_CHECKPOINT "unfinished.checkpoint"
#define FINAL_CHECKPOINT "final.checkpoint"
#define SUMMARY_FILE "summary.json"

typedef struct folder folder;

/* Touches nothing on disk. */
folder *folder_create(job *owner, const char *path);

/* Refuses a folder that cannot be written or has a later format, before any work is spent. It
 * changes nothing. */
dge_status folder_inspect(folder *self);

/* Announces a file, as NAME or SUBFOLDER/NAME, before folder_open(). Returns its path. */
const char *folder_reserve(folder *self, const char *name);

/* The same for shots/NAME, which is an output folder of its own. folder_open() clears those of the
 * earlier run, unless they are kept. */
void folder_reserve_shot(folder *self, const char *name);
folder *folder_of_shot(const folder *self, const char *name);
void folder_keep_shots(folder *self);

/* Whether the earlier run has left any, as folder_inspect() found. */
bool folder_has_shots(const folder *self);

const char *folder_path(const folder *self);

/* Makes the folder if need be, and refuses if another run is writing to it. */
dge_status folder_lock(folder *self);

/* The path of a file if it exists, else NULL. */
const char *folder_find(const folder *self, const char *name);

/* Whether the earlier run wrote this file, as folder_inspect() found. */
bool folder_owns(const folder *self, const char *name);

/* The path of a file that the earlier run lists and that is not there, or NULL. */
const char *folder_missing(const folder *self);

/* Has folder_open() spare a file of the earlier run, given by its path. */
void folder_keep(folder *self, const char *path);

/* Locks. Refuses if a reserved name is taken by a file that is not the program's, or if that would
 * lose an unfinished run. Otherwise it makes the folders and removes the earlier run's files. */
dge_status folder_open(folder *self);

/* Announces one more file, with no subfolder, after folder_open(). */
dge_status folder_add(folder *self, const char *name, const char **path);

/* Drops from the manifest the reserved files that were never written. */
dge_status folder_close(folder *self);

/* Waits until the names in the folder are on disk. */
dge_status folder_sync(const folder *self);

#endif
