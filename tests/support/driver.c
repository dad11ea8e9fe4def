#include "support/driver.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

const char *driver_output, *driver_errors;

int run_program(const char *const *words) {
    const char *const folder = temporary_path(".");
    (void)fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        if (chdir(folder) == 0 && freopen("stdout.txt", "w", stdout) != NULL &&
            freopen("stderr.txt", "w", stderr) != NULL)
            execvp(words[0], (char *const *)words);
        _exit(127);
    }
    int status = 0;
    assert_true(child > 0 && waitpid(child, &status, 0) == child);
    driver_output = get_text("stdout.txt");
    driver_errors = get_text("stderr.txt");
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

int run_driver(const char *const *arguments) {
    const char *words[32] = {BUILD_DIR "/bin/dgelastic"};
    for (int i = 0; arguments[i] != NULL; i++)
        words[i + 1] = arguments[i];
    return run_program(words);
}

int run_case(const char *format, ...) {
    char text[16384];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    assert_in_range(length, 0, sizeof text - 1);
    put_text("case.yaml", text);
    return DRIVER("run", "case.yaml", "--out", "out");
}

void check_exit(int status, int wanted, const char *text, const char *file, int line) {
    if (status != wanted || strstr(driver_errors, text) == NULL)
        fail_at(file, line, "got exit status %d and \"%s\", wanted %d and \"%s\"", status,
                driver_errors, wanted, text);
}

void put_bytes(const char *name, const void *bytes, size_t size) {
    FILE *const file = fopen(temporary_path(name), "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

void put_text(const char *name, const char *text) {
    put_bytes(name, text, strlen(text));
}

void put_layered_mesh(const char *name) {
    static const double rows[] = {0, 0.14, 0.28, 0.42, 0.56, 0.575, 0.71, 0.85, 1};
    char *text = NULL;
    size_t size = 0;
    FILE *const stream = open_memstream(&text, &size);
    assert_non_null(stream);
    (void)fputs("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n81\n", stream);
    for (int k = 0; k < 81; k++)
        (void)fprintf(stream, "%d %g %g 0\n", k + 1, k % 9 / 8.0, rows[k / 9]);
    (void)fputs("$EndNodes\n$Elements\n64\n", stream);
    for (int k = 0; k < 64; k++) {
        const int first = 1 + k + k / 8;
        (void)fprintf(stream, "%d 3 0 %d %d %d %d\n", 101 + k, first, first + 1, first + 10,
                      first + 9);
    }
    (void)fputs("$EndElements\n", stream);
    assert_int_equal(fclose(stream), 0);
    put_text(name, text);
    free(text);
}

const char *get_text(const char *name) {
    struct stat status;
    FILE *const file = fopen(temporary_path(name), "rb");
    if (file == NULL || fstat(fileno(file), &status) != 0)
        fail_at(__FILE__, __LINE__, "there is no %s", name);
    char *const text = temporary_array(status.st_size + 1, 1);
    assert_int_equal(fread(text, 1, (size_t)status.st_size, file), status.st_size);
    (void)fclose(file);
    return text;
}

bool path_exists(const char *name) {
    return access(temporary_path(name), F_OK) == 0;
}

const double *get_rows(const char *name, const char *header, int *row_count) {
    const char *text = get_text(name);
    const size_t length = strlen(header);
    if (strncmp(text, header, length) != 0 || text[length] != '\n')
        fail_at(__FILE__, __LINE__, "%s starts with %.80s, not %s", name, text, header);
    int width = 1, count = 0;
    for (size_t i = 0; i < length; i++)
        width += header[i] == ',';
    double *const values = temporary_array((int64_t)strlen(text), sizeof *values);
    for (text += length + 1; *text != '\0';) {
        char *end;
        values[count++] = strtod(text, &end);
        assert_true(end > text && *end == (count % width == 0 ? '\n' : ','));
        text = end + 1;
    }
    *row_count = count / width;
    return values;
}

const cJSON *get_summary(const char *key) {
    static cJSON *summary;
    cJSON_Delete(summary);
    summary = cJSON_Parse(get_text("out/summary.json"));
    const cJSON *const item = cJSON_GetObjectItemCaseSensitive(summary, key);
    if (item == NULL)
        fail_at(__FILE__, __LINE__, "summary.json has no %s", key);
    return item;
}
