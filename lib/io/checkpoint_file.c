/* The file: little-endian words between a head and a tail, with vectors stored cell by cell. */
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/context.h"
#include "io/checkpoint.h"
#include "space/part.h"

enum { WORD = 8, LATEST_VERSION = 2, HEAD_WORDS = 2, TAIL_WORDS = 2 };

/* The words that are converted at once, and those of a vector that are held at once. */
enum { BLOCK_WORDS = 1024, CHUNK_WORDS = 1 << 17 };

/* "DGE-CHK\n" and "DGE-END\n". */
static const uint64_t HEAD = UINT64_C(0x0A4B48432D454744), TAIL = UINT64_C(0x0A444E452D454744);

static dge_status fail_to_read(dge_context *context, int error) {
    return FAIL(context, DGE_ERROR_FILE, "%s", strerror_l(error, context->c_locale));
}

static dge_status write_block(dgi_checkpoint_file *self, size_t count, const char *words) {
    if (dge_context_rank(self->archive.context) > 0)
        return DGE_OK;
    unsigned char bytes[BLOCK_WORDS * WORD];
    memcpy(bytes, words, count * WORD);
    dgi_swap_little_endian(count, WORD, bytes);
    self->checksum = crc32(self->checksum, bytes, (uInt)(count * WORD));
    dgi_output_write(self->output, bytes, count * WORD);
    return dgi_output_check(self->output);
}

static dge_status read_block(dgi_checkpoint_file *self, size_t count, char *words) {
    if (fread(words, WORD, count, self->input) != count)
        return fail_to_read(self->archive.context, ferror(self->input) ? errno : EIO);
    self->checksum = crc32(self->checksum, (const Bytef *)words, (uInt)(count * WORD));
    dgi_swap_little_endian(count, WORD, words);
    self->archive.words_left -= (int64_t)count;
    return DGE_OK;
}

static dge_status move_words(dgi_archive *archive, int64_t count, void *words) {
    dgi_checkpoint_file *const self = (dgi_checkpoint_file *)archive;
    TRY(dgi_check_archived(archive, !archive->restoring || count <= archive->words_left,
                           "its length"));
    for (int64_t done = 0; done < count; done += BLOCK_WORDS) {
        const size_t size = (size_t)dgi_min(count - done, BLOCK_WORDS);
        char *const block = (char *)words + done * WORD;
        TRY(archive->restoring ? read_block(self, size, block) : write_block(self, size, block));
    }
    return DGE_OK;
}

static int64_t words_of_cell(const dge_space *space, int64_t whole_cell) {
    return (int64_t)dgi_whole_cell_size(space, whole_cell) * space->mesh->dimension;
}

/* Between a vector and a buffer of [cell][node of the cell][component], for the cells of the whole
 * mesh from `first` to before `end`. Nothing else here knows how the unknowns are ordered. It
 * passes over the cells that this rank lacks, and the nodes that are `skipped` unless that is NULL.
 */
static void move_cells(const dge_space *space, int64_t first, int64_t end, const bool *skipped,
                       bool into_vector, double *vector, double *buffer) {
    const dgi_lists *const nodes = &space->cell_nodes;
    const int64_t d = space->mesh->dimension;
    for (int64_t whole = first; whole < end; buffer += words_of_cell(space, whole++)) {
        const int64_t cell = dgi_local_cell(space, whole);
        for (int64_t k = 0; cell >= 0 && k < dgi_list_size(nodes, cell); k++) {
            const int64_t node = dgi_list(nodes, cell)[k];
            double *const own = vector + node * d, *const saved = buffer + k * d;
            if (skipped == NULL || !skipped[node])
                COPY(into_vector ? own : saved, into_vector ? saved : own, d);
        }
    }
}

/* Every rank reads the whole file. For writing, each number comes from its node's owner. */
static dge_status move_vector(dgi_archive *archive, double *vector) {
    const dge_space *const space = ((dgi_checkpoint_file *)archive)->space;
    const int64_t cells = dgi_whole_mesh(space)->cell_count;
    SCRATCH(scratch, archive->context);
    double *buffer = NULL;
    const bool *const ghosts = space->part != NULL ? space->part->is_ghost : NULL;
    for (int64_t first = 0, end = 0; first < cells; first = end) {
        int64_t count = 0;
        while (end < cells && count < CHUNK_WORDS)
            count += words_of_cell(space, end++);
        GROW(&scratch, buffer, count);
        if (!archive->restoring) {
            ZERO(buffer, count);
            move_cells(space, first, end, ghosts, false, vector, buffer);
            TRY(dgi_team_add_up(archive->context, count, buffer));
        }
        TRY(dgi_archive_reals(archive, count, buffer));
        if (archive->restoring)
            move_cells(space, first, end, NULL, true, vector, buffer);
    }
    return DGE_OK;
}

