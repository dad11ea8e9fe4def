#include "form/reactions/border.h"

#include "space/basis.h"
#include "space/part.h"

int dgi_inner_side(const dgi_border *self, int64_t face) {
    const int64_t *const cells = self->form->space->mesh->faces[face].cells;
    const bool first = self->in_body[cells[0]], second = cells[1] >= 0 && self->in_body[cells[1]];
    return first == second ? -1 : second;
}

unsigned dgi_held_components(const dgi_border *self, int64_t face) {
    const dgi_condition *const condition = dgi_model_condition(self->form->model, face);
    return condition == NULL || dgi_has_dashpots(condition) ? DGE_COMPONENT_ALL
                                                            : condition->components;
}

static dge_status measure_area(const dge_mesh *mesh, int64_t face, dgi_rule *rule, double *area) {
    TRY(dgi_face_rule(mesh, face, (dgi_accuracy){DGI_REFERENCE, 2}, rule));
    *area = 0;
    for (int64_t q = 0; q < rule->count; q++)
        *area += rule->weights[q];
    return DGE_OK;
}

static dge_status mark_group(const dgi_border *self) {
    const dge_space *const space = self->form->space;
    const dge_mesh *const whole = dgi_whole_mesh(space);
    const dgi_group *group = NULL;
    if (self->request->boundary != NULL) {
        int64_t index = 0;
        TRY(dge_mesh_find_group(whole, DGE_GROUP_BOUNDARY, self->request->boundary, &index));
        group = &whole->groups[DGE_GROUP_BOUNDARY][index];
    }
    for (int64_t face = 0; face < space->mesh->face_count; face++) {
        if (space->mesh->faces[face].cells[1] >= 0)
            continue;
        const int64_t number = space->part != NULL ? space->part->kept.faces[face] : face;
        const int64_t k = group != NULL ? dgi_lower_bound(group->count, group->members, number) : 0;
        self->membership[face] = group == NULL || (k < group->count && group->members[k] == number);
    }
    return DGE_OK;
}

/* Takes the layers out of the body, and gives their inner faces to the groups of their walls. */
static dge_status leave_out_layers(const dgi_border *self, dgi_rule *rule) {
    const dge_form *const form = self->form;
    const dge_mesh *const mesh = form->space->mesh;
    dgi_pml pml = form->pml;
    if (form->model->plane_wave_count > 0) /* they have thinned the form's */
        TRY(dgi_pml_find(form->model->whole, &pml));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        self->in_body[cell] = dgi_pml_sides_of(&pml, mesh, cell) == 0;
    double areas[DGI_BOX_SIDES][2] = {{0}}; /* of the group, and of all */
    for (int64_t face = 0; face < mesh->face_count; face++) {
        if (!dgi_has_layer(dgi_model_condition(form->model, face)) ||
            !dgi_owns_cell(form->space, dgi_whole_cell(form->space, mesh->faces[face].cells[0])))
            continue;
        double area = 0;
        TRY(measure_area(mesh, face, rule, &area));
        for (int side = 0; side < DGI_BOX_SIDES; side++)
            if (dgi_is_in_wall(&pml, side, mesh, face)) {
                areas[side][0] += self->membership[face] * area;
                areas[side][1] += area;
            }
    }
    TRY(dgi_team_add_up(CONTEXT(form), 2 * (int64_t)DGI_BOX_SIDES, (double *)areas));
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const int inner = dgi_inner_side(self, face);
        if (inner < 0 || mesh->faces[face].cells[1] < 0)
            continue;
        const int side =
            __builtin_ctz(dgi_pml_sides_of(&pml, mesh, mesh->faces[face].cells[1 - inner]));
        self->membership[face] = areas[side][0] / areas[side][1];
    }
    return DGE_OK;
}

/* The held faces claim unknowns by their areas. */
typedef struct claims {
    const dgi_border *border;
    double *of_group, *of_all;
    double area, membership; /* of the present face */
    unsigned components;
} claims;

static void claim_node(const claims *self, int64_t node) {
    const unsigned d = (unsigned)self->border->form->space->mesh->dimension;
    for (unsigned c = 0; c < d; c++)
        if ((self->components >> c & 1U) != 0) {
            self->of_group[node * d + c] += self->membership * self->area;
            self->of_all[node * d + c] += self->area;
        }
}

static void claim_cell(const claims *self, int64_t cell) {
    const dgi_lists *const nodes = &self->border->form->space->cell_nodes;
    if (cell < 0 || !self->border->in_body[cell])
        return;
    for (int64_t k = 0; k < dgi_list_size(nodes, cell); k++)
        claim_node(self, dgi_list(nodes, cell)[k]);
}

