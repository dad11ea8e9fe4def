/* The grids that come as text. */
#include <stdio.h>
#include <zlib.h>

#include "io/grids/units.h"
#include "support/driver.h"
#include "support/grids.h"

static dge_status try_grid(const char *text, int dimension, dge_grid **grid) {
    put_text("grid", text);
    return dge_grid_read(context, temporary_path("grid"), dimension, NULL, NULL, NULL, grid);
}

static dge_grid *read_grid(const char *text, int dimension) {
    dge_grid *grid;
    OK(try_grid(text, dimension, &grid));
    return keep(grid);
}

#define BAD(text, dimension, message)                                                              \
    REFUSED(try_grid(text, dimension, &(dge_grid *){NULL}), DGE_ERROR_INPUT, message)

#define SIZE "ncols 3\r\nNROWS 2\r\n"
#define CORNER SIZE "xllcorner 1000\r\nyllcorner 2000\r\ncellsize 10\r\n"

static void esri_grids(void **state) {
    const dge_grid *grid = read_grid(CORNER "NODATA_value 0\r\n1 2 0\r\n4 5 6\r\n", 2);
    assert_near(value_at(grid, "z", 1005, 2015, 0), 1, 0);
    assert_near(value_at(grid, "z", 1010, 2010, 0), 3, 1e-14);
    assert_near(value_at(grid, "z", 1030, 2000, 0), 6, 0);
    NO_VALUE(grid, "z", 1031, 2000, 0, "does not reach x = 1031");
    NO_VALUE(grid, "z", 1020, 2010, 0, "lacks a value");
    grid = read_grid(SIZE "xllcenter 1000\nyllcenter 2000\ndx 10\ndy 20\n1 2 -9999 4\n5 6", 2);
    assert_near(value_at(grid, "z", 1000, 2010, 0), 2.5, 1e-14);
    NO_VALUE(grid, "z", 1020, 2020, 0, "lacks a value");
    grid = read_grid("3 ncols\n2 nrows\n1e3 xlower\n2e3 ylower\n10 20 cellsize\n1 2 3\n4 5 6\n", 2);
    assert_near(value_at(grid, "z", 1020, 2020, 0), 3, 0);
    BAD(CORNER "1 2 3\n4 5\n", 2, "grid:7: the file ends after 5 values");
    BAD(CORNER "1 2 3\n4 5 6\n7\n", 2, "grid:8: there are more values");
    BAD(CORNER "1 2 3\n4 5,5 6\n", 2, "grid:7: expected a finite number, found '5,5'");
    BAD(SIZE "xllcorner 0\ncellsize 1\n1 2 3\n", 2,
        "grid:5: the header of this ESRI grid ends without yllcorner");
    BAD(SIZE "xllcorner 11\nyllcorner 46\ncellsize 0.01\n700 800 900 600 500 400", 2, "in degrees");
    grid = read_grid(SIZE "xllcorner 11\nyllcorner 46\ncellsize 0.01\n0 0 0 0 0 0", 2);
    NO_VALUE(grid, "z", 7e5, 5e6, 0, "'crs'");
}

static void tomography_files(void **state) {
    const dge_grid *grid = read_grid("0 -9 9 0\n5 -5\n2 2\n0 0 0 0 0 0\n"
                                     "0 0 30 20 21\n5 0 32 20 21\n0 -5 34 20 21\n5 -5 36 20 21\n",
                                     2);
    assert_near(value_at(grid, "vp", 2.5, -1.25, 0), 32, 1e-13);
    for (int rows = 23; rows <= 24; rows++) {
        gzFile file = gzopen(temporary_path("model.gz"), "w");
        gzputs(file, "# by hand\n0. 0. 0. 1 1 1\n1 2 -3\n2 3 4\n0 0 0 0 0 0\n");
        for (int i = 0; i < rows; i++)
            gzprintf(file, "%d %d %d 3.d3 %d 2000. 80 40\n", i % 2, i / 2 % 3 * 2, i / 6 * -3,
                     900 + i);
        assert_int_equal(gzclose(file), Z_OK);
        dge_grid *model;
        const dge_status status =
            dge_grid_read(context, temporary_path("model.gz"), 3, NULL, NULL, NULL, &model);
        if (rows == 23) {
            REFUSED(status, DGE_ERROR_INPUT, "has 23 rows, but its header counts 24");
            continue;
        }
        OK(status);
        assert_near(value_at(keep(model), "vs", 0.5, 3, -4.5), 900 + 0.5 + 3 + 9, 1e-12);
        assert_near(value_at(model, "qs", 0, 0, 0), 40, 0);
    }
    BAD("0 0 1 1\n1 1\n2 2\n0 0\n0 0 1 1\n", 2, "grid:5: a tomography file has rows of x z vp");
}

