/* The checks themselves are in client.c and client_of_parts.c. */
#include "support/ranks.h"

static const char client[] = BUILD_DIR "/tests/mpi/client";
static const char client_of_parts[] = BUILD_DIR "/tests/mpi/client_of_parts";

static int count_comparisons(void) {
    int count = 0;
    for (const char *at = driver_output; (at = strstr(at, "differs by")) != NULL; at++)
        count++;
    return count;
}

static void every_space_and_scheme_agrees_with_one_rank(void **state) {
    for (int ranks = 1; ranks <= 5; ranks += ranks < 3 ? 1 : 2) {
        RUNS(RANKS(ranks, client, "continuous", "solid", "few", "uneven", "discontinuous", "nodal",
                   "hanging", "glued", "polygons", "polyhedra", "agglomerates", "leapfrog4",
                   "newmark", "time-dg", "marching"));
        assert_int_equal(count_comparisons(), 15);
    }
}

static void periodic_sides_agree_with_one_rank(void **state) {
    RUNS(RANKS(3, client, "tied", "tied-solid", "tied-broken", "tied-modal"));
    assert_int_equal(count_comparisons(), 4);
}

static void local_steps_agree_with_one_rank(void **state) {
    RUNS(RANKS(3, client, "local", "local-few", "local-glued", "local-modal"));
    assert_int_equal(count_comparisons(), 4);
}

static void gradients_agree_with_one_rank(void **state) {
    RUNS(RANKS(3, client, "gradient", "gradient-solid", "gradient-hanging", "gradient-modal"));
    assert_int_equal(count_comparisons(), 4);
}

static void a_coupler_agrees_with_one_rank(void **state) {
    RUNS(RANKS(3, client, "coupled", "coupled-modal"));
    assert_int_equal(count_comparisons(), 2);
}

static void multigrid_agrees_with_one_rank(void **state) {
    RUNS(RANKS(3, client, "static", "static-broken", "static-nodal", "static-hanging",
               "static-modal", "static-slabs"));
    assert_int_equal(count_comparisons(), 6);
}

static void large_parts_agree_with_threads_in_each(void **state) {
    RUNS(RANKS(2, "env", "OMP_NUM_THREADS=2", client, "many", "many-broken", "many-modal"));
    assert_int_equal(count_comparisons(), 3);
}

static void distributed_meshes_agree_with_one_rank(void **state) {
    RUNS(RANKS(3, client, "distributed", "uneven", "discontinuous", "nodal", "time-dg", "local",
               "local-few", "local-modal", "static", "static-nodal", "gradient", "coupled"));
    assert_int_equal(count_comparisons(), 11);
}

static void a_host_joins_its_parts_and_is_told_of_its_mistakes(void **state) {
    RUNS(RANKS(4, client_of_parts));
}

static void a_rank_keeps_its_own_subfaults(void **state) {
    RUNS(RANKS(4, client, "fault"));
}

static void one_rank_that_fails_or_cancels_stops_all(void **state) {
    RUNS(RANKS(2, client, "failures"));
    RUNS(RANKS(5, client, "failures"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_space_and_scheme_agrees_with_one_rank),
        TEST(periodic_sides_agree_with_one_rank),
        TEST(local_steps_agree_with_one_rank),
        TEST(gradients_agree_with_one_rank),
        TEST(a_coupler_agrees_with_one_rank),
        TEST(multigrid_agrees_with_one_rank),
        TEST(large_parts_agree_with_threads_in_each),
        TEST(distributed_meshes_agree_with_one_rank),
        TEST(a_host_joins_its_parts_and_is_told_of_its_mistakes),
        TEST(a_rank_keeps_its_own_subfaults),
        TEST(one_rank_that_fails_or_cancels_stops_all),
    };
    return can_run_ranks() ? cmocka_run_group_tests(tests, NULL, NULL) : 0;
}
