#include "io/text.h"

#include <iconv.h>

dge_status dgi_text_decode(dgi_pool *pool, const char *encoding, dgi_bytes given, dgi_bytes *text) {
    /* A unit of the encoding gives at most 3 bytes. */
    size_t vacant = 3 * (strncmp(encoding, "UTF-16", 6) == 0 ? given.size / 2 : given.size);
    NEW(pool, char, start, (int64_t)vacant + 1);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return FAIL(pool->context, DGE_ERROR_UNSUPPORTED,
                    "this system cannot convert %s; save the file as UTF-8", encoding);
    char *end = start;
    const bool sound = iconv(converter, &given.at, &given.size, &end, &vacant) != (size_t)-1;
    (void)iconv_close(converter);
    *text = (dgi_bytes){sound ? start : NULL, (size_t)(end - start)};
    return DGE_OK;
}

const char *dgi_wide_encoding(dgi_bytes given) {
    if (given.size < 2 || (given.at[0] == '\0' && given.at[1] == '\0'))
        return NULL;
    if (given.at[1] == '\0' || memcmp(given.at, "\xff\xfe", 2) == 0)
        return "UTF-16LE";
    return given.at[0] == '\0' || memcmp(given.at, "\xfe\xff", 2) == 0 ? "UTF-16BE" : NULL;
}

double dgi_parse_number(const dge_context *context, const char *text, char **end) {
    const double value = dgi_parse_real(context, text, end);
    char copy[128], *copy_end = NULL;
    const size_t digits = (size_t)(*end - text);
    if ((**end != 'd' && **end != 'D') || digits + 1 >= sizeof copy)
        return value;
    const size_t length = strnlen(text, sizeof copy - 1);
    memcpy(copy, text, length);
    copy[length] = '\0';
    copy[digits] = 'e';
    const double whole = dgi_parse_real(context, copy, &copy_end);
    *end += copy_end - (copy + digits);
    return whole;
}
