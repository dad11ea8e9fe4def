#include "support/ground.h"

#include "support/periodic.h"

static const struct {
    double rho, speeds[2], q[2]; /* of S, then of P */
} soil = {1, {1, 1.9}, {10, 18}}, rock = {1.3, {2, 3.5}, {30, 60}};

static const double SOIL_DEPTH = 2;

/* Below the soil the cells are twice as wide, and the two blocks are glued. */
static dge_mesh *glue_blocks(const double from[2], const double to[2]) {
    const int64_t room = (int64_t)((to[0] - from[0]) * -from[1]);
    double *const points = temporary_array(16 * room, sizeof *points);
    int64_t *const nodes = temporary_array(4 * room, sizeof *nodes);
    int64_t *const offsets = temporary_array(room + 1, sizeof *offsets);
    dge_shape *const shapes = temporary_array(room, sizeof *shapes);
    int64_t node_count = 0, count = 0;
    for (int block = 0; block < 2; block++) {
        const double width = 2 - block, bottom = block == 0 ? from[1] : -SOIL_DEPTH;
        const int64_t across = (int64_t)((to[0] - from[0]) / width);
        const int64_t rows = (int64_t)(block == 0 ? -from[1] - SOIL_DEPTH : SOIL_DEPTH);
        for (int64_t row = 0; row <= rows; row++)
            for (int64_t i = 0; i <= across; i++, node_count++) {
                points[2 * node_count] = from[0] + width * (double)i;
                points[2 * node_count + 1] = bottom + (double)row;
                if (row == rows || i == across)
                    continue;
                const int64_t n = node_count,
                              corners[] = {n, n + 1, n + across + 2, n + across + 1};
                memcpy(nodes + 4 * count, corners, sizeof corners);
                shapes[count++] = DGE_SHAPE_QUADRILATERAL;
                offsets[count] = 4 * count;
            }
    }
    dge_mesh *loose = NULL, *glued = NULL;
    OK(dge_mesh_create(context, 2, node_count, points, count, shapes, offsets, nodes, &loose));
    OK(dge_mesh_glue(keep(loose), 1e-9, &glued));
    return keep(glued);
}

static dge_mesh *make_ground_mesh(const ground *self, int d) {
    const double beside = self->sides == LAYERS || self->sides == LAYERS_ON_DASHPOTS;
    const double half = self->half_width + beside * ceil(self->layer);
    double from[3] = {-half, -half, 0}, to[3] = {half, half, 0};
    int64_t cells[3] = {(int64_t)(2 * half), (int64_t)(2 * half), 0};
    from[d - 1] = -self->depth - (self->sides == LAYERS) * ceil(self->layer);
    to[d - 1] = 0;
    cells[d - 1] = (int64_t)-from[d - 1];
    if (self->glued)
        return glue_blocks(from, to);
    dge_mesh *mesh = NULL;
    OK(dge_mesh_create_box(context, d, from, to, cells,
                           self->simplices ? DGE_BOX_SIMPLEX : DGE_BOX_TENSOR, &mesh));
    keep(mesh);
    if (self->map != NULL) {
        OK(dge_mesh_transform(mesh, self->map, NULL, &mesh));
        keep(mesh);
    }
    return self->sides == TIED_SIDES ? tie(mesh, d == 2 ? 1 : 3) : mesh;
}

static void open_sides(const ground *self, const site *made) {
    static const char *const names[] = {"base", "sides"};
    const int64_t face_count = dge_mesh_face_count(made->mesh);
    int64_t *const faces = temporary_array(face_count, sizeof *faces);
    for (int k = 0; k < 2 - (self->sides == TIED_SIDES); k++) {
        int64_t count = 0;
        for (int64_t face = 0; face < face_count; face++) {
            int64_t cells[2];
            double normal[3];
            OK(dge_mesh_get_face(made->mesh, face, cells, NULL, normal));
            if (cells[1] < 0 && fabs(normal[made->dimension - 1] - (k - 1)) < 1e-6)
                faces[count++] = face;
        }
        OK(dge_mesh_add_group(made->mesh, DGE_GROUP_BOUNDARY, names[k], 0, count, faces));
        OK(self->sides == LAYERS || (self->sides == LAYERS_ON_DASHPOTS && k == 1)
               ? dge_model_set_pml(made->model, names[k], self->layer)
               : dge_model_set_absorbing(made->model, names[k], NULL));
    }
}

site make_site(ground choices) {
    choices.half_width = choices.half_width > 0 ? choices.half_width : 2;
    choices.depth = choices.depth > 0 ? choices.depth : 4;
    choices.layer = choices.layer > 0 ? choices.layer : 3;
    site made = {2 + choices.solid, .mesh = make_ground_mesh(&choices, 2 + choices.solid)};
    made.model = uniform_model(made.mesh, 1, 1, 1, 0);
    dge_material *materials[2];
    for (int k = 0; k < 2; k++) {
        __typeof__(soil) *const of = k == 0 ? &rock : &soil;
        materials[k] = lossy_material(of->rho, of->speeds[1], of->speeds[0],
                                      choices.lossy ? of->q[1] : INFINITY,
                                      choices.lossy ? of->q[0] : INFINITY);
    }
    for (int64_t cell = 0; cell < dge_mesh_cell_count(made.mesh); cell++) {
        double x[3];
        OK(dge_mesh_get_cell(made.mesh, cell, NULL, x, NULL));
        const bool is_soil =
            choices.is_soil != NULL ? choices.is_soil(x) : x[made.dimension - 1] > -SOIL_DEPTH;
        OK(dge_model_set_cell_material(made.model, cell, materials[is_soil]));
    }
    OK(dge_model_set_attenuation(made.model, SITE_FREQUENCY));
    open_sides(&choices, &made);
    made.space = make_space(made.mesh, choices.modal ? DGE_FAMILY_MODAL : DGE_FAMILY_SPECTRAL,
                            choices.degree > 0 ? choices.degree : 4);
    if (choices.discontinuous)
        OK(dge_space_set_continuity(made.space, DGE_CONTINUITY_CELL));
    return made;
}

/* A standing wave in the soil, and in the rock the rising wave and its echo. */
double complex layer_response(bool lossy, bool p_wave, double level, double height, double omega) {
    const double ratio = omega / (2 * M_PI * SITE_FREQUENCY);
    const double complex slow =
        complex_speed(soil.speeds[p_wave], lossy ? soil.q[p_wave] : INFINITY, ratio);
    const double complex fast =
        complex_speed(rock.speeds[p_wave], lossy ? rock.q[p_wave] : INFINITY, ratio);
    const double complex contrast = soil.rho * slow / (rock.rho * fast);
    const double complex phase = omega * SOIL_DEPTH / slow;
    const double complex surface = 2 * cexp(-I * omega * (-SOIL_DEPTH - level) / fast) /
                                   (ccos(phase) + I * contrast * csin(phase));
    if (height >= -SOIL_DEPTH)
        return surface * ccos(omega * height / slow);
    const double complex below = omega * (-SOIL_DEPTH - height) / fast;
    return surface * (ccos(phase) * ccos(below) - contrast * csin(phase) * csin(below));
}

double layer_motion(bool lossy, bool p_wave, double level, double height, double time) {
    const double step = 0.04;
    double sum = 0;
    for (int k = 0; k < 110; k++) {
        const double x = step * (k + 0.5), omega = 2 * M_PI * SITE_FREQUENCY * x;
        sum += 4 * step * x * x * exp(-x * x) / sqrt(M_PI) *
               creal(layer_response(lossy, p_wave, level, height, omega) * cexp(I * omega * time));
    }
    return sum;
}
