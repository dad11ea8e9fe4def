#include "model/pml.h"

#include "mesh/geometry/rule.h"
#include "mesh/parts/parts.h"

/* In cells: the default thickness, and the least that gets no warning. A plane wave enters through
 * one more. */
static const double USUAL_CELLS = 3, FEWEST_CELLS = 2;

/* Lengths that differ by this share of a cell or a layer are the same. */
static const double SLACK = 1e-6;

const char *dgi_side_name(int side) {
    static const char *const names[] = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
    return names[side];
}

static const char *boundary_name(const dge_model *model, int64_t face) {
    const int64_t entry = model->boundaries.entries[face];
    return entry > 0 ? model->mesh->groups[DGE_GROUP_BOUNDARY][entry - 1].name : "default";
}

typedef struct survey {
    double bounds[2][3];
    double areas[DGI_BOX_SIDES];
    int64_t faces[DGI_BOX_SIDES]; /* one of each side */
} survey;

static dge_status add_face(const dge_model *model, int64_t face, survey *seen, dgi_pml *self) {
    const dge_mesh *const mesh = model->mesh;
    double centre[3] = {0}, normal[3] = {0}, low[3], high[3];
    TRY(dge_mesh_get_face(mesh, face, NULL, centre, normal));
    int axis = 0;
    for (int i = 1; i < 3; i++)
        axis = fabs(normal[i]) > fabs(normal[axis]) ? i : axis;
    const int side = 2 * axis + (normal[axis] > 0);
    const double size = dgi_face_diameter(mesh, face), wall = seen->bounds[side % 2][axis];
    const double slack = SLACK * size + dgi_round_off(centre);
    dgi_bound_nodes(mesh, &mesh->face_nodes, face, low, high);
    REQUIRE(
        CONTEXT(model), high[axis] - low[axis] <= slack && fabs(centre[axis] - low[axis]) <= slack,
        "the PML of the boundary '%s' needs flat sides that are normal to an axis, and the face "
        "at %s is not; leave that face out of it, or make it absorbing",
        boundary_name(model, face), dgi_mesh_point_text(mesh, centre).text);
    REQUIRE(
        CONTEXT(model), fabs(centre[axis] - wall) <= slack,
        "the PML of the boundary '%s' needs flat sides at the ends of the mesh, but the face at %s "
        "does not lie at %c = %g; leave that face out of it, or make it absorbing",
        boundary_name(model, face), dgi_mesh_point_text(mesh, centre).text, 'x' + axis, wall);
    dgi_pml_side *const layer = &self->sides[side];
    const double thickness = dgi_model_condition(model, face)->thickness;
    REQUIRE(CONTEXT(model), seen->areas[side] == 0 || thickness == layer->thickness,
            "the boundaries '%s' and '%s' give the PML at %s two thicknesses",
            boundary_name(model, seen->faces[side]), boundary_name(model, face),
            dgi_side_name(side));
    const double area = pow(size, mesh->dimension - 1);
    dgi_bound_nodes(mesh, &mesh->cell_nodes, mesh->faces[face].cells[0], low, high);
    *layer = (dgi_pml_side){wall, thickness,
                            .cell_width = layer->cell_width + area * (high[axis] - low[axis])};
    seen->areas[side] += area;
    seen->faces[side] = face;
    self->dimension = mesh->dimension;
    return DGE_OK;
}

static dge_status add_own_faces(const dge_model *model, survey *seen, dgi_pml *self) {
    for (int64_t face = 0; face < model->mesh->face_count; face++)
        if (dgi_is_own_face(model->mesh, face) && dgi_has_layer(dgi_model_condition(model, face)))
            TRY(add_face(model, face, seen, self));
    return DGE_OK;
}

/* Makes a side's area, and its layer, those of all ranks. */
static dge_status join_side(const dge_mesh *mesh, int side, survey *seen, dgi_pml *self) {
    dgi_pml_side *const layer = &self->sides[side];
    double sums[2] = {seen->areas[side], layer->cell_width},
           thicknesses[2] = {-INFINITY, -INFINITY};
    if (sums[0] > 0)
        COPY(thicknesses, ((double[]){layer->thickness, -layer->thickness}), 2);
    TRY(dgi_parts_add_up(mesh, 2, sums));
    if (sums[0] == 0)
        return DGE_OK;
    TRY(dgi_parts_maximise(mesh, 2, thicknesses));
    REQUIRE(CONTEXT(mesh), thicknesses[0] == -thicknesses[1],
            "two boundaries give the PML at %s two thicknesses", dgi_side_name(side));
    seen->areas[side] = sums[0];
    *layer =
        (dgi_pml_side){seen->bounds[side % 2][side / 2], thicknesses[0], .cell_width = sums[1]};
    self->dimension = mesh->dimension;
    return DGE_OK;
}

