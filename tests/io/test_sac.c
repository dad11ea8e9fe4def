/* Offsets are those of the table of header words in SAC's manual. */
#include <unistd.h>

#include "support/checkpoints.h"

static int32_t integer_at(const unsigned char *bytes, int word) {
    uint32_t bits = 0;
    for (int k = 0; k < 4; k++)
        bits |= (uint32_t)bytes[4 * word + k] << (8 * k);
    return (int32_t)bits;
}

static float real_at(const unsigned char *bytes, int word) {
    const int32_t bits = integer_at(bytes, word);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void the_header_and_the_samples_are_where_sac_has_them(void **state) {
    const char *const path = temporary_path("a.sac");
    const double values[] = {1, 99, -4, 99, 0.1, 99, 2.9};
    OK(dge_sac_write(context, path, "Zürich 'Süd'", "uz", 0.5, 0.004, 4, 2, values));
    size_t size = 0;
    const unsigned char *const bytes = load_file(path, &size);
    assert_int_equal(size, 632 + 4 * 4);
    const float reals[][2] = {{0, 0.004F}, {1, -4},     {2, 2.9F}, {3, -12345},
                              {5, 0.5F},   {6, 0.512F}, {7, 0},    {31, -12345}};
    for (size_t i = 0; i < sizeof reals / sizeof *reals; i++)
        assert_true(real_at(bytes, (int)reals[i][0]) == reals[i][1]);
    assert_near(real_at(bytes, 56), 0, 1e-7);
    const int integers[][2] = {{70, 1970}, {71, 1}, {75, 0},  {76, 6},  {77, -12345}, {79, 4},
                               {85, 1},    {86, 5}, {87, 11}, {105, 1}, {108, 0}};
    for (size_t i = 0; i < sizeof integers / sizeof *integers; i++)
        assert_int_equal(integer_at(bytes, integers[i][0]), integers[i][1]);
    assert_memory_equal(bytes + 440, "Z_rich '-12345          -12345  ", 32);
    assert_memory_equal(bytes + 600, "uz      -12345  ", 16);
    for (int i = 0; i < 4; i++)
        assert_true(real_at(bytes, 158 + i) == (float)values[2 * i]);
}

/* 1e9 seconds from 1970 is 01:46:40 on 9 September 2001, the year's day 252. */
static void a_header_places_the_station_and_the_event(void **state) {
    const char *const path = temporary_path("a.sac");
    const char *const fields[] = {"stla", "stlo",  "stel",  "stdp",  "evla", "evlo",
                                  "evdp", "mag",   "user0", "user9", "dist", "az",
                                  "baz",  "gcarc", "cmpaz", "cmpinc"};
    const int places[] = {31, 32, 33, 34, 35, 36, 38, 39, 40, 49, 50, 51, 52, 53, 57, 58};
    dge_sac_header *header = NULL;
    OK(dge_sac_header_create(context, &header));
    keep(header);
    for (int i = 0; i < 16; i++)
        OK(dge_sac_header_set_real(header, fields[i], i + 0.5));
    OK(dge_sac_header_set_real(header, "evel", 1));
    OK(dge_sac_header_set_real(header, "evel", NAN));
    OK(dge_sac_header_set_text(header, "kevnm", "Northridge, 17 January"));
    OK(dge_sac_header_set_text(header, "kstnm", "PAS"));
    OK(dge_sac_header_set_text(header, "knetwk", "CI"));
    OK(dge_sac_header_set_text(header, "kcmpnm", ""));
    OK(dge_sac_header_set_origin(header, 1.25, 1e9));
    REFUSED(dge_sac_header_set_origin(header, 0, NAN), DGE_ERROR_INPUT, "the years");
    REFUSED(dge_sac_header_set_real(header, "npts", 1), DGE_ERROR_INPUT, "no number 'npts'");
    REFUSED(dge_sac_header_set_real(header, "mag", 1e39), DGE_ERROR_INPUT, "1e+39");
    REFUSED(dge_sac_header_set_text(header, "stla", "A"), DGE_ERROR_INPUT, "no name 'stla'");
    OK(dge_sac_header_write(header, path, 0, 0.5, 1, 1, (double[]){3}));
    const unsigned char *const bytes = load_file(path, &(size_t){0});
    for (int i = 0; i < 16; i++)
        assert_true(real_at(bytes, places[i]) == (float)i + 0.5F);
    assert_true(real_at(bytes, 37) == -12345 && real_at(bytes, 7) == 1.25F);
    const int reference[] = {2001, 252, 1, 46, 38, 750};
    for (int i = 0; i < 6; i++)
        assert_int_equal(integer_at(bytes, 70 + i), reference[i]);
    assert_memory_equal(bytes + 440, "PAS     Northridge, 17 J-12345  ", 32);
    assert_memory_equal(bytes + 600, "-12345  CI      ", 16);
}

static void what_single_precision_cannot_hold_is_reported(void **state) {
    const char *const path = temporary_path("a.sac");
    const double values[] = {1e-60, 1e39, NAN};
    REFUSED(dge_sac_write(context, path, "A", "ux", 0, 1, 2, 1, values), DGE_ERROR_INPUT, "1e+39");
    REFUSED(dge_sac_write(context, path, "A", "ux", 0, 1, 2, 2, values), DGE_ERROR_INPUT, "nan");
    REFUSED(dge_sac_write(context, path, "A", "ux", 0, 0, 1, 1, values), DGE_ERROR_INPUT, "apart");
    REFUSED(dge_sac_write(context, path, "A", "ux", 0, 1, 0, 1, values), DGE_ERROR_INPUT, "not 0");
    assert_int_not_equal(access(path, F_OK), 0);
    OK(dge_sac_write(context, path, "A", "ux", 0, 1, 1, 1, values));
    assert_non_null(strstr(warnings, "too small"));
}

static void a_trace_from_time_0_counts_from_its_first_sample(void **state) {
    const char *const path = temporary_path("a.sac");
    OK(dge_sac_write(context, path, "A", "ux", 0, 1, 1, 1, (double[]){1}));
    size_t size = 0;
    assert_int_equal(integer_at(load_file(path, &size), 87), 9);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_header_and_the_samples_are_where_sac_has_them),
        TEST(a_header_places_the_station_and_the_event),
        TEST(what_single_precision_cannot_hold_is_reported),
        TEST(a_trace_from_time_0_counts_from_its_first_sample),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
