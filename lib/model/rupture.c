/* Putting an earthquake into a model. */
#include "base/context.h"
#include "mesh/geometry/places.h"
#include "mesh/geometry/snap.h"
#include "mesh/parts/parts.h"
#include "model/earthquake.h"
#include "model/model.h"
#include "model/pml.h"
#include "model/samples.h"

/* Whatever studies a model's signals sees no more than about this many of an earthquake. */
enum { STAND_INS = 64 };

/* Subfaults that cannot act where they are. */
typedef struct strays {
    int64_t first, count;
    double moment;
} strays;

typedef struct rupture {
    dge_model *model;
    dge_earthquake *earthquake;
    dgi_point_source *sources; /* one for each subfault, after those that the model counts */
    double *moments;           /* of each; the first of a point has that of the whole point */
    double moment;
    int64_t point_count;
    strays outside, in_layer, snapped;
} rupture;

static dge_status find_places(dgi_pool *pool, const dge_earthquake *self, const dge_mesh *mesh,
                              const dge_projection *projection, double **places) {
    REQUIRE(CONTEXT(mesh), CONTEXT(self) == CONTEXT(mesh),
            "the earthquake belongs to another context");
    if (mesh->dimension != 3)
        return FAIL(CONTEXT(mesh), DGE_ERROR_UNSUPPORTED,
                    "%s: an earthquake needs a 3D mesh; in 2D use double couples", self->path);
    ALLOCATE(pool, *places, 2 * self->count);
    for (int64_t i = 0; i < self->count; i++)
        COPY(*places + 2 * i, self->subfaults[i].place, 2);
    return dgi_find_places(mesh, projection, self->positions, self->path, self->subfaults[0].line,
                           self->count, *places);
}

dge_status dge_earthquake_find_hypocentre(const dge_earthquake *earthquake, dge_mesh *mesh,
                                          const dge_projection *projection, double *point) {
    REQUIRE_HANDLE(earthquake);
    dge_context *const context = CONTEXT(earthquake);
    REQUIRE_POINTER(context, mesh);
    REQUIRE_POINTER(context, point);
    SCRATCH(scratch, context);
    double *places = NULL;
    TRY(find_places(&scratch, earthquake, mesh, projection, &places));
    const dgi_subfault *const all = earthquake->subfaults;
    int64_t first = 0;
    for (int64_t i = 1; i < earthquake->count; i++)
        first = all[i].slip.time < all[first].slip.time ? i : first;
    COPY(point, places + 2 * first, 2);
    TRY(dge_mesh_find_top(mesh, 1, point, &point[2]));
    REQUIRE(context, isfinite(point[2]), "%s:%" PRId64 ": the hypocentre lies beside the mesh",
            earthquake->path, all[first].line);
    point[2] -= all[first].depth;
    return DGE_OK;
}

/* Anticlockwise about z, by an angle in degrees. */
static void turn(double angle, double tensor[6]) {
    const double c = cos(angle * DGI_PI / 180), s = sin(angle * DGI_PI / 180);
    const double xx = tensor[0], yy = tensor[1], yz = tensor[3], xz = tensor[4], xy = tensor[5];
    tensor[0] = c * c * xx - 2 * c * s * xy + s * s * yy;
    tensor[1] = s * s * xx + 2 * c * s * xy + c * c * yy;
    tensor[3] = s * xz + c * yz;
    tensor[4] = c * xz - s * yz;
    tensor[5] = c * s * (xx - yy) + (c * c - s * s) * xy;
}

