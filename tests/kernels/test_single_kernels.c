/* The spectral kernel in single precision, against the assembled matrix. */
#include "form/runs.h"
#include "support/meshes.h"
#include "support/setup.h"

/* On every instruction set that this processor has. */
static void compare_with_matrix(dge_space *space, dge_model *model) {
    const int64_t size = count_unknowns(space);
    const double *const u = random_vector(size, 3);
    const double *const wanted =
        multiply(export_term(make_form(space, model), DGE_TERM_STIFFNESS), u);
    double *const got = temporary_array(size, sizeof *got);
    const dgi_isa widest = context->isa;
    for (dgi_isa isa = DGI_ISA_BASELINE; isa <= widest && isa <= DGI_ISA_AVX512; isa++) {
        context->isa = isa;
        dge_form *run = NULL;
        OK(dgi_form_for_run(make_form(space, model), 0, DGE_PRECISION_SINGLE, &run));
        OK(dgi_form_need_run_operator(run));
        assert_non_null(strstr(dgi_run_operator(run)->name, "-single"));
        const dgi_array x = {temporary_array(size + 4, sizeof(float)), true, 0.5, NULL};
        const dgi_array y = {temporary_array(size + 4, sizeof(float)), true, 8, NULL};
        dgi_copy_array(context, size, dgi_doubles(u), x);
        OK(dgi_form_add_stiffness(run, DGE_TERM_STIFFNESS, 1, x, NULL, NULL, y));
        dgi_copy_array(context, size, y, dgi_doubles(got));
        assert_between(misfit(size, got, wanted), 1e-9, 5e-6);
    }
}

static void every_degree_equals_the_matrix(void **state) {
    for (int d = 2; d <= 3; d++)
        for (int degree = 1; degree <= (d == 2 ? 10 : 6); degree++) {
            dge_mesh *const mesh = scrambled_box(d,
                                                 d == 2       ? 5
                                                 : degree < 4 ? 2
                                                              : 1,
                                                 CURVED, degree);
            compare_with_matrix(make_space(mesh, DGE_FAMILY_SPECTRAL, degree),
                                random_model(mesh, false, 10, 1, degree));
        }
}

static void every_geometry_and_weak_faces_equal_the_matrix(void **state) {
    for (int d = 2; d <= 3; d++)
        for (distortion kind = ALIGNED; kind <= UPRIGHT_CURVED; kind++)
            for (int weak = 0; weak <= 1; weak++) {
                dge_mesh *const mesh = scrambled_box(d, d == 2 ? 7 : 3, kind, 5);
                dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
                dge_model *const model = random_model(mesh, (kind + weak) % 2 == 0, 10, 1, 9);
                if (weak) { /* where two degrees meet, the points of a face miss the nodes */
                    OK(dge_space_set_continuity(space, DGE_CONTINUITY_CELL));
                    int degrees[49];
                    for (int cell = 0; cell < LENGTH(degrees); cell++)
                        degrees[cell] = 2 + (cell % 9 == 4);
                    OK(dge_space_set_cell_degrees(space, degrees));
                    OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_ALL, NULL));
                }
                compare_with_matrix(space, model);
            }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_degree_equals_the_matrix),
        TEST(every_geometry_and_weak_faces_equal_the_matrix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
