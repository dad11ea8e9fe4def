/* A case on its way from the file to its results. */
#ifndef DRIVER_SIMULATION_H
#define DRIVER_SIMULATION_H

#include "case/case.h"
#include "output/folder.h"

#define DIGEST_KEY "input_digest" /* in the summary */

typedef struct simulation {
    job *job;
    problem problem;
    dge_integrator *integrator;              /* of a transient case */
    dge_recorder *recorders[QUANTITY_COUNT]; /* one for each quantity of the output */
    dge_recorder *spectra, *peaks;           /* NULL unless the output has them */
    dge_recorder **reactions;                /* one for each group of the output */
    dge_surface *surface;                    /* on which those peaks are */
    dge_probe *surface_probe;                /* of its points */
    dge_field *solution;                     /* of a case without `time` */
    dge_solver *solver;                      /* likewise, unless it adapts; shots share it */
    int64_t earlier_iterations;              /* of that solver, in other shots */
    bool solved;                             /* for the first frequency */
    double *frequencies;                     /* of the modes, in cycles per time */
    dge_estimator *estimator;                /* with `estimate` or `adapt` */
    dge_adapter *adapter;
    dge_checkpoint *checkpoint; /* NULL if the case can have none */
    const char *resumed_from;   /* its path, or NULL */
    const char *digest;         /* of the input, or NULL */
    const char *kernel;
    struct {
        double band[2], error;
        int mechanisms; /* 0 without a Q */
    } attenuation;
    struct {
        double ratio, echo;
    } pml;
    double points_per_wavelength; /* infinite without a signal to tell */
    double time_error;            /* NaN if there is no estimate */
    struct {
        int count; /* 0 without local steps */
        double cells[32];
    } levels;
    double setup_seconds, solve_seconds;
} simulation;

dge_status simulation_read(const node *root, simulation *self);

/* Copies a simulation that was only read, as one of its shots. See case_take_shot(). */
dge_status simulation_take_shot(const simulation *whole, int64_t index, simulation *self);

/* Does all else that can find fault with a case or a shot, which in a static case includes the
 * solve. It writes nothing. With `resume`, a transient case starts from a checkpoint there. */
dge_status simulation_prepare(simulation *self, folder *resume);

/* The part of that for a harmonic case. It solves for the first frequency. */
dge_status simulation_prepare_harmonic(simulation *self);

/* The same for a case with `modes`. It finds them all. */
dge_status simulation_prepare_modes(simulation *self);

/* Runs it and writes its summary. With `resume` it says where it goes on from. */
dge_status simulation_run(simulation *self, folder *out, bool resume);

/* Each reserves its files, opens the folder, and writes as much as there is even on failure. */
dge_status simulation_run_transient(simulation *run, folder *out);
dge_status simulation_run_harmonic(simulation *run, folder *out);
dge_status simulation_run_modes(simulation *self, folder *out);
dge_status simulation_run_static(simulation *self, folder *out);

/* `result` is that of the run. */
dge_status simulation_write_summary(const simulation *self, const char *path,
                                    const outcome *result);

/* That of all the shots, for a simulation that was only read. */
dge_status simulation_write_shots(const simulation *self, const char *path, const outcome *result);

#endif
