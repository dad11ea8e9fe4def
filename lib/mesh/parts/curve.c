/* Dividing cells among the ranks along Hilbert's curve. No rank sees more than its own cells. */
#include "mesh/parts/cell_list.h"

/* A key is a class, a place on the curve, and the coordinates that the curve leaves out. The cuts
 * between ranks are found a few bits at a time. */
enum { BITS = 20, DIGIT_BITS = 6, DIGITS = 1 << DIGIT_BITS };

/* After Skilling, "Programming the Hilbert curve". */
static uint64_t place_on_curve(int axes, uint32_t x[3]) {
    for (uint32_t bit = 1U << (BITS - 1U); bit > 1; bit >>= 1U)
        for (int i = 0; i < axes; i++) {
            const uint32_t swapped = (x[i] & bit) != 0 ? 0 : (x[0] ^ x[i]) & (bit - 1);
            x[0] ^= (x[i] & bit) != 0 ? bit - 1 : swapped;
            x[i] ^= swapped;
        }
    uint64_t place = 0;
    for (int bit = BITS - 1; bit >= 0; bit--)
        for (int i = 0; i < axes; i++) /* the bits are in Gray's code */
            place = place << 1U | ((place ^ x[i] >> (unsigned)bit) & 1U);
    return place;
}

static void bound_corners(const dgi_listed_cell *cell, int axis, double range[2]) {
    range[0] = range[1] = cell->nodes[0].x[axis];
    for (int k = dgi_listed_corner_count(cell) - 1; k > 0; k--) {
        const double x = cell->nodes[k].x[axis];
        range[0] = x < range[0] ? x : range[0];
        range[1] = x > range[1] ? x : range[1];
    }
}

/* The curve fills a box that begins at `low`. */
typedef struct frame {
    double low[3], lengths[3];
} frame;

/* Where the mesh has fewer cells along an axis, it fills a half or a quarter ... of the box. So the
 * parts have about as many cells along each axis. */
static dge_status find_frame(const dgi_cell_list *list, int axes, frame *self) {
    double ends[2][3], widths[3] = {0}, spans[3] = {0}, most = 0;
    for (int i = 0; i < 3; i++)
        ends[0][i] = ends[1][i] = -INFINITY;
    const dgi_listed_cell *cell = dgi_first_cell(list);
    for (int64_t k = 0; k < list->count; k++, cell = dgi_next_cell(cell))
        for (int i = 0; i < 3; i++) {
            double range[2];
            bound_corners(cell, i, range);
            ends[0][i] = fmax(ends[0][i], -range[0]);
            ends[1][i] = fmax(ends[1][i], range[1]);
            widths[i] += range[1] - range[0];
        }
    TRY(dgi_team_maximise(list->pool->context, 6, (double *)ends));
    TRY(dgi_team_add_up(list->pool->context, 3, widths));
    for (int i = 0; i < axes && i < 3; i++) {
        spans[i] = (ends[0][i] + ends[1][i]) / widths[i];
        most = fmax(most, spans[i]);
    }
    for (int i = 0; i < dgi_dimension(list->dimension); i++) {
        self->low[i] = -ends[0][i];
        self->lengths[i] =
            (ends[0][i] + ends[1][i]) * (i < axes ? exp2(round(log2(most / spans[i]))) : 1);
    }
    return DGE_OK;
}

static uint64_t key_of(const dgi_listed_cell *cell, int dimension, int axes, const frame *box) {
    const int corners = dgi_listed_corner_count(cell);
    uint32_t x[3] = {0};
    for (int i = 0; i < dimension; i++) {
        /* The simplices of one box have the same bounds, but not the same mean. */
        double mean = 0;
        for (int k = 0; k < corners; k++)
            mean += cell->nodes[k].x[i] / corners;
        const double share = (mean - box->low[i]) / box->lengths[i];
        x[i] = (uint32_t)fmin(fmax(ldexp(share, BITS), 0), (1U << BITS) - 1);
    }
    uint64_t key = place_on_curve(axes, x);
    for (int i = axes; i < 3; i++)
        key = key << BITS | x[i];
    return key;
}

typedef struct division {
    dge_context *context;
    int ranks;
    int64_t count; /* of the cells here */
    uint64_t *keys;
    const double *weights;

    /* By class and rank: its first key, and the weight that must yet go below that. */
    int64_t cut_count;
    uint64_t *cuts;
    double *missing;
} division;

static double weight_of(const division *self, int64_t cell) {
    return self->weights != NULL ? self->weights[cell] : 1;
}

