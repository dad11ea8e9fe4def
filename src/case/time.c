#include "case/case.h"

static const double max_steps = 1e10;

dge_status case_limit_steps(const case_time *time, double steps) {
    REQUIRE(time->section, steps <= max_steps,
            "the run is %.3g steps long or more, and the limit is %g; check the units", steps,
            max_steps);
    return DGE_OK;
}

static dge_status check_keys(const node *section, dge_scheme scheme) {
    static const char *const owners[][2] = {
        {"degree", "dg"}, {"beta", "newmark"}, {"gamma", "newmark"}};
    for (int i = 0; i < LENGTH(owners); i++) {
        const node *const entry = node_get(section, owners[i][0]);
        REQUIRE(entry, entry == NULL || node_is(node_get(section, "scheme"), owners[i][1]),
                "this belongs to the scheme %s", owners[i][1]);
    }
    const node *const tolerance = node_get(section, "tolerance");
    REQUIRE(tolerance,
            tolerance == NULL || scheme == DGE_SCHEME_DG || !dge_scheme_is_implicit(scheme),
            "this belongs to the scheme dg and to the explicit schemes");
    const node *const solver = node_get(section, "solver");
    REQUIRE(solver, solver == NULL || dge_scheme_is_implicit(scheme),
            "leapfrog is explicit, and has no solver to set");
    return DGE_OK;
}

dge_status case_read_time(problem *self, const node *section) {
    const char *schemes[MAX_CHOICES + 1] = {NULL};
    for (int i = 0; i < MAX_CHOICES; i++)
        schemes[i] = dge_scheme_name((dge_scheme)i);
    self->time.section = section;
    TRY(node_keys(
        section, WORDS("end"),
        WORDS("step", "scheme", "degree", "tolerance", "beta", "gamma", "solver", "precision")));
    TRY(node_positive(node_get(section, "end"), &self->time.end));
    if (!node_is(node_get(section, "step"), "auto"))
        TRY(node_positive(node_get(section, "step"), &self->time.step));
    int scheme = DGE_SCHEME_LEAPFROG;
    TRY(node_choice(node_get(section, "scheme"), schemes, &scheme));
    self->time.scheme = (dge_scheme)scheme;
    if (self->time.step > 0)
        TRY(case_limit_steps(&self->time, self->time.end / self->time.step));
    const node *const tolerance = node_get(section, "tolerance");
    REQUIRE(tolerance, tolerance == NULL || self->time.step == 0,
            "a tolerance chooses the steps, so it needs step: auto");
    return check_keys(section, self->time.scheme);
}

static dge_status set_number(const node *entry, dge_status (*set)(dge_integrator *, double),
                             dge_integrator *integrator) {
    double value = 0;
    TRY(node_real(entry, &value));
    return entry != NULL ? node_blame(entry, set(integrator, value)) : DGE_OK;
}

static dge_status set_solver(const node *entry, dge_integrator *integrator) {
    case_solver solver;
    TRY(case_parse_solver(entry, &solver));
    TRY_AT(entry, dge_integrator_set_linear_solver(integrator, solver.method));
    TRY(set_number(node_get(entry, "residual"), dge_integrator_set_residual, integrator));
    return solver.limit > 0 ? dge_integrator_set_iteration_limit(integrator, solver.limit) : DGE_OK;
}

static const char *const precisions[] = {
    [DGE_PRECISION_DOUBLE] = "double", [DGE_PRECISION_SINGLE] = "single", NULL};

const char *case_precision_name(dge_precision precision) {
    return precisions[precision];
}

static dge_status set_precision(const node *entry, dge_integrator *integrator) {
    int precision = DGE_PRECISION_DOUBLE;
    TRY(node_choice(entry, precisions, &precision));
    return entry != NULL ? node_blame(entry, dge_integrator_set_precision(integrator,
                                                                          (dge_precision)precision))
                         : DGE_OK;
}

/* Without a beta, the one that damps most at high frequencies, which is always stable. */
static dge_status set_newmark(const node *section, dge_integrator *integrator) {
    double gamma = 0.5;
    TRY(node_real(node_get(section, "gamma"), &gamma));
    double beta = (gamma + 0.5) * (gamma + 0.5) / 4;
    TRY(node_real(node_get(section, "beta"), &beta));
    return node_blame(section, dge_integrator_set_newmark(integrator, beta, gamma));
}

dge_status case_set_scheme(const case_time *time, dge_integrator *integrator) {
    const node *const section = time->section, *const solver = node_get(section, "solver");
    int64_t degree = 0;
    TRY(node_integer(node_get(section, "degree"), 1, 8, &degree));
    if (degree > 0)
        TRY(dge_integrator_set_degree(integrator, (int)degree));
    TRY(set_precision(node_get(section, "precision"), integrator));
    TRY(set_number(node_get(section, "tolerance"), dge_integrator_set_tolerance, integrator));
    if (time->scheme == DGE_SCHEME_NEWMARK)
        TRY(set_newmark(section, integrator));
    return solver != NULL ? set_solver(solver, integrator) : DGE_OK;
}
