#include "io/grids/columns.h"

#include "io/grids/units.h"

enum { MAX_PREAMBLE = 1000 };

/* Beside semicolons, a comma marks decimals. */
static const char *choose_separators(const char *line) {
    return strchr(line, ';') != NULL ? " \t;\"" : " \t,|\"";
}

static void point_decimals(char *word) {
    for (; (word = strchr(word, ',')) != NULL; word++)
        *word = '.';
}

/* Takes the numbers with which the current line begins. */
static int take_numbers(dge_text *text, double numbers[DGI_MAX_COLUMNS]) {
    int count = 0;
    text->separators = choose_separators(text->line);
    for (char *word = dgi_text_word(text); word != NULL && count < DGI_MAX_COLUMNS;
         word = dgi_text_word(text), count++) {
        point_decimals(word);
        if (!dgi_parse_grid_value(word, &numbers[count]))
            break;
    }
    return count;
}

static dge_status copy_trimmed(dgi_pool *pool, const char *from, size_t length, char **copy) {
    for (; length > 0 && strchr(" \t\"", *from) != NULL; length--)
        from++;
    while (length > 0 && strchr(" \t\"", from[length - 1]) != NULL)
        length--;
    ALLOCATE(pool, *copy, (int64_t)length + 1);
    memcpy(*copy, from, length);
    return DGE_OK;
}

/* A heading is a name and perhaps a unit: "vs (km/s)", "vs [km/s]" or "vs_km/s". */
static dge_status take_heading(dgi_pool *pool, const char **at, const char *stops,
                               dgi_label *label) {
    char *name = NULL, *unit = NULL;
    const size_t length = strcspn(*at, stops), before_bracket = strcspn(*at, "([");
    TRY(copy_trimmed(pool, *at, length < before_bracket ? length : before_bracket, &name));
    const bool has_unit =
        before_bracket <= length + strspn(*at + length, " ") && (*at)[before_bracket] != '\0';
    *at += has_unit ? before_bracket + 1 : length;
    TRY(copy_trimmed(pool, *at, has_unit ? strcspn(*at, ")]") : 0, &unit));
    if (has_unit) {
        *at += strcspn(*at, ")]");
        *at += strcspn(*at, stops);
    }
    char *const bar = strchr(name, '_');
    if (!has_unit && bar != NULL && dgi_parse_unit(bar + 1).powers[0] != 0) {
        *bar = '\0';
        unit = bar + 1;
    }
    *label = (dgi_label){name, unit, "", false};
    return DGE_OK;
}

/* Leaves the columns alone unless the line names a coordinate. */
static dge_status try_header(dgi_pool *pool, const char *line, dgi_columns *columns) {
    const char *const stops = strpbrk(line, ",;|") != NULL ? ",;|" : " \t";
    dgi_columns found = {0};
    line += strspn(line, " \t#");
    while (*(line += strspn(line, " \t,;|\"")) != '\0' && found.count < DGI_MAX_COLUMNS) {
        dgi_label *const label = &found.labels[found.count++];
        TRY(take_heading(pool, &line, stops, label));
        found.has_header |= dgi_name_axis(*label, &(dge_grid_axis){0});
    }
    if (found.has_header)
        *columns = found;
    return DGE_OK;
}

static void name_columns(int count, const char *const *names, dgi_columns *columns) {
    columns->count = count;
    for (int c = 0; c < count; c++)
        columns->labels[c] = (dgi_label){names[c], "", "", false};
}

/* Its lines hold the bounds, the spacings, the counts and the ranges of the values. Only the counts
 * are reliable, and each row has its own coordinates. The text is at the second line. */
static dge_status read_tomography_header(dge_text *text, int dimension, dgi_columns *columns) {
    static const char *const names[][8] = {{"x", "z", "vp", "vs", "rho", "qp", "qs"},
                                           {"x", "y", "z", "vp", "vs", "rho", "qp", "qs"}};
    TRY(dgi_text_next_content(text));
    for (int i = 0; i < dimension; i++)
        TRY(dgi_text_integer(text, "a count of nodes in a tomography file", 1, INT32_MAX,
                             &columns->node_counts[i]));
    TRY(dgi_text_next_content(text));
    TRY(dgi_text_next_content(text));
    const int64_t width = dgi_text_word_count(text);
    REQUIRE_LINE(
        text, width == dimension + 3 || width == dimension + 5,
        "a tomography file has rows of %s vp vs rho, and perhaps Qp Qs, but here are %" PRId64
        " columns",
        dimension == 2 ? "x z" : "x y z", width);
    name_columns((int)width, names[dimension - 2], columns);
    columns->has_header = true;
    columns->first_line = text->number;
    return DGE_OK;
}

