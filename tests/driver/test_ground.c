/* The mesh `ground` in case files, against Gmsh's meshes of the same ground and a closed form. */
#include <stdio.h>

#include "support/driver.h"

/* The largest difference between the receiver's files in two folders, over the peak in the second.
 */
static double misfit_at(const char *name, const char *header, int columns) {
    int counts[2];
    const double *rows[2];
    for (int k = 0; k < 2; k++) {
        char path[64];
        (void)snprintf(path, sizeof path, "%s/receivers/%s.csv", k == 0 ? "out" : "wanted", name);
        rows[k] = get_rows(path, header, &counts[k]);
    }
    assert_int_equal(counts[0], counts[1]);
    double difference = 0, peak = 0;
    for (int i = 0; i < counts[0] * columns; i++) {
        difference = fmax(difference, fabs(rows[0][i] - rows[1][i]));
        peak = fmax(peak, i % columns > 0 ? fabs(rows[1][i]) : 0);
    }
    return difference / peak;
}

/* Runs the rest of a case on the mesh of a Gmsh script, and then on a ground. */
static void run_both(const char *script, const char *ground, const char *rest) {
    put_text("fine.geo", script);
    RUNS(run_program((const char *const[]){"gmsh", "-2", "-order", "2", "fine.geo", NULL}));
    RUNS(run_case("mesh: {file: fine.msh}\n%s", rest));
    assert_int_equal(rename(temporary_path("out"), temporary_path("wanted")), 0);
    RUNS(run_case("mesh: {ground: %s}\n%s", ground, rest));
    assert_null(strstr(driver_errors, "warning"));
}

/* Its flanks slope by 35 degrees, and it is half a dominant S wavelength high. */
static void a_hill_agrees_with_a_fine_mesh(void **state) {
    run_both("For i In {0:200}\n x = 12*i - 1200; Point(i + 1) = {x, 200*Exp(-(x/250)^2), 0};\n"
             "EndFor\nPoint(301) = {-1200, -900, 0}; Point(302) = {1200, -900, 0};\n"
             "Spline(1) = {1:201}; Line(2) = {201, 302}; Line(3) = {302, 301};\n"
             "Line(4) = {301, 1}; Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n"
             "Transfinite Curve{1, 3} = 43; Transfinite Curve{2, 4} = 19;\n"
             "Transfinite Surface{1}; Recombine Surface{1};\n"
             "Physical Surface(1) = {1}; Physical Curve(\"ymax\") = {1};\n",
             "{from: -1200, to: 1200, bottom: -900, surface: 200*exp(-(x/250)^2)}",
             "materials: {default: {rho: 2200, vp: 1400, vs: 800}}\n"
             "boundaries: {ymax: free, default: {type: pml, thickness: 360}}\n"
             "sources: [{type: force, at: [-600, -150], vector: [1e9, 2e9],\n"
             "           time: {type: ricker, frequency: 2, delay: 0.6}}]\n"
             "receivers: [{name: top, at: [0, 200]}, {name: flank, at: [250, 73.57]},\n"
             "            {name: beyond, at: [800, 0]}]\n"
             "time: {end: 3, step: 0.002}\noutput: {sample: 0.02, pictures: false}\n");
    assert_below(get_summary("cells")->valueint, 42 * 18 / 2.0);
    assert_below(misfit_at("top", "t,ux,uy", 3), 0.01);
    assert_below(misfit_at("flank", "t,ux,uy", 3), 0.01);
    assert_below(misfit_at("beyond", "t,ux,uy", 3), 0.01);
}

/* Gmsh's cells fill the wedges at its edges exactly. */
static void a_basin_that_pinches_out_agrees_with_a_fine_mesh(void **state) {
    run_both("Point(1) = {-1400, -1100, 0, 300}; Point(2) = {1400, -1100, 0, 300};\n"
             "Point(3) = {1400, 0, 0, 250}; Point(4) = {500, 0, 0, 80};\n"
             "Point(5) = {-500, 0, 0, 80}; Point(6) = {-1400, 0, 0, 250};\n"
             "Point(7) = {0, -300, 0, 80}; For i In {1:6}\n Line(i) = {i, i % 6 + 1};\nEndFor\n"
             "Bezier(7) = {4, 7, 5}; Curve Loop(1) = {1, 2, 3, 7, 5, 6}; Curve Loop(2) = {4, -7};\n"
             "Plane Surface(1) = {1}; Plane Surface(2) = {2}; Mesh.SubdivisionAlgorithm = 1;\n"
             "Physical Surface(\"layer1\") = {2}; Physical Surface(\"layer2\") = {1};\n"
             "Physical Curve(\"ymax\") = {3, 4, 5};\n",
             "{from: [-1400], to: [1400], bottom: -1100, interfaces: [\"150*((x/500)^2 - 1)\"]}",
             "materials:\n  layer1: {rho: 1900, vp: 1000, vs: 400, q: 20}\n"
             "  layer2: {rho: 2400, vp: 2700, vs: 1500}\n"
             "attenuation: {frequency: 2, band: [0.5, 5], mechanisms: 2}\n"
             "boundaries: {ymax: free, default: {type: pml, thickness: 600}}\n"
             "sources: [{type: force, at: [-600, -400], vector: [1e9, 5e8],\n"
             "           time: {type: ricker, frequency: 2, delay: 0.6}}]\n"
             "receivers: [{name: edge, at: [-400, 0]}, {name: middle, at: [0, 0]},\n"
             "            {name: rock, at: [700, 0]}]\n"
             "time: {end: 3}\noutput: {sample: 0.02, pictures: false}\n");
    assert_below(misfit_at("edge", "t,ux,uy", 3), 0.01);
    assert_below(misfit_at("middle", "t,ux,uy", 3), 0.01);
    assert_below(misfit_at("rock", "t,ux,uy", 3), 0.01);
}

