/* Choosing the cells to agglomerate.
 *
 * METIS only ever halves a connected set here. Asked for many parts at once, it may leave some
 * empty or in pieces, and it prints complaints. */
#include <metis.h>

#include "linalg/metis_guard.h"
#include "linalg/sets.h"
#include "mesh/parts/parts.h"
#include "mesh/polytopes/agglomerate.h"

typedef struct partition {
    const dge_mesh *mesh;
    int64_t *regions, *barriers; /* labels of cells and faces, by their groups */
    int64_t *owners, owner_count;

    /* The set being halved: each cell's place in it or -1, and its graph. */
    int64_t *places, *sets, *sizes;
    idx_t *offsets, *neighbours, *sides;
} partition;

static bool is_open(const partition *work, int64_t face) {
    const int64_t *const cells = work->mesh->faces[face].cells;
    return cells[1] >= 0 && !dgi_is_tied(work->mesh, face) && work->barriers[face] == 0 &&
           work->regions[cells[0]] == work->regions[cells[1]];
}

static void make_graph(partition *work, int64_t count, const int64_t *cells) {
    const dge_mesh *const mesh = work->mesh;
    for (int64_t i = 0; i < count; i++)
        work->places[cells[i]] = i;
    idx_t used = 0;
    for (int64_t i = 0; i < count; i++) {
        for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cells[i]); k++) {
            const int64_t face = dgi_list(&mesh->cell_faces, cells[i])[k];
            const int64_t *const pair = mesh->faces[face].cells;
            const int64_t other =
                is_open(work, face) ? work->places[pair[pair[0] == cells[i]]] : -1;
            idx_t known = work->offsets[i];
            while (known < used && work->neighbours[known] != other)
                known++;
            if (other >= 0 && known == used)
                work->neighbours[used++] = (idx_t)other;
        }
        work->offsets[i + 1] = used;
    }
    for (int64_t i = 0; i < count; i++)
        work->places[cells[i]] = -1;
}

/* Hands all but the largest piece of a side to the other side. */
static void drop_strays(partition *work, int64_t count, idx_t side) {
    dgi_sets_reset(count, work->sets);
    ZERO(work->sizes, count);
    for (int64_t i = 0; i < count; i++)
        for (idx_t k = work->offsets[i]; k < work->offsets[i + 1]; k++)
            if (work->sides[i] == work->sides[work->neighbours[k]])
                dgi_sets_join(work->sets, i, work->neighbours[k]);
    int64_t largest = 0;
    for (int64_t i = 0; i < count; i++) {
        const int64_t set = dgi_sets_find(work->sets, i);
        if (work->sides[i] == side && ++work->sizes[set] > work->sizes[largest])
            largest = set;
    }
    for (int64_t i = 0; i < count; i++)
        if (work->sides[i] == side && dgi_sets_find(work->sets, i) != largest)
            work->sides[i] = 1 - side;
}

/* Brings one of two connected parts, about `share` of the cells, to the front. */
static dge_status halve(partition *work, int64_t count, int64_t *cells, double share,
                        int64_t *cut) {
    make_graph(work, count, cells);
    idx_t size = (idx_t)count, constraints = 1, parts = 2, edge_cut = 0, options[METIS_NOPTIONS];
    real_t shares[2] = {(real_t)share, (real_t)(1 - share)};
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_UFACTOR] = 30;
    dgi_metis_enter();
    const int outcome =
        METIS_PartGraphRecursive(&size, &constraints, work->offsets, work->neighbours, NULL, NULL,
                                 NULL, &parts, shares, NULL, options, &edge_cut, work->sides);
    dgi_metis_leave();
    if (outcome != METIS_OK)
        return FAIL(CONTEXT(work->mesh), DGE_ERROR_MEMORY,
                    "METIS failed to divide %" PRId64 " cells, most likely for lack of memory",
                    count);
    if (edge_cut == 0)
        work->sides[0] = 1 - work->sides[0];
    drop_strays(work, count, 0);
    drop_strays(work, count, 1);
    *cut = 0;
    for (int64_t i = 0; i < count; i++) {
        if (work->sides[i] != 0)
            continue;
        const int64_t cell = cells[i];
        cells[i] = cells[*cut];
        cells[(*cut)++] = cell;
    }
    return DGE_OK;
}

