#include "base/progress.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/interrupt.h"

enum { BAR_WIDTH = 24, STAGE_WIDTH = 24 };
static const double redraw_seconds = 0.2;

struct progress {
    char stage[STAGE_WIDTH + 1];
    double start_seconds, start_fraction, drawn_seconds;
    bool on_terminal, visible;
};

static void draw(struct progress *self, double fraction, double now) {
    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i + 0.5 < fraction * BAR_WIDTH ? '#' : '-';
    const double rate = (fraction - self->start_fraction) / (now - self->start_seconds);
    const int left = (int)fmin(ceil((1 - fraction) / rate), 1e9);
    (void)fprintf(stderr, "\r%s [%s] %3.0f%%  %d:%02d:%02d left\033[K", self->stage, bar,
                  floor(100 * fraction), left / 3600, left / 60 % 60, left % 60);
    self->drawn_seconds = now;
    self->visible = true;
}

static dge_status show(void *user, const char *stage, double fraction) {
    const job *const owner = user;
    struct progress *const self = owner->progress;
    if (interrupt_pending() != 0 && strcmp(stage, "time stepping") == 0)
        return DGE_ERROR_CANCELLED;
    if (!self->on_terminal)
        return DGE_OK;
    const double now = wall_seconds();
    if (strncmp(stage, self->stage, STAGE_WIDTH) != 0 || fraction <= self->start_fraction) {
        (void)snprintf(self->stage, sizeof self->stage, "%s", stage);
        self->start_seconds = self->drawn_seconds = now;
        self->start_fraction = fraction;
    } else if (!owner->quiet && now > self->drawn_seconds + redraw_seconds) {
        draw(self, fmin(fraction, 1), now);
    }
    return DGE_OK;
}

dge_status progress_attach(job *owner) {
    owner->progress = NEW(owner, struct progress, 1);
    owner->progress->on_terminal = job_writes(owner) && isatty(STDERR_FILENO) != 0;
    return dge_context_set_progress(owner->context, show, owner);
}

void progress_clear(job *owner) {
    if (owner->progress != NULL && owner->progress->visible) {
        (void)fputs("\r\033[K", stderr);
        owner->progress->visible = false;
    }
}
