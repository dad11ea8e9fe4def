/* The integrator keeps the clock, the settings and the recorders. A stepper does the numerics. */
#ifndef DGI_INTEGRATOR_H
#define DGI_INTEGRATOR_H

#include "form/solvers/linear.h"
#include "time/run_checks.h"
#include "time/storage.h"
#include "time/time_error.h"

enum { DGI_MAX_HISTORY = 12, DGI_MAX_SETTINGS = 2 };

enum { DGI_TOLERANCE = 1 }; /* its place among the settings; 0 there stands for none */

/* Times this close, relatively, are the same time. */
#define DGI_TIME_SLACK 1e-12

/* Beyond this many steps or rows from 0, times no longer tell one from the next. */
#define DGI_MAX_STEPS 1e11

typedef struct dgi_stepper dgi_stepper;
struct dgi_archive;

/* Within its last step a scheme's solution is a weighted sum of `depth` vectors, which it hands to
 * dgi_publish() as it makes them. Recorders keep only their samples of these. */
typedef struct dgi_scheme {
    const char *name;
    dge_scheme number;
    bool implicit;            /* it solves linear systems, and its step may change during a run */
    const char *pml_obstacle; /* why it takes no PML; NULL if it takes one */
    bool adapts_step;         /* it can choose each step as it goes */
    bool has_estimator;       /* of its error in time: see analysis/euler.h */

    /* Of an explicit scheme: its stable step and the work of a step, over leap-frog's, and the
     * order of a wave's phase. */
    double reach, cost;
    int phase_order;
    bool has_levels; /* then those are of level 0 alone: see time/local_steps.h */

    /* The row that runs this form. NULL if this one runs all. */
    const struct dgi_scheme *(*choose_variant)(const dge_form *form);

    /* Its own settings, which only its file names. A checkpoint holds a run to them. */
    int setting_count;
    double defaults[DGI_MAX_SETTINGS];

    /* Its degree in time. NULL if it meets the equation at the ends of steps, not inside them. */
    int (*degree)(const dge_integrator *integrator);

    /* Fails, giving the limit, if a step of this length is unstable. NULL if none is. */
    dge_status (*check_step)(dge_integrator *integrator, double step);

    /* Sets the integrator's `step` and `depth`, and makes the state at its `origin`. */
    dge_status (*start)(dge_integrator *integrator, dgi_stepper **stepper);

    /* Publishes vectors that give that state. */
    dge_status (*publish_start)(dgi_stepper *self);

    /* Takes a step, sets the integrator's `reached`, and publishes. */
    dge_status (*step)(dgi_stepper *self);

    /* The weights of the vectors, oldest first, for the derivative of this order. */
    void (*weigh)(const dgi_stepper *self, double time, int order, double *weights);

    /* That derivative of the whole solution, at a time within the last step. */
    dge_status (*read)(dgi_stepper *self, double time, int order, double *vector);

    /* Memory field r at such a time. It is called only with a Q. */
    void (*read_memory)(const dgi_stepper *self, double time, int r, double *field);

    dge_status (*measure_energy)(dgi_stepper *self, double *energy);

    /* For a gradient, just after a step in double precision: its velocity before a PML divides it,
     * and the acceleration that leapfrog4 corrected. Either may be NULL. The member is NULL without
     * an adjoint. */
    dge_status (*read_rates)(dgi_stepper *self, double *velocity, double *acceleration);

    /* Saves the stepper's state, or restores it once the integrator has its clock: from a file in a
     * new stepper, and from memory in the same one. */
    dge_status (*archive)(dgi_stepper *self, struct dgi_archive *archive);
} dgi_scheme;

struct dgi_stepper {
    dgi_handle handle;
    dge_integrator *integrator;
    dgi_storage storage;
    dgi_array level;                /* an explicit scheme's u, once it has taken a step */
    struct dgi_memory *memory;      /* see time/memory.h; NULL without a Q */
    struct dgi_balance *balance;    /* see time/balance.h; NULL if none is kept */
    struct dgi_growth_watch *watch; /* see time/growth.h; NULL without a PML */
    struct dgi_local_steps *local;  /* see time/local_steps.h; NULL with one level */
};

/* Why an integrator is beyond use. */
typedef enum dgi_halt_cause {
    DGI_RUNNING,
    DGI_NON_FINITE,
    DGI_UNSTABLE,
    DGI_GROWING,
    DGI_HALF_STEPPED
} dgi_halt_cause;

/* Is told of each step as soon as it is taken, and again before the next, so that after a failure
 * it misses none. */
typedef struct dgi_observer {
    dge_status (*observe)(void *user);
    void *user;
    struct dgi_observer *next;
} dgi_observer;

struct dge_integrator {
    dgi_handle handle;
    dge_form *given_form;
    dge_form *form; /* that one, or its variant for this run: see form/runs.h */
    dge_scheme wanted_scheme;
    const dgi_scheme *scheme; /* for DGE_SCHEME_AUTO, leapfrog4 until the start has chosen */
    double origin;            /* the time of the initial state */
    double wanted_step, end;  /* 0 if not set */
    double *initial[2];       /* displacement and velocity, or NULL for zero; until the start */
    double settings[DGI_MAX_SETTINGS]; /* the scheme's */
    dge_precision precision;           /* as wanted; the form of the run tells which it has */
    dgi_linear linear;
    dgi_run_checks checks;
    dgi_recorded_waves waves;

