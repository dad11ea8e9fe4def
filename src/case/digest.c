/* One number for all the input of a case, by which a later run knows a finished one. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/fnv.h"
#include "base/words.h"
#include "case/case.h"

enum { BYTE_VALUES = 256, LARGE_GRID_BYTES = 256 << 20 };

/* A byte of a file meets only the lowest byte of the hash, so the rest of the hash is merely
 * multiplied. A file that thousands of sources name is thus read at most once for each value of
 * that lowest byte. */
typedef struct file_effect {
    uint64_t factor, from_lowest[BYTE_VALUES];
    bool known[BYTE_VALUES];
} file_effect;

typedef struct digest {
    uint64_t hash;
    dictionary files;
} digest;

static void add_text(digest *self, const char *text) {
    self->hash = fnv_add(self->hash, text, strlen(text) + 1);
}

/* A pipe cannot be read twice. */
static bool read_effect(const char *path, uint64_t lowest, file_effect *effect) {
    struct stat status;
    FILE *const file =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (file == NULL)
        return false;
    uint64_t hash = lowest, length = 0;
    while (!feof(file) && !ferror(file)) {
        char block[16384];
        const size_t size = fread(block, 1, sizeof block, file);
        hash = fnv_add(hash, block, size);
        length += size;
    }
    effect->factor = 1;
    for (uint64_t power = FNV_PRIME; length > 0; length /= 2, power *= power)
        effect->factor *= length % 2 == 1 ? power : 1;
    effect->from_lowest[lowest] = hash;
    effect->known[lowest] = ferror(file) == 0;
    (void)fclose(file);
    return effect->known[lowest];
}

/* A run may read a small window of a huge grid, so such a file is known by its size and date. */
static bool add_large_grid(digest *self, const node *entry, const char *path) {
    bool is_grid = false;
    for (const node *up = entry; up->parent != NULL; up = up->parent)
        is_grid |= up->key != NULL && words_find(WORDS("materials", "ground"), up->key) >= 0;
    struct stat status;
    if (!is_grid || stat(path, &status) != 0 || status.st_size < LARGE_GRID_BYTES)
        return false;
    add_text(self, job_format(entry->job, "%jd %jd %ld", (intmax_t)status.st_size,
                              (intmax_t)status.st_mtim.tv_sec, status.st_mtim.tv_nsec));
    return true;
}

static bool add_file(digest *self, const node *entry) {
    const char *path = NULL;
    if (node_path(entry, &path) != DGE_OK)
        return false;
    if (add_large_grid(self, entry, path))
        return true;
    void **const known = dictionary_find(entry->job, &self->files, path);
    if (*known == NULL)
        *known = NEW(entry->job, file_effect, 1);
    file_effect *const effect = *known;
    const uint64_t lowest = self->hash % BYTE_VALUES;
    if (!effect->known[lowest] && !read_effect(path, lowest, effect))
        return false;
    self->hash = (self->hash - lowest) * effect->factor + effect->from_lowest[lowest];
    return true;
}

static bool add_node(digest *self, const node *item) {
    add_text(self, item->key != NULL ? item->key : "");
    if (item->kind == NODE_SCALAR) {
        add_text(self, "=");
        add_text(self, item->text);
        return item->key == NULL || strcmp(item->key, "file") != 0 || add_file(self, item);
    }
    add_text(self, item->kind == NODE_MAP ? "{" : "[");
    for (int64_t i = 0; i < item->count; i++)
        if ((item->parent != NULL || item->items[i] != node_get(item, "shots")) &&
            !add_node(self, item->items[i]))
            return false;
    add_text(self, "}");
    return true;
}

const char *case_digest(const node *root) {
    digest self = {.hash = FNV_START};
    return add_node(&self, root) ? job_format(root->job, "%016" PRIx64, self.hash) : NULL;
}

/* The mesh of a ground depends on the other shots too. */
const char *case_digest_shot(const problem *whole, const char *of_case, int64_t index) {
    if (of_case == NULL)
        return NULL;
    digest self = {.hash = FNV_START};
    add_text(&self, job_format(whole->job, "%s %.6g %d", of_case, whole->ground_frequency,
                               whole->ground_frequency > 0 && case_has_plane_wave(whole)));
    return add_node(&self, whole->shots[index].entry)
               ? job_format(whole->job, "%016" PRIx64, self.hash)
               : NULL;
}
