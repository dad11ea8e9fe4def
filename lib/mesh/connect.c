/* Faces, from matching the sides of cells. A slot is a place in cell_faces: one side of one cell.
 */
#include <stdlib.h>

#include "mesh/build.h"
#include "mesh/geometry/map.h"

typedef struct side_record {
    int64_t key[4]; /* the corners, rising, then INT64_MAX */
    int64_t cell;
    int side;
} side_record;

static int side_nodes(const dge_mesh *mesh, int64_t cell, int side, int64_t nodes[4]) {
    const dgi_side *const reference = &dgi_reference_of(mesh->shapes[cell])->sides[side];
    const int64_t *const cell_nodes = dgi_list(&mesh->cell_nodes, cell);
    for (int k = 0; k < 4; k++)
        nodes[k] = k < reference->corner_count ? cell_nodes[reference->corners[k]] : INT64_MAX;
    return reference->corner_count;
}

static int compare_keys(const side_record *a, const side_record *b) {
    for (int k = 1; k < 4; k++)
        if (a->key[k] != b->key[k])
            return a->key[k] < b->key[k] ? -1 : 1;
    return 0;
}

static int compare_records(const void *first, const void *second) {
    const side_record *const a = first, *const b = second;
    const int by_key = compare_keys(a, b);
    return by_key != 0 ? by_key : dgi_compare_indices(&a->cell, &b->cell);
}

static void sort_records(int64_t count, side_record *records) {
    if (count > 48) {
        qsort(records, (size_t)count, sizeof *records, compare_records);
        return;
    }
    for (int64_t i = 1; i < count; i++) {
        const side_record record = records[i];
        int64_t j = i;
        for (; j > 0 && compare_keys(&records[j - 1], &record) > 0; j--)
            records[j] = records[j - 1];
        records[j] = record;
    }
}

/* Two cells on opposite sides of a face run round it in opposite directions. */
static bool are_opposed(const dge_mesh *mesh, const side_record *a, const side_record *b) {
    int64_t first[4], second[4];
    const int count = side_nodes(mesh, a->cell, a->side, first);
    (void)side_nodes(mesh, b->cell, b->side, second);
    if (count == 2)
        return first[0] == second[1];
    int start = 0;
    while (second[start] != first[0])
        start++;
    return second[(start + 1) % count] == first[count - 1] &&
           second[(start + count - 1) % count] == first[1];
}

static bool are_duplicates(const dge_mesh *mesh, int64_t a, int64_t b) {
    if (mesh->shapes[a] != mesh->shapes[b])
        return false;
    const int count = dgi_reference_of(mesh->shapes[a])->corner_count;
    int64_t first[DGI_MAX_CORNERS], second[DGI_MAX_CORNERS];
    COPY(first, dgi_list(&mesh->cell_nodes, a), count);
    COPY(second, dgi_list(&mesh->cell_nodes, b), count);
    dgi_insertion_sort(count, first);
    dgi_insertion_sort(count, second);
    return memcmp(first, second, (size_t)count * sizeof *first) == 0;
}

/* Says what is wrong with two or three sides that have the same corners. */
static dge_status refuse_face(const dge_mesh *mesh, int count, const side_record *sides) {
    dge_context *const context = CONTEXT(mesh);
    const char *const noun = dgi_cell_noun(mesh);
    const dgi_point_text where = dgi_mesh_point_text(mesh, mesh->nodes[sides->key[0]]);
    int64_t labels[3] = {0};
    for (int i = 0; i < count; i++) {
        labels[i] = dgi_cell_label(mesh, sides[i].cell);
        for (int j = 0; j < i; j++)
            REQUIRE(context, !are_duplicates(mesh, sides[j].cell, sides[i].cell),
                    "%ss %" PRId64 " and %" PRId64 " are duplicates: they have the same corners",
                    noun, labels[j], labels[i]);
    }
    REQUIRE(context, count == 2,
            "%ss %" PRId64 ", %" PRId64 " and %" PRId64 " all share one face, with a corner at %s; "
            "a face has at most two cells",
            noun, labels[0], labels[1], labels[2], where.text);
    return FAIL(context, DGE_ERROR_INPUT,
                "the mesh is tangled: %ss %" PRId64 " and %" PRId64 " are folded onto the same "
                "side of their shared face, with a corner at %s",
                noun, labels[0], labels[1], where.text);
}

