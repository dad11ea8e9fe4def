#include "form/loads/subfaults.h"

#include "kernels/point_moments.h"
#include "linalg/vector.h"
#include "mesh/build.h"
#include "space/basis.h"
#include "space/part.h"

/* A hexahedron with this many subfaults is crowded. */
enum { CROWD = 4 };

typedef struct dgi_subfault_site {
    const dgi_point_source *source;
    dgi_site site;
    double share; /* a source on a face counts as the mean over the cells there */
} subfault_site;

/* A cell and its subfaults. */
typedef struct patch {
    int64_t cell, count, size;
    int line_nodes; /* of a crowded hexahedron, which has `bundles`; any other has 0, and `numbers`
                     */
    dgi_slip *slips;
    float *bundles;
    double *factors, *numbers, *load; /* the numbers are the loads of unit slips */
    double scale;                     /* of the bundles, which keeps them in the range of a float */
    double start, end;                /* of the slip */
    double time;                      /* of `load`, between those; at the start it counts as zero */
} patch;

struct dgi_subfaults {
    const dge_space *space;
    int64_t count, work;
    patch *patches;
};

dge_status dgi_add_subfault_sites(dgi_subfault_sites *sites, const dge_space *space,
                                  const dgi_point_source *source, const dgi_hits *hits) {
    for (const dgi_hit *hit = hits->at; hit < hits->at + hits->count; hit++) {
        const int64_t cell = dgi_local_cell(space, hit->cell);
        if (cell < 0)
            continue;
        REQUIRE(CONTEXT(space), !dgi_is_dropped(&source->slip),
                "this model's earthquakes were trimmed for a space that is divided otherwise");
        GROW(sites->pool, sites->cells, sites->count + 1);
        GROW(sites->pool, sites->at, sites->count + 1);
        subfault_site *const own = &sites->at[sites->count];
        sites->cells[sites->count++] = cell;
        own->source = source;
        own->share = 1 / (double)hits->count;
        COPY(own->site.x, hit->x, 3);
        COPY(own->site.xi, hit->xi, 3);
    }
    return DGE_OK;
}

static int64_t bundle_count(const patch *self) {
    return (self->count + DGI_BUNDLE - 1) / DGI_BUNDLE;
}

static void fill_bundle(const patch *self, const dgi_basis *basis, const subfault_site *given,
                        int64_t index) {
    const int n = self->line_nodes;
    double numbers[6 * DGI_MAX_LINE_NODES + 9], *next = numbers;
    for (int axis = 0; axis < 3; axis++, next += 2 * (int64_t)n)
        dgi_lagrange_evaluate(&basis->space->lines[n - 1], given->site.xi[axis], next, next + n);
    dgi_matrix3 jacobian, inverse;
    dgi_map_evaluate(&basis->map, given->site.xi, NULL, &jacobian);
    dgi_invert3(&jacobian, &inverse);
    for (int k = 0; k < 9; k++)
        *next++ = given->share / self->scale *
                  dgi_dot3(given->source->tensor.at[k / 3], inverse.at[k % 3]);
    float *const own = self->bundles + index / DGI_BUNDLE * dgi_bundle_size(n) + index % DGI_BUNDLE;
    for (int64_t k = 0; k < next - numbers; k++)
        own[k * DGI_BUNDLE] = (float)numbers[k];
}

static void fill_load(const patch *self, dgi_basis *basis, const subfault_site *given,
                      int64_t index) {
    dgi_basis_evaluate(basis, &given->site, DGI_GRADIENTS);
    for (int k = 0; k < basis->count; k++)
        for (int64_t c = 0; c < 3; c++)
            self->numbers[index * self->size + 3 * (int64_t)basis->indices[k] + c] =
                given->share * dgi_dot3(given->source->tensor.at[c], basis->gradients[k]);
}

/* The patches lie one after another in a few long arrays, which a step reads as streams. */
typedef struct arrays {
    dgi_slip *slips;
    float *bundles;
    double *factors, *numbers, *loads, *sums;
} arrays;

static int64_t number_count(const patch *self) {
    return self->line_nodes > 0 ? 0 : self->count * self->size;
}

static int64_t float_count(const patch *self) {
    return self->line_nodes > 0 ? bundle_count(self) * dgi_bundle_size(self->line_nodes) : 0;
}

