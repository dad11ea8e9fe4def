/* A cell's own eigenvalue is that of M^-1 K with all other nodes at rest. The power method finds it
 * with the form's own kernel, at once for all cells of a colour, which do not touch. */
#include "form/local/cell_limits.h"

#include "form/inertia.h"
#include "form/loads/fixed.h"
#include "form/runs.h"
#include "form/spectrum.h"
#include "linalg/vector.h"
#include "space/octaves.h"
#include "space/part.h"

enum { MAX_COLOURS = 32, ITERATIONS = 8, STEPS_IN_OCTAVE = 16 };

/* About how far cells that move together exceed their own eigenvalues. */
static const double TOGETHER_IF_JOINED = 1.25, TOGETHER_IF_APART = 1.5;

/* The share of its range that a level is planned to stay in. */
static const double MARGIN = 0.97;

/* A level fills this share of the range of the one above it. */
static const double STABILISATION = 0.92;

/* The cost of a product on a finer level over that on level 0. Moving the vectors counts for more
 * beside the spectral kernel, which is the faster. */
static const double SPECTRAL_OVERHEAD = 1.7, MODAL_OVERHEAD = 1.1;

static const double LEAST_GAIN = 1.1;

/* Bounds on the step times zeta, and times the damping in a PML. */
static const double MOST_DAMPING = 0.4, MOST_LAG = 0.8;

dge_status dgi_invert_mass(const dge_form *form, double *inverse) {
    const dgi_inertia *const inertia = form->inertia;
    const int d = inertia->dimension;
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(form), inertia->node_count))
    for (int64_t node = 0; node < inertia->node_count; node++) {
        const double mass = inertia->lumped[DGE_TERM_MASS][node];
        for (int c = 0; c < d; c++)
            inverse[node * d + c] = mass > 0 ? 1 / mass : 0;
    }
    for (int64_t k = 0; k < inertia->coupled_count; k++)
        inverse[inertia->coupled_unknowns[k]] =
            1 / dgi_matrix_entry(inertia->coupled[DGE_TERM_MASS], k, k);
    for (int64_t k = 0; k < form->fixed->count; k++)
        inverse[form->fixed->unknowns[k]] = 0;
    return dgi_fetch_ghosts(form->space, inverse);
}

const char *dgi_local_obstacle(const dge_form *form) {
    const dge_mesh *const mesh = dgi_whole_mesh(form->space);
    if (!dgi_is_symmetric(form) || dgi_has_own_stress(form))
        return "they need the flux SIP";
    if (form->settings.velocity_penalty > 0)
        return "a velocity penalty ties every cell to its neighbours in one system";
    if (form->space->family == DGE_FAMILY_SPECTRAL && !dgi_mesh_is_all_tensor(mesh))
        return "on triangles and tetrahedra they need the modal space, whose mass is diagonal";
    return NULL;
}

static bool shares_nodes(const dge_space *space) {
    return space->continuity != DGE_CONTINUITY_CELL;
}

/* Sets u on a cell to M^-1 force over its norm, and returns that norm. */
static double normalise(const dge_space *space, int64_t cell, const double *inverse_mass,
                        const double *force, double *u) {
    const int64_t d = space->mesh->dimension, *const nodes = dgi_list(&space->cell_nodes, cell);
    const int64_t count = dgi_list_size(&space->cell_nodes, cell);
    double square = 0;
    for (int64_t k = 0; k < count; k++)
        for (int64_t i = nodes[k] * d; i < (nodes[k] + 1) * d; i++)
            square += force[i] * inverse_mass[i] * force[i];
    const double scale = square > 0 ? 1 / sqrt(square) : 0;
    for (int64_t k = 0; k < count; k++)
        for (int64_t i = nodes[k] * d; i < (nodes[k] + 1) * d; i++)
            u[i] = scale * inverse_mass[i] * force[i];
    return sqrt(square);
}

typedef struct power_method {
    dge_form *form;
    int *colours;
    double *inverse_mass, *random, *u, *force;
} power_method;

static dge_status iterate_colour(const power_method *self, int colour, double *eigenvalues) {
    const dge_space *const space = self->form->space;
    const int64_t size = dgi_unknown_count(space);
    dgi_clear(CONTEXT(space), size, self->u);
    for (int k = 0; k <= ITERATIONS; k++) {
        double *const force = k == 0 ? self->random : self->force;
        if (k > 0)
            TRY(dgi_form_multiply(self->form, DGE_TERM_STIFFNESS, self->u, force));
        TRY(dgi_fetch_ghosts(space, force));
#pragma omp parallel for num_threads(colour < MAX_COLOURS ? dgi_threads_for(CONTEXT(space), size)  \
                                                          : 1)
        for (int64_t i = 0; i < space->mesh->cell_count; i++) {
            const int64_t cell = space->mesh->order[i], whole = dgi_whole_cell(space, cell);
            if (self->colours[whole] != colour)
                continue;
            const double norm = normalise(space, cell, self->inverse_mass, force, self->u);
            eigenvalues[whole] = dgi_owns_cell(space, whole) ? norm : 0;
        }
    }
    return DGE_OK;
}

