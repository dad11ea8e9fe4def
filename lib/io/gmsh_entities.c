/* Physical names, and the entities that carry physical groups in format 4. */
#include <stdlib.h>

#include "io/gmsh.h"
#include "io/text.h"

int dgi_gmsh_compare_keys(const void *first, const void *second) {
    const dgi_gmsh_key *const a = first, *const b = second;
    return a->dimension != b->dimension ? dgi_compare_indices(&a->dimension, &b->dimension)
                                        : dgi_compare_indices(&a->tag, &b->tag);
}

static const void *find_record(dgi_gmsh_key key, const void *records, int64_t count, size_t size) {
    return count > 0 ? bsearch(&key, records, (size_t)count, size, dgi_gmsh_compare_keys) : NULL;
}

const char *dgi_gmsh_find_name(const dgi_gmsh *file, dgi_gmsh_key key) {
    const dgi_gmsh_name *const name = find_record(key, file->names, file->name_count, sizeof *name);
    return name != NULL && name->text[0] != '\0' ? name->text : NULL;
}

const dgi_gmsh_entity *dgi_gmsh_find_entity(const dgi_gmsh *file, dgi_gmsh_key key) {
    return find_record(key, file->entities, file->entity_count, sizeof *file->entities);
}

dge_status dgi_gmsh_read_key(dgi_gmsh *file, dgi_gmsh_key *key) {
    dgi_scanner *const scanner = &file->scanner;
    if (file->version == DGI_GMSH_40)
        TRY(dgi_scan_integer(scanner, 4, "the tag of an entity", &key->tag));
    TRY(dgi_scan_integer(scanner, 4, "the dimension of an entity", &key->dimension));
    EXPECT(scanner, key->dimension >= 0 && key->dimension <= 3,
           "an entity cannot have dimension %" PRId64, key->dimension);
    if (file->version != DGI_GMSH_40)
        TRY(dgi_scan_integer(scanner, 4, "the tag of an entity", &key->tag));
    return DGE_OK;
}

/* Gmsh copies the bytes of a name from its script, in whatever encoding that has. */
static dge_status read_name(dgi_gmsh *file, char **name) {
    TRY(dgi_scan_quoted(&file->scanner, file->pool, name));
    const dgi_bytes given = {*name, strlen(*name)};
    dgi_bytes text = {0};
    TRY(dgi_text_decode(file->pool, "UTF-8", given, &text));
    if (text.at != NULL)
        return DGE_OK;
    TRY(dgi_text_decode(file->pool, "WINDOWS-1252", given, &text));
    if (text.at == NULL)
        return DGE_OK;
    *name = text.at;
    dgi_log(file->pool->context, DGE_LOG_WARNING,
            "%s: the name '%.100s' is not UTF-8, so it is read as Windows-1252", file->scanner.path,
            *name);
    return DGE_OK;
}

dge_status dgi_gmsh_read_names(dgi_gmsh *file) {
    dgi_scanner *const scanner = &file->scanner;
    scanner->binary = false;
    int64_t count = 0;
    TRY(dgi_scan_count(scanner, 4, 3, "physical names", &count));
    GROW(file->pool, file->names, file->name_count + count);
    for (int64_t i = 0; i < count; i++) {
        dgi_gmsh_name *const name = file->names + file->name_count++;
        TRY(dgi_scan_integer(scanner, 4, "the dimension of a group", &name->key.dimension));
        TRY(dgi_scan_integer(scanner, 4, "the tag of a group", &name->key.tag));
        TRY(read_name(file, &name->text));
    }
    qsort(file->names, (size_t)file->name_count, sizeof *file->names, dgi_gmsh_compare_keys);
    return DGE_OK;
}

/* Format 4.0 counts partitions in ints. */
static int partition_width(const dgi_gmsh *file) {
    return file->version == DGI_GMSH_40 ? 4 : file->count_width;
}