static int64_t neighbour_of(const dge_mesh *mesh, int64_t cell, int64_t slot) {
    const int64_t *const pair = mesh->faces[dgi_list(&mesh->cell_faces, cell)[slot]].cells;
    return pair[pair[0] == cell];
}

/* A weak face reaches its whole cell, where z must be rigid. With a stress of its own it reaches
 * the neighbours too, which rows.c makes up for except in the memory of a Q. */
static void claim_for_face(claims *self, int64_t face, int inner, bool rotates) {
    const dge_form *const form = self->border->form;
    const dge_space *const space = form->space;
    const dgi_face *const where = &space->mesh->faces[face];
    const int64_t cell = where->cells[inner];
    if (space->continuity != DGE_CONTINUITY_CELL && where->whole[inner] &&
        !dgi_is_weak(space, form->model, face)) {
        int indices[DGI_MAX_SIDE_NODES];
        const int count = dgi_side_nodes(space, cell, where->sides[inner], indices);
        for (int k = 0; k < count; k++)
            claim_node(self, dgi_list(&space->cell_nodes, cell)[indices[k]]);
        return;
    }
    const bool wide = dgi_has_own_stress(form) && self->border->request->media != NULL;
    if (rotates || wide)
        self->components = DGE_COMPONENT_ALL;
    claim_cell(self, cell);
    for (int64_t slot = 0; wide && slot < dgi_list_size(&space->mesh->cell_faces, cell); slot++)
        claim_cell(self, neighbour_of(space->mesh, cell, slot));
}

/* Local steps pass momentum among the finer cells, and on to a boundary that these touch. So z
 * covers them all, with the mean of the shares that they have. */
static dge_status cover_finer_cells(const claims *self, bool rotates) {
    const dge_space *const space = self->border->form->space;
    const int64_t d = space->mesh->dimension, size = dgi_unknown_count(space);
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, double, marks, 2 * size);
    const claims finer = {self->border, marks + size, marks, 1, 0, DGE_COMPONENT_ALL};
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        if (self->border->request->levels[dgi_whole_cell(space, cell)] == 0)
            continue;
        claim_cell(&finer, cell);
        for (int64_t slot = 0; slot < dgi_list_size(&space->mesh->cell_faces, cell); slot++)
            if (!dgi_is_joined(space, dgi_list(&space->mesh->cell_faces, cell)[slot]))
                claim_cell(&finer, neighbour_of(space->mesh, cell, slot));
    }
    dgi_clear_ghosts(space, marks);
    double sums[3][2] = {{0}};
    for (int64_t i = 0; i < size; i++)
        if (marks[i] > 0 && self->of_all[i] > 0) {
            sums[rotates ? 0 : i % d][0] += self->of_group[i] / self->of_all[i];
            sums[rotates ? 0 : i % d][1]++;
        }
    TRY(dgi_team_add_up(CONTEXT(space), 6, (double *)sums));
    for (int64_t i = 0; i < size; i++)
        if (marks[i] > 0 && self->of_all[i] == 0) {
            self->of_group[i] = sums[rotates ? 0 : i % d][0];
            self->of_all[i] = sums[rotates ? 0 : i % d][1];
        }
    return DGE_OK;
}

static dge_status find_shares(const dgi_border *self, dgi_rule *rule, bool rotates) {
    const dge_space *const space = self->form->space;
    SCRATCH(scratch, CONTEXT(space));
    claims made = {self, .of_group = self->shares[rotates]};
    ALLOCATE(&scratch, made.of_all, dgi_unknown_count(space));
    for (int64_t face = 0; face < space->mesh->face_count; face++) {
        const int inner = dgi_inner_side(self, face);
        made.components = inner >= 0 ? dgi_held_components(self, face) : 0;
        if (made.components == 0)
            continue;
        made.membership = self->membership[face];
        TRY(measure_area(space->mesh, face, rule, &made.area));
        claim_for_face(&made, face, inner, rotates);
    }
    if (self->request->levels != NULL)
        TRY(cover_finer_cells(&made, rotates));
    for (int64_t i = 0; i < dgi_unknown_count(space); i++)
        made.of_group[i] = made.of_all[i] > 0 ? made.of_group[i] / made.of_all[i] : 0;
    return DGE_OK;
}

