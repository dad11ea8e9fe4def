/* Types and rules shared by the whole API.
 *
 * Errors     A call that can fail returns a dge_status, and dge_context_error() then names the
 *            cause. After a failure the handles are as they were. Queries that cannot fail return
 *            their value, and 0 or NULL for a NULL handle.
 * Ownership  Destroy each handle that you create, in any order; NULL is ignored. A handle keeps
 *            those it was made from alive. Arrays and strings passed in are copied. Pointers
 *            handed out belong to the handle and last as long as it does, unless stated.
 * Arrays     Row-major, with zero-based indices. With d the mesh's dimension, a point or vector
 *            has d numbers. A symmetric tensor has xx, yy, xy in 2D (plane strain) and
 *            xx, yy, zz, yz, xz, xy in 3D.
 * Threads    Use a context and its handles from one thread at a time. Separate contexts are
 *            independent. Your callbacks run on the thread that made the call.
 */
#ifndef DGELASTIC_BASE_H
#define DGELASTIC_BASE_H

#include <stdint.h>

#define DGE_VERSION "0.1.0"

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
typedef struct dge_mesh dge_mesh;
typedef struct dge_material dge_material;
typedef struct dge_signal dge_signal;
typedef struct dge_forcing dge_forcing;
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
typedef struct dge_checkpoint dge_checkpoint;
typedef struct dge_snapshot dge_snapshot;

typedef enum dge_status {
    DGE_OK = 0,
    DGE_ERROR_INPUT = 1,       /* a bad argument, or bad content in a file */
    DGE_ERROR_UNSUPPORTED = 2, /* a combination that the method does not allow */
    DGE_ERROR_IN_USE = 3,      /* a setting that can no longer change */
    DGE_ERROR_FILE = 4,        /* a file could not be opened, read or written */
    DGE_ERROR_MEMORY = 5,
    DGE_ERROR_NUMERIC = 6,  /* a non-finite solution, or a solve that failed */
    DGE_ERROR_CALLBACK = 7, /* one of your functions reported a failure */
    DGE_ERROR_CANCELLED = 8
} dge_status;

typedef enum dge_quantity {
    DGE_QUANTITY_DISPLACEMENT = 0,
    DGE_QUANTITY_VELOCITY = 1,
    DGE_QUANTITY_ACCELERATION = 2,
    DGE_QUANTITY_STRAIN = 3, /* tensor components: xy is half the engineering shear */
    DGE_QUANTITY_STRESS = 4,
    DGE_QUANTITY_ROTATION = 5 /* half the curl of the displacement; in 2D, its z alone */
} dge_quantity;

/* A function of place and time, evaluated at `count` points at once. It writes one row of
 * `values` for each point. `normals` holds outward unit normals on a boundary, else it is NULL. */
typedef dge_status (*dge_function)(void *user, int64_t count, const double *points,
                                   const double *normals, double time, double *values);

/* The version of the library that is running; DGE_VERSION is that of the headers. */
DGE_API const char *dge_version(void);

/* A few words for a status. */
DGE_API const char *dge_status_text(dge_status status);

/* The name of a quantity in lower case, or NULL for a value that is none. */
DGE_API const char *dge_quantity_name(dge_quantity quantity);

/* How many numbers a quantity has at one point. */
DGE_API int dge_quantity_size(dge_quantity quantity, int dimension);

DGE_END

#endif
