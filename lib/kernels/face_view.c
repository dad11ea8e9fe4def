#include "kernels/face_view.h"

/* The inward axis, and the others in their own order. */
static void choose_axes(int side, dgi_side_view *self) {
    const int last = dgi_dimension(self->map.dimension) - 1;
    double normal[3];
    dgi_reference_normal(dgi_reference_of(self->map.shape), side, normal);
    const int inwards = normal[0] != 0 ? 0 : normal[1] != 0 ? 1 : 2;
    for (int a = 0; a <= last; a++) {
        self->axes[a] = a == last ? inwards : a + (a >= inwards);
        self->reversed[a] = a == last && normal[inwards] > 0;
    }
}

/* Turns the axes along a whole side to those that both cells agree on. */
static void follow_face(const dge_mesh *mesh, int64_t face, int side, dgi_side_view *self) {
    const dgi_frame frame = dgi_face_frame(mesh, face, side);
    for (int a = 0; a < dgi_dimension(mesh->dimension) - 1; a++)
        for (int i = 0; i < 3; i++)
            if (frame.axes[a][i] != 0) {
                self->axes[a] = i;
                self->reversed[a] = frame.axes[a][i] < 0;
            }
}

static bool are_level(const dgi_face_view *self, int side, int64_t p, int64_t q, int axis) {
    const dgi_map *const map = &self->sides[side].map;
    return fabs(dgi_view_coordinate(self, side, p, axis) -
                dgi_view_coordinate(self, side, q, axis)) <=
           dgi_map_round_off(map) / dgi_map_size(map);
}

/* Whether the rule is a square grid in a side's frame, whose axes this may swap. */
static bool find_grid(dgi_face_view *self, int side, int64_t columns) {
    int *const axes = self->sides[side].axes;
    if (!are_level(self, side, 0, columns - 1, 1)) {
        const int first = axes[0];
        axes[0] = axes[1];
        axes[1] = first;
    }
    for (int64_t q = 0; q < self->rule.count; q++)
        if (!are_level(self, side, q, q % columns, 0) ||
            !are_level(self, side, q, q - q % columns, 1))
            return false;
    return true;
}

static dge_status take_rule(const dge_mesh *mesh, int64_t face, dgi_accuracy accuracy,
                            dgi_face_view *self) {
    TRY(dgi_face_rule(mesh, face, accuracy, &self->rule));
    const int count = (int)self->rule.count;
    const int columns = mesh->dimension == 2 ? count : (int)lround(sqrt(count));
    bool grid = mesh->dimension == 2 ||
                (columns * columns == count && columns > 1 && columns <= DGI_MAX_LINE_POINTS);
    for (int side = 0; side < self->side_count && mesh->dimension == 3; side++)
        grid = grid && find_grid(self, side, columns);
    self->pattern = grid ? DGI_ON_GRID : DGI_SCATTERED;
    self->columns = grid ? columns : 1;
    self->rows = count / self->columns;
    return DGE_OK;
}

/* The form's rule allows for a side that is seen askew. Between affine cells that see a grid, one
 * with about a third of the points is exact too. */
static dge_status choose_rule(const dge_space *space, int64_t face, dgi_accuracy accuracy,
                              dgi_face_view *self) {
    const int64_t degree = dgi_max(space->degrees[self->sides[0].cell],
                                   space->degrees[self->sides[self->side_count - 1].cell]);
    if (self->affine && 2 * degree < accuracy.degree) {
        TRY(take_rule(space->mesh, face, (dgi_accuracy){accuracy.kind, 2 * (int)degree}, self));
        if (self->pattern == DGI_ON_GRID)
            return DGE_OK;
    }
    return take_rule(space->mesh, face, accuracy, self);
}

dge_status dgi_view_face(const dge_space *space, int64_t face, dgi_face_view *view) {
    const dge_mesh *const mesh = space->mesh;
    const dgi_face *const between = &mesh->faces[face];
    const dgi_accuracy accuracy = dgi_face_accuracy(space, face);
    view->side_count = between->cells[1] < 0 ? 1 : 2;
    view->affine = true;
    for (int side = 0; side < view->side_count; side++) {
        dgi_side_view *const self = &view->sides[side];
        self->cell = between->cells[side];
        dgi_map_load(mesh, self->cell, &self->map);
        view->affine = view->affine && dgi_map_is_affine(&self->map);
        choose_axes(between->sides[side], self);
        if (accuracy.kind == DGI_LOBATTO)
            follow_face(mesh, face, side, self);
    }
    if (accuracy.kind != DGI_LOBATTO)
        return choose_rule(space, face, accuracy, view);
    view->pattern = DGI_ON_NODES;
    view->columns = accuracy.degree + 1;
    view->rows = mesh->dimension == 3 ? view->columns : 1;
    return DGE_OK;
}

double dgi_view_metric(const dge_space *space, const dgi_side_view *side, int node,
                       dgi_matrix3 *metric) {
    const dgi_line_rule *const line = &space->lines[space->degrees[side->cell]].nodes;
    const int d = dgi_dimension(side->map.dimension), n = line->count;
    const int lattice[3] = {node % n, node / n, 0};
    double xi[3] = {0};
    for (int a = 0; a < d; a++)
        xi[side->axes[a]] = line->points[side->reversed[a] ? n - 1 - lattice[a] : lattice[a]];
    dgi_matrix3 jacobian, inverse;
    dgi_map_evaluate(&side->map, xi, NULL, &jacobian);
    const double volume = dgi_invert3(&jacobian, &inverse);
    for (int a = 0; a < d; a++)
        for (int j = 0; j < 3; j++)
            metric->at[a][j] = (side->reversed[a] ? -1 : 1) * inverse.at[side->axes[a]][j];
    return volume;
}