static dge_status allocate_arrays(dgi_pool *pool, const dgi_subfaults *self,
                                  const dgi_subfault_sites *sites, arrays *room) {
    int64_t factors = 0, numbers = 0, floats = 0, loads = 0, sums = 0;
    for (const patch *own = self->patches; own < self->patches + self->count; own++) {
        factors += own->count;
        floats += float_count(own);
        numbers += number_count(own);
        loads += own->size;
    }
    for (int64_t i = 0; i < sites->count; i++)
        sums += dgi_sum_count(&sites->at[i].source->slip);
    ALLOCATE(pool, room->slips, sites->count);
    ALLOCATE(pool, room->factors, factors);
    ALLOCATE(pool, room->bundles, floats);
    ALLOCATE(pool, room->numbers, numbers);
    ALLOCATE(pool, room->loads, loads);
    ALLOCATE(pool, room->sums, sums);
    return DGE_OK;
}

/* It copies the sums, since the model may free its own. */
static void fill_patch(patch *self, dgi_basis *basis, const subfault_site *sites,
                       const int64_t *indices, arrays *room) {
    self->slips = room->slips;
    self->factors = room->factors;
    self->bundles = room->bundles;
    self->numbers = room->numbers;
    self->load = room->loads;
    room->slips += self->count;
    room->factors += self->count;
    room->bundles += float_count(self);
    room->numbers += number_count(self);
    room->loads += self->size;
    for (int64_t k = 0; k < 3 * self->count; k++)
        self->scale = fmax(self->scale, dgi_norm3(sites[indices[k / 3]].source->tensor.at[k % 3]));
    for (int64_t i = 0; i < self->count; i++) {
        const subfault_site *const given = &sites[indices[i]];
        self->slips[i] = given->source->slip;
        dgi_copy_sums(&self->slips[i], &room->sums);
        self->start = fmin(self->start, dgi_slip_start(&self->slips[i]));
        self->end = fmax(self->end, dgi_slip_end(&self->slips[i]));
        if (self->line_nodes > 0)
            fill_bundle(self, basis, given, i);
        else
            fill_load(self, basis, given, i);
    }
    self->time = self->start;
}

dge_status dgi_subfaults_create(dgi_pool *pool, const dge_space *space,
                                const dgi_subfault_sites *sites, dgi_subfaults **subfaults) {
    if (sites->count == 0)
        return DGE_OK;
    SCRATCH(scratch, pool->context);
    NEW(&scratch, dgi_basis, basis, 1);
    dgi_lists by_cell;
    TRY(dgi_lists_from_keys(&scratch, sites->count, sites->cells, space->mesh->cell_count,
                            &by_cell));
    NEW(pool, dgi_subfaults, self, 1);
    self->space = space;
    for (int64_t k = 0; k < space->mesh->cell_count; k++) {
        const int64_t cell = space->mesh->order[k], count = dgi_list_size(&by_cell, cell);
        if (count == 0)
            continue;
        GROW(pool, self->patches, self->count + 1);
        const int64_t size = 3 * (int64_t)dgi_cell_size(space, cell);
        self->patches[self->count++] =
            (patch){cell,
                    count,
                    size,
                    dgi_is_collocated(space, cell) && count >= CROWD ? space->degrees[cell] + 1 : 0,
                    .start = INFINITY,
                    .end = -INFINITY};
        self->work += count * size;
    }
    arrays room;
    TRY(allocate_arrays(pool, self, sites, &room));
    for (patch *own = self->patches; own < self->patches + self->count; own++) {
        dgi_basis_select(basis, space, own->cell);
        fill_patch(own, basis, sites->at, dgi_list(&by_cell, own->cell), &room);
    }
    *subfaults = self;
    return DGE_OK;
}

/* So many bundles stay in the first cache. Factors too small to count are dropped, since their
 * products could be subnormal, which is slow. */
static void sum_bundles(const dge_context *context, const patch *self) {
    enum { MOST = 8 * DGI_BUNDLE };
    double largest = 0;
    for (int64_t i = 0; i < self->count; i++)
        largest = fabs(self->factors[i]) > largest ? fabs(self->factors[i]) : largest;
    const double unit = largest > 1e-200 ? 1 / largest : 0;
    for (int64_t first = 0; first < self->count && unit > 0; first += MOST) {
        const int64_t count = dgi_min(MOST, self->count - first);
        float factors[MOST] = {0};
        for (int64_t i = 0; i < count; i++) {
            const double factor = unit * self->factors[first + i];
            factors[i] = fabs(factor) > 1e-12 ? (float)factor : 0;
        }
        DGI_SIMD_CHOOSE(context, dgi_add_point_moments)
        (self->line_nodes, (count + DGI_BUNDLE - 1) / DGI_BUNDLE,
         self->bundles + first / DGI_BUNDLE * dgi_bundle_size(self->line_nodes), factors,
         largest * self->scale, self->load);
    }
}

