/* Kjartansson's law, written apart from the library's. Time goes as exp(i omega t). */
#ifndef TESTS_CONSTANT_Q_H
#define TESTS_CONSTANT_Q_H

#include <complex.h>
#include <math.h>

/* `ratio` is the frequency over that at which the phase speed is `speed`. */
static inline double complex complex_speed(double speed, double q, double ratio) {
    const double gamma = atan(1 / q) / M_PI;
    return speed * cos(M_PI * gamma / 2) * cpow(I * ratio, gamma);
}

#endif