static double ricker(double time) {
    const double square = pow(2 * M_PI * (time - 0.8), 2);
    return (1 - 2 * square) * exp(-square);
}

/* Through rows that merge their columns, and a PML of the default thickness or periodic sides. The
 * wave crosses the soil in 0.2 s, and the impedances are as 1 to 4. */
static void a_plane_wave_rings_in_a_soft_layer(void **state) {
    for (int periodic = 0; periodic < 2; periodic++) {
        RUNS(run_case("mesh:\n  ground: {from: 0, to: 1500, bottom: -1500, interfaces: [-60]}\n%s"
                      "materials:\n  layer1: {rho: 2000, vp: 600, vs: 300}\n"
                      "  default: {rho: 2000, vp: 2100, vs: 1200}\n"
                      "boundaries: {ymax: free, default: pml}\n"
                      "sources: [{type: plane-wave, level: -60, vector: [1, 0],\n"
                      "           time: {type: ricker, frequency: 2, delay: 1.9}}]\n"
                      "receivers: [{name: top, at: [800, 0]}]\n"
                      "time: {end: 3.5}\noutput: {sample: 0.02, pictures: false}\n",
                      periodic ? "  periodic: [x]\n" : ""));
        int count = 0;
        const double *const rows = get_rows("out/receivers/top.csv", "t,ux,uy", &count);
        assert_int_equal(count, 176);
        for (const double *row = rows; row < rows + 3L * count; row += 3) {
            double wanted = 0;
            for (int echo = 0; echo < 8; echo++)
                wanted += 3.2 * pow(-0.6, echo) * ricker(row[0] - 1.3 - 0.4 * echo);
            assert_near(row[1], wanted, 0.01 * 3.2);
        }
    }
}

static const char small_case[] =
    "materials:\n  layer1: {rho: 1900, vp: 600, vs: 300}\n  layer2: {rho: 2400, vp: 2000, vs: "
    "1100}\n"
    "space: {degree: 2}\nboundaries: {zmax: free, default: absorbing}\n"
    "sources: [{type: force, at: [0, 0, -90], vector: [1e9, 0, 0],\n"
    "           time: {type: ricker, frequency: 0.5, delay: 0.1}}]\n"
    "receivers: [{name: A, at: [30, 0, -10]}]\n"
    "time: {end: 0.05}\noutput: {pictures: false}\n";

static void a_saved_mesh_reads_back_with_the_same_results(void **state) {
    RUNS(run_case("mesh:\n  save: site.vtu\n"
                  "  ground: {from: [-200, -200], to: [200, 200], bottom: -900,\n"
                  "           surface: 20*cos(x/150), interfaces: [(x^2 + y^2)/400 - 70]}\n%s",
                  small_case));
    assert_int_equal(rename(temporary_path("out"), temporary_path("wanted")), 0);
    RUNS(run_case("mesh: {file: site.vtu}\n%s", small_case));
    assert_below(misfit_at("A", "t,ux,uy,uz", 4), 1e-12);
    EXITS(run_case("mesh: {file: site.vtu, save: ./site.vtu}\n%s", small_case), 2,
          "mesh.save: this would replace the file that the mesh comes from");
    EXITS(run_case("mesh: {file: site.vtu, save: case.yaml}\n%s", small_case), 2, "end in .vtu");
}

static int check(const char *ground, const char *rest) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {ground: {from: 0, to: 1000, bottom: -500, %s}}\n"
                   "materials: {default: {rho: 2000, vp: 2000, vs: 1000}}\n%s\n",
                   ground, rest);
    put_text("case.yaml", text);
    return DRIVER("check", "case.yaml");
}

#define PULSE                                                                                      \
    "time: {end: 1}\nsources: [{type: force, at: [500, 0], vector: [0, 1], "                       \
    "time: {type: ricker, frequency: 4, delay: 0.4}}]\n"

static void the_frequency_follows_the_signals_and_the_outputs(void **state) {
    RUNS(check("surface: 0", PULSE "output: {pictures: false}"));
    assert_non_null(strstr(driver_output, "frequencies:   up to 10\n"));
    assert_non_null(strstr(driver_output, "cells:                  98\n")); /* of up to 72.7 */
    RUNS(check("surface: 0", PULSE "output: {pictures: false, quantities: [acceleration]}"));
    assert_non_null(strstr(driver_output, "up to 11.46\n"));
    RUNS(check("frequency: 20, points_per_wavelength: 8",
               PULSE "space: {degree: 2}\noutput: {pictures: false}"));
    assert_non_null(strstr(driver_output, "cells:                  3200\n"));
    RUNS(check("surface: 0", "harmonic: {omega: [1, 18.85]}\noutput: {pictures: false}"));
    assert_non_null(strstr(driver_output, "up to 3\n"));
    EXITS(check("surface: 0", "time: {end: 1}"), 2, "mesh.ground: no signal tells");
}

