/* CMTSOLUTION, SRF and STATIONS. */
#include <stdio.h>

#include "support/earthquakes.h"
#include "support/graded.h"
#include "support/meshes.h"

#define TENSOR "Mrr: 1.0e+23\nMtt: 2.0e+23\nMpp: 3.0e+23\nMrt: 4.0e+23\nMrp: 5.0e+23\nMtp: 6.0e+23"
#define EVENT(half_duration, north, east)                                                          \
    " PDEW2011  8 23 17 51  4.60  37.9 -77.9 6.0 5.9 5.8 A PLACE\nevent name: a test\n"            \
    "time shift: 2\nhalf duration: " half_duration "\nlatorUTM: " north "\nlongorUTM: " east       \
    "\ndepth: 3.5\n" TENSOR

static dge_earthquake *quake;
static dge_mesh *mesh;
static dge_model *model;
static double moment;

static dge_status add(dge_status read, const dge_projection *map) {
    if (read != DGE_OK)
        return read;
    model = crust_model(mesh = crust_mesh());
    return dge_model_add_earthquake(model, keep(quake), map, 10, &moment);
}

static dge_status add_cmt(const char *text, const dge_projection *map) {
    return add(dge_earthquake_read_cmt(context, write_text("cmt", "%s", text), DGE_POSITIONS_DETECT,
                                       &quake),
               map);
}

static dge_status add_srf(const char *text, const dge_projection *map) {
    return add(dge_earthquake_read_srf(context, write_text("srf", "%s", text), DGE_POSITIONS_DETECT,
                                       &quake),
               map);
}

static void expect_tensor(double time, double share, const double wanted[6]) {
    double got[6];
    measure_tensor(mesh, model, time, got, NULL);
    for (int k = 0; k < 6; k++)
        got[k] /= share;
    assert_below(misfit(6, got, wanted), 1e-8);
}

static const double cmt_tensor[6] = {3e16, 2e16, 1e16, -4e16, 5e16, -6e16};

static void a_cmt_has_its_axes_units_and_times(void **state) {
    OK(add_cmt(EVENT("0.814", "2000", "-1000"), NULL));
    double tensor[6], centre[3], hypocentre[3], origin = 0, span[2];
    measure_tensor(mesh, model, 99, tensor, centre);
    OK(dge_earthquake_find_hypocentre(quake, mesh, NULL, hypocentre));
    assert_below(misfit(3, centre, (double[]){-1000, 2000, -3000}), 1e-12);
    assert_below(misfit(3, hypocentre, centre), 1e-12);
    expect_tensor(12, 0.5, cmt_tensor);
    expect_tensor(12.5, (1 + erf(1)) / 2, cmt_tensor);
    assert_near(moment, sqrt(84) * 1e16, 1e3);
    OK(dge_earthquake_get_origin_time(quake, &origin));
    assert_near(origin, 1314121864.6, 1e-6);
    OK(dge_earthquake_get_span(quake, &span[0], &span[1]));
    assert_near(span[0], 0.5, 1e-12);
    assert_string_equal(warnings, "");

    OK(add_cmt(EVENT("1", "2000", "-1000") "\r\n\r\n" EVENT("1", "0", "5"), NULL));
    expect_tensor(99, 2, cmt_tensor);
}

static void a_half_duration_of_zero_gets_a_width(void **state) {
    OK(add_cmt(EVENT("0", "2000", "-1000"), NULL));
    assert_non_null(strstr(warnings, "cmt:1: no mesh resolves a half duration of 0"));
    expect_tensor(12 + 1.05e-8 * cbrt(sqrt(84) * 1e23) / 1.628, (1 + erf(1)) / 2, cmt_tensor);
    warnings[0] = '\0';
    OK(add(dge_earthquake_smooth(quake, 0.25, &quake), NULL));
    expect_tensor(12.25, (1 + erf(1)) / 2, cmt_tensor);
    assert_string_equal(warnings, "");
}

