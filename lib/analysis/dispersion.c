#include "analysis/bloch.h"
#include "base/team.h"
#include "linalg/dense.h"
#include "space/field.h"

/* The stable step is sought on a grid of this many wave vectors along each axis of the reciprocal
 * cell, which holds the symmetry points of square and hexagonal lattices, and then more finely. */
enum { GRID = 6, REFINEMENTS = 4 };

/* Relative to the largest of their kind, eigenvalues closer than this differ by round-off. */
static const double ROUND_OFF = 1e-11;

struct dge_dispersion {
    dgi_handle handle;
    dgi_bloch *bloch;
    dge_space *space;
    const dgi_material *material; /* NULL if there are several */
    dgi_material only_material;
    double complex *modes, *mass; /* work arrays */
    double *eigenvalues;
    double stable_step; /* 0 until it is found */
};

dge_status dge_dispersion_create(const dge_form *form, const double *lattice,
                                 dge_dispersion **dispersion) {
    REQUIRE_HANDLE(form);
    dge_context *const context = CONTEXT(form);
    REQUIRE_POINTER(context, lattice);
    REQUIRE_POINTER(context, dispersion);
    TRY(dgi_refuse_parallel(context, "a dispersion analysis", "it needs whole matrices"));
    if (form->settings.flux != DGE_FLUX_SIP)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "the analysis of dispersion needs the flux SIP");
    if (dgi_model_is_graded(form->model))
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "the analysis of dispersion repeats the mesh for ever, and a material that is "
                    "a function of place need not repeat with it; give each cell a constant one");
    AUTO_RELEASE dgi_bloch *bloch = NULL;
    TRY(dgi_bloch_create(form, lattice, &bloch));
    NEW_HANDLE(context, dge_dispersion, self);
    TRY(dgi_hold(self, bloch));
    TRY(dgi_hold(self, form->space));
    self->bloch = bloch;
    self->space = form->space;
    self->only_material = *dgi_model_material(form->model, 0);
    self->material = &self->only_material;
    for (int64_t cell = 1; cell < form->space->mesh->cell_count; cell++)
        if (!dgi_same_elasticity(&self->only_material, dgi_model_material(form->model, cell)))
            self->material = NULL;
    ALLOCATE(POOL(self), self->modes, (int64_t)bloch->size * bloch->size);
    ALLOCATE(POOL(self), self->mass, (int64_t)bloch->size * bloch->size);
    ALLOCATE(POOL(self), self->eigenvalues, bloch->size);
    *dispersion = dgi_retain(self);
    return DGE_OK;
}

void dge_dispersion_destroy(dge_dispersion *dispersion) {
    dgi_release(dispersion);
}

int64_t dge_dispersion_mode_count(const dge_dispersion *dispersion) {
    return dispersion != NULL ? dispersion->bloch->size : 0;
}

/* Sets the eigenvalues, and with `vectors` the modes. */
static dge_status solve(dge_dispersion *self, const double k[3], bool vectors) {
    const dgi_bloch *const bloch = self->bloch;
    dgi_bloch_fold(bloch, bloch->stiffness, k, self->modes);
    dgi_bloch_fold(bloch, bloch->mass, k, self->mass);
    TRY(dgi_hermitian_eigen(CONTEXT(self), bloch->size, self->modes, self->mass, vectors,
                            self->eigenvalues));
    /* With one continuous node there may be nothing but round-off, and there is no penalty. */
    REQUIRE(CONTEXT(self),
            bloch->node_count == 1 ||
                self->eigenvalues[0] >= -ROUND_OFF * self->eigenvalues[bloch->size - 1],
            "the penalty is too small for this tiling: the stiffness is not positive, and some "
            "waves grow; the automatic penalty works");
    return DGE_OK;
}

/* The largest eigenvalue so far, and its wave vector in the basis of the reciprocal lattice. */
typedef struct peak {
    double value, at[3];
} peak;

