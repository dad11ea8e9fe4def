/* How many points per wavelength a cell needs, as the dispersion analysis finds them. With so many
 * an S wave in any direction has its phase speed to 1%, and one of 0.4 times the frequency, where a
 * Ricker wavelet peaks, to 0.03%. */
#ifndef DGI_POINTS_NEEDED_H
#define DGI_POINTS_NEEDED_H

/* The points of a cell are its degree times the wavelength over its width. That is its longest
 * edge, but for DGI_MODAL_POLYTOPE its diameter. */
typedef enum dgi_element {
    DGI_SPECTRAL_TENSOR,
    DGI_SPECTRAL_SIMPLEX,
    DGI_MODAL_SIMPLEX,
    DGI_MODAL_POLYTOPE /* a quadrilateral or a hexahedron too */
} dgi_element;

/* `speed_ratio` is the fastest wave speed over the slowest: vp / vs. Never under 4. */
double dgi_points_needed(dgi_element element, int degree, double speed_ratio);

#endif
