/* The Standard Rupture Format: a version, perhaps the planes, and blocks of points. A point has a
 * line for its place, one for its three slips, and then their rates. The file knows the rigidity at
 * best, so shares of the moment are here those of the potency, which is slip times area. */
#include <strings.h>

#include "io/lines.h"
#include "model/earthquake.h"

static const double KM = 1000, CM = 0.01, GRAM_PER_CM3 = 1000;
static const int64_t MAX_COUNT = 1000000000;

/* Files round a slip to a hundredth of a centimetre. */
static const double SLIP_TOLERANCE = 0.01, SLIP_ROUNDING = 1e-4;

enum { EAST, NORTH, DEPTH, STRIKE, DIP, AREA, START, INTERVAL, VS, RHO, PLACE_SIZE };

typedef struct reader {
    dge_text *text;
    dge_earthquake *earthquake;
    dgi_pool *pool;
    double *rates;
    int64_t point_count, plane_line;
    double plane_points, potency;
    struct {
        int64_t count, line;
        double potency;
    } mismatched; /* points whose slip is not the integral of their rates */
} reader;

/* Takes the word if the line begins with it. */
static bool take_keyword(dge_text *text, const char *keyword) {
    if (text->line == NULL)
        return false;
    char *const start = text->rest + strspn(text->rest, " \t");
    if (strncasecmp(start, keyword, strlen(keyword)) != 0)
        return false;
    text->rest = start + strlen(keyword);
    return true;
}

static dge_status finish_line(dge_text *text, const char *what) {
    const char *const word = dgi_text_word(text);
    REQUIRE_LINE(text, word == NULL, "'%.80s' follows %s", word, what);
    return dgi_text_next_content(text);
}

static dge_status read_planes(reader *self) {
    dge_text *const text = self->text;
    int64_t count = 0;
    self->plane_line = self->plane_line > 0 ? self->plane_line : text->number;
    TRY(dgi_text_integer(text, "the number of planes", 0, MAX_COUNT, &count));
    for (int64_t plane = 0; plane < count; plane++) {
        double numbers[11];
        for (int k = 0; k < LENGTH(numbers); k++)
            TRY(dgi_text_real(text, "the 11 numbers of a plane", &numbers[k]));
        self->plane_points += numbers[2] * numbers[3];
    }
    return finish_line(text, "the planes that PLANE counts");
}

static dge_status read_place(dge_text *text, double place[PLACE_SIZE]) {
    static const char *const names[PLACE_SIZE] = {
        "the longitude", "the latitude",   "the depth",    "the strike", "the dip",
        "the area",      "the start time", "the interval", "vs",         "the density"};
    const int64_t count = dgi_text_word_count(text);
    REQUIRE_LINE(text, count == VS || count == PLACE_SIZE,
                 "expected the 8 or 10 numbers that begin a point, found %" PRId64
                 "; is the line cut short, or a count of samples above it wrong?",
                 count);
    for (int k = 0; k < count; k++)
        TRY(dgi_text_real(text, names[k], &place[k]));
    REQUIRE_LINE(text, place[AREA] >= 0, "the area is negative");
    return dgi_text_next_content(text);
}

/* Gives the slip that the rates add up to. */
static dge_status read_rates(reader *self, const dgi_slip *slip, double *total) {
    REQUIRE_LINE(self->text, slip->count == 0 || slip->width > 0,
                 "a point with samples needs a positive interval, not %g", slip->width);
    for (int64_t k = 0; k < slip->count; k++) {
        GROW(self->pool, self->rates, k + 1);
        TRY(dgi_text_real(self->text, "a slip rate", &self->rates[k]));
        self->rates[k] *= CM;
        *total += slip->width * self->rates[k];
    }
    return DGE_OK;
}

static void count_potency(reader *self, int64_t line, double area, const double stated[3],
                          const double summed[3]) {
    const double slip = dgi_norm3(summed), gap = dgi_distance3(stated, summed);
    self->point_count++;
    self->potency += area * slip;
    if (gap <= SLIP_TOLERANCE * slip + SLIP_ROUNDING)
        return;
    if (self->mismatched.count++ == 0)
        self->mismatched.line = line;
    self->mismatched.potency += area * gap;
}

/* The slips are along the rake, at a right angle to it, and the opening. */
static dge_status read_slips(reader *self, int64_t line, const double place[PLACE_SIZE]) {
    dge_text *const text = self->text;
    const double area = CM * CM * place[AREA];
    double rake = 0, stated[3] = {0}, summed[3] = {0};
    int64_t counts[3] = {0};
    REQUIRE_LINE(text, text->line != NULL, "the file ends before the point's rake");
    REQUIRE_LINE(text, dgi_text_word_count(text) == 7,
                 "expected a rake, and three pairs of a slip and a count, found '%.80s'",
                 text->line);
    TRY(dgi_text_real(text, "the rake", &rake));
    for (int k = 0; k < 3; k++) {
        TRY(dgi_text_real(text, "a slip", &stated[k]));
        TRY(dgi_text_integer(text, "a count of samples", 0, MAX_COUNT, &counts[k]));
        stated[k] *= CM;
    }
    for (int k = 0; k < 3; k++) {
        dgi_subfault subfault = {{place[EAST], place[NORTH]},
                                 KM * place[DEPTH],
                                 .vs = CM * fmax(0, place[VS]),
                                 .rho = GRAM_PER_CM3 * fmax(0, place[RHO]),
                                 .line = line,
                                 .slip = {place[START], place[INTERVAL], counts[k], NULL}};
        if (counts[k] == 0)
            continue;
        TRY(read_rates(self, &subfault.slip, &summed[k]));
        if (k < 2)
            dgi_shear_potency(place[STRIKE], place[DIP], rake + 90 * k, subfault.tensor);
        else
            dgi_opening_potency(place[STRIKE], place[DIP], subfault.tensor);
        for (int i = 0; i < 6; i++)
            subfault.tensor[i] *= area;
        TRY(dgi_earthquake_add(self->earthquake, &subfault, self->rates));
    }
    TRY(finish_line(text, "the samples that the point counts"));
    count_potency(self, line, area, stated, summed);
    return DGE_OK;
}

