#include <stdio.h>

#include "support/ranks.h"

static const char program[] = BUILD_DIR "/bin/dgelastic-mpi";
static const char comparer[] = SOURCE_DIR "/tests/mpi/compare_pieces.py";
static const char header[] = "t,ux,uy,sxx,syy,sxy";

/* The source and the receiver are at vertices, and `more` adds sections. */
static void put_case(double end, const char *output, const char *more) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, 0], to: [1, 1], cells: [8, 8]}}\n"
                   "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                   "boundaries: {xmin: absorbing, ymin: fixed}\n"
                   "sources: [{type: force, at: [0.5, 0.5], vector: [1, -2],\n"
                   "           time: {type: ricker, frequency: 2, delay: 0.1}}]\n"
                   "receivers: [{name: A, at: [0.5, 0.75]}]\n"
                   "time: {end: %g, step: 0.004}\n"
                   "output: {sample: 0.01, quantities: [stress], pictures: false, %s}\n%s\n",
                   end, output, more);
    put_text("case.yaml", text);
}

static int run_on(int ranks) {
    return RANKS(ranks, program, "run", "case.yaml", "--out", "out");
}

static void compare_within(const char *name, const char *columns, int width, double tolerance) {
    char path[64];
    int rows[2];
    const double *values[2];
    for (int k = 0; k < 2; k++) {
        (void)snprintf(path, sizeof path, "%s/%s", k == 0 ? "serial" : "out", name);
        values[k] = get_rows(path, columns, &rows[k]);
    }
    assert_int_equal(rows[1], rows[0]);
    for (int column = 0; column < width; column++) {
        double peak = 0;
        for (int i = column; i < rows[0] * width; i += width)
            peak = fmax(peak, fabs(values[0][i]));
        assert_true(peak > 0);
        for (int i = column; i < rows[0] * width; i += width)
            assert_near(values[1][i], values[0][i], tolerance * peak);
    }
}

static void compare_with_serial(const char *name, const char *columns, int width) {
    compare_within(name, columns, width, 1e-11);
}

static int occurrences(const char *text, const char *part) {
    int count = 0;
    for (; (text = strstr(text, part)) != NULL; text++)
        count++;
    return count;
}

static void the_outputs_are_those_of_one_process(void **state) {
    put_case(0.4, "", "");
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    for (int ranks = 1; ranks <= 5; ranks += ranks < 3 ? 1 : 2) {
        RUNS(run_on(ranks));
        assert_int_equal(occurrences(driver_errors, "Done in"), 1);
        assert_int_equal(occurrences(driver_errors, "sources[0].time: the run cuts off"), 1);
        compare_with_serial("receivers/A.csv", header, 6);
        compare_with_serial("energy.csv", "t,energy", 2);
        assert_int_equal(get_summary("ranks")->valueint, ranks);
        assert_int_equal(get_summary("unknowns")->valueint, 2 * 33 * 33);
    }
}

static void every_rank_makes_the_same_ground(void **state) {
    put_text(
        "case.yaml",
        "mesh:\n  save: site.vtu\n  ground: {from: -2, to: 2, bottom: -3, surface: 0.1*cos(x),\n"
        "                            interfaces: [x^2/2 - 0.3]}\n"
        "materials:\n  layer1: {rho: 1, vp: 1, vs: 0.4 + depth/9, q: 20}\n"
        "  layer2: {rho: 1, vp: 3, vs: 1.7}\nattenuation: {frequency: 1}\n"
        "boundaries: {ymax: free, default: pml}\n"
        "sources: [{type: force, at: 0.1, depth: 0.4, vector: [1, -2],\n"
        "           time: {type: ricker, frequency: 0.6, delay: 0.2}}]\n"
        "receivers: [{name: A, at: 0.3, depth: 0}]\ntime: {end: 0.5, step: 0.001}\n"
        "output: {sample: 0.02, pictures: false}\n");
    RUNS(run_on(3));
    assert_true(path_exists("site.vtu"));
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    compare_with_serial("receivers/A.csv", "t,ux,uy", 3);
}

