#include "ground/spacing.h"

/* A cell that is too large by round-off still fits. */
static const double SLACK = 1 + 1e-10;

dge_status dgi_begin_lines(dgi_pool *pool, double from, dgi_lines *lines) {
    ALLOCATE(pool, lines->at, 1);
    lines->count = 0;
    lines->at[0] = from;
    return DGE_OK;
}

dge_status dgi_subdivide(dgi_pool *pool, const dgi_lines *lines, int share_count,
                         const double *shares, dgi_lines *finer) {
    const int64_t parts = share_count + 1;
    finer->count = parts * lines->count;
    ALLOCATE(pool, finer->at, finer->count + 1);
    for (int64_t i = 0; i <= lines->count; i++) {
        finer->at[parts * i] = lines->at[i];
        for (int k = 0; k < share_count && i < lines->count; k++)
            finer->at[parts * i + k + 1] =
                (1 - shares[k]) * lines->at[i] + shares[k] * lines->at[i + 1];
    }
    return DGE_OK;
}

int64_t dgi_interval_of(const dgi_lines *lines, double x) {
    int64_t low = 0, high = lines->count;
    while (high - low > 1) {
        const int64_t middle = (low + high) / 2;
        *(lines->at[middle] <= x ? &low : &high) = middle;
    }
    return low;
}

void dgi_grade(const dgi_sizes *sizes) {
    const int64_t count = sizes->steps.count;
    for (int backwards = 0; backwards < 2; backwards++) {
        double limit = INFINITY;
        for (int64_t k = 0; k < count; k++) {
            const int64_t i = backwards ? count - 1 - k : k;
            const double own = sizes->of[i];
            sizes->of[i] = fmin(own, limit);
            limit = fmin(limit + sizes->steps.at[i + 1] - sizes->steps.at[i], 2 * own);
        }
    }
}

double dgi_least_size(const dgi_sizes *sizes, double from, double to) {
    double least = INFINITY;
    for (int64_t i = dgi_interval_of(&sizes->steps, from);
         i < sizes->steps.count && sizes->steps.at[i] < to; i++)
        least = fmin(least, sizes->of[i]);
    return least;
}

double dgi_cells_needed(const dgi_sizes *sizes) {
    double count = 0;
    for (int64_t i = 0; i < sizes->steps.count; i++)
        count += (sizes->steps.at[i + 1] - sizes->steps.at[i]) / sizes->of[i];
    return count;
}

/* The end of the largest cell that starts at x, with all sizes scaled. */
static double reach(const dgi_sizes *sizes, double largest, double scale, double x) {
    const double *const steps = sizes->steps.at;
    double end = x + scale * largest;
    for (int64_t i = dgi_interval_of(&sizes->steps, x); i < sizes->steps.count && steps[i] < end;
         i++)
        end = fmin(end, fmax(steps[i], x + scale * sizes->of[i]));
    return end;
}

dge_status dgi_divide(dgi_pool *pool, const dgi_sizes *sizes, double to, double largest,
                      dgi_lines *lines) {
    const double from = lines->at[lines->count];
    int64_t count = 0;
    for (double x = from; x < to; count++) {
        const double end = reach(sizes, largest, SLACK, x);
        REQUIRE(pool->context, end > x, "the cells at %g would be too small for their coordinates",
                x);
        x = end;
    }
    /* All cells shrink alike, until the last one is full. */
    double short_scale = 0, scale = SLACK;
    for (int halving = 0; halving < 50; halving++) {
        const double middle = (short_scale + scale) / 2;
        double x = from;
        for (int64_t i = 0; i < count; i++)
            x = reach(sizes, largest, middle, x);
        *(x < to ? &short_scale : &scale) = middle;
    }
    GROW(pool, lines->at, lines->count + count + 1);
    double *const at = lines->at + lines->count;
    int64_t made = 0;
    for (; at[made] < to; made++)
        at[made + 1] = fmin(to, reach(sizes, largest, scale, at[made]));
    /* A jump of the sizes can still leave it a sliver. */
    if (made > 1 && to - at[made - 1] < (at[made - 1] - at[made - 2]) / 2)
        at[made - 1] = (at[made - 2] + to) / 2;
    lines->count += made;
    return DGE_OK;
}
