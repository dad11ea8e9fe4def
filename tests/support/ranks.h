/* Runs programs under mpirun, on this machine alone, as run_driver() does. */
#ifndef TESTS_RANKS_H
#define TESTS_RANKS_H

#include "support/driver.h"

/* False, after saying so, in a build without MPI. */
bool can_run_ranks(void);

/* Returns the exit status, which is 124 after a hang. `words` ends with NULL. */
int run_ranks(int count, const char *const *words);
#define RANKS(count, ...) run_ranks(count, (const char *const[]){__VA_ARGS__, NULL})

#endif
