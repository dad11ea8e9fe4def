#include "form/incident/box.h"

#include "mesh/parts/parts.h"
#include "model/samples.h"

void dgi_node_range(const dge_mesh *mesh, const dgi_lists *nodes, int64_t row, int axis,
                    double range[2]) {
    range[0] = INFINITY;
    range[1] = -INFINITY;
    for (int64_t k = 0; k < dgi_list_size(nodes, row); k++) {
        range[0] = fmin(range[0], mesh->nodes[dgi_list(nodes, row)[k]][axis]);
        range[1] = fmax(range[1], mesh->nodes[dgi_list(nodes, row)[k]][axis]);
    }
}

/* The side of the box on which a face of the boundary lies, or -1. */
static int side_of(const dgi_wave_box *self, int64_t face) {
    const dge_mesh *const mesh = self->model->mesh;
    for (int side = 0; side < 2 * mesh->dimension && mesh->faces[face].cells[1] < 0; side++) {
        double range[2];
        dgi_node_range(mesh, &mesh->face_nodes, face, side / 2, range);
        if (fabs(range[1 - side % 2] - self->walls[side]) <=
            DGI_BOX_SLACK * dgi_box_extent(self, side / 2))
            return side;
    }
    return -1;
}

static dgi_point_text place_of(const dge_mesh *mesh, int64_t face) {
    double centre[3] = {0};
    (void)dge_mesh_get_face(mesh, face, NULL, centre, NULL);
    return dgi_mesh_point_text(mesh, centre);
}

/* `compares` is false for the first face, which gives the lowest material. */
static dge_status check_bottom_face(dgi_wave_box *self, int64_t face, bool compares) {
    const dge_model *const model = self->model;
    const int64_t cell = model->mesh->faces[face].cells[0];
    REQUIRE(CONTEXT(model), dgi_is_open(dgi_model_condition(model, face)),
            "a plane wave enters through the bottom, which must be absorbing or a PML, and the "
            "face at %s is neither; to shake a rigid base, fix it and give it a displacement",
            place_of(model->mesh, face).text);
    SCRATCH(scratch, CONTEXT(model));
    dgi_rule rule = {.pool = &scratch, .count = 1};
    dgi_samples samples = {.pool = &scratch};
    if (dgi_varies(dgi_model_material(model, cell)))
        TRY(dgi_face_rule(model->mesh, face, (dgi_accuracy){DGI_PHYSICAL, 2}, &rule));
    TRY(dgi_sample_sites(model, NULL, cell, rule.count, rule.sites[0], &samples));
    if (!compares)
        self->lowest = *samples.first;
    for (int64_t q = 0; q < rule.count && compares; q++)
        REQUIRE(CONTEXT(model), dgi_same_material(dgi_sample(&samples, q), &self->lowest),
                "a plane wave comes up through one material, but the bottom has another at %s; "
                "deepen the mesh until one material lies under all of it",
                place_of(model->mesh, face).text);
    return DGE_OK;
}

static dge_status find_lowest(dgi_wave_box *self, bool *found) {
    const dge_mesh *const mesh = self->model->mesh;
    int64_t face = 0;
    while (face < mesh->face_count &&
           !(dgi_is_own_face(mesh, face) && side_of(self, face) == 2 * self->up))
        face++;
    self->lowest_cell = face < mesh->face_count ? mesh->faces[face].cells[0] : -1;
    TRY(dgi_parts_agree(mesh,
                        self->lowest_cell >= 0 ? check_bottom_face(self, face, false) : DGE_OK));
    const dgi_ballot own = dgi_ballot_of(mesh, 0, self->lowest_cell);
    dgi_ballot first = own;
    TRY(dgi_parts_elect(mesh, &first, sizeof self->lowest, &self->lowest));
    self->lowest_cell = first.order == own.order ? self->lowest_cell : -1;
    *found = dgi_is_cast(first);
    return DGE_OK;
}