static void a_static_case_agrees_with_the_direct_solver(void **state) {
    put_text("case.yaml", "mesh: {box: {from: [0, 0], to: [1, 1], cells: [8, 8]}}\n"
                          "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                          "boundaries: {ymin: fixed, ymax: {type: traction, value: [1, -2]}}\n"
                          "receivers: [{name: A, at: [0.3, 0.75]}]\n"
                          "solver: {type: auto, residual: 1e-13}\n"
                          "output: {quantities: [stress], snapshots: true}\n");
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    RUNS(run_on(3));
    assert_string_equal(get_summary("kernel")->valuestring, "multigrid");
    int rows = 0;
    const double *const wanted = get_rows("serial/receivers/A.csv", header, &rows);
    const double *const got = get_rows("out/receivers/A.csv", header, &rows);
    for (int column = 1; column < 6; column++)
        assert_near(got[column], wanted[column], 1e-9);
}

/* The body can slide along x. The receiver lies where the ranks meet. */
static void modes_agree_with_the_direct_solver(void **state) {
    put_text("case.yaml", "mesh: {box: {from: [0, 0], to: [1.3, 1], cells: [4, 4]}}\n"
                          "materials: {default: {rho: 1, vp: 2, vs: 1}}\nspace: {degree: 3}\n"
                          "boundaries: {ymin: {type: fixed, components: [y]}}\n"
                          "receivers: [{name: A, at: [0.66, 0.51]}]\n"
                          "modes: {count: 3}\noutput: {pictures: false}\n");
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    RUNS(run_on(2));
    const char *const files[2][3] = {
        {"serial/modes.csv", "out/modes.csv", "mode,frequency"},
        {"serial/receivers/A.csv", "out/receivers/A.csv", "mode,ux,uy"}};
    for (int k = 0, rows = 0; k < 2; k++) {
        const double *const wanted = get_rows(files[k][0], files[k][2], &rows);
        const double *const got = get_rows(files[k][1], files[k][2], &rows);
        assert_int_equal(rows, 3);
        for (int i = 0; i < rows * (2 + k); i++)
            assert_near(fabs(got[i]), fabs(wanted[i]), 1e-8);
    }
}

static void the_pieces_of_a_snapshot_make_up_the_whole(void **state) {
    put_case(0.2, "snapshots: true", "");
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    RUNS(run_on(3));
    assert_non_null(strstr(get_text("out/snapshots.pvd"), "snapshots/000000.pvtu"));
    RUNS(run_program((const char *const[]){PYTHON, comparer, "out/snapshots/000000.pvtu",
                                           "serial/snapshots/000000.vtu", NULL}));
    RUNS(run_on(2));
    assert_true(path_exists("out/snapshots/000000_1.vtu"));
    assert_false(path_exists("out/snapshots/000000_2.vtu"));
}

static void put_graded_case(const char *last_vs) {
    char text[128];
    (void)snprintf(text, sizeof text, "x vs\n0 1\n0.95 1.5\n1 %s\n", last_vs);
    put_text("site.txt", text);
    put_text("case.yaml",
             "mesh: {box: {from: [0, 0], to: [1, 1], cells: [8, 8]}}\n"
             "materials: {default: {file: site.txt, rho: 1 + depth, vp: 2*vs}}\n"
             "sources: [{type: force, at: 0.5, depth: 0.4, vector: [1, -2], time: t^2}]\n"
             "receivers: [{name: A, from: 0.3, to: 0.6, depth: 0.1, count: 2}]\n"
             "time: {end: 0.2, step: 0.004}\n"
             "output: {sample: 0.02, quantities: [stress], pictures: false}\n");
}

/* Only the ranks at the right edge meet the gap. */
static void materials_from_a_file_follow_the_whole_mesh(void **state) {
    put_graded_case("1.5");
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    RUNS(run_on(3));
    compare_with_serial("receivers/A_2.csv", header, 6);
    put_graded_case("nan");
    EXITS(run_on(3), 2, "site.txt lacks a value of 'vs'");
}