static dge_status find_speeds(const dge_model *model, dgi_pml *self) {
    for (int64_t cell = 0; cell < model->mesh->cell_count; cell++) {
        const dgi_material *const material = dgi_model_material(model, cell);
        const unsigned sides = dgi_pml_sides_of(self, model->mesh, cell);
        for (int side = 0; side < DGI_BOX_SIDES; side++)
            for (int i = 0;
                 i < self->dimension && (sides >> (unsigned)side & 1U) != 0 && material->rho > 0;
                 i++)
                self->sides[side].speed =
                    fmax(self->sides[side].speed,
                         dgi_spread_of(material).fastest *
                             sqrt(dgi_modulus(material, i, side / 2, i, side / 2) / material->rho));
    }
    for (int side = 0; side < 2 * self->dimension; side++)
        TRY(dgi_parts_maximise(model->mesh, 1, &self->sides[side].speed));
    return DGE_OK;
}

dge_status dgi_pml_find(const dge_model *model, dgi_pml *self) {
    *self = (dgi_pml){0};
    bool any = false;
    for (int64_t i = 0; i < model->boundaries.entry_count; i++)
        any |= dgi_has_layer(&model->conditions[i]);
    if (!any)
        return DGE_OK;
    survey seen = {0};
    dgi_bound_mesh_nodes(model->mesh, seen.bounds[0], seen.bounds[1]);
    TRY(dgi_parts_agree(model->mesh, add_own_faces(model, &seen, self)));
    for (int side = 0; side < DGI_BOX_SIDES; side++) {
        dgi_pml_side *const layer = &self->sides[side];
        TRY(join_side(model->mesh, side, &seen, self));
        if (seen.areas[side] == 0)
            continue;
        layer->cell_width /= seen.areas[side];
        if (layer->thickness == 0)
            layer->thickness = (USUAL_CELLS + (model->plane_wave_count > 0)) * layer->cell_width;
    }
    for (int axis = 0; axis < self->dimension; axis++) {
        const double taken =
            self->sides[2 * (int64_t)axis].thickness + self->sides[2 * axis + 1].thickness;
        const double extent = seen.bounds[1][axis] - seen.bounds[0][axis];
        REQUIRE(
            CONTEXT(model), taken < (1 - SLACK) * extent,
            "the PML leaves no interior: it takes %g along %c, where the mesh is %g long; it lies "
            "inside the mesh, so make that larger or the layer thinner",
            taken, 'x' + axis, extent);
    }
    return find_speeds(model, self);
}

dge_status dge_model_find_interior(const dge_model *model, double *low, double *high) {
    REQUIRE_HANDLE(model);
    REQUIRE_POINTER(CONTEXT(model), low);
    REQUIRE_POINTER(CONTEXT(model), high);
    dgi_pml pml;
    TRY(dgi_pml_find(model, &pml));
    for (int side = 0; side < 2 * model->mesh->dimension; side++) {
        const dgi_pml_side *const layer = &pml.sides[side];
        const double outwards = side % 2 == 0 ? -1 : 1;
        (side % 2 == 0 ? low : high)[side / 2] =
            layer->thickness > 0 ? layer->wall - outwards * layer->thickness : outwards * INFINITY;
    }
    return DGE_OK;
}

static dge_status warn_of_driven_faces(const dge_model *model, const dgi_pml *self) {
    dgi_finding found = {0};
    for (int64_t face = 0; face < model->mesh->face_count && found.count == 0; face++) {
        double centre[3] = {0};
        if (!dgi_is_own_face(model->mesh, face) || !dgi_is_driven(dgi_model_condition(model, face)))
            continue;
        TRY(dge_mesh_get_face(model->mesh, face, NULL, centre, NULL));
        if (dgi_pml_sides_at(self, centre) == 0)
            continue;
        NOTE_CELL(
            &found, model->mesh, model->mesh->faces[face].cells[0],
            "the boundary '%s' is loaded or moved inside the PML, as at %s, where that does not "
            "act as it would in open ground; keep loads to the interior, and shake a model from "
            "below with a plane-wave source",
            boundary_name(model, face), dgi_mesh_point_text(model->mesh, centre).text);
    }
    return dgi_parts_warn(model->mesh, &found);
}