/* Until faces are numbered, a slot holds the code of the side that it meets, or -1. */
static int64_t side_code(int64_t cell, int side) {
    return cell * 8 + side;
}

static int64_t *slot_of(const dge_mesh *mesh, int64_t code) {
    return mesh->cell_faces.items + mesh->cell_faces.offsets[code / 8] + code % 8;
}

/* Pairs sides that have the same lowest node. */
static dge_status pair_sides(dge_mesh *mesh, int64_t count, side_record *records,
                             int64_t *corner_total) {
    sort_records(count, records);
    for (int64_t i = 0; i < count;) {
        const side_record *const same = records + i;
        int sharing = 1;
        while (sharing < 3 && i + sharing < count && compare_keys(same, same + sharing) == 0)
            sharing++;
        if (sharing == 3 || (sharing == 2 && !are_opposed(mesh, same, same + 1)))
            return refuse_face(mesh, sharing, same);
        const int64_t code = side_code(same->cell, same->side);
        const int64_t other = sharing == 2 ? side_code(same[1].cell, same[1].side) : -1;
        *slot_of(mesh, code) = other;
        if (other >= 0)
            *slot_of(mesh, other) = code;
        mesh->face_count++;
        *corner_total += mesh->dimension + (same->key[3] != INT64_MAX);
        i += sharing;
    }
    return DGE_OK;
}

/* Lists the codes of all sides under their lowest nodes. */
static dge_status bucket_sides(const dge_mesh *mesh, dgi_pool *pool, dgi_lists *buckets) {
    const dgi_lists *const slots = &mesh->cell_faces;
    ALLOCATE(pool, buckets->offsets, mesh->node_count + 1);
    ALLOCATE(pool, buckets->items, slots->offsets[mesh->cell_count]);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        for (int side = 0; side < dgi_list_size(slots, cell); side++) {
            int64_t n[4];
            (void)side_nodes(mesh, cell, side, n);
            const int64_t lowest = dgi_min(dgi_min(n[0], n[1]), dgi_min(n[2], n[3]));
            slots->items[slots->offsets[cell] + side] = lowest;
            buckets->offsets[lowest]++;
        }
    }
    for (int64_t node = 0; node < mesh->node_count; node++)
        buckets->offsets[node + 1] += buckets->offsets[node];
    for (int64_t cell = mesh->cell_count - 1; cell >= 0; cell--)
        for (int side = 0; side < dgi_list_size(slots, cell); side++)
            buckets->items[--buckets->offsets[dgi_list(slots, cell)[side]]] = side_code(cell, side);
    return DGE_OK;
}

static dge_status match_sides(dge_mesh *mesh, int64_t *corner_total) {
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_lists buckets;
    TRY(bucket_sides(mesh, &scratch, &buckets));
    int64_t largest = 0;
    for (int64_t node = 0; node < mesh->node_count; node++)
        largest = dgi_max(largest, dgi_list_size(&buckets, node));
    NEW(&scratch, side_record, records, largest);
    for (int64_t node = 0; node < mesh->node_count; node++) {
        const int64_t count = dgi_list_size(&buckets, node);
        for (int64_t i = 0; i < count; i++) {
            side_record *const record = records + i;
            record->cell = dgi_list(&buckets, node)[i] / 8;
            record->side = (int)(dgi_list(&buckets, node)[i] % 8);
            dgi_insertion_sort(side_nodes(mesh, record->cell, record->side, record->key),
                               record->key);
        }
        TRY(pair_sides(mesh, count, records, corner_total));
    }
    return DGE_OK;
}

