/* The benchmark program: problems, and what is measured on each. */
#ifndef BENCH_H
#define BENCH_H

#include <stdbool.h>

#include "dgelastic.h"

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const dge_status failure_ = (call);                                                        \
        if (failure_ != DGE_OK)                                                                    \
            return failure_;                                                                       \
    } while (0)

/* Floating-point operations and bytes moved: in a second, or in a step. */
typedef struct limits {
    double operations, bytes;
} limits;

typedef struct settings {
    int threads, degree, size, repeats, steps;
    const char *mesh_file, *tetrahedra_file;
    bool no_matrix;
    dge_precision precision;
    limits machine;
} settings;

typedef struct simulation {
    dge_context *context;
    dge_mesh *mesh;
    dge_material *material;
    dge_signal *signal;
    dge_model *model;
    dge_space *space;
    dge_form *form;
    dge_integrator *integrator;
    dge_probe *probe;
    dge_recorder *recorder;
    const char *fault_file; /* an SRF file that acts too, or NULL */
    double start;           /* of the set-up */
} simulation;

typedef struct problem problem;

/* Prints a problem's figures. `run` has its context, and the caller destroys what it gains. */
typedef dge_status measurement(const problem *task, const settings *options, simulation *run);
measurement measure_steps, measure_tetrahedra, measure_accuracy, measure_harmonic, measure_slabs,
    measure_late_growth;
measurement measure_fault, measure_local_steps, measure_shots, measure_round_off;
measurement measure_gradient, measure_coupling;
measurement measure_basin, measure_meshing, measure_static, measure_slow_load;

struct problem {
    const char *name, *summary;
    int dimension, size, degree;
    measurement *measure;
    /* The unit square or cube; NULL for the mesh file. */
    dge_status (*create_mesh)(dge_context *context, int dimension, int size, dge_mesh **mesh);
    dge_status (*create_space)(dge_mesh *mesh, int degree, dge_space **space);
    bool aligned;  /* its cells are boxes */
    bool skewed;   /* they are neither boxes nor upright */
    bool baseline; /* it is measured against a stored matrix too */
    bool lossy;    /* it has absorbing sides and a Q */
    bool graded;   /* its material varies within each cell */
    bool layered;  /* it has a PML on all sides but the top */
    bool busy;     /* it has absorbing sides, damping and receivers */
};

extern const problem problems[];
extern const int problem_count;

/* Both exit with this status on bad usage. */
enum { EXIT_USAGE = 2 };
settings read_options(int argc, char **argv, int *first_operand);
const problem *find_problem(const char *name);

/* Goes from a context to a started integrator. Destroy the simulation even after a failure. */
dge_status create_simulation(const problem *task, const settings *options, simulation *run);
void destroy_simulation(simulation *run);

/* As far as the form of a unit body that is fixed below and sheared on top, with the run's signal.
 */
dge_status create_sheared_body(const problem *task, const settings *options, simulation *run);

limits measure_limits(void);

/* Of the cells and the update; the faces of a spectral space are not counted. */
limits count_work(const problem *task, const simulation *run, int degree, int64_t unknowns);

/* In seconds. */
double now(void);

/* One product with K as a CSR matrix, and its relative difference from the kernel's. */
typedef struct baseline {
    double seconds, bytes, difference;
} baseline;
dge_status measure_csr(dge_form *form, int repeats, baseline *result);

double peak_resident_bytes(void);

void print_heading(const limits *machine);

/* Prints a problem's figures, or the cause of a failure. A size or degree of 0 stands for the
 * problem's own. The memory is the peak of the whole process. */
dge_status measure(const problem *task, settings options);

#endif
