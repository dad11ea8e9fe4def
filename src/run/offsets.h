/* Where each receiver stands in a record section. */
#ifndef DRIVER_OFFSETS_H
#define DRIVER_OFFSETS_H

#include "case/case.h"

typedef struct offset {
    int64_t receiver;
    double value;
} offset;

/* One for each receiver, in rising order, and the label of their axis. The first and the last
 * differ, if there are two. */
offset *offsets_find(const problem *input, const char **label);

#endif
