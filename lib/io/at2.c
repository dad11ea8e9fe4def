/* PEER's AT2: two lines of titles, a line with the quantity and its unit, one with the count and
 * the interval, and then the samples. */
#include <ctype.h>

#include "base/numeric.h"
#include "io/lines.h"
#include "io/text.h"

static const double GRAVITY = 9.80665;
enum { MAX_SAMPLES = 100000000 };

static dge_status next_heading(dge_text *text) {
    TRY(dgi_text_next_line(text));
    REQUIRE_LINE(text, text->line != NULL, "the file ends within the four lines of an AT2 header");
    for (char *c = text->line; *c != '\0'; c++)
        if (*c >= 'a' && *c <= 'z')
            *c = (char)(*c - 'a' + 'A');
    return DGE_OK;
}

/* Velocities and displacements come in files that look the same. */
static dge_status check_quantity(const dge_text *text) {
    const char *const unit = strstr(text->line, "UNITS OF G");
    REQUIRE_LINE(text,
                 strstr(text->line, "ACCEL") != NULL && unit != NULL &&
                     !isalpha((unsigned char)unit[strlen("UNITS OF G")]),
                 "expected an acceleration in units of g, as an AT2 file has, found '%.80s'",
                 text->line);
    return DGE_OK;
}

/* "4096 0.0100 NPTS, DT" or "NPTS= 16396, DT= 0.005 SEC". */
static dge_status read_sampling(dge_text *text, int64_t *count, double *interval) {
    const char *const of_count = strstr(text->line, "NPTS"), *const of_dt =
                                                                 strstr(text->line, "DT");
    REQUIRE_LINE(text, of_count != NULL && of_dt != NULL && of_count < of_dt,
                 "expected NPTS and DT, found '%.80s'", text->line);
    double numbers[2] = {0};
    int found = 0;
    text->separators = " \t,=";
    for (const char *word; found < 2 && (word = dgi_text_word(text)) != NULL;)
        found += dge_text_to_real(word, &numbers[found]) == DGE_OK;
    text->separators = " \t";
    text->rest = NULL;
    REQUIRE_LINE(text,
                 found == 2 && numbers[0] >= 2 && numbers[0] <= MAX_SAMPLES &&
                     numbers[0] == floor(numbers[0]) && numbers[1] > 0,
                 "NPTS must be a whole number from 2 to %d, and DT positive", MAX_SAMPLES);
    *count = (int64_t)numbers[0];
    *interval = numbers[1];
    return DGE_OK;
}

/* Zeros may fill up the last row. */
static dge_status read_samples(dgi_pool *pool, dge_text *text, int64_t count, double **samples) {
    for (int64_t i = 0;; i++) {
        char *word = NULL;
        double value = 0;
        TRY(dgi_text_next_word(text, &word));
        if (word == NULL) {
            REQUIRE_LINE(text, i >= count,
                         "the file ends after %" PRId64 " of the %" PRId64
                         " samples that NPTS counts",
                         i, count);
            return DGE_OK;
        }
        REQUIRE_LINE(text, dge_text_to_real(word, &value) == DGE_OK,
                     "expected a finite number for sample %" PRId64 ", found '%.80s'", i + 1, word);
        REQUIRE_LINE(text, i < count || value == 0,
                     "there are more samples than the %" PRId64 " that NPTS counts", count);
        REQUIRE_LINE(text, !dgi_text_cuts_exponent(text, word),
                     "the file ends in the middle of the number '%.80s'", word);
        GROW(pool, *samples, i + 1);
        (*samples)[i] = GRAVITY * value;
    }
}

dge_status dge_signal_read_at2(dge_context *context, const char *path, dge_signal **signal) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, signal);
    AUTO_RELEASE dge_text *text = NULL;
    TRY(dge_text_open(context, path, &text));
    for (int line = 1; line <= 3; line++)
        TRY(next_heading(text));
    TRY(check_quantity(text));
    int64_t count = 0;
    double interval = 0, *samples = NULL;
    TRY(next_heading(text));
    TRY(read_sampling(text, &count, &interval));
    SCRATCH(scratch, context);
    TRY(read_samples(&scratch, text, count, &samples));
    NEW(&scratch, double, times, count);
    for (int64_t i = 0; i < count; i++)
        times[i] = (double)i * interval;
    return dgi_blame_file(context, path,
                          dge_signal_create_accelerogram(context, count, times, samples, signal));
}
