/* The mesh `ground`. It needs the materials and the signals, whose sections need a mesh. So those
 * are read twice, first into a draft of the case on a plain box. */
#include <math.h>
#include <string.h>

#include "case/case.h"
#include "input/text.h"

typedef dge_status height_setter(dge_ground *ground, double height, dge_function function,
                                 void *user);

/* In 2D a place is one number, with or without brackets. */
static dge_status read_place(const node *given, int dimension, double *place) {
    return dimension == 2 && given->kind == NODE_SCALAR ? node_real(given, place)
                                                        : node_vector(given, dimension - 1, place);
}

static dge_status measure_depths(void *user, int64_t count, const double *points,
                                 const double *normals, double time, double *depths) {
    (void)normals, (void)time;
    enum { CHUNK = 256 };
    const problem *const draft = user;
    const int64_t up = draft->dimension - 1;
    for (int64_t first = 0; first < count; first += CHUNK) {
        const int64_t end = first + CHUNK < count ? first + CHUNK : count;
        double places[2 * CHUNK];
        for (int64_t i = first; i < end; i++)
            memcpy(&places[(i - first) * up], &points[i * (up + 1)], (size_t)up * sizeof *places);
        TRY(dge_ground_evaluate_surface(draft->ground, end - first, places, depths + first));
    }
    for (int64_t i = 0; i < count; i++)
        depths[i] = fmax(0, depths[i] - points[i * (up + 1) + up]);
    return DGE_OK;
}

static dge_status read_extent(problem *draft, const node *entry) {
    case_extent *const box = &draft->ground_extent;
    const node *const from = node_get(entry, "from");
    REQUIRE(from, from->kind == NODE_SCALAR || from->count == 1 || from->count == 2,
            "expected [x, y], or x alone in 2D; 'bottom' and 'surface' give the heights");
    const int d = draft->dimension = from->count == 2 ? 3 : 2;
    *box = (case_extent){d, .depth = measure_depths, .user = draft};
    box->high[d - 1] = INFINITY;
    TRY(read_place(from, d, box->low));
    TRY(read_place(node_get(entry, "to"), d, box->high));
    TRY(node_real(node_get(entry, "bottom"), &box->low[d - 1]));
    TRY_AT(entry, dge_ground_create(draft->job->context, d, box->low, box->high, box->low[d - 1],
                                    &draft->ground));
    OWN(draft->job, ground, draft->ground);
    return DGE_OK;
}

static dge_status read_height(problem *draft, const node *given, height_setter *set) {
    double height = 0;
    if (given->kind == NODE_SCALAR && text_to_real(given->text, &height))
        return node_blame(given, set(draft->ground, height, NULL, NULL));
    case_extent plan = draft->ground_extent;
    plan.dimension--;
    plan.depth = NULL;
    dge_function function = NULL;
    void *user = NULL;
    TRY(case_read_surface(draft, given, &plan, &function, &user));
    return set(draft->ground, 0, function, user);
}

static dge_status read_layers(problem *draft, const node *entry) {
    const node *const surface = node_get(entry, "surface");
    const node *const interfaces = node_get(entry, "interfaces");
    if (surface != NULL)
        TRY(read_height(draft, surface, dge_ground_set_surface));
    TRY(node_expect(interfaces, NODE_LIST));
    for (int64_t i = 0; interfaces != NULL && i < interfaces->count; i++)
        TRY(read_height(draft, interfaces->items[i], dge_ground_add_interface));
    return DGE_OK;
}

/* The box has the ground's groups, and is tall enough to hold every source. */
static dge_status make_box(problem *draft, const node *entry) {
    case_extent box = draft->ground_extent;
    dge_context *const context = draft->job->context;
    const int up = draft->dimension - 1;
    TRY_AT(entry, dge_ground_evaluate_surface(draft->ground, 1, box.low, &box.high[up]));
    box.high[up] = fmax(box.high[up], box.low[up]) + 100 * (box.high[0] - box.low[0]);
    TRY_AT(entry, dge_mesh_create_box(context, draft->dimension, box.low, box.high,
                                      (int64_t[]){1, 1, 1}, DGE_BOX_TENSOR, &draft->mesh));
    OWN(draft->job, mesh, draft->mesh);
    const node *const interfaces = node_get(entry, "interfaces");
    for (int64_t tag = 1; tag <= 1 + (interfaces != NULL ? interfaces->count : 0); tag++)
        TRY(dge_mesh_add_group(draft->mesh, DGE_GROUP_REGION,
                               job_format(draft->job, "layer%" PRId64, tag), tag, 1,
                               &(int64_t){0}));
    TRY_AT(entry, dge_model_create(draft->mesh, &draft->model));
    OWN(draft->job, model, draft->model);
    dge_material *any;
    TRY(dge_material_create_speeds(context, 1, 2, 1, &any));
    OWN(draft->job, material, any);
    return dge_model_set_material(draft->model, NULL, any);
}

