#include "form/resolution.h"

#include "form/column.h"
#include "form/points_needed.h"
#include "linalg/dense.h"
#include "space/part.h"

/* Points that fall short by round-off are enough. */
static const double SLACK = 1 + 1e-9;

typedef struct extent {
    double least, most;
} extent;

/* The lengths of a cell's edges or, with a direction, how far they reach along it. A cell without
 * a reference cell gives its diameter. */
static extent edge_extent(const dge_mesh *mesh, int64_t cell, const double *direction) {
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    if (reference == NULL) {
        const double diameter = dgi_cell_diameter(mesh, cell);
        return (extent){diameter, diameter};
    }
    const int64_t *const nodes = dgi_list(&mesh->cell_nodes, cell);
    extent result = {INFINITY, 0};
    for (const dgi_side *side = reference->sides; side < reference->sides + reference->side_count;
         side++)
        for (int k = 0; k < side->corner_count; k++) {
            double edge[3];
            dgi_subtract3(mesh->nodes[nodes[side->corners[k]]],
                          mesh->nodes[nodes[side->corners[(k + 1) % side->corner_count]]], edge);
            const double length =
                direction != NULL ? fabs(dgi_dot3(edge, direction)) : dgi_norm3(edge);
            result.least = length > 0 && length < result.least ? length : result.least;
            result.most = length > result.most ? length : result.most;
        }
    return result;
}

double dgi_shortest_edge(const dge_mesh *mesh, int64_t cell) {
    return edge_extent(mesh, cell, NULL).least;
}

static double cell_width(const dge_mesh *mesh, int64_t cell, const double *direction) {
    return edge_extent(mesh, cell, direction).most;
}

/* Those of the latest material, since the next cell mostly has the same. */
typedef struct speeds {
    const dgi_material *material;
    double slowest, fastest; /* anywhere in the cell */
    double ratio;            /* the largest of the two at one point */
} speeds;

/* Along any direction the squared speeds add up to the trace of the acoustic tensor over rho. That
 * bounds the fastest by the slowest, and gives vp itself in an isotropic material. */
static dge_status find_speeds(const dge_form *form, int64_t cell, speeds *self) {
    const dgi_material *const material = dgi_model_material(form->model->whole, cell);
    if (self->material == material)
        return DGE_OK;
    self->material = material;
    TRY(dgi_slowest_speed(CONTEXT(form), material, &self->slowest));
    const int d = dgi_dimension(material->dimension);
    double traces[9] = {0}, eigenvalues[3];
    for (int k = 0; k < d * d; k++)
        for (int i = 0; i < d; i++)
            traces[k] +=
                material->stiffness[dgi_voigt_index(d, i, k / d)][dgi_voigt_index(d, i, k % d)];
    eigenvalues[d - 1] = traces[0];
    if (!material->isotropic)
        TRY(dgi_symmetric_eigen(CONTEXT(form), d, traces, false, eigenvalues));
    self->fastest = sqrt(eigenvalues[d - 1] / material->rho - (d - 1) * pow(self->slowest, 2));
    const dgi_spread spread = dgi_spread_of(material);
    self->ratio = self->fastest / self->slowest * spread.softness;
    self->slowest *= spread.slowest;
    self->fastest *= spread.fastest;
    return DGE_OK;
}

static dgi_element element_of(const dge_space *space, int64_t cell) {
    const bool simplex = dgi_is_simplex(dgi_whole_mesh(space)->shapes[cell]);
    if (space->family == DGE_FAMILY_SPECTRAL)
        return simplex ? DGI_SPECTRAL_SIMPLEX : DGI_SPECTRAL_TENSOR;
    return simplex ? DGI_MODAL_SIMPLEX : DGI_MODAL_POLYTOPE;
}

static bool falls_short(const dgi_resolution *self) {
    return self->points * SLACK < self->needed;
}

