/* Finds the waveguides that run into a side's layer. */
#include <stdlib.h>

#include "form/pml/backward.h"
#include "mesh/parts/parts.h"
#include "model/sent_material.h"

/* An interface reflects enough to guide waves if its impedances differ by this factor. */
static const double CONTRAST = 1.25;

enum { MOST_GUIDES = 8 };

typedef struct face_span {
    double low, high;
    int64_t cell; /* its number in the whole */
    dgi_sent_material material;
} face_span;

/* The ground along a line in a wall. */
typedef struct profile {
    const dge_model *model;
    int side, stacking;
    double through[3];
    int64_t count, softest;
    dgi_stratum *strata;
    dgi_guide_end ends[2];
} profile;

static double impedance(const profile *self, const dgi_material *material) {
    const int x = self->side / 2, z = self->stacking;
    return sqrt(material->rho * dgi_modulus(material, x, z, x, z));
}

/* The line passes through the softest face. */
static dge_status choose_line(const dgi_pml *pml, profile *self) {
    const dge_mesh *const mesh = self->model->mesh;
    dgi_ballot softest = DGI_NO_BALLOT;
    for (int64_t face = 0; face < mesh->face_count; face++) {
        if (!dgi_is_own_face(mesh, face) || !dgi_is_in_wall(pml, self->side, mesh, face))
            continue;
        const double own =
            impedance(self, dgi_model_material(self->model, mesh->faces[face].cells[0]));
        if (own < softest.key) {
            softest = dgi_ballot_of(mesh, own, mesh->faces[face].cells[0]);
            TRY(dge_mesh_get_face(mesh, face, NULL, self->through, NULL));
        }
    }
    return dgi_parts_elect(mesh, &softest, sizeof self->through, self->through);
}

static int compare_spans(const void *a, const void *b) {
    const face_span *const first = a, *const second = b;
    return first->low != second->low    ? (first->low > second->low ? 1 : -1)
           : first->cell > second->cell ? 1
                                        : -1;
}

static dge_status find_strata(dgi_pool *pool, const dgi_pml *pml, profile *self, double range[2]) {
    const dge_mesh *const mesh = self->model->mesh;
    const int z = self->stacking, y = 3 - z - self->side / 2;
    dgi_parcel found = {0};
    for (int64_t face = 0; face < mesh->face_count; face++) {
        if (!dgi_is_own_face(mesh, face) || !dgi_is_in_wall(pml, self->side, mesh, face))
            continue;
        double low[3], high[3];
        dgi_bound_nodes(mesh, &mesh->face_nodes, face, low, high);
        if (self->through[y] < low[y] || self->through[y] > high[y])
            continue;
        const int64_t cell = mesh->faces[face].cells[0];
        const face_span span = {low[z], high[z], dgi_cell_number(mesh, cell),
                                dgi_send_material(self->model, cell)};
        TRY(dgi_parcel_add(pool, &found, sizeof span, &span));
    }
    TRY(dgi_parts_gather(mesh, pool, &found));
    face_span *const spans = (void *)found.words;
    const int64_t count = found.count / WORDS_IN(sizeof *spans);
    ALLOCATE(pool, self->strata, count);
    if (count == 0)
        return DGE_OK;
    qsort(spans, (size_t)count, sizeof *spans, compare_spans);
    range[0] = range[1] = spans->low;
    for (face_span *at = spans; at < spans + count; at++) {
        if (at->high <= range[1])
            continue;
        const dgi_material *const material = dgi_receive_material(self->model, &at->material);
        if (self->count == 0 ||
            !dgi_same_elasticity(material, self->strata[self->count - 1].material))
            self->strata[self->count++].material = material;
        self->strata[self->count - 1].thickness += at->high - range[1];
        range[1] = at->high;
        if (impedance(self, material) < impedance(self, self->strata[self->softest].material))
            self->softest = self->count - 1;
    }
    return DGE_OK;
}

/* By the nearest face of the boundary that looks that way. A tied side has none, and is open. */
static dge_status find_end(profile *self, int end, double height) {
    const dge_mesh *const mesh = self->model->mesh;
    dgi_ballot nearest = DGI_NO_BALLOT;
    int64_t entry = -1;
    double x[3];
    COPY(x, self->through, 3);
    x[self->stacking] = height;
    for (int64_t face = 0; face < mesh->face_count; face++) {
        if (mesh->faces[face].cells[1] >= 0 || !dgi_is_own_face(mesh, face))
            continue;
        double centre[3] = {0}, normal[3] = {0}, gap[3];
        TRY(dge_mesh_get_face(mesh, face, NULL, centre, normal));
        dgi_subtract3(centre, x, gap);
        if ((2 * end - 1) * normal[self->stacking] > 0.5 && dgi_dot3(gap, gap) < nearest.key) {
            nearest = dgi_ballot_of(mesh, dgi_dot3(gap, gap), mesh->faces[face].cells[0]);
            entry = self->model->boundaries.entries[face];
        }
    }
    TRY(dgi_parts_elect(mesh, &nearest, sizeof entry, &entry));
    const dgi_condition *const condition = entry >= 0 ? &self->model->conditions[entry] : NULL;
    if (condition == NULL || dgi_has_layer(condition) || dgi_has_dashpots(condition))
        self->ends[end].beyond = self->strata[end * (self->count - 1)].material;
    else
        self->ends[end].fixed = condition->components;
    return DGE_OK;
}

/* Guides are grown from the softest stratum, always across the end that reflects less. */
static dge_status grow_guides(const profile *self, dgi_layer_rates rates, double *ratio) {
    int64_t last[2] = {self->softest, self->softest};
    for (int guides = 0; guides < MOST_GUIDES;) {
        dgi_waveguide guide = {self->side / 2, self->stacking, last[1] - last[0] + 1,
                               .strata = self->strata + last[0]};
        double contrasts[2];
        bool more[2];
        for (int end = 0; end < 2; end++) {
            const int64_t next = last[end] + (end == 0 ? -1 : 1);
            more[end] = next >= 0 && next < self->count;
            guide.ends[end] =
                more[end] ? (dgi_guide_end){self->strata[next].material, 0} : self->ends[end];
            const dgi_material *const beyond = guide.ends[end].beyond;
            contrasts[end] = beyond == NULL
                                 ? INFINITY
                                 : fabs(log(impedance(self, beyond) /
                                            impedance(self, self->strata[last[end]].material)));
        }
        if (fmin(contrasts[0], contrasts[1]) > log(CONTRAST)) {
            TRY(dgi_allow_for_guided_waves(CONTEXT(self->model), &guide, rates, ratio));
            guides++;
        }
        if (!more[0] && !more[1])
            break;
        if (more[0] && (!more[1] || contrasts[0] < contrasts[1]))
            last[0]--;
        else
            last[1]++;
    }
    return DGE_OK;
}

dge_status dgi_allow_for_strata(const dge_model *model, const dgi_pml *pml, int side,
                                dgi_layer_rates rates, double *ratio) {
    SCRATCH(scratch, CONTEXT(model));
    for (int stacking = 0; stacking < pml->dimension; stacking++) {
        if (stacking == side / 2)
            continue;
        profile self = {model, side, .stacking = stacking};
        double range[2] = {0};
        TRY(choose_line(pml, &self));
        TRY(find_strata(&scratch, pml, &self, range));
        if (self.count == 0)
            continue;
        for (int end = 0; end < 2; end++)
            TRY(find_end(&self, end, range[end]));
        TRY(grow_guides(&self, rates, ratio));
    }
    return DGE_OK;
}