static dge_status read_ghosts(dgi_gmsh *file) {
    dgi_scanner *const scanner = &file->scanner;
    TRY(dgi_scan_integer(scanner, partition_width(file), "the number of partitions",
                         &file->partition_count));
    TRY(dgi_scan_count(scanner, partition_width(file), 2, "ghost entities", &file->ghost_count));
    GROW(file->pool, file->ghosts, file->ghost_count);
    for (int64_t i = 0; i < file->ghost_count; i++) {
        TRY(dgi_scan_integer(scanner, 4, "the tag of a ghost entity", file->ghosts + i));
        TRY(dgi_scan_skip_integers(scanner, 4, 1, "a partition"));
    }
    qsort(file->ghosts, (size_t)file->ghost_count, sizeof *file->ghosts, dgi_compare_indices);
    return DGE_OK;
}

static dge_status read_physicals(dgi_gmsh *file, dgi_gmsh_entity *entity) {
    dgi_scanner *const scanner = &file->scanner;
    entity->first = file->physical_count;
    TRY(dgi_scan_count(scanner, file->count_width, 1, "physical tags", &entity->count));
    GROW(file->pool, file->physicals, file->physical_count + entity->count);
    for (int64_t i = 0; i < entity->count; i++)
        TRY(dgi_scan_integer(scanner, 4, "a physical tag",
                             file->physicals + file->physical_count++));
    return DGE_OK;
}

static dge_status read_entity(dgi_gmsh *file, bool partitioned, dgi_gmsh_entity *entity) {
    dgi_scanner *const scanner = &file->scanner;
    const int64_t dimension = entity->key.dimension;
    dgi_gmsh_key parent = {0};
    TRY(dgi_scan_integer(scanner, 4, "the tag of an entity", &entity->key.tag));
    if (partitioned) {
        TRY(dgi_scan_integer(scanner, 4, "the dimension of a parent", &parent.dimension));
        TRY(dgi_scan_integer(scanner, 4, "the tag of a parent", &parent.tag));
        int64_t count = 0;
        TRY(dgi_scan_count(scanner, partition_width(file), 1, "partitions", &count));
        if (count > 0)
            TRY(dgi_scan_integer(scanner, 4, "a partition", &entity->partition));
        TRY(dgi_scan_skip_integers(scanner, 4, count - 1, "a partition"));
    }
    TRY(dgi_scan_skip_reals(scanner, dimension == 0 && file->version == DGI_GMSH_41 ? 3 : 6,
                            "a coordinate"));
    TRY(read_physicals(file, entity));
    int64_t bounds = 0;
    if (dimension > 0)
        TRY(dgi_scan_count(scanner, file->count_width, 1, "bounding entities", &bounds));
    TRY(dgi_scan_skip_integers(scanner, 4, bounds, "a tag"));
    if (!partitioned)
        return DGE_OK;
    const dgi_gmsh_entity *const whole = dgi_gmsh_find_entity(file, parent);
    if (parent.dimension != dimension) {
        /* Gmsh gives an interface between partitions the tags of the entity that it cuts, which
         * mean something else in this dimension. */
        entity->count = 0;
    } else if (entity->count == 0 && whole != NULL) {
        entity->first = whole->first;
        entity->count = whole->count;
    }
    return DGE_OK;
}

dge_status dgi_gmsh_read_entities(dgi_gmsh *file, bool partitioned) {
    dgi_scanner *const scanner = &file->scanner;
    EXPECT(scanner, !file->has_elements, "entities must come before $Elements");
    if (partitioned)
        TRY(read_ghosts(file));
    int64_t counts[4], total = file->entity_count;
    for (int dimension = 0; dimension < 4; dimension++)
        TRY(dgi_scan_count(scanner, file->count_width, 5, "entities", counts + dimension));
    for (int dimension = 0; dimension < 4; dimension++) {
        GROW(file->pool, file->entities, total + counts[dimension]);
        for (int64_t i = 0; i < counts[dimension]; i++) {
            file->entities[total].key.dimension = dimension;
            TRY(read_entity(file, partitioned, file->entities + total++));
        }
    }
    file->entity_count = total;
    qsort(file->entities, (size_t)total, sizeof *file->entities, dgi_gmsh_compare_keys);
    return DGE_OK;
}