static dge_status sample_peak(dge_dispersion *self, const double at[3], peak *best) {
    dgi_matrix3 inverse;
    dgi_invert3(&self->bloch->tiling.lattice, &inverse);
    double k[3];
    for (int i = 0; i < 3; i++)
        k[i] = 2 * DGI_PI * dgi_dot3(inverse.at[i], at);
    TRY(solve(self, k, false));
    const double value = self->eigenvalues[self->bloch->size - 1];
    if (value > best->value)
        *best = (peak){value, {at[0], at[1], at[2]}};
    return DGE_OK;
}

static dge_status need_stable_step(dge_dispersion *self) {
    if (self->stable_step > 0)
        return DGE_OK;
    const int d = dgi_dimension(self->bloch->tiling.dimension);
    peak best = {0};
    for (int z = 0; z < (d == 3 ? GRID : 1); z++)
        for (int y = 0; y < GRID; y++)
            for (int x = 0; x <= GRID / 2; x++) /* -k has the eigenvalues of k */
                TRY(sample_peak(
                    self, (const double[]){1.0 * x / GRID, 1.0 * y / GRID, 1.0 * z / GRID}, &best));
    for (int level = 1; level <= REFINEMENTS; level++)
        for (int side = 0; side < 2 * d; side++) {
            peak beside = best;
            beside.at[side / 2] += ldexp(side % 2 == 0 ? 1 : -1, -level) / GRID;
            TRY(sample_peak(self, beside.at, &best));
        }
    self->stable_step = 2 / sqrt(best.value);
    return DGE_OK;
}

dge_status dge_dispersion_find_stable_step(dge_dispersion *dispersion, double *step) {
    REQUIRE_HANDLE(dispersion);
    REQUIRE_POINTER(CONTEXT(dispersion), step);
    TRY(need_stable_step(dispersion));
    *step = dispersion->stable_step;
    return DGE_OK;
}

static dge_status check_wave(dge_dispersion *self, const double *wave_vector, double step,
                             double k[3]) {
    dge_context *const context = CONTEXT(self);
    REQUIRE(context, wave_vector != NULL, "the wave vector is NULL");
    dgi_widen(self->bloch->tiling.dimension, wave_vector, k);
    REQUIRE(context, isfinite(dgi_norm3(k)), "the wave vector is not finite");
    REQUIRE(context, step >= 0, "the step must be zero or positive, not %g", step);
    if (step > 0)
        TRY(need_stable_step(self));
    REQUIRE(context, step <= self->stable_step, "the step %g is above the stable limit %g", step,
            self->stable_step);
    return DGE_OK;
}

/* Leap-frog has  eigenvalue = (2 sin(omega step / 2) / step)^2. */
static double frequency_of(double eigenvalue, double step) {
    const double exact = sqrt(fmax(eigenvalue, 0));
    return step > 0 ? 2 * asin(fmin(exact * step / 2, 1)) / step : exact;
}

dge_status dge_dispersion_find_frequencies(dge_dispersion *dispersion, const double *wave_vector,
                                           double step, double *frequencies) {
    REQUIRE_HANDLE(dispersion);
    REQUIRE_POINTER(CONTEXT(dispersion), frequencies);
    double k[3];
    TRY(check_wave(dispersion, wave_vector, step, k));
    TRY(solve(dispersion, k, false));
    for (int m = 0; m < dispersion->bloch->size; m++)
        frequencies[m] = frequency_of(dispersion->eigenvalues[m], step);
    return DGE_OK;
}

typedef struct plane_wave {
    int dimension;
    const double *k, *polarisation;
} plane_wave;

/* `phase` takes the place of time: 0 gives the real part, and pi / 2 the imaginary one. */
static dge_status evaluate_wave(void *user, int64_t count, const double *points,
                                const double *normals, double phase, double *values) {
    (void)normals;
    const plane_wave *const wave = user;
    const int d = wave->dimension;
    for (int64_t p = 0; p < count; p++) {
        double x[3];
        dgi_widen(d, points + p * d, x);
        for (int i = 0; i < d; i++)
            values[p * d + i] = wave->polarisation[i] * cos(dgi_dot3(wave->k, x) - phase);
    }
    return DGE_OK;
}