static void put_soft_case(double end) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, 0], to: [1, 1], cells: [6, 8]}}\nspace: {degree: 3}\n"
                   "materials: {default: {rho: 1 + x, vp: 2*vs, vs: 0.5 + 4*depth^3, q: 20*vs}}\n"
                   "attenuation: {frequency: 2, band: [0.2, 8]}\nboundaries: {ymin: absorbing}\n"
                   "sources: [{type: force, at: 0.5, depth: 0.4, vector: [1, -2],\n"
                   "           time: {type: ricker, frequency: 2, delay: 0.1}}]\n"
                   "receivers: [{name: A, at: 0.4, depth: 0.2}]\n"
                   "time: {end: %g, scheme: leapfrog-local, step: 0.005}\n"
                   "output: {sample: 0.01, quantities: [stress], pictures: false, checkpoint: 1}\n",
                   end);
    put_text("case.yaml", text);
}

static void local_steps_in_a_varying_material_resume_on_other_ranks(void **state) {
    put_soft_case(0.4);
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    put_soft_case(0.2);
    RUNS(run_on(3));
    put_soft_case(0.4);
    RUNS(RANKS(2, program, "run", "case.yaml", "--out", "out", "--resume"));
    assert_true(cJSON_GetArraySize(get_summary("levels")) > 1);
    compare_with_serial("receivers/A.csv", header, 6);
}

static void put_lossy_case(double end, const char *space, const char *scheme) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, 0], to: [1, 1], cells: [8, 8]}}\n"
                   "materials: {default: {rho: 1, vp: 2, vs: 1, qp: 12, qs: 5}}\n"
                   "attenuation: {frequency: 2, band: [0.2, 8]}\nspace: %s\n"
                   "boundaries: {ymin: {type: fixed, value: [x, 0], time: t^3}}\n"
                   "sources: [{type: force, at: [0.5, 0.5], vector: [1, -2],\n"
                   "           time: {type: ricker, frequency: 2, delay: 0.1}}]\n"
                   "receivers: [{name: A, at: [0.5, 0.75]}]\ntime: {end: %g, %s}\n"
                   "output: {sample: 0.01, quantities: [stress], pictures: false, checkpoint: 1}\n",
                   space, end, scheme);
    put_text("case.yaml", text);
}

static void attenuation_runs_and_resumes_on_several_ranks(void **state) {
    const char *const methods[][2] = {
        {"{degree: 3}", "step: 0.004"},
        {"{type: modal, degree: 2}", "step: 0.004, scheme: leapfrog4"},
        {"{degree: 2, continuity: cell}",
         "step: 0.02, scheme: dg, degree: 2, solver: {type: iterative, residual: 1e-14}"}};
    for (int k = 0; k < 3; k++) {
        put_lossy_case(0.2, methods[k][0], methods[k][1]);
        RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
        put_lossy_case(0.1, methods[k][0], methods[k][1]);
        RUNS(run_on(3));
        put_lossy_case(0.2, methods[k][0], methods[k][1]);
        RUNS(RANKS(2, program, "run", "case.yaml", "--out", "out", "--resume"));
        compare_with_serial("receivers/A.csv", header, 6);
    }
}

static void put_open_case(double end, const char *const method[2]) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, 0], to: [1, 1], cells: [8, 8]}}\n"
                   "materials: {default: {rho: 1, vp: 2, vs: 1, qp: 12, qs: 5}}\n"
                   "attenuation: {frequency: 2, band: [0.2, 8]}\nspace: %s\nboundaries: %s\n"
                   "sources: [{type: force, at: [0.5, 0.5], vector: [1, -2],\n"
                   "           time: {type: ricker, frequency: 6, delay: 0.25}}]\n"
                   "receivers: [{name: A, at: [0.4, 0.75]}]\ntime: {end: %g, step: 0.002}\n"
                   "output: {sample: 0.01, quantities: [stress], reactions: [xmin],\n"
                   "         pictures: false, checkpoint: 1}\n",
                   method[0], method[1], end);
    put_text("case.yaml", text);
}