static dge_status find_own_eigenvalues(dge_form *form, int64_t count, double *eigenvalues) {
    const int64_t size = dgi_unknown_count(form->space);
    SCRATCH(scratch, CONTEXT(form));
    power_method self = {.form = form};
    ALLOCATE(&scratch, self.colours, count);
    ALLOCATE(&scratch, self.inverse_mass, size);
    ALLOCATE(&scratch, self.random, size);
    ALLOCATE(&scratch, self.u, size);
    ALLOCATE(&scratch, self.force, size);
    int colour_count = 0;
    /* Where the colours run out, cells of the last one touch and spoil the estimate a little. */
    TRY(dgi_colour_cells(dgi_whole_mesh(form->space), shares_nodes(form->space), MAX_COLOURS,
                         self.colours, &colour_count));
    TRY(dgi_invert_mass(form, self.inverse_mass));
    dgi_fill_randomly(form->space, 1, self.random);
#pragma omp parallel for num_threads(dgi_threads_for(CONTEXT(form), size))
    for (int64_t i = 0; i < size; i++)
        self.random[i] = self.inverse_mass[i] > 0 ? self.random[i] / sqrt(self.inverse_mass[i]) : 0;
    for (int colour = 1; colour <= colour_count; colour++) {
        TRY(iterate_colour(&self, colour, eigenvalues));
        TRY(dgi_progress(CONTEXT(form), "the search for each cell's step",
                         (double)colour / colour_count));
    }
    return dgi_share_whole_values(form->space, 1, eigenvalues);
}

/* The size of the penalty of a face between two cells; 0 if there is none. */
static double weigh_face(const dgi_coupling *coupling, int64_t face) {
    if (coupling->space->mesh->faces[face].cells[1] < 0 || !dgi_face_counts(coupling, face))
        return 0;
    const dgi_matrix3 penalty =
        dgi_penalty_matrix(coupling, face, &coupling->penalties[face], (double[3]){1});
    return penalty.at[0][0] + penalty.at[1][1] + penalty.at[2][2];
}

static double weigh_heaviest_face(const dge_form *form, int64_t cell) {
    const dgi_lists *const faces = &form->space->mesh->cell_faces;
    double heaviest = 0;
    for (int64_t k = 0; k < dgi_list_size(faces, cell); k++)
        heaviest = fmax(heaviest, weigh_face(form->coupling, dgi_list(faces, cell)[k]));
    return heaviest;
}

/* A level has a face's terms only if it has both cells. So a cell is taken along by its neighbours,
 * as far as the faces to it are among their stiffest. */
static double estimate_around(const dge_form *form, const double *own, const double *heaviest,
                              int64_t cell) {
    const dge_mesh *const mesh = form->space->mesh;
    double estimate = own[dgi_whole_cell(form->space, cell)];
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        const int64_t face = dgi_list(&mesh->cell_faces, cell)[k];
        const int64_t other = mesh->faces[face].cells[mesh->faces[face].cells[0] == cell];
        if (other >= 0 && heaviest[other] > 0)
            estimate = fmax(estimate, own[dgi_whole_cell(form->space, other)] *
                                          weigh_face(form->coupling, face) / heaviest[other]);
    }
    return estimate * (shares_nodes(form->space) ? TOGETHER_IF_JOINED : TOGETHER_IF_APART);
}

/* Replaces a cell, or -1, by the one of all ranks with the largest value; that is -1 on the others.
 */
static dge_status elect_largest(const dge_mesh *mesh, int64_t *cell, double *value) {
    const dgi_ballot own = dgi_ballot_of(mesh, -*value, *cell);
    dgi_ballot winner = own;
    TRY(dgi_parts_elect(mesh, &winner, sizeof *value, value));
    *cell = winner.order == own.order ? *cell : -1;
    return DGE_OK;
}

static dge_status estimate_eigenvalues(dge_form *form, dgi_cell_limits *self) {
    const dge_space *const space = form->space;
    SCRATCH(scratch, CONTEXT(form));
    NEW(&scratch, double, own, self->count);
    NEW(&scratch, double, heaviest, space->mesh->cell_count);
    TRY(find_own_eigenvalues(form, self->count, own));
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        heaviest[cell] = weigh_heaviest_face(form, cell);
    TRY(dgi_share_cell_values(space, heaviest));
    for (int64_t cell = 0; cell < space->mesh->cell_count; cell++)
        if (dgi_owns_cell(space, dgi_whole_cell(space, cell)))
            self->eigenvalues[dgi_whole_cell(space, cell)] =
                estimate_around(form, own, heaviest, cell);
    double largest = -INFINITY;
    for (int64_t cell = 0; cell < self->count; cell++)
        if (dgi_is_own(dgi_whole_mesh(space), cell) && own[cell] > largest) {
            largest = own[cell];
            self->stiffest = cell;
        }
    TRY(elect_largest(dgi_whole_mesh(space), &self->stiffest, &largest));
    return dgi_share_whole_values(space, 1, self->eigenvalues);
}

