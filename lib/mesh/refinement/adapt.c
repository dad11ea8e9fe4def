/* Local refinement and coarsening. Each cell asks for a depth, and the new mesh is the coarsest of
 * the family that grants them all. */
#include "base/context.h"
#include "mesh/parts/parts.h"
#include "mesh/refinement/forest.h"
#include "mesh/refinement/overlay.h"

static dge_status check_adaptable(const dge_mesh *mesh) {
    dge_context *const context = CONTEXT(mesh);
    TRY(dgi_mesh_require_whole(mesh, "adapt"));
    if (mesh->root != NULL)
        return DGE_OK;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const dge_shape shape = mesh->shapes[cell];
        const dgi_reference *const reference = dgi_reference_of(shape);
        if (!dgi_is_simplex(shape) && !dgi_is_tensor(shape))
            return FAIL(context, DGE_ERROR_UNSUPPORTED,
                        "only triangles, tetrahedra, quadrilaterals and hexahedra have a rule for "
                        "local refinement, and %s %" PRId64 " is a %s",
                        dgi_cell_noun(mesh), dgi_cell_label(mesh, cell),
                        reference != NULL ? reference->name : "polygon or polyhedron");
        if (shape != mesh->shapes[0])
            return FAIL(context, DGE_ERROR_UNSUPPORTED,
                        "a mesh with both a %s and a %s cannot be adapted: the two are split in "
                        "ways that do not fit together",
                        dgi_reference_of(mesh->shapes[0])->name, reference->name);
    }
    if (dgi_has_ties(mesh))
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "a mesh with periodic sides cannot be adapted: splitting the cells of one side "
                    "would leave them unlike those of the other. Use a fixed mesh");
    if (mesh->has_cut_faces)
        return FAIL(context, DGE_ERROR_UNSUPPORTED,
                    "a mesh with glued faces cannot be adapted: adapt the mesh that it was made "
                    "from, and glue afterwards");
    return DGE_OK;
}

/* A group as the cells that it touches, so that the work on it does not grow with the mesh. */
typedef struct footprint {
    uint8_t *flags; /* by cell: 1 in a region, or a bit for each of its sides in a boundary group */
    int64_t count, *cells; /* those with flags */
} footprint;

static dge_status create_footprint(dgi_pool *pool, const dge_mesh *mesh, footprint *self) {
    self->count = 0;
    ALLOCATE(pool, self->flags, mesh->cell_count);
    ALLOCATE(pool, self->cells, mesh->cell_count);
    return DGE_OK;
}

static void clear_footprint(footprint *self) {
    while (self->count > 0)
        self->flags[self->cells[--self->count]] = 0;
}

static void add_flags(footprint *self, int64_t cell, unsigned flags) {
    if (flags != 0 && self->flags[cell] == 0)
        self->cells[self->count++] = cell;
    self->flags[cell] |= (uint8_t)flags;
}

static void flag_members(const dge_mesh *mesh, dge_group_kind kind, const dgi_group *group,
                         footprint *touched) {
    clear_footprint(touched);
    for (int64_t i = 0; i < group->count; i++) {
        if (kind == DGE_GROUP_REGION) {
            add_flags(touched, group->members[i], 1);
            continue;
        }
        const dgi_face *const face = mesh->faces + group->members[i];
        for (int k = 0; k < 2 && face->cells[k] >= 0; k++)
            add_flags(touched, face->cells[k], 1U << (unsigned)face->sides[k]);
    }
}

/* A group that was added to an adapted mesh may hold a part of a root cell or of its side. No
 * coarsening may blur that. Side 0 stands for the cell in a region. This looks at the cells of one
 * root, which are consecutive, from `first` on, and returns where they end. */