/* From the factors to the load. */
static void sum_patch(const dge_context *context, const patch *self) {
    ZERO(self->load, self->size);
    if (self->line_nodes > 0) {
        sum_bundles(context, self);
        return;
    }
    for (int64_t i = 0; i < self->count; i++) {
        const double factor = self->factors[i], *const own = self->numbers + i * self->size;
#pragma omp simd
        for (int64_t k = 0; k < self->size; k++)
            self->load[k] += factor * own[k];
    }
}

static void prefetch_slips(const patch *self, double time) {
    for (const dgi_slip *slip = self->slips; slip < self->slips + self->count; slip++) {
        const double row = (time - slip->time) / slip->width + 1;
        if (!(row >= 0 && row < (double)slip->count))
            continue;
        __builtin_prefetch(slip->sums + (int64_t)row);
        __builtin_prefetch(slip->sums + (int64_t)row + 2);
    }
}

void dgi_subfaults_evaluate(dgi_subfaults *self, double time) {
    if (self == NULL)
        return;
    const dge_context *const context = CONTEXT(self->space);
#pragma omp parallel for schedule(dynamic, 16) num_threads(dgi_threads_for(context, self->work))
    for (int64_t p = 0; p < self->count; p++) {
        patch *const own = &self->patches[p];
        const double previous = own->time;
        own->time = fmin(fmax(time, own->start), own->end);
        if (own->time == previous || own->time == own->start)
            continue;
        for (int64_t i = 0; i < own->count; i++)
            own->factors[i] = dgi_slip_value(&own->slips[i], own->time);
        if (p + 1 < self->count)
            prefetch_slips(own + 1, time);
        sum_patch(context, own);
    }
}

static void add_patch(const dge_space *space, const patch *self, double scale, dgi_array sum) {
    const int64_t *const nodes = dgi_list(&space->cell_nodes, self->cell);
    for (int64_t k = 0; k < self->size / 3; k++)
        for (int64_t c = 0; c < 3; c++)
            dgi_add_to(sum, 3 * nodes[k] + c, scale * self->load[3 * k + c]);
}

void dgi_subfaults_add(const dgi_subfaults *self, double scale, dgi_array sum) {
    for (int64_t p = 0; self != NULL && p < self->count; p++)
        if (self->patches[p].time > self->patches[p].start)
            add_patch(self->space, &self->patches[p], scale, sum);
}

double dgi_subfaults_size(const dgi_subfaults *self) {
    double size = 0;
    for (int64_t p = 0; self != NULL && p < self->count; p++) {
        const patch *const own = &self->patches[p];
        for (int64_t k = 0; own->time > own->start && k < own->size; k++)
            size += fabs(own->load[k]);
    }
    return size;
}

static dge_status evaluate_slip(void *slip, double time, double *value) {
    *value = dgi_slip_value(slip, time);
    return DGE_OK;
}

static double next_slip_break(void *slip, double time) {
    return dgi_slip_next_break(slip, time);
}

static dge_status find_moments(const dgi_interval *interval, dgi_slip *slip, double *moments) {
    ZERO(moments, interval->count);
    if (interval->start >= dgi_slip_end(slip))
        moments[0] = dgi_final_slip(slip);
    else if (interval->end > dgi_slip_start(slip))
        TRY(dgi_add_moments(interval,
                            &(dgi_integrand){1, evaluate_slip, next_slip_break, slip, false},
                            moments, NULL));
    return DGE_OK;
}

dge_status dgi_subfaults_add_moments(dgi_subfaults *self, const dgi_interval *interval,
                                     double *moments) {
    SCRATCH(scratch, interval->context);
    double *of_slips = NULL;
    for (int64_t p = 0; self != NULL && p < self->count; p++) {
        patch *const own = &self->patches[p];
        own->time = own->start;
        if (interval->end <= own->start)
            continue;
        GROW(&scratch, of_slips, own->count * interval->count);
        for (int64_t i = 0; i < own->count; i++)
            TRY(find_moments(interval, &own->slips[i], of_slips + i * interval->count));
        for (int j = 0; j < interval->count; j++) {
            for (int64_t i = 0; i < own->count; i++)
                own->factors[i] = of_slips[i * interval->count + j];
            sum_patch(interval->context, own);
            add_patch(self->space, own, 1,
                      dgi_doubles(moments + j * dgi_unknown_count(self->space)));
        }
    }
    return DGE_OK;
}
