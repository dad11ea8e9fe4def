/* What the readers of grids share. Each adds the axes, crops them, and then adds the variables. */
#ifndef DGI_GRID_READER_H
#define DGI_GRID_READER_H

#include "io/lines.h"
#include "model/grid.h"

/* The box that a grid must serve. Its corners may be infinite. */
typedef struct dgi_window {
    double low[3], high[3];
} dgi_window;

/* What a file says of an axis or a variable. What it does not say is empty. */
typedef struct dgi_label {
    const char *name, *unit, *description;
    bool points_down;
} dgi_label;

/* Whether a word is one of some that are in lower case and split by blanks, in any letter case. */
bool dgi_is_among(const char *word, const char *words);

/* False if the label is that of no axis. */
bool dgi_name_axis(dgi_label label, dge_grid_axis *kind);

/* Converts the coordinates in place. `margin` is in their unit too. */
dge_status dgi_add_labelled_axis(dge_grid *grid, dgi_label label, int64_t count,
                                 double *coordinates, double margin);

/* Decides whether x and y are degrees, checks the axes, and keeps the nodes that the box needs. */
dge_status dgi_crop_grid(dge_grid *grid, const dgi_window *window);

/* Takes over values from the grid's pool, and converts them in place. `strides` may be NULL. */
dge_status dgi_add_labelled_variable(dge_grid *grid, dgi_label label, const int64_t *strides,
                                     double *values);

/* A finite number, or NaN for a word such as nan. False for any other. */
bool dgi_parse_grid_value(const char *word, double *value);

/* These take a text at its first line of content. */
bool dgi_is_esri(const dge_text *text);
dge_status dgi_read_esri(dge_text *text, const dgi_window *window, dge_grid *grid);

/* These read the file that the grid is named after. */
dge_status dgi_read_grid_table(const dgi_window *window, dge_grid *grid);
dge_status dgi_read_netcdf_grid(const dgi_window *window, dge_grid *grid);

#endif
