/* Room in a process that is held to a size, as by `ulimit -v` or a batch system. OpenMP and
 * OpenBLAS exit or spin when they find none, so the library looks before they do. */
#ifndef DGI_ADDRESS_SPACE_H
#define DGI_ADDRESS_SPACE_H

#include <stdbool.h>
#include <stdint.h>

/* In bytes; INT64_MAX if there is none. */
int64_t dgi_address_space_limit(void);

/* Whether this many bytes could be mapped now, and leave a few megabytes for the stack and for the
 * small blocks of other libraries. */
bool dgi_address_space_has_room(int64_t bytes);

/* `threads`, or fewer if their stacks would not fit. */
int dgi_threads_that_fit(int threads);

#endif