/* Goes to the first row. The header is the line before it, or else a comment of the same width. */
static dge_status skip_preamble(dgi_pool *pool, dge_text *text, int *width, dgi_columns *columns) {
    dgi_columns commented = {0};
    bool has_title = false;
    for (;;) {
        TRY(dgi_text_next_line(text));
        REQUIRE_LINE(text, text->line != NULL && text->number <= MAX_PREAMBLE,
                     "no row of numbers so far. A grid is a table, an ESRI ASCII grid, a "
                     "tomography file of SPECFEM, or NetCDF");
        const char *const first = text->line + strspn(text->line, " \t,;|\"");
        if (*first == '\0')
            continue;
        const bool is_comment = dgi_is_comment(first);
        dgi_columns header = {0};
        double numbers[DGI_MAX_COLUMNS];
        TRY(try_header(pool, text->line, &header));
        *width = is_comment ? 0 : take_numbers(text, numbers);
        if (*width > 0)
            break;
        REQUIRE_LINE(text, is_comment || header.has_header || !columns->has_header,
                     "expected a row of numbers under the header; put a unit after its name, as "
                     "in vs (km/s)");
        has_title |= !is_comment;
        if (header.has_header)
            *(is_comment ? &commented : columns) = header;
    }
    if (!has_title && commented.count == *width)
        *columns = commented;
    REQUIRE_LINE(text, columns->has_header || !has_title,
                 "the header above names no coordinate: x, y, z, depth, longitude or latitude");
    return DGE_OK;
}

dge_status dgi_find_columns(dgi_pool *pool, const char *path, dgi_columns *columns) {
    AUTO_RELEASE dge_text *text = NULL;
    TRY(dge_text_open(pool->context, path, &text));
    *columns = (dgi_columns){0};
    int width = 0;
    TRY(skip_preamble(pool, text, &width, columns));
    columns->first_line = text->number;
    columns->separators = text->separators;
    columns->has_decimal_commas = strchr(text->separators, ',') == NULL;
    TRY(dgi_text_next_content(text));
    double numbers[DGI_MAX_COLUMNS];
    if ((width == 4 || width == 6) && text->line != NULL &&
        2 * take_numbers(text, numbers) == width)
        return read_tomography_header(text, width / 2, columns);
    if (columns->has_header)
        return DGE_OK;
    REQUIRE(pool->context, width == 2 || width == 3,
            "%s:%" PRId64 ": a table of %d columns needs a line that names them, such as "
            "'x y z vp vs rho' or 'depth vp vs rho'",
            path, columns->first_line, width);
    name_columns(width, width == 2 ? (const char *[]){"x", "z"} : (const char *[]){"x", "y", "z"},
                 columns);
    return DGE_OK;
}

dge_status dgi_read_rows(dge_context *context, const char *path, const dgi_columns *columns,
                         dgi_row_reader *read, void *user) {
    AUTO_RELEASE dge_text *text = NULL;
    TRY(dge_text_open(context, path, &text));
    text->separators = columns->separators;
    bool has_commas = false, has_points = false;
    for (int64_t line = 0; line < columns->first_line; line++)
        TRY(dgi_text_next_line(text));
    while (text->line != NULL) {
        if (columns->has_decimal_commas) {
            has_commas |= strchr(text->line, ',') != NULL;
            has_points |= strchr(text->line, '.') != NULL;
            REQUIRE_LINE(text, !has_commas || !has_points,
                         "the numbers have both commas and points; save them without thousands "
                         "separators");
            point_decimals(text->line);
        }
        char *words[DGI_MAX_COLUMNS];
        int count = 0;
        while (count < columns->count && (words[count] = dgi_text_word(text)) != NULL)
            count++;
        const int64_t found = count + dgi_text_word_count(text);
        REQUIRE_LINE(text, found == columns->count, "expected %d numbers, found %" PRId64 "%s",
                     columns->count, found,
                     found < columns->count ? "; write nan for one that is missing"
                                            : "; write decimals with a point");
        TRY(read(user, text, words));
        TRY(dgi_text_next_content(text));
    }
    return DGE_OK;
}