static int64_t protect_in_root(const dge_mesh *mesh, dge_group_kind kind, const uint8_t *flags,
                               int64_t first, int *depths) {
    const int bits = dgi_level_bits(mesh);
    const int sides = kind == DGE_GROUP_REGION ? 1 : dgi_reference_of(mesh->shapes[0])->side_count;
    int64_t previous[DGI_MAX_SIDES] = {-1, -1, -1, -1, -1, -1};
    int64_t cell = first;
    for (; cell < mesh->cell_count && mesh->places[cell].root == mesh->places[first].root; cell++) {
        const dgi_place *const place = mesh->places + cell;
        for (int s = 0; s < sides; s++) {
            const unsigned bit = 1U << (unsigned)s;
            if (kind == DGE_GROUP_BOUNDARY && place->side_depths[s] > 0) {
                if ((flags[cell] & bit) != 0)
                    depths[cell] = (int)dgi_max(depths[cell], place->depth);
                continue;
            }
            const int64_t other = previous[s];
            previous[s] = cell;
            if (other < 0 || ((flags[cell] ^ flags[other]) & bit) == 0)
                continue;
            const int common = __builtin_clzll(place->path ^ mesh->places[other].path);
            depths[cell] = (int)dgi_max(depths[cell], (int64_t)(common / bits + 1) * bits);
        }
    }
    return cell;
}

static void protect_group(const dge_mesh *mesh, dge_group_kind kind, footprint *touched,
                          int *depths) {
    (void)dgi_sort_without_repeats(touched->count, touched->cells);
    for (int64_t i = 0, done = 0; i < touched->count; i++) {
        int64_t first = touched->cells[i];
        if (first < done)
            continue;
        while (first > 0 && mesh->places[first - 1].root == mesh->places[first].root)
            first--;
        done = protect_in_root(mesh, kind, touched->flags, first, depths);
    }
}

/* Gives the depth that each cell asks for, and about how many cells that makes. */
static dge_status choose_depths(const dge_mesh *mesh, const int8_t *marks, footprint *touched,
                                int *depths, int64_t *cell_count) {
    dge_context *const context = CONTEXT(mesh);
    const int bits = dgi_level_bits(mesh);
    double total = 0;
    bool coarsening = false;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        depths[cell] = dgi_place_of(mesh, cell).depth + bits * marks[cell];
        total += marks[cell] > 0 ? ldexp(1, bits * marks[cell]) : 1;
        coarsening |= marks[cell] < 0;
    }
    /* Said at once, rather than when the memory is full. */
    if (total * (double)sizeof(dgi_branch) > (double)context->byte_limit)
        return FAIL(context, DGE_ERROR_MEMORY, "out of memory: these marks would make %.3g cells",
                    total);
    *cell_count = (int64_t)total;
    for (int kind = 0; kind < 2 && coarsening && mesh->places != NULL; kind++) {
        for (int64_t g = 0; g < mesh->group_counts[kind]; g++) {
            flag_members(mesh, (dge_group_kind)kind, mesh->groups[kind] + g, touched);
            protect_group(mesh, (dge_group_kind)kind, touched, depths);
        }
    }
    return DGE_OK;
}

/* A bit for each side on which the inner cell of an overlap touches the same side of the outer. */
static unsigned shared_sides(const dge_mesh *mesh, const dge_mesh *adapted,
                             const dgi_overlap *overlap) {
    const dgi_place places[2] = {dgi_place_of(mesh, overlap->cells[0]),
                                 dgi_place_of(adapted, overlap->cells[1])};
    unsigned sides = 0;
    for (unsigned s = 0; s < DGI_MAX_SIDES; s++)
        if (places[overlap->inner].side_depths[s] <= places[1 - overlap->inner].depth)
            sides |= 1U << s;
    return sides;
}

