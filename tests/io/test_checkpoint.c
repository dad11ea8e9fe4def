#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>
#include <zlib.h>

#include "support/checkpoints.h"
#include "support/meshes.h"
#include "time/integrator.h"

#define STEP (1.0 / 256)

static const variant schemes[] = {
    {DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL, .absorbing = true},
    {DGE_SCHEME_LEAPFROG, DGE_FAMILY_MODAL, .solid = true, .absorbing = true},
    {DGE_SCHEME_LEAPFROG4, DGE_FAMILY_SPECTRAL, .start = 0.0625},
    {DGE_SCHEME_LEAPFROG4, DGE_FAMILY_MODAL, STEP, .flux = DGE_FLUX_LDG},
    {DGE_SCHEME_NEWMARK, DGE_FAMILY_SPECTRAL, 0.03, .absorbing = true},
    {DGE_SCHEME_BACKWARD_EULER, DGE_FAMILY_MODAL, 0.03},
    {DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL, 0.07},
    {DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL, .absorbing = true},
    {DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL, .absorbing = true, .q = 8},
    {DGE_SCHEME_LEAPFROG4, DGE_FAMILY_MODAL, .q = 8},
    {DGE_SCHEME_NEWMARK, DGE_FAMILY_MODAL, 0.03, .q = 8},
    {DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL, 0.07, .q = 8},
    {DGE_SCHEME_LEAPFROG4, DGE_FAMILY_SPECTRAL, .absorbing = true, .q = 8},
    {DGE_SCHEME_AUTO, DGE_FAMILY_SPECTRAL, .absorbing = true},
    {DGE_SCHEME_AUTO, DGE_FAMILY_MODAL}};
enum { SCHEME_COUNT = sizeof schemes / sizeof *schemes };

static small_run saved_at(variant choices, double time, const char *path) {
    const small_run run = make_small_run(choices);
    if (time > 0)
        OK(dge_integrator_advance(run.integrator, time));
    OK(dge_checkpoint_write(run.checkpoint, path));
    return run;
}

/* Each is saved before its first step, and then twice between steps. */
static void every_scheme_resumes_bit_for_bit(void **state) {
    const char *const path = temporary_path("state");
    for (int i = 0; i < SCHEME_COUNT; i++) {
        const small_run unbroken = make_small_run(schemes[i]);
        OK(dge_integrator_advance(unbroken.integrator, 1));
        small_run run = saved_at(schemes[i], 0, path);
        for (int leg = 1; leg <= 3; leg++) {
            const small_run before = run;
            run = make_small_run(schemes[i]);
            OK(dge_checkpoint_read(run.checkpoint, path));
            assert_same_runs(&run, &before);
            OK(dge_integrator_advance(run.integrator, leg / 3.0));
            OK(dge_checkpoint_write(run.checkpoint, path));
        }
        assert_same_runs(&run, &unbroken);
    }
}

static void a_running_integrator_can_be_wound_back(void **state) {
    const char *const path = temporary_path("state");
    for (int i = 0; i < SCHEME_COUNT; i += 2) {
        const small_run run = saved_at(schemes[i], 0.4, path), other = make_small_run(schemes[i]);
        OK(dge_integrator_advance(run.integrator, 0.9));
        OK(dge_checkpoint_read(run.checkpoint, path));
        OK(dge_integrator_advance(run.integrator, 0.6));
        OK(dge_integrator_advance(other.integrator, 0.6));
        assert_same_runs(&run, &other);
    }
}

static void a_later_end_keeps_the_saved_step(void **state) {
    const char *const path = temporary_path("state");
    const small_run first = saved_at(schemes[0], 1, path), longer = make_small_run(schemes[0]);
    const small_run fresh = make_small_run(schemes[0]);
    OK(dge_integrator_set_end_time(longer.integrator, 1.2345));
    OK(dge_integrator_set_end_time(fresh.integrator, 1.2345));
    OK(dge_checkpoint_read(longer.checkpoint, path));
    OK(dge_integrator_start(fresh.integrator));
    assert_true(dge_integrator_step_length(fresh.integrator) !=
                dge_integrator_step_length(first.integrator));
    OK(dge_integrator_advance(longer.integrator, 1.2345));
    OK(dge_integrator_advance(first.integrator, 1.2345));
    assert_same_runs(&longer, &first);
}