/* Among the normals of the cell's faces. */
static dge_status find_thinnest_direction(const dge_mesh *mesh, int64_t cell, double direction[3]) {
    double least = INFINITY;
    for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, cell); k++) {
        double normal[3] = {0};
        TRY(dge_mesh_get_face(mesh, dgi_list(&mesh->cell_faces, cell)[k], NULL, NULL, normal));
        const double width = cell_width(mesh, cell, normal);
        if (width < least)
            COPY(direction, normal, 3);
        least = fmin(least, width);
    }
    return DGE_OK;
}

/* Of waves along a direction, or for NULL along any. The mixed method does not lock, and neither
 * does a plane wave along an axis of quadrilaterals or hexahedra. */
static dge_status find_worst(const dge_form *form, double frequency, const double *direction,
                             dgi_resolution *worst) {
    const dge_space *const space = form->space;
    const dge_mesh *const mesh = dgi_whole_mesh(space);
    speeds waves = {0};
    *worst = (dgi_resolution){-1, .points = INFINITY, .needed = 1};
    double fewest = INFINITY;
    for (int64_t cell = 0; cell < mesh->cell_count && frequency > 0; cell++) {
        TRY(find_speeds(form, cell, &waves));
        const dgi_element element = element_of(space, cell);
        const int degree = dgi_whole_degrees(space)[cell];
        const double width = cell_width(mesh, cell, direction);
        const double points = waves.slowest / frequency * degree / width;
        const bool locks =
            !space->mixed && (direction == NULL || !dgi_is_tensor(mesh->shapes[cell]));
        const double ratio = locks ? waves.ratio : 1;
        const double by_table = dgi_points_needed(element, degree, ratio);
        const double needed = element == DGI_MODAL_POLYTOPE && direction == NULL
                                  ? by_table * dgi_cell_diameter(mesh, cell) / width
                                  : by_table;
        fewest = fmin(fewest, points);
        if (points / needed < worst->points / worst->needed) {
            const bool locked = by_table > 1.1 * dgi_points_needed(element, degree, 1);
            *worst = (dgi_resolution){cell, points, needed, .locking_ratio = locked ? ratio : 0};
        }
    }
    if (worst->cell >= 0) {
        worst->label = dgi_cell_label(mesh, worst->cell);
        worst->degree = dgi_whole_degrees(space)[worst->cell];
        TRY(find_thinnest_direction(mesh, worst->cell, worst->thinnest));
    }
    dgi_ballot ballot = dgi_ballot_of(mesh, worst->points / worst->needed, worst->cell);
    TRY(dgi_parts_elect(mesh, &ballot, sizeof *worst, worst));
    worst->fewest_points = fewest;
    return dgi_parts_minimise(mesh, 1, &worst->fewest_points);
}

/* To three decimals, and without a needless minus. */
static dgi_point_text direction_text(const dge_mesh *mesh, const double direction[3]) {
    const double scale = copysign(1000, direction[0] + direction[1] + direction[2]);
    double rounded[3];
    for (int i = 0; i < 3; i++)
        rounded[i] = (double)lround(scale * direction[i]) / 1000;
    return dgi_mesh_point_text(mesh, rounded);
}

typedef struct shortfall_text {
    char text[320];
} shortfall_text;

/* What the cell has is rounded down, and what it needs up, so the two never read the same. */
static shortfall_text describe(const dge_form *form, const dgi_resolution *worst, bool in_column) {
    const dge_mesh *const mesh = dgi_whole_mesh(form->space);
    const double points =
        worst->points < 1 ? worst->points : floor(10 * SLACK * worst->points) / 10;
    char locking[128] = "";
    if (worst->locking_ratio > 0)
        dgi_format(CONTEXT(form), locking, sizeof locking,
                   ", because it locks at vp/vs = %.3g (a higher degree helps most)",
                   worst->locking_ratio);
    shortfall_text result;
    dgi_format(CONTEXT(form), result.text, sizeof result.text,
               "%s %" PRId64 " has %.*g points per wavelength along %s, and at "
               "degree %d needs %g%s",
               dgi_cell_noun(mesh), worst->label, points < 1 ? 2 : 6, points,
               in_column ? "the column" : "its longest edge", worst->degree,
               ceil(10 * worst->needed / sqrt(SLACK)) / 10, locking);
    return result;
}

