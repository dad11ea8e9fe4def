#ifndef DGI_MODEL_H
#define DGI_MODEL_H

#include "mesh/geometry/locate.h"
#include "model/assignment.h"
#include "model/condition.h"
#include "model/slip.h"
#include "model/variation.h"

/* The force  vector delta - div(tensor delta). */
typedef struct dgi_point_source {
    double x[3], vector[3];
    dgi_matrix3 tensor;
    dge_signal *signal;
    double given[3]; /* differs from x if that was moved onto the surface */
    dgi_slip slip;   /* of a subfault, which follows this; its signal only stands in for it */
} dgi_point_source;

static inline bool dgi_is_subfault(const dgi_point_source *source) {
    return source->slip.width > 0;
}

/* It rises along the last axis; see dge_model_add_plane_wave(). */
typedef struct dgi_plane_wave {
    double level, vector[3];
    dge_signal *signal;
} dgi_plane_wave;

typedef struct dgi_body_force {
    int64_t region; /* -1 for everywhere */
    dge_forcing *forcing;
} dgi_body_force;

/* As the user gave it, with angular frequencies and 0 for what was left out. */
typedef struct dgi_attenuation {
    double omega, band[2];
    int mechanisms;
} dgi_attenuation;

struct dge_model {
    dgi_handle handle;
    dge_mesh *mesh;
    const dge_model *whole; /* itself, or the one that it is a rank's part of */
    const dge_model *given; /* the user's, of which a form has made this copy */
    dge_model *shot_of;     /* the model whose tables a shot shares; NULL for any other */

    dgi_assignment regions, boundaries;
    dgi_material *materials;   /* by entry of `regions`; see dgi_is_material() */
    dgi_material *own;         /* by cell, likewise; NULL until a cell has its own */
    dgi_condition *conditions; /* by entry of `boundaries` */

    dgi_attenuation attenuation;
    bool is_graded_anywhere, is_lossy_anywhere; /* see dgi_model_join_parts() */
    bool warned_of_cell_q;                      /* so that a million cells give one warning */

    int64_t point_source_count, earthquake_count, plane_wave_count, body_force_count;
    dgi_point_source *point_sources;
    dge_earthquake **earthquakes; /* they hold the sums of the subfaults' slips */
    dgi_digest slip_digest;       /* of all the slips, since a rank may drop some */
    dgi_plane_wave *plane_waves;
    dgi_body_force *body_forces;
};

/* A new model that holds the given one, and shares all of its arrays. */
dge_status dgi_model_share(dge_model *model, dge_model **copy);

/* Points a copy at the sources of a model, which must outlive that use. */
void dgi_model_borrow_sources(dge_model *copy, const dge_model *from);

/* Fails, naming the region, unless every cell has a material. */
dge_status dgi_model_check(const dge_model *model);

/* On a distributed mesh, learns what kinds of material the other ranks have, for the function below
 * and dgi_model_is_lossy(). A form does so when it takes a model. */
dge_status dgi_model_join_parts(dge_model *model);

/* Whether the material of any cell has a function. */
bool dgi_model_is_graded(const dge_model *model);

void dgi_warn_of_snapped_sources(const dge_model *model);

/* If it has a function, it has no numbers in the user's model, and only the cell's mean in that of
 * a form. model/samples.h gives it at a point. */
static inline const dgi_material *dgi_model_material(const dge_model *model, int64_t cell) {
    if (model->own != NULL && dgi_is_material(&model->own[cell]))
        return &model->own[cell];
    return &model->materials[model->regions.entries[cell]];
}

/* NULL for an interior face. */
static inline const dgi_condition *dgi_model_condition(const dge_model *model, int64_t face) {
    return model->mesh->faces[face].cells[1] < 0
               ? &model->conditions[model->boundaries.entries[face]]
               : NULL;
}

/* These three are for the setters: the model must not be in use, must be no shot unless it gets a
 * source, and holds the forcing. */
dge_status dgi_model_check_unused(const dge_model *model);
dge_status dgi_model_check_settable(const dge_model *model);
dge_status dgi_model_hold_forcing(dge_model *model, dge_forcing *forcing);

/* Keeps alive what the function of a material needs, if that is the library's. */
dge_status dgi_model_hold_material(dge_model *model, const dgi_material *material);

/* Unlike dgi_hold(), this can be undone. */
dge_status dgi_model_hold_earthquake(dge_model *model, dge_earthquake *earthquake);
void dgi_model_release_earthquakes(void *model);

#endif
