/* Products of rules on lines, which the rules of cells and faces are made of. */
#ifndef DGI_PRODUCT_H
#define DGI_PRODUCT_H

#include "basis/line.h"
#include "mesh/geometry/rule.h"
#include "mesh/polytopes/polytope.h"

/* Collapsed directions make it a rule on a simplex, prism or pyramid. */
typedef struct dgi_product {
    const dgi_line_rule *lines[3];
    bool y_shrinks_x, z_shrinks_xy;
    int64_t count;
} dgi_product;

/* Makes room for its points after those that the rule has. */
dge_status dgi_make_product(dgi_rule *rule, int dimension, bool y_shrinks_x, bool z_shrinks_xy,
                            dgi_accuracy accuracy, dgi_product *result);

/* Returns the weight. Coordinates beyond the product's dimension are not meaningful. */
double dgi_product_point(const dgi_product *self, int64_t index, double xi[3]);

/* The degree in reference coordinates, with that of the Jacobian. */
dgi_accuracy dgi_pull_back(const dgi_map *map, dgi_accuracy accuracy);

/* Each appends points to a rule, exact to a total degree, with xi zero. A patch's get normals. */
dge_status dgi_add_patch(dgi_rule *rule, const dgi_patch *patch, int degree);
dge_status dgi_add_cone(dgi_rule *rule, const dgi_patch *patch, const double apex[3], int degree);

#endif
