/* Receiver lists, time tables and case files, as people save them. */
#include "support/driver.h"

/* The left wall moves by y times the table, so that a receiver on it shows both files. */
static const char wall[] =
    "mesh: {box: {from: [0, 0], to: [2000, 2000], cells: [1, 1]}}\n"
    "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
    "space: {degree: 1}\n"
    "boundaries: {xmin: {type: fixed, value: [y, 0], time: {type: table, file: pulse.csv}}}\n"
    "time: {end: 1, step: 0.125}\n"
    "receivers: {file: stations.csv}\n"
    "output: {sample: 0.5, pictures: false}\n";
static const char stations[] = "name,x,y\nA 1,0,1250.5\n", pulse[] = "t,value\n0,0\n2,0.5\n";

static int run_files(const char *station_text, const char *pulse_text) {
    put_text("stations.csv", station_text);
    put_text("pulse.csv", pulse_text);
    return run_case("%s", wall);
}

static void assert_clean_result(int status) {
    RUNS(status);
    int count;
    const double *const rows = get_rows("out/receivers/A 1.csv", "t,ux,uy", &count);
    assert_int_equal(count, 3);
    assert_near(rows[2 * 3 + 1], 1250.5 / 4, 1e-9);
}

static void receiver_lists(void **state) {
    static const char *const lists[] = {
        stations,
        "\xEF\xBB\xBFname,x,y\r\nA 1,0,1250.5",
        "name,x,y\rA 1,0,1250.5\r",
        "Name;X;Y\nA 1;0;1250,5\n;;\n",
        "sep=;\nNAME;X (m);Y [m];\nA 1;0,0;1250,500;\n",
        "name\tx\ty\nA 1\t0\t1.2505d3\n",
        "  name   x   y\n  \"A 1\"   0.   1250.5\n",
        "Stations, spring survey\n\nname, x, y\n\n A 1 , 0 , +1250.5 \n\n# end\n",
        "\"name\",\"x\",\"y\"\n\"A 1\",\"0\",\"1250,5\"\n",
        "y,note,station,x,z\n1250.5,\"on rock, \"\"dry\"\"\",A 1,0,0\n",
        "# y name x\n1250.5 \"A 1\" 0\n",
        "A 1,0,1250.5\n",
        "sep=;\nA 1;0;1250,5\n",
        "name,x,y,note\nA 1,0,1250.5\n",
        "name,network,x,y,note\nA 1,AA,0,1250.5,\n",
        "name network x y elevation burial\n\"A 1\" AA 0.0 1250.5 0.0 0.0\n",
    };
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        assert_clean_result(run_files(lists[i], pulse));
}

static void time_tables(void **state) {
    static const char *const tables[] = {
        "0 0\n2.0D+00 5.0D-01\n",
        "Time (s);Value\n0;0\n2;0,5\n",
        "Time and value, as measured\nt,value\n0,0\n2,0.5\n",
        "Hammer 7\nvalue\tt\n0\t0\n0,5\t2\n",
        "T (s)  Amplitude (N)\n-2 \xE2\x88\x92.5\n2 .5\n",
    };
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        assert_clean_result(run_files(stations, tables[i]));
}

static void put_utf16(const char *name, const char *text, bool big_endian, bool marked) {
    unsigned char bytes[2048] = {big_endian ? 0xFE : 0xFF, big_endian ? 0xFF : 0xFE};
    size_t size = marked ? 2 : 0;
    memset(bytes + size, 0, 2);
    for (; *text != '\0'; text++, size += 2) {
        if (*text == '\n') {
            bytes[size + big_endian] = '\r';
            size += 2;
        }
        bytes[size + big_endian] = (unsigned char)*text;
    }
    put_bytes(name, bytes, size);
}

static void encodings(void **state) {
    for (int kind = 0; kind < 4; kind++) {
        put_utf16("stations.csv", stations, kind & 1, kind & 2);
        put_utf16("pulse.csv", pulse, kind & 1, kind & 2);
        put_utf16("case.yaml", wall, kind & 1, kind & 2);
        assert_clean_result(DRIVER("run", "case.yaml", "--out", "out"));
    }
    EXITS(run_files("name,x,y\nZ\xFCrich,0,0\n", pulse), 0, "stations.csv:2: not UTF-8");
    assert_true(path_exists("out/receivers/Zürich.csv"));
}