static void tables(void **state) {
    const char *const profiles[] = {
        "depth vs density\n0 500 2000\n1000 600 2000\n1000 900 2000\n2000 900 2000",
        "A title\n\"Depth (km)\",Vs [km/s],rho_g/cm3\n0,.5,2\n1,.6,2\n# rock\n1,.9,2\n2,.9,2\n",
        "z (km);vs (km s-1);rho (Mg m^-3)\n-2;0,9;2\n-1;0,9;2\n-1;0,6;2\n0;0,5;2\n",
        "# in depth\n# depth (m)\tvs (m/s)\trho\n# of a site\n0\t500\t2e3\n1e3\t600\t2e3\n"
        "1e3\t900\t2e3\n2e3\t900\t2e3\n"};
    for (int i = 0; i < LENGTH(profiles); i++) {
        const dge_grid *const grid = read_grid(profiles[i], 3);
        assert_near(value_at(grid, "vs", 5, 5, -500), 550, 1e-10);
        assert_near(value_at(grid, "vs", 5, 5, -1001), 900, 1e-10);
        assert_near(value_at(grid, "rho", 5, 5, -2000), 2000, 1e-10);
    }
    const dge_grid *grid =
        read_grid("10 5 4\n0 0 1\n0 5 3\n10 0 2\n20.000000001 0 nan\n20 5 7\n", 2);
    assert_near(value_at(grid, "z", 5, 2.5, 0), 2.5, 1e-14);
    NO_VALUE(grid, "z", 15, 2.5, 0, "lacks a value");
    assert_near(value_at(read_grid("x,y\n0,1\n4,3\n", 1), "y", 1, 0, 0), 1.5, 1e-14);
    grid = read_grid("x y z mu(GPa)\n0 7 0 1\n1 7 0 2\n0 7 -1 3\n1 7 -1 4\n", 2);
    assert_near(value_at(grid, "mu", 1, -0.5, 0), 3e9, 1e-5);
    assert_string_equal(warnings, "");
    read_grid("depth vs\n0 1.5\n500 2\n", 2);
    assert_non_null(strstr(warnings, "'vs' has no unit, and is at most 2"));
}

