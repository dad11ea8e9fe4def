/* The solution  u = (-y sin(a x), pi/2 y cos(a x)),  with a = kappa pi. */
#include "papers/time_harmonic/time_harmonic.h"

#include <string.h>

typedef struct solution {
    double displacement[2], stress[3], divergence[2], force[2], rotation[1];
} solution;

static solution solution_at(const square_problem *task, const double *point) {
    const double a = task->kappa * M_PI, c = M_PI / 2, y = point[1];
    const double sine = sin(a * point[0]), cosine = cos(a * point[0]);
    const double pressure = task->lambda * (c - a * y), mu = task->mu, shear = mu * (1 + c * a * y);
    solution at = {
        .displacement = {-y * sine, c * y * cosine},
        .stress = {(pressure - 2 * mu * a * y) * cosine, (pressure + 2 * mu * c) * cosine,
                   -shear * sine},
        .divergence = {-a * (pressure - 2 * mu * a * y + mu * c) * sine,
                       -a * (shear + task->lambda) * cosine},
        .rotation = {(1 - c * a * y) * sine / 2},
    };
    for (int i = 0; i < 2; i++)
        at.force[i] = -task->kappa * task->kappa * at.displacement[i] - at.divergence[i];
    return at;
}

#define EXACT(member)                                                                              \
    static MANUFACTURED_FUNCTION(exact_##member) {                                                 \
        (void)normals, (void)time;                                                                 \
        for (int64_t p = 0; p < count; p++) {                                                      \
            const solution at = solution_at(user, &points[2 * p]);                                 \
            for (int i = 0; i < LENGTH(at.member); i++)                                            \
                *values++ = at.member[i];                                                          \
        }                                                                                          \
        return DGE_OK;                                                                             \
    }
EXACT(displacement)
EXACT(stress)
EXACT(divergence)
EXACT(force)
EXACT(rotation)

static dge_status create_model(study *owner, square_problem *task, dge_mesh *mesh,
                               dge_model **model) {
    manufactured medium = {.dimension = 2, .rho = 1, .lambda = task->lambda, .mu = task->mu};
    dge_forcing *force, *wall;
    TRY(manufactured_create_model(owner, &medium, mesh, false, model));
    TRY(dge_forcing_create_shape(owner->context, exact_force, task, NULL, &force));
    HOLD(owner, forcing, force);
    TRY(dge_forcing_create_shape(owner->context, exact_displacement, task, NULL, &wall));
    HOLD(owner, forcing, wall);
    TRY(dge_model_set_fixed(*model, NULL, DGE_COMPONENT_ALL, wall));
    return dge_model_add_body_force(*model, NULL, force);
}

/* The L2 norm of a function is the error of a field of zeros. */
static dge_status measure_exact(study *owner, square_problem *task, dge_space *space,
                                dge_quantity quantity, dge_function exact, double *norm) {
    dge_field *zeros;
    TRY(dge_field_create(space, quantity, &zeros));
    HOLD(owner, field, zeros);
    return dge_field_measure_error(zeros, exact, task, 0, norm);
}

static dge_status measure(study *owner, square_problem *task, dge_space *space,
                          const dge_solver *solver, square_errors *errors) {
    double error, norm, divergence;
    TRY(dge_solver_measure_stress_error(solver, exact_stress, exact_divergence, task, &error));
    TRY(measure_exact(owner, task, space, DGE_QUANTITY_STRESS, exact_stress, &norm));
    TRY(measure_exact(owner, task, space, DGE_QUANTITY_ACCELERATION, exact_divergence,
                      &divergence));
    errors->stress = error / hypot(norm, divergence);
    dge_field *rotation;
    TRY(dge_field_create(space, DGE_QUANTITY_ROTATION, &rotation));
    HOLD(owner, field, rotation);
    TRY(dge_field_measure_error(rotation, exact_rotation, task, 0, &norm));
    TRY(dge_solver_get_harmonic(solver, DGE_PART_REAL, rotation));
    TRY(dge_field_measure_error(rotation, exact_rotation, task, 0, &error));
    errors->rotation = error / norm;
    return DGE_OK;
}

static dge_status solve(study *owner, square_problem *task, square_errors *errors) {
    dge_mesh *mesh;
    dge_model *model;
    dge_space *space;
    dge_form *form;
    dge_solver *solver;
    TRY(create_unit_box(owner, 2, task->n, DGE_BOX_SIMPLEX, &mesh));
    TRY(create_model(owner, task, mesh, &model));
    TRY(dge_space_create(mesh, DGE_FAMILY_MIXED, task->degree, &space));
    HOLD(owner, space, space);
    if (task->penalty > 0)
        TRY(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
    TRY(dge_form_create(space, model, &form));
    HOLD(owner, form, form);
    if (task->penalty > 0)
        TRY(dge_form_set_penalty(form, DGE_PENALTY_TIME_HARMONIC, task->penalty));
    TRY(dge_solver_create(form, &solver));
    HOLD(owner, solver, solver);
    TRY(dge_solver_solve_harmonic(solver, task->kappa));
    return measure(owner, task, space, solver, errors);
}

/* The tables have coarse meshes on purpose. */
static void count_warning(void *user, dge_log_level level, const char *message) {
    ((square_errors *)user)->warnings +=
        level == DGE_LOG_WARNING && strstr(message, "under-resolved") == NULL;
}

dge_status solve_square(study *owner, square_problem task, square_errors *errors) {
    *errors = (square_errors){.stress = NAN, .rotation = NAN};
    const int64_t held = owner->held_count;
    TRY(dge_context_set_log(owner->context, count_warning, errors));
    const dge_status status = solve(owner, &task, errors);
    study_release(owner, held);
    TRY(job_listen(owner->job));
    return status;
}
