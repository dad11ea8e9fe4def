#include "base/post.h"

#include <limits.h>

dge_status dgi_parcel_add(dgi_pool *pool, dgi_parcel *parcel, int64_t size, const void *bytes) {
    GROW(pool, parcel->words, parcel->count + WORDS_IN(size));
    memcpy(parcel->words + parcel->count, bytes, (size_t)size);
    parcel->count += WORDS_IN(size);
    return DGE_OK;
}

dge_status dgi_outbox_create(dgi_pool *pool, dgi_outbox *outbox) {
    outbox->pool = pool;
    ALLOCATE(pool, outbox->to, dge_context_rank_count(pool->context));
    return DGE_OK;
}

static dge_status announce(const dgi_outbox *outbox, dgi_inbox *inbox) {
    dge_context *const context = outbox->pool->context;
    const int size = dge_context_rank_count(context);
    SCRATCH(scratch, context);
    NEW(&scratch, int, told, size);
    NEW(&scratch, int, heard, size);
    for (int rank = 0; rank < size; rank++) {
        REQUIRE(context, outbox->to[rank].count <= INT_MAX,
                "a rank's part is too large for one message; use more ranks");
        told[rank] = heard[rank] = (int)outbox->to[rank].count;
    }
    if (dgi_is_parallel(context))
        TRY(context->team->trade(context->team, told, heard));
    ALLOCATE(outbox->pool, inbox->starts, size + 1);
    for (int rank = 0; rank < size; rank++)
        inbox->starts[rank + 1] = inbox->starts[rank] + heard[rank];
    inbox->count = inbox->starts[size];
    ALLOCATE(outbox->pool, inbox->words, inbox->count);
    return DGE_OK;
}

dge_status dgi_deliver(dgi_outbox *outbox, dgi_inbox *inbox) {
    dge_context *const context = outbox->pool->context;
    const int size = dge_context_rank_count(context);
    TRY(announce(outbox, inbox));
    SCRATCH(scratch, context);
    NEW(&scratch, dgi_link, links, size);
    int count = 0;
    for (int rank = 0; rank < size; rank++) {
        const dgi_parcel *const sent = &outbox->to[rank];
        int64_t *const room = inbox->words + inbox->starts[rank];
        const int64_t length = inbox->starts[rank + 1] - inbox->starts[rank];
        if (rank == dge_context_rank(context) && length > 0)
            COPY(room, sent->words, length);
        else if (length > 0 || sent->count > 0)
            links[count++] = (dgi_link){rank, (int)sent->count, (int)length, (void *)sent->words,
                                        .receive = (void *)room};
    }
    if (dgi_is_parallel(context)) {
        context->team->begin_exchange(context->team, count, links);
        TRY(context->team->end_exchange(context->team));
    }
    for (int rank = 0; rank < size; rank++)
        dgi_free(outbox->pool, outbox->to[rank].words);
    ZERO(outbox->to, size);
    return DGE_OK;
}

dge_status dgi_add_up_words(const dge_context *context, int64_t count, void *words) {
    return context->team != NULL ? context->team->add_words(context->team, count, words) : DGE_OK;
}

dge_status dgi_gather(dgi_pool *pool, const dgi_parcel *own, dgi_parcel *all) {
    const int rank = dge_context_rank(pool->context), size = dge_context_rank_count(pool->context);
    SCRATCH(scratch, pool->context);
    NEW(&scratch, int64_t, starts, size + 1);
    for (int later = rank + 1; later <= size; later++)
        starts[later] = own->count;
    TRY(dgi_add_up_words(pool->context, size + 1, starts));
    NEW(pool, int64_t, words, starts[size]);
    if (own->count > 0)
        COPY(words + starts[rank], own->words, own->count);
    *all = (dgi_parcel){starts[size], words};
    return dgi_add_up_words(pool->context, all->count, words);
}

dge_status dgi_elect(dge_context *context, dgi_ballot *ballot, size_t size, void *bytes) {
    const int own = dge_context_rank(context), ranks = dge_context_rank_count(context);
    SCRATCH(scratch, context);
    NEW(&scratch, dgi_ballot, all, ranks);
    NEW(&scratch, int64_t, words, WORDS_IN(size));
    all[own] = dgi_is_cast(*ballot) ? *ballot : DGI_NO_BALLOT;
    TRY(dgi_add_up_words(context, ranks * WORDS_IN(sizeof *all), all));
    int winner = 0;
    for (int rank = 1; rank < ranks; rank++)
        if (dgi_beats(all[rank], all[winner]))
            winner = rank;
    *ballot = all[winner];
    if (!dgi_is_cast(*ballot))
        return DGE_OK;
    if (winner == own)
        memcpy(words, bytes, size);
    TRY(dgi_add_up_words(context, WORDS_IN(size), words));
    memcpy(bytes, words, size);
    return DGE_OK;
}

dge_status dgi_agree(dge_context *context, dge_status status) {
    if (!dgi_is_parallel(context))
        return status;
    struct {
        dge_status status;
        char message[DGI_MESSAGE_SIZE];
    } failure = {.status = status};
    COPY(failure.message, context->error, DGI_MESSAGE_SIZE);
    dgi_ballot ballot = status != DGE_OK ? (dgi_ballot){0} : DGI_NO_BALLOT;
    TRY(dgi_elect(context, &ballot, sizeof failure, &failure));
    if (failure.status == DGE_OK)
        return status;
    return FAIL(context, failure.status, "%s", failure.message);
}
