#include "form/incident/free_field.h"

#include "form/incident/timing.h"
#include "linalg/dense.h"

typedef struct matrix {
    double complex at[3][3];
} matrix;

/* The waves of one polarisation in a stratum, at one rate. Each is given where it enters, and goes
 * as exp(-decay s) after the distance s. */
typedef struct waves {
    double complex decay, rising, falling;
} waves;

/* What a stratum makes of the rising waves that reach its top. */
typedef struct joint {
    double complex decay[3];
    double complex passage[3]; /* the factor of each wave over the stratum's height */
    matrix reflection, transmission;
} joint;

dge_status dgi_find_polarisations(dge_context *context, const dgi_media *media,
                                  const dgi_material *material, dgi_polarisations *self) {
    dgi_material terms[1 + DGI_MAX_RANK];
    TRY(dgi_find_terms(media, material, terms));
    const int d = dgi_dimension(material->dimension);
    double up[3] = {0}, vectors[9], values[3];
    up[d - 1] = 1;
    *self = (dgi_polarisations){material->rho, material->zeta,
                                .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    if (!material->isotropic) { /* it has one Q, so these axes suit every term */
        const dgi_matrix3 acoustic = dgi_contract_stiffness(material, up, up);
        for (int k = 0; k < d * d; k++)
            vectors[k] = acoustic.at[k / d][k % d];
        TRY(dgi_symmetric_eigen(context, d, vectors, true, values));
        for (int k = 0; k < d * d; k++)
            self->axes[k / d][k % d] = vectors[k];
    }
    for (int term = 0; term <= (media != NULL ? media->rank : 0); term++) {
        const dgi_matrix3 acoustic = dgi_contract_stiffness(&terms[term], up, up);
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

/* A stratum of a constant material, or a slice of another. */
typedef struct layer {
    dgi_polarisations ground;
    double thickness;
    int64_t row; /* of the solution; -1 if it has no station */
} layer;

typedef struct solver {
    const dgi_free_field *field;
    int64_t rate_count;
    const dgi_factors *rates;
    const double complex *amplitudes;
    int64_t layer_count, row_count; /* of the present column */
    layer *layers;
    joint *joints;                      /* by layer */
    int moving_count, moving[3];        /* the polarisations that the waves can have */
    waves *solution;                    /* [row][rate][moving polarisation] */
    double complex (*at_station)[2][3]; /* by rate: the displacement, and its slope */
    double complex *spectrum;
} solver;

static waves *waves_of(const solver *self, const layer *at, int64_t rate) {
    return &self->solution[(at->row * self->rate_count + rate) * self->moving_count];
}

static void sweep_down(const solver *self, const dgi_column *column, int64_t rate) {
    const double complex *const factors = self->rates[rate].of;
    matrix motion = {0}, traction = {0};
    for (unsigned c = 0; c < 3; c++)
        ((column->fixed_at_top >> c & 1U) != 0 ? &traction : &motion)->at[c][c] = 1;
    for (int64_t j = self->layer_count - 1; j >= 0; j--) {
        const dgi_polarisations *const ground = &self->layers[j].ground;
        double complex impedance[3], *const decay = self->joints[j].decay;
        for (int k = 0; k < 3; k++) {
            double complex modulus = ground->moduli[k][0];
            for (int r = 0; r < DGI_MAX_RANK; r++)
                modulus -= ground->moduli[k][1 + r] * factors[DGI_FIRST_MEMORY + r];
            decay[k] = (factors[DGI_RATE] + ground->zeta) * csqrt(ground->rho / modulus);
            impedance[k] = modulus * decay[k];
            self->joints[j].passage[k] = cexp(-decay[k] * self->layers[j].thickness);
        }
        join(ground, impedance, j < self->layer_count - 1 || !column->open_top, &motion, &traction,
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
            const double share = dgi_dot3(self->layers[0].ground.axes[k], wave->vector);
            if (share != 0)
                rising[k] += share * self->amplitudes[i * self->rate_count + rate] *
                             cexp(self->joints[0].decay[k] * depth);
        }
    }
    for (int64_t j = 0; j < self->layer_count; j++) {
        const joint *const at = &self->joints[j];
        double complex at_top[3], falling[3];
        for (int k = 0; k < 3; k++)
            at_top[k] = rising[k] * at->passage[k];
        apply(&at->reflection, at_top, falling);
        for (int m = 0; m < self->moving_count && self->layers[j].row >= 0; m++) {
            const int k = self->moving[m];
            waves_of(self, &self->layers[j], rate)[m] =
                (waves){at->decay[k], rising[k], falling[k]};
        }
        apply(&at->transmission, at_top, rising);
    }
}

/* Of the density, or for a wave of its compliance. */
static double measure(const layer *at, int wave) {
    return wave < 0 ? at->ground.rho : 1 / at->ground.moduli[wave][0];
}

/* The mean of two slices misses that of their interval by its curvature, which the stations at its
 * ends tell. Taking that off raises the order from two to four. */
static void correct_slices(layer *station) {
    for (int wave = -1; wave < 3; wave++) {
        const double inner = measure(&station[1], wave) + measure(&station[2], wave);
        const double outer = measure(&station[0], wave) + measure(&station[3], wave);
        const double factor = fmax(0.5, 1 - (outer - inner) / (5 * inner));
        for (layer *at = station + 1; at < station + DGI_SLICES_PER_STATION; at++) {
            at->ground.rho *= wave < 0 ? factor : 1;
            for (int term = 0; term <= DGI_MAX_RANK && wave >= 0; term++)
                at->ground.moduli[wave][term] /= factor;
        }
    }
}

static dge_status add_layers(dgi_pool *pool, solver *self, const dgi_stratum *stratum) {
    const dgi_columns *const columns = self->field->columns;
    GROW(pool, self->layers, self->layer_count + dgi_slice_count(stratum));
    for (int64_t i = 0; i < dgi_slice_count(stratum); i++) {
        layer *const made = &self->layers[self->layer_count++];
        const int64_t k = i / DGI_SLICES_PER_STATION;
        const bool has_station = i % DGI_SLICES_PER_STATION == 0;
        const double interval =
            dgi_station_height(columns, stratum, k + 1) - dgi_station_height(columns, stratum, k);
        made->row = has_station ? self->row_count++ : -1;
        made->thickness = stratum->graded == NULL ? stratum->top - stratum->bottom
                          : has_station           ? 0
                                                  : interval / 2;
        TRY(dgi_find_polarisations(pool->context, self->field->media, dgi_slice_of(stratum, i),
                                   &made->ground));
        if (has_station && i > 0)
            correct_slices(made - DGI_SLICES_PER_STATION);
    }
    return DGE_OK;
}

static dge_status solve_column(dgi_pool *pool, solver *self, const dgi_column *column) {
    self->layer_count = self->row_count = 0;
    for (int64_t j = 0; j < column->count; j++)
        TRY(add_layers(pool, self, &column->strata[j]));
    GROW(pool, self->joints, self->layer_count);
    GROW(pool, self->solution, self->row_count * self->rate_count * self->moving_count);
    for (int64_t rate = 0; rate < self->rate_count; rate++) {
        sweep_down(self, column, rate);
        sweep_up(self, column, rate);
    }
    return DGE_OK;
}

static void visit_station(const solver *self, const dgi_column *column, int64_t station) {
    const dgi_stratum *stratum = column->strata;
    const layer *at = self->layers;
    for (; station >= stratum->first_station + dgi_station_count(stratum); stratum++)
        at += dgi_slice_count(stratum);
    const int64_t index = station - stratum->first_station;
    const bool is_sliced = stratum->graded != NULL;
    at += is_sliced ? DGI_SLICES_PER_STATION * index : 0;
    const double height = is_sliced ? 0 : dgi_station_height(self->field->columns, stratum, index);
    const double depth = at->thickness - height;
    ZERO(self->at_station, self->rate_count);
    for (int64_t rate = 0; rate < self->rate_count; rate++)
        for (int m = 0; m < self->moving_count; m++) {
            const waves found = waves_of(self, at, rate)[m];
            const double *const axis = at->ground.axes[self->moving[m]];
            const double complex rising = found.rising * cexp(-found.decay * height);
            const double complex falling = found.falling * cexp(-found.decay * depth);
            const double complex slope = found.decay * (falling - rising);
            for (int c = 0; c < 3; c++) {
                self->at_station[rate][0][c] += axis[c] * (rising + falling);
                self->at_station[rate][1][c] += axis[c] * slope;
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
    const unsigned moving = dgi_moving_components(columns);
    for (int k = 0; k <= columns->box.up; k++)
        if ((moving >> (unsigned)k & 1U) != 0)
            state.moving[state.moving_count++] = k;
    ALLOCATE(&scratch, state.layers, 1);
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