    dgi_stepper *stepper; /* NULL before the start */
    double step;
    int depth;
    int64_t step_count;
    double reached; /* the end of the last step */
    double time;    /* the user's, within that step */
    dgi_halt_cause halted;
    bool at_rest;      /* it has started with no initial state or moving wall, and taken no step */
    int64_t revisions; /* of the couplers' values */

    dge_recorder *recorders; /* a list; they hold the integrator, not it them */
    bool recorders_primed;
    int64_t recorders_made;
    dgi_observer *observers; /* likewise */
    int64_t adapters;        /* that have started with this as their pattern */
    int64_t gradients;       /* among the observers */
};

extern const dgi_scheme dgi_leapfrog, dgi_leapfrog4, dgi_leapfrog_local;
extern const dgi_scheme dgi_newmark, dgi_backward_euler, dgi_time_dg;

/* The variant of leapfrog4 for a PML, and for any damping but a uniform zeta. */
extern const dgi_scheme dgi_damped_leapfrog4;

/* The row that runs a form under a scheme. */
const dgi_scheme *dgi_find_scheme(dge_scheme number, const dge_form *form);

/* These fail, naming the setting, once an adapter has started from the integrator, and the second
 * also once that has started itself. */
dge_status dgi_check_unadapted(const dge_integrator *self, const char *setting);
dge_status dgi_check_unstarted(const dge_integrator *self, const char *setting);

/* For the setters of one scheme's own settings: fails with the sentence for any other scheme. */
dge_status dgi_check_scheme(const dge_integrator *self, const dgi_scheme *owner,
                            const char *sentence);

/* How analysis follows a run. An observer must be removed before it is freed. */
void dgi_add_observer(dge_integrator *self, dgi_observer *observer);
void dgi_remove_observer(dge_integrator *self, const dgi_observer *observer);

/* A derivative of the solution at any time of the last step, its start included. */
static inline dge_status dgi_read_state(const dge_integrator *self, double time, int order,
                                        double *vector) {
    return self->scheme->read(self->stepper, time, order, vector);
}

/* It rises whenever what a stepper has worked out for reading the state has gone stale. */
static inline int64_t dgi_edition(const dge_integrator *self) {
    return self->step_count + self->revisions;
}

/* Before the start, takes the form for the planned end as it stands. */
dge_status dgi_plan_form(dge_integrator *self);

/* While the first stepper is made, once the form has its operator. */
bool dgi_starts_at_rest(const dge_integrator *self);

/* What follows the making of the first stepper. */
void dgi_end_start(dge_integrator *self);

/* Starts, and gives the recorders the state at the start. */
dge_status dgi_get_ready(dge_integrator *self);

/* An integrator of another form, with the scheme and the settings of `pattern` but for its start,
 * its end and its initial state. */
dge_status dgi_integrator_create_like(const dge_integrator *pattern, dge_form *form,
                                      dge_integrator **integrator);

/* Hands the recorders, with their rows, to an integrator that starts on another mesh where the
 * first has stopped. The first call does all that can fail, and changes nothing that shows. */
dge_status dgi_prepare_recorders(const dge_integrator *from, const dge_integrator *to);
void dgi_move_recorders(dge_integrator *from, dge_integrator *to);

/* The longest step, at most `limit`, that divides the planned run. */
double dgi_fit_step(const dge_integrator *integrator, double limit);

/* The number of steps of a started explicit scheme that it takes to reach a time. */
int64_t dgi_first_level_at(const dge_integrator *integrator, double time);

/* How much of the way from the start to `time`, or to a later planned end, lies before `now`. */
double dgi_share_done(const dge_integrator *integrator, double now, double time);

/* Marks the integrator as beyond use, and says why. */
dge_status dgi_halt(dge_integrator *integrator, dgi_halt_cause cause);

/* By quantity, the longest interval of its recorders, or -1 if it has none. */
void dgi_find_longest_intervals(const dge_integrator *integrator, double *intervals);

/* Gives a recorder's probe or NULL, and moves on to the next in its integrator's list. */
const dge_probe *dgi_next_probe(const dge_recorder **recorder);

/* `memory` goes with the vector, in its precision and unit, and is NULL without a Q. */
void dgi_publish(const dge_integrator *integrator, dgi_array vector,
                 const dgi_memory_fields *memory);

/* Adds a multiple of a vector without memory to each of the last `depth` that were published. */
void dgi_add_to_published(const dge_integrator *integrator, const double *weights,
                          dgi_array vector);

/* Fits the recorders to the form of a run that has started. */
dge_status dgi_ready_recorders(const dge_integrator *integrator);

/* Has each recorder write its rows up to `time`, within the last step. */
dge_status dgi_record(const dge_integrator *integrator, double time);

#endif
