/* The driver keeps to the address space and the threads that it is given. */
#include <stdio.h>

#include "support/driver.h"

#define BODY                                                                                       \
    "materials: {default: {rho: 1, vp: 2, vs: 1}}\noutput: {pictures: false}\n"                    \
    "boundaries: {xmin: fixed, xmax: {type: traction, value: [1, 0]}}\n"                           \
    "mesh: {box: {from: [0, 0], to: [1, 1], cells: [26, 26]}}\n"

static const char *const program = BUILD_DIR "/bin/dgelastic";

/* A spin ends at the limit on processor time. */
static int run_within(int kilobytes, const char *threads) {
    char script[256];
    (void)snprintf(script, sizeof script,
                   "unset OMP_NUM_THREADS; ulimit -t 20; ulimit -v %d; "
                   "exec \"$0\" run case.yaml --out out --quiet %s",
                   kilobytes, threads);
    return run_program((const char *const[]){"sh", "-c", script, program, NULL});
}

/* From where the libraries can just be loaded, up to where the case fits. */
static void scan_limits(const char *threads) {
    int kilobytes = 150000;
    for (int status = 2; status != 0; kilobytes += 6000) {
        status = run_within(kilobytes, threads);
        if (strstr(driver_errors, "Sanitizer") != NULL)
            skip(); /* its shadow memory needs the whole address space */
        if (status != 0)
            EXITS(status, status == 1 ? 1 : 2, "out of memory");
        assert_below(kilobytes, 400000);
    }
    RUNS(run_within(400000, threads));
}

static void any_limit_gives_a_result_or_a_refusal(void **state) {
    put_text("case.yaml", BODY);
    scan_limits("");
    put_text("case.yaml", BODY "time: {end: 0.01}\n");
    scan_limits("--threads 64");
}

/* OpenBLAS's threads would be there from the start. */
static void one_thread_is_all_that_the_process_has(void **state) {
    put_text("case.yaml", BODY "time: {end: 1e4}\n");
    const char *const script =
        "unset OMP_NUM_THREADS; \"$0\" run case.yaml --out out --quiet --threads 1 & "
        "while [ ! -d out ] && kill -0 $!; do sleep 0.05; done; ls /proc/$!/task | wc -l; "
        "kill $!; wait $!";
    EXITS(run_program((const char *const[]){"sh", "-c", script, program, NULL}), 143, "");
    assert_string_equal(driver_output, "1\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(any_limit_gives_a_result_or_a_refusal),
        TEST(one_thread_is_all_that_the_process_has),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
