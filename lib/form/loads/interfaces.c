#include "form/loads/interfaces.h"

#include "mesh/parts/parts.h"
#include "model/samples.h"

/* A part of the tensor below this share of the whole may jump unnoticed. */
static const double NEGLIGIBLE = 1e-3;

static const dgi_hit *find_hit(const dgi_hits *hits, int64_t cell) {
    for (int64_t k = 0; k < hits->count; k++)
        if (hits->at[k].cell == cell)
            return &hits->at[k];
    return NULL;
}

/* The strain along an interface is continuous, so only the tensor's traction on it counts. */
static bool acts_across(const dgi_matrix3 *tensor, const double normal[3]) {
    double across = 0, whole = 0;
    for (int i = 0; i < 3; i++) {
        across += pow(dgi_dot3(tensor->at[i], normal), 2);
        whole += dgi_dot3(tensor->at[i], tensor->at[i]);
    }
    return across > NEGLIGIBLE * NEGLIGIBLE * whole;
}

dge_status dgi_note_interface(const dge_model *model, int64_t source, const dgi_hits *hits,
                              dgi_sources_on_interfaces *found) {
    const dge_mesh *const mesh = model->mesh;
    if (hits->count == 0 || !dgi_is_own(mesh, hits->at[0].cell))
        return DGE_OK;
    for (const dgi_hit *hit = hits->at; hit < hits->at + hits->count; hit++)
        for (int64_t k = 0; k < dgi_list_size(&mesh->cell_faces, hit->cell); k++) {
            const int64_t face = dgi_list(&mesh->cell_faces, hit->cell)[k];
            const dgi_hit *const other = find_hit(hits, mesh->faces[face].cells[1]);
            if (other == NULL || other->cell == hit->cell)
                continue;
            dgi_material materials[2];
            TRY(dgi_material_at_hit(model, hit, &materials[0]));
            TRY(dgi_material_at_hit(model, other, &materials[1]));
            if (dgi_same_stiffness(&materials[0], &materials[1]))
                continue;
            double normal[3] = {0};
            TRY(dge_mesh_get_face(mesh, face, NULL, NULL, normal));
            if (!acts_across(&model->point_sources[source].tensor, normal))
                continue;
            if (found->count++ == 0)
                found->first = source;
            return DGE_OK;
        }
    return DGE_OK;
}

dge_status dgi_warn_of_interfaces(const dge_model *model, dgi_sources_on_interfaces *found) {
    double first = found->count > 0 ? (double)found->first : INFINITY;
    TRY(dgi_parts_add_up_words(model->mesh, 1, &found->count));
    if (found->count == 0)
        return DGE_OK;
    TRY(dgi_parts_minimise(model->mesh, 1, &first));
    char others[64] = "";
    if (found->count > 1)
        dgi_format(CONTEXT(model), others, sizeof others, ", like %" PRId64 " more,",
                   found->count - 1);
    dgi_log(CONTEXT(model), DGE_LOG_WARNING,
            "the moment tensor at %s%s lies on an interface between materials, where the waves "
            "that it makes jump from one side to the other, so it gets their mean; move it into "
            "the material that you mean",
            dgi_mesh_point_text(model->mesh, model->point_sources[(int64_t)first].x).text, others);
    return DGE_OK;
}
