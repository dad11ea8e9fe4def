/* The reference simplex of the mixed methods, and each cell's matrices from it. */
#include "form/mixed/mixed.h"

/* A side's rule also integrates users' functions. */
enum { EXTRA_POINTS = 4 };

static void place_face_points(int degree, dgi_mixed_element *self) {
    dgi_line_rule along, across = {.count = 1, .weights = {0.5}};
    dgi_gauss_rule(degree + EXTRA_POINTS, 0, &along);
    if (self->dimension == 3)
        dgi_gauss_rule(degree + EXTRA_POINTS, 1, &across);
    double *value = self->face_values;
    for (int q = 0; q < self->point_count; q++) {
        const double a = along.points[q % along.count], b = across.points[q / along.count];
        self->weights[q] = 2 * along.weights[q % along.count] * across.weights[q / along.count];
        COPY(self->barycentric[q], ((double[]){(1 - a) * (1 - b), a * (1 - b), b}), 3);
        /* Legendre's polynomials on an edge, and Dubiner's on a triangle. */
        for (int i = 0; i <= degree; i++)
            for (int j = 0; j <= (self->dimension == 3 ? degree - i : 0); j++)
                *value++ = sqrt((2 * i + 1) * (self->dimension == 3 ? i + j + 1 : 1)) *
                           dgi_jacobi(i, 0, 0, 2 * a - 1) * pow(1 - b, i) *
                           dgi_jacobi(j, 2 * i + 1, 0, 2 * b - 1);
    }
}

static dge_status integrate_slopes(const dge_space *space, dgi_mixed_element *self) {
    SCRATCH(scratch, CONTEXT(space));
    dgi_rule rule = {.pool = &scratch};
    TRY(dgi_cell_rule(space->mesh, 0, dgi_form_accuracy(space, 0), &rule));
    const double constant = space->modes[0].constant;
    for (int64_t q = 0; q < rule.count; q++) {
        double values[DGI_MAX_MODES], gradients[DGI_MAX_MODES][3], *slope = self->slopes;
        dgi_modes_evaluate(&self->modes, rule.sites[0][q].xi, values, gradients);
        for (int axis = 0; axis < self->dimension; axis++)
            for (int m = 0; m < self->mode_count; m++)
                for (int p = 0; p < self->low_count; p++)
                    *slope++ +=
                        rule.weights[q] * constant * constant * gradients[m][axis] * values[p];
    }
    return DGE_OK;
}

static void integrate_trace(const dgi_mixed_element *self, int code, double *trace) {
    const int64_t count = self->face_mode_count;
    for (int q = 0; q < self->point_count; q++) {
        double xi[4] = {0}, values[DGI_MAX_MODES]; /* corner c is 1 along axis c - 1 */
        for (int k = 0, rest = code; k < dgi_dimension(self->dimension); k++, rest /= 4)
            xi[rest % 4] = self->barycentric[q][k];
        dgi_modes_evaluate(&self->modes, xi + 1, values, NULL);
        for (int m = 0; m < self->mode_count; m++)
            for (int l = 0; l < count; l++)
                trace[m * count + l] +=
                    self->weights[q] * values[m] * self->face_values[q * count + l];
    }
}

/* Both cells of a face take its corners in the face's own order, whatever their numbering. */
static int side_code(const dge_mesh *mesh, int64_t cell, int64_t face) {
    const int64_t *const corners = dgi_list(&mesh->cell_nodes, cell);
    const int64_t *const nodes = dgi_face_corners(mesh, face, mesh->faces[face].cells[0] != cell);
    int code = 0;
    for (int k = mesh->dimension - 1; k >= 0; k--) {
        int corner = 0;
        while (corners[corner] != nodes[k])
            corner++;
        code = 4 * code + corner;
    }
    return code;
}

static dge_status integrate_traces(dgi_pool *pool, const dge_mesh *mesh, dgi_mixed_element *self) {
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int s = 0; s < self->side_count; s++) {
            const int code = side_code(mesh, cell, dgi_list(&mesh->cell_faces, cell)[s]);
            if (self->traces[code] != NULL)
                continue;
            ALLOCATE(pool, self->traces[code], (int64_t)self->mode_count * self->face_mode_count);
            integrate_trace(self, code, self->traces[code]);
        }
    return DGE_OK;
}

