#include "mesh/parts/parts.h"

#include "linalg/matrix.h"

dge_status dgi_parts_add_up(const dge_mesh *mesh, int64_t count, double *values) {
    return dgi_is_distributed(mesh) ? dgi_team_add_up(CONTEXT(mesh), count, values) : DGE_OK;
}

dge_status dgi_parts_add_up_words(const dge_mesh *mesh, int64_t count, void *words) {
    return dgi_is_distributed(mesh) ? dgi_add_up_words(CONTEXT(mesh), count, words) : DGE_OK;
}

dge_status dgi_parts_maximise(const dge_mesh *mesh, int64_t count, double *values) {
    return dgi_is_distributed(mesh) ? dgi_team_maximise(CONTEXT(mesh), count, values) : DGE_OK;
}

static void negate(int64_t count, double *values) {
    for (int64_t i = 0; i < count; i++)
        values[i] = -values[i];
}

dge_status dgi_parts_minimise(const dge_mesh *mesh, int64_t count, double *values) {
    negate(count, values);
    const dge_status status = dgi_parts_maximise(mesh, count, values);
    negate(count, values);
    return status;
}

bool dgi_parts_any(const dge_mesh *mesh, bool value) {
    return dgi_is_distributed(mesh) ? dgi_team_any(CONTEXT(mesh), value) : value;
}

dge_status dgi_parts_gather(const dge_mesh *mesh, dgi_pool *pool, dgi_parcel *parcel) {
    const dgi_parcel own = *parcel;
    if (!dgi_is_distributed(mesh))
        return DGE_OK;
    TRY(dgi_gather(pool, &own, parcel));
    dgi_free(pool, own.words);
    return DGE_OK;
}

dge_status dgi_parts_elect(const dge_mesh *mesh, dgi_ballot *ballot, size_t size, void *bytes) {
    return dgi_is_distributed(mesh) ? dgi_elect(CONTEXT(mesh), ballot, size, bytes) : DGE_OK;
}

dge_status dgi_parts_agree(const dge_mesh *mesh, dge_status status) {
    return dgi_is_distributed(mesh) ? dgi_agree(CONTEXT(mesh), status) : status;
}

dge_status dgi_parts_merge_findings(const dge_mesh *mesh, dgi_finding *finding) {
    dgi_ballot ballot = finding->count > 0 ? (dgi_ballot){0, finding->order} : DGI_NO_BALLOT;
    TRY(dgi_parts_add_up_words(mesh, 1, &finding->count));
    return finding->count > 0 ? dgi_parts_elect(mesh, &ballot, sizeof finding->text, finding->text)
                              : DGE_OK;
}

dge_status dgi_parts_warn(const dge_mesh *mesh, dgi_finding *finding) {
    TRY(dgi_parts_merge_findings(mesh, finding));
    if (finding->count > 0)
        dgi_log(CONTEXT(mesh), DGE_LOG_WARNING, "%s", finding->text);
    return DGE_OK;
}

dge_status dgi_fill_rim(const dge_mesh *mesh, size_t size, void *values) {
    const dgi_distribution *const parts = mesh->distribution;
    if (parts == NULL)
        return DGE_OK;
    char *const bytes = values;
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_outbox outbox;
    dgi_inbox inbox;
    TRY(dgi_outbox_create(&scratch, &outbox));
    for (int rank = 0; rank < dge_context_rank_count(CONTEXT(mesh)); rank++)
        for (int64_t k = 0; k < dgi_list_size(&parts->exports, rank); k++)
            TRY(dgi_post(&outbox, rank, (int64_t)size,
                         bytes + (size_t)dgi_list(&parts->exports, rank)[k] * size));
    TRY(dgi_deliver(&outbox, &inbox));
    REQUIRE(CONTEXT(mesh), inbox.count == (mesh->cell_count - parts->own_count) * WORDS_IN(size),
            "the ranks give different numbers of values for a cell");
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        if (dgi_is_own(mesh, cell))
            continue;
        int64_t *const next = &inbox.starts[parts->ranks[cell]];
        memcpy(bytes + (size_t)cell * size, inbox.words + *next, size);
        *next += WORDS_IN(size);
    }
    return DGE_OK;
}

dge_status dgi_add_up_over_rims(const dge_mesh *mesh, int width, double *values) {
    const dgi_distribution *const parts = mesh->distribution;
    const size_t size = (size_t)width * sizeof *values;
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_outbox outbox;
    dgi_inbox inbox;
    TRY(dgi_outbox_create(&scratch, &outbox));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        if (!dgi_is_own(mesh, cell))
            TRY(dgi_post(&outbox, parts->ranks[cell], (int64_t)size, values + cell * width));
    TRY(dgi_deliver(&outbox, &inbox));
    const double *const heard = (void *)inbox.words;
    for (int64_t i = 0; i < inbox.count; i++)
        values[parts->exports.items[i / width] * width + i % width] += heard[i];
    return dgi_fill_rim(mesh, size, values);
}

int64_t dgi_cell_with_number(const dge_mesh *mesh, int64_t number) {
    if (!dgi_is_distributed(mesh))
        return number;
    const int64_t *const numbers = mesh->distribution->numbers;
    const int64_t cell = dgi_lower_bound(mesh->cell_count, numbers, number);
    return cell < mesh->cell_count && numbers[cell] == number ? cell : -1;
}

bool dgi_mesh_is_all_tensor(const dge_mesh *mesh) {
    bool all = !dgi_is_distributed(mesh) || mesh->distribution->all_tensor;
    for (int64_t cell = 0; all && cell < mesh->cell_count; cell++)
        all = dgi_is_tensor(mesh->shapes[cell]);
    return all;
}

const double *dgi_mesh_origin(const dge_mesh *mesh) {
    return dgi_is_distributed(mesh) ? mesh->distribution->node_bounds[0] : mesh->nodes[0];
}

dge_status dgi_mesh_require_whole(const dge_mesh *mesh, const char *verb) {
    if (dgi_is_distributed(mesh))
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "cannot %s a distributed mesh, since no rank holds all of it: %s the whole "
                    "mesh instead",
                    verb, verb);
    return DGE_OK;
}

int64_t dge_mesh_whole_cell_count(const dge_mesh *mesh) {
    return mesh != NULL ? dgi_total_cell_count(mesh) : 0;
}

dge_status dge_mesh_get_cell_origin(const dge_mesh *mesh, int64_t cell, int64_t *number, int *own) {
    TRY(dge_mesh_get_cell(mesh, cell, NULL, NULL, NULL));
    if (number != NULL)
        *number = dgi_cell_number(mesh, cell);
    if (own != NULL)
        *own = dgi_is_distributed(mesh) ? dgi_is_own(mesh, cell)
                                        : dge_context_rank(CONTEXT(mesh)) == 0;
    return DGE_OK;
}

dge_status dge_mesh_fill_rim(const dge_mesh *mesh, int width, double *values) {
    REQUIRE_HANDLE(mesh);
    REQUIRE(CONTEXT(mesh), width > 0, "each cell needs one value or more, not %d", width);
    REQUIRE_POINTER(CONTEXT(mesh), values);
    return dgi_fill_rim(mesh, (size_t)width * sizeof *values, values);
}
