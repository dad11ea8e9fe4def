/* The driver's tables, read both as receivers and as a time factor. */
#include <math.h>

#include "input.h"
#include "input/table.h"

static void check_rows(const table *result) {
    EXPECT(result->row_count > 0);
    for (int c = 0; c < result->column_count; c++) {
        const table_column *const column = &result->columns[c];
        EXPECT(column->optional || column->texts != NULL);
        for (int64_t r = 0; column->texts != NULL && r < result->row_count; r++)
            EXPECT(column->texts[r] != NULL && (column->is_text || isfinite(column->numbers[r])));
    }
}

static void read_columns(const char *path, int count, table_column *columns) {
    job owner = {0};
    EXPECT(dge_context_create(&owner.context) == DGE_OK);
    table result = {.column_count = count, .columns = columns};
    if (table_read(&owner, path, &result) == DGE_OK)
        check_rows(&result);
    else
        EXPECT(*job_error(&owner) != '\0');
    (void)job_close(&owner, DGE_OK);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    table_column receivers[] = {{.names = WORDS("name", "station"), .is_text = true},
                                {.names = WORDS("x")},
                                {.names = WORDS("y")},
                                {.names = WORDS("z"), .optional = true}};
    table_column samples[] = {{.names = WORDS("t", "time")},
                              {.names = WORDS("value"), .other_names = WORDS("displacement")}};
    const char *const path = input_file(bytes, size);
    read_columns(path, LENGTH(receivers), receivers);
    read_columns(path, LENGTH(samples), samples);
    return 0;
}
