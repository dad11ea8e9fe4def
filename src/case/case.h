/* A case file, read into the library's handles. Each section has a file and a function, and
 * case.c lists them in the order in which they are read. */
#ifndef DRIVER_CASE_H
#define DRIVER_CASE_H

#include "base/dictionary.h"
#include "input/node.h"

enum { QUANTITY_COUNT = DGE_QUANTITY_ROTATION + 1 };
enum { DEFAULT_DEGREE = 4, MAX_DEGREE = 10, MAX_REFINEMENTS = 20 };
enum { MAX_CHOICES = 32 }; /* of those that the library names, such as schemes */

/* Whether a quantity comes from the gradient of the displacement. */
static inline bool is_derived(dge_quantity quantity) {
    return quantity >= DGE_QUANTITY_STRAIN;
}

typedef struct case_time {
    const node *section; /* NULL in a static case */
    double end, step;    /* step 0 is automatic */
    dge_scheme scheme;
} case_time;

/* An implicit scheme that is given no step chooses each one as it goes. */
typedef struct case_solver {
    const node *entry; /* NULL if the key is left out */
    dge_linear_solver method;
    int64_t limit; /* on iterations; 0 for the default */
} case_solver;

static inline bool steps_vary(const case_time *time) {
    return time->step == 0 && dge_scheme_is_implicit(time->scheme);
}

typedef struct case_harmonic {
    const node *section; /* NULL unless the case is harmonic */
    const node *entry;   /* its `omega` or `frequency` */
    int64_t count;
    double *given, *omegas;
} case_harmonic;

typedef struct case_modes {
    const node *section; /* NULL unless the case asks for natural modes */
    int64_t count;
    double near; /* in cycles per time */
} case_modes;

typedef struct case_estimate {
    const node *section; /* NULL unless the case asks for estimates */
    dge_indicator indicator;
    int64_t stride; /* 0 for the default */
} case_estimate;

/* By dge_indicator, dge_family and dge_continuity. Each ends with NULL. */
extern const char *const case_indicator_names[];
extern const char *const case_family_names[];
extern const char *const case_continuity_names[];

typedef struct receiver {
    const char *name;
    const char *file;              /* under --out */
    const char *place;             /* where it was given */
    const char *network, *station; /* of a name NET.STA from a station list, or NULL */
} receiver;

/* The first earthquake or double couple among the sources. */
typedef struct case_event {
    bool exists;
    double origin;          /* in seconds since 1970, in UTC; NaN if no file gives it */
    double delay;           /* the time of the run at which the origin falls */
    double point[3], depth; /* of the hypocentre, in the mesh's axes and below its top */
    double magnitude;
} case_event;

/* For `check` to print. */
typedef struct source_moment {
    int64_t source; /* its index in the list */
    double moment;
} source_moment;

typedef struct case_shot {
    const node *entry;
    const char *name;
    const char *folder; /* under --out */
} case_shot;

typedef struct case_receivers {
    int64_t count;
    receiver *list;
    double *points;
    dge_probe *probe; /* NULL without receivers */
} case_receivers;

/* What users have named, and what is called after it on disk. */
typedef struct case_name {
    const char *text, *place;
    const char *stem;
} case_name;

typedef struct case_output {
    double sample; /* 0 for every step */
    int quantity_count;
    dge_quantity quantities[QUANTITY_COUNT]; /* the displacement comes first */
    int64_t snapshot_count;
    double first_snapshot, snapshot_interval;
    double checkpoint; /* their interval; 0 for none but on a signal */
    bool pictures, sac, peaks;
    int64_t period_count; /* of the response spectra; 0 for none */
    double *periods, damping;
    int64_t reaction_count;
    case_name *reactions; /* their boundary groups */
} case_output;

/* Where a material or a surface is needed. */
typedef struct case_extent {
    int dimension;          /* of its points: the mesh's, and one less for a surface */
    double low[3], high[3]; /* of a box that holds them; they may be infinite */
    dge_function depth;     /* of each point below the top; NULL for a surface */
    void *user;
} case_extent;

/* The quantity with the highest frequencies among those that the outputs hold. */
dge_quantity case_hardest_quantity(const case_output *output);