static void a_damaged_cmt_names_its_line(void **state) {
    const char *const whole = EVENT("1", "2000", "-1000") "\n" EVENT("1", "2000", "-1000");
    const struct {
        size_t cut;
        const char *message;
    } cuts[] = {{1, "cmt:26: the file ends in the middle of the number '6.0e+2'"},
                {2, "cmt:26: expected a finite number after 'Mtp:'"},
                {4, "cmt:26: the file ends in the middle"},
                {12, "line 14 ends without 'Mtp:', so its moment is unknown; the events before it "
                     "have 9.165e+16 N m"}};
    for (int k = 0; k < 4; k++) {
        char *const text = temporary_array(1000, 1);
        (void)snprintf(text, strlen(whole) + 1 - cuts[k].cut, "%s", whole);
        REFUSED(add_cmt(text, NULL), DGE_ERROR_INPUT, cuts[k].message);
    }
    REFUSED(add_cmt(EVENT("-1", "0", "0"), NULL), DGE_ERROR_INPUT, "cmt:4: the half duration is");
    REFUSED(add_cmt(EVENT("1", "0", "0") "\nMrr: 1", NULL), DGE_ERROR_INPUT, "cmt:14: a second");
    REFUSED(add_cmt("", NULL), DGE_ERROR_INPUT, "empty");
}

static void degrees_need_a_projection(void **state) {
    REFUSED(add_cmt(EVENT("1", "40.01", "30"), NULL), DGE_ERROR_INPUT,
            "cmt:1: the positions look like degrees");
    OK(add(dge_earthquake_read_cmt(context, temporary_path("cmt"), DGE_POSITIONS_METRES, &quake),
           NULL));
    OK(add_cmt(EVENT("1", "0", "0"), NULL));
    REFUSED(add_cmt(EVENT("1", "-118", "34"), turned_map()), DGE_ERROR_INPUT, "swapped");
}

/* 1 km2, with rates that add up to 1 m. */
#define POINT(place, material) place " 2.5 40 60 1e10 1 0.25" material "\n"
#define RATES " 0 100\n 200 100\n"
#define ALONG_RAKE "70 100 4 0 0 0 0\n" RATES
#define WHOLE_POINT(place) POINT(place, "") ALONG_RAKE

static void an_srf_has_its_axes_units_and_times(void **state) {
    double wanted[6], centre[3];
    OK(add_srf("1.0\nPOINTS 1\n" WHOLE_POINT("30 40.01"), turned_map()));
    measure_tensor(mesh, model, 99, wanted, centre);
    assert_below(misfit(3, centre, (double[]){-1e3 * sin(M_PI / 9), 1e3 * cos(M_PI / 9), -2000}),
                 1e-9);
    textbook_tensor(40 - 20, 60, 70, 2e16, wanted);
    expect_tensor(99, 1, wanted);
    expect_tensor(11.125, 1.0 / 32, wanted);
    expect_tensor(11.5, 0.5, wanted);
    expect_tensor(11.875, 31.0 / 32, wanted);
    assert_near(moment, 2e16, 1e3);
    assert_string_equal(warnings, "");
}

static void the_file_or_the_model_gives_the_rigidity(void **state) {
    OK(add_srf("2.0\n# a note\nPOINTS 1\n" POINT("500 0", " 1e5 2") ALONG_RAKE, NULL));
    assert_near(moment, 2e15, 1e3);
    OK(add_srf("2.0\nPOINTS 1\n" POINT("500 0", " 1e5 -1") ALONG_RAKE, NULL));
    assert_near(moment, 2.5e15, 1e3);
    OK(add_srf("2.0\nPOINTS 1\n" POINT("500 0", " -1 -1") ALONG_RAKE, NULL));
    assert_near(moment, 2e16, 1e3);
}

