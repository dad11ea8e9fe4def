/* Lanczos's method on T = (K - shift M)^-1 M, whose eigenvalues are theta = 1 / (value - shift),
 * with the restarts of Wu and Simon, "Thick-restart Lanczos method for large symmetric eigenvalue
 * problems".
 *
 * One Krylov space holds only one vector of a multiple eigenvalue. So converged pairs are locked,
 * and the search is repeated from a new random vector, orthogonal to them, until it finds nothing
 * nearer. ARPACK leaves such pairs to round-off, and keeps global state. */
#include "linalg/eigenpairs.h"

#include "base/numeric.h"
#include "base/team.h"
#include "linalg/dense.h"
#include "linalg/vector.h"

enum { SPARE_VECTORS = 24, STEPS_FOR_EACH_VECTOR = 200, MAX_PROJECTIONS = 4, STRIP = 256 };

/* Relative to theta: the residual of a converged pair, and the gap within which two are one. */
static const double CONVERGED = 1e-10, TIED = 1e-8;

/* Beside a theta this many times its own, a pair is spoilt by round-off, and must wait for the next
 * search. That happens with rigid motions, and with a shift at an eigenvalue. */
static const double DOMINANT = 1e4;

typedef struct search {
    const dgi_eigenproblem *problem;
    int count, locked_count;
    double *locked_thetas, *locked;
    int64_t steps_left;

    int capacity, length; /* of the basis, which is followed by the next Lanczos vector */
    double *basis, *momentum, *work; /* the second is M times that vector */
    double *projected;               /* T in the basis: row j up to column j */
    double beta;                     /* the length of the next vector before it was scaled */
    double *coefficients;

    double *thetas, *ritz; /* the eigenpairs of `projected`, rising */
    int *order;            /* of those, the nearest first */
    double *kept, *strips[2];
} search;

static double *vector_at(const search *self, double *vectors, int index) {
    return vectors + index * self->problem->size;
}

static double signed_root(double value) {
    return copysign(sqrt(fabs(value)), value);
}

static double distance(const search *self, double theta) {
    const double shift = self->problem->shift;
    return fabs(signed_root(shift + 1 / theta) - signed_root(shift));
}

static bool is_nearer(const search *self, double theta, double other) {
    return fabs(theta - other) > TIED * fabs(other) &&
           distance(self, theta) < distance(self, other);
}

static dge_status measure(search *self, double *x, double *norm) {
    const dgi_eigenproblem *const problem = self->problem;
    dge_context *const context = problem->context;
    TRY(problem->apply_mass(problem->user, x, self->momentum));
    *norm = sqrt(dgi_team_sum(context, dgi_dot(context, problem->size, x, self->momentum)));
    TRY(dgi_team_status(context));
    return dgi_check_entries(context, 1, norm);
}

/* Takes from x its parts along some vectors, and leaves their sizes in self->coefficients. */
static dge_status project_out(search *self, int count, double *vectors, double *x) {
    dge_context *const context = self->problem->context;
    const int64_t size = self->problem->size;
    for (int k = 0; k < count; k++)
        self->coefficients[k] = dgi_dot(context, size, vector_at(self, vectors, k), self->momentum);
    TRY(dgi_team_add_up(context, count, self->coefficients));
    dgi_combine(context, size, count, self->coefficients, vectors, self->work);
    dgi_add_scaled(context, size, -1, self->work, x);
    return DGE_OK;
}

/* Makes the next vector orthonormal to all others, and adds its parts along the basis to `row`.
 * Beta is 0 if nothing is left of it. */
static dge_status orthonormalise(search *self, double *row) {
    double *const x = vector_at(self, self->basis, self->length), before = 0, norm = 0;
    TRY(measure(self, x, &norm));
    self->beta = 0;
    for (int round = 0; round < MAX_PROJECTIONS && self->beta == 0; round++) {
        TRY(project_out(self, self->locked_count, self->locked, x));
        TRY(project_out(self, self->length, self->basis, x));
        for (int k = 0; k < self->length; k++)
            row[k] += self->coefficients[k];
        before = norm;
        TRY(measure(self, x, &norm));
        self->beta = norm > 0.7 * before ? norm : 0;
    }
    if (self->locked_count + self->length == self->problem->dimension)
        self->beta = 0;
    for (int64_t i = 0; i < self->problem->size && self->beta > 0; i++) {
        x[i] /= norm;
        self->momentum[i] /= norm;
    }
    return DGE_OK;
}

