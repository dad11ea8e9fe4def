#include "launch.h"

dge_status launch_begin(dge_context **context) {
    return dge_context_create(context);
}

int launch_end(int exit_status) {
    return exit_status;
}
