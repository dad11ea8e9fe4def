/* The tensors and the size of slip on a fault (Aki and Richards, "Quantitative Seismology"). */
#include "model/earthquake.h"
#include "model/model.h"

static const double DEGREE = DGI_PI / 180;

double dge_magnitude_of_moment(double moment) {
    return (log10(moment) - 9.1) / 1.5;
}

double dge_moment_of_magnitude(double magnitude) {
    return pow(10, 1.5 * magnitude + 9.1);
}

double dgi_scalar_moment(const double tensor[6]) {
    return sqrt(dgi_dot3(tensor, tensor) / 2 + dgi_dot3(tensor + 3, tensor + 3));
}

/* It points into the hanging wall. */
static void find_normal(double strike, double dip, double normal[3]) {
    normal[0] = sin(dip * DEGREE) * cos(strike * DEGREE);
    normal[1] = -sin(dip * DEGREE) * sin(strike * DEGREE);
    normal[2] = cos(dip * DEGREE);
}

static void symmetrise(const double a[3], const double b[3], double tensor[6]) {
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3; j++)
            tensor[dgi_voigt_index(3, i, j)] = (a[i] * b[j] + a[j] * b[i]) / 2;
}

void dgi_shear_potency(double strike, double dip, double rake, double tensor[6]) {
    const double along[3] = {sin(strike * DEGREE), cos(strike * DEGREE), 0};
    double normal[3], up_dip[3], slip[3];
    find_normal(strike, dip, normal);
    dgi_cross3(normal, along, up_dip);
    for (int i = 0; i < 3; i++)
        slip[i] = cos(rake * DEGREE) * along[i] + sin(rake * DEGREE) * up_dip[i];
    symmetrise(normal, slip, tensor);
}

void dgi_opening_potency(double strike, double dip, double tensor[6]) {
    double normal[3];
    find_normal(strike, dip, normal);
    symmetrise(normal, normal, tensor);
}

dge_status dge_model_add_double_couple(dge_model *model, const double *point, double strike,
                                       double dip, double rake, double moment, dge_signal *signal) {
    TRY(dgi_model_check_unused(model));
    dge_context *const context = CONTEXT(model);
    REQUIRE(context, isfinite(strike) && isfinite(rake), "the strike and the rake must be finite");
    REQUIRE(context, dip >= 0 && dip <= 90, "the dip must be from 0 to 90 degrees, not %g", dip);
    REQUIRE(context, dgi_is_positive(moment), "the moment must be positive and finite, not %g",
            moment);
    double tensor[6];
    dgi_shear_potency(strike, dip, rake, tensor);
    for (int k = 0; k < 6; k++)
        tensor[k] *= 2 * moment;
    if (model->mesh->dimension == 3)
        return dge_model_add_moment(model, point, tensor, signal);
    REQUIRE(context, fabs(tensor[1]) + fabs(tensor[3]) + fabs(tensor[5]) < 1e-6 * moment,
            "this slip leaves the plane of a 2D mesh; give a strike of 0 or 180, and a rake of 90 "
            "or -90");
    return dge_model_add_moment(model, point, (double[]){tensor[0], tensor[2], tensor[4]}, signal);
}