/* Hooke's law in the material at the source, with the rigidity that the file gives. */
static dge_status potency_to_moment(const rupture *self, int64_t i, const dgi_hit *hit,
                                    double tensor[6]) {
    const dgi_subfault *const subfault = &self->earthquake->subfaults[i];
    dgi_material material;
    TRY(dgi_material_at_hit(self->model, hit, &material));
    REQUIRE(CONTEXT(self->model), material.rho > 0,
            "%s:%" PRId64 ": there is no material here; set the materials before the earthquake",
            self->earthquake->path, subfault->line);
    if (subfault->vs > 0 || subfault->rho > 0) {
        const double square =
            subfault->vs > 0 ? pow(subfault->vs, 2) : material.stiffness[3][3] / material.rho;
        const double rho = subfault->rho > 0 ? subfault->rho : material.rho;
        const double lambda = material.stiffness[0][1];
        ZERO(material.stiffness, 6);
        for (int k = 0; k < 6; k++)
            material.stiffness[k][k] = (k < 3 ? 2 : 1) * rho * square;
        for (int k = 0; k < 9; k++)
            material.stiffness[k / 3][k % 3] += lambda;
    }
    double moment[6] = {0};
    for (int k = 0; k < 6; k++)
        for (int l = 0; l < 6; l++)
            moment[k] += material.stiffness[k][l] * tensor[l] * (l < 3 ? 1 : 2);
    COPY(tensor, moment, 6);
    return DGE_OK;
}

static bool starts_point(const dge_earthquake *earthquake, int64_t i) {
    return i == 0 || earthquake->subfaults[i].line != earthquake->subfaults[i - 1].line;
}

/* In place of a subfault's cell. */
enum { OUTSIDE = -1, ON_OTHER_RANK = -2 };

static dge_status locate(const rupture *self, const double *places, dgi_hit *found) {
    const dge_earthquake *const earthquake = self->earthquake;
    dge_mesh *const mesh = self->model->mesh;
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, double, tops, earthquake->count);
    NEW(&scratch, double, points, 3 * earthquake->count);
    NEW(&scratch, dgi_gap, gaps, earthquake->count);
    TRY(dge_mesh_find_top(mesh, earthquake->count, places, tops));
    for (int64_t i = 0; i < earthquake->count; i++) {
        self->sources[i] = (dgi_point_source){
            .given = {places[2 * i], places[2 * i + 1], tops[i] - earthquake->subfaults[i].depth}};
        COPY(points + 3 * i, self->sources[i].given, 3);
    }
    TRY(dgi_find_whole_gaps(mesh, earthquake->count, points, gaps));
    dgi_hits hits = {.pool = &scratch};
    for (int64_t i = 0; i < earthquake->count; i++) {
        dgi_point_source *const source = &self->sources[i];
        found[i].cell = OUTSIDE;
        if (!isfinite(source->given[2]))
            continue;
        TRY(dgi_mesh_snap(mesh, source->given, &gaps[i], &hits));
        COPY(source->x, gaps[i].nearest, 3);
        if (hits.count > 0 && dgi_is_own(mesh, hits.at[0].cell))
            found[i] = hits.at[0];
        else if (!gaps[i].is_outside)
            found[i].cell = ON_OTHER_RANK;
    }
    return DGE_OK;
}

/* A subfault outside the mesh is measured with the material of the latest one inside. Each tensor
 * is left to the rank that has that material. */
static dge_status find_own_tensors(const rupture *self, const dgi_hit *found, const double *angles,
                                   double (*tensors)[6]) {
    const dge_earthquake *const earthquake = self->earthquake;
    int64_t inside = 0;
    while (inside + 1 < earthquake->count && found[inside].cell == OUTSIDE)
        inside++;
    for (int64_t i = 0; i < earthquake->count; i++) {
        inside = found[i].cell != OUTSIDE ? i : inside;
        if (found[inside].cell == ON_OTHER_RANK)
            continue;
        COPY(tensors[i], earthquake->subfaults[i].tensor, 6);
        turn(angles[i], tensors[i]);
        if (earthquake->has_potencies && found[inside].cell >= 0)
            TRY(potency_to_moment(self, i, &found[inside], tensors[i]));
    }
    return DGE_OK;
}

