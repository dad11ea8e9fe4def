/* The kernels with memory fields or a material that varies, against the assembler. */
#include "form/runs.h"
#include "support/graded.h"
#include "support/lossy.h"

static void compare_with_matrices(dge_space *space, dge_model *model, dge_flux flux) {
    const int64_t size = count_unknowns(space);
    const double shares[2] = {0.3, -0.2};
    double *const u = random_vector(size, 1), *const got = temporary_array(size, sizeof *got);
    double *const fields[2] = {random_vector(size, 2), random_vector(size, 3)};
    double *wanted = NULL;
    const dgi_isa widest = context->isa;
    for (dgi_isa isa = DGI_ISA_BASELINE; isa <= widest; isa++) {
        context->isa = isa;
        dge_form *const form = make_form(space, model), *run = NULL;
        OK(dge_form_set_flux(form, flux));
        OK(dgi_form_for_run(form, 0, DGE_PRECISION_DOUBLE, &run));
        ZERO(got, size);
        OK(dgi_form_add_relaxed(run, DGE_TERM_ELASTIC, 1, u, shares, fields, got));
        if (wanted == NULL) {
            wanted = multiply(export_term(run, DGE_TERM_ELASTIC), u);
            for (int r = 0; r < DGI_MAX_RANK && r < run->relaxation.rank; r++) {
                const dge_matrix *const matrix = export_term(run->relaxing[r], DGE_TERM_ELASTIC);
                dgi_matrix_add_product(matrix, -shares[r], u, wanted);
                dgi_matrix_add_product(matrix, -1, fields[r], wanted);
            }
        }
        assert_below(misfit(size, got, wanted), 1e-12);
    }
}

static void every_kernel_equals_the_assembler(void **state) {
    for (int d = 2; d <= 3; d++)
        for (layout kind = 0; kind < LAYOUT_COUNT; kind++) {
            dge_mesh *mesh = NULL;
            dge_space *const space = space_of_layout(kind, d, d == 2 ? 6 : 2, 5 - d, &mesh);
            /* The lower Q needs two memory fields, and the higher one. */
            dge_model *const model = random_lossy_model(mesh, kind % 2 == d % 2 ? 5 : 200, 7);
            OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_Y, NULL));
            compare_with_matrices(space, model, DGE_FLUX_SIP);
            if (kind == VORONOI || kind == CURVED_DG)
                compare_with_matrices(space, model, kind == VORONOI ? DGE_FLUX_NIP : DGE_FLUX_LDG);
        }
}

/* Some cells are constant. The Q need two memory fields, one and none. */
static void graded_kernels_equal_the_assembler(void **state) {
    const double least_qs[] = {3, 100, 0};
    for (int d = 2; d <= 3; d++)
        for (layout kind = 0; kind < LAYOUT_COUNT; kind++) {
            dge_mesh *mesh = NULL;
            const int degree = d == 2 ? 3 : kind == AGGLOMERATES ? 1 : 2;
            dge_space *const space = space_of_layout(kind, d, d == 2 ? 4 : 2, degree, &mesh);
            for (int k = 0; k < (d == 2 ? 6 : 1); k++) {
                dge_model *const model =
                    graded_model(mesh, (grading){.anisotropic = (k + kind) % 2 == 1,
                                                 .least_q = least_qs[(k + kind) % 3],
                                                 .edge = d == 2 ? 0.7 : 0.45 + 0.5 * (kind % 2)});
                OK(dge_model_set_fixed(model, NULL, DGE_COMPONENT_Y, NULL));
                compare_with_matrices(space, model, k == 2 ? DGE_FLUX_NIP : DGE_FLUX_SIP);
            }
        }
}

static void every_degree_equals_the_assembler(void **state) {
    for (int d = 2; d <= 3; d++)
        for (int degree = 1; degree <= (d == 2 ? 10 : 6); degree++) {
            dge_mesh *mesh = NULL;
            dge_space *const space = space_of_layout(CONTINUOUS, d, d == 2 ? 3 : 1, degree, &mesh);
            compare_with_matrices(space, random_lossy_model(mesh, 5, degree), DGE_FLUX_SIP);
            if (d == 3 && degree > 4)
                continue;
            compare_with_matrices(space, graded_model(mesh, (grading){.least_q = 3}), DGE_FLUX_SIP);
            compare_with_matrices(make_space(mesh, DGE_FAMILY_MODAL, degree),
                                  graded_model(mesh, (grading){0}), DGE_FLUX_SIP);
        }
}

static void any_number_of_threads_gives_the_same_bits(void **state) {
    const layout kinds[] = {CONTINUOUS, HANGING, VORONOI};
    for (int k = 0; k < 3; k++) {
        dge_mesh *mesh = NULL;
        dge_space *const space = space_of_layout(kinds[k], 2, 52, 2, &mesh);
        dge_model *const model = random_lossy_model(mesh, 5, 1);
        assert_memory_equal(run_on_threads(space, model, 1), run_on_threads(space, model, 3),
                            count_unknowns(space) * sizeof(double));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_kernel_equals_the_assembler),
        TEST(graded_kernels_equal_the_assembler),
        TEST(every_degree_equals_the_assembler),
        TEST(any_number_of_threads_gives_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
