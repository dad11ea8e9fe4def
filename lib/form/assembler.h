/* The plain assembler: the definition of the forms, against which every kernel is tested. */
#ifndef DGI_ASSEMBLER_H
#define DGI_ASSEMBLER_H

#include "form/form.h"

dge_status dgi_assemble_elastic(const dge_form *form, dge_matrix **matrix);

/* The part of C that comes from absorbing boundaries. */
dge_status dgi_assemble_dashpots(const dge_form *form, dge_matrix **matrix);

#endif
