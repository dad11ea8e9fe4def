#include "support/check.h"

#include "io/lattice.h"

/* Each word is a node's three coordinates times the degree, as VTK 9.1 reports them. */
static void check_order(dge_shape shape, int degree, const char *wanted) {
    SCRATCH(pool, context);
    dgi_lattice lattice;
    OK(dgi_lattice_create(&pool, shape, degree, &lattice));
    char *const text = temporary_array(lattice.node_count, 4);
    for (int node = 0; node < lattice.node_count; node++) {
        for (int i = 0; i < 3; i++)
            text[4 * node + i] = (char)('0' + lround(lattice.xi[node][i] * degree));
        text[4 * node + 3] = node + 1 < lattice.node_count ? ' ' : '\0';
    }
    assert_string_equal(text, wanted);
}

static void nodes_are_in_vtk_order(void **state) {
    check_order(DGE_SHAPE_QUADRILATERAL, 3,
                "000 300 330 030 100 200 310 320 130 230 010 020 110 210 120 220");
    check_order(DGE_SHAPE_TRIANGLE, 5,
                "000 500 050 100 200 300 400 410 320 230 140 040 030 020 010 110 310 130 210 220 "
                "120");
    check_order(DGE_SHAPE_TETRAHEDRON, 5,
                "000 500 050 005 100 200 300 400 410 320 230 140 040 030 020 010 001 002 003 004 "
                "401 302 203 104 041 032 023 014 101 301 103 201 202 102 131 113 311 122 212 221 "
                "011 013 031 012 022 021 110 130 310 120 220 210 111 211 121 112");
    check_order(DGE_SHAPE_PRISM, 4,
                "000 400 040 004 404 044 100 200 300 310 220 130 030 020 010 104 204 304 314 224 "
                "134 034 024 014 001 002 003 401 402 403 041 042 043 110 210 120 114 214 124 101 "
                "201 301 102 202 302 103 203 303 311 221 131 312 222 132 313 223 133 031 021 011 "
                "032 022 012 033 023 013 111 211 121 112 212 122 113 213 123");
}

/* In VTK's memory 331 332 precede 031 032; its reader swaps them in a file of version 1.0. */
static void hexahedra_have_the_order_of_old_files(void **state) {
    check_order(DGE_SHAPE_HEXAHEDRON, 3,
                "000 300 330 030 003 303 333 033 100 200 310 320 130 230 010 020 103 203 313 323 "
                "133 233 013 023 001 002 301 302 031 032 331 332 011 021 012 022 311 321 312 322 "
                "101 201 102 202 131 231 132 232 110 210 120 220 113 213 123 223 111 211 121 221 "
                "112 212 122 222");
}

static void every_node_appears_once(void **state) {
    SCRATCH(pool, context);
    for (int p = 1; p <= 10; p++) {
        const int n = p + 1, triangle = n * (n + 1) / 2, tetrahedron = triangle * (n + 2) / 3;
        const int counts[] = {triangle, n * n, tetrahedron, n * n * n, triangle * n, tetrahedron};
        for (int shape = 0; shape < LENGTH(counts); shape++) {
            dgi_lattice lattice;
            OK(dgi_lattice_create(&pool, (dge_shape)shape, p, &lattice));
            assert_int_equal(lattice.node_count, counts[shape]);
            int seen[11][11][11] = {0};
            for (int node = 0; node < lattice.piece_count * lattice.node_count; node++) {
                const double *const xi = lattice.xi[node];
                for (int i = 0; i < 3; i++)
                    assert_between(xi[i], 0, 1);
                int *const piece = &seen[lround(xi[0] * p)][lround(xi[1] * p)][lround(xi[2] * p)];
                assert_int_not_equal(*piece, 1 + node / lattice.node_count);
                *piece = 1 + node / lattice.node_count;
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(nodes_are_in_vtk_order),
        TEST(hexahedra_have_the_order_of_old_files),
        TEST(every_node_appears_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