static void bad_tables(void **state) {
    BAD("", 2, "is empty");
    BAD("0 1 2 3 4\n1 1 2 3 4\n", 2, "grid:1: a table of 5 columns needs a line that names them");
    BAD("a b\n0 1\n1 1\n", 2, "grid:2: the header above names no coordinate");
    BAD("depth vs\nkm km/s\n0 1\n1 1\n", 2, "grid:2: expected a row of numbers");
    BAD("depth vs\n#REF! 100\n1 100\n2 100\n", 2, "grid:2: expected a row of numbers");
    BAD("depth vs\n0 100\n#N/A 100\n2 100\n", 2, "grid:3: expected a finite number for depth");
    BAD("depth vs\n0 100\n1\n", 2, "grid:3: expected 2 numbers, found 1");
    BAD("depth vs\n0 100\n1 1OO\n", 2, "grid:3: expected a finite number or nan for vs");
    BAD("depth;vs\n0;1.100\n0,5;1.200\n", 2, "grid:3: the numbers have both commas and points");
    BAD("depth vs\n0 100\n2 100\n1 100\n", 2, "out of order at depth = 1");
    BAD("depth(s) vs\n0 100\n2 100\n", 2, "has the unit 's'");
    BAD("0 0 1\n1 0 1\n0 1 1\n0 0 2\n", 2, "grid:4: an earlier row has the same coordinates");
    BAD("0 3 1\n1 4 1\n2 0 1\n3 1 2\n4 2 2\n", 2, "do not form a grid");
    BAD("lon lat z\n0 0 1\n1 0 1\n0 1 1\n1 1 2\n", 2, "'crs'");
    BAD("CDF", 2, "no row of numbers");
    REFUSED(try_grid("CDF\1 and so on", 2, &(dge_grid *){NULL}), DGE_ERROR_UNSUPPORTED,
            "libdgelastic_geo");
    NO_VALUE(read_grid("depth vs(%)\n0 1\n1 2\n", 2), "vs", 0, 0, 0, "has the unit '%'");
    NO_VALUE(read_grid("depth zeta(%)\n0 5\n1 2\n", 2), "zeta", 0, 0, 0, "Zeta is a rate");
    assert_near(value_at(read_grid("depth zeta(1/s)\n0 5\n1 2\n", 2), "zeta", 0, 0, 0), 5, 0);
    REFUSED(dge_grid_evaluate_surface(read_grid("x depth\n0 1\n1 2\n", 1), 1, (double[]){0}, NULL,
                                      0, &(double){0}),
            DGE_ERROR_INPUT, "'depth' is not an elevation");
}

static void a_window_keeps_the_values_and_little_else(void **state) {
    enum { SIDE = 120 };
    for (int esri = 0; esri < 2; esri++) {
        FILE *const file = fopen(temporary_path("grid"), "w");
        if (esri)
            fprintf(file, "ncols %d\nnrows %d\nxllcenter 0\nyllcenter 0\ncellsize 10\n", SIDE,
                    SIDE);
        for (int j = SIDE - 1; j >= 0; j--)
            for (int i = 0; i < SIDE; i++)
                if (esri)
                    fprintf(file, "%d\n", i * j + i);
                else
                    fprintf(file, "%d %d %d\n", 10 * i, 10 * j, i * j + i);
        assert_int_equal(fclose(file), 0);
        dge_grid *grid;
        OK(dge_grid_read(context, temporary_path("grid"), 2, (double[]){205, 700},
                         (double[]){245, 760}, NULL, &grid));
        assert_below(dgi_grid_node_count(keep(grid)), 100);
        assert_near(value_at(grid, "z", 205, 760, 0), 20.5 * 77, 1e-11);
        assert_near(value_at(grid, "z", 245, 700, 0), 24.5 * 71, 1e-11);
        NO_VALUE(grid, "z", 500, 700, 0, "was read for a box");
        NO_VALUE(grid, "z", 205, 1300, 0, "its y runs from 0 to 1190");
    }
}

static void units(void **state) {
    const char *const thousands[] = {
        "km",     "kilometer", "km.s-1",     "KM/S",  "km s**-1", "km/sec", "kilometres per second",
        "g.cm-3", "g/cc",      "g/cm\u00b3", "g/cm3", "Mg/m^3",   "kPa",    "km_s-1"};
    for (int i = 0; i < LENGTH(thousands); i++)
        assert_near(dgi_parse_unit(thousands[i]).factor, 1000, 1e-10);
    assert_true(dgi_unit_has_powers(dgi_parse_unit("kg m-1 s-2"), dgi_parse_unit("GPa").powers));
    const char *const unknown[] = {"mg/m3", "%", "furlong", "m/s4", "10 m"};
    for (int i = 0; i < LENGTH(unknown); i++)
        assert_near(dgi_parse_unit(unknown[i]).factor, 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(esri_grids),
                                       TEST(tomography_files),
                                       TEST(tables),
                                       TEST(bad_tables),
                                       TEST(a_window_keeps_the_values_and_little_else),
                                       TEST(units)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
