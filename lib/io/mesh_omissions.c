#include "io/mesh_omissions.h"

enum { MAX_NAME = 40 };

static const char PROPERTY_WORDS[] =
    " rho density vp vs vpv vph vsv vsh cp cs wavespeed lambda mu lame young youngs poisson nu "
    "modulus stiffness qp qs qmu qkappa attenuation ";
static const char LABEL_WORDS[] =
    " material materials materialid materialids mat matid region regions domain subdomain "
    "subdomains zone layer block entity attribute ref label labels tag tags marker markers ";

static bool is_upper(char c) {
    return c >= 'A' && c <= 'Z';
}

static bool is_lower(char c) {
    return c >= 'a' && c <= 'z';
}

/* Words are runs of letters, in any case, and a capital after a small letter starts a new one. */
static bool has_word_of(const char *name, const char *words) {
    while (*name != '\0') {
        char word[MAX_NAME + 3] = " ";
        int length = 1;
        while (length <= MAX_NAME && (is_lower(*name) || is_upper(*name)) &&
               !(length > 1 && is_upper(*name) && is_lower(name[-1]))) {
            word[length++] = (char)(is_upper(*name) ? *name - 'A' + 'a' : *name);
            name++;
        }
        word[length] = ' ';
        if (length == 1)
            name++;
        else if (strstr(words, word) != NULL)
            return true;
    }
    return false;
}

static void add_name(const dge_context *context, const char *name, dgi_name_list *list) {
    char quoted[MAX_NAME + 3];
    dgi_format(context, quoted, sizeof quoted, "'%.*s'", MAX_NAME, name);
    const size_t used = strlen(list->text);
    if (strstr(list->text, quoted) == NULL && used + 2 + strlen(quoted) < sizeof list->text)
        dgi_format(context, list->text + used, sizeof list->text - used, "%s%s",
                   used > 0 ? ", " : "", quoted);
}

void dgi_omit_data(const dge_context *context, const char *name, bool on_cells,
                   dgi_omissions *omissions) {
    if (has_word_of(name, PROPERTY_WORDS) || strcmp(name, "E") == 0 || strcmp(name, "Q") == 0)
        add_name(context, name, &omissions->properties);
    else if (on_cells && has_word_of(name, LABEL_WORDS))
        add_name(context, name, &omissions->labels);
}

void dgi_omit_if_stray(const dge_mesh *mesh, int64_t label, int64_t corner_count,
                       const int64_t *corners, dgi_omissions *omissions) {
    if (dgi_mesh_face_of(mesh, corner_count, corners) >= 0)
        return;
    omissions->stray_count++;
    omissions->stray = label;
    omissions->stray_node = corners[0];
}

void dgi_warn_of_omissions(const dge_mesh *mesh, const char *path, const dgi_omissions *omissions) {
    dge_context *const context = CONTEXT(mesh);
    if (omissions->properties.text[0] != '\0')
        dgi_log(context, DGE_LOG_WARNING,
                "%s: the data %s look like material properties, and are ignored. Only the "
                "materials that are given to the model count",
                path, omissions->properties.text);
    if (omissions->labels.text[0] != '\0' && mesh->group_counts[DGE_GROUP_REGION] == 0)
        dgi_log(context, DGE_LOG_WARNING,
                "%s: the cell data %s look like regions, and are ignored, so the mesh has none. "
                "Regions come from Gmsh's physical groups, or from VTU cell data named 'region'",
                path, omissions->labels.text);
    if (omissions->stray_count > 0)
        dgi_log(context, DGE_LOG_WARNING,
                "%s: %s that are no face of any cell are left out: %" PRId64 " in all, such as "
                "number %" PRId64 " at %s. They may bound a part that has no cells, or be a %s "
                "that the cells do not follow",
                path, mesh->dimension == 2 ? "line elements" : "surface elements",
                omissions->stray_count, omissions->stray,
                dgi_mesh_point_text(mesh, mesh->nodes[omissions->stray_node]).text,
                mesh->dimension == 2 ? "curve" : "surface");
}
