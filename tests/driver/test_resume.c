/* Runs that are stopped, killed or out of disk, and then resumed. */
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/driver.h"

typedef struct choices {
    const char *time, *output, *load, *more;
} choices;

static void put_case(choices given) {
    char text[2048];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, 0], to: [1, 1], cells: [3, 3]}}\n"
                   "materials: {default: {rho: 1, vp: 2, vs: 1}}\n"
                   "boundaries: {xmin: fixed, xmax: absorbing}\n"
                   "sources: [{type: body, value: [0, 'exp(-x)'], time: '%s'}]\n"
                   "receivers: [{name: A, at: [0.5, 0.5]}, {name: ../b, at: [0.9, 1]}]\n"
                   "time: {%s}\n"
                   "output: {quantities: [stress], pictures: false, %s}\n%s\n",
                   given.load ? given.load : "sin(3*t)", given.time ? given.time : "end: 1",
                   given.output ? given.output : "checkpoint: 0.3", given.more ? given.more : "");
    put_text("case.yaml", text);
}

#define RUN() DRIVER("run", "case.yaml", "--out", "out")
#define RESUME() DRIVER("run", "case.yaml", "--out", "out", "--resume")
#define RUN_UNBROKEN() DRIVER("run", "case.yaml", "--out", "ref")

/* Resumes, and sends a signal some microseconds after a file has appeared. */
static int resume_until(const char *file, int delay, int signal_number) {
    const char *const folder = temporary_path("."), *const path = temporary_path(file);
    (void)fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        if (chdir(folder) == 0 && freopen("stderr.txt", "w", stderr) != NULL)
            execl(BUILD_DIR "/bin/dgelastic", "dgelastic", "run", "case.yaml", "--out", "out",
                  "--resume", (char *)NULL);
        _exit(127);
    }
    assert_true(child > 0);
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (access(path, F_OK) == 0) {
            usleep((useconds_t)delay);
            assert_true(kill(child, signal_number) == 0 && waitpid(child, &status, 0) == child);
            break;
        }
        usleep(100);
    }
    driver_errors = get_text("stderr.txt");
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

static size_t size_of(const char *name) {
    struct stat status;
    assert_int_equal(stat(temporary_path(name), &status), 0);
    return (size_t)status.st_size;
}

static size_t list_files(const char *pattern, glob_t *found) {
    return glob(temporary_path(pattern), 0, NULL, found) == 0 ? found->gl_pathc : 0;
}

static void assert_same_files(const char *pattern) {
    char wanted[256], got[256];
    glob_t found = {0};
    (void)snprintf(wanted, sizeof wanted, "ref/%s", pattern);
    assert_true(list_files(wanted, &found) > 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *const name = found.gl_pathv[i] + strlen(temporary_path("ref/"));
        (void)snprintf(wanted, sizeof wanted, "ref/%s", name);
        (void)snprintf(got, sizeof got, "out/%s", name);
        if (size_of(got) != size_of(wanted) ||
            memcmp(get_text(got), get_text(wanted), size_of(got)) != 0)
            fail_at(__FILE__, __LINE__, "%s is not that of the unbroken run", got);
    }
    globfree(&found);
}

static void assert_as_unbroken(void) {
    const char *const patterns[] = {"receivers/*", "energy.csv", "snapshots/*", "snapshots.pvd"};
    for (int i = 0; i < 4; i++)
        assert_same_files(patterns[i]);
    glob_t found = {0};
    assert_int_equal(list_files("out/.*.part", &found) + list_files("out/*/.*.part", &found), 0);
    assert_false(path_exists("out/unfinished.checkpoint"));
    assert_string_equal(get_summary("status")->valuestring, "done");
}

static void a_run_that_is_killed_again_and_again_loses_nothing(void **state) {
    const char *const times[] = {"end: 12", "end: 12, scheme: dg"};
    for (int i = 0; i < 2; i++) {
        put_case((choices){times[i], "sample: 0.013, snapshots: 1, checkpoint: 0.7, sac: true"});
        RUNS(RUN_UNBROKEN());
        (void)resume_until("out/.dgelastic-manifest", 0, SIGKILL);
        assert_non_null(strstr(driver_errors, "starts again"));
        for (int k = 1; k <= 12; k += 1 + i) {
            char file[64];
            (void)snprintf(file, sizeof file, "out/snapshots/%06d.vtu", k);
            const int status = resume_until(file, k * 397 % 1500, SIGKILL);
            assert_true(status == -SIGKILL || status == 0);
        }
        EXITS(RESUME(), 0, "Resuming from");
        assert_as_unbroken();
        assert_int_equal(rename(temporary_path("out"), temporary_path(i ? "old1" : "old0")), 0);
    }
}

