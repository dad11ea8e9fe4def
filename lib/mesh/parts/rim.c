/* Finding the rim. A rank is a reader of a cell if that is its own or in its rim, and a reader of
 * that cell's corners. Each round makes the readers of a node those of all its cells. The ranks at
 * one node find each other through a third, its keeper, which follows from the node's number. */
#include "linalg/matrix.h"
#include "mesh/build.h"
#include "mesh/parts/cell_list.h"

/* A space keeps the cells at its own nodes, and those that a flux couples to them. The third layer
 * tells who owns the nodes of the second. */
enum { LAYERS = 3 };

/* A reading is the number of a node times this, plus a rank. */
static const int64_t RANKS = INT64_C(1) << 22U;

typedef struct search {
    const dgi_cell_list *list;
    dgi_pool *pool;
    int rank, size;
    dgi_node_index corners; /* of the own cells */
    dgi_parcel readings;    /* of those by other ranks, rising */
    dgi_parcel readers;     /* of one cell */
} search;

static dge_status add_word(dgi_pool *pool, dgi_parcel *parcel, int64_t word) {
    return dgi_parcel_add(pool, parcel, sizeof word, &word);
}

static dge_status post_to_keeper(const search *self, dgi_outbox *outbox, int64_t reading) {
    return dgi_post(outbox, (int)(reading / RANKS % self->size), sizeof reading, &reading);
}

static dge_status tell_keepers(const search *self, dgi_outbox *outbox, dgi_inbox *inbox) {
    for (int64_t i = 0; i < self->corners.count; i++)
        TRY(post_to_keeper(self, outbox, self->corners.numbers[i] * RANKS + self->rank));
    for (int64_t i = 0; self->readings.words != NULL && i < self->readings.count; i++)
        TRY(post_to_keeper(self, outbox, self->readings.words[i]));
    return dgi_deliver(outbox, inbox);
}

/* Tells each rank that has a node all the other readers of it. */
static dge_status answer_as_keeper(const search *self, const dgi_inbox *heard, dgi_outbox *outbox) {
    NEW(outbox->pool, int64_t, all, heard->count);
    COPY(all, heard->words, heard->count);
    const int64_t count = dgi_sort_without_repeats(heard->count, all);
    for (int rank = 0; rank < self->size; rank++)
        for (int64_t i = heard->starts[rank]; i < heard->starts[rank + 1]; i++) {
            const int64_t first = heard->words[i] - rank;
            for (int64_t k = first % RANKS == 0 ? dgi_lower_bound(count, all, first) : count;
                 k < count && all[k] < first + RANKS; k++)
                if (all[k] != heard->words[i])
                    TRY(dgi_post(outbox, rank, sizeof *all, &all[k]));
        }
    return DGE_OK;
}

static dge_status merge_readings(search *self) {
    SCRATCH(scratch, self->pool->context);
    dgi_outbox outbox;
    dgi_inbox heard, answers;
    TRY(dgi_outbox_create(&scratch, &outbox));
    TRY(tell_keepers(self, &outbox, &heard));
    TRY(answer_as_keeper(self, &heard, &outbox));
    TRY(dgi_deliver(&outbox, &answers));
    self->readings.count = 0;
    return dgi_parcel_add(self->pool, &self->readings,
                          dgi_sort_without_repeats(answers.count, answers.words) *
                              (int64_t)sizeof *answers.words,
                          answers.words);
}

static dge_status find_readers(search *self, const dgi_listed_cell *cell) {
    const int64_t count = self->readings.count, *const readings = self->readings.words;
    self->readers.count = 0;
    for (int k = dgi_listed_corner_count(cell) - 1; k >= 0; k--) {
        const int64_t first = cell->nodes[k].number * RANKS;
        for (int64_t i = dgi_lower_bound(count, readings, first);
             i < count && readings[i] < first + RANKS; i++)
            TRY(add_word(self->pool, &self->readers, readings[i] - first));
    }
    self->readers.count = dgi_sort_without_repeats(self->readers.count, self->readers.words);
    return DGE_OK;
}

static dge_status widen(search *self) {
    dgi_parcel wider = {0};
    const dgi_listed_cell *cell = dgi_first_cell(self->list);
    for (int64_t i = 0; i < self->list->count; i++, cell = dgi_next_cell(cell)) {
        TRY(find_readers(self, cell));
        for (int64_t r = 0; r < self->readers.count; r++)
            for (int k = dgi_listed_corner_count(cell) - 1; k >= 0; k--)
                TRY(add_word(self->pool, &wider,
                             cell->nodes[k].number * RANKS + self->readers.words[r]));
    }
    dgi_free(self->pool, self->readings.words);
    self->readings = (dgi_parcel){dgi_sort_without_repeats(wider.count, wider.words), wider.words};
    return merge_readings(self);
}

dge_status dgi_fetch_rim(const dgi_cell_list *list, dgi_inbox *rim) {
    dge_context *const context = list->pool->context;
    SCRATCH(scratch, context);
    search self = {list, &scratch, dge_context_rank(context), dge_context_rank_count(context),
                   .corners.pool = &scratch};
    const dgi_listed_cell *cell = dgi_first_cell(list);
    for (int64_t i = 0; i < list->count; i++, cell = dgi_next_cell(cell))
        for (int k = dgi_listed_corner_count(cell) - 1; k >= 0; k--)
            TRY(dgi_index_node(&self.corners, cell->nodes[k].number, &(int64_t){0}));
    TRY(merge_readings(&self));
    for (int layer = 1; layer < LAYERS; layer++)
        TRY(widen(&self));
    dgi_outbox outbox;
    TRY(dgi_outbox_create(list->pool, &outbox));
    cell = dgi_first_cell(list);
    for (int64_t i = 0; i < list->count; i++, cell = dgi_next_cell(cell)) {
        TRY(find_readers(&self, cell));
        for (int64_t r = 0; r < self.readers.count; r++)
            TRY(dgi_post_cell(&outbox, (int)self.readers.words[r], cell));
    }
    return dgi_deliver(&outbox, rim);
}