static void a_pml_runs_and_resumes_on_several_ranks(void **state) {
    const char *const methods[][2] = {{"{degree: 3}", "{ymax: free, default: pml}"},
                                      {"{type: modal, degree: 2}", "{ymax: free, default: pml}"},
                                      {"{degree: 2, continuity: cell}", "{xmin: pml, xmax: pml}"}};
    for (int k = 0; k < 3; k++) {
        put_open_case(2.4, methods[k]);
        RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
        put_open_case(2, methods[k]);
        RUNS(run_on(3));
        put_open_case(2.4, methods[k]);
        RUNS(RANKS(2, program, "run", "case.yaml", "--out", "out", "--resume"));
        compare_with_serial("reactions/xmin.csv", "t,fx,fy", 3);
        compare_with_serial("receivers/A.csv", header, 6);
    }
}

/* The layer has boxes and other cells, which one process batches otherwise than two ranks do. */
static void put_sloping_case(double end) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {ground: {from: -3, to: 3, bottom: -3,\n"
                   "                surface: '0.3*max(0, x - 2.2) + 0.2*max(0, -x - 1)'}}\n"
                   "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                   "boundaries: {ymax: free, default: {type: pml, thickness: 1.5}}\n"
                   "sources: [{type: force, at: 0.1, depth: 0.4, vector: [1, -2],\n"
                   "           time: {type: ricker, frequency: 1, delay: 1.2}}]\n"
                   "receivers: [{name: A, at: 0.3, depth: 0}]\ntime: {end: %g, step: 0.008}\n"
                   "output: {sample: 0.04, pictures: false, checkpoint: 10}\n",
                   end);
    put_text("case.yaml", text);
}

static void a_pml_under_a_slope_resumes_on_other_ranks(void **state) {
    put_sloping_case(3);
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    RUNS(run_on(2));
    put_sloping_case(5);
    RUNS(DRIVER("run", "case.yaml", "--out", "serial", "--resume"));
    RUNS(DRIVER("run", "case.yaml", "--out", "out", "--resume"));
    compare_with_serial("receivers/A.csv", "t,ux,uy", 3);
}

/* Only some ranks have the source, and it grows by many orders of magnitude. */
static void put_single_case(double end) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {file: layered.msh}\nspace: {degree: 3}\n"
                   "materials: {default: {rho: 1e9, vp: 2, vs: 1, qp: 12, qs: 5}}\n"
                   "attenuation: {frequency: 2, band: [0.2, 8]}\n"
                   "boundaries: {default: {type: pml, thickness: 0.28}}\n"
                   "sources: [{type: force, at: [0.33, 0.33], vector: [1, -2],\n"
                   "           time: {type: ricker, frequency: 3, delay: 3.5}}]\n"
                   "receivers: [{name: A, at: [0.6, 0.565]}]\n"
                   "time: {end: %g, step: 0.008, scheme: leapfrog-local, precision: single}\n"
                   "output: {sample: 0.01, quantities: [stress], pictures: false, checkpoint: 1}\n",
                   end);
    put_text("case.yaml", text);
}

static void single_precision_runs_and_resumes_on_several_ranks(void **state) {
    put_layered_mesh("layered.msh");
    put_single_case(4.4);
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    put_single_case(3.6);
    RUNS(run_on(3));
    put_single_case(4.4);
    RUNS(RANKS(2, program, "run", "case.yaml", "--out", "out", "--resume"));
    assert_string_equal(get_summary("precision")->valuestring, "single");
    assert_true(cJSON_GetArraySize(get_summary("levels")) > 1);
    compare_within("receivers/A.csv", header, 6, 1e-4);
}

static void put_layered_case(double end) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {file: layered.msh}\nspace: {degree: 3}\n"
                   "materials: {default: {rho: 1, vp: 2, vs: 1, qp: 12, qs: 5}}\n"
                   "attenuation: {frequency: 2, band: [0.2, 8]}\n"
                   "boundaries: {default: {type: pml, thickness: 0.28}}\n"
                   "sources: [{type: force, at: [0.5, 0.57], vector: [1, -2],\n"
                   "           time: {type: ricker, frequency: 3, delay: 3.5}}]\n"
                   "receivers: [{name: A, at: [0.4, 0.565]}]\n"
                   "time: {end: %g, step: 0.008, scheme: leapfrog-local}\n"
                   "output: {sample: 0.01, quantities: [stress], pictures: false, checkpoint: 1}\n",
                   end);
    put_text("case.yaml", text);
}

