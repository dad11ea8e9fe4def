/* One number for all the input of a case, by which a later run knows a finished one. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "case/case.h"

/* The hash is FNV-1a, of 64 bits. */
static const uint64_t first_hash = 0xCBF29CE484222325, hash_prime = 0x100000001B3;

static void add_bytes(uint64_t *hash, const void *bytes, size_t size) {
    uint64_t value = *hash;
    for (size_t i = 0; i < size; i++)
        value = (value ^ ((const unsigned char *)bytes)[i]) * hash_prime;
    *hash = value;
}

static void add_text(uint64_t *hash, const char *text) {
    add_bytes(hash, text, strlen(text) + 1);
}

/* A pipe cannot be read twice. */
static bool add_file(uint64_t *hash, const node *entry) {
    const char *path = NULL;
    struct stat status;
    if (node_path(entry, &path) != DGE_OK || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    FILE *const file = fopen(path, "rb");
    if (file == NULL)
        return false;
    char block[16384];
    while (!feof(file) && !ferror(file))
        add_bytes(hash, block, fread(block, 1, sizeof block, file));
    const bool whole = ferror(file) == 0;
    (void)fclose(file);
    return whole;
}

static bool add_node(uint64_t *hash, const node *self) {
    add_text(hash, self->key != NULL ? self->key : "");
    if (self->kind == NODE_SCALAR) {
        add_text(hash, "=");
        add_text(hash, self->text);
        return self->key == NULL || strcmp(self->key, "file") != 0 || add_file(hash, self);
    }
    add_text(hash, self->kind == NODE_MAP ? "{" : "[");
    for (int64_t i = 0; i < self->count; i++)
        if (!add_node(hash, self->items[i]))
            return false;
    add_text(hash, "}");
    return true;
}

const char *case_digest(const node *root) {
    uint64_t hash = first_hash;
    return add_node(&hash, root) ? job_format(root->job, "%016" PRIx64, hash) : NULL;
}
