/* Units as files write them, such as km.s-1, g/cm^3 and "kilometers per second". */
#ifndef DGI_UNITS_H
#define DGI_UNITS_H

#include <stdbool.h>

typedef struct dgi_unit {
    double factor; /* to SI; 0 for a unit that is not known */
    int powers[3]; /* of length, mass and time */
} dgi_unit;

/* No text, and "1", are a plain number. */
dgi_unit dgi_parse_unit(const char *text);

static inline bool dgi_unit_has_powers(dgi_unit unit, const int powers[3]) {
    return unit.factor > 0 && unit.powers[0] == powers[0] && unit.powers[1] == powers[1] &&
           unit.powers[2] == powers[2];
}

#endif
