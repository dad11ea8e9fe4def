#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "case/case.h"

enum { DEFAULT_SMOOTHING = 30, MAX_SMOOTHING = 100000 };

static dge_status read_file(problem *self, const node *entry) {
    const char *path = NULL;
    TRY(node_path(entry, &path));
    return node_blame(entry, dge_mesh_read(self->job->context, path, &self->mesh));
}

static dge_status read_corners(const node *entry, int *dimension, double *from, double *to) {
    const node *const first = node_get(entry, "from");
    REQUIRE(first, first->kind == NODE_LIST && (first->count == 2 || first->count == 3),
            "expected a list of 2 or 3 coordinates");
    *dimension = (int)first->count;
    TRY(node_vector(first, *dimension, from));
    return node_vector(node_get(entry, "to"), *dimension, to);
}

static dge_status read_box(problem *self, const node *entry, bool in_parts) {
    static const char *const shapes[] = {
        [DGE_BOX_TENSOR] = "tensor", [DGE_BOX_SIMPLEX] = "simplex", NULL};
    TRY(node_keys(entry, WORDS("from", "to", "cells"), WORDS("shape")));
    int dimension = 0, shape = DGE_BOX_TENSOR;
    double from[3], to[3];
    int64_t divisions[3] = {1, 1, 1};
    TRY(read_corners(entry, &dimension, from, to));
    const node *const cells = node_get(entry, "cells");
    TRY(node_length(cells, dimension));
    for (int i = 0; i < dimension; i++)
        TRY(node_integer(cells->items[i], 1, INT32_MAX, &divisions[i]));
    TRY(node_choice(node_get(entry, "shape"), shapes, &shape));
    const double boxes = (double)divisions[0] * (double)divisions[1] * (double)divisions[2];
    TRY(shape == DGE_BOX_TENSOR
            ? case_check_memory(self, entry, dimension, boxes, 0)
            : case_check_memory(self, entry, dimension, 0, boxes * (dimension == 2 ? 2 : 6)));
    return node_blame(entry, (in_parts ? dge_mesh_create_distributed_box : dge_mesh_create_box)(
                                 self->job->context, dimension, from, to, divisions,
                                 (dge_box_cells)shape, &self->mesh));
}

static dge_status read_voronoi(problem *self, const node *entry) {
    TRY(node_keys(entry, WORDS("from", "to", "cells"), WORDS("seed", "smoothing")));
    int dimension = 0;
    double from[3], to[3];
    int64_t cells = 0, seed = 1, smoothing = DEFAULT_SMOOTHING;
    TRY(read_corners(entry, &dimension, from, to));
    TRY(node_integer(node_get(entry, "cells"), 1, INT32_MAX, &cells));
    TRY(node_integer(node_get(entry, "seed"), 0, UINT32_MAX, &seed));
    TRY(node_integer(node_get(entry, "smoothing"), 0, MAX_SMOOTHING, &smoothing));
    TRY(case_check_memory(self, entry, dimension, 0, (double)cells));
    return node_blame(entry, dge_mesh_create_voronoi(self->job->context, dimension, from, to, cells,
                                                     seed, (int)smoothing, &self->mesh));
}

static void replace_mesh(problem *self, dge_mesh *mesh) {
    job_release(self->job, self->mesh);
    self->mesh = mesh;
    OWN(self->job, mesh, mesh);
}

static dge_status agglomerate(problem *self, const node *entry) {
    int64_t cells = 0;
    TRY(node_integer(entry, 1, INT32_MAX, &cells));
    if (cells > 0) {
        dge_mesh *changed;
        TRY_AT(entry, dge_mesh_agglomerate(self->mesh, cells, &changed));
        replace_mesh(self, changed);
    }
    return DGE_OK;
}

static dge_status refine(problem *self, const node *entry) {
    int64_t times = 0;
    TRY(node_integer(entry, 0, MAX_REFINEMENTS, &times));
    if (times > 0) {
        dge_mesh *changed;
        TRY_AT(entry, dge_mesh_refine(self->mesh, (int)times, &changed));
        replace_mesh(self, changed);
    }
    return DGE_OK;
}

static dge_status change_if(problem *self, const node *flag,
                            dge_status (*change)(const dge_mesh *, dge_mesh **)) {
    bool wanted = false;
    TRY(node_flag(flag, &wanted));
    if (wanted) {
        dge_mesh *changed;
        TRY_AT(flag, change(self->mesh, &changed));
        replace_mesh(self, changed);
    }
    return DGE_OK;
}

/* `glue` is a flag, or {tolerance: length}. */
static dge_status glue(problem *self, const node *entry) {
    bool wanted = false;
    double tolerance = 0;
    if (entry != NULL && entry->kind == NODE_MAP) {
        TRY(node_keys(entry, WORDS("tolerance"), NULL));
        TRY(node_positive(node_get(entry, "tolerance"), &tolerance));
    } else {
        TRY(node_flag(entry, &wanted));
    }
    if (wanted || tolerance > 0) {
        dge_mesh *changed;
        TRY_AT(entry, dge_mesh_glue(self->mesh, tolerance, &changed));
        replace_mesh(self, changed);
    }
    return DGE_OK;
}

static dge_status tie(problem *self, const node *entry) {
    int axes = 0;
    TRY(node_axes(entry, dge_mesh_dimension(self->mesh), &axes));
    if (axes != 0) {
        dge_mesh *changed;
        TRY_AT(entry, dge_mesh_tie(self->mesh, axes, &changed));
        replace_mesh(self, changed);
    }
    return DGE_OK;
}

