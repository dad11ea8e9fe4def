/* ESRI's ASCII grids, also as GeoClaw writes them, with each value before its key. */
#include "io/grids/reader.h"

enum { MAX_SIDE = 2000000 };
enum { COLUMNS, ROWS, WEST, SOUTH, CELL, CELL_X, CELL_Y, NO_DATA, KEY_COUNT };

static const char *const keys[KEY_COUNT] = {"ncols",
                                            "nrows",
                                            "xllcorner xllcenter xllcentre xlower",
                                            "yllcorner yllcenter yllcentre ylower",
                                            "cellsize",
                                            "dx",
                                            "dy",
                                            "nodata_value nodata"};

typedef struct header {
    double values[KEY_COUNT];
    bool given[KEY_COUNT], at_corner[KEY_COUNT];
} header;

/* The key on the current line, or KEY_COUNT. */
static int find_key(const dge_text *text, bool *at_corner) {
    const char *at = text->line;
    for (int position = 0; position < 3; position++) {
        char word[16] = "";
        at += strspn(at, text->separators);
        const size_t length = strcspn(at, text->separators);
        memcpy(word, at, length < sizeof word ? length : 0);
        at += length;
        *at_corner = dgi_is_among(word, "xllcorner yllcorner");
        for (int key = 0; key < KEY_COUNT; key++)
            if (dgi_is_among(word, keys[key]))
                return key;
    }
    return KEY_COUNT;
}

bool dgi_is_esri(const dge_text *text) {
    return find_key(text, &(bool){false}) <= CELL;
}

/* A cellsize with two numbers is that along x and along y. */
static dge_status read_entry(dge_text *text, int key, header *head) {
    double numbers[2] = {0};
    int count = 0;
    REQUIRE_LINE(text, !head->given[key], "this key is given twice");
    for (const char *word = dgi_text_word(text); word != NULL; word = dgi_text_word(text))
        if (!dgi_is_among(word, keys[key]))
            REQUIRE_LINE(text,
                         count < (key == CELL ? 2 : 1) &&
                             dgi_parse_grid_value(word, &numbers[count++]),
                         "expected a key and its number, found '%.80s'", word);
    REQUIRE_LINE(text, count > 0, "this key lacks its number");
    const double value = head->values[key] = numbers[0];
    head->given[key] = true;
    REQUIRE_LINE(text, key > ROWS || (value >= 2 && value <= MAX_SIDE && value == floor(value)),
                 "%s must be a whole number from 2 to %d", keys[key], MAX_SIDE);
    REQUIRE_LINE(text, key < CELL || key == NO_DATA || (value > 0 && numbers[count - 1] > 0),
                 "the size of a cell must be positive");
    for (int i = 0; i < 2 && key == CELL; i++) {
        head->values[CELL_X + i] = numbers[i * (count - 1)];
        head->given[CELL_X + i] = true;
    }
    return DGE_OK;
}

static dge_status read_header(dge_text *text, header *head) {
    *head = (header){.values[NO_DATA] = -9999};
    while (text->line != NULL) {
        bool at_corner = false;
        const int key = find_key(text, &at_corner);
        if (key == KEY_COUNT)
            break;
        head->at_corner[key] = at_corner;
        TRY(read_entry(text, key, head));
        TRY(dgi_text_next_content(text));
    }
    head->given[CELL] = head->given[CELL_X] && head->given[CELL_Y];
    for (int key = 0; key <= CELL; key++)
        REQUIRE_LINE(text, head->given[key], "the header of this ESRI grid ends without %.*s",
                     (int)strcspn(keys[key], " "), keys[key]);
    return DGE_OK;
}

/* A value belongs to the middle of its cell, and holds to the outer edge of the last one. */
static dge_status add_axis(const header *head, int i, dge_grid *grid) {
    SCRATCH(scratch, CONTEXT(grid));
    const int64_t count = (int64_t)head->values[COLUMNS + i];
    const double size = head->values[CELL_X + i], shift = head->at_corner[WEST + i] ? 0.5 : 0;
    NEW(&scratch, double, coordinates, count);
    for (int64_t k = 0; k < count; k++)
        coordinates[i == 0 ? k : count - 1 - k] =
            head->values[WEST + i] + ((double)k + shift) * size;
    return dgi_grid_add_axis(grid, (dge_grid_axis)i, count, coordinates, size / 2);
}

static bool is_kept(const dgi_grid_axis *axis, int64_t node) {
    return node >= axis->first && node < axis->first + axis->count;
}

dge_status dgi_read_esri(dge_text *text, const dgi_window *window, dge_grid *grid) {
    header head;
    TRY(read_header(text, &head));
    TRY(add_axis(&head, 1, grid));
    TRY(add_axis(&head, 0, grid));
    TRY(dgi_crop_grid(grid, window));
    const int64_t rows = grid->axes[0].whole_count, columns = grid->axes[1].whole_count;
    const double no_data = head.values[NO_DATA];
    double *values = NULL;
    int64_t count = 0;
    char *word = NULL;
    for (int64_t row = 0; row < rows; row++)
        for (int64_t column = 0; column < columns; column++) {
            TRY(dgi_text_next_word(text, &word));
            REQUIRE_LINE(text, word != NULL,
                         "the file ends after %" PRId64 " values, but its header has %" PRId64
                         " rows of %" PRId64,
                         row * columns + column, rows, columns);
            if (!is_kept(&grid->axes[0], row) || !is_kept(&grid->axes[1], column))
                continue;
            double value = 0;
            REQUIRE_LINE(text, dgi_parse_grid_value(word, &value),
                         "expected a finite number, found '%.80s'", word);
            GROW(POOL(grid), values, count + 1);
            /* The header may give the mark with more digits than the rows do. */
            values[count++] = fabs(value - no_data) <= 1e-6 * fabs(no_data) ? NAN : value;
        }
    TRY(dgi_text_next_word(text, &word));
    REQUIRE_LINE(text, word == NULL,
                 "there are more values than the header's %" PRId64 " rows of %" PRId64, rows,
                 columns);
    return dgi_add_labelled_variable(grid, (dgi_label){"z", "", "", false}, NULL, values);
}
