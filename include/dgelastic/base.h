/* Types and rules shared by the whole API. A function's own comment adds to these rules.
 *
 * Names      A function is dge_HANDLE_verb_noun. It takes that handle first and its outputs last.
 *            `set` replaces, `add` appends, `get` copies out, `find`, `measure` and `evaluate`
 *            compute, and `read` and `write` are for files. A noun without a verb is a query.
 * Errors     A call that can fail returns a dge_status, and dge_context_error() then names the
 *            cause. Any such call may give DGE_ERROR_INPUT or DGE_ERROR_MEMORY. After a failure
 *            the handles are as they were, unless stated, and the outputs hold nothing of use.
 *            A NULL first argument gives DGE_ERROR_INPUT and no message. A query cannot fail:
 *            it returns its value, and 0 or NULL for a NULL handle.
 * Ownership  A call with an output of the type dge_HANDLE ** makes a handle, and leaves that
 *            output alone if it fails. Give each such handle to its dge_HANDLE_destroy() once, in
 *            any order; NULL is ignored. A handle keeps those it was made from alive. Arrays and
 *            strings passed in are copied. Pointers handed out belong to the handle and last as
 *            long as it does, unless stated. No pointer may be NULL, unless stated.
 * Arrays     Row-major, with zero-based indices; you provide the room for outputs. With d the
 *            mesh's dimension, a point or vector has d numbers. A symmetric tensor has xx, yy, xy
 *            in 2D (plane strain) and xx, yy, zz, yz, xz, xy in 3D.
 * Threads    Use a context and its handles from one thread at a time. Separate contexts are
 *            independent, and their handles do not mix.
 * Callbacks  They run on the thread that made the call, and get their `user` pointer back, which
 *            may be NULL. They must return, and must not change or destroy the handles in use.
 */
#ifndef DGELASTIC_BASE_H
#define DGELASTIC_BASE_H

#include <stdint.h>

#define DGE_VERSION "1.0.0"
#define DGE_VERSION_MAJOR 1
#define DGE_VERSION_MINOR 0
#define DGE_VERSION_PATCH 0

#if defined(__GNUC__)
#define DGE_API __attribute__((visibility("default")))
#else
#define DGE_API
#endif

/* clang-format off */
#ifdef __cplusplus
#define DGE_BEGIN extern "C" {
#define DGE_END }
#else
#define DGE_BEGIN
#define DGE_END
#endif
/* clang-format on */

DGE_BEGIN

typedef struct dge_context dge_context;
typedef struct dge_text dge_text;
typedef struct dge_projection dge_projection;
typedef struct dge_grid dge_grid;
typedef struct dge_mesh dge_mesh;
typedef struct dge_ground dge_ground;
typedef struct dge_material dge_material;
typedef struct dge_signal dge_signal;
typedef struct dge_forcing dge_forcing;
typedef struct dge_earthquake dge_earthquake;
typedef struct dge_stations dge_stations;
typedef struct dge_model dge_model;
typedef struct dge_space dge_space;
typedef struct dge_field dge_field;
typedef struct dge_probe dge_probe;
typedef struct dge_form dge_form;
typedef struct dge_matrix dge_matrix;
typedef struct dge_solver dge_solver;
typedef struct dge_dispersion dge_dispersion;
typedef struct dge_integrator dge_integrator;
typedef struct dge_recorder dge_recorder;
typedef struct dge_gradient dge_gradient;
typedef struct dge_checkpoint dge_checkpoint;
typedef struct dge_coupler dge_coupler;
typedef struct dge_snapshot dge_snapshot;
typedef struct dge_surface dge_surface;
typedef struct dge_sac_header dge_sac_header;
typedef struct dge_estimator dge_estimator;
typedef struct dge_adapter dge_adapter;

/* A later release may add values to any enum. */
typedef enum dge_status {
    DGE_OK = 0,
    DGE_ERROR_INPUT = 1,       /* a bad argument, or bad content in a file */
    DGE_ERROR_UNSUPPORTED = 2, /* a combination that the method does not allow */
    DGE_ERROR_IN_USE = 3,      /* a setting that can no longer change */
    DGE_ERROR_FILE = 4,        /* a file could not be opened, read or written */
    DGE_ERROR_MEMORY = 5,      /* memory ran out, or plainly would */
    DGE_ERROR_NUMERIC = 6,     /* a non-finite solution, or a solve that failed */
    DGE_ERROR_CALLBACK = 7,    /* one of your functions reported a failure */
    DGE_ERROR_CANCELLED = 8    /* your progress function stopped the work */
} dge_status;

/* What a field holds, or a probe samples. The first three are vectors. */
typedef enum dge_quantity {
    DGE_QUANTITY_DISPLACEMENT = 0,
    DGE_QUANTITY_VELOCITY = 1,
    DGE_QUANTITY_ACCELERATION = 2,
    DGE_QUANTITY_STRAIN = 3, /* tensor components: xy is half the engineering shear */
    DGE_QUANTITY_STRESS = 4,
    DGE_QUANTITY_ROTATION = 5 /* half the curl of the displacement; in 2D, its z alone */
} dge_quantity;

/* A function of place and time, evaluated at `count` points at once. It fills one whole row of
 * `values` for each point, all finite. `normals` holds outward unit normals on a boundary, else it
 * is NULL. Any answer but DGE_OK ends the call that it serves with DGE_ERROR_CALLBACK. */
typedef dge_status (*dge_function)(void *user, int64_t count, const double *points,
                                   const double *normals, double time, double *values);

/* The version of the library that is running; DGE_VERSION is that of the headers. */
DGE_API const char *dge_version(void);

/* A few words for a status; never NULL. */
DGE_API const char *dge_status_text(dge_status status);

/* The name of a quantity in lower case, or NULL for a value that is none. */
DGE_API const char *dge_quantity_name(dge_quantity quantity);

/* How many numbers a quantity has at one point, in 2 or 3 dimensions; otherwise 0. */
DGE_API int dge_quantity_size(dge_quantity quantity, int dimension);

DGE_END

#endif