/* The reverse of flag_members. Returns how many members there are. */
static int64_t list_members(const dge_mesh *mesh, dge_group_kind kind, const footprint *touched,
                            int64_t *members) {
    const uint8_t *const flags = touched->flags;
    int64_t count = 0;
    for (int64_t c = 0; c < touched->count; c++) {
        const int64_t cell = touched->cells[c];
        if (kind == DGE_GROUP_REGION) {
            members[count++] = cell;
            continue;
        }
        for (int64_t i = 0; i < dgi_list_size(&mesh->cell_faces, cell); i++) {
            const int64_t index = dgi_list(&mesh->cell_faces, cell)[i];
            const dgi_face *const face = mesh->faces + index;
            bool flagged = face->cells[0] == cell;
            for (int k = 0; k < 2 && face->cells[k] >= 0; k++)
                flagged = flagged && (flags[face->cells[k]] & 1U << (unsigned)face->sides[k]) != 0;
            if (flagged)
                members[count++] = index;
        }
    }
    return count;
}

static dge_status inherit_groups(const dge_mesh *mesh, footprint *touched, dge_mesh *adapted) {
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_overlay overlay;
    TRY(dgi_mesh_overlay(mesh, adapted, &scratch, &overlay));
    NEW(&scratch, int64_t, starts, mesh->cell_count + 1); /* of each old cell's overlaps */
    for (int64_t i = 0; i < overlay.count; i++)
        starts[overlay.at[i].cells[0] + 1] = i + 1;
    footprint heirs;
    TRY(create_footprint(&scratch, adapted, &heirs));
    NEW(&scratch, int64_t, members, dgi_max(adapted->cell_count, adapted->face_count));
    for (int k = 0; k < 2; k++) {
        const dge_group_kind kind = (dge_group_kind)k;
        for (int64_t g = 0; g < mesh->group_counts[kind]; g++) {
            flag_members(mesh, kind, mesh->groups[kind] + g, touched);
            clear_footprint(&heirs);
            for (const int64_t *cell = touched->cells; cell < touched->cells + touched->count;
                 cell++)
                for (int64_t i = starts[*cell]; i < starts[*cell + 1]; i++) {
                    unsigned passed = touched->flags[*cell];
                    if (kind == DGE_GROUP_BOUNDARY)
                        passed &= shared_sides(mesh, adapted, &overlay.at[i]);
                    add_flags(&heirs, overlay.at[i].cells[1], passed);
                }
            TRY(dgi_mesh_inherit_group(adapted, kind, mesh->groups[kind] + g,
                                       list_members(adapted, kind, &heirs, members), members));
        }
    }
    return DGE_OK;
}

static dge_status make_cells(const dge_mesh *mesh, const int8_t *marks, footprint *touched,
                             dge_mesh *adapted) {
    SCRATCH(scratch, CONTEXT(mesh));
    NEW(&scratch, int, depths, mesh->cell_count);
    int64_t expected = 0;
    TRY(choose_depths(mesh, marks, touched, depths, &expected));
    dgi_forest forest;
    TRY(dgi_forest_plant(adapted->root, expected, &scratch, &forest));
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const dgi_place place = dgi_place_of(mesh, cell);
        TRY(dgi_forest_reach(&forest, &place, depths[cell]));
    }
    TRY(dgi_forest_close(&forest));
    return dgi_forest_harvest(&forest, adapted);
}

dge_status dge_mesh_adapt(dge_mesh *mesh, const int8_t *marks, dge_mesh **adapted) {
    REQUIRE_HANDLE(mesh);
    dge_context *const context = CONTEXT(mesh);
    REQUIRE_POINTER(context, marks);
    REQUIRE_POINTER(context, adapted);
    TRY(check_adaptable(mesh));
    SCRATCH(scratch, context);
    footprint touched;
    TRY(create_footprint(&scratch, mesh, &touched));
    NEW_HANDLE(context, dge_mesh, made);
    made->root = mesh->root != NULL ? mesh->root : mesh;
    TRY(dgi_hold(made, made->root));
    made->periods = mesh->periods;
    made->has_loose_contacts = mesh->has_loose_contacts;
    TRY(make_cells(mesh, marks, &touched, made));
    TRY(dgi_mesh_finish(made));
    TRY(inherit_groups(mesh, &touched, made));
    *adapted = dgi_retain(made);
    return DGE_OK;
}
