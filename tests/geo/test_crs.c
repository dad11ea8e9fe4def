/* Coordinate reference systems, and grids in degrees. */
#include <stdio.h>

#include "dgelastic_geo.h"
#include "support/driver.h"
#include "support/grids.h"

static const double RADIAN = DGI_PI / 180;

static dge_projection *make_map(const char *crs) {
    dge_projection *map;
    OK(dge_geo_attach(context));
    OK(dge_projection_create_crs(context, crs, &map));
    return keep(map);
}

/* WGS 84's meridian is 4,984,944.378 m long from the equator to 45 degrees. */
static void a_utm_zone(void **state) {
    const dge_projection *const map = make_map("EPSG:32611");
    double places[] = {-117, 45, 241, 45}, found[4];
    OK(dge_projection_find_places(map, 2, places, places));
    assert_near(places[0], 500000, 1e-6);
    assert_near(places[1], 0.9996 * 4984944.378, 1e-3);
    OK(dge_projection_find_convergence(map, 2, places, found));
    assert_near(found[1], atan(tan(-2 * RADIAN) * sin(45 * RADIAN)) / RADIAN, 1e-5);
    OK(dge_projection_find_distortion(map, 1, places, found));
    assert_near(found[0], 0.0004, 1e-7);
    OK(dge_projection_find_degrees(map, 2, places, found));
    assert_near(found[2], -119, 1e-9);
    assert_near(found[3], 45, 1e-9);
}

/* North first, in feet, west and south, with a height, with a datum's shift, and polar. */
static void x_is_east_and_y_north_in_metres(void **state) {
    const struct {
        const char *crs;
        double longitude, latitude;
    } maps[] = {{"EPSG:2193", 173, -41},
                {"EPSG:2229", -118, 34},
                {"EPSG:2053", 29, -26},
                {"EPSG:32611+5703", -117, 34},
                {"+proj=tmerc +lon_0=13 +ellps=intl +towgs84=-87,-98,-121 +units=km", 13, 42},
                {"EPSG:32761", 0, -82}};
    for (int i = 0; i < LENGTH(maps); i++) {
        const double lon = maps[i].longitude, lat = maps[i].latitude;
        double at[] = {lon, lat, lon + 0.01 / cos(lat * RADIAN), lat, lon, lat + 0.01};
        OK(dge_projection_find_places(make_map(maps[i].crs), 3, at, at));
        assert_near(at[2] - at[0], 1112, 8);
        assert_near(at[5] - at[1], 1112, 8);
    }
}

static void bad_systems(void **state) {
    dge_projection *map;
    REFUSED(dge_projection_create_crs(context, "EPSG:32611", &map), DGE_ERROR_UNSUPPORTED,
            "dge_geo_attach");
    OK(dge_geo_attach(context));
    REFUSED(dge_projection_create_crs(context, "EPSG:4326", &map), DGE_ERROR_INPUT, "no map");
    REFUSED(dge_projection_create_crs(context, "EPSG:1", &map), DGE_ERROR_INPUT, "does not know");
    REFUSED(dge_projection_create_crs(context, "UTM", &map), DGE_ERROR_INPUT, "a code such as");
}

/* The heights are the distance from the meridian 0, in degrees, plus twice the latitude. */
static void check_terrain(const char *crs, double longitude, double latitude, int most_nodes) {
    dge_projection *const map = make_map(crs);
    double middle[] = {longitude, latitude};
    OK(dge_projection_find_places(map, 1, middle, middle));
    const double low[] = {middle[0] - 2e5, middle[1] - 2e5};
    const double high[] = {middle[0] + 2e5, middle[1] + 2e5};
    dge_grid *grid;
    OK(dge_grid_read(context, temporary_path("globe.asc"), 2, low, high, map, &grid));
    assert_below(dgi_grid_node_count(keep(grid)), most_nodes);
    for (int k = 0; k < 81; k++) {
        const double place[] = {low[0] + 5e4 * (k % 9), low[1] + 5e4 * floor(k / 9.0)};
        double degrees[2];
        OK(dge_projection_find_degrees(map, 1, place, degrees));
        assert_near(value_at(grid, "z", place[0], place[1], 0), fabs(degrees[0]) + 2 * degrees[1],
                    1e-9);
    }
}

static void a_global_grid_in_degrees(void **state) {
    FILE *const file = fopen(temporary_path("globe.asc"), "w");
    fprintf(file, "ncols 180\nnrows 91\nxllcenter 0\nyllcenter -90\ncellsize 2\n");
    for (int latitude = 90; latitude >= -90; latitude -= 2)
        for (int longitude = 0; longitude < 360; longitude += 2)
            fprintf(file, "%d\n", 180 - abs(longitude - 180) + 2 * latitude);
    assert_int_equal(fclose(file), 0);
    check_terrain("EPSG:32611", -119, 46, 100);
    check_terrain("EPSG:32631", 0, 51, 2000);
    check_terrain("EPSG:3413", 30, 89.7, 2000);
}

static void small_metres_stay_metres(void **state) {
    put_text("site.xyz", "-50 -50 1\n50 -50 2\n-50 50 3\n50 50 4\n");
    dge_grid *grid;
    OK(dge_grid_read(context, temporary_path("site.xyz"), 2, (double[]){-40, -40},
                     (double[]){40, 40}, make_map("+proj=tmerc +lon_0=9 +lat_0=45"), &grid));
    assert_near(value_at(keep(grid), "z", 25, 0, 0), 2.75, 1e-14);
}

static int check_case(const char *crs, const char *box) {
    char text[400];
    (void)snprintf(text, sizeof text,
                   "crs: %s\nmesh: {box: %s}\nmaterials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                   "boundaries: {xmin: fixed}\nspace: {degree: 1}\n",
                   crs, box);
    put_text("case.yaml", text);
    return DRIVER("check", "case.yaml");
}

static void the_key_crs(void **state) {
    const char *const box = "{from: [5e5, 5e6, -1e3], to: [5.01e5, 5.001e6, 0], cells: [1, 1, 1]}";
    RUNS(check_case("EPSG:32611", box));
    assert_null(strstr(driver_errors, "lengths"));
    EXITS(check_case("EPSG:3857", box), 0,
          "case.yaml:1: crs: lengths on this map are up to 33% off");
    EXITS(check_case("EPSG:32611", "{from: [-118, 34, -200], to: [-117, 35, 0], cells: [1, 1, 1]}"),
          0, "look like degrees");
    EXITS(check_case("EPSG:4326", box), 2, "case.yaml:1: crs: the coordinate reference system");
    EXITS(check_case("EPSG:32611", "{from: [0, 0], to: [1, 1], cells: [1, 1]}"), 2, "3D mesh");
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(a_utm_zone),
                                       TEST(x_is_east_and_y_north_in_metres),
                                       TEST(bad_systems),
                                       TEST(a_global_grid_in_degrees),
                                       TEST(small_metres_stay_metres),
                                       TEST(the_key_crs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
