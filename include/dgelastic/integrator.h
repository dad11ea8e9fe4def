/* Integrators: they advance a form in time.
 *
 * An integrator starts at its first step, read or checkpoint. Settings and initial fields come
 * before that, unless stated, or give DGE_ERROR_IN_USE. A setting that the scheme does not have
 * gives DGE_ERROR_UNSUPPORTED. No time may be more than 1e11 steps or sampling intervals from 0. */
#ifndef DGELASTIC_INTEGRATOR_H
#define DGELASTIC_INTEGRATOR_H

#include "solver.h"

DGE_BEGIN

typedef enum dge_scheme {
    /* Explicit. */
    DGE_SCHEME_LEAPFROG = 0,  /* of second order */
    DGE_SCHEME_LEAPFROG4 = 1, /* of fourth order in the waves' phase */
    /* Implicit. */
    DGE_SCHEME_NEWMARK = 2,        /* by default the trapezoidal rule, of second order */
    DGE_SCHEME_BACKWARD_EULER = 3, /* of first order, and strongly damping */
    DGE_SCHEME_DG = 4,             /* discontinuous Galerkin in time; its steps are called slabs */
    /* The explicit scheme that meets the tolerance at least cost. It needs the planned end. */
    DGE_SCHEME_AUTO = 5,
    /* Explicit: leap-frog in which small or stiff cells take 2, 4, 8, ... shorter steps in each.
     * It needs SIP without a velocity penalty, and on simplices the modal space. Its start refuses
     * any other form, and a step that is too long. */
    DGE_SCHEME_LEAPFROG_LOCAL = 6
} dge_scheme;

typedef enum dge_precision { DGE_PRECISION_DOUBLE = 0, DGE_PRECISION_SINGLE = 1 } dge_precision;

/* The name of a scheme as a case file spells it, or NULL for a value that is none. */
DGE_API const char *dge_scheme_name(dge_scheme scheme);

/* 1 for a scheme that solves linear systems, and else 0. */
DGE_API int dge_scheme_is_implicit(dge_scheme scheme);

/* An integrator at rest at time 0. Nothing costly happens until it starts. */
DGE_API dge_status dge_integrator_create(dge_form *form, dge_scheme scheme,
                                         dge_integrator **integrator);
DGE_API void dge_integrator_destroy(dge_integrator *integrator);

/* The length of a step. One above the stable limit is refused. 0, the default, chooses it:
 * leap-frog from that limit, and time-DG slab by slab, for which it needs the planned end. Newmark
 * and backward Euler need a length. An implicit scheme takes a new one at any time. */
DGE_API dge_status dge_integrator_set_step_length(dge_integrator *integrator, double length);

/* The precision in which an explicit scheme keeps its state and takes its steps; double by default.
 * Single precision is faster and takes less memory. It works in any units, and all arrays and files
 * still hold doubles. Set it before the length of a step, whose check is otherwise made in double
 * precision. A form that cannot run in single precision, such as one in a modal space, runs in
 * double, and the start warns of that with the reason. */
DGE_API dge_status dge_integrator_set_precision(dge_integrator *integrator,
                                                dge_precision precision);

/* The time of the initial state: 0, the default, or later. */
DGE_API dge_status dge_integrator_set_start_time(dge_integrator *integrator, double time);

/* The planned end: an automatic step then lands on it, and progress is measured against it. With
 * a Q it also bounds the automatic band from below. */
DGE_API dge_status dge_integrator_set_end_time(dge_integrator *integrator, double time);

/* As dge_form_find_resolution(), at the top of the band that this quantity has over the planned
 * run: each derivative raises it. The start of a run does this for what its recorders record, so
 * call it only for the number, or for a quantity that you take from fields. It warns once for each
 * form. Without an end time, time functions are left out. */
DGE_API dge_status dge_integrator_find_resolution(dge_integrator *integrator, dge_quantity quantity,
                                                  double *points_per_wavelength);

/* Copies a displacement or a velocity as the initial state. Both are zero by default. With a Q the
 * displacement counts as having been held for long, so it starts relaxed. */
DGE_API dge_status dge_integrator_set_initial(dge_integrator *integrator, const dge_field *field);

/* Time-DG's degree, from 1 to 8, for the slabs to come; at any time. The default is 3. */
DGE_API dge_status dge_integrator_set_degree(dge_integrator *integrator, int degree);

/* The accuracy of automatic steps, which then need the planned end.
 *
 * An explicit scheme keeps dge_integrator_estimate_time_error() within it, for the recorders that
 * exist at the start. The default is 0.005 for DGE_SCHEME_AUTO, and else none.
 *
 * Time-DG takes it at any time. The jumps of the velocity then dissipate, up to the
 * planned end, at most tolerance^2 of the peak kinetic energy. The default is 0.01. If the
 * initial state rings in the mesh's fastest modes, a looser one is used, with a warning. */
DGE_API dge_status dge_integrator_set_tolerance(dge_integrator *integrator, double tolerance);

/* Newmark's parameters. The defaults are 1/4 and 1/2. A gamma above 1/2 damps, and is of first
 * order. A beta below gamma / 2 limits the step. */
DGE_API dge_status dge_integrator_set_newmark(dge_integrator *integrator, double beta,
                                              double gamma);

/* For an implicit scheme. The default is DGE_LINEAR_SOLVER_AUTO. */
DGE_API dge_status dge_integrator_set_linear_solver(dge_integrator *integrator,
                                                    dge_linear_solver solver);

