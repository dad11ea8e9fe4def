/* The file: little-endian words between a head and a tail. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>
#ifdef __linux__
#include <linux/magic.h>
#include <sys/vfs.h>
#endif

#include "base/post.h"
#include "io/checkpoint.h"

enum { WORD = 8, LATEST_VERSION = 2, HEAD_WORDS = 2, TAIL_WORDS = 2 };

/* The words that are converted or checked at once. */
enum { BLOCK_WORDS = 1024 };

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
    self->position += count;
    return DGE_OK;
}

static dge_status fail_to_move(const dgi_checkpoint_file *self, int error) {
    if (self->archive.restoring)
        return fail_to_read(self->archive.context, error);
    self->output->error = error;
    return dgi_output_check(self->output);
}

dge_status dgi_checkpoint_move_at(dgi_checkpoint_file *file, int64_t position, int64_t count,
                                  void *words, int64_t *checksum) {
    const bool restoring = file->archive.restoring;
    if (!restoring)
        dgi_swap_little_endian((size_t)count, WORD, words);
    for (int64_t done = 0; done < count * WORD;) {
        char *const bytes = (char *)words + done;
        const size_t size = (size_t)(count * WORD - done);
        const ssize_t moved = restoring
                                  ? pread(file->descriptor, bytes, size, position * WORD + done)
                                  : pwrite(file->descriptor, bytes, size, position * WORD + done);
        if (moved == 0 || (moved < 0 && errno != EINTR))
            return fail_to_move(file, moved == 0 ? EIO : errno);
        done += dgi_max(moved, 0);
    }
    *checksum = (int64_t)crc32_z((unsigned long)*checksum, words, (size_t)count * WORD);
    if (restoring)
        dgi_swap_little_endian((size_t)count, WORD, words);
    return DGE_OK;
}

dge_status dgi_checkpoint_skip(dgi_checkpoint_file *file, int64_t count, int64_t checksum) {
    FILE *const stream = file->archive.restoring ? file->input : file->output->stream;
    file->position += count;
    file->archive.words_left -= file->archive.restoring ? count : 0;
    file->checksum = crc32_combine(file->checksum, (unsigned long)checksum, count * WORD);
    return stream == NULL || fseeko(stream, file->position * WORD, SEEK_SET) == 0
               ? DGE_OK
               : fail_to_move(file, errno);
}

static dgi_checkpoint_file new_file(const dge_space *space, dgi_output *output) {
    return (dgi_checkpoint_file){{CONTEXT(space), output == NULL, 0, move_words,
                                  dgi_checkpoint_move_vector, dgi_checkpoint_move_cells, false},
                                 space,
                                 output,
                                 .server_count = dge_context_rank_count(CONTEXT(space)),
                                 .descriptor = -1};
}

/* NFS sends whole pages, so machines that write side by side could undo each other's bytes. */
static bool takes_several_writers(int descriptor) {
#ifdef __linux__
    struct statfs system;
    return fstatfs(descriptor, &system) == 0 && system.f_type != NFS_SUPER_MAGIC;
#else
    (void)descriptor;
    return false;
#endif
}

/* Unless every rank can write to the file that rank 0 has made, that rank writes all of it. */
static dge_status open_on_other_ranks(dgi_checkpoint_file *self) {
    dge_context *const context = self->archive.context;
    char name[PATH_MAX] = "";
    dgi_ballot first = DGI_NO_BALLOT;
    if (dge_context_rank(context) == 0) {
        dgi_format(context, name, sizeof name, "%s", self->output->temporary);
        first = (dgi_ballot){0};
    }
    TRY(dgi_elect(context, &first, sizeof name, name));
    if (dge_context_rank(context) > 0)
        self->descriptor = open(name, O_WRONLY | O_CLOEXEC);
    if (dgi_team_any(context, !takes_several_writers(self->descriptor)))
        self->server_count = 1;
    return DGE_OK;
}

dge_status dgi_checkpoint_begin(const dge_space *space, int version, dgi_output *output,
                                const char *path, dgi_checkpoint_file *file) {
    *file = new_file(space, output);
    output->path = path;
    if (dge_context_rank(CONTEXT(space)) == 0) {
        TRY(dgi_output_open(output, path));
        file->descriptor = fileno(output->stream);
    }
    if (dgi_is_parallel(CONTEXT(space)))
        TRY(open_on_other_ranks(file));
    return move_words(&file->archive, HEAD_WORDS, (uint64_t[]){HEAD, (uint64_t)version});
}

