/* In 2D a column can end where a layer does. In 3D the columns cut an outline at random, and the
 * errors of that mostly cancel along it. */
#include "ground/survey.h"

static bool is_present(const dgi_survey *survey, const dgi_plan *plan, int64_t place, int layer) {
    const double *const bounds = dgi_bounds_at(plan, place);
    return bounds[layer] - bounds[layer + 1] > survey->layers[layer].negligible;
}

static bool differ(const dgi_survey *survey, const dgi_plan *plan, int64_t a, int64_t b) {
    for (int layer = 0; layer < survey->ground->layer_count; layer++)
        if (is_present(survey, plan, a, layer) != is_present(survey, plan, b, layer))
            return true;
    return false;
}

static dge_status narrow_down(const dgi_survey *survey, int64_t interval, double *place) {
    const double *const ends = survey->plan.axes[0].at + interval;
    double at[3] = {ends[0], 0, ends[1]}, y = 0;
    for (int halving = 0; halving < 8; halving++) {
        SCRATCH(scratch, CONTEXT(survey->ground));
        dgi_plan plan = {.axes = {{2, at}, {0, &y}}};
        at[1] = (at[0] + at[2]) / 2;
        TRY(dgi_sound(&scratch, survey->ground, survey->floor, &plan));
        at[differ(survey, &plan, 0, 1) ? 2 : 0] = at[1];
    }
    *place = at[1];
    return DGE_OK;
}

dge_status dgi_divide_at_pinch_outs(dgi_pool *pool, const dgi_survey *survey, double to,
                                    double largest, dgi_lines *columns) {
    const dgi_sizes widths = dgi_widths_from(survey, 0, 0);
    for (int64_t i = 0; i < widths.steps.count; i++) {
        if (!differ(survey, &survey->plan, i, i + 1))
            continue;
        double place = 0;
        TRY(narrow_down(survey, i, &place));
        const double room = fmin(place - columns->at[columns->count], to - place);
        if (room > fmin(largest, widths.of[i]) / 2)
            TRY(dgi_divide(pool, &widths, place, largest, columns));
    }
    return DGE_OK;
}
