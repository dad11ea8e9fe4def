#include "form/points_needed.h"

#include "base/numeric.h"

enum { DEGREES = 10, RATIOS = 6 };
static const double SPEED_RATIOS[RATIOS] = {2, 3, 5, 10, 20, 50};

/* By degree and speed ratio; a missing degree needs 4. Each row is the most that any of the
 * standard tilings asks for, in 2D and 3D, continuous or not, with SIP and the automatic penalty.
 * tests/analysis/test_points_needed.c holds them to the analysis. */
static const double POINTS[][DEGREES][RATIOS] = {
    [DGI_SPECTRAL_TENSOR] = {{41, 72, 127, 262, 525, 1320},
                             {7.1, 7.8, 10.2, 14.2, 19.6, 28.1},
                             {5.2, 5.4, 6.0, 7.2, 8.2, 8.8},
                             {4.4, 4.4, 5.0, 5.7, 6.1, 6.3},
                             {4, 4.1, 4.6, 5.0, 5.1, 5.1},
                             {4.1, 4.1, 4.2, 4.5, 4.7, 4.8},
                             {4, 4, 4, 4.2, 4.3, 4.4},
                             {4, 4, 4, 4, 4.1, 4.2}},
    [DGI_SPECTRAL_SIMPLEX] = {{57, 82, 134, 265, 525, 1320},
                              {7.7, 9.2, 11.7, 16.1, 21.9, 31},
                              {5.1, 5.5, 5.9, 6.3, 6.4, 6.4},
                              {4.3, 4.5, 4.8, 4.9, 5.0, 5.0},
                              {4, 4.1, 4.2, 4.3, 4.4, 4.4}},
    [DGI_MODAL_SIMPLEX] = {{33, 35, 37, 39, 39, 39},
                           {5.7, 5.9, 6.1, 6.2, 6.2, 6.2},
                           {4.4, 4.5, 4.7, 4.7, 4.7, 4.7},
                           {4.1, 4.1, 4.1, 4.1, 4.1, 4.1}},
    [DGI_MODAL_POLYTOPE] = {{38, 54, 87, 170, 341, 856},
                            {6.6, 7.6, 9.4, 12.9, 17.8, 25.9},
                            {4.9, 5.2, 5.5, 6.1, 7.0, 8.6},
                            {4.4, 4.5, 4.6, 5.0, 5.4, 6.0},
                            {4.1, 4.1, 4.4, 4.5, 4.9, 5.1},
                            {4, 4, 4, 4.1, 4.6, 5.1},
                            {4, 4, 4, 4, 4.2, 4.5},
                            {4, 4, 4, 4, 4, 4.1}}};

/* A power of the ratio joins the columns, and the last such power goes on beyond them. */
double dgi_points_needed(dgi_element element, int degree, double speed_ratio) {
    const double *const row = POINTS[element][degree - 1];
    if (row[0] == 0 || speed_ratio <= SPEED_RATIOS[0])
        return fmax(row[0], 4);
    int k = 1;
    while (k + 1 < RATIOS && SPEED_RATIOS[k] < speed_ratio)
        k++;
    const double share =
        log(speed_ratio / SPEED_RATIOS[k - 1]) / log(SPEED_RATIOS[k] / SPEED_RATIOS[k - 1]);
    return row[k - 1] * pow(row[k] / row[k - 1], share);
}
