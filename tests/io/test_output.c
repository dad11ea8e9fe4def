#include "support/check.h"

#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "io/vtk_xml.h"

static dge_status write_text(const char *path, const char *text, int copies, bool commit) {
    OUTPUT(output, context);
    TRY(dgi_output_open(&output, path));
    for (int i = 0; i < copies; i++)
        dgi_xml_attribute(&output, "a", text);
    return commit ? dgi_output_commit(&output) : DGE_OK;
}

static void check_only_file(const char *path, const char *wanted) {
    char text[256] = "";
    FILE *const file = fopen(path, "r");
    assert_non_null(file);
    assert_non_null(fgets(text, sizeof text, file));
    fclose(file);
    assert_string_equal(text, wanted);

    DIR *const folder = opendir(temporary_path("."));
    int entries = 0;
    while (readdir(folder) != NULL)
        entries++;
    closedir(folder);
    assert_int_equal(entries, 3); /* with . and .. */
}

static void only_a_commit_replaces_a_file(void **state) {
    const char *const path = temporary_path("file");
    OK(write_text(path, "old", 1, true));
    OK(write_text(path, "new", 1, false));
    check_only_file(path, " a=\"old\"");
    OK(write_text(path, "new", 1, true));
    check_only_file(path, " a=\"new\"");
}

/* The short text fails when it is flushed, and the long one while it is written. */
static void a_failed_write_keeps_the_old_file(void **state) {
    const char *const path = temporary_path("file");
    OK(write_text(path, "old", 1, true));
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    signal(SIGXFSZ, SIG_IGN);
    for (int copies = 10; copies <= 100000; copies *= 10000) {
        assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){20, usual.rlim_max}), 0);
        const dge_status status = write_text(path, "new", copies, true);
        assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
        REFUSED(status, DGE_ERROR_FILE, "too large");
        check_only_file(path, " a=\"old\"");
    }
}

static void bad_paths_are_refused(void **state) {
    const char *const pipe = temporary_path("pipe");
    assert_int_equal(mkfifo(pipe, 0600), 0);
    REFUSED(write_text(pipe, "", 1, true), DGE_ERROR_FILE, "not a regular file");
    REFUSED(write_text(temporary_path("no/file"), "", 1, true), DGE_ERROR_FILE, "no/file");
    REFUSED(write_text("", "", 1, true), DGE_ERROR_INPUT, "empty");
}

static void permissions_follow_the_umask(void **state) {
    const char *const path = temporary_path("file");
    const mode_t usual = umask(027);
    OK(write_text(path, "", 1, true));
    umask(usual);
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

static void any_text_becomes_valid_xml(void **state) {
    const char *const path = temporary_path("file");
    OK(write_text(path, "<\"&\xc3\xa9 gr\xe8s\x01", 1, true));
    check_only_file(path, " a=\"&#60;&#34;&#38;\xc3\xa9 gr&#232;s&#65533;\"");

    assert_true(dgi_xml_can_hold("<a> \xc3\xa9 \xe5\xb2\xa9 \xf0\x9f\x8c\x8b"));
    const char *const bad[] = {"a\n", "\xe8s", "\xc3", "\xc0\xaf", "\xed\xa0\x80", "\xef\xbf\xbf"};
    for (int i = 0; i < LENGTH(bad); i++)
        assert_false(dgi_xml_can_hold(bad[i]));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(only_a_commit_replaces_a_file), TEST(a_failed_write_keeps_the_old_file),
        TEST(bad_paths_are_refused),         TEST(permissions_follow_the_umask),
        TEST(any_text_becomes_valid_xml),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
