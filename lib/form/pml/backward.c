/* Backward waves in a material, and in a waveguide. */
#include "form/pml/backward.h"

#include "basis/line.h"
#include "linalg/dense.h"
#include "linalg/hermitian.h"

dge_status dgi_allow_for_plane_waves(dge_context *context, const dgi_material *material, int axis,
                                     double *ratio) {
    const int d = dgi_dimension(material->dimension), directions = d == 2 ? 144 : 610;
    for (int k = 0; k < directions && !material->isotropic; k++) {
        double direction[3], part[3] = {0}, moduli[3], vectors[9];
        dgi_sample_direction(d, k, directions, direction);
        TRY(dgi_solve_christoffel(context, material, direction, moduli, vectors));
        part[axis] = direction[axis];
        const dgi_matrix3 slope = dgi_contract_stiffness(material, part, direction);
        for (int wave = 0; wave < d; wave++) {
            double alignment = 0;
            for (int i = 0; i < d * d; i++)
                alignment +=
                    vectors[wave * d + i / d] * slope.at[i / d][i % d] * vectors[wave * d + i % d];
            *ratio = fmax(*ratio, dgi_ratio_for(alignment / moduli[wave] + 1e-9));
        }
    }
    return DGE_OK;
}

/* A mode moves as U(z) sin(k x) along the guide and W(z) cos(k x) across it. A few elements hold U
 * and W. Lengths are in the guide's thickness, and times in what an S wave takes to cross that. */
enum { ELEMENTS = 4, DEGREE = 5, SIZE = 2 * (ELEMENTS * DEGREE + 1) };

/* Those elements are good up to this frequency. Modes run backwards only at low wavenumbers. */
static const double HIGHEST_FREQUENCY = 24, WAVENUMBERS[] = {0.4, 0.7, 1.1, 1.6, 2.2, 3, 4, 5.5};

/* A guide with one backward mode has higher ones that leak no more. Some are about this bad. */
static const double USUAL_ALIGNMENT = -0.03;

typedef struct pencil {
    double thickness, time, density;
    double loss, zeta; /* means over the travel time */
    double mass[SIZE][SIZE], dashpots[SIZE], stiffness[3][SIZE][SIZE]; /* by the power of k */
} pencil;

static double crossing_time(const dgi_waveguide *guide, const dgi_stratum *stratum) {
    const int x = guide->axis, z = guide->stacking;
    return stratum->thickness *
           sqrt(stratum->material->rho / dgi_modulus(stratum->material, x, z, x, z));
}

/* Elements take about equal times to cross, and end at an interface if one is near. */
static void place_elements(const dgi_waveguide *guide, const pencil *self,
                           double ends[ELEMENTS + 1]) {
    ends[0] = 0;
    ends[ELEMENTS] = 1;
    for (int k = 1; k < ELEMENTS; k++) {
        const double wanted = (double)k / ELEMENTS;
        double z = 0, time = 0, nearest = 0.49 / ELEMENTS;
        for (const dgi_stratum *at = guide->strata; at < guide->strata + guide->count; at++) {
            const double span = crossing_time(guide, at) / self->time,
                         thickness = at->thickness / self->thickness;
            if (time < wanted && wanted <= time + span && nearest == 0.49 / ELEMENTS)
                ends[k] = z + thickness * (wanted - time) / span;
            z += thickness;
            time += span;
            if (fabs(time - wanted) < nearest) {
                nearest = fabs(time - wanted);
                ends[k] = z;
            }
        }
    }
}

static void add_point(const dgi_waveguide *guide, const dgi_material *material, int element,
                      double weight, const double *values, const double *slopes, pencil *self) {
    const int x = guide->axis, z = guide->stacking;
    const double scale = weight * pow(self->time / self->thickness, 2) / self->density;
    const double along = scale * dgi_modulus(material, x, x, x, x),
                 across = scale * dgi_modulus(material, z, z, z, z);
    const double cross = scale * dgi_modulus(material, x, x, z, z),
                 shear = scale * dgi_modulus(material, x, z, x, z);
    for (int a = 0; a <= DEGREE; a++)
        for (int b = 0; b <= DEGREE; b++) {
            const int i = 2 * (element * DEGREE + a), j = 2 * (element * DEGREE + b);
            const double coupling = cross * values[a] * slopes[b] - shear * slopes[a] * values[b];
            for (int c = 0; c < 2; c++) {
                self->mass[i + c][j + c] +=
                    weight * material->rho / self->density * values[a] * values[b];
                self->stiffness[0][i + c][j + c] +=
                    (c == 0 ? shear : across) * slopes[a] * slopes[b];
                self->stiffness[2][i + c][j + c] +=
                    (c == 0 ? along : shear) * values[a] * values[b];
            }
            self->stiffness[1][i][j + 1] += coupling;
            self->stiffness[1][j + 1][i] += coupling;
        }
}

static void add_strata(const dgi_waveguide *guide, pencil *self) {
    double ends[ELEMENTS + 1] = {0}, top = 0;
    place_elements(guide, self, ends);
    dgi_lagrange basis;
    dgi_line_rule rule;
    dgi_lagrange_prepare(DEGREE, &basis);
    dgi_gauss_rule(DEGREE + 1, 0, &rule);
    for (const dgi_stratum *at = guide->strata; at < guide->strata + guide->count; at++) {
        const double bottom = top;
        top += at->thickness / self->thickness;
        for (int element = 0; element < ELEMENTS; element++) {
            const double from = fmax(bottom, ends[element]),
                         length = fmin(top, ends[element + 1]) - from;
            const double width = ends[element + 1] - ends[element];
            for (int q = 0; q < rule.count && length > 0; q++) {
                double values[DGI_MAX_LINE_NODES], slopes[DGI_MAX_LINE_NODES];
                dgi_lagrange_evaluate(&basis,
                                      (from + length * rule.points[q] - ends[element]) / width,
                                      values, slopes);
                for (int a = 0; a <= DEGREE; a++)
                    slopes[a] /= width;
                add_point(guide, at->material, element, length * rule.weights[q], values, slopes,
                          self);
            }
        }
    }
}