static void a_signal_writes_a_checkpoint_and_stops(void **state) {
    put_case((choices){"end: 400", "sample: 0.5, snapshots: 100"});
    RUNS(RUN_UNBROKEN());
    EXITS(resume_until("out/snapshots/000000.vtu", 0, SIGINT), 130, "stopped by SIGINT");
    assert_string_equal(get_summary("status")->valuestring, "stopped");
    EXITS(RUN(), 2, "out/unfinished.checkpoint holds an unfinished run");
    EXITS(resume_until("out/snapshots/000001.vtu", 0, SIGTERM), 143, "--resume goes on from");
    EXITS(RESUME(), 0, "Resuming from out/unfinished.checkpoint");
    assert_as_unbroken();
    assert_false(path_exists("out/final.checkpoint"));
}

/* The receivers' files outgrow the first limit late in the run; no checkpoint fits the second. */
static void a_full_disk_leaves_the_last_checkpoint(void **state) {
    put_case((choices){"end: 4", "sample: 0.004, checkpoint: 0.5"});
    RUNS(RUN_UNBROKEN());
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &before), 0);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){50000, before.rlim_max}), 0);
    int status = RUN();
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &before), 0);
    EXITS(status, 1, "cannot write out/receivers/");
    EXITS(RESUME(), 0, "Resuming from");
    assert_same_files("receivers/*");

    put_case((choices){"end: 1, step: 0.004", "sample: 0.25, checkpoint: 0.5"});
    RUNS(RUN());
    put_case((choices){"end: 2, step: 0.004", "sample: 0.25, checkpoint: 0.5"});
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4000, before.rlim_max}), 0);
    status = RESUME();
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &before), 0);
    EXITS(status, 1, "cannot write 'out/unfinished.checkpoint'");
    EXITS(RESUME(), 0, "at t = 1\n");
    RUNS(RUN_UNBROKEN());
    assert_same_files("receivers/*");
}

static void a_finished_run_can_be_made_longer(void **state) {
    const char *const output = "snapshots: true, checkpoint: 9, sac: true";
    put_case((choices){"end: 0.5, step: 0.004", output});
    RUNS(RUN());
    put_case((choices){"end: 0.4, step: 0.004", output});
    EXITS(RESUME(), 2, "may only be made longer");
    put_case((choices){"end: 1, step: 0.004", output});
    RUNS(RUN_UNBROKEN());
    for (int i = 0; i < 2; i++) {
        EXITS(RESUME(), 0, "Resuming from out/final.checkpoint");
        assert_same_files("receivers/*");
        assert_same_files("snapshots/*");
        assert_same_files("snapshots.pvd");
    }
    int count;
    const double *const rows =
        get_rows("out/receivers/%2E.%2Fb.csv", "t,ux,uy,sxx,syy,sxy", &count);
    const char *const sac = get_text("out/receivers/%2E.%2Fb.syy.sac");
    assert_int_equal(size_of("out/receivers/%2E.%2Fb.syy.sac"), 632 + 4 * 251);
    assert_memory_equal(sac, &(float){0.004F}, 4);
    assert_memory_equal(sac + 440, "../b    ", 8);
    for (int i = 0; i < count; i++)
        assert_memory_equal(sac + 632 + 4 * i, &(float){(float)rows[6 * i + 4]}, 4);
}

static void what_does_not_belong_is_refused_and_left_alone(void **state) {
    put_case((choices){0});
    RUNS(RUN());
    RUNS(RUN_UNBROKEN());
    const struct {
        choices other;
        const char *text;
    } others[] = {{{.load = "sin(4*t)"}, "differs in the sources"},
                  {{.more = "initial: {velocity: [x, 0]}"}, "differs in the initial state"},
                  {{.more = "space: {degree: 2}"}, "differs in the space"},
                  {{.time = "end: 1, step: 0.001"}, "differs in the time step"},
                  {{.output = "sample: 0.1"}, "differs in the receivers"},
                  {{.output = "snapshots: 0.1"}, "differs in the snapshots"}};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        put_case(others[i].other);
        EXITS(RESUME(), 2, others[i].text);
    }
    put_case((choices){0});
    const int lock = open(temporary_path("out"), O_RDONLY | O_CLOEXEC);
    assert_int_equal(flock(lock, LOCK_EX), 0);
    EXITS(RESUME(), 2, "another run is writing");
    EXITS(RUN(), 2, "another run is writing");
    close(lock);
    assert_same_files("receivers/*");
    assert_int_equal(truncate(temporary_path("out/energy.csv"), 10), 0);
    EXITS(RESUME(), 2, "out/energy.csv has been cut short");
    assert_int_equal(truncate(temporary_path("out/final.checkpoint"), 1000), 0);
    EXITS(RESUME(), 2, "'out/final.checkpoint': it is truncated");
    assert_same_files("receivers/*");
}