static void doubtful_files_are_refused(void **state) {
    static const char *const lists[][2] = {
        {"name,x,y\nA,0,\"1,250\"\n", "stations.csv:2: '1,250' is ambiguous"},
        {"name;x;y\nA;0,5;1.250\n", "stations.csv:2: '1.250' is ambiguous"},
        {"name,x,y\nA,0,1250,5\n", "stations.csv:2: expected 3 fields, found 4"},
        {"name,x,y\nA,0,0\nB,0\n", "stations.csv:3: expected 3 fields, found 2"},
        {"name,x,y\nA,0,12 km\n", "stations.csv:2: column y"},
        {"name,x,y\nA,nan,1\n", "stations.csv:2: column x"},
        {"name,x,y\n\"A,0,1\n", "stations.csv:2: an open quote"},
        {"name,lat,lon\nA,0,1\n", "stations.csv:1: expected a header with the columns name, x, y"},
        {"name,x,x,y\nA,0,1,1\n", "names a column twice"},
        {"name,x,y,z\nA,0,0,-5\n", "2D mesh"},
        {"name,x,y\n", "no rows"},
        {"A,0,0\nname,x,y\nS,0,1\n", "stations.csv:1: a row above the header on line 2"},
        {"100,200,0\n", "stations.csv:1: expected a header"},
        {"S01 AA 300.0 200.0 0.0 0.0\n", "a line that names each of their columns"},
        {"name,network,x,y,height\nA,AA,0,1,2\nB,0,1,2\n", "stations.csv:3: expected 5 fields"},
        {"name\t\tx\ty\theight\nA\t\t0\t1\t2\nLONGNAME\t0\t1\t2\n", "stations.csv:3: expected 5"},
        {"name,x,y\nA,0,0\n\nB,-100,0\n", "stations.csv:4) is 100 from (0, 0)"},
    };
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        EXITS(run_files(lists[i][0], pulse), 2, lists[i][1]);
    EXITS(run_files(stations, "t,value\n0,0\n#N/A,1\n"), 2, "pulse.csv:3: column t");
    EXITS(run_files(stations, "t,value\n0,0\n2,1\n1,0\n"), 2, "pulse.csv:4: the times must rise");
}

static void a_scaled_unit_gets_a_warning(void **state) {
    EXITS(run_files("name,x (m),y [km]\nA,0,1\n", pulse), 0,
          "csv:1: column y: the unit 'km' is not");
    EXITS(run_files(stations, "t (ms) value\n0 0\n2 1\n"), 0,
          "csv:1: column t: the unit 'ms' is not");
    RUNS(run_files("name (code),x (m),y [m]\nA,0,1\n", "t (s) value (N)\n0 0\n2 1\n"));
    assert_null(strstr(driver_errors, "not converted"));
}

static void names_that_look_like_values_stay_text(void **state) {
    const char *const files[] = {"out/receivers/007.csv", "out/receivers/1e3.csv",
                                 "out/receivers/NO.csv"};
    RUNS(run_files("name,x,y\n007,0,0\n1e3,0,1\nNO,0,2\n", pulse));
    for (int i = 0; i < 3; i++)
        assert_true(path_exists(files[i]));
    RUNS(run_case(
        "%.*sreceivers: [{name: 007, at: [0,0]}, {name: 1e3, at: [0,1]}, {name: NO, at: [0,2]}]\n"
        "output: {pictures: false}\n",
        (int)(strstr(wall, "receivers:") - wall), wall));
    for (int i = 0; i < 3; i++)
        assert_true(path_exists(files[i]));
}

static void fortran_exponents_serve_everywhere(void **state) {
    put_text("stations.csv", stations);
    assert_clean_result(run_case(
        "mesh: {box: {from: [0, 0], to: [2.d3, 2D3], cells: [1, 1]}}\n"
        "materials: {default: {rho: 1.d0, vp: 2, vs: 1}}\nspace: {degree: 1}\n"
        "boundaries: {xmin: {type: fixed, value: ['max(0,1.d-3*y)*1D+3', 0], time: .25d0*t}}\n"
        "time: {end: 1, step: 125d-3}\nreceivers: {file: stations.csv}\n"
        "output: {sample: 0.5, pictures: false}\n"));
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(receiver_lists),
                                       TEST(time_tables),
                                       TEST(encodings),
                                       TEST(doubtful_files_are_refused),
                                       TEST(a_scaled_unit_gets_a_warning),
                                       TEST(names_that_look_like_values_stay_text),
                                       TEST(fortran_exponents_serve_everywhere)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