static bool has_plane_wave(const node *sources) {
    for (int64_t i = 0; sources != NULL && i < sources->count; i++)
        if (node_is(node_get(sources->items[i], "type"), "plane-wave"))
            return true;
    return false;
}

bool case_has_plane_wave(const problem *self) {
    bool found = has_plane_wave(self->sources);
    for (int64_t i = 0; i < self->shot_count && !found; i++)
        found = has_plane_wave(node_get(self->shots[i].entry, "sources"));
    return found;
}

/* Three cells, and one more through which a plane wave enters. */
static dge_status prepare_side(problem *draft, const node *entry, const char *group) {
    const bool is_pml = node_is(entry, "pml") || node_is(node_get(entry, "type"), "pml");
    const int cells = 3 + case_has_plane_wave(draft);
    double thickness = 0;
    TRY(node_positive(is_pml ? node_get(entry, "thickness") : NULL, &thickness));
    return node_blame(entry, dge_ground_set_pml(draft->ground, group, thickness, is_pml * cells));
}

static dge_status prepare_named_side(problem *draft, const node *entry, const char *group) {
    int64_t side = 0;
    if (group == NULL)
        return DGE_OK;
    TRY(dge_mesh_find_group(draft->mesh, DGE_GROUP_BOUNDARY, group, &side));
    return side < 2 * draft->dimension - 1 ? prepare_side(draft, entry, group) : DGE_OK;
}

static dge_status prepare_sides(problem *draft) {
    const node *const section = node_get(draft->root, "boundaries");
    if (node_get(section, "default") != NULL)
        TRY(prepare_side(draft, node_get(section, "default"), NULL));
    return case_read_groups(draft, section, DGE_GROUP_BOUNDARY, prepare_named_side);
}

static dge_status raise_frequency(const problem *draft, const node *entry, double *frequency) {
    double own = 0;
    TRY_AT(entry, dge_model_find_frequency(draft->model, draft->time.end,
                                           case_hardest_quantity(&draft->output), &own));
    *frequency = fmax(*frequency, own);
    return DGE_OK;
}

/* The highest that the outputs will hold, in any shot. */
static dge_status find_frequency(problem *draft, const node *entry, double *frequency) {
    for (int64_t i = 0; case_is_harmonic(draft) && i < draft->harmonic.count; i++)
        *frequency = fmax(*frequency, draft->harmonic.omegas[i] / (2 * M_PI));
    if (case_is_transient(draft)) {
        TRY(case_read_boundaries(draft, node_get(draft->root, "boundaries")));
        TRY(case_read_sources(draft, draft->sources));
        TRY(raise_frequency(draft, entry, frequency));
    }
    for (int64_t i = 0; case_is_transient(draft) && i < draft->shot_count; i++) {
        problem shot;
        job_begin_scope(draft->job);
        TRY(case_read_shot(draft, i, &shot));
        TRY(raise_frequency(&shot, entry, frequency));
        job_end_scope(draft->job);
    }
    REQUIRE(entry, *frequency > 0,
            "no signal tells how short the waves are; give the highest 'frequency' that the cells "
            "must resolve");
    return DGE_OK;
}

dge_status case_read_ground(problem *self, const node *entry, bool in_parts) {
    TRY(node_keys(entry, WORDS("from", "to", "bottom"),
                  WORDS("surface", "interfaces", "frequency", "points_per_wavelength")));
    problem *const draft = NEW(self->job, problem, 1);
    *draft = *self;
    double points = 0;
    int family = DGE_FAMILY_AUTO, degree = 0;
    TRY(read_extent(draft, entry));
    TRY(read_layers(draft, entry));
    TRY(make_box(draft, entry));
    TRY(case_read_materials(draft, node_get(self->root, "materials")));
    self->grids = draft->grids;
    TRY(prepare_sides(draft));
    TRY(node_positive(node_get(entry, "points_per_wavelength"), &points));
    TRY(case_read_least_degree(self, &degree));
    TRY(node_choice(node_get(node_get(self->root, "space"), "type"), case_family_names, &family));
    TRY_AT(entry, dge_ground_set_resolution(draft->ground, (dge_family)family, degree, points));
    TRY(node_positive(node_get(entry, "frequency"), &self->ground_frequency));
    if (self->ground_frequency == 0)
        TRY(find_frequency(draft, entry, &self->ground_frequency));
    job_release(self->job, draft->model);
    return node_blame(entry,
                      (in_parts ? dge_ground_create_distributed_mesh : dge_ground_create_mesh)(
                          draft->ground, self->ground_frequency, &self->mesh));
}