static void local_steps_run_and_resume_on_several_ranks(void **state) {
    put_layered_mesh("layered.msh");
    put_layered_case(4);
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    put_layered_case(3.6);
    RUNS(run_on(3));
    put_layered_case(4);
    RUNS(RANKS(2, program, "run", "case.yaml", "--out", "out", "--resume"));
    compare_with_serial("receivers/A.csv", header, 6);
    assert_true(cJSON_GetArraySize(get_summary("levels")) >= 3);
}

/* The fault crosses the mesh, and takes its rigidity from a material that varies. */
static void put_fault_case(double end) {
    char text[4096];
    int length = snprintf(text, sizeof text, "1.0\nPOINTS 30\n");
    for (int i = 0; i < 30; i++)
        length += snprintf(text + length, sizeof text - (size_t)length,
                           "%d 900 %g 80 60 1e8 %g 0.2\n%d 60 3 0 0 0 0\n0 200 100\n", 200 * i,
                           0.5 + 0.04 * i, 0.02 * i, 5 * i);
    put_text("fault.srf", text);
    (void)snprintf(
        text, sizeof text,
        "mesh: {box: {from: [0, 0, -2000], to: [12000, 2000, 0], cells: [12, 2, 2]}}\n"
        "materials: {default: {rho: 2500, vp: 2*vs, vs: 'x > 9000 ? 6000 : 1500 - z/9', q: 30}}\n"
        "attenuation: {frequency: 1, band: [0.2, 2]}\nspace: {degree: 2}\n"
        "sources: [{type: srf, file: fault.srf}]\n"
        "receivers: [{name: A, at: [3500, 200, 0]}]\n"
        "time: {end: %g, step: 0.04, scheme: leapfrog-local}\n"
        "output: {sample: 0.08, pictures: false, checkpoint: 9}\n",
        end);
    put_text("case.yaml", text);
}

static void a_fault_runs_and_resumes_on_several_ranks(void **state) {
    put_fault_case(1.6);
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    put_fault_case(0.64);
    RUNS(run_on(3));
    put_fault_case(1.6);
    RUNS(RANKS(2, program, "run", "case.yaml", "--out", "out", "--resume"));
    compare_with_serial("receivers/A.csv", "t,ux,uy,uz", 4);
    assert_true(cJSON_GetArraySize(get_summary("levels")) >= 2);
}

static void put_shaken_case(const char *const method[3]) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, 0], to: [1, 1], cells: [10, 6]}}\n"
                   "materials: {default: {rho: 1, vp: 2, vs: 1, qp: 24, qs: 10}}\n"
                   "attenuation: {frequency: 2, band: [0.2, 8]}\nspace: %s\n"
                   "boundaries: {ymax: free, default: %s}\n"
                   "sources: [{type: plane-wave, level: 0.5, vector: [1, -2],\n"
                   "           time: {type: ricker, frequency: 2, delay: 0.3}}]\n"
                   "receivers: [{name: A, at: [0.35, 0.75]}]\ntime: {end: 0.6, %s}\n"
                   "output: {sample: 0.01, quantities: [stress], pictures: false}\n",
                   method[0], method[1], method[2]);
    put_text("case.yaml", text);
}