dge_status dgi_checkpoint_commit(dgi_checkpoint_file *file) {
    const bool is_first = dge_context_rank(file->archive.context) == 0;
    /* EINVAL means that this file system cannot synchronise. */
    if (!is_first && file->descriptor >= 0 && fsync(file->descriptor) != 0 && errno != EINVAL)
        return fail_to_move(file, errno);
    TRY(dgi_team_add_up(file->archive.context, 0, NULL)); /* waits for the others' bytes */
    if (!is_first)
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
    self->descriptor = descriptor;
    *bytes = status.st_size;
    return S_ISREG(status.st_mode) ? DGE_OK
                                   : FAIL(context, DGE_ERROR_FILE, "it is not a regular file");
}

static dge_status check_run(dgi_checkpoint_file *self, int64_t first, int64_t end,
                            int64_t *checksum) {
    uint64_t words[BLOCK_WORDS];
    for (int64_t at = first; at < end; at += BLOCK_WORDS)
        TRY(dgi_checkpoint_move_at(self, at, dgi_min(end - at, BLOCK_WORDS), words, checksum));
    return DGE_OK;
}

/* Each rank reads a run of the first `count` words. */
static dge_status find_checksum(dgi_checkpoint_file *self, int64_t count, uint64_t *checksum) {
    dge_context *const context = self->archive.context;
    const int own = dge_context_rank(context), ranks = self->server_count;
    SCRATCH(scratch, context);
    NEW(&scratch, int64_t, of_run, ranks);
    TRY(dgi_agree(context, check_run(self, dgi_run_start(count, ranks, own),
                                     dgi_run_start(count, ranks, own + 1), &of_run[own])));
    TRY(dgi_add_up_words(context, ranks, of_run));
    for (int rank = 0; rank < ranks; rank++)
        *checksum = crc32_combine(
            *checksum, (unsigned long)of_run[rank],
            WORD * (dgi_run_start(count, ranks, rank + 1) - dgi_run_start(count, ranks, rank)));
    return DGE_OK;
}

/* Every version has this head and tail, so damage is never taken for a newer format. */
static dge_status check_whole(dgi_checkpoint_file *self, int64_t bytes, uint64_t *version) {
    dgi_archive *const archive = &self->archive;
    uint64_t head = HEAD, tail[TAIL_WORDS] = {0}, checksum = 0;
    archive->words_left = bytes / WORD;
    if (bytes >= WORD)
        TRY(move_words(archive, 1, &head));
    REQUIRE(archive->context, head == HEAD, "it is not a checkpoint");
    REQUIRE(archive->context, bytes % WORD == 0 && bytes / WORD >= HEAD_WORDS + TAIL_WORDS,
            "it is truncated");
    TRY(move_words(archive, 1, version));
    TRY(dgi_checkpoint_move_at(self, bytes / WORD - TAIL_WORDS, TAIL_WORDS, tail, &(int64_t){0}));
    REQUIRE(archive->context, tail[0] == TAIL, "it is truncated, or its end is damaged");
    TRY(find_checksum(self, bytes / WORD - 1, &checksum));
    REQUIRE(archive->context, checksum == tail[1], "it is damaged: its checksum is wrong");
    archive->words_left -= TAIL_WORDS;
    return DGE_OK;
}

dge_status dgi_checkpoint_open(const dge_space *space, const char *path,
                               dgi_checkpoint_file *file) {
    *file = new_file(space, NULL);
    int64_t bytes = 0;
    uint64_t version = 0;
    TRY(dgi_agree(CONTEXT(space), open_input(file, path, &bytes)));
    TRY(check_whole(file, bytes, &version));
    if (version < 1 || version > LATEST_VERSION)
        return FAIL(CONTEXT(space), DGE_ERROR_UNSUPPORTED,
                    "its format has version %" PRIu64 ", and this library reads up to version %d",
                    version, LATEST_VERSION);
    return DGE_OK;
}

void dgi_checkpoint_close(dgi_checkpoint_file *file) {
    if (file->input != NULL)
        (void)fclose(file->input);
    else if (file->descriptor >= 0 && dge_context_rank(file->archive.context) > 0)
        (void)close(file->descriptor);
}
