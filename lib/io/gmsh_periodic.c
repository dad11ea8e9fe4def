/* The sides that a Gmsh file declares periodic. */
#include "io/gmsh.h"
#include "mesh/periods.h"

static dge_status skip_affine_map(dgi_gmsh *file) {
    dgi_scanner *const scanner = &file->scanner;
    int64_t count = 0;
    const char *const start = scanner->at;
    if (file->version == DGI_GMSH_41)
        TRY(dgi_scan_count(scanner, file->count_width, 1, "coefficients", &count));
    else if (!scanner->binary && strcmp(dgi_scan_word(scanner).text, "Affine") == 0)
        count = 16;
    else
        scanner->at = start;
    return dgi_scan_skip_reals(scanner, count, "a coefficient");
}

/* Keeps the pair of nodes that lie farthest apart, since those on an axis of rotation coincide. */
static dge_status read_link(dgi_gmsh *file) {
    dgi_scanner *const scanner = &file->scanner;
    dgi_gmsh_link link = {0};
    int64_t count = 0;
    TRY(dgi_scan_integer(scanner, 4, "the dimension of an entity", &link.dimension));
    TRY(dgi_scan_skip_integers(scanner, 4, 2, "the tag of an entity"));
    TRY(skip_affine_map(file));
    TRY(dgi_scan_count(scanner, file->count_width, 2, "pairs of nodes", &count));
    double farthest = 0;
    for (int64_t i = 0; i < count; i++) {
        int64_t pair[2];
        for (int k = 1; k >= 0; k--) {
            TRY(dgi_scan_integer(scanner, file->tag_width, "the tag of a node", pair + k));
            pair[k] = dgi_gmsh_find_node(file, pair[k]);
        }
        if (pair[0] < 0 || pair[1] < 0)
            continue;
        const double distance = dgi_distance3(file->nodes[pair[0]], file->nodes[pair[1]]);
        if (distance > farthest + dgi_round_off(file->nodes[pair[0]])) {
            farthest = distance;
            COPY(link.nodes, pair, 2);
        }
    }
    if (farthest > 0) {
        GROW(file->pool, file->links, file->link_count + 1);
        file->links[file->link_count++] = link;
    }
    return DGE_OK;
}

static dge_status read_links(dgi_gmsh *file) {
    dgi_scanner *const scanner = &file->scanner;
    EXPECT(scanner, file->nodes != NULL, "$Nodes must come before $Periodic");
    scanner->binary = scanner->binary_file && file->version != DGI_GMSH_2;
    int64_t count = 0;
    TRY(dgi_scan_count(scanner, file->count_width, 4, "periodic links", &count));
    for (int64_t i = 0; i < count; i++)
        TRY(read_link(file));
    EXPECT(scanner, strcmp(dgi_scan_word(scanner).text, "$EndPeriodic") == 0,
           "expected $EndPeriodic");
    return DGE_OK;
}

/* The layout of this section has varied, and the cells are sound without it. */
dge_status dgi_gmsh_peek_periodic(dgi_gmsh *file) {
    const dgi_scanner start = file->scanner;
    const dge_status status = read_links(file);
    file->scanner = start;
    file->has_unread_links |= status == DGE_ERROR_INPUT;
    return status == DGE_ERROR_INPUT ? DGE_OK : status;
}

/* Links of points and edges mostly repeat those of the sides that they bound. */
void dgi_gmsh_add_periods(const dgi_gmsh *file, dge_mesh *mesh) {
    for (int dimension = mesh->dimension - 1; dimension >= 0 && mesh->periods.count == 0;
         dimension--)
        for (int64_t i = 0; i < file->link_count; i++)
            if (file->links[i].dimension == dimension)
                dgi_mesh_add_period(mesh, file->links[i].nodes);
    if (file->has_unread_links && mesh->periods.count == 0)
        dgi_log(CONTEXT(mesh), DGE_LOG_WARNING,
                "%s: the section $Periodic cannot be read, and is ignored. Sides that it declares "
                "periodic are ordinary boundaries",
                file->scanner.path);
}
