/* Choosing the step and the levels of a run with local steps. */
#include "form/local/plan.h"
#include "form/spectrum.h"
#include "time/explicit.h"
#include "time/local_steps.h"

/* An automatic step for which no levels are found shrinks by this factor. */
static const double RETREAT = 0.9;

static dge_status refuse_step(dge_form *form, double step) {
    const dgi_cell_limits *const limits = form->cell_limits;
    const dge_mesh *const mesh = dgi_whole_mesh(form->space);
    const double longest = dgi_longest_local_step(limits);
    double plain = 0, centre[3] = {0};
    TRY(dgi_form_safe_step(form, &plain));
    if (step <= longest)
        return FAIL(CONTEXT(form), DGE_ERROR_INPUT,
                    "the time step %g is above the stable limit of local steps, which is that of "
                    "the coarsest cells, and at most 1,000 times that of the finest",
                    step);
    if (longest < limits->held_step)
        return FAIL(CONTEXT(form), DGE_ERROR_INPUT,
                    "the time step %g is too long for local steps with %s, which allows about %.3g",
                    step, longest == limits->damped_step ? "this damping zeta" : "so thin a PML",
                    fmax(plain, 0.99 * longest));
    const int64_t cell = limits->stiffest_held;
    dgi_finding held = {0};
    if (cell >= 0) {
        TRY(dge_mesh_get_cell(mesh, cell, NULL, centre, NULL));
        NOTE_CELL(&held, mesh, cell, "%s %" PRId64 " at %s", dgi_cell_noun(mesh),
                  dgi_cell_label(mesh, cell), dgi_mesh_point_text(mesh, centre).text);
    }
    TRY(dgi_parts_merge_findings(mesh, &held));
    return FAIL(CONTEXT(form), DGE_ERROR_INPUT,
                "the time step %g is above the stable limit of local steps, which is about %.3g "
                "here: %s takes whole steps, since it is next to a moving wall, "
                "or to an absorbing boundary on a part of a glued side",
                step, fmax(plain, 0.99 * longest), held.text);
}

/* Whether leap-frog itself is stable, with a margin that its automatic step is always within. */
static dge_status needs_one_level(dge_form *form, double step, bool *enough) {
    const double with_margin = 1.001 * step;
    double limit = 0;
    TRY(dgi_form_limit_beside(form, with_margin, &limit));
    *enough = with_margin <= limit;
    return DGE_OK;
}

dge_status dgi_choose_local_step(const dge_integrator *integrator, double *step, double *gain) {
    double plain = 0;
    TRY(dgi_form_safe_step(integrator->form, &plain));
    const double accurate = dgi_accurate_step(integrator, &dgi_leapfrog_local, plain, INFINITY);
    return dgi_find_cheapest_step(integrator->form, accurate, step, gain);
}

/* `levels` stays NULL unless they gain something. */
static dge_status choose_levels(const dge_integrator *integrator, dgi_levels **levels) {
    double step = 0, gain = 0;
    TRY(dgi_choose_local_step(integrator, &step, &gain));
    while (gain > 1) {
        step = dgi_fit_step(integrator, step);
        bool enough = false;
        TRY(needs_one_level(integrator->form, step, &enough));
        if (!enough)
            TRY(dgi_plan_levels(integrator->form, step, levels));
        if (enough || *levels != NULL)
            break;
        TRY(dgi_find_cheapest_step(integrator->form, RETREAT * step, &step, &gain));
    }
    return DGE_OK;
}

static dge_status plan_given_step(dge_form *form, double step, dgi_levels **levels) {
    bool enough = false;
    TRY(needs_one_level(form, step, &enough));
    if (enough)
        return DGE_OK;
    TRY(dgi_plan_levels(form, step, levels));
    return *levels != NULL ? DGE_OK : refuse_step(form, step);
}

dge_status dgi_begin_local_steps(dgi_stepper *stepper, double *step) {
    const dge_integrator *const integrator = stepper->integrator;
    dge_form *const form = integrator->form;
    if (dgi_local_obstacle(form) != NULL)
        return FAIL(CONTEXT(form), DGE_ERROR_UNSUPPORTED,
                    "local steps cannot be taken here, since %s; or use leapfrog",
                    dgi_local_obstacle(form));
    TRY(dgi_begin_explicit(stepper, step));
    AUTO_RELEASE dgi_levels *levels = NULL;
    TRY(integrator->wanted_step > 0 ? plan_given_step(form, *step, &levels)
                                    : choose_levels(integrator, &levels));
    if (levels == NULL)
        return DGE_OK;
    *step = levels->step;
    dgi_storage_begin(POOL(stepper), form, *step, &stepper->storage);
    return dgi_local_steps_create(levels, stepper);
}
