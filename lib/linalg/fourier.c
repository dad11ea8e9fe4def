#include "linalg/fourier.h"

#include "base/numeric.h"

/* C's own product is slower, for the sake of infinities. */
static double complex times(double complex a, double complex b) {
    return creal(a) * b + cimag(a) * (I * creal(b) - cimag(b));
}

dge_status dgi_fourier_prepare(dgi_pool *pool, int64_t size, dgi_fourier *self) {
    const double step = 2 * DGI_PI / (double)size;
    NEW(pool, double complex, roots, size / 2 + 1);
    for (int64_t k = 0; k <= size / 2; k++)
        roots[k] = k < 32 || k % 32 == 0 ? cexp(-I * step * (double)k)
                                         : times(roots[k - k % 32], roots[k % 32]);
    *self = (dgi_fourier){size, roots};
    return DGE_OK;
}

/* Cooley and Tukey's algorithm. */
void dgi_fourier_transform(const dgi_fourier *self, double complex *z) {
    const int64_t size = self->size;
    for (int64_t i = 1, mirror = 0; i < size; i++) {
        int64_t bit = size / 2;
        for (; mirror >= bit; bit /= 2)
            mirror -= bit;
        mirror += bit;
        if (i < mirror) {
            const double complex kept = z[i];
            z[i] = z[mirror];
            z[mirror] = kept;
        }
    }
    for (int64_t half = 1, stride = size / 2; half < size; half *= 2, stride /= 2)
        for (double complex *even = z; even < z + size; even += 2 * half)
            for (int64_t i = 0; i < half; i++) {
                const double complex odd = times(self->roots[i * stride], even[i + half]);
                even[i + half] = even[i] - odd;
                even[i] += odd;
            }
}