dge_status dgi_mixed_element_create(dgi_pool *pool, const dge_space *space,
                                    dgi_mixed_element *element) {
    const int d = space->mesh->dimension, degree = space->degrees[0], line = degree + EXTRA_POINTS;
    *element = (dgi_mixed_element){
        .dimension = d,
        .side_count = d + 1,
        .mode_count = dgi_mode_count(d, degree),
        .low_count = dgi_mode_count(d, degree - 1),
        .face_mode_count = d == 3 ? dgi_mode_count(2, degree) : degree + 1,
        .modes = space->modes[0], /* an affine cell's axes are its reference coordinates */
        .point_count = d == 3 ? line * line : line};
    element->modes.axes = (dgi_matrix3){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    element->modes.constant = 1;
    dgi_reference_centre(dgi_reference_of(space->mesh->shapes[0]), -1, element->modes.centre);
    ALLOCATE(pool, element->slopes, (int64_t)d * element->mode_count * element->low_count);
    ALLOCATE(pool, element->barycentric, element->point_count);
    ALLOCATE(pool, element->weights, element->point_count);
    ALLOCATE(pool, element->face_values, (int64_t)element->point_count * element->face_mode_count);
    place_face_points(degree, element);
    TRY(integrate_slopes(space, element));
    return integrate_traces(pool, space->mesh, element);
}

static dgi_mixed_side describe_side(const dgi_mixed *self, int64_t cell, int64_t face) {
    const dge_mesh *const mesh = self->mesh;
    const int64_t *const nodes = dgi_list(&mesh->face_nodes, face);
    dgi_mixed_side side = {.face = face,
                           .share = mesh->faces[face].cells[1] < 0 ? 1 : 0.5,
                           .trace = self->element.traces[side_code(mesh, cell, face)]};
    double first[3], second[3] = {0, 0, 2};
    dgi_subtract3(mesh->nodes[nodes[1]], mesh->nodes[nodes[0]], first);
    if (mesh->dimension == 3)
        dgi_subtract3(mesh->nodes[nodes[2]], mesh->nodes[nodes[0]], second);
    dgi_cross3(first, second, side.normal);
    side.area = dgi_norm3(side.normal) / 2;
    for (int i = 0; i < 3; i++)
        side.normal[i] /= (mesh->faces[face].cells[0] == cell ? 2 : -2) * side.area;
    return side;
}

dgi_mixed_cell dgi_mixed_select(const dgi_mixed *self, int64_t cell) {
    const dgi_mixed_element *const element = &self->element;
    dgi_mixed_cell selected = {.index = cell,
                               .material = dgi_model_material(self->base.form->model, cell),
                               .modes = &self->base.form->space->modes[cell]};
    for (int s = 0; s < element->side_count; s++)
        selected.sides[s] = describe_side(self, cell, dgi_list(&self->mesh->cell_faces, cell)[s]);
    const int width = element->face_mode_count * element->dimension;
    int64_t *unknown = self->unknowns;
    for (int i = 0; i < self->cell_width; i++)
        *unknown++ = cell * self->cell_width + i;
    for (int first = 0; first < self->face_width; first += width)
        for (int s = 0; s < element->side_count; s++)
            for (int i = first; i < first + width; i++)
                *unknown++ =
                    self->base.displacement_size + selected.sides[s].face * self->face_width + i;
    return selected;
}

void dgi_mixed_fill_gradient(const dgi_mixed *self, const dgi_mixed_cell *cell) {
    const dgi_mixed_element *const element = &self->element;
    const int d = dgi_dimension(element->dimension);
    const int64_t low = element->low_count, count = element->face_mode_count;
    double *entry = self->gradient;
    for (int m = 0; m < element->mode_count; m++)
        for (int j = 0; j < d; j++) {
            for (int p = 0; p < low; p++, entry++) {
                *entry = 0;
                for (int axis = 0; axis < d; axis++)
                    *entry -= cell->modes->axes.at[axis][j] *
                              element->slopes[(axis * element->mode_count + m) * low + p];
            }
            for (const dgi_mixed_side *side = cell->sides; side <= cell->sides + d; side++) {
                const double scale = cell->modes->constant * side->area * side->normal[j];
                for (int l = 0; l < count; l++)
                    *entry++ = scale * side->trace[m * count + l];
            }
        }
}

void dgi_mixed_fill_lifting(const dgi_mixed *self, const dgi_mixed_cell *cell) {
    const int64_t count = self->element.face_mode_count;
    double *entry = self->lifting;
    for (int p = 0; p < self->element.low_count; p++)
        for (int s = 0; s < self->element.side_count; s++) {
            const dgi_mixed_side *const side = &cell->sides[s];
            for (int l = 0; l < count; l++)
                *entry++ =
                    side->share * cell->modes->constant * side->area * side->trace[p * count + l];
        }
}

void dgi_mixed_face_sites(const dgi_mixed *self, int64_t face, dgi_site *sites) {
    const dge_mesh *const mesh = self->mesh;
    const int64_t *const nodes = dgi_list(&mesh->face_nodes, face);
    for (int q = 0; q < self->element.point_count; q++)
        for (int i = 0; i < 3; i++) {
            const double origin = mesh->nodes[nodes[0]][i];
            sites[q].x[i] = origin;
            for (int k = 1; k < dgi_dimension(mesh->dimension); k++)
                sites[q].x[i] +=
                    self->element.barycentric[q][k] * (mesh->nodes[nodes[k]][i] - origin);
        }
}

double dgi_mixed_skew_modulus(const dgi_material *material) {
    const int d = dgi_dimension(material->dimension), size = dgi_voigt_size(d);
    double sum = 0;
    for (int i = d; i < size; i++)
        sum += material->stiffness[i][i];
    return sum / (size - d);
}
