/* The physical problem on a mesh: materials, boundary conditions and sources.
 *
 * A NULL region or boundary stands for the default, which covers what no named entry does.
 * Setting a group again replaces its entry, so conditions do not add up; two groups that share a
 * cell or face cannot both have one. The boundary is free unless set. Interior faces take no
 * condition, and a group with no others is refused. While a form, a snapshot or a shot uses a
 * model, a change gives DGE_ERROR_IN_USE. */
#ifndef DGELASTIC_MODEL_H
#define DGELASTIC_MODEL_H

#include "base.h"

DGE_BEGIN

/* Add these up to fix several components. */
typedef enum dge_component {
    DGE_COMPONENT_X = 1,
    DGE_COMPONENT_Y = 2,
    DGE_COMPONENT_Z = 4,
    DGE_COMPONENT_ALL = 7
} dge_component;

/* An empty model: no material, no source, and a free boundary. */
DGE_API dge_status dge_model_create(dge_mesh *mesh, dge_model **model);
DGE_API void dge_model_destroy(dge_model *model);

/* A shot is a model that shares the materials, the attenuation and the boundary conditions of
 * another, and cannot change them. It starts without any source: add its own, and give it to
 * dge_form_set_sources(). */
DGE_API dge_status dge_model_create_shot(dge_model *model, dge_model **shot);

/* Gives a copy of the material to the cells of a region. */
DGE_API dge_status dge_model_set_material(dge_model *model, const char *region,
                                          const dge_material *material);

/* A cell's own material wins over its region's. */
DGE_API dge_status dge_model_set_cell_material(dge_model *model, int64_t cell,
                                               const dge_material *material);

/* Gives every cell a material of its own, from a row of `properties` for each. They are those that
 * dge_material_create_function() takes. */
DGE_API dge_status dge_model_set_cell_properties(dge_model *model, int properties,
                                                 const double *values);

/* As dge_material_evaluate(), with the material of a cell for each point. */
DGE_API dge_status dge_model_evaluate_material(const dge_model *model, int properties,
                                               int64_t count, const int64_t *cells,
                                               const double *points, double *values);

/* The frequency, in cycles per time, at which materials with a Q have their given speeds. Waves are
 * slower below it and faster above. There is no default: a form refuses a Q without it. */
DGE_API dge_status dge_model_set_attenuation(dge_model *model, double frequency);

/* A run in time holds Q constant from the frequency `low` to `high`. With 0 for both, the default,
 * the band comes from the signals and the run's planned end. */
DGE_API dge_status dge_model_set_attenuation_band(dge_model *model, double low, double high);

/* The number of relaxation mechanisms that do so, up to 10. Each costs a vector of memory. 0, the
 * default, takes the fewest that hold Q within 2%. */
DGE_API dge_status dge_model_set_mechanism_count(dge_model *model, int count);

/* Prescribes these components, a sum of dge_component values, of the displacement, as zero if
 * `displacement` is NULL. The other components are free of traction. */
DGE_API dge_status dge_model_set_fixed(dge_model *model, const char *boundary, int components,
                                       dge_forcing *displacement);

/* The same, with the other components of sigma n prescribed, so some must be left. Each forcing
 * counts in its own components only. */
DGE_API dge_status dge_model_set_fixed_with_traction(dge_model *model, const char *boundary,
                                                     int components, dge_forcing *displacement,
                                                     dge_forcing *traction);

/* Prescribes sigma n. NULL makes the boundary free. */
DGE_API dge_status dge_model_set_traction(dge_model *model, const char *boundary,
                                          dge_forcing *traction);

/* The dashpot sigma n = -Z u', with the impedance matrix Z = (rho n.D.n)^(1/2). `incident`, if not
 * NULL, is the displacement of a wave that enters along the normal: it adds 2 Z incident'. */
DGE_API dge_status dge_model_set_absorbing(dge_model *model, const char *boundary,
                                           dge_forcing *incident);

/* A perfectly matched layer (PML), which lets waves leave without an echo. It lies inside the mesh,
 * along each side that has faces of this boundary, and ends at a fixed wall. Each side must be flat
 * and normal to an axis. A `thickness` of 0 takes three cells, or four with a plane wave. Sources
 * and recorders inside it are refused, and the fields there are not those of the ground. A static
 * solve sees only the wall. */
DGE_API dge_status dge_model_set_pml(dge_model *model, const char *boundary, double thickness);

/* The box that the PML leaves, as two corners. A side without one gives an infinite coordinate. */
DGE_API dge_status dge_model_find_interior(const dge_model *model, double *low, double *high);

/* A force at a point in the mesh. On a face, edge or vertex it counts once, as the mean over the
 * cells there. A NULL signal stands for 1. A point just outside is put on the surface, as
 * dge_mesh_find_nearest() says, and dge_form_create() then warns of all such sources at once. */
DGE_API dge_status dge_model_add_force(dge_model *model, const double *point, const double *vector,
                                       dge_signal *signal);

/* The force -div(M delta) of a moment tensor M, as a symmetric tensor of 3 or 6 numbers. */
DGE_API dge_status dge_model_add_moment(dge_model *model, const double *point, const double *tensor,
                                        dge_signal *signal);

/* A force per volume in a region, or everywhere for NULL. Body forces add up. */
DGE_API dge_status dge_model_add_body_force(dge_model *model, const char *region,
                                            dge_forcing *force);

/* A plane wave that rises along the last axis. Alone in the lowest material, it would have the
 * displacement `vector` times the signal at the height `level`, which may lie outside the mesh. The
 * bottom must be flat, of one material, and absorbing or a PML. It and the open sides take only
 * what is scattered: beyond them the ground goes on in flat layers. Plane waves add up. The signal
 * is NULL for a harmonic solve only. A time function is called far ahead of the run, and past its
 * end. dge_form_create() refuses a model that the wave cannot enter. */
DGE_API dge_status dge_model_add_plane_wave(dge_model *model, double level, const double *vector,
                                            dge_signal *signal);

/* An estimate of the angular frequency above which the model's signals hold only a few per cent of
 * their peak amplitudes; 0 without a signal. A table or a time function counts from time 0 to
 * `end_time`, a step by its slope, an accelerogram by its acceleration, and a wavelet not at all if
 * it is far past `end_time`. The time within a general forcing's function is not seen. */
DGE_API dge_status dge_model_find_bandwidth(const dge_model *model, double end_time, double *omega);

/* The frequency, in cycles per time, up to which a mesh must resolve the waves if a run to
 * `end_time` records this quantity; 0 without a signal that varies. A run checks its mesh there. */
DGE_API dge_status dge_model_find_frequency(const dge_model *model, double end_time,
                                            dge_quantity quantity, double *frequency);

/* A new model with the same materials, conditions and sources, on a relative of its mesh: see
 * dge_mesh_adapt(). That mesh needs the groups in use, and cannot merge different materials. */
DGE_API dge_status dge_model_transfer(const dge_model *model, dge_mesh *mesh,
                                      dge_model **transferred);

DGE_END

#endif
