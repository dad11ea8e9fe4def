#include "output/plot.h"

#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "output/file.h"

extern char **environ;

static void close_scratch(void *file) {
    (void)fclose(file);
}

static dge_status open_scratch(job *owner, FILE **file) {
    *file = tmpfile();
    if (*file == NULL)
        return fail_to_write(owner, "a temporary file");
    job_defer(owner, close_scratch, *file);
    return DGE_OK;
}

dge_status plot_begin(job *owner, const char *path, int width, int height, plot *self) {
    static const char *const colours[] = {"1f5fa8", "c8442b", "2e8b57", "8a56ac",
                                          "d9900d", "1a9ba8", "8c5a3c", "555555"};
    *self = (plot){.job = owner, .path = path};
    TRY(open_scratch(owner, &self->script));
    plot_line(self, "set encoding utf8");
    plot_line(self, "set terminal pngcairo size %d,%d noenhanced font 'sans,11'", width, height);
    plot_line(self, "set border linecolor rgb '#555555'; set tics out nomirror scale 0.6");
    for (int i = 0; i < LENGTH(colours); i++)
        plot_line(self, "set linetype %d linecolor rgb '#%s' linewidth 1.5", i + 1, colours[i]);
    return DGE_OK;
}

void plot_line(plot *self, const char *format, ...) {
    const char *line;
    FORMAT_ARGUMENTS(self->job, format, line);
    (void)fprintf(self->script, "%s\n", line);
}

/* With every byte in octal, no quote, backtick or macro is left for gnuplot to act on. */
const char *plot_quote(const plot *self, const char *text) {
    char *const escaped = NEW(self->job, char, 4 * (int64_t)strlen(text) + 1);
    for (size_t i = 0; text[i] != '\0'; i++) {
        const unsigned char c = (unsigned char)text[i];
        (void)snprintf(&escaped[4 * i], 5, "\\%03o", c < ' ' ? ' ' : c);
    }
    return job_format(self->job, "\"%s\"", escaped);
}

void plot_data(plot *self, const char *name, int64_t rows, int columns, const double *values) {
    plot_line(self, "$%s << END", name);
    for (int64_t i = 0; i < rows * columns; i++)
        (void)fprintf(self->script, "%.10g%c", values[i], (i + 1) % columns == 0 ? '\n' : ' ');
    plot_line(self, "END");
}

double plot_round_up(double number) {
    const double power = pow(10, floor(log10(number)));
    return power * (number <= power ? 1 : number <= 2 * power ? 2 : number <= 5 * power ? 5 : 10);
}

/* Returns 0, or errno if gnuplot could not start. */
static int run_gnuplot(FILE *script, FILE *picture, FILE *log, bool *succeeded) {
    char *const arguments[] = {"gnuplot", "--default-settings", NULL};
    FILE *const streams[] = {script, picture, log};
    posix_spawn_file_actions_t actions;
    int problem = posix_spawn_file_actions_init(&actions);
    if (problem != 0)
        return problem;
    for (int i = 0; i < LENGTH(streams) && problem == 0; i++)
        problem = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    pid_t child = 0;
    if (problem == 0)
        problem = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
    int status = -1;
    while (problem == 0 && waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    *succeeded = status == 0;
    return problem;
}

static const char *last_message(job *owner, FILE *log) {
    const char *message = "no message";
    char line[256];
    rewind(log);
    while (fgets(line, sizeof line, log) != NULL)
        if (line[strspn(line, " \n")] != '\0')
            message = job_format(owner, "%.*s", (int)strcspn(line, "\n"), line + strspn(line, " "));
    return message;
}

/* How our pictures end: a PNG text chunk that names the program, and the closing chunk. Each has
 * its length before it and its CRC after it. */
static const char ending[] = "\0\0\0\x12tEXtSoftware\0dgelastic\xb4\x98\x37\x60"
                             "\0\0\0\0IEND\xae\x42\x60\x82";
enum { ENDING_SIZE = sizeof ending - 1, CLOSING_SIZE = 12 };

static bool ends_in(FILE *picture, size_t size) {
    char last[ENDING_SIZE];
    return fseek(picture, -(long)size, SEEK_END) == 0 && fread(last, 1, size, picture) == size &&
           memcmp(last, ending + ENDING_SIZE - size, size) == 0;
}

/* gnuplot does not report a write that failed, so the closing chunk may be missing. */
static bool sign(FILE *picture) {
    return ends_in(picture, CLOSING_SIZE) && fseek(picture, -CLOSING_SIZE, SEEK_END) == 0 &&
           fwrite(ending, 1, ENDING_SIZE, picture) == ENDING_SIZE;
}

bool plot_is_foreign(const char *path) {
    struct stat entry;
    if (lstat(path, &entry) != 0)
        return false;
    FILE *const file = S_ISREG(entry.st_mode) ? fopen(path, "rb") : NULL;
    if (file == NULL)
        return true;
    const bool ours = entry.st_size == 0 || ends_in(file, ENDING_SIZE);
    (void)fclose(file);
    return !ours;
}

dge_status plot_end(plot *self) {
    FILE *log;
    TRY(open_scratch(self->job, &log));
    if (fflush(self->script) != 0 || ferror(self->script) || fseek(self->script, 0, SEEK_SET) != 0)
        return fail_to_write(self->job, "a temporary file");
    FILE *const picture = fopen(self->path, "w+b");
    if (picture == NULL)
        return fail_to_write(self->job, self->path);
    bool succeeded = false;
    const int problem = run_gnuplot(self->script, picture, log, &succeeded);
    const bool whole = succeeded && sign(picture);
    TRY(close_written(self->job, self->path, picture));
    if (problem != 0)
        job_warn(self->job, "no pictures, since gnuplot cannot be run: %s", strerror(problem));
    else if (!whole)
        job_warn(self->job, "gnuplot could not draw %s: %s", self->path,
                 succeeded ? "it is cut short, as by a full disk" : last_message(self->job, log));
    if (!whole)
        (void)unlink(self->path);
    return DGE_OK;
}