static void add_place(const dgi_border *self, int64_t node, double weight, const double x[3]) {
    const double *const centre = self->request->centre;
    self->places[node][0] += weight;
    for (int c = 0; c < self->form->space->mesh->dimension; c++)
        self->places[node][1 + c] += weight * (x[c] - (centre != NULL ? centre[c] : 0));
}

/* Modes are orthonormal. */
static dge_status place_cell(const dgi_border *self, dgi_rule *rule, int64_t cell) {
    const dge_space *const space = self->form->space;
    dgi_basis basis;
    dgi_basis_select(&basis, space, cell);
    for (int k = 0; k < basis.size && space->family != DGE_FAMILY_MODAL; k++) {
        dgi_site site;
        dgi_basis_node_site(&basis, k, &site);
        add_place(self, basis.nodes[k], 1, site.x);
    }
    if (space->family != DGE_FAMILY_MODAL)
        return DGE_OK;
    TRY(dgi_cell_rule(space->mesh, cell, dgi_form_accuracy(space, cell), rule));
    for (int64_t q = 0; q < rule->count; q++) {
        dgi_basis_evaluate(&basis, &rule->sites[0][q], DGI_VALUES);
        for (int k = 0; k < basis.count; k++)
            add_place(self, basis.nodes[basis.indices[k]], rule->weights[q] * basis.values[k],
                      rule->sites[0][q].x);
    }
    return DGE_OK;
}

/* A node takes the mean over its cells, which differ where periodic sides are tied. */
static dge_status find_places(const dgi_border *self, dgi_rule *rule) {
    const dge_space *const space = self->form->space;
    const int64_t d = space->mesh->dimension, size = dgi_unknown_count(space);
    SCRATCH(scratch, CONTEXT(space));
    NEW(&scratch, double, needed, 2 * size);
    const claims on_group = {self, needed + size, needed, 1, 0, DGE_COMPONENT_ALL};
    for (int64_t face = 0; face < space->mesh->face_count; face++)
        for (int side = 0; side < 2 && self->membership[face] > 0; side++)
            claim_cell(&on_group, space->mesh->faces[face].cells[side]);
    for (int64_t i = 0; i < size; i++)
        needed[i / d * d] += self->shares[0][i] + self->shares[1][i];
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++) {
        bool any = false;
        for (int64_t k = 0; k < dgi_list_size(&space->cell_nodes, cell); k++)
            any |= needed[dgi_list(&space->cell_nodes, cell)[k] * d] > 0;
        if (any)
            TRY(place_cell(self, rule, cell));
    }
    for (int64_t node = 0; node < space->node_count && space->family != DGE_FAMILY_MODAL; node++)
        for (int k = 3; k >= 0 && self->places[node][0] > 0; k--)
            self->places[node][k] /= self->places[node][0];
    return DGE_OK;
}

dge_status dgi_border_find(dgi_pool *pool, const dge_form *form,
                           const dgi_reaction_request *request, dgi_border *self) {
    const dge_space *const space = form->space;
    *self = (dgi_border){form, .request = request};
    ALLOCATE(pool, self->in_body, space->mesh->cell_count);
    ALLOCATE(pool, self->membership, space->mesh->face_count);
    ALLOCATE(pool, self->places, space->node_count);
    memset(self->in_body, true, (size_t)space->mesh->cell_count);
    dgi_rule rule = {.pool = pool};
    TRY(mark_group(self));
    if (request->has_layer && form->pml.dimension > 0)
        TRY(leave_out_layers(self, &rule));
    for (int rotates = 0; rotates < 2; rotates++) {
        ALLOCATE(pool, self->shares[rotates], dgi_unknown_count(space));
        TRY(find_shares(self, &rule, rotates));
    }
    return find_places(self, &rule);
}

void dgi_fill_tests(const dgi_border *self, int motion, double *w, double *z) {
    const dge_space *const space = self->form->space;
    const int d = dgi_dimension(space->mesh->dimension);
    const int axis = d == 2 ? 2 : motion % 3, next = (axis + 1) % 3, last = (axis + 2) % 3;
    ZERO(w, dgi_unknown_count(space));
    for (int64_t node = 0; node < space->node_count; node++) {
        if (motion < d) {
            w[node * d + motion] = self->places[node][0];
        } else {
            w[node * d + next] = -self->places[node][1 + last];
            w[node * d + last] = self->places[node][1 + next];
        }
    }
    dgi_clear_ghosts(space, w);
    for (int64_t i = 0; i < dgi_unknown_count(space); i++)
        z[i] = self->shares[motion >= d][i] * w[i];
}
