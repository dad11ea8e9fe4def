#include "io/vtk_xml.h"
#include "io/vtu_writer.h"
#include "space/part.h"
#include "space/sample.h"

typedef struct frame {
    char *path; /* resolved, so that the caller may change directory */
    double time;
} frame;

struct dge_snapshot {
    dgi_handle handle;
    dgi_vtu_content content;
    int64_t frame_count;
    frame *frames;
    dgi_lookup frames_by_path;
};

dge_status dge_snapshot_create(dge_mesh *mesh, dge_snapshot **snapshot) {
    REQUIRE_HANDLE(mesh);
    REQUIRE_POINTER(CONTEXT(mesh), snapshot);
    NEW_HANDLE(CONTEXT(mesh), dge_snapshot, created);
    TRY(dgi_hold(created, mesh));
    created->content.mesh = mesh;
    *snapshot = dgi_retain(created);
    return DGE_OK;
}

void dge_snapshot_destroy(dge_snapshot *snapshot) {
    dgi_release(snapshot);
}

static dge_status check_name(dge_context *context, const char *name) {
    REQUIRE(context, name[0] != '\0' && dgi_xml_can_hold(name),
            "an array of a snapshot needs a name in UTF-8, without control characters");
    return DGE_OK;
}

dge_status dge_snapshot_add_field(dge_snapshot *snapshot, const char *name, dge_field *field,
                                  dge_quantity quantity, dge_model *model) {
    REQUIRE_HANDLE(snapshot);
    dge_context *const context = CONTEXT(snapshot);
    dgi_vtu_content *const content = &snapshot->content;
    REQUIRE_POINTER(context, field);
    REQUIRE(context, dgi_whole_mesh(field->space) == content->mesh,
            "the field belongs to another mesh than the snapshot");
    if (content->field_count > 0 && content->fields[0].field->space != field->space)
        TRY(dgi_refuse_parallel(context, "a snapshot of two spaces",
                                "each divides the cells its own way"));
    TRY(dgi_check_sampling(field, quantity, model));
    if (name == NULL)
        name = dge_quantity_name(quantity);
    TRY(check_name(context, name));
    for (int64_t i = 0; i < content->field_count; i++)
        REQUIRE(context, strcmp(content->fields[i].name, name) != 0,
                "the snapshot has a field named '%s' already", name);
    dgi_shown_field shown = {.field = field, .quantity = quantity, .model = model};
    TRY(dgi_copy_text(POOL(snapshot), name, &shown.name));
    GROW(POOL(snapshot), content->fields, content->field_count + 1);
    TRY(dgi_hold(snapshot, field));
    TRY(dgi_hold(snapshot, model)); /* last, since it freezes the model */
    content->fields[content->field_count++] = shown;
    return DGE_OK;
}

static dge_status add_cell_array(dge_snapshot *snapshot, const char *name) {
    dgi_vtu_content *const content = &snapshot->content;
    SCRATCH(scratch, CONTEXT(snapshot));
    dgi_cell_values added;
    TRY(dgi_copy_text(&scratch, name, &added.name));
    ALLOCATE(&scratch, added.values, content->mesh->cell_count);
    GROW(POOL(snapshot), content->cell_arrays, content->cell_array_count + 1);
    dgi_pool_merge(POOL(snapshot), &scratch);
    content->cell_arrays[content->cell_array_count++] = added;
    return DGE_OK;
}

dge_status dge_snapshot_set_cell_values(dge_snapshot *snapshot, const char *name,
                                        const double *values) {
    REQUIRE_HANDLE(snapshot);
    dge_context *const context = CONTEXT(snapshot);
    const dgi_vtu_content *const content = &snapshot->content;
    REQUIRE_POINTER(context, name);
    REQUIRE_POINTER(context, values);
    TRY(check_name(context, name));
    REQUIRE(context, strcmp(name, DGI_REGION_ARRAY) != 0,
            "the name '%s' is kept for the regions of the mesh", name);
    int64_t index = 0;
    while (index < content->cell_array_count && strcmp(content->cell_arrays[index].name, name) != 0)
        index++;
    if (index == content->cell_array_count)
        TRY(add_cell_array(snapshot, name));
    COPY(content->cell_arrays[index].values, values, content->mesh->cell_count);
    return DGE_OK;
}

