/* The load of a model's subfaults. They are too many to be a term each, so each cell sums its own,
 * and only while they slip. A rank keeps those of its cells alone. NULL stands for none. */
#ifndef DGI_SUBFAULTS_H
#define DGI_SUBFAULTS_H

#include "form/loads/moments.h"
#include "linalg/array.h"
#include "model/model.h"
#include "space/space.h"

typedef struct dgi_subfaults dgi_subfaults;

/* The places of subfaults in the cells of a space, gathered in `pool`. */
typedef struct dgi_subfault_sites {
    dgi_pool *pool;
    int64_t count, *cells;
    struct dgi_subfault_site *at;
} dgi_subfault_sites;

/* `hits` are those in the whole mesh. The source must outlast the list. */
dge_status dgi_add_subfault_sites(dgi_subfault_sites *sites, const dge_space *space,
                                  const dgi_point_source *source, const dgi_hits *hits);

dge_status dgi_subfaults_create(dgi_pool *pool, const dge_space *space,
                                const dgi_subfault_sites *sites, dgi_subfaults **subfaults);

/* These are as their namesakes in loads.h. */
void dgi_subfaults_evaluate(dgi_subfaults *self, double time);
void dgi_subfaults_add(const dgi_subfaults *self, double scale, dgi_array sum);
double dgi_subfaults_size(const dgi_subfaults *self);
dge_status dgi_subfaults_add_moments(dgi_subfaults *self, const dgi_interval *interval,
                                     double *moments);

#endif
