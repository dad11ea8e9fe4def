/* What the names and operators in a formula mean. muParser reads a formula, but its own functions
 * lose digits and its optimiser changes results, so neither is relied on. */
#ifndef DRIVER_FORMULA_LANGUAGE_H
#define DRIVER_FORMULA_LANGUAGE_H

#include <muParserDLL.h>

#include "base/job.h"

/* pi and the functions, and then NULL. There are no others, whatever a release of muParser knows.
 */
const char *const *language_names(void);

void language_define(muParserHandle_t parser);

/* Gives the parser a text that it has already accepted, in a form that its optimiser leaves alone.
 */
void language_evaluate_as_written(job *owner, muParserHandle_t parser, const char *text,
                                  const char *const *variables);

#endif
