/* Resumes the small case that a file belongs to, and takes a step. */
#include <zlib.h>

#include "base/context.h"
#include "base/pool.h"
#include "input.h"
#include "support/checkpoints.h"
#include "time/integrator.h"

/* The head and the version, and then the fingerprints of the case. */
enum { WORD = 8, OPENING = 12 * WORD, MAX_BYTES = 64 << 20 };

/* Those of tests/io/checkpoints, and then those of seeds/checkpoint, with automatic steps. */
static const variant CASES[] = {
    {DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL, 1.0 / 64, .absorbing = true},
    {DGE_SCHEME_LEAPFROG4, DGE_FAMILY_MODAL, 1.0 / 256, .flux = DGE_FLUX_LDG},
    {DGE_SCHEME_LEAPFROG, DGE_FAMILY_MODAL, 1.0 / 256, true, .flux = DGE_FLUX_LDG},
    {DGE_SCHEME_NEWMARK, DGE_FAMILY_SPECTRAL, 1.0 / 32, true},
    {DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL, 1.0 / 16},
    {DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL, 1.0 / 64, .absorbing = true, .q = 10},
    {DGE_SCHEME_DG, DGE_FAMILY_MODAL, 1.0 / 16, .q = 10},
    {DGE_SCHEME_LEAPFROG, DGE_FAMILY_SPECTRAL},
    {DGE_SCHEME_DG, DGE_FAMILY_SPECTRAL}};

/* Setting a case up would take most of the time, so each is kept, with a file of its start. */
typedef struct kept_case {
    small_run run;
    const char *start;
    const uint8_t *opening;
} kept_case;

static kept_case kept[LENGTH(CASES)];

static void close_cases(void) {
    EXPECT(close_context(NULL) == 0);
}

int LLVMFuzzerInitialize(int *count, char ***arguments) {
    EXPECT(open_context(NULL) == 0);
    context->byte_limit = MAX_BYTES;
    for (int i = 0; i < LENGTH(CASES); i++) {
        kept_case *const self = &kept[i];
        size_t size = 0;
        self->run = make_small_run(CASES[i]);
        self->start = temporary_path((char[]){(char)('a' + i), '\0'});
        OK(dge_checkpoint_write(self->run.checkpoint, self->start));
        self->opening = load_file(self->start, &size);
        OK(dge_integrator_step(self->run.integrator));
        OK(dge_checkpoint_read(self->run.checkpoint, self->start));
    }
    return atexit(close_cases);
}

static const kept_case *case_of(const uint8_t *bytes, size_t size) {
    for (int i = 0; i < LENGTH(CASES) && size >= OPENING; i++)
        if (memcmp(bytes, kept[i].opening, OPENING) == 0)
            return &kept[i];
    return &kept[0];
}

/* Otherwise hardly any input would get past the checksum. */
static const char *repaired_file(const uint8_t *bytes, size_t size) {
    if (size < WORD)
        return input_file(bytes, size);
    uint8_t *const copy = malloc(size);
    EXPECT(copy != NULL);
    memcpy(copy, bytes, size);
    const uint64_t checksum = crc32(0, bytes, (uInt)(size - WORD));
    for (int i = 0; i < WORD; i++)
        copy[size - WORD + i] = (uint8_t)(checksum >> 8 * i);
    const char *const path = input_file(copy, size);
    free(copy);
    return path;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    const kept_case *const self = case_of(bytes, size);
    const int64_t held = context->bytes;
    const dge_status status = dge_checkpoint_read(self->run.checkpoint, repaired_file(bytes, size));
    EXPECT(status != DGE_ERROR_MEMORY);
    if (status == DGE_OK) {
        EXPECT(dge_integrator_step(self->run.integrator) != DGE_ERROR_MEMORY);
        OK(dge_checkpoint_read(self->run.checkpoint, self->start));
        OK(dgi_ready_recorders(self->run.integrator)); /* which drop the moduli of the input */
    }
    EXPECT(context->bytes == held);
    return 0;
}