/* Holds every cell that shares a node with one that is held already. */
static dge_status hold_touching(const dge_mesh *mesh, bool *held) {
    const dgi_lists *const vertices = dgi_cell_vertices(mesh);
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, bool, marks, mesh->node_count);
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int64_t k = 0; held[cell] && k < dgi_list_size(vertices, cell); k++)
            marks[dgi_list(vertices, cell)[k]] = true;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++)
        for (int64_t k = 0; k < dgi_list_size(vertices, cell); k++)
            held[cell] |= marks[dgi_list(vertices, cell)[k]];
    return DGE_OK;
}

/* The levels know nothing of the load that stands for a weakly held wall's motion. Dashpots on a
 * part of a side tie nodes together, which may not all be in one level. */
static bool holds_its_cell(const dge_space *space, const dge_model *model, int64_t face) {
    const dgi_condition *const condition = dgi_model_condition(model, face);
    if (condition == NULL)
        return false;
    const bool partial = !model->mesh->faces[face].whole[0];
    return shares_nodes(space)
               ? partial && (dgi_has_dashpots(condition) || dgi_is_moving_wall(condition))
               : dgi_is_moving_wall(condition);
}

static dge_status hold_cells(dgi_cell_limits *self) {
    const dge_form *const form = self->form;
    const dge_model *const model = form->model->whole;
    const dge_mesh *const mesh = model->mesh;
    for (int64_t face = 0; face < mesh->face_count; face++)
        self->held[mesh->faces[face].cells[0]] |=
            dgi_is_outer(mesh, face) && holds_its_cell(form->space, model, face);
    if (shares_nodes(form->space))
        TRY(hold_touching(mesh, self->held));
    TRY(dgi_fill_rim(mesh, sizeof *self->held, self->held));
    double largest = 0;
    self->stiffest_held = -1;
    for (int64_t cell = 0; cell < self->count; cell++)
        if (self->held[cell] && dgi_is_own(mesh, cell) && self->eigenvalues[cell] > largest) {
            largest = self->eigenvalues[cell];
            self->stiffest_held = cell;
        }
    TRY(elect_largest(mesh, &self->stiffest_held, &largest));
    /* A neighbour may have the very same estimate, and round-off must not decide its level. */
    const double slack = 1.001;
    self->held_step = largest > 0 ? dgi_leapfrog_limit(form, slack * largest / MARGIN) : INFINITY;
    return DGE_OK;
}

static dge_status find_damped_cells(dgi_cell_limits *self) {
    const dgi_pml *const pml = &self->form->pml;
    const dge_model *const model = self->form->model->whole;
    double zeta = 0;
    for (int64_t cell = 0; cell < self->count; cell++) {
        const dgi_material *const material = dgi_model_material(model, cell);
        zeta = fmax(zeta, material->zeta + dgi_spread_of(material).zeta_range);
        self->stretched[cell] = pml->dimension > 0 && dgi_pml_sides_of(pml, model->mesh, cell) != 0;
    }
    TRY(dgi_parts_maximise(model->mesh, 1, &zeta));
    self->damped_step = zeta > 0 ? MOST_DAMPING / zeta : INFINITY;
    self->layer_step =
        pml->tuning.viscosity > 0 ? MOST_LAG / dgi_layer_damping(self->form) : INFINITY;
    return DGE_OK;
}

dge_status dgi_form_need_cell_limits(dge_form *form) {
    if (form->cell_limits != NULL)
        return DGE_OK;
    TRY(dgi_form_need_operator(form));
    NEW_HANDLE(CONTEXT(form), dgi_cell_limits, self);
    self->form = form;
    self->count = dgi_whole_mesh(form->space)->cell_count;
    ALLOCATE(POOL(self), self->eigenvalues, self->count);
    ALLOCATE(POOL(self), self->stretched, self->count);
    ALLOCATE(POOL(self), self->held, self->count);
    TRY(estimate_eigenvalues(form, self));
    TRY(hold_cells(self));
    TRY(find_damped_cells(self));
    form->cell_limits = dgi_retain(self);
    return DGE_OK;
}

