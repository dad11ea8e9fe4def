/* Meshes with a group for every cell and face. bench/scaling.py times them. */
#include <stdio.h>

#include "support/meshes.h"

enum { DIVISIONS = 30, CELLS = DIVISIONS * DIVISIONS };

/* Cell c is the region with the tag 7 c + 1, and has the name "rock c" if c is even. */
static dge_mesh *make_patchwork(void) {
    dge_mesh *const mesh = unit_box(2, DIVISIONS, DGE_BOX_TENSOR);
    for (int64_t cell = 0; cell < CELLS; cell++) {
        char name[32];
        snprintf(name, sizeof name, "rock %d", (int)cell);
        OK(dge_mesh_add_group(mesh, DGE_GROUP_REGION, cell % 2 == 0 ? name : NULL, 7 * cell + 1, 1,
                              &cell));
    }
    return mesh;
}

static int64_t find_region(const dge_mesh *mesh, const char *prefix, int64_t number) {
    char name[32];
    snprintf(name, sizeof name, "%s%d", prefix, (int)number);
    int64_t index = -1;
    return dge_mesh_find_group(mesh, DGE_GROUP_REGION, name, &index) == DGE_OK ? index : -1;
}

static void each_of_many_groups_is_found_by_name_and_by_tag(void **state) {
    dge_mesh *const mesh = make_patchwork();
    for (int64_t cell = 0; cell < CELLS; cell++) {
        assert_int_equal(find_region(mesh, "", 7 * cell + 1), cell);
        assert_int_equal(find_region(mesh, "00", 7 * cell + 1), cell);
        assert_int_equal(find_region(mesh, "", 7 * cell), -1);
        assert_int_equal(find_region(mesh, "rock ", cell), cell % 2 == 0 ? cell : -1);
    }
    REFUSED(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "rock 4", 0, 0, NULL), DGE_ERROR_INPUT,
            "named 'rock 4' already");
    REFUSED(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "new", 15, 0, NULL), DGE_ERROR_INPUT,
            "tag 15 already");
    OK(dge_mesh_add_group(mesh, DGE_GROUP_REGION, "8", 0, 0, NULL));
    assert_int_equal(find_region(mesh, "", 8), CELLS); /* a name wins over a tag */
}

/* Each region is still its square, in `parts` cells. */
static void check_patchwork(const dge_mesh *mesh, int64_t parts) {
    for (int64_t square = 0; square < CELLS; square++) {
        int64_t count = 0;
        const int64_t *cells = NULL;
        OK(dge_mesh_get_group(mesh, DGE_GROUP_REGION, find_region(mesh, "", 7 * square + 1), NULL,
                              NULL, &count, &cells));
        assert_int_equal(count, parts);
        for (int64_t i = 0; i < count; i++) {
            double centre[2];
            OK(dge_mesh_get_cell(mesh, cells[i], NULL, centre, NULL));
            assert_int_equal(
                (int)(centre[0] * DIVISIONS) + DIVISIONS * (int)(centre[1] * DIVISIONS), square);
        }
    }
}

static void many_groups_survive_adapting_and_agglomerating(void **state) {
    int8_t marks[4 * CELLS];
    dge_mesh *fine, *coarse, *merged, *read;
    memset(marks, 1, sizeof marks);
    OK(dge_mesh_adapt(make_patchwork(), marks, &fine));
    check_patchwork(keep(fine), 4);
    memset(marks, -1, sizeof marks);
    OK(dge_mesh_adapt(fine, marks, &coarse));
    check_patchwork(keep(coarse), 1);
    OK(dge_mesh_agglomerate(fine, CELLS, &merged));
    OK(dge_mesh_write(keep(merged), temporary_path("merged.vtu")));
    OK(dge_mesh_read(context, temporary_path("merged.vtu"), &read));
    check_patchwork(keep(read), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(each_of_many_groups_is_found_by_name_and_by_tag),
        TEST(many_groups_survive_adapting_and_agglomerating),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