static dge_status find_tensors(rupture *self, const dgi_hit *found, const double *angles) {
    const dge_earthquake *const earthquake = self->earthquake;
    const dge_mesh *const mesh = self->model->mesh;
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, double[6], tensors, earthquake->count);
    TRY(dgi_parts_agree(mesh, find_own_tensors(self, found, angles, tensors)));
    TRY(dgi_parts_add_up(mesh, 6 * earthquake->count, (double *)tensors));
    double whole[6] = {0};
    for (int64_t i = 0, point = 0; i < earthquake->count; i++) {
        for (int k = 0; k < 9; k++)
            self->sources[i].tensor.at[k / 3][k % 3] = tensors[i][dgi_voigt_index(3, k / 3, k % 3)];
        point = starts_point(earthquake, i) ? i : point;
        for (int k = 0; k < 6; k++)
            whole[k] = (point == i ? 0 : whole[k]) +
                       tensors[i][k] * dgi_final_slip(&earthquake->subfaults[i].slip);
        self->moments[point] = dgi_scalar_moment(whole);
    }
    return DGE_OK;
}

static dge_status count_strays(rupture *self, const dgi_hit *found) {
    dgi_pml layer;
    if (dgi_pml_find(self->model, &layer) != DGE_OK) /* a form says why, if it stays so */
        layer = (dgi_pml){0};
    for (int64_t i = 0; i < self->earthquake->count; i++) {
        if (!starts_point(self->earthquake, i))
            continue;
        self->point_count++;
        self->moment += self->moments[i];
        const dgi_point_source *const source = &self->sources[i];
        strays *const kind = found[i].cell == OUTSIDE                      ? &self->outside
                             : dgi_pml_sides_at(&layer, source->x) != 0    ? &self->in_layer
                             : dgi_distance3(source->x, source->given) > 0 ? &self->snapped
                                                                           : NULL;
        if (kind != NULL)
            *kind = (strays){kind->count > 0 ? kind->first : i, kind->count + 1,
                             kind->moment + self->moments[i]};
    }
    REQUIRE(CONTEXT(self->model), isfinite(self->moment), "%s: the moment is out of all scale",
            self->earthquake->path);
    return DGE_OK;
}

typedef struct finding {
    char text[DGI_MESSAGE_SIZE / 2];
} finding;

static finding describe(const rupture *self, const strays *found, const char *where) {
    const dgi_subfault *const first = &self->earthquake->subfaults[found->first];
    const double *const x = self->sources[found->first].given;
    finding result;
    dgi_format(CONTEXT(self->model), result.text, sizeof result.text,
               "%s:%" PRId64 ": the point at (%.10g, %.10g) and the depth %.6g lies %s. That "
               "holds for %" PRId64 " of the %" PRId64
               " points that slip, with %.3g%% of the moment",
               self->earthquake->path, first->line, x[0], x[1], first->depth, where, found->count,
               self->point_count, self->moment > 0 ? 100 * found->moment / self->moment : 0);
    return result;
}

static dge_status refuse_strays(const rupture *self, const strays *found, const char *where) {
    const dge_mesh *const mesh = self->model->mesh;
    double low[3] = {0}, high[3] = {0};
    TRY(dge_mesh_get_bounds(mesh, low, high));
    REQUIRE(CONTEXT(mesh), found->count == 0, "%s; enlarge the mesh, which spans %s to %s",
            describe(self, found, where).text, dgi_mesh_point_text(mesh, low).text,
            dgi_mesh_point_text(mesh, high).text);
    return DGE_OK;
}

static void warn_of_snapped(const rupture *self) {
    if (self->snapped.count > 0)
        dgi_log(CONTEXT(self->model), DGE_LOG_WARNING,
                "%s; each acts at the nearest point of the surface",
                describe(self, &self->snapped, "just outside the mesh").text);
}

static double size_of(const dgi_point_source *source) {
    double square = 0;
    for (int i = 0; i < 3; i++)
        square += dgi_dot3(source->tensor.at[i], source->tensor.at[i]);
    return sqrt(square) * dgi_peak_slip(&source->slip);
}