/* Depths count from the ground's own surface, so a plateau gets the cells of a plain. */
static void a_material_that_stiffens_with_depth_sizes_the_cells(void **state) {
    double cells[2];
    for (int k = 0; k < 2; k++) {
        RUNS(run_case("mesh: {ground: {from: 0, to: 2000, bottom: %d, surface: %d}}\n"
                      "materials: {default: {rho: 2000, vp: 2*vs, vs: 300 + 2*depth}}\n"
                      "sources: [{type: force, at: 500, depth: 9, vector: [0, 1],\n"
                      "           time: {type: ricker, frequency: 4, delay: 0.4}}]\n"
                      "time: {end: 0.01}\noutput: {pictures: false}\n",
                      900 * k - 1000, 900 * k));
        cells[k] = get_summary("cells")->valuedouble;
        assert_between(get_summary("points_per_wavelength")->valuedouble, 5.3, 6);
    }
    assert_near(cells[1], cells[0], 0);
    assert_below(cells[0], 92 * 46 / 4.0); /* of equal cells */
}

static void a_surface_comes_from_a_file(void **state) {
    put_text("profile.txt", "x z\n0 0\n1000 100\n");
    RUNS(check("surface: {file: profile.txt}", PULSE "output: {pictures: false}\n"
                                                     "receivers: [{name: A, at: [900, 89]}]"));
    EXITS(check("surface: {file: profile.txt}", PULSE "receivers: [{name: A, at: [900, 99]}]"), 2,
          "outside the mesh");
    put_text("profile.txt", "x z\n0 0\n900 100\n");
    EXITS(check("surface: {file: profile.txt}", PULSE), 2, "profile.txt");
}

static void slips_are_refused_with_their_place(void **state) {
    EXITS(check("interfaces: [100]", PULSE), 2, "mesh.ground: layer1 lies nowhere in the ground");
    EXITS(check("surface: x + y", PULSE), 2, "mesh.ground.surface: ");
    EXITS(check("interfaces: [sqrt(x - 5)]", PULSE), 2, "interfaces[0]: the formula");
    EXITS(check("surface: -600", PULSE), 2, "not above the bottom");
    EXITS(check("interfaces: -100", PULSE), 2, "interfaces: expected a list");
    EXITS(check("frequency: 1e6", PULSE), 2, "lower the frequency");
}

static void check_draws_a_section_of_any_mesh(void **state) {
    RUNS(check("interfaces: [x/4 - 100]", PULSE));
    assert_non_null(strstr(driver_output, "section:                case-section.png\n"));
    assert_memory_equal(get_text("case-section.png"), "\x89PNG", 4);
    put_text("cells.yaml", "mesh: {voronoi: {from: [0, 0, 0], to: [4, 1, 1], cells: 8}}\n"
                           "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                           "space: {degree: 1}\ntime: {end: 1}\n");
    RUNS(DRIVER("check", "cells.yaml", "--out", "pictures"));
    assert_true(path_exists("pictures/cells-section.png"));
    EXITS(DRIVER("check", "cells.yaml", "--out", "cells.yaml"), 0, "no section is drawn");
}

static void a_section_replaces_only_a_picture_of_our_own(void **state) {
    put_text("case-section.png", "a drawing by hand");
    EXITS(check("surface: 0", PULSE), 0, "would replace case-section.png");
    assert_string_equal(get_text("case-section.png"), "a drawing by hand");
    assert_int_equal(remove(temporary_path("case-section.png")), 0);
    for (int k = 0; k < 2; k++) {
        RUNS(check("surface: 0", PULSE));
        assert_string_equal(driver_errors, "");
        assert_non_null(strstr(driver_output, "section: "));
    }
}

static void a_modal_space_gets_cells_that_pass_its_check(void **state) {
    RUNS(check("interfaces: [x/4 - 100]", PULSE "space: {type: modal}\noutput: {pictures: false}"));
    assert_string_equal(driver_errors, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_hill_agrees_with_a_fine_mesh),
        TEST(a_basin_that_pinches_out_agrees_with_a_fine_mesh),
        TEST(a_plane_wave_rings_in_a_soft_layer),
        TEST(a_saved_mesh_reads_back_with_the_same_results),
        TEST(the_frequency_follows_the_signals_and_the_outputs),
        TEST(a_material_that_stiffens_with_depth_sizes_the_cells),
        TEST(a_surface_comes_from_a_file),
        TEST(slips_are_refused_with_their_place),
        TEST(check_draws_a_section_of_any_mesh),
        TEST(a_section_replaces_only_a_picture_of_our_own),
        TEST(a_modal_space_gets_cells_that_pass_its_check),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
