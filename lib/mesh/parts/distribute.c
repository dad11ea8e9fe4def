/* Distributed meshes from the whole one of rank 0, from the parts of a host, and from each other.
 */
#include <stdlib.h>

#include "mesh/build.h"
#include "mesh/parts/cell_list.h"
#include "mesh/periods.h"

/* `groups` gets those of rank 0, after its dimension. */
static dge_status hear_from_first(const dgi_cell_list *list, dgi_parcel *groups) {
    dgi_parcel own = {0};
    if (dge_context_rank(list->pool->context) == 0) {
        TRY(dgi_parcel_add(list->pool, &own, sizeof(int64_t), &(int64_t){list->dimension}));
        for (int64_t i = 0; i < list->groups.count; i++)
            TRY(dgi_parcel_add(list->pool, &own, sizeof(int64_t), &list->groups.words[i]));
    }
    return dgi_gather(list->pool, &own, groups);
}

static dge_status list_whole(dgi_cell_list *list, dge_mesh *whole) {
    dge_context *const context = list->pool->context;
    REQUIRE(context, whole != NULL, "rank 0 must give the mesh that is to be distributed");
    REQUIRE(context, CONTEXT(whole) == context, "the mesh belongs to another context");
    REQUIRE(context, !dgi_is_distributed(whole), "the mesh is distributed already");
    TRY(dgi_list_mesh(list, whole, NULL, NULL));
    dgi_mesh_warn_of_periods(whole);
    return DGE_OK;
}

dge_status dge_mesh_distribute(dge_context *context, dge_mesh *whole, dge_mesh **distributed) {
    REQUIRE_HANDLE(context);
    REQUIRE_POINTER(context, distributed);
    SCRATCH(scratch, context);
    dgi_cell_list list = {&scratch, .is_oriented = true};
    TRY(dgi_agree(context, dge_context_rank(context) == 0 ? list_whole(&list, whole) : DGE_OK));
    dgi_parcel first;
    TRY(hear_from_first(&list, &first));
    list.dimension = (int)first.words[0];
    list.groups = (dgi_parcel){first.count - 1, first.words + 1};
    TRY(dgi_divide_cells(&list, list.dimension, NULL, NULL));
    return dgi_mesh_from_list(&list, distributed);
}

static dge_status list_part(dgi_cell_list *list, const dge_mesh *part, const int64_t *cell_numbers,
                            const int64_t *node_numbers) {
    REQUIRE(CONTEXT(part), cell_numbers != NULL && node_numbers != NULL,
            "a part needs the numbers of its cells and of its nodes");
    REQUIRE(CONTEXT(part), !dgi_is_distributed(part), "the mesh is distributed already");
    dge_mesh unlabelled = *part; /* messages give the numbers in the whole */
    unlabelled.cell_labels = NULL;
    return dgi_list_mesh(list, &unlabelled, cell_numbers, node_numbers);
}

static dge_status compare_groups(const dgi_cell_list *list, const dgi_parcel *first) {
    dge_context *const context = list->pool->context;
    bool same = first->words[0] == list->dimension && first->count == list->groups.count + 1;
    for (int64_t i = 0; same && i < list->groups.count; i++)
        same = first->words[i + 1] == list->groups.words[i];
    REQUIRE(context, same,
            "the parts of ranks 0 and %d differ in their dimension or their groups; every part "
            "needs all the groups in the same order, even those that are empty there",
            dge_context_rank(context));
    return DGE_OK;
}

static dge_status post_numbers(const dge_mesh *part, const int64_t *numbers, int64_t total,
                               dgi_outbox *outbox) {
    const int ranks = dge_context_rank_count(CONTEXT(part));
    for (int64_t cell = 0; cell < part->cell_count; cell++) {
        REQUIRE(CONTEXT(part), numbers[cell] >= 0 && numbers[cell] < total,
                "a cell has the number %" PRId64 ", but the %" PRId64
                " cells of all parts must be numbered from 0 to %" PRId64,
                numbers[cell], total, total - 1);
        TRY(dgi_post(outbox, (int)dgi_run_of(total, ranks, numbers[cell]), sizeof *numbers,
                     &numbers[cell]));
    }
    return DGE_OK;
}

static dge_status refuse_repeats(dge_context *context, const dgi_inbox *numbers) {
    qsort(numbers->words, (size_t)numbers->count, sizeof(int64_t), dgi_compare_indices);
    for (int64_t i = 1; i < numbers->count; i++)
        REQUIRE(context, numbers->words[i] != numbers->words[i - 1],
                "two cells have the number %" PRId64 "; give each cell on one rank only",
                numbers->words[i]);
    return DGE_OK;
}

static dge_status check_cell_numbers(const dge_mesh *part, const int64_t *numbers) {
    dge_context *const context = CONTEXT(part);
    SCRATCH(scratch, context);
    int64_t total = part->cell_count;
    dgi_outbox outbox;
    dgi_inbox inbox;
    TRY(dgi_add_up_words(context, 1, &total));
    TRY(dgi_outbox_create(&scratch, &outbox));
    TRY(dgi_agree(context, post_numbers(part, numbers, total, &outbox)));
    TRY(dgi_deliver(&outbox, &inbox));
    return dgi_agree(context, refuse_repeats(context, &inbox));
}

dge_status dge_mesh_join_parts(const dge_mesh *part, const int64_t *cell_numbers,
                               const int64_t *node_numbers, dge_mesh **distributed) {
    REQUIRE_HANDLE(part);
    dge_context *const context = CONTEXT(part);
    REQUIRE_POINTER(context, distributed);
    SCRATCH(scratch, context);
    dgi_cell_list list = {.pool = &scratch};
    TRY(dgi_agree(context, list_part(&list, part, cell_numbers, node_numbers)));
    dgi_parcel first;
    TRY(hear_from_first(&list, &first));
    TRY(dgi_agree(context, compare_groups(&list, &first)));
    TRY(check_cell_numbers(part, cell_numbers));
    return dgi_mesh_from_list(&list, distributed);
}

dge_status dgi_divide_again(const dge_mesh *mesh, const double *weights, const int *classes,
                            dge_mesh **divided) {
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_cell_list list = {.pool = &scratch};
    TRY(dgi_list_mesh(&list, mesh, NULL, NULL));
    TRY(dgi_divide_cells(&list, mesh->dimension, weights, classes));
    if (!dgi_team_any(CONTEXT(mesh), list.count == 0))
        return dgi_mesh_from_list(&list, divided);
    *divided = dgi_retain((dge_mesh *)mesh); /* one cell outweighs a rank's whole share */
    return DGE_OK;
}
