/* The numbers of a VTU array. No size is believed unless the bytes that remain could hold it. */
#include <errno.h>
#include <stdlib.h>
#include <zlib.h>

#include "io/text.h"
#include "io/vtu.h"
#include "mesh/memory.h"

static const char SPACES[] = " \t\r\n";

typedef struct stream {
    const dgi_vtu *file;
    dge_context *context;
    const char *at, *end;
    int64_t wanted; /* numbers, or -1 for any */
    bool base64;
    unsigned bits, bit_count; /* decoded, and not yet taken */
} stream;

static int digit_value(char c) {
    if (c >= 'A' && c <= 'Z')
        return c - 'A';
    if (c >= 'a' && c <= 'z')
        return c - 'a' + 26;
    if (c >= '0' && c <= '9')
        return c - '0' + 52;
    return c == '+' ? 62 : c == '/' ? 63 : -1;
}

/* A header may be encoded with its data or apart from them, so padding can come in the middle. */
static dge_status take(stream *in, int64_t count, unsigned char *bytes) {
    REQUIRE(in->context, count <= in->end - in->at, "it is truncated");
    if (!in->base64) {
        COPY(bytes, in->at, count);
        in->at += count;
        return DGE_OK;
    }
    for (int64_t taken = 0; taken < count;) {
        REQUIRE(in->context, in->at < in->end, "it is truncated");
        const char c = *in->at++;
        const int value = digit_value(c);
        REQUIRE(in->context, value >= 0 || c == '=' || (c != '\0' && strchr(SPACES, c) != NULL),
                "it is truncated, or its base64 is damaged");
        in->bit_count = c == '=' ? 0 : in->bit_count + (value >= 0 ? 6 : 0);
        in->bits = value >= 0 ? (in->bits << 6U | (unsigned)value) & 0xffffU : in->bits;
        if (in->bit_count >= 8) {
            in->bit_count -= 8;
            bytes[taken++] = (unsigned char)(in->bits >> in->bit_count);
        }
    }
    return DGE_OK;
}