/* Backward waves are long, so they leak almost straight out, where a dashpot is exact. */
static void add_ends(const dgi_waveguide *guide, pencil *self) {
    const int z = guide->stacking;
    for (int k = 0; k < 4; k++) {
        const dgi_guide_end *const end = &guide->ends[k / 2];
        const int axis = k % 2 == 0 ? guide->axis : z, i = k / 2 * (SIZE - 2) + k % 2;
        if (end->beyond != NULL)
            self->dashpots[i] =
                sqrt(end->beyond->rho * dgi_modulus(end->beyond, axis, z, axis, z)) * self->time /
                (self->thickness * self->density);
        for (int j = 0; j < SIZE && (end->fixed >> (unsigned)axis & 1U) != 0; j++) {
            self->mass[i][j] = self->mass[j][i] = i == j;
            for (int power = 0; power < 3; power++)
                self->stiffness[power][i][j] = self->stiffness[power][j][i] = 0;
        }
    }
}

static void assemble(const dgi_waveguide *guide, pencil *self) {
    for (const dgi_stratum *at = guide->strata; at < guide->strata + guide->count; at++) {
        const double time = crossing_time(guide, at);
        self->thickness += at->thickness;
        self->time += time;
        self->loss += time * at->material->shear_loss;
        self->zeta += time * at->material->zeta;
    }
    self->loss /= self->time;
    self->density = guide->strata->material->rho;
    add_strata(guide, self);
    add_ends(guide, self);
}

/* The columns `first` and `first + 1` of `modes` hold a mode and then its rate of change. */
static double judge_mode(const pencil *self, double k, dgi_layer_rates rates,
                         const double (*modes)[2 * SIZE], int first) {
    double complex u[SIZE], exponent = 0;
    double norm = 0, inertia = 0, slope = 0;
    for (int i = 0; i < SIZE; i++) {
        u[i] = dgi_complex(modes[i][first], modes[i][first + 1]);
        exponent += conj(u[i]) * dgi_complex(modes[SIZE + i][first], modes[SIZE + i][first + 1]);
        norm += creal(conj(u[i]) * u[i]);
    }
    exponent /= norm;
    if (!(cabs(exponent) < HIGHEST_FREQUENCY && cabs(exponent) > 0.1))
        return 0;
    if (rates.omega > 0 && fabs(cabs(exponent) / (rates.omega * self->time) - 1) > 0.03)
        return 0;
    for (int i = 0; i < SIZE; i++)
        for (int j = 0; j < SIZE; j++) {
            const double product = creal(conj(u[i]) * u[j]);
            inertia += product * self->mass[i][j];
            slope += product * (self->stiffness[1][i][j] + 2 * k * self->stiffness[2][i][j]);
        }
    /* By the flux of energy. The slope of a leaking mode's frequency is unbounded where two meet.
     */
    const double alignment = k * slope / (2 * pow(cabs(exponent), 2) * inertia);
    if (alignment > -1e-6)
        return 0;
    const double rate = rates.damping * self->time, top = rates.band_top * self->time;
    const double margin = (self->zeta - creal(exponent)) / rate, of_q = self->loss / (2 * rate);
    return dgi_ratio_for(margin + fmin(alignment + of_q * fmin(cabs(exponent), top),
                                       USUAL_ALIGNMENT + of_q * fmin(HIGHEST_FREQUENCY, top)));
}

dge_status dgi_allow_for_guided_waves(dge_context *context, const dgi_waveguide *guide,
                                      dgi_layer_rates rates, double *ratio) {
    SCRATCH(scratch, context);
    NEW(&scratch, pencil, self, 1);
    NEW(&scratch, double[SIZE], inverse, SIZE);
    NEW(&scratch, double[2 * SIZE], forces, SIZE);
    NEW(&scratch, double[2 * SIZE], system, 2 * (int64_t)SIZE);
    NEW(&scratch, double[2 * SIZE], modes, 2 * (int64_t)SIZE);
    assemble(guide, self);
    COPY(inverse, self->mass, SIZE);
    TRY(dgi_invert(context, SIZE, inverse[0]));
    for (int sample = 0; sample < LENGTH(WAVENUMBERS); sample++) {
        const double k = WAVENUMBERS[sample];
        for (int i = 0; i < SIZE; i++) {
            system[i][SIZE + i] = 1;
            forces[i][SIZE + i] = self->dashpots[i];
            for (int j = 0; j < SIZE; j++)
                forces[i][j] = self->stiffness[0][i][j] +
                               k * (self->stiffness[1][i][j] + k * self->stiffness[2][i][j]);
        }
        dgi_multiply('N', 'N', SIZE, 2 * SIZE, SIZE, -1, inverse[0], forces[0], 0, system[SIZE]);
        double frequencies[2 * SIZE];
        TRY(dgi_real_eigenbasis(context, 2 * SIZE, system[0], frequencies, modes[0]));
        for (int first = 0; first + 1 < 2 * SIZE; first++)
            if (frequencies[first] > 0)
                *ratio = fmax(*ratio,
                              judge_mode(self, k, rates, (const double(*)[2 * SIZE]) modes, first));
    }
    return DGE_OK;
}