static dge_status add_frame(dge_snapshot *snapshot, const char *path, double time, bool write) {
    REQUIRE_HANDLE(snapshot);
    dge_context *const context = CONTEXT(snapshot);
    REQUIRE_POINTER(context, path);
    REQUIRE(context, isfinite(time), "the time of a snapshot must be finite, not %g", time);
    REQUIRE(context, path[0] != '\0' && path[strlen(path) - 1] != '/',
            "the path of a snapshot must name a file, unlike '%s'", path);
    SCRATCH(scratch, context);
    char *resolved = NULL;
    TRY(dgi_resolve_output(&scratch, path, &resolved));
    GROW(POOL(snapshot), snapshot->frames, snapshot->frame_count + 1);
    TRY(dgi_lookup_reserve(POOL(snapshot), &snapshot->frames_by_path));
    if (write)
        TRY((dgi_is_parallel(context) ? dgi_pvtu_write : dgi_vtu_write)(&snapshot->content, path,
                                                                        time));

    const int64_t earlier = dgi_lookup_find(&snapshot->frames_by_path, resolved);
    if (earlier >= 0) {
        snapshot->frames[earlier].time = time;
        return DGE_OK;
    }
    dgi_pool_merge(POOL(snapshot), &scratch);
    dgi_lookup_add(&snapshot->frames_by_path, resolved, snapshot->frame_count);
    snapshot->frames[snapshot->frame_count++] = (frame){resolved, time};
    return DGE_OK;
}

dge_status dge_snapshot_write(dge_snapshot *snapshot, const char *path, double time) {
    return add_frame(snapshot, path, time, true);
}

dge_status dge_snapshot_add_to_series(dge_snapshot *snapshot, const char *path, double time) {
    return add_frame(snapshot, path, time, false);
}

/* The way from the folder of one resolved path to another such path. */
static dge_status find_relative_path(dgi_pool *pool, const char *from, const char *to, char **way) {
    size_t shared = 0;
    for (size_t i = 0; from[i] != '\0' && from[i] == to[i]; i++)
        if (from[i] == '/')
            shared = i + 1;
    const size_t rest = strlen(to + shared) + 1;
    ALLOCATE(pool, *way, (int64_t)(3 * strlen(from) + rest));
    char *end = *way;
    for (const char *letter = from + shared; *letter != '\0'; letter++)
        if (*letter == '/')
            end = stpcpy(end, "../");
    memcpy(end, to + shared, rest);
    return DGE_OK;
}

static dge_status write_frame(dgi_output *output, const char *series, const frame *entry) {
    char *way = NULL;
    TRY(find_relative_path(&output->pool, series, entry->path, &way));
    REQUIRE(output->pool.context, dgi_xml_can_hold(way),
            "a series cannot list '%s': the path is not UTF-8, or has control characters", way);
    dgi_output_print(output, "<DataSet timestep=\"%.15g\" part=\"0\"", entry->time);
    dgi_xml_attribute(output, "file", way);
    dgi_output_print(output, "/>\n");
    dgi_free(&output->pool, way);
    return DGE_OK;
}

dge_status dge_snapshot_write_series(const dge_snapshot *snapshot, const char *path) {
    REQUIRE_HANDLE(snapshot);
    REQUIRE_POINTER(CONTEXT(snapshot), path);
    if (dge_context_rank(CONTEXT(snapshot)) > 0)
        return DGE_OK;
    OUTPUT(output, CONTEXT(snapshot));
    char *resolved = NULL;
    TRY(dgi_resolve_output(&output.pool, path, &resolved));
    TRY(dgi_output_open(&output, path));
    dgi_vtk_begin_file(&output, "Collection");
    for (int64_t i = 0; i < snapshot->frame_count; i++) {
        REQUIRE(CONTEXT(snapshot), strcmp(snapshot->frames[i].path, resolved) != 0,
                "the series '%s' would overwrite one of its own snapshots", path);
        TRY(write_frame(&output, resolved, &snapshot->frames[i]));
    }
    dgi_vtk_end_file(&output, "Collection");
    return dgi_output_commit(&output);
}
