/* NetCDF files, which libnetcdf writes here. */
#include <netcdf.h>
#include <sys/stat.h>
#include <unistd.h>
#include <utime.h>

#include "dgelastic_geo.h"
#include "support/driver.h"
#include "support/grids.h"

#define NC(call) assert_int_equal(call, NC_NOERR)

static int file;

static void begin(int format) {
    OK(dge_geo_attach(context));
    NC(nc_create(temporary_path("model.nc"), format, &file));
}

static void describe(int variable, const char *name, const char *text) {
    NC(nc_put_att_text(file, variable, name, strlen(text), text));
}

static int define(const char *name, nc_type type, const char *units, int rank, const int *axes) {
    int variable;
    NC(nc_def_var(file, name, type, rank, axes, &variable));
    describe(variable, "units", units);
    return variable;
}

/* Axes come first, so each has the number of its variable. */
static int define_axis(const char *name, const char *units, size_t count) {
    int axis;
    NC(nc_def_dim(file, name, count, &axis));
    assert_int_equal(define(name, NC_FLOAT, units, 1, &axis), axis);
    return axis;
}

static void fill_axis(int axis, double first, double step) {
    size_t count;
    (void)nc_enddef(file);
    NC(nc_inq_dimlen(file, axis, &count));
    double *const values = temporary_array((int64_t)count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = first + step * (double)i;
    NC(nc_put_var_double(file, axis, values));
}

static dge_status read_model(int dimension, const double *low, const double *high,
                             dge_grid **grid) {
    return dge_grid_read(context, temporary_path("model.nc"), dimension, low, high, NULL, grid);
}

static void write_model(int format) {
    begin(format);
    const int time = define_axis("time", "days", 1), depth = define_axis("depth", "kilometer", 4);
    const int x = define_axis("Easting", "km", 3), y = define_axis("y", "m", 2);
    const int vs = define("Vs", NC_SHORT, "km.s-1", 4, (int[]){time, y, depth, x});
    const int rho = define("density", NC_FLOAT, "g/cm^3", 3, (int[]){x, y, depth});
    const int topo = define("topo", NC_DOUBLE, "m", 2, (int[]){y, x});
    NC(nc_put_att_double(file, vs, "scale_factor", NC_DOUBLE, 1, (double[]){0.01}));
    NC(nc_put_att_double(file, vs, "add_offset", NC_DOUBLE, 1, (double[]){2}));
    NC(nc_put_att_double(file, vs, "_FillValue", NC_SHORT, 1, (double[]){23}));
    NC(nc_put_att_double(file, rho, "_FillValue", NC_FLOAT, 1, (double[]){-999}));
    describe(NC_GLOBAL, "title", "of a test");
    fill_axis(depth, 3, -1);
    fill_axis(x, 10, 1);
    fill_axis(y, 0, 100);
    double values[24];
    for (int i = 0; i < 24; i++)
        values[i] = i;
    NC(nc_put_var_double(file, vs, values));
    NC(nc_put_var_double(file, topo, values));
    values[0] = NAN;
    NC(nc_put_var_double(file, rho, values));
    NC(nc_close(file));
}

static void orders_units_packing_and_gaps(void **state) {
    const int formats[] = {NC_CLOBBER, NC_64BIT_OFFSET, NC_64BIT_DATA, NC_NETCDF4};
    for (int i = 0; i < LENGTH(formats); i++) {
        write_model(formats[i]);
        dge_grid *grid;
        OK(read_model(3, NULL, NULL, &grid));
        assert_int_equal(dge_grid_variable_count(keep(grid)), 2);
        assert_near(value_at(grid, "vs", 10500, 25, -2500), 2000 + 10 * (0.5 + 3 + 1.5), 1e-9);
        assert_near(value_at(grid, "rho", 11500, 25, -2500), 1000 * (12 + 1 + 0.5), 1e-9);
        NO_VALUE(grid, "vs", 11900, 90, -100, "lacks a value of 'vs'");
        NO_VALUE(grid, "rho", 10500, 25, -2500, "lacks a value of 'rho'");
        OK(read_model(2, NULL, NULL, &grid));
        assert_near(value_at(keep(grid), "topo", 11000, 50, 0), 2.5, 1e-12);
        REFUSED(read_model(1, NULL, NULL, &grid), DGE_ERROR_INPUT, "x alone");
        struct stat facts;
        assert_int_equal(stat(temporary_path("model.nc"), &facts), 0);
        assert_int_equal(truncate(temporary_path("model.nc"), facts.st_size - 8), 0);
        REFUSED(read_model(3, NULL, NULL, &grid), DGE_ERROR_INPUT, "cannot read the NetCDF file");
    }
}

/* The whole would take 64 GB. Its chunks that were never written take no room in the file. */
static void only_the_window_is_read(void **state) {
    begin(NC_NETCDF4);
    const int axes[] = {define_axis("z", "m", 2000), define_axis("y", "m", 2000),
                        define_axis("x", "m", 2000)};
    const int vp = define("vp", NC_DOUBLE, "m/s", 3, axes);
    NC(nc_def_var_chunking(file, vp, NC_CHUNKED, (size_t[]){8, 8, 8}));
    for (int a = 0; a < 3; a++)
        fill_axis(axes[a], 0, a == 0 ? -1 : 1);
    NC(nc_put_vara_double(file, vp, (size_t[]){100, 200, 300}, (size_t[]){2, 2, 2},
                          (double[]){1, 2, 3, 4, 5, 6, 7, 8}));
    NC(nc_close(file));
    dge_grid *grid;
    OK(read_model(3, (double[]){290, 190, -110}, (double[]){310, 210, -90}, &grid));
    assert_near(value_at(keep(grid), "vp", 300.5, 200, -101), 5.5, 1e-12);
    NO_VALUE(grid, "vp", 295, 200, -101, "lacks a value");
    assert_below((double)dge_context_peak_bytes(context), 1e6);
}

static dge_grid *write_profile(const char *axis, const char *meaning, const char *name) {
    begin(NC_CLOBBER);
    const int along = define_axis(axis, "km", 2), value = define(name, NC_FLOAT, "km", 1, &along);
    describe(along, "long_name", meaning);
    describe(value, "long_name", meaning);
    fill_axis(along, 0, 1);
    NC(nc_put_var_double(file, value, (double[]){1, 3}));
    NC(nc_close(file));
    dge_grid *grid;
    OK(read_model(1, NULL, NULL, &grid));
    return keep(grid);
}

static void depths_below_the_sea_are_heights(void **state) {
    assert_true(
        dge_grid_has_axis(write_profile("depth", "below the surface", "h"), DGE_GRID_DEPTH));
    assert_near(value_at(write_profile("depth", "below Sea Level", "h"), "h", -500, 0, 0), 2000, 0);
    double height = 0;
    OK(dge_grid_evaluate_surface(write_profile("x", "depth below sea level", "moho"), 1,
                                 (double[]){500}, NULL, 0, &height));
    assert_near(height, -2000, 0);
    OK(dge_grid_evaluate_surface(write_profile("x", "height or depth from sea level", "h"), 1,
                                 (double[]){500}, NULL, 0, &height));
    assert_near(height, 2000, 0);
    REFUSED(dge_grid_evaluate_surface(write_profile("x", "", "thickness"), 1, (double[]){500}, NULL,
                                      0, &height),
            DGE_ERROR_INPUT, "not an elevation");
}

/* Its P speed is 1 km/s at the top, and grows by 10 m/s for each metre of depth, at longitude 243
 * alone. The crust is 40 m thick there. */
static void write_model_in_degrees(void) {
    begin(NC_NETCDF4);
    const int axes[] = {define_axis("depth", "km", 2), define_axis("lat", "degrees_north", 2),
                        define_axis("lon", "degrees_east", 2)};
    const int vp = define("vp", NC_DOUBLE, "km/s", 3, axes);
    const int thickness = define("thickness", NC_DOUBLE, "km", 2, axes + 1);
    fill_axis(axes[0], 0, 0.5);
    fill_axis(axes[1], 50, -10);
    fill_axis(axes[2], 242, 2);
    NC(nc_put_var_double(file, vp, (double[]){0.5, 1.5, 0.5, 1.5, 5.5, 6.5, 5.5, 6.5}));
    NC(nc_put_var_double(file, thickness, (double[]){0.03, 0.05, 0.03, 0.05}));
    NC(nc_close(file));
}

static int run_column(const char *crs, const char *interface) {
    return run_case(
        "%s\nmesh: {ground: {from: [499990, 5e6], to: [500010, 5000020], surface: 300, bottom: "
        "200,\n"
        "  interfaces: [{file: model.nc%s}], frequency: 10}}\n"
        "materials: {layer1: {file: model.nc, rho: 2000, vs: 500},\n"
        "  layer2: {rho: 2000, vp: 1000, vs: 500}}\n"
        "boundaries: {zmin: fixed, zmax: {type: traction, value: [0, 0, -1e6]},\n"
        "  default: {type: fixed, components: [x, y]}}\n"
        "receivers: [{name: A, at: [5e5, 5000010], depth: 0}]\noutput: {pictures: false}\n",
        crs, interface);
}

/* The top of a loaded column sinks by the integral of the load over rho vp^2. */
static void a_case_with_a_model_in_degrees(void **state) {
    write_model_in_degrees();
    int rows;
    RUNS(run_column("crs: EPSG:32611", ", elevation: 300 - thickness"));
    assert_near(get_rows("out/receivers/A.csv", "t,ux,uy,uz", &rows)[3],
                -(0.05 * (1 - 1 / 1.4) + 0.03), 1e-6);
    EXITS(run_column("", ", elevation: 300 - thickness"), 2, "is in degrees");
    EXITS(run_column("crs: EPSG:32611", ""), 2, "'thickness' is not an elevation");
    EXITS(run_column("crs: EPSG:32612", ", elevation: 300 - thickness"), 2,
          "its longitude runs from 242 to 244");
}

static bool digest_follows_date(off_t size) {
    char digests[2][32] = {""};
    for (int k = 0; k < 2; k++) {
        assert_int_equal(truncate(temporary_path("model.nc"), size), 0);
        assert_int_equal(utime(temporary_path("model.nc"), &(struct utimbuf){k, k}), 0);
        RUNS(
            run_case("mesh: {box: {from: [1e4, 0, -9], to: [1.1e4, 9, 0], cells: [1, 1, 1]}}\n"
                     "materials: {default: {file: model.nc, rho: 1, vp: 2*vs}}\n"
                     "boundaries: {zmin: fixed}\nspace: {degree: 1}\noutput: {pictures: false}\n"));
        strncat(digests[k], get_summary("input_digest")->valuestring, 31);
    }
    return strcmp(digests[0], digests[1]) != 0;
}

static void a_huge_file_is_not_read_for_the_digest(void **state) {
    write_model(NC_CLOBBER);
    assert_false(digest_follows_date(10000));
    assert_true(digest_follows_date(300 << 20));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(orders_units_packing_and_gaps), TEST(only_the_window_is_read),
        TEST(depths_below_the_sea_are_heights), TEST(a_case_with_a_model_in_degrees),
        TEST(a_huge_file_is_not_read_for_the_digest)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