/* The damping in a PML lags by half a step, and so takes up some of the range of level 0. */
double dgi_level_range(const dge_form *form, int level, double step) {
    const double lag = dgi_layer_damping(form) * step;
    const double of_level =
        level == 0 ? 4 - lag
                   : 4 * (4 * STABILISATION - 2 * lag) * pow(4 * STABILISATION, level - 1);
    return of_level / (step * step);
}

/* The largest estimate that each level takes, and that level 0 takes in a PML. */
typedef struct ceilings {
    double of_level[DGI_MAX_LEVELS], in_layer;
} ceilings;

static ceilings find_ceilings(const dge_form *form, double step) {
    ceilings found;
    for (int level = 0; level < DGI_MAX_LEVELS; level++)
        found.of_level[level] = MARGIN * dgi_level_range(form, level, step);
    found.in_layer = found.of_level[0] - 2 * dgi_viscous_rate(form) / step;
    return found;
}

static int level_of(const dgi_cell_limits *self, const ceilings *highest, int64_t cell) {
    if (self->held[cell])
        return 0;
    int level = self->stretched[cell] && self->eigenvalues[cell] > highest->in_layer;
    while (level + 1 < DGI_MAX_LEVELS && self->eigenvalues[cell] > highest->of_level[level])
        level++;
    return level;
}

bool dgi_assign_levels(const dgi_cell_limits *self, double step, int *levels) {
    const ceilings highest = find_ceilings(self->form, step);
    bool has_coarse = false, needs_last = false;
    for (int64_t cell = 0; cell < self->count; cell++) {
        levels[cell] = level_of(self, &highest, cell);
        has_coarse |= levels[cell] == 0;
        needs_last |= levels[cell] == DGI_MAX_LEVELS - 1;
    }
    const dge_mesh *const mesh = dgi_whole_mesh(self->form->space);
    return dgi_parts_any(mesh, has_coarse) && !dgi_parts_any(mesh, needs_last);
}

/* The work of a step, over that of a step of leap-frog. It is infinite if dgi_assign_levels() would
 * fail. */
static double count_work(const dgi_cell_limits *self, double step) {
    const ceilings highest = find_ceilings(self->form, step);
    const double overhead =
        self->form->space->family == DGE_FAMILY_MODAL ? MODAL_OVERHEAD : SPECTRAL_OVERHEAD;
    double nodes[DGI_MAX_LEVELS] = {0}, total = 0, work = 0;
    const dge_mesh *const mesh = dgi_whole_mesh(self->form->space);
    for (int64_t cell = 0; cell < self->count; cell++)
        if (dgi_is_own(mesh, cell))
            nodes[level_of(self, &highest, cell)] += dgi_whole_cell_size(self->form->space, cell);
    if (dgi_parts_add_up(mesh, DGI_MAX_LEVELS, nodes) != DGE_OK)
        return INFINITY;
    for (int level = 0; level < DGI_MAX_LEVELS; level++) {
        total += nodes[level];
        work += nodes[level] * (1 + overhead * (ldexp(1, level) - 1));
    }
    return nodes[0] > 0 && nodes[DGI_MAX_LEVELS - 1] == 0 ? work / total : INFINITY;
}

dge_status dgi_find_cheapest_step(dge_form *form, double longest, double *step, double *gain) {
    TRY(dgi_form_safe_step(form, step));
    const double plain = *step;
    *gain = 1;
    bool uneven = false;
    if (longest > LEAST_GAIN * plain && dgi_local_obstacle(form) == NULL)
        TRY(dgi_guess_octaves(form->space, form->model->whole, NULL, &uneven));
    if (!uneven)
        return DGE_OK;
    TRY(dgi_form_need_cell_limits(form));
    longest = fmin(longest, dgi_longest_local_step(form->cell_limits));
    double tried = plain, work = 1;
    for (int k = 1; tried < longest && isfinite(work); k++) {
        tried = fmin(longest, plain * exp2((double)k / STEPS_IN_OCTAVE));
        work = count_work(form->cell_limits, tried);
        if (work > 1 && tried / plain / work > fmax(*gain, LEAST_GAIN)) {
            *gain = tried / plain / work;
            *step = tried;
        }
    }
    return DGE_OK;
}

dge_status dge_form_find_local_gain(dge_form *form, int64_t *limiting_cell, double *gain) {
    REQUIRE_HANDLE(form);
    REQUIRE_POINTER(CONTEXT(form), limiting_cell);
    REQUIRE_POINTER(CONTEXT(form), gain);
    dge_form *run = NULL;
    TRY(dgi_form_for_latest_run(form, &run));
    double step = 0, found = 0;
    TRY(dgi_find_cheapest_step(run, INFINITY, &step, &found));
    TRY(dgi_form_need_cell_limits(run));
    *limiting_cell = run->cell_limits->stiffest;
    *gain = found;
    return DGE_OK;
}
