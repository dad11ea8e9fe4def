/* SIGINT and SIGTERM, as a request to stop between two time steps or frequencies. */
#ifndef DRIVER_INTERRUPT_H
#define DRIVER_INTERRUPT_H

#include <stdbool.h>

#include "dgelastic.h"

/* Until this call they end the program at once. */
void interrupt_catch(void);

/* The signal that has come, or 0. */
int interrupt_pending(void);

/* "SIGINT" or "SIGTERM", for that signal. */
const char *interrupt_name(void);

/* Makes a signal that any rank has caught pending on all, and gives them one answer. */
dge_status interrupt_share(dge_context *context, bool *pending);

#endif
