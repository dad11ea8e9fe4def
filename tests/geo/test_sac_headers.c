/* What a case's SAC files say of the station and the event. Words are numbered as in SAC's manual.
 */
#include "support/checkpoints.h"
#include "support/driver.h"

enum {
    O = 7,
    STLA = 31,
    STLO,
    STEL,
    STDP,
    EVLA,
    EVLO,
    EVEL,
    EVDP,
    MAG,
    USER0,
    USER1,
    USER2,
    USER3
};
enum { DIST = 50, AZ, BAZ, GCARC, CMPAZ = 57, CMPINC, UNDEFINED = -12345 };

typedef struct header {
    float reals[70];
    int32_t integers[40];
    char names[192];
} header;

static header read_header(const char *name) {
    header self;
    memcpy(&self, load_file(temporary_path(name), &(size_t){0}), sizeof self);
    return self;
}

/* The station lies 0.01 degrees due north of the event, which is 1.111 km. Both are 2 degrees west
 * of the zone's middle, where the map's y axis points 2 sin(45) degrees west of north. */
static void an_earthquake_on_a_map(void **state) {
    put_text("CMT", "PDE 2001 9 9 1 46 40.25 45.0 -119.0 0.5 4 4 HERE\nevent name: E\n"
                    "time shift: 0\nhalf duration: 0.1\nlatitude: 45.0\nlongitude: -119.0\n"
                    "depth: 0.5\nMrr: 0\nMtt: 0\nMpp: 0\nMrt: 0\nMrp: 0\nMtp: 1.259e22\n");
    put_text("STATIONS", "NORTHERN CI 45.01 -119.0 0 30\n");
    RUNS(run_case("crs: EPSG:32611\n"
                  "mesh: {box: {from: [340000, 4983000, -1000], to: [345000, 4988000, 200], cells: "
                  "[1, 1, 1]}}\n"
                  "materials: {default: {rho: 2000, vp: 2000, vs: 1000}}\n"
                  "sources: [{type: cmt, file: CMT, delay: 0.5}]\n"
                  "receivers: {file: STATIONS, format: specfem}\ntime: {end: 0.1}\n"
                  "output: {sac: true, sample: 0.05, quantities: [strain], pictures: false}"));
    assert_null(strstr(driver_errors, "SAC"));
    const header east = read_header("out/receivers/CI.NORTHERN.ux.sac");
    const double wanted[][2] = {
        {O, 0.5},      {STLA, 45.01}, {STLO, -119},         {STEL, 200}, {STDP, 30},
        {EVLA, 45},    {EVLO, -119},  {EVDP, 0.5},          {MAG, 4},    {DIST, 1.111},
        {GCARC, 0.01}, {BAZ, 180},    {CMPAZ, 90 - 1.4147}, {CMPINC, 90}};
    for (size_t i = 0; i < sizeof wanted / sizeof *wanted; i++)
        assert_near(east.reals[(int)wanted[i][0]], wanted[i][1], 1e-3);
    assert_near(remainder(east.reals[AZ], 360), 0, 1e-3);
    assert_memory_equal(east.integers, ((int32_t[]){2001, 252, 1, 46, 39, 750}), 24);
    assert_memory_equal(east.names, "NORTHERN", 8);
    assert_memory_equal(east.names + 160, "ux      CI      ", 16);
    assert_near(read_header("out/receivers/CI.NORTHERN.uy.sac").reals[CMPAZ], 360 - 1.4147, 1e-3);
    assert_true(read_header("out/receivers/CI.NORTHERN.uz.sac").reals[CMPINC] == 0);
    assert_true(read_header("out/receivers/CI.NORTHERN.exy.sac").reals[CMPAZ] == UNDEFINED);
}

static void a_force_in_a_plane(void **state) {
    RUNS(run_case("mesh: {box: {from: [0, -500], to: [900, 0], cells: [1, 1]}}\n"
                  "materials: {default: {rho: 2000, vp: 2000, vs: 1000}}\n"
                  "sources: [{type: force, at: [700, -100], vector: [1, 0]}]\n"
                  "receivers: [{name: A, at: [200, -10]}]\ntime: {end: 0.1}\n"
                  "output: {sac: true, sample: 0.05, quantities: [rotation], pictures: false}"));
    const header up = read_header("out/receivers/A.uy.sac");
    const double wanted[][2] = {
        {O, 0},       {STLA, UNDEFINED}, {STDP, 10},         {EVDP, 0.1},  {MAG, UNDEFINED},
        {USER0, 200}, {USER1, -10},      {USER2, UNDEFINED}, {USER3, 700}, {DIST, 0.5},
        {AZ, 270},    {BAZ, 90},         {CMPINC, 0}};
    for (size_t i = 0; i < sizeof wanted / sizeof *wanted; i++)
        assert_near(up.reals[(int)wanted[i][0]], wanted[i][1], 1e-6);
    assert_int_equal(up.integers[0], 1970);
    assert_true(read_header("out/receivers/A.rz.sac").reals[CMPINC] == UNDEFINED);
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(an_earthquake_on_a_map), TEST(a_force_in_a_plane)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
