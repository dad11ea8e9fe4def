#include "support/earthquakes.h"

#include <stdio.h>

#include "space/basis.h"

static const double DEGREE = M_PI / 180;

const char *write_text(const char *name, const char *format, ...) {
    const char *const path = temporary_path(name);
    FILE *const file = fopen(path, "w");
    assert_non_null(file);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(file, format, arguments);
    va_end(arguments);
    assert_int_equal(fclose(file), 0);
    return path;
}

dge_mesh *crust_mesh(void) {
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, 3, (double[]){-1e4, -1e4, -9500}, (double[]){1e4, 1e4, 500},
                           (int64_t[]){3, 3, 2}, DGE_BOX_TENSOR, &mesh));
    return keep(mesh);
}

dge_model *crust_model(dge_mesh *mesh) {
    return uniform_model(mesh, 2500, 3e10, 2e10, 0);
}

void measure_tensor(dge_mesh *mesh, dge_model *model, double time, double tensor[6],
                    double *centre) {
    dge_space *const space = make_space(mesh, DGE_FAMILY_SPECTRAL, 2);
    double *const load = temporary_array(count_unknowns(space), sizeof *load);
    OK(dge_form_evaluate_load(make_form(space, model), time, load));
    dgi_basis *const basis = temporary_array(1, sizeof *basis);
    double first[3][3] = {{0}}, second[3][3] = {{0}};
    for (int64_t cell = 0; cell < dge_mesh_cell_count(mesh); cell++) {
        dgi_basis_select(basis, space, cell);
        for (int k = 0; k < basis->size; k++) {
            dgi_site site;
            double *const force = load + 3 * basis->nodes[k];
            dgi_basis_node_site(basis, k, &site);
            for (int m = 0; m < 9; m++) {
                first[m / 3][m % 3] += force[m / 3] * site.x[m % 3];
                second[m / 3][m % 3] += force[m / 3] * site.x[m % 3] * site.x[m % 3] / 2;
            }
            force[0] = force[1] = force[2] = 0;
        }
    }
    const double found[6] = {first[0][0], first[1][1], first[2][2],
                             first[1][2], first[0][2], first[0][1]};
    memcpy(tensor, found, sizeof found);
    for (int i = 0; centre != NULL && i < 3; i++)
        centre[i] = second[0][i] / first[0][i];
}

void textbook_tensor(double strike, double dip, double rake, double moment, double tensor[6]) {
    const double f = strike * DEGREE, d = dip * DEGREE, r = rake * DEGREE;
    const double north_north =
        -(sin(d) * cos(r) * sin(2 * f) + sin(2 * d) * sin(r) * pow(sin(f), 2));
    const double north_east = sin(d) * cos(r) * cos(2 * f) + sin(2 * d) * sin(r) * sin(2 * f) / 2;
    const double north_down = -(cos(d) * cos(r) * cos(f) + cos(2 * d) * sin(r) * sin(f));
    const double east_east = sin(d) * cos(r) * sin(2 * f) - sin(2 * d) * sin(r) * pow(cos(f), 2);
    const double east_down = -(cos(d) * cos(r) * sin(f) - cos(2 * d) * sin(r) * cos(f));
    const double unit[6] = {east_east,   north_north, sin(2 * d) * sin(r),
                            -north_down, -east_down,  north_east};
    for (int k = 0; k < 6; k++)
        tensor[k] = moment * unit[k];
}

static dge_status to_map(void *user, int64_t count, double *pairs) {
    for (double *at = pairs; at < pairs + 2 * count; at += 2) {
        const double east = 1e5 * (at[0] - 30), north = 1e5 * (at[1] - 40);
        at[0] = cos(20 * DEGREE) * east - sin(20 * DEGREE) * north;
        at[1] = sin(20 * DEGREE) * east + cos(20 * DEGREE) * north;
    }
    return DGE_OK;
}

static dge_status from_map(void *user, int64_t count, double *pairs) {
    for (double *at = pairs; at < pairs + 2 * count; at += 2) {
        const double x = at[0] / 1e5, y = at[1] / 1e5;
        at[0] = 30 + cos(20 * DEGREE) * x + sin(20 * DEGREE) * y;
        at[1] = 40 - sin(20 * DEGREE) * x + cos(20 * DEGREE) * y;
    }
    return DGE_OK;
}

dge_projection *turned_map(void) {
    dge_projection *map = NULL;
    OK(dge_projection_create(context, to_map, from_map, NULL, &map));
    return keep(map);
}
