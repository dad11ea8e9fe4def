/* Time-harmonic solves in any space. */
#include "form/solvers/harmonic.h"

#include "base/team.h"
#include "form/resolution.h"
#include "linalg/vector.h"
#include "model/drives.h"
#include "model/quality.h"

enum { MAX_REFINEMENTS = 12 };

/* The relative error at which refinement stops. */
static const double SETTLED = 1e-11;

/* Gains, about omega^2 / |omega^2 - eigenvalue|. Waves that leave through absorbing sides have a
 * gain of pi for each wavelength that they travel, so a complex system is allowed more. */
static const double RESONANT = 100, RESONANT_IF_COMPLEX = 1e4, SINGULAR = 1e11;

/* The share of noise that lets a resonance show even if the loads do not excite it. */
static const double NOISE = 0.3;

static dge_status check_amplitudes(const dge_model *model) {
    const char *culprit = NULL;
    for (dgi_drive drive = {.model = model}; dgi_next_drive(&drive);)
        if (drive.signal != NULL || dgi_drive_is_unsteady(&drive))
            culprit = drive.noun;
    if (culprit != NULL)
        return FAIL(CONTEXT(model), DGE_ERROR_UNSUPPORTED,
                    "a %s has a signal or depends on time, which has no meaning in a harmonic "
                    "solve; give its amplitude alone, as a constant or a shape",
                    culprit);
    return DGE_OK;
}

static double length(const dgi_harmonic *system, const double *displacement) {
    return sqrt(dgi_dot(CONTEXT(system), system->displacement_size, displacement, displacement));
}

/* Refines until the corrections vanish or stall. The last one tells the error that is left. */
static dge_status converge(dgi_harmonic *system, double *state, double *work, double *error) {
    TRY(system->methods->refine(system, true, state));
    double previous = 1;
    for (int step = 0; step < MAX_REFINEMENTS; step++) {
        COPY(work, state, system->displacement_size);
        TRY(system->methods->refine(system, false, state));
        dgi_add_scaled(CONTEXT(system), system->displacement_size, -1, state, work);
        const double change = length(system, work);
        *error = change == 0 ? 0 : change / length(system, state);
        if (!(*error < previous / 2) || *error < SETTLED)
            break;
        previous = *error;
    }
    return DGE_OK;
}

/* One step of inverse iteration from the solution, which is also its relative sensitivity to
 * omega^2: a condition number that depends on neither the units nor the mesh. */
static dge_status measure_gain(dgi_harmonic *system, const double *state, double *work,
                               double *gain) {
    const int64_t size = system->displacement_size;
    const double own = length(system, state), noise = NOISE * sqrt(12 / (double)size);
    uint64_t seed = 1;
    for (int64_t i = 0; i < size; i++)
        work[i] = (own > 0 ? state[i] / own : 0) + noise * (dgi_random(&seed) - 0.5);
    TRY(system->methods->respond(system, work));
    *gain = length(system, work);
    return DGE_OK;
}

static dge_status fail_at_resonance(const dgi_harmonic *system) {
    return FAIL(CONTEXT(system), DGE_ERROR_NUMERIC,
                "omega = %.10g is at a resonance, where there is no bounded solution; change the "
                "frequency, or add damping",
                system->omega);
}

static dge_status judge(const dgi_harmonic *system, const double *state, double error,
                        double gain) {
    dge_context *const context = CONTEXT(system);
    const bool resonant = gain > (system->is_complex ? RESONANT_IF_COMPLEX : RESONANT);
    if (gain > SINGULAR || (resonant && !(error < DGI_USELESS)))
        return fail_at_resonance(system);
    if (!(error < DGI_USELESS) || !dgi_all_finite(system->state_size, state))
        return FAIL(context, DGE_ERROR_NUMERIC,
                    "the system is singular to round-off at omega = %.10g: that is a resonance, or "
                    "too low a frequency for a body that is free to move",
                    system->omega);
    if (resonant)
        dgi_log(context, DGE_LOG_WARNING,
                "omega = %.10g is near a resonance: an error in the wave speeds, or in the mesh's "
                "rendering of them, grows %.2g times in the solution",
                system->omega, 2 * gain);
    if (error > DGI_DOUBTFUL)
        dgi_log(context, DGE_LOG_WARNING,
                "the system is ill-conditioned at omega = %.10g: round-off leaves a relative error "
                "of about %.1g",
                system->omega, error);
    return DGE_OK;
}