/* The strongest of a run of subfaults stands in for them all, from when the earliest begins. */
static dge_status add_stand_in(const rupture *self, int64_t first, int64_t end) {
    dge_context *const context = CONTEXT(self->model);
    int64_t strongest = first;
    double earliest = INFINITY, largest = 0;
    for (int64_t i = first; i < end; i++) {
        const double size = size_of(&self->sources[i]);
        strongest = size > largest ? i : strongest;
        largest = fmax(largest, size);
        earliest = fmin(earliest, self->sources[i].slip.time);
    }
    dgi_slip slip = self->sources[strongest].slip;
    slip.time = earliest;
    char name[DGI_MESSAGE_SIZE / 2];
    dgi_format(context, name, sizeof name, "%s:%" PRId64, self->earthquake->path,
               self->earthquake->subfaults[strongest].line);
    AUTO_RELEASE dge_signal *signal = NULL;
    const dge_status status = dgi_slip_to_signal(context, &slip, &signal);
    if (status != DGE_OK)
        return FAIL(context, status, "%s: %s", name, dge_context_error(context));
    TRY(dge_signal_set_name(signal, name));
    signal->stands_in = true;
    for (int64_t i = first; i < end; i++)
        self->sources[i].signal = signal;
    return dgi_hold(self->model, signal);
}

/* Each run of subfaults has about the same moment. */
static dge_status add_stand_ins(const rupture *self) {
    const int64_t count = self->earthquake->count;
    double share = 0, sum = 0;
    for (int64_t i = 0; i < count && count > STAND_INS; i++)
        share += size_of(&self->sources[i]) / STAND_INS;
    for (int64_t i = 0, first = 0; i < count; i++) {
        sum += size_of(&self->sources[i]);
        if (sum < share && i + 1 < count)
            continue;
        TRY(add_stand_in(self, first, i + 1));
        first = i + 1;
        sum = 0;
    }
    return DGE_OK;
}

static void warn_of_guessed_width(const dge_earthquake *self) {
    for (const dgi_subfault *at = self->subfaults; at < self->subfaults + self->count; at++)
        if (at->lacks_width) {
            dgi_log(CONTEXT(self), DGE_LOG_WARNING,
                    "%s:%" PRId64 ": no mesh resolves a half duration of 0, so each such event "
                    "gets the usual one for its moment, here a step of the width %.3g; a "
                    "'smoothing' gives another width",
                    self->path, at->line, at->slip.width);
            return;
        }
}

dge_status dge_model_add_earthquake(dge_model *model, dge_earthquake *earthquake,
                                    const dge_projection *projection, double delay,
                                    double *moment) {
    TRY(dgi_model_check_unused(model));
    dge_context *const context = CONTEXT(model);
    REQUIRE_POINTER(context, earthquake);
    REQUIRE(context, isfinite(delay), "the delay must be finite");
    REQUIRE_POINTER(context, moment);
    const int64_t count = earthquake->count;
    SCRATCH(scratch, context);
    double *places = NULL;
    TRY(find_places(&scratch, earthquake, model->mesh, projection, &places));
    GROW(POOL(model), model->point_sources, model->point_source_count + count);
    rupture self = {model, earthquake, .sources = model->point_sources + model->point_source_count};
    ALLOCATE(&scratch, self.moments, count);
    NEW(&scratch, dgi_hit, found, count);
    NEW(&scratch, double, angles, count);
    TRY(locate(&self, places, found));
    if (projection != NULL)
        TRY(dge_projection_find_convergence(projection, count, places, angles));
    TRY(find_tensors(&self, found, angles));
    TRY(count_strays(&self, found));
    TRY(refuse_strays(&self, &self.outside, "outside the mesh"));
    TRY(refuse_strays(&self, &self.in_layer, "inside the PML"));
    for (int64_t i = 0; i < count; i++) {
        self.sources[i].slip = earthquake->subfaults[i].slip;
        self.sources[i].slip.time += delay;
    }
    TRY(add_stand_ins(&self));
    TRY(dgi_model_hold_earthquake(model, earthquake));
    warn_of_guessed_width(earthquake);
    warn_of_snapped(&self);
    for (int64_t i = 0; i < count; i++) {
        dgi_digest_slip(&model->slip_digest, &self.sources[i].slip);
        COPY(self.sources[i].given, self.sources[i].x, 3); /* so that a form does not warn again */
    }
    model->point_source_count += count;
    *moment = self.moment;
    return DGE_OK;
}
