#include "linalg/aggregation.h"

#include "base/numeric.h"

/* A link is weak below this share of its node's strongest, as one from a soft to a stiff part is.
 */
static const double WEAK = 0.02;

/* A motion that is left with less than this share of its length depends on the others. */
static const double DEPENDENT = 1e-8;

/* The strength of a link is the sum of the squares of its entries, scaled by the diagonal. */
static dge_status find_strong_links(const dge_matrix *matrix, int width, dge_matrix **result) {
    const int64_t nodes = matrix->row_count / width;
    SCRATCH(scratch, CONTEXT(matrix));
    NEW(&scratch, double, diagonal, matrix->row_count);
    NEW(&scratch, double, sums, nodes);
    NEW(&scratch, int64_t, neighbours, nodes);
    for (int64_t row = 0; row < matrix->row_count; row++)
        diagonal[row] = dgi_matrix_entry(matrix, row, row);
    TRY(dgi_matrix_create(CONTEXT(matrix), nodes, nodes, 0, result));
    dge_matrix *const links = *result;
    for (int64_t node = 0, end = 0; node < nodes; node++) {
        int64_t count = 0;
        double strongest = 0;
        for (int64_t row = node * width; row < (node + 1) * width; row++)
            for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++) {
                const int64_t column = matrix->columns[k], other = column / width;
                const double value = matrix->values[k];
                const double square = value / diagonal[row] * (value / diagonal[column]);
                if (other == node || !(square > 0))
                    continue;
                if (sums[other] == 0)
                    neighbours[count++] = other;
                sums[other] += square;
                strongest = fmax(strongest, sums[other]);
            }
        GROW(POOL(links), links->columns, end + count);
        GROW(POOL(links), links->values, end + count);
        for (int64_t k = 0; k < count; k++) {
            links->columns[end] = neighbours[k];
            links->values[end] = sums[neighbours[k]];
            end += sums[neighbours[k]] >= WEAK * strongest;
            sums[neighbours[k]] = 0;
        }
        links->offsets[node + 1] = end;
    }
    return DGE_OK;
}

/* A node whose neighbours are all free starts an aggregate with them, and the rest join the one
 * that holds them most. Aggregates count from 1, and a node without links is in none. */
static int64_t group_nodes(const dge_matrix *links, int64_t *cores, int64_t *aggregates) {
    const int64_t *const offsets = links->offsets;
    int64_t count = 0;
    for (int64_t node = 0; node < links->row_count; node++) {
        bool starts = cores[node] == 0 && offsets[node + 1] > offsets[node];
        for (int64_t k = offsets[node]; starts && k < offsets[node + 1]; k++)
            starts = cores[links->columns[k]] == 0;
        if (!starts)
            continue;
        cores[node] = ++count;
        for (int64_t k = offsets[node]; k < offsets[node + 1]; k++)
            cores[links->columns[k]] = count;
    }
    for (int64_t node = 0; node < links->row_count; node++) {
        aggregates[node] = cores[node];
        double strongest = 0;
        for (int64_t k = offsets[node]; cores[node] == 0 && k < offsets[node + 1]; k++)
            if (cores[links->columns[k]] > 0 && links->values[k] > strongest) {
                strongest = links->values[k];
                aggregates[node] = cores[links->columns[k]];
            }
    }
    return count;
}

static double dot(int64_t length, const double *x, const double *y) {
    double sum = 0;
    for (int64_t i = 0; i < length; i++)
        sum += x[i] * y[i];
    return sum;
}

/* Gram and Schmidt's method, twice over, on `count` rows. Row j was the sum over i of
 * factors[i][j] times the new row i. */
static void orthonormalise(int count, int64_t length, double *rows, double *factors) {
    for (int j = 0; j < count; j++) {
        double *const row = rows + j * length;
        const double before = sqrt(dot(length, row, row));
        for (int k = 0; k < 2 * j; k++) {
            const double *const earlier = rows + k % j * length;
            const double share = dot(length, row, earlier);
            factors[k % j * count + j] += share;
            for (int64_t i = 0; i < length; i++)
                row[i] -= share * earlier[i];
        }
        const double after = sqrt(dot(length, row, row));
        const bool independent = after > DEPENDENT * before;
        factors[j * count + j] = independent ? after : 0;
        for (int64_t i = 0; i < length; i++)
            row[i] = independent ? row[i] / after : 0;
    }
}

dge_status dgi_aggregate(dgi_pool *pool, const dge_matrix *matrix, const dgi_motions *motions,
                         dge_matrix **basis, dgi_motions *coarse) {
    const int64_t size = matrix->row_count, n = motions->count;
    AUTO_RELEASE dge_matrix *links = NULL;
    TRY(find_strong_links(matrix, motions->width, &links));
    SCRATCH(scratch, CONTEXT(matrix));
    NEW(&scratch, int64_t, cores, links->row_count);
    NEW(&scratch, int64_t, aggregates, links->row_count);
    const int64_t count = group_nodes(links, cores, aggregates);

    AUTO_RELEASE dge_matrix *pieces = NULL;
    TRY(dgi_matrix_create(CONTEXT(matrix), size, count * n, size * n, &pieces));
    for (int64_t row = 0, end = 0; row < size; row++) {
        const int64_t aggregate = aggregates[row / motions->width] - 1;
        for (int64_t j = 0; j < n && aggregate >= 0 && dgi_matrix_entry(matrix, row, row) > 0;
             j++) {
            pieces->columns[end] = aggregate * n + j;
            pieces->values[end++] = motions->values[row * n + j];
        }
        pieces->offsets[row + 1] = end;
    }
    AUTO_RELEASE dge_matrix *rows = NULL;
    TRY(dgi_matrix_transpose(pieces, &rows));
    *coarse = (dgi_motions){motions->count, motions->count, NULL};
    ALLOCATE(pool, coarse->values, count * n * n);
    for (int64_t a = 0; a < count; a++) {
        const int64_t *const offsets = rows->offsets + a * n;
        orthonormalise(motions->count, offsets[1] - offsets[0], rows->values + offsets[0],
                       coarse->values + a * n * n);
    }
    return dgi_matrix_transpose(rows, basis);
}