static void a_plane_wave_runs_on_several_ranks(void **state) {
    const char *const layers = "{type: pml, thickness: 0.3}, ymin: {type: pml, thickness: 0.5}";
    const char *const methods[][3] = {
        {"{degree: 3}", layers, "step: 0.004"},
        {"{type: modal, degree: 2}", layers, "step: 0.004"},
        {"{degree: 3}", layers, "scheme: auto, tolerance: 1e-4"},
        {"{type: modal, degree: 2}", "absorbing", "step: 0.004, scheme: leapfrog4"},
        {"{degree: 2}", "absorbing",
         "step: 0.02, scheme: dg, degree: 2, solver: {type: iterative, residual: 1e-14}"}};
    for (int k = 0; k < (int)(sizeof methods / sizeof *methods); k++) {
        put_shaken_case(methods[k]);
        RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
        RUNS(run_on(3));
        compare_with_serial("receivers/A.csv", header, 6);
    }
}

static void a_checkpoint_resumes_on_any_number_of_ranks(void **state) {
    const char *const output = "checkpoint: 0.1, snapshots: 0.1";
    put_case(0.4, output, "");
    RUNS(DRIVER("run", "case.yaml", "--out", "serial"));
    const int ranks[] = {2, 3, 1, 2};
    for (int leg = 0; leg < 4; leg++) {
        put_case(0.1 * (leg + 1), output, "");
        RUNS(RANKS(ranks[leg], program, "run", "case.yaml", "--out", "out", "--resume"));
        assert_int_equal(occurrences(driver_errors, "Resuming"), leg > 0);
    }
    compare_with_serial("receivers/A.csv", header, 6);
    const char *const series = get_text("out/snapshots.pvd");
    const char *const files[] = {"000001.pvtu", "000002.pvtu", "000003.vtu", "000004.pvtu"};
    for (int i = 0; i < 4; i++)
        assert_non_null(strstr(series, files[i]));
    assert_true(path_exists("out/snapshots/000001_1.vtu"));
    assert_true(path_exists("out/snapshots/000002_2.vtu"));
}

static void a_finished_run_without_a_checkpoint_is_kept(void **state) {
    put_case(0.1, "", "");
    RUNS(DRIVER("run", "case.yaml", "--out", "out"));
    EXITS(RANKS(2, program, "run", "case.yaml", "--out", "out", "--resume"), 0, "done already");
    put_case(0.2, "", "");
    EXITS(RANKS(2, program, "run", "case.yaml", "--out", "out", "--resume"), 2, "without --resume");
    assert_int_equal(get_summary("ranks")->valueint, 1);
}

static void a_signal_to_one_rank_stops_all_with_a_checkpoint(void **state) {
    put_case(10000, "", "");
    const char *const script = "\"$0\" run case.yaml --out out &\n"
                               "until [ -s out/receivers/A.csv ]; do sleep 0.1; done\n"
                               "[ \"${OMPI_COMM_WORLD_RANK:-$PMI_RANK}\" != 1 ] || kill -TERM $!\n"
                               "wait $!";
    EXITS(RANKS(3, "sh", "-c", script, program), 143, "stopped by SIGTERM");
    assert_true(path_exists("out/unfinished.checkpoint"));
}

static void check_failure(int status, int wanted, const char *text) {
    EXITS(status, wanted, text);
    assert_int_equal(occurrences(driver_errors, "dgelastic: error"), 1);
}

