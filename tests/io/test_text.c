/* Lines, words and numbers of text files. */
#include <iconv.h>
#include <stdio.h>
#include <unistd.h>
#include <zlib.h>

#include "base/numeric.h"
#include "io/lines.h"
#include "support/check.h"

static const char *save(const char *content, const char *encoding, bool compressed) {
    size_t size = strlen(content), vacant = 4 * size + 4;
    char *const bytes = temporary_array((int64_t)vacant, 1), *end = bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, (char **)&content, &size, &end, &vacant), 0);
    assert_int_equal(iconv_close(converter), 0);
    const char *const path = temporary_path("text");
    gzFile file = gzopen(path, compressed ? "w1" : "wT");
    assert_int_equal(gzwrite(file, bytes, (unsigned)(end - bytes)), end - bytes);
    assert_int_equal(gzclose(file), Z_OK);
    return path;
}

static dge_text *open_text(const char *path) {
    dge_text *text;
    OK(dge_text_open(context, path, &text));
    return keep(text);
}

/* The text is long enough for line ends and characters to straddle the reader's buffers. */
static void every_encoding_and_line_end(void **state) {
    enum { LINES = 30000 };
    const char *const encodings[] = {"UTF-8", "UTF-16", "UTF-16BE", "UTF-32", "WINDOWS-1252"};
    const char *const ends[] = {"\n", "\r\n", "\r\r\n", "\r"};
    char *const content = temporary_array(LINES, 32);
    for (int e = 0; e < LENGTH(encodings); e++) {
        const char *const name = e < 4 ? "\xF0\x9F\x8C\x8B" : "\xC3\xA9";
        uint64_t seed = 1;
        for (int i = 0, size = 0; i < LINES; i++)
            size += sprintf(content + size, "%d\xC2\xA0%s%s", i, name,
                            ends[(int)(4 * dgi_random(&seed))]);
        dge_text *const text = open_text(save(content, encodings[e], e % 2 == 0));
        for (int64_t i = 0, number = 0; i < LINES; i++) {
            OK(dgi_text_integer(text, "the number", i, i, &number));
            assert_int_equal(text->number, i + 1);
            assert_int_equal(dgi_text_word_count(text), 1);
            assert_string_equal(dgi_text_word(text), name);
        }
        REFUSED(dgi_text_real(text, "the end", &(double){0}), DGE_ERROR_INPUT,
                "text:30000: the file ends before the end");
        assert_true((strstr(warnings, "text:1: not UTF-8") != NULL) == (e == 4));
    }
}

static void faults_name_their_line(void **state) {
    double value = 0;
    const char *line;
    dge_text *text = open_text(save("# note\n\n1.5\n1,5", "UTF-8", false));
    OK(dgi_text_real(text, "a", &value));
    REFUSED(dgi_text_real(text, "b", &value), DGE_ERROR_INPUT,
            "text:4: expected a finite number for b, found '1,5'");
    assert_int_equal(truncate(save("a\nbc", "UTF-16LE", false), 7), 0);
    text = open_text(temporary_path("text"));
    OK(dge_text_read_line(text, &line));
    assert_string_equal(line, "a\n");
    REFUSED(dge_text_read_line(text, &line), DGE_ERROR_INPUT, "text:2: not text in a known");
    assert_int_equal(truncate(save("some words\nand more", "UTF-8", true), 20), 0);
    REFUSED(dge_text_read_line(open_text(temporary_path("text")), &line), DGE_ERROR_INPUT,
            "cut short");
    REFUSED(dge_text_open(context, temporary_path("none"), &text), DGE_ERROR_FILE, "cannot open");
}

static void numbers_round_as_the_c_library_does(void **state) {
    uint64_t seed = 2;
    double value = 0;
    for (int i = 0; i < 50000; i++) {
        char word[400];
        const double scale = pow(10, (i % 7 == 0 ? 600 : 50) * (dgi_random(&seed) - 0.5));
        const double number = (dgi_random(&seed) - 0.5) * scale;
        (void)sprintf(word, i % 2 == 0 || i % 7 == 0 ? "%.*e" : "%.*f", i % 19, number);
        OK(dge_text_to_real(word, &value));
        assert_near(value, strtod(word, NULL), 0);
    }
    OK(dge_text_to_real("\xE2\x88\x92.5D+3", &value));
    assert_near(value, -500, 0);
    const char *const others[] = {"", "-", ".", "1e", "e3", "1..", "1 ", "0x1", "nan", "1e999"};
    for (int i = 0; i < LENGTH(others); i++)
        assert_int_equal(dge_text_to_real(others[i], &value), DGE_ERROR_INPUT);
}

int main(void) {
    const struct CMUnitTest tests[] = {TEST(every_encoding_and_line_end),
                                       TEST(faults_name_their_line),
                                       TEST(numbers_round_as_the_c_library_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