static dge_status step(search *self) {
    const dgi_eigenproblem *const problem = self->problem;
    if (self->steps_left-- == 0)
        return FAIL(problem->context, DGE_ERROR_NUMERIC,
                    "the modes do not converge, as too many lie about equally far from the given "
                    "frequency; give one nearer to them, or ask for more");
    TRY(dgi_progress(problem->context, "the search for modes",
                     (double)self->locked_count / (self->count + 1)));
    double *const row = self->projected + (int64_t)self->length++ * self->capacity;
    ZERO(row, self->capacity);
    TRY(problem->solve(problem->user, self->momentum, vector_at(self, self->basis, self->length)));
    return orthonormalise(self, row);
}

static dge_status find_ritz_pairs(search *self) {
    const int64_t n = self->length;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j <= i; j++)
            self->ritz[i * n + j] = self->ritz[j * n + i] = self->projected[i * self->capacity + j];
    TRY(dgi_symmetric_eigen(self->problem->context, self->length, self->ritz, true, self->thetas));
    /* The nearest lie at the two ends. */
    for (int k = 0, low = 0, high = self->length - 1; k < n; k++)
        self->order[k] =
            distance(self, self->thetas[low]) < distance(self, self->thetas[high]) ? low++ : high--;
    return DGE_OK;
}

static const double *ritz_vector(const search *self, int index) {
    return self->ritz + (int64_t)index * self->length;
}

static bool has_converged(const search *self, int index) {
    return self->beta * fabs(ritz_vector(self, index)[self->length - 1]) <=
           CONVERGED * fabs(self->thetas[index]);
}

/* How many of the nearest Ritz pairs belong in the result, and are clear of round-off. */
static int count_wanted(const search *self) {
    const double largest = fmax(-self->thetas[0], self->thetas[self->length - 1]);
    int wanted = 0;
    for (; wanted < self->length; wanted++) {
        const double theta = self->thetas[self->order[wanted]];
        int rank = wanted;
        for (int k = 0; k < self->locked_count; k++)
            rank += !is_nearer(self, theta, self->locked_thetas[k]);
        if (rank >= self->count || DOMINANT * fabs(theta) < largest)
            break;
    }
    return wanted;
}

/* The nearest Ritz pair on its side of the shift. */
static bool is_extreme(const search *self, int index) {
    return index == (self->thetas[index] < 0 ? 0 : self->length - 1);
}

/* That nothing is wanted is certain only once the extremes have converged. */
static bool is_settled(const search *self, int wanted) {
    for (int k = 0; k < self->length; k++)
        if ((wanted > 0 ? k < wanted : is_extreme(self, self->order[k])) &&
            !has_converged(self, self->order[k]))
            return false;
    return true;
}

/* Once the result is full, the pair takes the place of the farthest. */
static void lock(search *self, int index) {
    int place = 0;
    for (int k = 1; k < self->locked_count; k++)
        if (distance(self, self->locked_thetas[k]) > distance(self, self->locked_thetas[place]))
            place = k;
    if (self->locked_count < self->count)
        place = self->locked_count++;
    self->locked_thetas[place] = self->thetas[index];
    dgi_combine(self->problem->context, self->problem->size, self->length, ritz_vector(self, index),
                self->basis, vector_at(self, self->locked, place));
}

/* Replaces the basis, in place, by the combinations in the rows of self->kept. */
static void rotate_basis(search *self, int kept_count) {
    const int64_t size = self->problem->size;
    for (int64_t first = 0; first < size; first += STRIP) {
        const int64_t width = dgi_min(STRIP, size - first);
        for (int k = 0; k < self->length; k++)
            COPY(self->strips[0] + k * width, vector_at(self, self->basis, k) + first, width);
        dgi_multiply('N', 'N', kept_count, (int)width, self->length, 1, self->kept, self->strips[0],
                     0, self->strips[1]);
        for (int k = 0; k < kept_count; k++)
            COPY(vector_at(self, self->basis, k) + first, self->strips[1] + k * width, width);
    }
    COPY(vector_at(self, self->basis, kept_count), vector_at(self, self->basis, self->length),
         size);
    self->length = kept_count;
}

