/* The files of the tutorial's second part make a valid case. */
#include "support/driver.h"

static const char examples[] = SOURCE_DIR "/docs/examples/valley/.";

/* A lower frequency keeps the set-up short. */
static void the_valley_is_valid(void **state) {
    RUNS(run_program(((const char *const[]){"cp", "-R", examples, ".", NULL})));
    RUNS(run_program(((const char *const[]){PYTHON, "invent.py", NULL})));
    RUNS(run_program(((const char *const[]){"sed", "-i", "s/^    bottom:.*/&\\n    frequency: 0.2/",
                                            "valley.yaml", NULL})));
    RUNS(DRIVER("check", "valley.yaml"));
    assert_non_null(strstr(driver_output, "magnitude 5.27"));
    assert_non_null(strstr(driver_output, "perfectly matched"));
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(the_valley_is_valid)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
