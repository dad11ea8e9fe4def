#include "model/variation.h"

/* Interpolation gives a constant back no better than this. */
static const double ROUND_OFF = 1e-13;

void dgi_pack_moduli(const dgi_material *material, bool isotropic, int64_t stride, double *moduli) {
    if (isotropic) {
        moduli[0] = material->lambda;
        moduli[stride] = material->mu;
        return;
    }
    for (int a = 0; a < dgi_voigt_size(material->dimension); a++)
        for (int b = 0; b <= a; b++, moduli += stride)
            *moduli = material->stiffness[a][b];
}

static int count_moduli(const dgi_material *graded) {
    return dgi_moduli_count(graded->dimension, graded->isotropic);
}

static bool gives_losses(const dgi_material *graded) {
    return dgi_names(graded->properties, DGE_PROPERTY_ZETA + DGI_Q_PROPERTIES);
}

int dgi_sample_size(const dgi_material *graded) {
    return 1 + count_moduli(graded) + 3 * gives_losses(graded);
}

void dgi_pack_sample(const dgi_material *graded, const dgi_material *sample, double *numbers) {
    numbers[0] = sample->rho;
    dgi_pack_moduli(sample, graded->isotropic, 1, numbers + 1);
    if (gives_losses(graded))
        COPY(numbers + 1 + count_moduli(graded),
             ((double[]){sample->zeta, sample->shear_loss, sample->other_loss}), 3);
}

void dgi_unpack_sample(const dgi_material *graded, const double *numbers, dgi_material *sample) {
    *sample = *graded;
    sample->rho = numbers[0];
    const double *next = numbers + 1;
    if (graded->isotropic)
        dgi_set_lame(sample, next[0], next[1]);
    for (int a = 0; a < dgi_voigt_size(graded->dimension) && !graded->isotropic; a++)
        for (int b = 0; b <= a; b++)
            sample->stiffness[a][b] = sample->stiffness[b][a] = *next++;
    if (!gives_losses(graded))
        return;
    const double *const losses = numbers + 1 + count_moduli(graded);
    sample->zeta = losses[0];
    sample->shear_loss = losses[1];
    sample->other_loss = losses[2];
    if (dgi_names(graded->properties, DGE_PROPERTY_QKAPPA))
        sample->other_is_bulk = losses[1] != losses[2];
}

static dgi_spread no_spread(const dgi_material *material) {
    return (dgi_spread){
        1, 1, 1, 1, 1, 1, .least_losses = {material->shear_loss, material->other_loss}};
}

dgi_spread dgi_spread_of(const dgi_material *material) {
    return dgi_varies(material) ? material->variation->spread : no_spread(material);
}

/* A factor on the stiffness of `b` that makes it no less than that of `a`. For isotropic ones it is
 * the least, and otherwise a norm of the one's compliance times the other's stiffness. */
static double bound_ratio(const dgi_material *a, const dgi_material *b) {
    const int d = a->dimension, size = dgi_voigt_size(d);
    if (a->isotropic)
        return fmax(a->mu / b->mu, (d * a->lambda + 2 * a->mu) / (d * b->lambda + 2 * b->mu));
    double compliance[DGI_MAX_VOIGT * DGI_MAX_VOIGT], norm = 0;
    dgi_compliance(b, compliance);
    for (int i = 0; i < size; i++) {
        double sum = 0;
        for (int j = 0; j < size; j++) {
            double entry = 0;
            for (int k = 0; k < size; k++)
                entry += compliance[i * size + k] * a->stiffness[k][j];
            sum += fabs(entry);
        }
        norm = fmax(norm, sum);
    }
    return norm;
}

/* The speeds are left squared. */
static void widen(const dgi_material *own, const dgi_material *sample, dgi_spread *self) {
    const double least = 1 / bound_ratio(own, sample), most = bound_ratio(sample, own);
    const double density = sample->rho / own->rho;
    const double slow = own->isotropic ? sample->mu / own->mu : least;
    const double fast = own->isotropic ? sample->stiffness[0][0] / own->stiffness[0][0] : most;
    self->least_stiffness = fmin(self->least_stiffness, least);
    self->most_stiffness = fmax(self->most_stiffness, most);
    self->least_density = fmin(self->least_density, density);
    self->slowest = fmin(self->slowest, slow / density);
    self->fastest = fmax(self->fastest, fast / density);
    self->softness = fmax(self->softness, fast / slow);
    self->least_losses[0] = fmin(self->least_losses[0], sample->shear_loss);
    self->least_losses[1] = fmin(self->least_losses[1], sample->other_loss);
}

typedef struct column {
    double mean, most, scale;
    double range; /* 0 if it is round-off */
} column;

/* Of one number of the packed samples. */
static column describe(int64_t count, const double *weights, const double *numbers, int64_t stride,
                       double least_scale) {
    double least = numbers[0], most = numbers[0], sum = 0, total = 0;
    for (int64_t q = 0; q < count; q++) {
        const double value = numbers[q * stride];
        least = value < least ? value : least;
        most = value > most ? value : most;
        sum += fabs(weights[q]) * (value - numbers[0]);
        total += fabs(weights[q]);
    }
    const double scale = fmax(least_scale, fmax(most, -least));
    return (column){numbers[0] + sum / total, most, scale,
                    most - least > ROUND_OFF * scale ? most - least : 0};
}

static double sign_samples(int64_t count, int size, const column *columns, const double *packed) {
    uint64_t seed = 1;
    double sum = 0;
    for (int64_t q = 0; q < count; q++)
        for (int k = 0; k < size; k++)
            if (columns[k].scale > 0)
                sum += dgi_random(&seed) * packed[q * size + k] / columns[k].scale;
    return 2 + sum / (double)(count * size);
}

bool dgi_summarise(const dgi_material *graded, int64_t count, const double *weights,
                   const dgi_material *samples, const double *packed, dgi_material *own,
                   dgi_spread *spread) {
    const int size = dgi_sample_size(graded), zeta = 1 + count_moduli(graded);
    column columns[DGI_MAX_SAMPLE_SIZE] = {{0}};
    double numbers[DGI_MAX_SAMPLE_SIZE] = {0};
    bool varies = false;
    for (int k = 0; k < size; k++) {
        columns[k] = describe(count, weights, packed + k, size,
                              k > 0 && k < zeta ? samples->stiffness[0][0] : 0);
        numbers[k] = k > zeta ? columns[k].most : columns[k].mean;
        varies |= columns[k].range > 0;
    }
    *own = samples[0];
    if (!varies)
        return false;
    dgi_unpack_sample(graded, numbers, own);
    *spread = no_spread(own);
    for (int64_t q = 0; q < count; q++)
        widen(own, &samples[q], spread);
    spread->slowest = sqrt(spread->slowest);
    spread->fastest = sqrt(spread->fastest);
    spread->softness = sqrt(spread->softness);
    spread->density_range = columns[0].range;
    spread->zeta_range = columns[zeta].range;
    spread->signature = sign_samples(count, size, columns, packed);
    return true;
}
