#include "base/interrupt.h"

#include <signal.h>
#include <stddef.h>

static volatile sig_atomic_t caught;

static void remember(int number) {
    caught = number;
}

/* A second signal does not cut the checkpoint short: launchers often send two. */
void interrupt_catch(void) {
    struct sigaction action = {.sa_handler = remember, .sa_flags = SA_RESTART};
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(SIGINT, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
}

int interrupt_pending(void) {
    return caught;
}

const char *interrupt_name(void) {
    return caught == SIGINT ? "SIGINT" : "SIGTERM";
}

dge_status interrupt_share(dge_context *context, bool *pending) {
    double number = caught;
    const dge_status status = dge_context_agree_on_maximum(context, &number);
    *pending = number > 0;
    if (*pending)
        caught = (int)number;
    return status;
}