/* One end of the bar or the other is out of rank 0's sight. */
static void an_error_on_one_rank_ends_all(void **state) {
    put_case(0.2, "", "initial: {velocity: [0, \"x + y > 1.95 ? sqrt(-1) : 0\"]}");
    check_failure(run_on(3), 2, "not finite");
    for (int corner = 0; corner < 2; corner++) {
        char text[512];
        (void)snprintf(text, sizeof text,
                       "mesh: {box: {from: [0, 0], to: [16, 1], cells: [16, 1]}}\n"
                       "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                       "sources: [{type: body, value: [\"%s && t > 0.45 ? sqrt(-1) : 1\", 0]}]\n"
                       "receivers: [{name: A, at: [8, 0]}]\n"
                       "time: {end: 1000, step: 0.01}\n"
                       "output: {sample: 0.1, pictures: false}\n",
                       corner == 0 ? "x < 1" : "x > 15");
        put_text("case.yaml", text);
        check_failure(run_on(3), 1, "not finite");
        int rows = 0;
        get_rows("out/receivers/A.csv", "t,ux,uy", &rows);
        assert_int_equal(rows, 5);
        assert_non_null(strstr(get_summary("error")->valuestring, "not finite"));
    }
    put_case(0.2, "snapshots: true", "");
    put_text("out/snapshots.pvd", "the user's own");
    check_failure(run_on(3), 2, "is in the way");
}

static void an_unstable_flux_fails_as_on_one_process(void **state) {
    put_text("case.yaml", "mesh: {box: {from: [0, 0], to: [1, 1], cells: [4, 4]}}\n"
                          "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                          "space: {degree: 3, continuity: cell, flux: nip}\n"
                          "sources: [{type: force, at: [0.4, 0.3], vector: [1, -2],\n"
                          "           time: {type: ricker, frequency: 1, delay: 1}}]\n"
                          "receivers: [{name: A, at: [0.5, 0.75]}]\n"
                          "time: {end: 10, step: 0.004}\n"
                          "output: {sample: 0.004, pictures: false}\n");
    int rows[2];
    check_failure(DRIVER("run", "case.yaml", "--out", "serial"), 1, "NIP is unstable");
    check_failure(run_on(3), 1, "NIP is unstable");
    get_rows("serial/receivers/A.csv", "t,ux,uy", &rows[0]);
    get_rows("out/receivers/A.csv", "t,ux,uy", &rows[1]);
    assert_int_equal(rows[1], rows[0]);
}

static void what_needs_the_whole_matrix_is_refused(void **state) {
    const char *const cases[][3] = {
        {"tensor", "modes: {count: 1, near: 1}", "modes near a frequency cannot run"},
        {"tensor", "harmonic: {omega: 1}", "a harmonic solve cannot run"},
        {"tensor", "time: {end: 1}\nspace: {continuity: cell, flux: ldg}", "LDG or ALT cannot"},
        {"tensor", "time: {end: 1, scheme: dg, solver: direct}", "a direct solver cannot"},
        {"tensor", "time: {end: 1}\nadapt: {tolerance: 0.1}", "adaptivity cannot"},
        {"simplex", "time: {end: 1}\nspace: {type: spectral}", "triangles or tetrahedra cannot"},
    };
    for (int i = 0; i < 6; i++) {
        char text[512];
        (void)snprintf(text, sizeof text,
                       "mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 1], shape: %s}}\n"
                       "materials: {default: {rho: 1, vp: 2, vs: 1}}\n%s\n",
                       cases[i][0], cases[i][1]);
        put_text("case.yaml", text);
        check_failure(run_on(2), 2, cases[i][2]);
    }
    check_failure(run_on(5), 2, "5 ranks are too many for 4 cells");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_outputs_are_those_of_one_process),
        TEST(every_rank_makes_the_same_ground),
        TEST(a_static_case_agrees_with_the_direct_solver),
        TEST(modes_agree_with_the_direct_solver),
        TEST(the_pieces_of_a_snapshot_make_up_the_whole),
        TEST(materials_from_a_file_follow_the_whole_mesh),
        TEST(local_steps_in_a_varying_material_resume_on_other_ranks),
        TEST(attenuation_runs_and_resumes_on_several_ranks),
        TEST(a_pml_runs_and_resumes_on_several_ranks),
        TEST(a_pml_under_a_slope_resumes_on_other_ranks),
        TEST(single_precision_runs_and_resumes_on_several_ranks),
        TEST(local_steps_run_and_resume_on_several_ranks),
        TEST(a_fault_runs_and_resumes_on_several_ranks),
        TEST(a_plane_wave_runs_on_several_ranks),
        TEST(a_checkpoint_resumes_on_any_number_of_ranks),
        TEST(a_finished_run_without_a_checkpoint_is_kept),
        TEST(a_signal_to_one_rank_stops_all_with_a_checkpoint),
        TEST(an_error_on_one_rank_ends_all),
        TEST(an_unstable_flux_fails_as_on_one_process),
        TEST(what_needs_the_whole_matrix_is_refused),
    };
    return can_run_ranks() ? cmocka_run_group_tests(tests, NULL, NULL) : 0;
}
