/* CMTSOLUTION: for each event a line from a catalogue, and then lines of a key and a value. */
#include <strings.h>
#include <time.h>

#include "io/lines.h"
#include "model/earthquake.h"

enum { SHIFT, HALF_DURATION, NORTH, EAST, DEPTH, MRR, MTT, MPP, MRT, MRP, MTP, NAME, KEY_COUNT };

static const char *const keys[KEY_COUNT][2] = {{"time shift"},
                                               {"half duration"},
                                               {"latitude", "latorUTM"},
                                               {"longitude", "longorUTM"},
                                               {"depth"},
                                               {"Mrr"},
                                               {"Mtt"},
                                               {"Mpp"},
                                               {"Mrt"},
                                               {"Mrp"},
                                               {"Mtp"},
                                               {"event name"}};

static const double DYNE_CM = 1e-7, KM = 1000;

/* A Gaussian of the half duration over this resembles the catalogues' triangle. */
static const double HALF_DURATION_IN_WIDTHS = 1.628;

typedef struct event {
    int64_t line; /* 0 before the first */
    bool has[KEY_COUNT];
    double values[KEY_COUNT];
} event;

/* The key that the line begins with, or -1. The rest of the line is then its value. */
static int take_key(dge_text *text) {
    char *const start = text->line + strspn(text->line, " \t");
    for (int key = 0; key < KEY_COUNT; key++)
        for (int k = 0; k < 2 && keys[key][k] != NULL; k++) {
            if (strncasecmp(start, keys[key][k], strlen(keys[key][k])) != 0)
                continue;
            char *const after = start + strlen(keys[key][k]), *const colon =
                                                                  after + strspn(after, " \t");
            if (*colon == ':') {
                text->rest = colon + 1;
                return key;
            }
        }
    return -1;
}

/* "PDE 2001 9 9 23 59 17.78 ...", or "PDEW2011 8 23 ...". Synthetic events often have no date. */
static double read_origin_time(dge_text *text) {
    static const double ranges[6][2] = {{1, 9999}, {1, 12}, {1, 31}, {0, 23}, {0, 59}, {0, 61}};
    text->rest = text->line + strcspn(text->line, "0123456789");
    double parts[6] = {0};
    for (int k = 0; k < 6; k++)
        if (dge_text_to_real(dgi_text_word(text), &parts[k]) != DGE_OK || parts[k] < ranges[k][0] ||
            parts[k] > ranges[k][1])
            return NAN;
    struct tm date = {.tm_year = (int)parts[0] - 1900,
                      .tm_mon = (int)parts[1] - 1,
                      .tm_mday = (int)parts[2],
                      .tm_hour = (int)parts[3],
                      .tm_min = (int)parts[4]};
    return (double)timegm(&date) + parts[5];
}

static double moment_so_far(const dge_earthquake *self) {
    double moment = 0;
    for (int64_t i = 0; i < self->count; i++)
        moment += dgi_scalar_moment(self->subfaults[i].tensor);
    return moment;
}

/* r is up, t south and p east. The usual half duration is that of Ekstrom, Nettles and Dziewonski,
 * "The global CMT project 2004-2010". */
static dge_status add_event(dge_earthquake *self, const dge_text *text, const event *given) {
    for (int key = 0; key < NAME; key++)
        REQUIRE_LINE(text, given->has[key],
                     "the event that begins on line %" PRId64 " ends without '%s:', so its moment "
                     "is unknown; the events before it have %.4g N m",
                     given->line, keys[key][0], moment_so_far(self));
    const double *const v = given->values;
    dgi_subfault subfault = {{v[EAST], v[NORTH]},
                             KM * v[DEPTH],
                             {v[MPP], v[MTT], v[MRR], -v[MRT], v[MRP], -v[MTP]},
                             .line = given->line,
                             .lacks_width = v[HALF_DURATION] == 0};
    const double half_duration = subfault.lacks_width
                                     ? 1.05e-8 * cbrt(dgi_scalar_moment(subfault.tensor))
                                     : v[HALF_DURATION];
    subfault.slip = (dgi_slip){.time = v[SHIFT], .width = half_duration / HALF_DURATION_IN_WIDTHS};
    for (int k = 0; k < 6; k++)
        subfault.tensor[k] *= DYNE_CM;
    return dgi_earthquake_add(self, &subfault, NULL);
}

static dge_status read_value(dge_text *text, int key, event *current) {
    REQUIRE_LINE(text, !current->has[key],
                 "a second '%s:' in the event that begins on line %" PRId64
                 "; each event starts with the line of its catalogue",
                 keys[key][0], current->line);
    current->has[key] = true;
    if (key == NAME)
        return DGE_OK;
    const char *const word = dgi_text_word(text);
    REQUIRE_LINE(text, dge_text_to_real(word, &current->values[key]) == DGE_OK,
                 "expected a finite number after '%s:', found '%.80s'", keys[key][0],
                 word != NULL ? word : "");
    REQUIRE_LINE(text, key != HALF_DURATION || current->values[key] >= 0,
                 "the half duration is negative");
    REQUIRE_LINE(text, !dgi_text_cuts_exponent(text, word),
                 "the file ends in the middle of the number '%.80s', so this event's moment is "
                 "unknown",
                 word);
    const char *const more = dgi_text_word(text);
    REQUIRE_LINE(text, more == NULL || strchr("!#", *more) != NULL,
                 "expected one number after '%s:', but '%.80s' follows it", keys[key][0], more);
    return DGE_OK;
}

static dge_status read_events(dge_earthquake *self, dge_text *text) {
    event current = {0};
    TRY(dgi_text_next_content(text));
    REQUIRE(CONTEXT(self), text->line != NULL, "%s: the file is empty", self->path);
    while (text->line != NULL) {
        const int key = take_key(text);
        if (key < 0 && current.line > 0)
            TRY(add_event(self, text, &current));
        else if (key < 0)
            self->origin_time = read_origin_time(text);
        if (key < 0 || current.line == 0)
            current = (event){.line = text->number};
        if (key >= 0)
            TRY(read_value(text, key, &current));
        TRY(dgi_text_next_content(text));
    }
    return add_event(self, text, &current);
}

dge_status dge_earthquake_read_cmt(dge_context *context, const char *path, dge_positions positions,
                                   dge_earthquake **earthquake) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, earthquake);
    AUTO_RELEASE dge_text *text = NULL;
    AUTO_RELEASE dge_earthquake *self = NULL;
    TRY(dge_text_open(context, path, &text));
    TRY(dgi_earthquake_begin(context, path, positions, &self));
    TRY(read_events(self, text));
    TRY(dgi_earthquake_finish(self));
    *earthquake = dgi_retain(self);
    return DGE_OK;
}
