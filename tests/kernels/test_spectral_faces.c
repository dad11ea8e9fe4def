#include "base/context.h"
#include "mesh/mesh.h"
#include "support/meshes.h"
#include "support/setup.h"

typedef struct flux_choice {
    dge_flux flux;
    double delta;
    dge_penalty rule;
} flux_choice;

static const flux_choice SIP = {DGE_FLUX_SIP, 0.3, DGE_PENALTY_AUTO};

static dge_form *form_with(dge_space *space, dge_model *model, flux_choice choice) {
    dge_form *const form = make_form(space, model);
    OK(dge_form_set_flux(form, choice.flux));
    if (choice.flux == DGE_FLUX_SIP)
        OK(dge_form_set_flux_weight(form, choice.delta));
    OK(dge_form_set_penalty(form, choice.rule, 2));
    return form;
}

/* On every instruction set that this processor has, and with no stored matrix. */
static void compare_with_matrix(dge_space *space, dge_model *model, flux_choice choice) {
    const int64_t size = count_unknowns(space);
    const double *const u = random_vector(size, 3);
    const double *const wanted =
        multiply(export_term(form_with(space, model, choice), DGE_TERM_STIFFNESS), u);
    double *const got = temporary_array(size, sizeof *got);
    const dgi_isa widest = context->isa;
    for (dgi_isa isa = DGI_ISA_BASELINE; isa <= widest; isa++) {
        context->isa = isa;
        dge_form *const form = form_with(space, model, choice);
        const char *name = NULL;
        OK(dge_form_get_kernel(form, &name));
        assert_null(strstr(name, "csr"));
        OK(dge_form_apply(form, DGE_TERM_STIFFNESS, u, got));
        assert_below(misfit(size, got, wanted), 1e-13);
    }
}

static dge_space *space_with(dge_mesh *mesh, int degree, dge_continuity continuity) {
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, degree);
    OK(dge_space_set_continuity(space, continuity));
    return space;
}

static dge_space *mixed_degrees(dge_mesh *mesh, int highest, dge_continuity continuity) {
    dge_space *const space = space_with(mesh, 1, continuity);
    int *const degrees = temporary_array(mesh->cell_count, sizeof *degrees);
    uint64_t seed = 7;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        degrees[cell] = 1 + (int)(highest * dgi_random(&seed));
    OK(dge_space_set_cell_degrees(space, degrees));
    return space;
}

static dge_model *fixed_model(dge_mesh *mesh, bool isotropic, int components) {
    dge_model *const model = random_model(mesh, isotropic, 10, 1, 9);
    OK(dge_model_set_fixed(model, NULL, components, NULL));
    return model;
}

/* The second mesh goes beyond x = 1, turned about the x axis, and is glued to the first. */
static dge_mesh *glue_beside(const dge_mesh *first, const dge_mesh *second, double angle) {
    const int d = first->dimension, corners = d == 2 ? 4 : 8;
    const int64_t node_count = first->node_count + second->node_count;
    const int64_t cell_count = first->cell_count + second->cell_count;
    double *const nodes = temporary_array(node_count, d * sizeof *nodes);
    dge_shape *const shapes = temporary_array(cell_count, sizeof *shapes);
    int64_t *const offsets = temporary_array(cell_count + 1, sizeof *offsets);
    int64_t *const cell_nodes = temporary_array(cell_count, corners * sizeof *cell_nodes);
    for (int64_t node = 0; node < first->node_count; node++)
        COPY(nodes + node * d, first->nodes[node], d);
    for (int64_t node = 0; node < second->node_count; node++) {
        const double *const x = second->nodes[node];
        const double moved[3] = {x[0] + 1, cos(angle) * x[1] - sin(angle) * x[2],
                                 sin(angle) * x[1] + cos(angle) * x[2]};
        COPY(nodes + (first->node_count + node) * d, moved, d);
    }
    const int64_t own = first->cell_count * corners;
    for (int64_t k = 0; k < cell_count * corners; k++) {
        cell_nodes[k] = k < own ? first->cell_nodes.items[k]
                                : first->node_count + second->cell_nodes.items[k - own];
        shapes[k / corners] = first->shapes[0];
        offsets[k / corners + 1] = k + 1;
    }
    dge_mesh *apart = NULL, *glued = NULL;
    OK(dge_mesh_create(context, d, node_count, nodes, cell_count, shapes, offsets, cell_nodes,
                       &apart));
    OK(dge_mesh_glue(keep(apart), 0, &glued));
    return keep(glued);
}

static void conforming_faces_equal_the_matrix(void **state) {
    for (int degree = 1; degree <= 10; degree++) {
        dge_mesh *const mesh = scrambled_box(2, 3, CURVED, degree);
        compare_with_matrix(space_with(mesh, degree, DGE_CONTINUITY_CELL),
                            fixed_model(mesh, false, 3), SIP);
    }
    for (int degree = 1; degree <= 10; degree += degree < 6 ? 1 : 4) {
        dge_mesh *const mesh = scrambled_box(3, degree < 5 ? 2 : 1, CURVED, degree);
        dge_model *const model = random_model(mesh, false, 10, 1, degree);
        OK(dge_mesh_add_group(mesh, DGE_GROUP_BOUNDARY, "one", 0, degree >= 5, (int64_t[]){0}));
        OK(dge_model_set_fixed(model, "one", 7, NULL));
        compare_with_matrix(space_with(mesh, degree, DGE_CONTINUITY_CELL), model, SIP);
    }
}

