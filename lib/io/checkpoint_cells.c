/* Numbers that a checkpoint holds cell by cell, in the order of the whole mesh. That order is cut
 * into pieces, and in each round every server reads or writes one of them in one go. The cells'
 * numbers travel between it and the ranks that have those cells. */
#include "io/checkpoint.h"
#include "space/part.h"

/* More rounds need less memory for their messages. */
enum { MOST_ROUNDS = 32, SMALL_PIECE = 1 << 17 };

typedef struct transfer {
    dgi_checkpoint_file *file;
    bool is_vector;
    double *vector; /* or else: */
    const dgi_cell_numbers *cells;

    int64_t rounds, piece_count, cell_count; /* the last of the whole mesh */
    int64_t *starts, *checksums;             /* by piece; the first in words, and then the end */
} transfer;

/* What a rank tells the server of a cell. When saving, the cell's numbers follow. */
typedef struct notice {
    int64_t number;
    int32_t count, is_own;
} notice;

static notice notice_of(const transfer *self, int64_t cell) {
    const dge_space *const space = self->file->space;
    const int64_t whole = dgi_whole_cell(space, cell);
    const int64_t count = self->is_vector
                              ? dgi_list_size(&space->cell_nodes, cell) * space->mesh->dimension
                              : self->cells[cell].count;
    return (notice){dgi_cell_number(dgi_whole_mesh(space), whole), (int32_t)count,
                    dgi_owns_cell(space, whole)};
}

static int64_t piece_of(const transfer *self, notice cell) {
    return dgi_run_of(self->cell_count, self->piece_count, cell.number);
}

/* The server that a cell goes to in this round, or -1. */
static int server_of(const transfer *self, notice cell, int64_t round) {
    const int64_t piece = piece_of(self, cell);
    return piece % self->rounds == round && cell.count > 0 &&
                   (cell.is_own || self->file->archive.restoring)
               ? (int)(piece / self->rounds)
               : -1;
}

/* A vector is saved as [node of the cell][component]. Nothing else here knows its own order. */
static void move_cell(const transfer *self, int64_t cell, int64_t count, int64_t *saved) {
    const dge_space *const space = self->file->space;
    const int64_t width = self->is_vector ? space->mesh->dimension : 1;
    for (int64_t k = 0; k < count / width; k++) {
        double *const own = self->is_vector
                                ? self->vector + dgi_list(&space->cell_nodes, cell)[k] * width
                                : self->cells[cell].first + k * self->cells[cell].stride;
        if (self->file->archive.restoring)
            COPY(own, saved + k * width, width);
        else
            COPY(saved + k * width, own, width);
    }
}

static dge_status post_notices(const transfer *self, int64_t round, dgi_outbox *outbox) {
    for (int64_t cell = 0; cell < self->file->space->mesh->cell_count; cell++) {
        const notice own = notice_of(self, cell);
        const int server = server_of(self, own, round);
        if (server < 0)
            continue;
        TRY(dgi_post(outbox, server, sizeof own, &own));
        if (self->file->archive.restoring)
            continue;
        dgi_parcel *const parcel = &outbox->to[server];
        GROW(outbox->pool, parcel->words, parcel->count + own.count);
        move_cell(self, cell, own.count, parcel->words + parcel->count);
        parcel->count += own.count;
    }
    return DGE_OK;
}

static const notice *next_notice(const transfer *self, const dgi_inbox *inbox, int64_t *at) {
    const notice *const found = (const void *)(inbox->words + *at);
    *at += WORDS_IN(sizeof *found) + (self->file->archive.restoring ? 0 : found->count);
    return found;
}

/* When restoring, each notice is answered with the count of the cell's numbers, and those. */
static dge_status serve(const transfer *self, int64_t piece, const dgi_inbox *inbox,
                        dgi_outbox *answers) {
    dgi_archive *const archive = &self->file->archive;
    const int64_t first = dgi_run_start(self->cell_count, self->piece_count, piece);
    const int64_t cells = dgi_run_start(self->cell_count, self->piece_count, piece + 1) - first;
    NEW(answers->pool, int64_t, starts, cells + 1);
    for (int64_t at = 0; at < inbox->count;) {
        const notice *const cell = next_notice(self, inbox, &at);
        starts[cell->number - first + 1] += cell->is_own ? cell->count : 0;
    }
    for (int64_t cell = 0; cell < cells; cell++)
        starts[cell + 1] += starts[cell];
    NEW(answers->pool, double, values, starts[cells]);
    for (int64_t at = 0; at < inbox->count && !archive->restoring;) {
        const notice *const cell = next_notice(self, inbox, &at);
        COPY(values + starts[cell->number - first], cell + 1, cell->count);
    }
    TRY(dgi_check_archived(archive, dgi_all_finite(starts[cells], values), "a non-finite number"));
    TRY(dgi_checkpoint_move_at(self->file, self->file->position + self->starts[piece],
                               starts[cells], values, &self->checksums[piece]));
    if (!archive->restoring)
        return DGE_OK;
    TRY(dgi_check_archived(archive, dgi_all_finite(starts[cells], values), "a non-finite number"));
    for (int rank = 0; rank < dge_context_rank_count(archive->context); rank++)
        for (int64_t at = inbox->starts[rank]; at < inbox->starts[rank + 1];) {
            const int64_t *const ends = starts + (next_notice(self, inbox, &at)->number - first);
            const int64_t count = ends[1] - ends[0];
            TRY(dgi_post(answers, rank, sizeof count, &count));
            TRY(dgi_post(answers, rank, count * (int64_t)sizeof *values, values + ends[0]));
        }
    return DGE_OK;
}