static void vectors_of_many_chunks_resume_on_other_threads(void **state) {
    const char *const path = temporary_path("state");
    dge_mesh *const mesh = unit_box(2, 60, DGE_BOX_TENSOR);
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 4);
    dge_form *const form = make_form(space, uniform_model(mesh, 1, 2, 1, 0));
    dge_field *fields[2];
    for (int k = 0; k < 2; k++) {
        OK(dge_context_set_thread_count(context, 1 + k));
        dge_integrator *const integrator = make_integrator(form, DGE_SCHEME_LEAPFROG, 0);
        dge_checkpoint *checkpoint = NULL;
        OK(dge_checkpoint_create(integrator, &checkpoint));
        if (k == 0)
            OK(dge_integrator_set_initial(integrator,
                                          random_field(space, DGE_QUANTITY_DISPLACEMENT, 1)));
        OK((k == 0 ? dge_checkpoint_write : dge_checkpoint_read)(keep(checkpoint), path));
        OK(dge_integrator_step(integrator));
        fields[k] = make_field(space, DGE_QUANTITY_DISPLACEMENT);
        OK(dge_integrator_get_field(integrator, fields[k]));
    }
    assert_below(misfit(count_unknowns(space), dge_field_coefficients(fields[1]),
                        dge_field_coefficients(fields[0])),
                 1e-14);
}

static void another_case_is_refused_by_what_differs(void **state) {
    const struct {
        variant choices;
        const char *part;
    } others[] = {{{.more_width = 1e-10}, "the mesh"},
                  {{.more_degree = 1}, "the space"},
                  {{.more_density = 1e-10}, "the materials"},
                  {{.more_wall = 1e-10}, "the boundary conditions"},
                  {{.absorbing = true}, "the boundary conditions"},
                  {{.more_delay = 1e-10}, "the sources"},
                  {{.flux = DGE_FLUX_NIP}, "the flux"},
                  {{.scheme = DGE_SCHEME_LEAPFROG4}, "the scheme"},
                  {{.start = 0.01}, "the start time"},
                  {{.step = STEP}, "the time step"},
                  {{.more_sample = 0.01}, "the receivers"}};
    const char *const path = temporary_path("state");
    saved_at((variant){0}, 0.5, path);
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        const small_run run = make_small_run(others[i].choices);
        REFUSED(dge_checkpoint_read(run.checkpoint, path), DGE_ERROR_INPUT, others[i].part);
        assert_non_null(strstr(dge_context_error(context), path));
        OK(dge_integrator_set_end_time(run.integrator, 2)); /* so it has not started */
    }
}

/* Another compiler or libm changes a case by as much. */
static void round_off_makes_no_other_case(void **state) {
    const char *const path = temporary_path("state");
    const variant blurred = {
        .more_width = -1e-15, .more_density = -1e-15, .more_wall = 1e-15, .more_delay = 1e-15};
    const small_run saved = saved_at((variant){0}, 0.5, path), run = make_small_run(blurred);
    OK(dge_checkpoint_read(run.checkpoint, path));
    OK(dge_integrator_advance(saved.integrator, 1));
    OK(dge_integrator_advance(run.integrator, 1));
    assert_below(misfit(2 * 33, dge_recorder_values(run.recorders[0]),
                        dge_recorder_values(saved.recorders[0])),
                 1e-12);
}

static void the_host_adds_fingerprints_and_notes(void **state) {
    const char *const path = temporary_path("state");
    small_run runs[4];
    for (int k = 0; k < 4; k++)
        runs[k] = make_small_run(schemes[0]);
    for (int k = 0; k < 3; k++)
        OK(dge_checkpoint_add_fingerprint(runs[k].checkpoint, "my load", k < 2 ? "sin" : "cos"));
    REFUSED(dge_checkpoint_set_notes(runs[0].checkpoint, 1, (double[]){NAN}), DGE_ERROR_INPUT,
            "finite");
    OK(dge_checkpoint_set_notes(runs[0].checkpoint, 2, (double[]){3, 0.1}));
    OK(dge_checkpoint_write(runs[0].checkpoint, path));
    OK(dge_checkpoint_read(runs[1].checkpoint, path));
    assert_int_equal(dge_checkpoint_note_count(runs[1].checkpoint), 2);
    assert_true(dge_checkpoint_notes(runs[1].checkpoint)[1] == 0.1);
    REFUSED(dge_checkpoint_read(runs[2].checkpoint, path), DGE_ERROR_INPUT, "differs in my load");
    REFUSED(dge_checkpoint_read(runs[3].checkpoint, path), DGE_ERROR_INPUT, "fingerprints");
}