/* Adds the square of each mode's L2 product with the wave. The folded mass must be in place. */
static dge_status add_overlaps(const dge_dispersion *self, plane_wave *wave, double *overlaps) {
    const int64_t d = wave->dimension, size = self->bloch->size;
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double complex, weighted, size);
    AUTO_RELEASE dge_field *field = NULL;
    TRY(dge_field_create(self->space, DGE_QUANTITY_DISPLACEMENT, &field));
    for (int part = 0; part < 2; part++) {
        TRY(dge_field_project(field, evaluate_wave, wave, part * DGI_PI / 2));
        for (int64_t j = 0; j < size; j++) {
            const double value = field->coefficients[self->bloch->in_unit[j / d] * d + j % d];
            for (int64_t i = 0; i < size; i++)
                weighted[i] += self->mass[j * size + i] * (part == 0 ? value : I * value);
        }
    }
    for (int64_t m = 0; m < size; m++) {
        double complex product = 0;
        for (int64_t i = 0; i < size; i++)
            product += conj(self->modes[m * size + i]) * weighted[i];
        overlaps[m] += creal(product * conj(product));
    }
    return DGE_OK;
}

/* The mode with the largest overlap, which is then out of the running. */
static int take_best(int count, double *overlaps) {
    int best = 0;
    for (int m = 1; m < count; m++)
        best = overlaps[m] > overlaps[best] ? m : best;
    overlaps[best] = -1;
    return best;
}

/* The true waves' squared frequencies, rising, and their polarisations as rows. */
static dge_status solve_christoffel(const dge_dispersion *self, const double k[3], double *squares,
                                    double *polarisations) {
    const int d = dgi_dimension(self->bloch->tiling.dimension);
    const dgi_matrix3 acoustic = dgi_contract_stiffness(self->material, k, k);
    for (int i = 0; i < d * d; i++)
        polarisations[i] = acoustic.at[i / d][i % d] / self->material->rho;
    return dgi_symmetric_eigen(CONTEXT(self), d, polarisations, true, squares);
}

/* Two true waves of one speed have no polarisation of their own, so they share their overlaps. */
static dge_status match_waves(dge_dispersion *self, const double k[3], double step,
                              double *errors) {
    const int d = dgi_dimension(self->bloch->tiling.dimension), size = self->bloch->size;
    double squares[3], polarisations[9];
    TRY(solve_christoffel(self, k, squares, polarisations));
    SCRATCH(scratch, CONTEXT(self));
    NEW(&scratch, double, overlaps, size);
    for (int wave = 0; wave < d;) {
        const bool twin =
            wave + 1 < d && squares[wave + 1] - squares[wave] <= ROUND_OFF * squares[d - 1];
        ZERO(overlaps, size);
        for (int w = wave; w <= wave + twin; w++)
            TRY(add_overlaps(self, &(plane_wave){d, k, polarisations + w * d}, overlaps));
        const int first = take_best(size, overlaps);
        const int second = twin ? take_best(size, overlaps) : first;
        const int64_t modes[2] = {dgi_min(first, second), dgi_max(first, second)};
        for (int i = 0; i <= twin; i++, wave++)
            errors[d - 1 - wave] =
                frequency_of(self->eigenvalues[modes[i]], step) / sqrt(squares[wave]) - 1;
    }
    return DGE_OK;
}

dge_status dge_dispersion_measure_errors(dge_dispersion *dispersion, const double *wave_vector,
                                         double step, double *errors) {
    REQUIRE_HANDLE(dispersion);
    dge_context *const context = CONTEXT(dispersion);
    REQUIRE_POINTER(context, errors);
    if (dispersion->material == NULL)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "a unit cell of several materials has no true phase speed to compare with; ask "
                    "for its frequencies instead");
    double k[3];
    TRY(check_wave(dispersion, wave_vector, step, k));
    REQUIRE(context, dgi_norm3(k) > 0, "the wave vector is zero, and has no phase speed");
    TRY(solve(dispersion, k, true));
    dgi_bloch_fold(dispersion->bloch, dispersion->bloch->mass, k, dispersion->mass);
    return match_waves(dispersion, k, step, errors);
}