/* The relative residual at which iterations stop, 1e-10 by default, and the most that one solve may
 * take, 20,000 by default; at any time. A step whose solve falls short gives DGE_ERROR_NUMERIC, and
 * can be tried again. */
DGE_API dge_status dge_integrator_set_residual(dge_integrator *integrator, double residual);
DGE_API dge_status dge_integrator_set_iteration_limit(dge_integrator *integrator, int64_t limit);

/* Does the costly set-up now rather than in the first step. Either way the start warns of a mesh or
 * a recorder that is too coarse for the signals, and of signals that the run cuts off or misses. */
DGE_API dge_status dge_integrator_start(dge_integrator *integrator);

/* Goes on to the end of the next step. */
DGE_API dge_status dge_integrator_step(dge_integrator *integrator);

/* Goes on to exactly `time`, which need not be the end of a step and does not alter the steps. A
 * solution that turns non-finite, or that NIP or IIP makes grow, gives DGE_ERROR_NUMERIC, as does
 * every later step or read; recorders keep their rows up to then. After any other failure, here or
 * in dge_integrator_step(), the steps that were completed stand and the run can go on. */
DGE_API dge_status dge_integrator_advance(dge_integrator *integrator, double time);

/* The present time, and the number of steps taken. The last step may end after that time. */
DGE_API double dge_integrator_time(const dge_integrator *integrator);
DGE_API int64_t dge_integrator_step_count(const dge_integrator *integrator);

/* The length of the step in use. An automatic one is 0 until the integrator has started, and for
 * time-DG that of the last slab. */
DGE_API double dge_integrator_step_length(const dge_integrator *integrator);

/* The scheme in use. It is DGE_SCHEME_AUTO only until the start has chosen one, and for NULL. */
DGE_API dge_scheme dge_integrator_scheme(const dge_integrator *integrator);

/* The precision in use. Until the start it is the one that was set. */
DGE_API dge_precision dge_integrator_precision(const dge_integrator *integrator);

/* Starts the integrator, and estimates the share of a seismogram's peak that an explicit scheme
 * costs by the planned end; at most 1. It goes by the signals, and by the quantities of the
 * recorders and of dge_integrator_find_resolution(). It is NaN for an implicit scheme, without an
 * end, and without a signal that varies. The start of a run with recorders warns above 0.01. */
DGE_API dge_status dge_integrator_estimate_time_error(dge_integrator *integrator, double *error);

/* Starts the integrator, and gives the level of each cell of the mesh, which is below 32. A cell of
 * level l takes 2^l local steps in each step. All are 0 but under DGE_SCHEME_LEAPFROG_LOCAL. */
DGE_API dge_status dge_integrator_get_levels(dge_integrator *integrator, int *levels);

/* Starts the integrator, and tells how it holds Q constant: the band, as two frequencies; the
 * number of mechanisms; and the largest relative error of any Q within the band. All are 0 without
 * a Q. */
DGE_API dge_status dge_integrator_get_attenuation(dge_integrator *integrator, double *band,
                                                  int *mechanisms, double *error);

/* Starts the integrator, and gives the largest ratio of a PML's damping along its side to that
 * across it. It is 0 unless the ground there carries backward waves, which would otherwise grow.
 * Such a layer is no longer perfectly matched, and `echo` estimates what it reflects of an oblique
 * wave. */
DGE_API dge_status dge_integrator_get_pml(dge_integrator *integrator, double *ratio, double *echo);

/* The solver in use; DGE_LINEAR_SOLVER_AUTO before the start and for leap-frog. */
DGE_API dge_linear_solver dge_integrator_linear_solver(const dge_integrator *integrator);

/* The work so far: the pairs of length and degree that were factorised, and the iterations. */
DGE_API int64_t dge_integrator_factorisation_count(const dge_integrator *integrator);
DGE_API int64_t dge_integrator_iteration_count(const dge_integrator *integrator);

/* Fills a field with its quantity at the present time; between two slabs, that of the earlier. It
 * costs about one explicit step. With a Q a displacement also gets the memory, for its stress. */
DGE_API dge_status dge_integrator_get_field(dge_integrator *integrator, dge_field *field);

/* The scheme's discrete energy. It costs about one explicit step. It is  v.Mv / 2 + u.Ku / 2  at
 * the present time; but for leap-frog  v.Mv / 2 + u(n+1).K u(n) / 2  at the end of the present
 * step, with v = (u(n+1) - u(n)) / step, and for its fourth order the like with a modified K. With
 * a Q it includes what the mechanisms hold, costs a further step for each of them, and is that at
 * the end of the present step for every scheme. */
DGE_API dge_status dge_integrator_measure_energy(dge_integrator *integrator, double *energy);

/* Advances an integrator that has taken no step to `time`, and gives its error in the energy norm
 * of space and time. The square of that is the error's energy just after the start and at `time`,
 * plus the energy of its jumps, plus the integral of 2 rho zeta |velocity error|^2 over space and
 * time. The functions are those of dge_form_measure_error(); with all three NULL it is the
 * solution's norm. After a failure the steps that were completed stand. */
DGE_API dge_status dge_integrator_measure_error(dge_integrator *integrator, dge_function exact,
                                                dge_function exact_gradient,
                                                dge_function exact_velocity, void *user,
                                                double time, double *error);

DGE_END

#endif