static dgi_checkpoint_file new_file(const dge_space *space, dgi_output *output) {
    return (dgi_checkpoint_file){
        {CONTEXT(space), output == NULL, 0, move_words, move_vector, false},
        space,
        output,
        NULL,
        0};
}

dge_status dgi_checkpoint_begin(const dge_space *space, int version, dgi_output *output,
                                const char *path, dgi_checkpoint_file *file) {
    *file = new_file(space, output);
    if (dge_context_rank(CONTEXT(space)) == 0)
        TRY(dgi_output_open(output, path));
    return move_words(&file->archive, HEAD_WORDS, (uint64_t[]){HEAD, (uint64_t)version});
}

dge_status dgi_checkpoint_commit(dgi_checkpoint_file *file) {
    if (dge_context_rank(file->archive.context) > 0)
        return DGE_OK;
    TRY(move_words(&file->archive, 1, (uint64_t[]){TAIL}));
    TRY(move_words(&file->archive, 1, (uint64_t[]){file->checksum}));
    TRY(dgi_output_commit(file->output));
    return dgi_output_sync_folder(file->output);
}

/* Opening does not wait, as it would on a pipe. */
static dge_status open_input(dgi_checkpoint_file *self, const char *path, int64_t *bytes) {
    dge_context *const context = self->archive.context;
    const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat status = {0};
    if (descriptor >= 0 && fstat(descriptor, &status) == 0)
        self->input = fdopen(descriptor, "rb");
    if (self->input == NULL) {
        const int error = errno;
        if (descriptor >= 0)
            (void)close(descriptor);
        return fail_to_read(context, error);
    }
    *bytes = status.st_size;
    return S_ISREG(status.st_mode) ? DGE_OK
                                   : FAIL(context, DGE_ERROR_FILE, "it is not a regular file");
}

/* Every version has this head and tail, so damage is never taken for a newer format. */
static dge_status check_whole(dgi_checkpoint_file *self, int64_t bytes, uint64_t *version) {
    dgi_archive *const archive = &self->archive;
    uint64_t words[BLOCK_WORDS], head = HEAD, tail = 0, checksum = 0;
    archive->words_left = bytes / WORD;
    if (bytes >= WORD)
        TRY(move_words(archive, 1, &head));
    REQUIRE(archive->context, head == HEAD, "it is not a checkpoint");
    REQUIRE(archive->context, bytes % WORD == 0 && bytes / WORD >= HEAD_WORDS + TAIL_WORDS,
            "it is truncated");
    TRY(move_words(archive, 1, version));
    while (archive->words_left > TAIL_WORDS)
        TRY(move_words(archive, dgi_min(archive->words_left - TAIL_WORDS, BLOCK_WORDS), words));
    TRY(move_words(archive, 1, &tail));
    REQUIRE(archive->context, tail == TAIL, "it is truncated, or its end is damaged");
    const uint64_t found = self->checksum;
    TRY(move_words(archive, 1, &checksum));
    REQUIRE(archive->context, checksum == found, "it is damaged: its checksum is wrong");
    return DGE_OK;
}

dge_status dgi_checkpoint_open(const dge_space *space, const char *path,
                               dgi_checkpoint_file *file) {
    *file = new_file(space, NULL);
    int64_t bytes = 0;
    uint64_t version = 0;
    TRY(open_input(file, path, &bytes));
    TRY(check_whole(file, bytes, &version));
    if (version < 1 || version > LATEST_VERSION)
        return FAIL(CONTEXT(space), DGE_ERROR_UNSUPPORTED,
                    "its format has version %" PRIu64 ", and this library reads up to version %d",
                    version, LATEST_VERSION);
    file->archive.words_left = bytes / WORD - HEAD_WORDS - TAIL_WORDS;
    return fseek(file->input, HEAD_WORDS * WORD, SEEK_SET) == 0
               ? DGE_OK
               : fail_to_read(CONTEXT(space), errno);
}

void dgi_checkpoint_close(dgi_checkpoint_file *file) {
    if (file->input != NULL)
        (void)fclose(file->input);
}