static dge_status check_own_faces(dgi_wave_box *self) {
    const dge_model *const model = self->model;
    for (int64_t face = 0; face < model->mesh->face_count; face++) {
        if (!dgi_is_own_face(model->mesh, face))
            continue;
        const int side = side_of(self, face);
        if (side == 2 * self->up)
            TRY(check_bottom_face(self, face, true));
        if (!dgi_is_open(dgi_model_condition(model, face)))
            continue;
        REQUIRE(CONTEXT(model), side >= 0,
                "with a plane wave, absorbing faces must lie on flat sides at the ends of the "
                "mesh, each normal to an axis, and the one at %s does not",
                place_of(model->mesh, face).text);
        self->open[side] = true;
    }
    return DGE_OK;
}

dge_status dgi_wave_box_find(const dge_model *model, dgi_wave_box *self) {
    const dge_mesh *const mesh = model->mesh;
    *self = (dgi_wave_box){model, .up = mesh->dimension - 1};
    double bounds[2][3], interior[2][3];
    dgi_bound_mesh_nodes(mesh, bounds[0], bounds[1]);
    TRY(dge_model_find_interior(model, interior[0], interior[1]));
    for (int side = 0; side < 2 * mesh->dimension; side++) {
        const double edge = interior[side % 2][side / 2];
        self->walls[side] = bounds[side % 2][side / 2];
        self->edges[side] = isfinite(edge) ? edge : self->walls[side];
    }
    bool has_bottom = false;
    TRY(find_lowest(self, &has_bottom));
    TRY(dgi_parts_agree(mesh, check_own_faces(self)));
    for (int side = 0; side < 2 * mesh->dimension; side++)
        self->open[side] = dgi_parts_any(mesh, self->open[side]);
    REQUIRE(CONTEXT(model), has_bottom,
            "a plane wave enters through a flat bottom that is absorbing or a PML, and the mesh "
            "has no boundary along %c = %g",
            'x' + self->up, dgi_wall_of(self, self->up, 0));
    return DGE_OK;
}

/* A wave passes a wall that holds only components in which it does not move, and leaves free only
 * those in which it does not pull. */
static bool passes(const dgi_wave_box *self, const double vector[3], int64_t face, int axis) {
    const dge_model *const model = self->model;
    const dgi_material *const material =
        dgi_model_material(model, model->mesh->faces[face].cells[0]);
    double normal[3] = {0}, up[3] = {0};
    normal[axis] = up[self->up] = 1;
    const dgi_matrix3 pull = dgi_contract_stiffness(material, normal, up);
    for (int c = 0; c <= self->up; c++) {
        const double misfit = dgi_is_fixed(dgi_model_condition(model, face), c)
                                  ? vector[c]
                                  : dgi_dot3(pull.at[c], vector) / material->stiffness[0][0];
        if (fabs(misfit) > DGI_BOX_SLACK * dgi_norm3(vector))
            return false;
    }
    return true;
}

dge_status dgi_warn_of_closed_sides(const dgi_wave_box *self) {
    const dge_model *const model = self->model;
    dgi_finding found = {0};
    for (int64_t face = 0; face < model->mesh->face_count && found.count == 0; face++) {
        const int side = dgi_is_own_face(model->mesh, face) ? side_of(self, face) : -1;
        if (side < 0 || side / 2 == self->up || dgi_is_open(dgi_model_condition(model, face)))
            continue;
        for (int64_t i = 0; i < model->plane_wave_count; i++) {
            if (passes(self, model->plane_waves[i].vector, face, side / 2))
                continue;
            NOTE_CELL(&found, model->mesh, model->mesh->faces[face].cells[0],
                      "the side %s disturbs the plane wave, as at %s, so the motion is not that of "
                      "ground that goes on beyond it; make the side absorbing, a PML or periodic",
                      dgi_side_name(side), place_of(model->mesh, face).text);
        }
    }
    return dgi_parts_warn(model->mesh, &found);
}