/* The last cut that is not beyond a key. */
static int64_t cut_before(const division *self, uint64_t key) {
    int64_t low = 0;
    for (int64_t high = self->cut_count; high - low > 1;) {
        const int64_t middle = (low + high) / 2;
        *(self->cuts[middle] <= key ? &low : &high) = middle;
    }
    return low;
}

/* Gives each cut its digit at `shift`. Cuts with the same higher digits share one histogram. */
static dge_status refine_cuts(const division *self, unsigned shift) {
    SCRATCH(scratch, self->context);
    NEW(&scratch, double, histograms, self->cut_count *DIGITS);
    for (int64_t cell = 0; cell < self->count; cell++) {
        const int64_t cut = cut_before(self, self->keys[cell]);
        const uint64_t digit = (self->keys[cell] - self->cuts[cut]) >> shift;
        if (digit < DIGITS)
            histograms[cut * DIGITS + (int64_t)digit] += weight_of(self, cell);
    }
    TRY(dgi_team_add_up(self->context, self->cut_count * DIGITS, histograms));
    NEW(&scratch, uint64_t, cuts, self->cut_count);
    for (int64_t cut = 0; cut < self->cut_count; cut++) {
        const double *const sums = histograms + cut_before(self, self->cuts[cut]) * DIGITS;
        uint64_t digit = 0;
        while (cut % self->ranks > 0 && digit + 1 < DIGITS && sums[digit] <= self->missing[cut])
            self->missing[cut] -= sums[digit++];
        cuts[cut] = self->cuts[cut] + (digit << shift);
    }
    COPY(self->cuts, cuts, self->cut_count);
    return DGE_OK;
}

static dge_status find_cuts(dgi_pool *pool, division *self) {
    double totals[DGI_MAX_CLASSES] = {0};
    for (int64_t cell = 0; cell < self->count; cell++)
        totals[self->keys[cell] >> (3U * BITS)] += weight_of(self, cell);
    TRY(dgi_team_add_up(self->context, DGI_MAX_CLASSES, totals));
    ALLOCATE(pool, self->cuts, (int64_t)self->ranks * DGI_MAX_CLASSES);
    ALLOCATE(pool, self->missing, (int64_t)self->ranks * DGI_MAX_CLASSES);
    for (uint64_t kind = 0; kind < DGI_MAX_CLASSES; kind++)
        for (int rank = 0; rank < self->ranks && totals[kind] > 0; rank++) {
            self->cuts[self->cut_count] = kind << (3U * BITS);
            self->missing[self->cut_count++] = totals[kind] * rank / self->ranks;
        }
    for (int shift = 3 * BITS - DIGIT_BITS; shift >= 0; shift -= DIGIT_BITS)
        TRY(refine_cuts(self, (unsigned)shift));
    return DGE_OK;
}

static dge_status take_cells(dgi_cell_list *list, dgi_outbox *outbox) {
    dgi_free(list->pool, list->cells.words);
    dgi_inbox inbox;
    TRY(dgi_deliver(outbox, &inbox));
    list->cells = (dgi_parcel){inbox.count, inbox.words};
    list->count = 0;
    for (const dgi_listed_cell *cell = dgi_first_cell(list);
         (const void *)cell < (void *)(inbox.words + inbox.count); cell = dgi_next_cell(cell))
        list->count++;
    return DGE_OK;
}

dge_status dgi_divide_cells(dgi_cell_list *list, int axes, const double *weights,
                            const int *classes) {
    dge_context *const context = list->pool->context;
    if (!dgi_is_parallel(context))
        return DGE_OK;
    frame box = {0};
    TRY(find_frame(list, axes, &box));
    SCRATCH(scratch, context);
    division self = {context, context->team->size, list->count, .weights = weights};
    ALLOCATE(&scratch, self.keys, list->count);
    const dgi_listed_cell *cell = dgi_first_cell(list);
    for (int64_t k = 0; k < list->count; k++, cell = dgi_next_cell(cell))
        self.keys[k] = (uint64_t)(classes != NULL ? classes[k] : 0) << (3U * BITS) |
                       key_of(cell, list->dimension, axes, &box);
    TRY(find_cuts(&scratch, &self));
    dgi_outbox outbox;
    TRY(dgi_outbox_create(list->pool, &outbox));
    cell = dgi_first_cell(list);
    for (int64_t k = 0; k < list->count; k++, cell = dgi_next_cell(cell))
        TRY(dgi_post_cell(&outbox, (int)(cut_before(&self, self.keys[k]) % self.ranks), cell));
    return take_cells(list, &outbox);
}
