/* The experiments of the papers. Each paper has a folder, with its list of experiments in paper.c
 * and a short file for each; command.c lists the papers. */
#ifndef DRIVER_STUDY_H
#define DRIVER_STUDY_H

#include "output/folder.h"

/* One run of one experiment. */
typedef struct study {
    job *job;
    dge_context *context;
    bool full; /* the paper's sizes; otherwise aim at a few seconds */
    folder *out;
    struct holding *held;
    int64_t held_count;
} study;

typedef struct experiment {
    const char *name, *summary;
    dge_status (*run)(study *self);
} experiment;

typedef struct paper {
    const char *name, *title;
    const experiment *experiments;
    int count;
} paper;

/* Runs an experiment, with its files in `path`. */
dge_status study_run(job *owner, const experiment *chosen, bool full, const char *path);

/* The path for a new file of the experiment. */
dge_status study_file(study *self, const char *name, const char **path);

/* A line among the tables on standard output, such as what the paper found. */
void study_say(study *self, const char *format, ...) PRINTF(2);

/* HOLD(self, mesh, handle) destroys a dge_mesh in study_release(), or when the experiment ends. */
#define HOLD(self, noun, handle) study_hold(self, release_##noun, handle)
void study_hold(study *self, void (*release)(void *), void *handle);

/* Destroys all but the first `keep` of the held handles: pass 0, or an earlier `held_count`. */
void study_release(study *self, int64_t keep);

#endif