static void put_word(unsigned char *bytes, uint64_t word) {
    for (int k = 0; k < 8; k++)
        bytes[k] = (unsigned char)(word >> (8 * k));
}

static void store_with_checksum(const char *path, unsigned char *bytes, size_t size) {
    put_word(bytes + size - 8, crc32(0, bytes, (uInt)size - 8));
    store_file(path, bytes, size);
}

static void a_damaged_file_is_refused_and_changes_nothing(void **state) {
    const char *const path = temporary_path("state");
    const small_run run = saved_at(schemes[0], 0.2, path), twin = make_small_run(schemes[0]);
    OK(dge_integrator_advance(run.integrator, 0.5));
    size_t size = 0;
    unsigned char *const bytes = load_file(path, &size);
    for (size_t at = 0; at < size; at += at < 40 || at + 40 > size ? 1 : 37) {
        store_file(path, bytes, at);
        REFUSED(dge_checkpoint_read(run.checkpoint, path), DGE_ERROR_INPUT, "truncated");
        bytes[at] ^= 1U << at % 8;
        store_file(path, bytes, size);
        bytes[at] ^= 1U << at % 8;
        REFUSED(dge_checkpoint_read(run.checkpoint, path), DGE_ERROR_INPUT,
                at < 8 ? "not a checkpoint" : "damaged");
    }
    put_word(bytes + 8, 3);
    store_with_checksum(path, bytes, size);
    REFUSED(dge_checkpoint_read(run.checkpoint, path), DGE_ERROR_UNSUPPORTED, "version 3");
    REFUSED(dge_checkpoint_read(run.checkpoint, temporary_path("none")), DGE_ERROR_FILE, "none");
    REFUSED(dge_checkpoint_read(run.checkpoint, temporary_path(".")), DGE_ERROR_FILE, "regular");
    OK(dge_integrator_advance(run.integrator, 1));
    OK(dge_integrator_advance(twin.integrator, 1));
    assert_same_runs(&run, &twin);
}

/* This word is too large as a count, and not finite as a real, so it is wrong everywhere. */
static void each_word_is_checked_behind_a_good_checksum(void **state) {
    const char *const path = temporary_path("state");
    for (int i = 0; i < SCHEME_COUNT; i += SCHEME_COUNT - 1) {
        const small_run run = saved_at(schemes[i], 0.1, path), twin = make_small_run(schemes[i]);
        OK(dge_integrator_advance(run.integrator, 0.5));
        size_t size = 0;
        unsigned char *const bytes = load_file(path, &size);
        unsigned char kept[8];
        for (size_t at = 16; at + 16 < size; at += at < 300 || at + 600 > size ? 8 : 160) {
            memcpy(kept, bytes + at, 8);
            put_word(bytes + at, INT64_MAX);
            store_with_checksum(path, bytes, size);
            memcpy(bytes + at, kept, 8);
            REFUSED(dge_checkpoint_read(run.checkpoint, path), DGE_ERROR_INPUT, "cannot resume");
        }
        OK(dge_integrator_advance(run.integrator, 1));
        OK(dge_integrator_advance(twin.integrator, 1));
        assert_same_runs(&run, &twin);
    }
}

static uint64_t bits_of(double value) {
    uint64_t word = 0;
    memcpy(&word, &value, sizeof word);
    return word;
}

/* A slab far beyond the end would have the recorders fill the memory. */
/* The file is sound as far as its mechanisms, of which the first has another frequency. */
static void a_refused_file_leaves_the_form_its_mechanisms(void **state) {
    enum { FIRST_OMEGA = 184 };
    const char *const path = temporary_path("state");
    const small_run run = saved_at((variant){.q = 10}, 0.1, path);
    double before = 0, after = 0;
    OK(dge_form_find_stable_step(run.integrator->given_form, &before));
    size_t size = 0;
    unsigned char *const bytes = load_file(path, &size);
    put_word(bytes + FIRST_OMEGA, bits_of(1));
    put_word(bytes + size - 24, INT64_MAX);
    store_with_checksum(path, bytes, size);
    REFUSED(dge_checkpoint_read(run.checkpoint, path), DGE_ERROR_INPUT, "non-finite");
    OK(dge_form_find_stable_step(run.integrator->given_form, &after));
    assert_true(after == before);
}