static dge_status tune(dgi_harmonic *system, double omega) {
    if (system->factorised && system->omega == omega)
        return DGE_OK;
    system->omega = omega;
    const dge_status status = system->methods->factorise(system);
    system->factorised = status == DGE_OK;
    return status == DGE_ERROR_NUMERIC ? fail_at_resonance(system) : status;
}

static dge_status check_frequency(const dge_form *form, double omega) {
    REQUIRE(CONTEXT(form), omega >= 0 && isfinite(omega * omega),
            "omega must be zero or positive, and finite, not %g", omega);
    if (form->space->mixed && omega == 0)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "the mixed method divides by omega^2, so it cannot take omega = 0; solve the "
                    "static problem in a modal or spectral space, or give a small omega");
    return DGE_OK;
}

dge_status dge_solver_solve_harmonic(dge_solver *solver, double omega) {
    REQUIRE_HANDLE(solver);
    dge_form *const form = solver->form;
    TRY(dgi_refuse_parallel(CONTEXT(form), "a harmonic solve", "it needs a direct solver"));
    TRY(check_frequency(form, omega));
    TRY(check_amplitudes(form->model));
    TRY(dgi_check_resolution(form, omega, "", &(double){0}));
    if (solver->harmonic == NULL) {
        TRY((form->space->mixed ? dgi_mixed_create : dgi_harmonic_create)(form, &solver->harmonic));
        solver->harmonic->shot_count = form->shot_count;
    }
    dgi_harmonic *const system = solver->harmonic;
    if (system->shot_count != form->shot_count)
        TRY(system->methods->take_loads(system));
    system->shot_count = form->shot_count;
    TRY(tune(system, omega));
    SCRATCH(scratch, CONTEXT(solver));
    NEW(&scratch, double, state, system->state_size);
    NEW(&scratch, double, work, system->displacement_size);
    double error = 0, gain = 0;
    TRY(converge(system, state, work, &error));
    TRY(measure_gain(system, state, work, &gain));
    TRY(judge(system, state, error, gain));
    dgi_free(&scratch, work);
    dgi_free(POOL(solver), solver->state);
    dgi_pool_merge(POOL(solver), &scratch);
    solver->state = state;
    solver->omega = omega;
    solver->shot_count = form->shot_count;
    return DGE_OK;
}

dge_status dgi_check_solved(const dge_solver *solver) {
    REQUIRE_HANDLE(solver);
    REQUIRE(CONTEXT(solver), solver->state != NULL, "the solver has no harmonic solution yet");
    return DGE_OK;
}

/* The stress of one part takes the other part too: see dgi_harmonic_media(). */
static dge_status attach_memory(const dge_solver *solver, dge_part part, dge_field *field) {
    if (field->quantity != DGE_QUANTITY_DISPLACEMENT || !dgi_model_is_lossy(solver->form->model))
        return dgi_field_set_media(field, NULL);
    AUTO_RELEASE dgi_media *media = NULL;
    TRY(dgi_harmonic_media(solver->form->model, solver->omega, &media));
    TRY(dgi_field_set_media(field, media));
    for (int64_t i = 0; i < dge_field_size(field); i++) {
        field->memory[0][i] = field->coefficients[i];
        field->memory[1][i] =
            part == DGE_PART_REAL ? solver->state[2 * i + 1] : -solver->state[2 * i];
    }
    return DGE_OK;
}

dge_status dge_solver_get_harmonic(const dge_solver *solver, dge_part part, dge_field *field) {
    TRY(dgi_check_solved(solver));
    REQUIRE(CONTEXT(solver), (unsigned)part <= DGE_PART_IMAGINARY, "there is no part %d", part);
    REQUIRE_POINTER(CONTEXT(solver), field);
    TRY(dgi_check_field(solver->form->space, field, field->quantity));
    /* Each derivative in time multiplies by i omega. */
    double factor = 1;
    for (int order = dgi_time_order(field->quantity); order > 0; order--) {
        factor *= part == DGE_PART_REAL ? -solver->omega : solver->omega;
        part = part == DGE_PART_REAL ? DGE_PART_IMAGINARY : DGE_PART_REAL;
    }
    TRY(solver->harmonic->methods->read(solver->harmonic, solver->state, part, field));
    for (int64_t i = 0; i < dge_field_size(field); i++)
        field->coefficients[i] *= factor;
    return attach_memory(solver, part, field);
}

int64_t dge_solver_harmonic_unknown_count(const dge_solver *solver) {
    return solver != NULL && solver->state != NULL ? solver->harmonic->system_size : 0;
}