static void restart(search *self, int wanted) {
    int kept_count = 0;
    for (int k = 0; k < self->length; k++) {
        const int index = self->order[k];
        if (k >= (wanted + self->length) / 2 && !is_extreme(self, index))
            continue;
        double *const row = self->projected + (int64_t)kept_count * self->capacity;
        ZERO(row, kept_count);
        row[kept_count] = self->thetas[index];
        COPY(self->kept + (int64_t)kept_count * self->length, ritz_vector(self, index),
             self->length);
        kept_count++;
    }
    rotate_basis(self, kept_count);
}

/* Searches one Krylov space, and locks the `wanted` pairs that it holds. */
static dge_status search_from(search *self, uint64_t seed, int *wanted) {
    self->length = *wanted = 0;
    self->problem->fill_randomly(self->problem->user, seed, self->basis);
    TRY(orthonormalise(self, self->projected));
    while (self->beta > 0) {
        TRY(step(self));
        const bool full = self->length == self->capacity;
        /* In a long basis the Ritz pairs cost more than a step. */
        if (!full && self->beta > 0 && self->length % (1 + self->length / 16) != 0)
            continue;
        TRY(find_ritz_pairs(self));
        *wanted = count_wanted(self);
        if (is_settled(self, *wanted))
            break;
        if (full)
            restart(self, *wanted);
    }
    for (int k = 0; k < *wanted; k++)
        lock(self, self->order[k]);
    return DGE_OK;
}

/* Turns the locked thetas into rising values. */
static void sort_result(search *self) {
    const int64_t size = self->problem->size;
    double *const values = self->locked_thetas;
    for (int k = 0; k < self->count; k++)
        values[k] = self->problem->shift + 1 / values[k];
    for (int k = 0; k < self->count; k++) {
        int least = k;
        for (int other = k + 1; other < self->count; other++)
            least = values[other] < values[least] ? other : least;
        if (least == k)
            continue;
        const double value = values[k];
        values[k] = values[least];
        values[least] = value;
        COPY(self->work, vector_at(self, self->locked, k), size);
        COPY(vector_at(self, self->locked, k), vector_at(self, self->locked, least), size);
        COPY(vector_at(self, self->locked, least), self->work, size);
    }
}

static dge_status allocate(dgi_pool *pool, search *self) {
    const int64_t size = self->problem->size, capacity = self->capacity;
    ALLOCATE(pool, self->basis, (capacity + 1) * size);
    ALLOCATE(pool, self->momentum, size);
    ALLOCATE(pool, self->work, size);
    ALLOCATE(pool, self->projected, capacity * capacity);
    ALLOCATE(pool, self->ritz, capacity * capacity);
    ALLOCATE(pool, self->kept, capacity * capacity);
    ALLOCATE(pool, self->coefficients, capacity);
    ALLOCATE(pool, self->thetas, capacity);
    ALLOCATE(pool, self->order, capacity);
    for (int k = 0; k < 2; k++)
        ALLOCATE(pool, self->strips[k], capacity * STRIP);
    return DGE_OK;
}

dge_status dgi_find_eigenpairs(const dgi_eigenproblem *problem, int count, double *values,
                               double *vectors) {
    search self = {problem, count, .capacity = 2 * count + SPARE_VECTORS};
    self.locked_thetas = values;
    self.locked = vectors;
    self.steps_left = (int64_t)STEPS_FOR_EACH_VECTOR * self.capacity;
    SCRATCH(scratch, problem->context);
    TRY(allocate(&scratch, &self));
    int found = 1;
    for (uint64_t seed = 1; found > 0; seed++)
        TRY(search_from(&self, seed, &found));
    if (self.locked_count < count)
        return FAIL(problem->context, DGE_ERROR_NUMERIC,
                    "round-off hides all but %d of the modes: the densities differ too much",
                    self.locked_count);
    sort_result(&self);
    return DGE_OK;
}
