#include "io/digester.h"

/* Its numbers follow: one integer for a count of -1, and otherwise a block. */
typedef struct item {
    int64_t cell;
    int32_t digest, count;
} item;

static int64_t words_after(const item *head) {
    return head->count < 0 ? 1 : head->count;
}

static void play(const dgi_digester *self, const item *head, const void *numbers) {
    if (head->count < 0)
        dgi_digest_integer(&self->digests[head->digest], *(const int64_t *)numbers);
    else
        dgi_digest_block(&self->digests[head->digest], head->count, numbers);
}

static dge_status record(dgi_digester *self, const item *head, const void *numbers) {
    if (self->outbox.to == NULL)
        TRY(dgi_outbox_create(self->pool, &self->outbox));
    const int rank = (int)dgi_run_of(dgi_total_cell_count(self->mesh),
                                     dge_context_rank_count(self->pool->context), head->cell);
    TRY(dgi_post(&self->outbox, rank, sizeof *head, head));
    return dgi_post(&self->outbox, rank, 8 * words_after(head), numbers);
}

static void take(dgi_digester *self, int64_t cell, int64_t digest, int64_t count,
                 const void *numbers) {
    const item head = {dgi_cell_number(self->mesh, cell), (int32_t)digest, (int32_t)count};
    if (!dgi_is_distributed(self->mesh))
        play(self, &head, numbers);
    else if (dgi_is_own(self->mesh, cell) && self->status == DGE_OK)
        self->status = record(self, &head, numbers);
}

void dgi_digester_integer(dgi_digester *self, int64_t cell, int64_t digest, int64_t value) {
    take(self, cell, digest, -1, &value);
}

void dgi_digester_block(dgi_digester *self, int64_t cell, int64_t digest, int64_t count,
                        const double *values) {
    take(self, cell, digest, count, values);
}

static const item *item_at(const dgi_inbox *inbox, int64_t at) {
    return (const void *)(inbox->words + at);
}

static int64_t step_on(const dgi_inbox *inbox, int64_t at) {
    return at + WORDS_IN(sizeof(item)) + words_after(item_at(inbox, at));
}

static dge_status play_run(const dgi_digester *self, const dgi_inbox *inbox, int64_t first,
                           int64_t count) {
    NEW(self->pool, int64_t, starts, count); /* of each cell's items, plus 1 */
    for (int64_t at = 0; at < inbox->count; at = step_on(inbox, at))
        if (starts[item_at(inbox, at)->cell - first] == 0)
            starts[item_at(inbox, at)->cell - first] = at + 1;
    for (int64_t k = 0; k < count; k++)
        for (int64_t at = starts[k] - 1;
             at >= 0 && at < inbox->count && item_at(inbox, at)->cell == first + k;
             at = step_on(inbox, at))
            play(self, item_at(inbox, at), item_at(inbox, at) + 1);
    return DGE_OK;
}

dge_status dgi_digester_finish(dgi_digester *self) {
    if (!dgi_is_distributed(self->mesh) || self->status != DGE_OK)
        return self->status;
    const dge_context *const context = self->pool->context;
    const int ranks = dge_context_rank_count(context);
    const int64_t total = dgi_total_cell_count(self->mesh);
    dgi_inbox inbox;
    if (self->outbox.to == NULL)
        TRY(dgi_outbox_create(self->pool, &self->outbox));
    TRY(dgi_deliver(&self->outbox, &inbox));
    for (int rank = 0; rank < ranks; rank++) {
        const int64_t first = dgi_run_start(total, ranks, rank);
        if (rank == dge_context_rank(context))
            TRY(play_run(self, &inbox, first, dgi_run_start(total, ranks, rank + 1) - first));
        else
            ZERO(self->digests, self->digest_count);
        TRY(dgi_add_up_words(context, self->digest_count * WORDS_IN(sizeof(dgi_digest)),
                             self->digests));
    }
    return DGE_OK;
}
