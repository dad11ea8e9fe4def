#include "launch.h"

const bool launch_joins_ranks = false;

dge_status launch_begin(dge_context **context) {
    return dge_context_create(context);
}

dge_status launch_split(int group, dge_context **context) {
    (void)group;
    return dge_context_create(context);
}

int launch_end(int exit_status) {
    return exit_status;
}