static dge_status run_round(const transfer *self, int64_t round) {
    dge_context *const context = self->file->archive.context;
    const int rank = dge_context_rank(context);
    SCRATCH(scratch, context);
    dgi_outbox outbox;
    dgi_inbox notices, answers;
    TRY(dgi_outbox_create(&scratch, &outbox));
    TRY(post_notices(self, round, &outbox));
    TRY(dgi_deliver(&outbox, &notices));
    TRY(dgi_agree(context, rank < self->file->server_count
                               ? serve(self, rank * self->rounds + round, &notices, &outbox)
                               : DGE_OK));
    if (!self->file->archive.restoring)
        return DGE_OK;
    TRY(dgi_deliver(&outbox, &answers));
    for (int64_t cell = 0; cell < self->file->space->mesh->cell_count; cell++) {
        const notice own = notice_of(self, cell);
        const int server = server_of(self, own, round);
        if (server < 0)
            continue;
        int64_t *const answer = answers.words + answers.starts[server];
        if (*answer == own.count)
            move_cell(self, cell, own.count, answer + 1);
        answers.starts[server] += 1 + *answer;
    }
    return DGE_OK;
}

static dge_status find_pieces(dgi_pool *pool, transfer *self) {
    const dge_space *const space = self->file->space;
    const int servers = self->file->server_count, ranks = dge_context_rank_count(pool->context);
    int64_t total = 0;
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        total += notice_of(self, cell).is_own ? notice_of(self, cell).count : 0;
    TRY(dgi_add_up_words(pool->context, 1, &total));
    self->cell_count = dgi_total_cell_count(dgi_whole_mesh(space));
    self->rounds = dgi_min(MOST_ROUNDS, 1 + total / ranks / SMALL_PIECE) * (ranks / servers);
    self->piece_count = self->rounds * servers;
    ALLOCATE(pool, self->starts, self->piece_count + 1);
    ALLOCATE(pool, self->checksums, self->piece_count);
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const notice own = notice_of(self, cell);
        self->starts[piece_of(self, own) + 1] += own.is_own ? own.count : 0;
    }
    TRY(dgi_add_up_words(pool->context, self->piece_count + 1, self->starts));
    for (int64_t piece = 0; piece < self->piece_count; piece++)
        self->starts[piece + 1] += self->starts[piece];
    const dgi_archive *const archive = &self->file->archive;
    return dgi_check_archived(archive, !archive->restoring || total <= archive->words_left,
                              "its length");
}

static dge_status move_all(transfer *self) {
    SCRATCH(scratch, self->file->archive.context);
    TRY(find_pieces(&scratch, self));
    for (int64_t round = 0; round < self->rounds; round++)
        TRY(run_round(self, round));
    TRY(dgi_add_up_words(scratch.context, self->piece_count, self->checksums));
    for (int64_t piece = 0; piece < self->piece_count; piece++)
        TRY(dgi_checkpoint_skip(self->file, self->starts[piece + 1] - self->starts[piece],
                                self->checksums[piece]));
    return DGE_OK;
}

dge_status dgi_checkpoint_move_cells(dgi_archive *archive, const dgi_cell_numbers *cells) {
    return move_all(&(transfer){(dgi_checkpoint_file *)archive, .cells = cells});
}

/* A rank's own cells have nodes that are another's, so a copy of the vector fetches those first. */
dge_status dgi_checkpoint_move_vector(dgi_archive *archive, double *vector) {
    transfer self = {(dgi_checkpoint_file *)archive, true, .vector = vector};
    const dge_space *const space = self.file->space;
    SCRATCH(scratch, archive->context);
    if (!archive->restoring && space->part != NULL) {
        ALLOCATE(&scratch, self.vector, dgi_unknown_count(space));
        COPY(self.vector, vector, dgi_unknown_count(space));
        TRY(dgi_fetch_ghosts(space, self.vector));
    }
    return move_all(&self);
}