static void number_faces(dge_mesh *mesh) {
    int64_t face = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        for (int side = 0; side < dgi_list_size(&mesh->cell_faces, cell); side++) {
            int64_t *const slot = slot_of(mesh, side_code(cell, side));
            const int64_t other = *slot;
            if (other >= 0 && other < side_code(cell, side)) {
                *slot = *slot_of(mesh, other);
                continue;
            }
            mesh->faces[face] = (dgi_face){{cell, other < 0 ? -1 : other / 8},
                                           {(int8_t)side, (int8_t)(other < 0 ? -1 : other % 8)},
                                           {true, other >= 0}};
            int64_t nodes[4];
            const int count = side_nodes(mesh, cell, side, nodes);
            int64_t *const offsets = mesh->face_nodes.offsets + face;
            for (int k = 0; k < count; k++)
                mesh->face_nodes.items[offsets[0] + k] = nodes[k];
            offsets[1] = offsets[0] + count;
            *slot = face++;
        }
    }
}

/* The second-order nodes on a side, rising; returns their count. */
static int side_extra_nodes(const dge_mesh *mesh, int64_t cell, int side, int64_t nodes[5]) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    const unsigned corners = dgi_side_span(reference, side);
    int count = 0;
    for (int k = reference->corner_count; k < dgi_list_size(&mesh->cell_nodes, cell); k++)
        if ((reference->spans[k] & ~corners) == 0)
            nodes[count++] = dgi_list(&mesh->cell_nodes, cell)[k];
    dgi_insertion_sort(count, nodes);
    return count;
}

static dge_status check_meeting(const dge_mesh *mesh, int64_t face, const double first[3],
                                double second[3]) {
    const int64_t *const cells = mesh->faces[face].cells;
    dgi_carry_across(mesh, face, 1, 0, second);
    const double gap = dgi_distance3(first, second);
    REQUIRE(CONTEXT(mesh), gap <= 1e-6 * dgi_face_diameter(mesh, face) + dgi_round_off(first),
            "%ss %" PRId64 " and %" PRId64 " curve their shared face differently: they are "
            "%.3g apart at %s",
            dgi_cell_noun(mesh), dgi_cell_label(mesh, cells[0]), dgi_cell_label(mesh, cells[1]),
            gap, dgi_mesh_point_text(mesh, first).text);
    return DGE_OK;
}

/* Cells with the same corners on a face could still bend it differently, leaving a gap. */
dge_status dgi_mesh_check_curved_faces(const dge_mesh *mesh) {
    for (int64_t f = 0; f < mesh->face_count; f++) {
        const dgi_face *const face = mesh->faces + f;
        if (!face->whole[0] || !face->whole[1])
            continue;
        int64_t first[5], second[5];
        const int count = side_extra_nodes(mesh, face->cells[0], face->sides[0], first);
        if (count == side_extra_nodes(mesh, face->cells[1], face->sides[1], second) &&
            memcmp(first, second, (size_t)count * sizeof *first) == 0)
            continue;
        double x[2][3], normal[3];
        dgi_face_middle(mesh, f, 0, x[0], normal);
        dgi_face_middle(mesh, f, 1, x[1], normal);
        TRY(check_meeting(mesh, f, x[0], x[1]));
        for (int64_t k = 0; k < dgi_list_size(&mesh->face_nodes, f); k++) {
            dgi_face_edge_middle(mesh, f, 0, k, x[0]);
            dgi_face_edge_middle(mesh, f, 1, k, x[1]);
            TRY(check_meeting(mesh, f, x[0], x[1]));
        }
    }
    return DGE_OK;
}

dge_status dgi_mesh_connect(dge_mesh *mesh) {
    dgi_lists *const slots = &mesh->cell_faces;
    ALLOCATE(POOL(mesh), slots->offsets, mesh->cell_count + 1);
    bool second_order = false;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
        slots->offsets[cell + 1] = slots->offsets[cell] + reference->side_count;
        second_order |= dgi_list_size(&mesh->cell_nodes, cell) > reference->corner_count;
    }
    ALLOCATE(POOL(mesh), slots->items, slots->offsets[mesh->cell_count]);
    int64_t corner_total = 0;
    TRY(match_sides(mesh, &corner_total));
    ALLOCATE(POOL(mesh), mesh->faces, mesh->face_count);
    ALLOCATE(POOL(mesh), mesh->face_nodes.offsets, mesh->face_count + 1);
    ALLOCATE(POOL(mesh), mesh->face_nodes.items, corner_total);
    number_faces(mesh);
    return second_order ? dgi_mesh_check_curved_faces(mesh) : DGE_OK;
}
