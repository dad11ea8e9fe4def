#include "form/incident/free_field.h"

#include "linalg/dense.h"

typedef struct matrix {
    double complex at[3][3];
} matrix;

/* The waves of a stratum at one rate. Each is given where it enters, and goes as exp(-decay s)
 * after the distance s. */
typedef struct waves {
    double complex decay[3], rising[3], falling[3];
} waves;

/* What a stratum makes of the rising waves that reach its top. */
typedef struct joint {
    double complex passage[3]; /* the factor of each wave over the stratum's height */
    matrix reflection, transmission;
} joint;

dge_status dgi_find_polarisations(const dge_model *model, const dgi_media *media, int64_t cell,
                                  dgi_polarisations *self) {
    const dgi_material *const material = dgi_model_material(model, cell);
    const int d = dgi_dimension(material->dimension);
    double up[3] = {0}, vectors[9], values[3];
    up[d - 1] = 1;
    *self = (dgi_polarisations){material->rho, material->zeta,
                                .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    if (!material->isotropic) { /* it has one Q, so these axes suit every term */
        const dgi_matrix3 acoustic = dgi_contract_stiffness(material, up, up);
        for (int k = 0; k < d * d; k++)
            vectors[k] = acoustic.at[k / d][k % d];
        TRY(dgi_symmetric_eigen(CONTEXT(model), d, vectors, true, values));
        for (int k = 0; k < d * d; k++)
            self->axes[k / d][k % d] = vectors[k];
    }
    for (int term = 0; term <= (media != NULL ? media->rank : 0); term++) {
        const dgi_matrix3 acoustic =
            dgi_contract_stiffness(dgi_term_of(model, media, term, cell), up, up);
        for (int k = 0; k < 3; k++) {
            const double *const axis = self->axes[k % d];
            for (int i = 0; i < d; i++)
                self->moduli[k][term] += axis[i] * dgi_dot3(acoustic.at[i], axis);
        }
    }
    return DGE_OK;
}

static matrix invert(const matrix *a) {
    matrix inverse;
    double complex determinant = 0;
    for (int k = 0; k < 9; k++) {
        const double complex *const u = a->at[(k / 3 + 1) % 3], *const v = a->at[(k / 3 + 2) % 3];
        const int next = (k + 1) % 3, last = (k + 2) % 3;
        inverse.at[k % 3][k / 3] = u[next] * v[last] - u[last] * v[next];
    }
    for (int j = 0; j < 3; j++)
        determinant += a->at[0][j] * inverse.at[j][0];
    const double complex scale = 1 / determinant;
    for (int k = 0; k < 9; k++)
        inverse.at[k / 3][k % 3] *= scale;
    return inverse;
}

static void apply(const matrix *a, const double complex x[3], double complex y[3]) {
    for (int i = 0; i < 3; i++)
        y[i] = a->at[i][0] * x[0] + a->at[i][1] * x[1] + a->at[i][2] * x[2];
}

/* The ground above a height allows the displacements `motion` c with the tractions `traction` c,
 * for any c. This joins a stratum to it, and replaces both by those at the stratum's bottom, for
 * which c is the rising waves there. */
static void join(const dgi_polarisations *ground, const double complex impedance[3], bool reflects,
                 matrix *motion, matrix *traction, joint *made) {
    matrix rising = {0}, falling = {0};
    for (int k = 0; k < 3; k++) {
        const double complex admittance = 1 / impedance[k];
        for (int n = 0; n < 9; n++) {
            const double complex u = motion->at[n / 3][n % 3];
            const double complex t = admittance * traction->at[n / 3][n % 3];
            rising.at[k][n % 3] += ground->axes[k][n / 3] * (u - t) / 2;
            falling.at[k][n % 3] += ground->axes[k][n / 3] * (u + t) / 2;
        }
    }
    made->transmission = invert(&rising);
    made->reflection = *motion = *traction = (matrix){0};
    for (int n = 0; n < 9; n++) {
        const int k = n / 3, j = n % 3;
        for (int i = 0; i < 3 && reflects; i++)
            made->reflection.at[k][j] += falling.at[k][i] * made->transmission.at[i][j];
        const double complex echo = made->passage[k] * made->reflection.at[k][j] * made->passage[j];
        for (int i = 0; i < 3; i++) {
            motion->at[i][j] += ground->axes[k][i] * (echo + (k == j));
            traction->at[i][j] += ground->axes[k][i] * impedance[k] * (echo - (k == j));
        }
    }
}

typedef struct solver {
    const dgi_free_field *field;
    int64_t rate_count;
    const dgi_factors *rates;
    const double complex *amplitudes;
    dgi_polarisations *grounds;         /* by stratum of the present column */
    joint *joints;                      /* likewise */
    waves *solution;                    /* [stratum][rate] */
    double complex (*at_station)[2][3]; /* by rate: the displacement, and its slope */
    double complex *spectrum;
} solver;

static waves *waves_of(const solver *self, int64_t stratum, int64_t rate) {
    return &self->solution[stratum * self->rate_count + rate];
}

static void sweep_down(const solver *self, const dgi_column *column, int64_t rate) {
    const double complex *const factors = self->rates[rate].of;
    matrix motion = {0}, traction = {0};
    for (unsigned c = 0; c < 3; c++)
        ((column->fixed_at_top >> c & 1U) != 0 ? &traction : &motion)->at[c][c] = 1;
    for (int64_t j = column->count - 1; j >= 0; j--) {
        const dgi_polarisations *const ground = &self->grounds[j];
        double complex impedance[3], *const decay = waves_of(self, j, rate)->decay;
        for (int k = 0; k < 3; k++) {
            double complex modulus = ground->moduli[k][0];
            for (int r = 0; r < DGI_MAX_RANK; r++)
                modulus -= ground->moduli[k][1 + r] * factors[DGI_FIRST_MEMORY + r];
            decay[k] = (factors[DGI_RATE] + ground->zeta) * csqrt(ground->rho / modulus);
            impedance[k] = modulus * decay[k];
            self->joints[j].passage[k] =
                cexp(-decay[k] * (column->strata[j].top - column->strata[j].bottom));
        }
        join(ground, impedance, j < column->count - 1 || !column->open_top, &motion, &traction,
             &self->joints[j]);
    }
}

static void sweep_up(const solver *self, const dgi_column *column, int64_t rate) {
    const dge_model *const model = self->field->columns->box.model;
    double complex rising[3] = {0};
    for (int64_t i = 0; i < model->plane_wave_count; i++) {
        const dgi_plane_wave *const wave = &model->plane_waves[i];
        const double depth = wave->level - column->strata[0].bottom;
        for (int k = 0; k < 3; k++) {
            const double share = dgi_dot3(self->grounds[0].axes[k], wave->vector);
            if (share != 0)
                rising[k] += share * self->amplitudes[i * self->rate_count + rate] *
                             cexp(waves_of(self, 0, rate)->decay[k] * depth);
        }
    }
    for (int64_t j = 0; j < column->count; j++) {
        waves *const found = waves_of(self, j, rate);
        double complex at_top[3];
        for (int k = 0; k < 3; k++) {
            found->rising[k] = rising[k];
            at_top[k] = rising[k] * self->joints[j].passage[k];
        }
        apply(&self->joints[j].reflection, at_top, found->falling);
        apply(&self->joints[j].transmission, at_top, rising);
    }
}

static dge_status solve_column(dgi_pool *pool, solver *self, const dgi_column *column) {
    GROW(pool, self->grounds, column->count);
    GROW(pool, self->joints, column->count);
    GROW(pool, self->solution, column->count * self->rate_count);
    for (int64_t j = 0; j < column->count; j++)
        TRY(dgi_find_polarisations(self->field->columns->box.model, self->field->media,
                                   column->strata[j].cell, &self->grounds[j]));
    for (int64_t rate = 0; rate < self->rate_count; rate++) {
        sweep_down(self, column, rate);
        sweep_up(self, column, rate);
    }
    return DGE_OK;
}

static void visit_station(const solver *self, const dgi_column *column, int64_t station) {
    int64_t j = 0;
    while (j + 1 < column->count && column->strata[j + 1].first_station <= station)
        j++;
    const dgi_stratum *const stratum = &column->strata[j];
    const double height =
        dgi_station_height(self->field->columns, stratum, station - stratum->first_station);
    const double depth = stratum->top - stratum->bottom - height;
    ZERO(self->at_station, self->rate_count);
    for (int64_t rate = 0; rate < self->rate_count; rate++) {
        const waves *const found = waves_of(self, j, rate);
        for (int k = 0; k < 3; k++) {
            if (found->rising[k] == 0 && found->falling[k] == 0)
                continue;
            const double complex rising = found->rising[k] * cexp(-found->decay[k] * height);
            const double complex falling = found->falling[k] * cexp(-found->decay[k] * depth);
            const double complex slope = found->decay[k] * (falling - rising);
            for (int c = 0; c < 3; c++) {
                self->at_station[rate][0][c] += self->grounds[j].axes[k][c] * (rising + falling);
                self->at_station[rate][1][c] += self->grounds[j].axes[k][c] * slope;
            }
        }
    }
}

static dge_status fill_spectrum(const solver *self, const dgi_channel *channel) {
    for (int64_t rate = 0; rate < self->rate_count; rate++)
        self->spectrum[rate] = self->rates[rate].of[channel->filter] *
                               self->at_station[rate][channel->of_slope][channel->component];
    REQUIRE(CONTEXT(self->field->columns->box.model),
            dgi_all_finite(2 * self->rate_count, (const double *)self->spectrum),
            "a plane wave is not finite at the bottom of the mesh; check its vector and its level");
    return DGE_OK;
}

dge_status dgi_free_field_solve(const dgi_free_field *self, int64_t rate_count,
                                const dgi_factors *rates, const double complex *amplitudes,
                                dgi_spectrum_taker *take, void *user) {
    const dgi_columns *const columns = self->columns;
    SCRATCH(scratch, CONTEXT(columns->box.model));
    solver state = {self, rate_count, rates, .amplitudes = amplitudes};
    ALLOCATE(&scratch, state.at_station, rate_count);
    ALLOCATE(&scratch, state.spectrum, rate_count);
    int64_t c = 0;
    for (int64_t i = 0; i < self->channel_count; i++) {
        const dgi_channel *const channel = &self->channels[i];
        const int64_t last = c;
        while (c + 1 < columns->count &&
               columns->at[c + 1].strata[0].first_station <= channel->station)
            c++;
        if (i == 0 || c != last)
            TRY(solve_column(&scratch, &state, &columns->at[c]));
        if (i == 0 || channel->station != channel[-1].station)
            visit_station(&state, &columns->at[c], channel->station);
        TRY(fill_spectrum(&state, channel));
        take(user, channel->index, state.spectrum);
    }
    return DGE_OK;
}
