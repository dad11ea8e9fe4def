/* A mesh that gets the warning gives a wrong seismogram, and one that just escapes it a right one.
 */
#include "support/setup.h"

enum { ROWS = 500 };

static dge_mesh *box(double width, double height, int64_t columns, int64_t layers) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 2, (double[]){0, 0}, (double[]){width, height},
                           (int64_t[]){columns, layers}, DGE_BOX_TENSOR, &mesh));
    return keep(mesh);
}

static const double *record(dge_space *space, dge_model *model, const double *point,
                            dge_quantity quantity, double end, bool warned) {
    dge_integrator *const run = make_integrator(make_form(space, model), DGE_SCHEME_LEAPFROG, 0);
    dge_recorder *const rows =
        make_recorder(run, make_probe(space, 1, point), quantity, end / ROWS);
    warnings[0] = '\0';
    OK(dge_integrator_advance(run, end));
    assert_int_equal(warnings[0] != '\0', warned);
    return dge_recorder_values(rows);
}

/* Or its second derivative. A slow Ricker wavelet carries a weak, fast one. */
static double ground_motion(double time, bool twice) {
    double sum = 0;
    for (int k = 0; k < 2; k++) {
        const double rate = M_PI * (k == 0 ? 0.6 : 6), a = pow(rate * (time - 2.5), 2);
        sum += (k == 0 ? 1 : 0.01) * exp(-a) *
               (twice ? rate * rate * (-6 + 24 * a - 8 * a * a) : 1 - 2 * a);
    }
    return sum;
}

/* 20 m of soil at 100 m/s on 20 m of rock at 800 m/s, both of one density. */
static const double *shake_layer(int64_t layers, dge_quantity quantity, bool warned) {
    dge_mesh *const mesh = box(20, 40, 1, 2 * layers);
    dge_model *const model = uniform_model(mesh, 1, 640000, 640000, 0);
    dge_material *soil = NULL;
    OK(dge_material_create_speeds(context, 1, 1000, 100, &soil));
    for (int64_t cell = layers; cell < 2 * layers; cell++)
        OK(dge_model_set_cell_material(model, cell, soil));
    dge_material_destroy(soil);
    double times[2 * ROWS], values[2 * ROWS];
    for (int i = 0; i < 2 * ROWS; i++) {
        times[i] = 2.5 * i / ROWS;
        values[i] = ground_motion(times[i], false);
    }
    dge_signal *table = NULL;
    dge_forcing *wave = NULL;
    OK(dge_signal_create_table(context, 2 * ROWS, times, values, DGE_INTERPOLATION_CUBIC, &table));
    OK(dge_forcing_create_constant(context, 2, (double[]){1, 0}, keep(table), &wave));
    OK(dge_model_set_absorbing(model, "ymin", keep(wave)));
    OK(dge_model_set_fixed(model, "xmin", DGE_COMPONENT_Y, NULL));
    OK(dge_model_set_fixed(model, "xmax", DGE_COMPONENT_Y, NULL));
    return record(make_space(mesh, DGE_FAMILY_SPECTRAL, 4), model, (double[]){10, 40}, quantity, 4,
                  warned);
}

/* The wave enters the soil with 16/9 of its size, doubles at the surface, and returns every 0.4 s
 * with -7/9 of its size. */
static double layer_error(int64_t layers, dge_quantity quantity, bool warned) {
    double wanted[2 * ROWS] = {0};
    for (int i = 0; i < ROWS; i++)
        for (int echo = 0; echo < 10; echo++)
            wanted[2 * i] += 32.0 / 9 * pow(-7.0 / 9, echo) *
                             ground_motion(4.0 * i / ROWS - 0.225 - 0.4 * echo,
                                           quantity == DGE_QUANTITY_ACCELERATION);
    return misfit(2 * ROWS, shake_layer(layers, quantity, warned), wanted);
}

static void an_acceleration_needs_a_finer_mesh_than_its_displacement(void **state) {
    assert_below(layer_error(1, DGE_QUANTITY_DISPLACEMENT, false), 0.02);
    assert_between(layer_error(1, DGE_QUANTITY_ACCELERATION, true), 0.2, 2);
    assert_below(layer_error(4, DGE_QUANTITY_ACCELERATION, false), 0.02);
}

/* A Rayleigh wave at vp/vs = 20. The shortest S wave is 1 long. */
static const double *strike_clay(int degree, int64_t layers, bool warned) {
    dge_mesh *const mesh = box(8, 4, 2 * layers, layers);
    dge_model *const model = uniform_model(mesh, 1, 398, 1, 0);
    OK(dge_model_add_force(model, (double[]){1.1, 4}, (double[]){0, -1}, make_ricker(0.4, 3)));
    return record(make_space(mesh, DGE_FAMILY_SPECTRAL, degree), model, (double[]){6.9, 4},
                  DGE_QUANTITY_DISPLACEMENT, 12, warned);
}

static void a_mesh_that_locks_gets_the_warning(void **state) {
    const double *const wanted = strike_clay(8, 4, false);
    assert_between(misfit(2 * ROWS, strike_clay(2, 16, true), wanted), 0.1, 1);
    assert_between(misfit(2 * ROWS, strike_clay(4, 4, true), wanted), 0.1, 1);
    assert_below(misfit(2 * ROWS, strike_clay(4, 7, false), wanted), 0.05);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(an_acceleration_needs_a_finer_mesh_than_its_displacement),
        TEST(a_mesh_that_locks_gets_the_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
