#include <float.h>

#include "base/context.h"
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
        dge_form *const form = make_form(space, model);
        const char *name = NULL;
        OK(dge_form_get_kernel(form, &name));
        assert_string_equal(
            name, ((const char *[]){"spectral-baseline", "spectral-avx2", "spectral-avx512"})[isa]);
        OK(dge_form_apply(form, DGE_TERM_STIFFNESS, u, got));
        assert_below(misfit(size, got, wanted), 1e-13);
    }
}

static void every_degree_equals_the_matrix(void **state) {
    for (int d = 2; d <= 3; d++)
        for (int degree = 1; degree <= 10; degree++) {
            dge_mesh *const mesh = scrambled_box(d,
                                                 d == 2       ? 3
                                                 : degree < 5 ? 2
                                                              : 1,
                                                 CURVED, degree);
            compare_with_matrix(make_space(mesh, DGE_FAMILY_SPECTRAL, degree),
                                random_model(mesh, false, 10, 1, degree));
        }
}

static void every_geometry_and_material_equals_the_matrix(void **state) {
    for (int d = 2; d <= 3; d++)
        for (distortion kind = ALIGNED; kind <= UPRIGHT_CURVED; kind++)
            for (int isotropic = 0; isotropic <= 1; isotropic++) {
                dge_mesh *const mesh = scrambled_box(d, d == 2 ? 11 : 3, kind, 5);
                compare_with_matrix(make_space(mesh, DGE_FAMILY_SPECTRAL, 3),
                                    random_model(mesh, isotropic, 10, 1, 9));
            }
}

static void any_number_of_threads_gives_the_same_bits(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *const mesh = scrambled_box(d, d == 2 ? 60 : 11, MULTILINEAR, 2);
        dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
        dge_model *const model = random_model(mesh, true, 2, 1, 4);
        OK(dge_model_set_absorbing(model, NULL, NULL));
        const double *const serial = run_on_threads(space, model, 1);
        for (int threads = 2; threads <= 3; threads++)
            assert_memory_equal(run_on_threads(space, model, threads), serial,
                                count_unknowns(space) * sizeof(double));
    }
}

static void the_host_keeps_its_subnormal_numbers(void **state) {
    dge_mesh *const mesh = unit_box(2, 2, DGE_BOX_TENSOR);
    run_on_threads(make_space(mesh, DGE_FAMILY_SPECTRAL, 2), uniform_model(mesh, 1, 1, 1, 0), 1);
    volatile double tiny = DBL_MIN;
    tiny /= 4;
    assert_true(tiny * 4 == DBL_MIN);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_degree_equals_the_matrix),
        TEST(every_geometry_and_material_equals_the_matrix),
        TEST(any_number_of_threads_gives_the_same_bits),
        TEST(the_host_keeps_its_subnormal_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
