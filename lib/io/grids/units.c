#include "io/grids/units.h"

#include <math.h>

#include "io/grids/reader.h"

enum { MAX_FACTORS = 6 };

/* Symbols keep their case, which tells Mg from mg. The first that fits counts. */
static const struct {
    const char *symbol, *names;
    dgi_unit unit;
} units[] = {
    {"m", "m meter meters metre metres", {1, {1}}},
    {"km", "km kilometer kilometers kilometre kilometres", {1e3, {1}}},
    {"cm", "cm centimeter centimeters centimetre centimetres", {1e-2, {1}}},
    {"mm", "millimeter millimeters millimetre millimetres", {1e-3, {1}}},
    {"ft", "ft foot feet", {0.3048, {1}}},
    {"cc", "cc", {1e-6, {3}}},
    {"kg", "kg kilogram kilograms", {1, {0, 1}}},
    {"g", "g gm gr gram grams", {1e-3, {0, 1}}},
    {"Mg", "t tonne tonnes", {1e3, {0, 1}}},
    {"s", "s sec second seconds", {1, {0, 0, 1}}},
    {"Hz", "hz", {1, {0, 0, -1}}},
    {"Pa", "pa pascal", {1, {-1, 1, -2}}},
    {"kPa", "kpa", {1e3, {-1, 1, -2}}},
    {"MPa", "mpa", {1e6, {-1, 1, -2}}},
    {"GPa", "gpa", {1e9, {-1, 1, -2}}},
};

static dgi_unit look_up(const char *word) {
    for (int k = 0; k < LENGTH(units); k++)
        if (strcmp(word, units[k].symbol) == 0 || dgi_is_among(word, units[k].names))
            return units[k].unit;
    return (dgi_unit){0};
}

static bool skip(const char **at, const char *text) {
    const bool found = strncmp(*at, text, strlen(text)) == 0;
    *at += found ? strlen(text) : 0;
    return found;
}

static int take_power(const char **at) {
    (void)(skip(at, "^") || skip(at, "**"));
    const int sign = skip(at, "-") || skip(at, "\u2212") || skip(at, "\u207b") ? -1 : 1;
    if (**at >= '1' && **at <= '3')
        return sign * (*(*at)++ - '0');
    return sign * (skip(at, "\u00b3") ? 3 : skip(at, "\u00b2") ? 2 : (skip(at, "\u00b9"), 1));
}

dgi_unit dgi_parse_unit(const char *text) {
    dgi_unit product = {1, {0}};
    if (dgi_is_among(text, "1 - none dimensionless unitless count"))
        return product;
    int sign = 1;
    text += strncmp(text, "1/", 2) == 0;
    for (int count = 0; *(text += strspn(text, " .*_")) != '\0'; count++) {
        if (skip(&text, "/") || skip(&text, "per ")) {
            sign = -1;
            continue;
        }
        char word[16] = "";
        const size_t length = strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
        memcpy(word, text, length < sizeof word ? length : 0);
        const dgi_unit unit = look_up(word);
        if (unit.factor == 0 || count == MAX_FACTORS)
            return (dgi_unit){0};
        text += length;
        const int power = sign * take_power(&text);
        const double size = pow(unit.factor, power < 0 ? -power : power);
        product.factor = power < 0 ? product.factor / size : product.factor * size;
        for (int i = 0; i < 3; i++)
            product.powers[i] += power * unit.powers[i];
    }
    return product;
}