typedef struct problem {
    job *job;
    const node *root;
    const char *title;
    int dimension;
    dge_projection *projection; /* NULL without a crs */
    dictionary grids;           /* that entries share */
    dge_mesh *mesh;
    double ground_frequency; /* that the cells of a `ground` resolve; 0 for another mesh */
    /* Only in the draft from which case_read_ground() sizes the cells. Its mesh is a mere box, so
     * the materials go to the ground, and take their extent and their depths from here. */
    dge_ground *ground;
    case_extent ground_extent;
    dge_model *model;
    bool has_pml;
    double bounds[2][3], interior[2][3]; /* the corners of the mesh, and of what a PML leaves */
    const node *first_q;                 /* of any material, or NULL */
    dge_space *space;
    dge_form *form;
    int64_t unknowns;
    dge_field *initial[2]; /* the displacement and the velocity, or NULL */
    struct formula *initial_formulas[2];
    int64_t shot_count;
    case_shot *shots;
    const case_shot *shot; /* in the copy that case_take_shot() makes */
    const node *sources;   /* of that shot or of the case, or NULL */
    int64_t source_coordinate_count;
    double *source_points; /* of forces, moments and hypocentres */
    dictionary time_tables, accelerograms, time_formulas,
        formula_families;         /* that time factors share */
    dge_earthquake **earthquakes; /* by source, while the case is read; a draft shares them */
    case_event event;
    int64_t moment_count;
    source_moment *moments;
    case_time time;
    case_solver solver; /* of a static case */
    case_harmonic harmonic;
    case_modes modes;
    case_estimate estimate;
    const node *adapt; /* NULL on a fixed mesh */
    case_receivers receivers;
    case_output output;
} problem;

/* Reads and checks a whole case, but for the sources of its shots. Its handles belong to the job.
 */
dge_status case_read(const node *root, problem *self);

/* Both copy a case, and give the copy a model with the sources of one shot. The second also gives
 * them to the form. The copy is for one scope of the job. */
dge_status case_read_shot(const problem *whole, int64_t index, problem *self);
dge_status case_take_shot(const problem *whole, int64_t index, problem *self);

/* Once the form has the sources, frees what this rank does not need of them. */
dge_status case_trim_earthquakes(const problem *self);

/* A hash of a case's items and of the files that it names, or NULL if one cannot be read twice. It
 * leaves out the shots, of which the second function adds one. */
const char *case_digest(const node *root);
const char *case_digest_shot(const problem *whole, const char *of_case, int64_t index);

/* Fills in the stems. It refuses names that would not each have a file of their own. */
dge_status case_make_stems(job *owner, const char *noun, int64_t count, case_name *names);

void case_warn_if_idle(const problem *self);
void case_warn_if_too_fine(const problem *self, double points_per_wavelength);

/* Names the file, or the shot, in a failure of the library that no single item has caused. */
dge_status case_blame_file(const problem *self, dge_status status);

static inline bool case_is_transient(const problem *self) {
    return self->time.section != NULL;
}

static inline bool case_is_harmonic(const problem *self) {
    return self->harmonic.section != NULL;
}

/* Whether loads make it move, and damping acts. */
static inline bool case_is_driven(const problem *self) {
    return case_is_transient(self) || case_is_harmonic(self);
}

static inline bool case_has_modes(const problem *self) {
    return self->modes.section != NULL;
}

static inline const char *case_kind(const problem *self) {
    return case_is_transient(self)  ? "transient"
           : case_is_harmonic(self) ? "harmonic"
           : case_has_modes(self)   ? "free-vibration"
                                    : "static";
}

/* Why the case can have no checkpoint, or NULL if it can. */
const char *case_checkpoint_obstacle(const problem *self);
dge_status case_add_fingerprints(const problem *self, dge_checkpoint *checkpoint);

/* 2 if the outputs have real and imaginary parts, else 1. */
int case_part_count(const problem *self);

/* `section` is NULL where the case leaves it out. */
dge_status case_read_time(problem *self, const node *section);
dge_status case_read_harmonic(problem *self, const node *section);
dge_status case_read_modes(problem *self, const node *section);
dge_status case_read_output(problem *self, const node *section);
dge_status case_read_shots(problem *self, const node *section);
dge_status case_read_crs(problem *self, const node *section);
dge_status case_read_mesh(problem *self, const node *section);
dge_status case_read_materials(problem *self, const node *section);
dge_status case_read_attenuation(problem *self, const node *section);
dge_status case_read_boundaries(problem *self, const node *section);
dge_status case_read_sources(problem *self, const node *section);
dge_status case_read_space(problem *self, const node *section);
dge_status case_read_flux(const problem *self,
                          const node *section); /* `space` again, for the form */
