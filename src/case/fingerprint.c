/* What a checkpoint must know of a case beyond what the library sees. That includes the contents of
 * the mesh and of the tables, so their files may move. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "case/case.h"
#include "input/text.h"
#include "output/folder.h"

const char *case_checkpoint_obstacle(const problem *self) {
    const node *const estimate = node_get(self->root, "estimate");
    bool estimated = estimate != NULL && estimate->kind == NODE_MAP;
    if (!estimated && node_flag(estimate, &estimated) != DGE_OK)
        estimated = true;
    if (!case_is_transient(self))
        return "only a case with 'time' has checkpoints";
    if (node_get(self->root, "adapt") != NULL)
        return "a run with 'adapt' changes its mesh, which a checkpoint does not hold";
    return estimated ? "a run with 'estimate' adds up errors, which a checkpoint does not hold"
                     : NULL;
}

/* The layout of the file and the spelling of its numbers do not count. */
static void print_node(const node *self, FILE *text) {
    double number = 0;
    if (self == NULL)
        return;
    if (self->kind == NODE_SCALAR && text_to_real(self->text, &number))
        (void)fprintf(text, "%.17g", number);
    else if (self->kind == NODE_SCALAR)
        (void)fprintf(text, "%zu'%s", strlen(self->text), self->text);
    for (int64_t i = 0; i < self->count; i++) {
        const char *const key = self->kind == NODE_MAP ? self->items[i]->key : "";
        (void)fprintf(text, "(%s:", key);
        if (strcmp(key, "file") != 0 || self->items[i]->kind != NODE_SCALAR)
            print_node(self->items[i], text);
        (void)fputc(')', text);
    }
}

static void print_names(const problem *self, FILE *text) {
    for (int64_t r = 0; r < self->receivers.count; r++)
        (void)fprintf(text, "%s\n", self->receivers.list[r].file);
}

static void print_snapshots(const problem *self, FILE *text) {
    const case_output *const output = &self->output;
    (void)fprintf(text, "%.17g", output->snapshot_interval);
    for (int q = 0; q < output->quantity_count && output->snapshot_count > 0; q++)
        (void)fprintf(text, " %s", dge_quantity_name(output->quantities[q]));
}

dge_status case_add_fingerprints(const problem *self, dge_checkpoint *checkpoint) {
    static const struct {
        const char *name, *section;
        void (*print)(const problem *, FILE *);
    } parts[] = {{"the boundary conditions", "boundaries", NULL},
                 {"the sources", "sources", NULL},
                 {"the initial state", "initial", NULL},
                 {"the names of the receivers", NULL, print_names},
                 {"the snapshots", NULL, print_snapshots}};
    for (int i = 0; i < LENGTH(parts); i++) {
        char *text = NULL;
        size_t size = 0;
        FILE *const stream = open_memstream(&text, &size);
        if (stream != NULL && parts[i].section != NULL)
            print_node(node_get(self->root, parts[i].section), stream);
        else if (stream != NULL)
            parts[i].print(self, stream);
        dge_status status = stream != NULL ? close_written(self->job, parts[i].name, stream)
                                           : fail_to_write(self->job, parts[i].name);
        if (status == DGE_OK)
            status = dge_checkpoint_add_fingerprint(checkpoint, parts[i].name, text);
        free(text);
        TRY(status);
    }
    return DGE_OK;
}
