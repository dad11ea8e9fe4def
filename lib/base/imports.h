/* The functions that a loaded library takes from others. It calls each through a slot in its table
 * of addresses, so filling the slot redirects that library's calls and nobody else's. */
#ifndef DGI_IMPORTS_H
#define DGI_IMPORTS_H

#include <stdbool.h>

typedef void (*dgi_any_function)(void);

typedef struct dgi_import {
    dgi_any_function *slot;
    bool read_only;
} dgi_import;

/* Finds up to `capacity` slots for the function `name` in the library that holds `member`, and
 * returns their number. There are none in a static program, or on other systems than 64-bit ELF
 * ones. */
int dgi_find_imports(dgi_any_function member, const char *name, int capacity, dgi_import *imports);

/* Exchanges the content of the slot and `function`; false if the system forbids it. */
bool dgi_swap_import(const dgi_import *import, dgi_any_function *function);

/* What the loader puts in such a slot. */
dgi_any_function dgi_find_function(const char *name);

#endif