static void every_geometry_material_and_fixed_component_equals_the_matrix(void **state) {
    for (int d = 2; d <= 3; d++)
        for (distortion kind = ALIGNED; kind <= CURVED; kind++)
            for (int isotropic = 0; isotropic <= 1; isotropic++) {
                dge_mesh *const mesh = scrambled_box(d, d == 2 ? 9 : 3, kind, 5 + isotropic);
                const int components = 1 + (2 * (int)kind + isotropic) % (d == 2 ? 3 : 7);
                compare_with_matrix(space_with(mesh, 2, DGE_CONTINUITY_CELL),
                                    fixed_model(mesh, isotropic, components), SIP);
            }
}

static void every_flux_and_penalty_equals_the_matrix(void **state) {
    const flux_choice choices[] = {{DGE_FLUX_SIP, 1, DGE_PENALTY_STABILITY},
                                   {DGE_FLUX_SIP, 0, DGE_PENALTY_A_POSTERIORI},
                                   {DGE_FLUX_NIP, 0, DGE_PENALTY_SPACE_TIME},
                                   {DGE_FLUX_IIP, 0, DGE_PENALTY_POLYTOPIC}};
    for (int d = 2; d <= 3; d++)
        for (int k = 0; k < LENGTH(choices); k++) {
            dge_mesh *const mesh = scrambled_box(d, d == 2 ? 5 : 2, MULTILINEAR, k);
            compare_with_matrix(mixed_degrees(mesh, 2, DGE_CONTINUITY_CELL),
                                fixed_model(mesh, k % 2, 2), choices[k]);
        }
}

static void unequal_degrees_equal_the_matrix(void **state) {
    for (int d = 2; d <= 3; d++)
        for (distortion kind = ALIGNED; kind <= CURVED; kind++) {
            dge_mesh *const mesh = scrambled_box(d, d == 2 ? 6 : 3, kind, 11);
            compare_with_matrix(mixed_degrees(mesh, d == 2 ? 10 : 3, DGE_CONTINUITY_MESH),
                                random_model(mesh, kind == MULTILINEAR, 10, 1, 2), SIP);
        }
}

static void regions_that_are_continuous_within_equal_the_matrix(void **state) {
    for (int d = 2; d <= 3; d++) {
        dge_mesh *const mesh = scrambled_box(d, 3, MULTILINEAR, 4);
        OK(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "some", 0, 4, (int64_t[]){0, 1, 4, 7}));
        compare_with_matrix(space_with(mesh, 3, DGE_CONTINUITY_REGION),
                            random_model(mesh, false, 10, 1, 2), SIP);
    }
}

static void hanging_faces_equal_the_matrix(void **state) {
    for (int d = 2; d <= 3; d++)
        for (distortion kind = ALIGNED; kind <= MULTILINEAR; kind++) {
            dge_mesh *mesh = NULL;
            OK(dge_mesh_adapt(scrambled_box(d, 2, kind, 3), (int8_t[8]){1}, &mesh));
            dge_model *const model = fixed_model(keep(mesh), false, 1);
            compare_with_matrix(space_with(mesh, 2, DGE_CONTINUITY_MESH), model, SIP);
            compare_with_matrix(mixed_degrees(mesh, 3, DGE_CONTINUITY_CELL), model, SIP);
        }
}

/* A turned block leaves pieces that are no rectangles, and parts of sides on the boundary. */
static void glued_pieces_equal_the_matrix(void **state) {
    for (int d = 2; d <= 3; d++)
        for (int trial = 0; trial < 4; trial++) {
            const distortion kind = trial % 2 == 0 ? ALIGNED : MULTILINEAR;
            dge_mesh *const mesh = glue_beside(scrambled_box(d, 3, ALIGNED, 1),
                                               scrambled_box(d, 2, kind, 2), trial < 2 ? 0 : 0.4);
            assert_true(mesh->has_cut_faces);
            compare_with_matrix(trial == 2 ? mixed_degrees(mesh, 2, DGE_CONTINUITY_CELL)
                                           : space_with(mesh, 2, DGE_CONTINUITY_MESH),
                                fixed_model(mesh, trial == 1, 2), SIP);
        }
}

static const double *apply_on_threads(dge_form *form, int64_t size, int threads) {
    OK(dge_context_set_thread_count(context, threads));
    double *const product = temporary_array(size, sizeof *product);
    OK(dge_form_apply(form, DGE_TERM_STIFFNESS, random_vector(size, 1), product));
    return product;
}

static void any_number_of_threads_gives_the_same_bits(void **state) {
    for (int d = 2; d <= 3; d++)
        for (int separate = 0; separate <= 1; separate++) {
            dge_mesh *const mesh = scrambled_box(d, d == 2 ? 90 : 12, MULTILINEAR, 2);
            dge_space *const space =
                mixed_degrees(mesh, 3, separate ? DGE_CONTINUITY_CELL : DGE_CONTINUITY_MESH);
            dge_form *const form = make_form(space, fixed_model(mesh, true, 1));
            const int64_t size = count_unknowns(space);
            const double *const serial = apply_on_threads(form, size, 1);
            for (int threads = 2; threads <= 3; threads++)
                assert_memory_equal(apply_on_threads(form, size, threads), serial,
                                    size * sizeof(double));
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(conforming_faces_equal_the_matrix),
        TEST(every_geometry_material_and_fixed_component_equals_the_matrix),
        TEST(every_flux_and_penalty_equals_the_matrix),
        TEST(unequal_degrees_equal_the_matrix),
        TEST(regions_that_are_continuous_within_equal_the_matrix),
        TEST(hanging_faces_equal_the_matrix),
        TEST(glued_pieces_equal_the_matrix),
        TEST(any_number_of_threads_gives_the_same_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