/* The cells may be meant for a plane wave from a boundary, or across them if they are flat. A point
 * source radiates all round. */
static dge_status warn(dge_form *form, double omega, const char *cause,
                       const dgi_resolution *worst) {
    const dge_model *const model = form->model->whole;
    const dge_mesh *const mesh = dgi_whole_mesh(form->space);
    const double frequency = omega / (2 * DGI_PI);
    double direction[3] = {0};
    dgi_resolution plane = *worst;
    bool is_column = false;
    if (model->point_source_count == 0) {
        TRY(dgi_find_load_direction(model, direction));
        if (dgi_norm3(direction) > 0)
            TRY(dgi_is_column(model, direction, &is_column));
        else
            COPY(direction, worst->thinnest, 3);
        TRY(find_worst(form, frequency, direction, &plane));
    }
    if (is_column && !falls_short(&plane))
        return DGE_OK;
    form->resolution_warned = true;
    if (falls_short(&plane))
        dgi_log(CONTEXT(form), DGE_LOG_WARNING,
                "the source is under-resolved: at a frequency of %.3g (omega = %.4g)%s, %s; refine "
                "the mesh, raise the degree or lower the frequency",
                frequency, omega, cause,
                describe(form, is_column ? &plane : worst, is_column).text);
    else
        dgi_log(CONTEXT(form), DGE_LOG_WARNING,
                "at a frequency of %.3g (omega = %.4g)%s, the mesh resolves a plane wave along %s, "
                "with %.3g points per wavelength, but other waves may be under-resolved: %s; if "
                "there are any, refine the mesh or raise the degree",
                frequency, omega, cause, direction_text(mesh, direction).text, plane.fewest_points,
                describe(form, worst, false).text);
    return DGE_OK;
}

dge_status dgi_check_resolution(dge_form *form, double omega, const char *cause, double *points) {
    dgi_resolution worst = form->resolution;
    if (worst.needed == 0)
        TRY(find_worst(form, 1, NULL, &worst));
    form->resolution = worst;
    const double period = omega > 0 ? 2 * DGI_PI / omega : INFINITY;
    worst.points *= period;
    worst.fewest_points *= period;
    *points = worst.fewest_points;
    return falls_short(&worst) && !form->resolution_warned ? warn(form, omega, cause, &worst)
                                                           : DGE_OK;
}

dge_status dge_form_find_resolution(dge_form *form, double omega, double *points_per_wavelength) {
    REQUIRE_HANDLE(form);
    REQUIRE(CONTEXT(form), omega >= 0 && isfinite(omega),
            "omega must be zero or positive, and finite, not %g", omega);
    REQUIRE_POINTER(CONTEXT(form), points_per_wavelength);
    form->resolution_warned = false; /* whoever asks gets an answer */
    return dgi_check_resolution(form, omega, "", points_per_wavelength);
}

dge_status dgi_find_crossing_time(const dge_form *form, double *time) {
    dgi_resolution worst;
    TRY(find_worst(form, 1, NULL, &worst));
    *time = 1 / worst.fewest_points;
    return DGE_OK;
}

dge_status dgi_guess_step(const dge_form *form, double *step) {
    const dge_mesh *const mesh = dgi_whole_mesh(form->space);
    speeds waves = {0};
    *step = INFINITY;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        TRY(find_speeds(form, cell, &waves));
        const int degree = dgi_whole_degrees(form->space)[cell];
        *step =
            fmin(*step, dgi_shortest_edge(mesh, cell) / (waves.fastest * degree * (degree + 1)));
    }
    return dgi_parts_minimise(mesh, 1, step);
}