static bool are_one_file(const char *first, const char *second) {
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

static dge_status save(const problem *self, const node *entry) {
    const char *path = NULL, *source = NULL;
    if (entry == NULL)
        return DGE_OK;
    TRY(node_path(entry, &path));
    TRY(node_path(node_get(entry->parent, "file"), &source));
    const char *const ending = strrchr(path, '.');
    REQUIRE(entry, ending != NULL && strcasecmp(ending, ".vtu") == 0,
            "a mesh is saved as VTU, so the name must end in .vtu");
    REQUIRE(entry, source == NULL || !are_one_file(source, path),
            "this would replace the file that the mesh comes from");
    return job_writes(self->job) ? node_blame(entry, dge_mesh_write(self->mesh, path)) : DGE_OK;
}

/* A distributed mesh has cells of one kind. */
static dge_status check_memory_for_mesh(const problem *self, const node *section) {
    const int64_t cells = dge_mesh_whole_cell_count(self->mesh);
    int64_t other = 0;
    for (int64_t cell = 0; cell < dge_mesh_cell_count(self->mesh); cell++) {
        dge_shape shape;
        TRY(dge_mesh_get_cell(self->mesh, cell, &shape, NULL, NULL));
        other += shape != DGE_SHAPE_QUADRILATERAL && shape != DGE_SHAPE_HEXAHEDRON;
    }
    return case_check_memory(self, section, dge_mesh_dimension(self->mesh), (double)(cells - other),
                             (double)other);
}

static dge_status make_mesh(problem *self, const node *section, const node *origin, bool in_parts) {
    if (origin == node_get(section, "file"))
        TRY(read_file(self, origin));
    else if (origin == node_get(section, "voronoi"))
        TRY(read_voronoi(self, origin));
    else if (origin == node_get(section, "ground"))
        TRY(case_read_ground(self, origin, in_parts));
    else
        TRY(read_box(self, origin, in_parts));
    OWN(self->job, mesh, self->mesh);
    if (origin == node_get(section, "file") || origin == node_get(section, "ground"))
        TRY(check_memory_for_mesh(self, section));
    TRY(refine(self, node_get(section, "refine")));
    TRY(change_if(self, node_get(section, "split"), dge_mesh_split));
    TRY(change_if(self, node_get(section, "smooth"), dge_mesh_smooth));
    TRY(save(self, node_get(section, "save")));
    TRY(glue(self, node_get(section, "glue")));
    TRY(tie(self, node_get(section, "periodic")));
    return agglomerate(self, node_get(section, "agglomerate"));
}

static bool has_any(const node *section, const char *const *keys) {
    while (*keys != NULL && node_get(section, *keys) == NULL)
        keys++;
    return *keys != NULL;
}

/* If rank 0's mesh cannot be distributed, the other ranks make it too. */
static dge_status make_on_first_rank(problem *self, const node *section, const node *origin) {
    job *const owner = self->job;
    const bool is_first = dge_context_rank(owner->context) == 0;
    TRY(job_agree(owner, is_first ? make_mesh(self, section, origin, false) : DGE_OK));
    TRY(dge_context_agree_on_maximum(owner->context, &self->ground_frequency));
    dge_mesh *part;
    const dge_status status = dge_mesh_distribute(owner->context, self->mesh, &part);
    if (status == DGE_ERROR_UNSUPPORTED)
        return is_first ? DGE_OK : make_mesh(self, section, origin, false);
    TRY_AT(section, status);
    replace_mesh(self, part);
    return DGE_OK;
}

static dge_status make_model(problem *self, const node *section) {
    TRY_AT(section, dge_model_create(self->mesh, &self->model));
    OWN(self->job, model, self->model);
    return DGE_OK;
}

/* The work in a cell depends on its material and its space, whose sections need a mesh. So those
 * are first read into a draft of the case. */
static dge_status balance(problem *self, const node *section) {
    problem *const draft = NEW(self->job, problem, 1);
    *draft = *self;
    TRY(make_model(draft, section));
    TRY(case_read_materials(draft, node_get(self->root, "materials")));
    self->grids = draft->grids;
    TRY(case_read_space(draft, node_get(self->root, "space")));
    dge_mesh *balanced;
    TRY_AT(section, dge_space_balance_mesh(draft->space, &balanced));
    job_release(self->job, draft->space);
    job_release(self->job, draft->model);
    replace_mesh(self, balanced);
    return DGE_OK;
}

dge_status case_read_mesh(problem *self, const node *section) {
    const char *const *const origins = WORDS("file", "box", "voronoi", "ground");
    const node *origin;
    TRY(node_keys(section, NULL,
                  WORDS("file", "box", "voronoi", "ground", "refine", "split", "smooth", "save",
                        "glue", "periodic", "agglomerate")));
    TRY(node_one_of(section, origins, &origin));
    const bool is_whole = dge_context_rank_count(self->job->context) == 1 ||
                          has_any(section, WORDS("voronoi", "glue", "periodic", "agglomerate"));
    TRY(!is_whole && has_any(section, WORDS("file", "refine", "split", "smooth", "save"))
            ? make_on_first_rank(self, section, origin)
            : make_mesh(self, section, origin, !is_whole));
    self->dimension = dge_mesh_dimension(self->mesh);
    TRY(case_check_crs(self));
    if (!is_whole)
        TRY(balance(self, section));
    return make_model(self, section);
}