dge_status dgi_pml_check_sources(const dge_model *model, const dgi_pml *self) {
    for (int64_t i = 0; i < model->point_source_count && self->dimension > 0; i++) {
        const double *const x = model->point_sources[i].x;
        const unsigned sides = dgi_pml_sides_at(self, x);
        REQUIRE(CONTEXT(model), sides == 0, "the source at %s lies inside the PML at %s",
                dgi_mesh_point_text(model->mesh, x).text, dgi_side_name(__builtin_ctz(sides)));
    }
    return DGE_OK;
}

dge_status dgi_pml_check(const dge_model *model, const dgi_pml *self) {
    if (self->dimension == 0)
        return DGE_OK;
    TRY(dgi_pml_check_sources(model, self));
    for (int side = 0; side < DGI_BOX_SIDES; side++) {
        const dgi_pml_side *const layer = &self->sides[side];
        if (layer->thickness > 0 &&
            layer->thickness < (1 - 1e-2) * FEWEST_CELLS * layer->cell_width)
            dgi_log(CONTEXT(model), DGE_LOG_WARNING,
                    "the PML at %s is only %.2g cells thick, and will echo; three cells, or a "
                    "thickness of %.3g, are enough",
                    dgi_side_name(side), layer->thickness / layer->cell_width,
                    USUAL_CELLS * layer->cell_width);
    }
    return warn_of_driven_faces(model, self);
}

bool dgi_same_layers(const dgi_pml *a, const dgi_pml *b) {
    bool same = true;
    for (int side = 0; side < DGI_BOX_SIDES; side++)
        same &= a->sides[side].thickness == b->sides[side].thickness &&
                a->sides[side].speed == b->sides[side].speed;
    return same;
}

double dgi_pml_depth(const dgi_pml *self, int side, const double x[3]) {
    const dgi_pml_side *const layer = &self->sides[side];
    const double depth =
        layer->thickness > 0 ? 1 - fabs(x[side / 2] - layer->wall) / layer->thickness : 0;
    return depth > SLACK ? depth : 0;
}

bool dgi_is_in_wall(const dgi_pml *self, int side, const dge_mesh *mesh, int64_t face) {
    if (mesh->faces[face].cells[1] >= 0)
        return false;
    double corners[2][3];
    dgi_bound_nodes(mesh, &mesh->face_nodes, face, corners[0], corners[1]);
    return dgi_pml_depth(self, side, corners[1 - side % 2]) > 1 - 100 * SLACK;
}

unsigned dgi_pml_sides_at(const dgi_pml *self, const double x[3]) {
    unsigned sides = 0;
    for (int side = 0; side < 2 * self->dimension; side++)
        sides |= (unsigned)(dgi_pml_depth(self, side, x) > 0) << (unsigned)side;
    return sides;
}

unsigned dgi_pml_sides_of(const dgi_pml *self, const dge_mesh *mesh, int64_t cell) {
    double low[3], high[3];
    dgi_bound_nodes(mesh, &mesh->cell_nodes, cell, low, high);
    return dgi_pml_sides_at(self, low) | dgi_pml_sides_at(self, high);
}

unsigned dgi_pml_axes(const dgi_pml *self, unsigned sides) {
    unsigned axes = 0;
    for (int side = 0; side < 2 * self->dimension; side++)
        if ((sides >> (unsigned)side & 1U) != 0)
            axes |= self->tuning.ratios[side] > 0 ? (1U << (unsigned)self->dimension) - 1
                                                  : 1U << (unsigned)(side / 2);
    return axes;
}

void dgi_pml_damping(const dgi_pml *self, const double x[3], double damping[3]) {
    ZERO(damping, 3);
    for (int side = 0; side < 2 * self->dimension; side++) {
        const double depth = dgi_pml_depth(self, side, x);
        for (int axis = 0; axis < self->dimension && depth > 0; axis++)
            damping[axis] += self->tuning.strengths[side] * depth * depth *
                             (axis == side / 2 ? 1 : self->tuning.ratios[side]);
    }
}