static void a_plan_cannot_make_slabs_longer_than_the_run(void **state) {
    /* The plan's words: origin, longest slab, energy, position and level. It comes before the
     * recorders' 16 words and the tail, in a file without rows. */
    enum { LONGEST = 8, POSITION = 24, FROM_END = 8 * (5 + 16 + 2) };
    const char *const path = temporary_path("state");
    const variant automatic = {DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL};
    const small_run run = saved_at(automatic, 0, path), twin = make_small_run(automatic);
    size_t size = 0;
    unsigned char *bytes = load_file(path, &size);
    put_word(bytes + size - FROM_END + LONGEST, bits_of(1e9));
    store_with_checksum(path, bytes, size);
    OK(dge_checkpoint_read(run.checkpoint, path));
    OK(dge_integrator_step(run.integrator));
    OK(dge_integrator_step(twin.integrator));
    assert_same_runs(&run, &twin);

    dge_recorder_clear(run.recorders[0]);
    dge_recorder_clear(run.recorders[1]);
    OK(dge_checkpoint_write(run.checkpoint, path));
    bytes = load_file(path, &size);
    const size_t deeper = 8 * 2 * 2 * 2; /* two more samples of two numbers, in each recorder */
    unsigned char *const plan = bytes + size - FROM_END - deeper;
    put_word(plan + LONGEST, bits_of(ldexp(dge_integrator_time(run.integrator), 20)));
    put_word(plan + POSITION, 1);
    store_with_checksum(path, bytes, size);
    REFUSED(dge_checkpoint_read(run.checkpoint, path), DGE_ERROR_INPUT, "plan of slabs");
}

/* Its square underflows, which would hand LAPACK a matrix that is not finite. */
static void a_vanishing_step_is_refused(void **state) {
    enum { SAVED_STEP = 8 * 14 };
    const char *const path = temporary_path("state");
    const small_run run = saved_at((variant){DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL}, 0.1, path);
    size_t size = 0;
    unsigned char *const bytes = load_file(path, &size);
    put_word(bytes + SAVED_STEP, bits_of(2e-159));
    store_with_checksum(path, bytes, size);
    REFUSED(dge_checkpoint_read(run.checkpoint, path), DGE_ERROR_NUMERIC, "not finite");
}

static int count_files(const char *path) {
    DIR *const folder = opendir(path);
    int count = -2;
    while (readdir(folder) != NULL)
        count++;
    closedir(folder);
    return count;
}

static void a_full_disk_leaves_the_last_good_file(void **state) {
    const char *const path = temporary_path("state");
    const small_run run = saved_at(schemes[0], 0.25, path);
    OK(dge_integrator_advance(run.integrator, 0.5));
    struct rlimit limit;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &limit), 0);
    (void)signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, limit.rlim_max}), 0);
    const dge_status status = dge_checkpoint_write(run.checkpoint, path);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &limit), 0);
    REFUSED(status, DGE_ERROR_FILE, "too large");
    assert_int_equal(count_files(temporary_path(".")), 1);
    OK(dge_checkpoint_read(run.checkpoint, path));
    assert_true(dge_integrator_time(run.integrator) == 0.25);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_scheme_resumes_bit_for_bit),
        TEST(a_running_integrator_can_be_wound_back),
        TEST(a_later_end_keeps_the_saved_step),
        TEST(vectors_of_many_chunks_resume_on_other_threads),
        TEST(another_case_is_refused_by_what_differs),
        TEST(round_off_makes_no_other_case),
        TEST(the_host_adds_fingerprints_and_notes),
        TEST(a_damaged_file_is_refused_and_changes_nothing),
        TEST(each_word_is_checked_behind_a_good_checksum),
        TEST(a_refused_file_leaves_the_form_its_mechanisms),
        TEST(a_plan_cannot_make_slabs_longer_than_the_run),
        TEST(a_vanishing_step_is_refused),
        TEST(a_full_disk_leaves_the_last_good_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