static void put_plain_case(const char *kind, const char *receiver) {
    char text[1024];
    (void)snprintf(text, sizeof text,
                   "mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 2], shape: simplex}}\n"
                   "materials: {default: {rho: 1, vp: 2, vs: 1, zeta: 0.1}}\n"
                   "boundaries: {xmin: fixed}\nsources: [{type: body, value: [0, 1]}]\n"
                   "receivers: {file: list.csv}\noutput: {snapshots: true, pictures: false}\n%s\n",
                   kind);
    put_text("case.yaml", text);
    put_text("list.csv", receiver);
}

static void a_finished_run_without_a_checkpoint_is_never_replaced(void **state) {
    const char *const kinds[] = {"time: {end: 0.1}", "", "harmonic: {omega: [1, 2]}",
                                 "adapt: {tolerance: 0.5}"};
    for (int i = 0; i < 4; i++) {
        put_plain_case(kinds[i], "A,0.5,0.5\n");
        if (i > 0)
            EXITS(RESUME(), 2, "a run without --resume replaces");
        RUNS(RUN());
        put_text("out/receivers/A.csv", "untouched");
        EXITS(RESUME(), 0, "done already");
        put_plain_case(kinds[i], "A,0.5,0.6\n");
        EXITS(RESUME(), 2, "a run without --resume replaces");
        assert_string_equal(get_text("out/receivers/A.csv"), "untouched");
    }
    put_plain_case(kinds[3], "A,0.5,0.5\n");
    assert_int_equal(unlink(temporary_path("out/snapshots.pvd")), 0);
    EXITS(RESUME(), 2, "out/snapshots.pvd has gone missing");
    put_text("out/summary.json", "{");
    EXITS(RESUME(), 2, "a run without --resume replaces");
}

static void a_stopped_sweep_lists_what_it_finished(void **state) {
    put_plain_case("harmonic: {omega: {from: 1, to: 2, count: 2000}}", "A,0.5,0.5\n");
    for (int again = 0; again < 2; again++) { /* the same case may start again */
        if (again)
            assert_int_equal(unlink(temporary_path("out/snapshots/000002.vtu")), 0);
        EXITS(resume_until("out/snapshots/000002.vtu", 0, SIGTERM), 143, "of 2000 frequencies");
        assert_string_equal(get_summary("status")->valuestring, "stopped");
        int rows, listed = 0;
        get_rows("out/receivers/A.csv", "omega,ux,uy,ux_im,uy_im", &rows);
        for (const char *at = get_text("out/snapshots.pvd"); (at = strstr(at, ".vtu")); at++)
            listed++;
        assert_true(rows >= 3);
        assert_int_equal(listed, rows);
    }
}

static void an_interval_that_obspy_would_round_gets_a_warning(void **state) {
    put_case((choices){"end: 0.01", "sample: 6.25e-5, sac: true"});
    EXITS(RUN(), 0, "from 6.25e-05 to 6.3e-05");
    put_case((choices){"end: 0.01", "sample: 6.3e-5, sac: true"});
    RUNS(RUN());
    assert_null(strstr(driver_errors, "ObsPy"));
}

static void keys_that_cannot_be_met_are_refused(void **state) {
    put_case((choices){"end: 1, scheme: dg", "sac: true"});
    EXITS(RUN(), 2, "give a 'sample'");
    put_case((choices){.more = "adapt: {tolerance: 0.1}"});
    EXITS(RUN(), 2, "output.checkpoint: a run with 'adapt' changes its mesh");
    put_case((choices){.more = "estimate: true"});
    EXITS(RUN(), 2, "a run with 'estimate'");
    put_case((choices){"end: 1e4", "snapshots: 1e4", .more = "estimate: true"});
    EXITS(resume_until("out/snapshots/000000.vtu", 0, SIGTERM), 143, "without a checkpoint");
    const char *const text = "mesh: {box: {from: [0, 0], to: [1, 1], cells: [1, 1]}}\n"
                             "materials: {default: {rho: 1, vp: 2, vs: 1}}\noutput: {%s}\n";
    EXITS(run_case(text, "sac: true"), 2, "they need 'time'");
    EXITS(run_case(text, "checkpoint: 1"), 2, "only a case with 'time'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_run_that_is_killed_again_and_again_loses_nothing),
        TEST(a_signal_writes_a_checkpoint_and_stops),
        TEST(a_full_disk_leaves_the_last_checkpoint),
        TEST(a_finished_run_can_be_made_longer),
        TEST(what_does_not_belong_is_refused_and_left_alone),
        TEST(a_finished_run_without_a_checkpoint_is_never_replaced),
        TEST(a_stopped_sweep_lists_what_it_finished),
        TEST(an_interval_that_obspy_would_round_gets_a_warning),
        TEST(keys_that_cannot_be_met_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