static dge_status speed_up_with_depth(void *user, int64_t count, const double *points,
                                      const double *normals, double time, double *values) {
    for (int64_t i = 0; i < 3 * count; i += 3) {
        values[i] = 2500;
        values[i + 1] = 9000;
        values[i + 2] = 1000 - points[i + 2];
    }
    return DGE_OK;
}

static void a_varying_material_gives_the_rigidity_at_the_subfault(void **state) {
    OK(add_srf("1.0\nPOINTS 1\n" WHOLE_POINT("500 0"), NULL));
    const int speeds = DGE_PROPERTY_RHO + DGE_PROPERTY_VP + DGE_PROPERTY_VS;
    model = model_of(mesh, function_material(3, speeds, speed_up_with_depth, NULL));
    OK(dge_model_add_earthquake(model, quake, NULL, 10, &moment));
    assert_near(moment, 1e6 * 2500 * 3000 * 3000, 1e10);
}

static void all_three_slips_act(void **state) {
    double wanted[6];
    OK(add_srf("1.0\nPOINTS 1\n" POINT("500 0", "") "70 100 4 100 4 0 0\n" RATES RATES, NULL));
    textbook_tensor(40, 60, 70 + 45, sqrt(2) * 2e16, wanted);
    expect_tensor(99, 1, wanted);
    assert_near(moment, sqrt(2) * 2e16, 1e3);
    OK(add_srf("1.0\nPOINTS 1\n500 0 2.5 0 90 1e10 1 0.25\n0 0 0 0 0 100 4\n" RATES, NULL));
    expect_tensor(99, 1, (double[]){7e16, 3e16, 3e16, 0, 0, 0});
}

static void counts_that_disagree_are_reported(void **state) {
    OK(add_srf("1.0\nPLANE 1\n0 0 2 2 1 1\n0 90 0 0 0\nPOINTS 2\n" WHOLE_POINT("500 0")
                   POINT("1e6 0", "") "0 0 0 0 0 0 0\nPOINTS 1\n" POINT(
                       "600 0", "") "70 150 4 0 0 0 0\n" RATES POINT("700 0", ""),
               NULL));
    assert_near(moment, 4e16, 1e3);
    assert_non_null(strstr(warnings, "srf:2: the planes have 4 points, but the file has 3"));
    assert_non_null(strstr(warnings, "srf:13: the slip of this point is not the integral"));
    assert_non_null(strstr(warnings, "the differences are 25% of the moment"));
    assert_non_null(strstr(warnings, "srf:17: the file ends with the first line of a point"));

    REFUSED(add_srf("1.0\nPOINTS 4\n" WHOLE_POINT("500 0"), NULL), DGE_ERROR_INPUT,
            "srf:6: the points end too soon. Only 1 of the 4 points that line 2 counts are whole, "
            "so about 75% of their moment is missing");
    REFUSED(add_srf("1.0\nPOINTS 1\n" POINT("500 0", "") "70 100 5 0 0 0 0\n" RATES, NULL),
            DGE_ERROR_INPUT, "srf:6: the file ends before a slip rate. Only 0 of the 1");
    REFUSED(add_srf("1.0\nPOINTS 1\n" POINT("500 0", "") "70 100 3 0 0 0 0\n" RATES, NULL),
            DGE_ERROR_INPUT, "srf:6: '100' follows the samples");
    REFUSED(add_srf("1.0\nPOINTS 1\n" WHOLE_POINT("500 0") WHOLE_POINT("600 0"), NULL),
            DGE_ERROR_INPUT,
            "srf:2: POINTS counts 1, but 2 follow; those beyond the count have 50%");
    REFUSED(add_srf("3.0\n", NULL), DGE_ERROR_INPUT, "srf:1: this is not version");
}

