/* Sending data of any length between ranks, during the set-up. Data travel as words of 8 bytes, bit
 * for bit. Every function that takes a context or a pool is collective, and works on one process.
 */
#ifndef DGI_POST_H
#define DGI_POST_H

#include <math.h>

#include "base/pool.h"
#include "base/team.h"

#define WORDS_IN(bytes) (((int64_t)(bytes) + 7) / 8)

typedef struct dgi_parcel {
    int64_t count, *words;
} dgi_parcel;

/* What a rank sends, by the rank that it goes to. */
typedef struct dgi_outbox {
    dgi_pool *pool;
    dgi_parcel *to;
} dgi_outbox;

/* What came from rank r is words[starts[r]] to words[starts[r + 1] - 1]. */
typedef struct dgi_inbox {
    int64_t count, *starts, *words;
} dgi_inbox;

/* These three send nothing yet. The bytes are padded to whole words. */
dge_status dgi_parcel_add(dgi_pool *pool, dgi_parcel *parcel, int64_t size, const void *bytes);
dge_status dgi_outbox_create(dgi_pool *pool, dgi_outbox *outbox);
static inline dge_status dgi_post(dgi_outbox *outbox, int rank, int64_t size, const void *bytes) {
    return dgi_parcel_add(outbox->pool, &outbox->to[rank], size, bytes);
}

/* Empties the outbox. The inbox goes in the same pool. */
dge_status dgi_deliver(dgi_outbox *outbox, dgi_inbox *inbox);

/* Every rank gets the parcels of all, in the order of the ranks. */
dge_status dgi_gather(dgi_pool *pool, const dgi_parcel *own, dgi_parcel *all);

/* Sums of integers. Where one rank alone has other words than 0, all get exactly those. */
dge_status dgi_add_up_words(const dge_context *context, int64_t count, void *words);

/* What a rank has found. The least key wins, and among equal keys the least order. */
typedef struct dgi_ballot {
    double key, order;
} dgi_ballot;

#define DGI_NO_BALLOT ((dgi_ballot){INFINITY, INFINITY})

static inline bool dgi_is_cast(dgi_ballot ballot) {
    return isfinite(ballot.order);
}

static inline bool dgi_beats(dgi_ballot ballot, dgi_ballot other) {
    return ballot.key != other.key ? ballot.key < other.key : ballot.order < other.order;
}

/* Gives every rank the winner's ballot and its `size` bytes, in which a pointer means nothing. If
 * no ballot is cast, the bytes stay as they are. */
dge_status dgi_elect(dge_context *context, dgi_ballot *ballot, size_t size, void *bytes);

/* Gives every rank the failure, and the message, of the lowest rank that has one. The ranks can go
 * on working together afterwards. */
dge_status dgi_agree(dge_context *context, dge_status status);

/* `count` things, dealt out in equal runs: the first of one run, and the run that has a thing. */
static inline int64_t dgi_run_start(int64_t count, int64_t runs, int64_t run) {
    const int64_t length = (count + runs - 1) / runs;
    return run * length < count ? run * length : count;
}

static inline int64_t dgi_run_of(int64_t count, int64_t runs, int64_t thing) {
    return thing / ((count + runs - 1) / runs);
}

#endif