static uint64_t load_bits(const dgi_vtu *file, const unsigned char *bytes, int size) {
    const bool big = file->swapped != (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    uint64_t bits = 0;
    for (int i = 0; i < size; i++)
        bits = bits << 8U | bytes[big ? i : size - 1 - i];
    return bits;
}

static dge_status take_size(stream *in, int64_t limit, int64_t *size) {
    unsigned char bytes[8];
    TRY(take(in, in->file->header_size, bytes));
    const uint64_t value = load_bits(in->file, bytes, in->file->header_size);
    REQUIRE(in->context, value <= (uint64_t)limit,
            "it is truncated, or its header is damaged: it claims a size of %" PRIu64, value);
    *size = (int64_t)value;
    return DGE_OK;
}

/* A small file can inflate for seconds, so its header must first make sense. */
static dge_status check_inflated(const stream *in, double size, int width) {
    const double count = size / width;
    REQUIRE(in->context, in->wanted < 0 || count == (double)in->wanted,
            "it claims %.0f numbers, and should have %" PRId64, count, in->wanted);
    REQUIRE(in->context, size + count * sizeof(dgi_vtu_number) <= dgi_bytes_left(in->context),
            "it claims %.3g numbers, which the memory cannot hold", count);
    return DGE_OK;
}

static dge_status inflate_blocks(stream *in, int width, dgi_pool *pool, unsigned char **bytes,
                                 int64_t *size) {
    enum { BEST_RATIO = 1032 }; /* of deflate */
    int64_t count = 0, full = 0, last = 0;
    TRY(take_size(in, (in->end - in->at) / in->file->header_size, &count));
    TRY(take_size(in, INT64_MAX, &full));
    TRY(take_size(in, full, &last));
    const int64_t lacking = count > 0 && last > 0 ? full - last : 0;
    TRY(check_inflated(in, (double)count * (double)full - (double)lacking, width));
    NEW(pool, int64_t, packed_sizes, count);
    for (int64_t block = 0; block < count; block++)
        TRY(take_size(in, in->end - in->at, packed_sizes + block));
    unsigned char *packed = NULL;
    for (int64_t block = 0; block < count; block++) {
        const int64_t wanted = block + 1 == count && last > 0 ? last : full;
        REQUIRE(in->context, wanted / BEST_RATIO <= packed_sizes[block], "its header is damaged");
        GROW(pool, packed, packed_sizes[block]);
        TRY(take(in, packed_sizes[block], packed));
        GROW(pool, *bytes, *size + wanted);
        uLongf got = (uLongf)wanted;
        const int outcome = uncompress(*bytes + *size, &got, packed, (uLong)packed_sizes[block]);
        REQUIRE(in->context, outcome == Z_OK && got == (uLongf)wanted,
                "its compressed data are damaged");
        *size += wanted;
    }
    return DGE_OK;
}

static dge_status store_real(dge_context *context, double value, bool integers,
                             dgi_vtu_number *number) {
    REQUIRE(context, isfinite(value), "it holds a number that is not finite");
    REQUIRE(context, !integers || (fabs(value) < 0x1p62 && value == floor(value)),
            "it holds %g where a whole number belongs", value);
    *number =
        integers ? (dgi_vtu_number){.integer = (int64_t)value} : (dgi_vtu_number){.real = value};
    return DGE_OK;
}

/* `kind` is the first letter of the type: Int, UInt or Float. */
static dge_status store_bits(dge_context *context, char kind, int size, uint64_t bits,
                             bool integers, dgi_vtu_number *number) {
    const union {
        uint64_t bits;
        double real;
    } wide = {bits};
    const union {
        uint32_t bits;
        float real;
    } narrow = {(uint32_t)bits};
    if (kind == 'F')
        return store_real(context, size == 8 ? wide.real : narrow.real, integers, number);
    const uint64_t sign = kind == 'I' ? UINT64_C(1) << (8U * (unsigned)size - 1) : 0;
    const int64_t value = (int64_t)((bits ^ sign) - sign);
    *number =
        integers ? (dgi_vtu_number){.integer = value} : (dgi_vtu_number){.real = (double)value};
    return DGE_OK;
}

static int size_of_type(const char *type) {
    static const struct {
        const char *name;
        int size;
    } types[] = {{"Int8", 1},   {"UInt8", 1}, {"Int16", 2},  {"UInt16", 2},  {"Int32", 4},
                 {"UInt32", 4}, {"Int64", 8}, {"UInt64", 8}, {"Float32", 4}, {"Float64", 8}};
    for (int i = 0; i < LENGTH(types); i++)
        if (strcmp(type, types[i].name) == 0)
            return types[i].size;
    return 0;
}

static dge_status decode_binary(stream *in, const char *type, bool integers,
                                dgi_vtu_numbers *numbers) {
    const int width = size_of_type(type);
    REQUIRE(in->context, width > 0, "'%.40s' is no type of number", type);
    SCRATCH(scratch, in->context);
    NEW(&scratch, unsigned char, bytes, 0);
    int64_t size = 0;
    if (in->file->compressed) {
        TRY(inflate_blocks(in, width, &scratch, &bytes, &size));
    } else {
        TRY(take_size(in, in->end - in->at, &size));
        GROW(&scratch, bytes, size);
        TRY(take(in, size, bytes));
    }
    REQUIRE(in->context, size % width == 0, "it ends in the middle of a number");
    numbers->count = size / width;
    GROW(in->file->pool, numbers->at, numbers->count);
    for (int64_t i = 0; i < numbers->count; i++)
        TRY(store_bits(in->context, type[0], width, load_bits(in->file, bytes + i * width, width),
                       integers, numbers->at + i));
    return DGE_OK;
}

static dge_status decode_text(const dgi_vtu *file, const char *text, bool integers,
                              dgi_vtu_numbers *numbers) {
    dge_context *const context = file->pool->context;
    for (text += strspn(text, SPACES); *text != '\0'; text += strspn(text, SPACES)) {
        GROW(file->pool, numbers->at, numbers->count + 1);
        dgi_vtu_number *const number = numbers->at + numbers->count++;
        const char *const word_end = text + strcspn(text, SPACES);
        char *end = NULL;
        errno = 0;
        if (integers)
            number->integer = strtoll(text, &end, 10);
        if (end != word_end || errno != 0) {
            const double value = dgi_parse_number(context, text, &end);
            REQUIRE(context, end == word_end, "'%.*s' is no number",
                    (int)dgi_min(word_end - text, 40), text);
            TRY(store_real(context, value, integers, number));
        }
        text = word_end;
    }
    return DGE_OK;
}

static dge_status decode(const dgi_vtu *file, const dgi_vtu_array *array, bool integers,
                         int64_t wanted, dgi_vtu_numbers *numbers) {
    stream in = {file,   file->pool->context, array->text, array->text + array->length,
                 wanted, .base64 = true};
    if (strcmp(array->format, "ascii") == 0)
        return decode_text(file, array->text, integers, numbers);
    if (strcmp(array->format, "binary") != 0) {
        REQUIRE(in.context, strcmp(array->format, "appended") == 0, "'%.40s' is no format",
                array->format);
        REQUIRE(in.context, file->appended != NULL && array->offset <= file->end - file->appended,
                "it is truncated: it lies beyond the appended data");
        in.at = file->appended + array->offset;
        in.end = file->end;
        in.base64 = file->appended_base64;
    }
    return decode_binary(&in, array->type, integers, numbers);
}

dge_status dgi_vtu_decode(const dgi_vtu *file, const dgi_vtu_array *array, bool integers,
                          int64_t wanted, dgi_vtu_numbers *numbers) {
    dge_context *const context = file->pool->context;
    numbers->count = 0;
    ALLOCATE(file->pool, numbers->at, 0);
    const dge_status status = decode(file, array, integers, wanted, numbers);
    if (status != DGE_OK)
        return FAIL(context, status, "array '%.100s': %s", array->name, dge_context_error(context));
    REQUIRE(context, wanted < 0 || numbers->count == wanted,
            "array '%.100s' has %" PRId64 " numbers, and should have %" PRId64, array->name,
            numbers->count, wanted);
    return DGE_OK;
}