/* An excerpt of a file may end with the first line of a point beyond its count. */
static dge_status read_point(reader *self, bool is_counted) {
    const int64_t line = self->text->number;
    double place[PLACE_SIZE] = {0};
    TRY(read_place(self->text, place));
    if (is_counted || self->text->line != NULL)
        return read_slips(self, line, place);
    dgi_log(CONTEXT(self->text), DGE_LOG_WARNING,
            "%s:%" PRId64 ": the file ends with the first line of a point that POINTS does not "
            "count; it gives no slip, so no moment is lost by leaving it out",
            self->text->path, line);
    return DGE_OK;
}

static bool begins_point(const dge_text *text) {
    return text->line != NULL && strchr("Pp", text->rest[strspn(text->rest, " \t")]) == NULL;
}

static dge_status read_block(reader *self) {
    dge_text *const text = self->text;
    dge_context *const context = CONTEXT(text);
    const int64_t line = text->number, before = self->point_count;
    int64_t count = 0;
    TRY(dgi_text_integer(text, "the number of points", 0, MAX_COUNT, &count));
    TRY(finish_line(text, "the number of points"));
    dge_status status = DGE_OK;
    double counted = self->potency;
    while (status == DGE_OK && begins_point(text)) {
        status = read_point(self, self->point_count - before < count);
        counted = self->point_count - before <= count ? self->potency : counted;
    }
    const int64_t found = self->point_count - before;
    if (status == DGE_OK && found < count)
        status = REFUSE_LINE(text, "the points end too soon");
    if (status == DGE_ERROR_INPUT && found < count)
        return FAIL(context, status,
                    "%s. Only %" PRId64 " of the %" PRId64 " points that line %" PRId64
                    " counts are whole, so about %.3g%% of their moment is missing",
                    dge_context_error(context), found, count, line,
                    100 * (double)(count - found) / (double)count);
    TRY(status);
    REQUIRE(context, found == count,
            "%s:%" PRId64 ": POINTS counts %" PRId64 ", but %" PRId64
            " follow; those beyond the count have %.3g%% of the moment so far",
            text->path, line, count, found,
            self->potency > 0 ? 100 * (1 - counted / self->potency) : 0);
    return DGE_OK;
}

static void warn_of_disagreements(const reader *self) {
    const dge_text *const text = self->text;
    const double count = (double)self->point_count;
    if (self->plane_line > 0 && self->plane_points != count)
        dgi_log(CONTEXT(text), DGE_LOG_WARNING,
                "%s:%" PRId64 ": the planes have %.0f points, but the file has %" PRId64
                ", which all act; if the planes are right, about %.4g%% of the moment is %s",
                text->path, self->plane_line, self->plane_points, self->point_count,
                100 * fabs(self->plane_points - count) / fmax(self->plane_points, count),
                self->plane_points > count ? "missing" : "too much");
    if (self->mismatched.count > 0)
        dgi_log(CONTEXT(text), DGE_LOG_WARNING,
                "%s:%" PRId64 ": the slip of this point is not the integral of its rates. That "
                "holds for %" PRId64 " of the %" PRId64 " points, and the differences are %.3g%% "
                "of the moment; the rates are used",
                text->path, self->mismatched.line, self->mismatched.count, self->point_count,
                100 * self->mismatched.potency / self->potency);
}

static dge_status read_file(reader *self) {
    dge_text *const text = self->text;
    double version = 0;
    TRY(dgi_text_real(text, "the version of the SRF", &version));
    REQUIRE_LINE(text, version == 1 || version == 2,
                 "this is not version 1.0 or 2.0 of the SRF, but %g", version);
    TRY(finish_line(text, "the version"));
    while (text->line != NULL)
        if (take_keyword(text, "PLANE"))
            TRY(read_planes(self));
        else if (take_keyword(text, "POINTS"))
            TRY(read_block(self));
        else
            return REFUSE_LINE(text, "expected PLANE or POINTS, found '%.80s'", text->line);
    REQUIRE_LINE(text, self->point_count > 0, "the file ends without a point");
    return dgi_earthquake_finish(self->earthquake);
}

dge_status dge_earthquake_read_srf(dge_context *context, const char *path, dge_positions positions,
                                   dge_earthquake **earthquake) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, earthquake);
    AUTO_RELEASE dge_text *text = NULL;
    AUTO_RELEASE dge_earthquake *made = NULL;
    TRY(dge_text_open(context, path, &text));
    TRY(dgi_earthquake_begin(context, path, positions, &made));
    made->has_potencies = true;
    SCRATCH(scratch, context);
    reader self = {text, made, .pool = &scratch};
    TRY(read_file(&self));
    warn_of_disagreements(&self);
    *earthquake = dgi_retain(made);
    return DGE_OK;
}