static dge_status divide(partition *work, int64_t count, int64_t *cells, int64_t parts) {
    if (parts == 1 || parts >= count) {
        for (int64_t i = 0; i < count; i++)
            work->owners[cells[i]] = work->owner_count + (parts == 1 ? 0 : i);
        work->owner_count += dgi_min(parts, count);
        return DGE_OK;
    }
    const int64_t half = parts / 2;
    int64_t cut = 0;
    TRY(halve(work, count, cells, (double)half / (double)parts, &cut));
    const int64_t fair = llround((double)parts * (double)cut / (double)count);
    const int64_t first = dgi_max(1, dgi_min(fair, parts - 1));
    TRY(divide(work, cut, cells, first));
    return divide(work, count - cut, cells + cut, parts - first);
}

/* Relabels the owners so that each is connected, and numbered by its first cell. */
static void label_pieces(partition *work) {
    const dge_mesh *const mesh = work->mesh;
    dgi_sets_reset(mesh->cell_count, work->sets);
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const int64_t *const cells = mesh->faces[face].cells;
        if (is_open(work, face) && work->owners[cells[0]] == work->owners[cells[1]])
            dgi_sets_join(work->sets, cells[0], cells[1]);
    }
    work->owner_count = dgi_sets_label(mesh->cell_count, work->sets);
    COPY(work->owners, work->sets, mesh->cell_count);
}

/* Round the tip of an embedded surface, a part can reach both sides of one of its faces. */
static void uncover_barriers(partition *work) {
    for (int64_t face = 0; face < work->mesh->face_count; face++) {
        const int64_t *const cells = work->mesh->faces[face].cells;
        if (cells[1] >= 0 && work->barriers[face] != 0 && !dgi_is_tied(work->mesh, face) &&
            work->owners[cells[0]] == work->owners[cells[1]])
            work->owners[cells[0]] = work->owner_count++;
    }
}

static dge_status prepare(partition *work, dgi_pool *pool) {
    const dge_mesh *const mesh = work->mesh;
    const int64_t count = mesh->cell_count, slots = mesh->cell_faces.offsets[count];
    if (sizeof(idx_t) < sizeof slots && slots > INT32_MAX)
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "%" PRId64 " cells are too many for METIS with 32-bit indices", count);
    TRY(dgi_label_by_groups(mesh, DGE_GROUP_REGION, pool, &work->regions));
    TRY(dgi_label_by_groups(mesh, DGE_GROUP_BOUNDARY, pool, &work->barriers));
    ALLOCATE(pool, work->owners, count);
    ALLOCATE(pool, work->places, count);
    ALLOCATE(pool, work->sets, count);
    ALLOCATE(pool, work->sizes, count);
    ALLOCATE(pool, work->offsets, count + 1);
    ALLOCATE(pool, work->neighbours, slots);
    ALLOCATE(pool, work->sides, count);
    for (int64_t cell = 0; cell < count; cell++)
        work->places[cell] = -1;
    return DGE_OK;
}

dge_status dgi_mesh_merge_alike(const dge_mesh *fine, const int64_t *labels, dge_mesh **merged) {
    SCRATCH(scratch, CONTEXT(fine));
    partition work = {.mesh = fine};
    TRY(prepare(&work, &scratch));
    COPY(work.owners, labels, fine->cell_count);
    label_pieces(&work);
    uncover_barriers(&work);
    label_pieces(&work);
    return dgi_mesh_merge(fine, work.owner_count, work.owners, merged);
}

dge_status dge_mesh_agglomerate(const dge_mesh *mesh, int64_t cell_count, dge_mesh **agglomerated) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE_POINTER(context, agglomerated);
    TRY(dgi_mesh_require_whole(mesh, "agglomerate"));
    REQUIRE(context, cell_count > 0, "a mesh cannot be agglomerated into %" PRId64 " cells",
            cell_count);
    SCRATCH(scratch, context);
    partition work = {.mesh = mesh};
    TRY(prepare(&work, &scratch));
    label_pieces(&work);
    const int64_t block_count = work.owner_count;
    dgi_lists blocks;
    TRY(dgi_lists_from_keys(&scratch, mesh->cell_count, work.owners, block_count, &blocks));
    const double ratio = fmin((double)cell_count / (double)mesh->cell_count, 1);
    work.owner_count = 0;
    for (int64_t block = 0; block < block_count; block++) {
        const int64_t size = dgi_list_size(&blocks, block);
        TRY(divide(&work, size, blocks.items + blocks.offsets[block],
                   dgi_max(llround(ratio * (double)size), 1)));
    }
    uncover_barriers(&work);
    label_pieces(&work);
    return dgi_mesh_merge(mesh, work.owner_count, work.owners, agglomerated);
}
