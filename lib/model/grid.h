#ifndef DGI_GRID_H
#define DGI_GRID_H

#include "base/numeric.h"
#include "base/projection.h"

enum { DGI_MAX_GRID_AXES = 3 };

typedef struct dgi_grid_axis {
    dge_grid_axis kind;
    double direction; /* 1 or -1 */
    int64_t count;
    const double *nodes; /* times the direction, so that they rise */
    double margin;       /* how far the first and the last value hold beyond their nodes */

    /* The nodes may be a window of those of a file. */
    int64_t first, whole_count;
    double whole_ends[2]; /* the lower first, without the direction */
} dgi_grid_axis;

/* What a variable can say of a surface. */
typedef enum dgi_sense { DGI_HEIGHT, DGI_DEPTH_BELOW_SEA, DGI_NO_HEIGHT } dgi_sense;

typedef struct dgi_grid_variable {
    char *name;
    double *values;
    int64_t strides[DGI_MAX_GRID_AXES];
    dgi_sense sense;
    char *fault; /* why it cannot be used, or NULL; a file may hold others that can */
} dgi_grid_variable;

struct dge_grid {
    dgi_handle handle;
    char *name; /* for messages */
    int dimension, axis_count, variable_count;
    dgi_grid_axis axes[DGI_MAX_GRID_AXES];
    dgi_grid_variable *variables;
    dge_projection *projection;
    double extension;
};

extern const char *const dgi_grid_axis_names[];

/* The steps of building. The axes are checked once they are all there. */
dge_status dgi_grid_begin(dge_context *context, const char *name, int dimension,
                          dge_projection *projection, dge_grid **grid);
dge_status dgi_grid_add_axis(dge_grid *grid, dge_grid_axis kind, int64_t count,
                             const double *coordinates, double margin);
dge_status dgi_grid_check_axes(const dge_grid *grid);

/* It has no values yet, and strides for which the last axis runs fastest. It moves when the next
 * one is added. */
dge_status dgi_grid_new_variable(dge_grid *grid, const char *name, dgi_grid_variable **variable);

/* INT64_MAX if there are more. */
int64_t dgi_grid_node_count(const dge_grid *grid);

/* -1 if there is none. */
int dgi_grid_find_axis(const dge_grid *grid, dge_grid_axis kind);
int dgi_grid_find_variable(const dge_grid *grid, const char *name);

/* Whether it has axes x and y that could be a longitude and a latitude. */
bool dgi_grid_may_be_in_degrees(const dge_grid *grid);

/* Which coordinate of a point an axis of lengths follows. */
static inline int dgi_grid_coordinate(const dge_grid *grid, dge_grid_axis kind) {
    return kind >= DGE_GRID_Z ? grid->dimension - 1 : (int)kind;
}

static inline bool dgi_is_angle(dge_grid_axis kind) {
    return kind == DGE_GRID_LONGITUDE || kind == DGE_GRID_LATITUDE;
}

/* The same meridian, as near as can be to the middle of the axis. */
static inline double dgi_unwrap_longitude(const dgi_grid_axis *axis, double longitude) {
    const double middle = (axis->whole_ends[0] + axis->whole_ends[1]) / 2;
    return middle + remainder(longitude - middle, 360);
}

/* The last node that is not beyond a coordinate times the direction, but one that has a next. */
int64_t dgi_grid_interval(const dgi_grid_axis *axis, double position);

/* The transpose of dge_grid_evaluate() at one point: adds shares of a value to the nodes round it,
 * of which the last axis runs fastest. */
dge_status dgi_grid_spread(const dge_grid *grid, const double *point, double depth, double value,
                           double *nodes);

/* The grid that a material was made from, or NULL. The other two are for such a material: its
 * variables in the order of its properties, and the same transpose. */
struct dgi_material;
const dge_grid *dgi_grid_of(const struct dgi_material *material);
const int *dgi_grid_variables_of(const struct dgi_material *material);
dge_status dgi_spread_over_nodes(const struct dgi_material *material, const double *point,
                                 double value, double *nodes);

#endif
