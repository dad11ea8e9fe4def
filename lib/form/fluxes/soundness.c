#include "form/fluxes/soundness.h"

#include "form/assembler.h"
#include "form/fluxes/penalty.h"
#include "form/loads/fixed.h"
#include "form/spectrum.h"
#include "space/part.h"

/* Up to these many unknowns, in 2D and 3D, a factorisation is cheap beside a run. */
enum { FACTORISED_2D = 400000, FACTORISED_3D = 30000 };

/* An eigenvalue this far below zero, relative to the largest, is no round-off. */
static const double NEGATIVE = 1e-11;

/* With a penalty this many times too small, LDG and FDG have the spurious soft motions of ALT. */
static const double LOOSE = 100;

/* The shift lets the rigid motions pass. */
static dge_status factorise_shifted(dge_form *form, bool *definite) {
    AUTO_RELEASE dge_matrix *matrix = NULL;
    AUTO_RELEASE dgi_factor *factor = NULL;
    TRY(dgi_form_need_fixed(form));
    TRY(dgi_assemble(form, DGI_INTERIOR_PENALTY, NULL, &matrix));
    double mean = 0;
    for (int64_t row = 0; row < matrix->row_count; row++)
        mean += fabs(dgi_matrix_entry(matrix, row, row)) / (double)matrix->row_count;
    for (int64_t row = 0; row < matrix->row_count; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            if (matrix->columns[k] == row)
                matrix->values[k] += NEGATIVE * fmax(mean, matrix->values[k]);
    const dge_status status =
        dgi_factor_create(matrix, DGI_DEFINITE, form->fixed->count, form->fixed->unknowns, &factor);
    *definite = status == DGE_OK;
    return status == DGE_ERROR_NUMERIC ? DGE_OK : status;
}

/* Rounded up to three digits. */
static double safe_value(const dge_form *form, double shortfall) {
    const double value = 1.05 * shortfall * form->settings.value;
    const double last_digit = pow(10, floor(log10(value)) - 2);
    return ceil(value / last_digit) * last_digit;
}

/* K is positive if its symmetric part is, and that is SIP's K with less of the mean traction. */
static dge_status make_symmetric_part(dge_form *form, dge_form **part) {
    dgi_coupling view = *form->coupling;
    view.total_share = (1 - view.theta) / 2;
    view.theta = -1;
    view.pml = NULL;
    TRY(dgi_form_variant(form, part));
    (*part)->settings.flux = DGE_FLUX_SIP;
    return dgi_coupling_copy(form->coupling, &view, &(*part)->coupling);
}

/* A factorisation decides. Lanczos's method can only find that K is not positive. */
static dge_status look_for_instability(dge_form *form, double safe, bool *stable) {
    AUTO_RELEASE dge_form *symmetric = NULL;
    TRY(make_symmetric_part(form, &symmetric));
    const int64_t factorised = form->space->mesh->dimension == 2 ? FACTORISED_2D : FACTORISED_3D;
    if (form->space->part == NULL && dgi_unknown_count(form->space) <= factorised)
        return factorise_shifted(symmetric, stable);
    TRY(dgi_form_settle_spectrum(symmetric));
    *stable = symmetric->spectrum.least > -NEGATIVE * symmetric->spectrum.estimate;
    /* A small case leaves it to the search for the step, which is then that of one rank. */
    if (dgi_is_symmetric(form) && dgi_whole_unknown_count(form->space) > factorised)
        form->spectrum = symmetric->spectrum;
    if (*stable)
        dgi_log(CONTEXT(form), DGE_LOG_WARNING,
                "the penalty %g may be too small: a search found no instability, but could miss a "
                "weak one; on this mesh %.3g or more, or the automatic penalty, is proven stable",
                form->settings.value, safe);
    return DGE_OK;
}

static dge_status check_coercive(dge_form *form, double shortfall) {
    const double safe = safe_value(form, shortfall);
    bool stable = shortfall * dgi_flux_of(form)->least_penalty < 1;
    if (!stable)
        TRY(look_for_instability(form, safe, &stable));
    REQUIRE(CONTEXT(form), stable,
            "the penalty %g is too small: the stiffness is not positive, and a run would blow up; "
            "the value %.3g works, as does the automatic penalty",
            form->settings.value, safe);
    return DGE_OK;
}

dge_status dgi_check_penalty(dge_form *form) {
    TRY(dgi_form_need_coupling(form));
    if (form->penalty_checked || form->coupling->penalties == NULL ||
        !dgi_flux_of(form)->penalises_displacement)
        return DGE_OK;
    double shortfall = 0;
    TRY(dgi_penalty_shortfall(form, &shortfall));
    REQUIRE(CONTEXT(form), dgi_is_within(shortfall, DGI_MAX_PENALTY_RATIO),
            "the penalty %g is too %s; the value %.3g works, as does the automatic penalty",
            form->settings.value,
            shortfall < 1 ? "large: round-off would drown the elastic term"
                          : "small to hold the cells together",
            safe_value(form, shortfall));
    REQUIRE(
        CONTEXT(form),
        !dgi_has_own_stress(form) || form->model->point_source_count == 0 || shortfall < LOOSE,
        "the penalty %g is too small: it leaves spurious soft motions, which a point source can "
        "drive far beyond the true displacement; the value %.3g works, as does the automatic "
        "penalty",
        form->settings.value, safe_value(form, shortfall));
    REQUIRE(CONTEXT(form),
            (form->media == NULL && form->states == NULL) || dgi_has_own_stress(form) ||
                shortfall <= 1,
            "the penalty %g is too small for %s, which takes away a part of it; the value "
            "%.3g works, as does the automatic penalty",
            form->settings.value, form->media != NULL ? "attenuation" : "a PML",
            safe_value(form, shortfall));
    TRY(check_coercive(form, shortfall));
    form->penalty_checked = true;
    return DGE_OK;
}

void dgi_warn_of_unproven_flux(const dge_form *form) {
    const dge_model *const model = form->model;
    if (!dgi_is_symmetric(form) && form->coupling->penalties != NULL)
        dgi_log(CONTEXT(form), DGE_LOG_WARNING,
                "%s has no guarantee of stability: its stiffness is not symmetric, and a long run "
                "may grow without bound; SIP has one",
                dgi_flux_of(form)->acronym);
    for (int64_t face = 0;
         face < model->mesh->face_count && !dgi_flux_of(form)->penalises_displacement; face++) {
        const dgi_condition *const condition = dgi_model_condition(model, face);
        if (dgi_given(condition, DGI_GIVEN_TRACTION) != NULL ||
            dgi_given(condition, DGI_GIVEN_WAVE) != NULL) {
            dgi_log(CONTEXT(form), DGE_LOG_WARNING,
                    "ALT has no guarantee of stability under a non-zero traction; LDG has one");
            return;
        }
    }
}