static void a_fault_that_leaves_the_mesh_is_refused_with_its_moment(void **state) {
    REFUSED(add_srf("2.0\nPOINTS 2\n" POINT("9000 0", " 1e5 3")
                        ALONG_RAKE POINT("12000 0", " 1e5 1") ALONG_RAKE,
                    NULL),
            DGE_ERROR_INPUT,
            "srf:7: the point at (12000, 0) and the depth 2500 lies outside the mesh. That holds "
            "for 1 of the 2 points that slip, with 25% of the moment");
    OK(add_srf("1.0\nPOINTS 1\n500 0 -0.01 0 90 1e10 1 0.25\n" ALONG_RAKE, NULL));
    assert_non_null(strstr(warnings, "srf:3: the point at (500, 0) and the depth -10 lies just"));
    OK(add_srf("1.0\nPOINTS 2\n" WHOLE_POINT("500 0") WHOLE_POINT("9000 0"), NULL));
    OK(dge_model_set_pml(model, "xmax", 5000));
    REFUSED(dge_model_add_earthquake(model, quake, NULL, 0, &moment), DGE_ERROR_INPUT,
            "inside the PML. That holds for 1 of the 2 points that slip, with 50% of the moment");
    REFUSED(dge_model_add_earthquake(crust_model(unit_box(2, 1, DGE_BOX_TENSOR)), quake, NULL, 0,
                                     &moment),
            DGE_ERROR_UNSUPPORTED, "3D");
}

static dge_status read_stations(const char *text, dge_stations **stations) {
    return dge_stations_read_specfem(context, write_text("list", "%s", text), DGE_POSITIONS_DETECT,
                                     stations);
}

static void stations_lie_below_the_top(void **state) {
    dge_stations *list = NULL;
    double points[2][3];
    const char *network = NULL, *name = NULL;
    int64_t line = 0;
    OK(read_stations(" 2\n2207 XX 40.01 30 812 25\n\nFAR YY 41 30 0 0 ! a note", &list));
    assert_int_equal(dge_stations_count(keep(list)), 2);
    OK(dge_stations_get_entry(list, 1, &network, &name, &line));
    assert_true(strcmp(network, "YY") == 0 && strcmp(name, "FAR") == 0 && line == 4);
    REFUSED(dge_stations_find_points(list, crust_mesh(), NULL, points[0]), DGE_ERROR_INPUT,
            "list:2: the positions look like degrees");
    OK(dge_stations_find_points(list, crust_mesh(), turned_map(), points[0]));
    assert_below(misfit(3, points[0], (double[]){-1e3 * sin(M_PI / 9), 1e3 * cos(M_PI / 9), 475}),
                 1e-9);
    assert_true(isnan(points[1][2]));

    OK(read_stations("A XX 2000 -700 0 0\n", &list));
    OK(dge_stations_find_points(keep(list), crust_mesh(), turned_map(), points[0]));
    assert_below(misfit(3, points[0], (double[]){-700, 2000, 500}), 1e-12);
    OK(dge_stations_find_points(list, unit_box(2, 1, DGE_BOX_TENSOR), NULL, points[0]));
    assert_true(points[0][0] == 2000 && points[0][1] == -700);

    REFUSED(read_stations("3\nA XX 1 2 3 4\n", &list), DGE_ERROR_INPUT,
            "list:1: this line counts 3");
    REFUSED(read_stations("A XX 1 2 3 4\nB XX 1 2", &list), DGE_ERROR_INPUT, "list:2: expected");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_cmt_has_its_axes_units_and_times),
        TEST(a_half_duration_of_zero_gets_a_width),
        TEST(a_damaged_cmt_names_its_line),
        TEST(degrees_need_a_projection),
        TEST(an_srf_has_its_axes_units_and_times),
        TEST(the_file_or_the_model_gives_the_rigidity),
        TEST(a_varying_material_gives_the_rigidity_at_the_subfault),
        TEST(all_three_slips_act),
        TEST(counts_that_disagree_are_reported),
        TEST(a_fault_that_leaves_the_mesh_is_refused_with_its_moment),
        TEST(stations_lie_below_the_top),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