dge_status case_read_initial(problem *self, const node *section);
dge_status case_read_projection(const problem *self, const node *section); /* `initial` again */
dge_status case_read_estimate(problem *self, const node *section);
dge_status case_read_adapt(problem *self, const node *section);
dge_status case_read_receivers(problem *self, const node *section);

/* Makes the mesh from its entry `ground`. */
dge_status case_read_ground(problem *self, const node *entry, bool in_parts);

/* Among its sources, or those of any shot. */
bool case_has_plane_wave(const problem *self);

/* The lowest degree that `space` gives to any region. */
dge_status case_read_least_degree(const problem *self, int *least);

/* After those. It refuses the sources and receivers that lie in a PML. */
dge_status case_find_interior(problem *self);

/* Calls `read` for each entry of a map by group, with NULL as the group of `default`. */
typedef dge_status group_reader(problem *self, const node *entry, const char *group);
dge_status case_read_groups(problem *self, const node *section, dge_group_kind kind,
                            group_reader *read);

/* Refuses a `crs` that does not suit the mesh, and warns of one that distorts it. */
dge_status case_check_crs(const problem *self);

/* The grid of an entry's `file` and `extend`. */
dge_status case_read_grid(problem *self, const node *entry, const case_extent *extent,
                          dge_grid **grid);

/* Entries of `sources`. The second is for a `cmt` or an `srf`. */
dge_status case_read_double_couple(problem *self, const node *entry);
dge_status case_read_earthquake(problem *self, const node *entry);

/* `receivers` with a `format`, of which there may be `limit`. */
dge_status case_read_stations(problem *self, const node *section, int64_t limit);

/* What the `unit` of an entry says of the positions in its file. */
dge_status case_read_positions(const node *entry, dge_positions *positions);

/* A number, a formula or {file: ...}, as a function from places to heights. It needs no mesh. */
dge_status case_read_surface(problem *self, const node *entry, const case_extent *extent,
                             dge_function *function, void **user);

/* The point of an entry's `at`, with its `depth` if it has one. */
dge_status case_read_position(const problem *self, const node *entry, double *point);

/* Its two steps. The first puts the depth in the last coordinate, and the second makes that a
 * height. `place` is where the point was given. */
dge_status case_read_point(const problem *self, const node *entry, const char *key, double *point);
dge_status case_lower_point(const problem *self, const char *place, double *point);

/* The `time` factor of an entry, or NULL if it has none. */
dge_status case_read_signal(problem *self, const node *entry, dge_signal **signal);

/* The vector of formulas under `key` times the entry's `time`, or NULL without that key. */
dge_status case_read_forcing(problem *self, const node *entry, const char *key, bool on_boundary,
                             dge_forcing **forcing);

/* The same for each of several keys, which share the time factor. */
dge_status case_read_forcings(problem *self, const node *entry, const char *const *keys,
                              bool on_boundary, dge_forcing **forcings);

dge_status case_limit_steps(const case_time *time, double steps);

/* Refuses at once if the space on this many cells cannot fit in memory, before the mesh is made. */
dge_status case_check_memory(const problem *self, const node *entry, int dimension,
                             double tensor_cells, double other_cells);

/* The key `solver`: anywhere, at the top of a static case, and as the settings of a new solver. */
dge_status case_parse_solver(const node *entry, case_solver *solver);
dge_status case_read_solver(problem *self, const node *section);
dge_status case_set_solver(const problem *self, dge_solver *solver);
const char *case_solver_name(dge_linear_solver method);
const char *case_precision_name(dge_precision precision);

/* Gives a new adapter the keys of `adapt`, and the indicator. */
dge_status case_set_adapter(const problem *self, dge_adapter *adapter);

/* Gives a new integrator the keys of `time` that belong to its scheme. */
dge_status case_set_scheme(const case_time *time, dge_integrator *integrator);

#endif
