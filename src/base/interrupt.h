/* SIGINT and SIGTERM, as a request to stop between two time steps. */
#ifndef DRIVER_INTERRUPT_H
#define DRIVER_INTERRUPT_H

/* Until this call they end the program at once. */
void interrupt_catch(void);

/* The signal that has come, or 0. */
int interrupt_pending(void);

#endif
