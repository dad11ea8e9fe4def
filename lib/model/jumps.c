#include "model/jumps.h"

#include "mesh/geometry/locate.h"
#include "model/graded.h"

enum { STEPS = 30, WINDOW = 3 };

/* In the hardness. Speeds that change by 2.5% give this, and reflect about 1% of a wave. */
static const double NOTICEABLE = 1.1;

static double shear_of(const dgi_material *material) {
    const int last = dgi_voigt_size(material->dimension) - 1;
    return material->stiffness[last][last];
}

static double hardness(const dgi_material *material) {
    return material->rho * material->stiffness[0][0] * shear_of(material);
}

static dge_status compare_shear(const dge_mesh *mesh, const double x[3], double shear,
                                double most) {
    REQUIRE(CONTEXT(mesh), shear > 10 * DGI_HAIR * most,
            "the material at %s: vs falls to 0, or to a tiny share of its value nearby, and no "
            "mesh resolves such waves; give it a least value",
            dgi_mesh_point_text(mesh, x).text);
    return DGE_OK;
}

/* A low power of the depth is far from 0 even a hair below the surface. Aitken's extrapolation
 * from there and from two points further in gives its limit. */
static dge_status extrapolate_shear(const dge_mesh *mesh, int64_t cell, const dgi_material *graded,
                                    const dgi_site *corner, double *shear) {
    const double shares[2] = {(1e2 - 1) * DGI_HAIR, (1e4 - 1) * DGI_HAIR};
    double middle[3] = {0};
    dgi_reference_centre(dgi_reference_of(mesh->shapes[cell]), -1, middle);
    dgi_site sites[2] = {*corner, *corner};
    for (int k = 0; k < 2; k++)
        for (int i = 0; i < 3; i++)
            sites[k].xi[i] += shares[k] * (middle[i] - corner->xi[i]);
    dgi_material inside[2];
    TRY(dgi_evaluate_in_cell(mesh, cell, graded, 2, sites, inside));
    const double roots[3] = {sqrt(*shear), sqrt(shear_of(&inside[0])), sqrt(shear_of(&inside[1]))};
    const double near = roots[1] - roots[0], far = roots[2] - roots[1];
    if (near > 0 && far > near)
        *shear = pow(fmax(0, roots[0] - near * near / (far - near)), 2);
    return DGE_OK;
}

/* Gauss's points lie well inside a cell, so its corners are tried too. */
dge_status dgi_check_shear(const dge_mesh *mesh, int64_t cell, const dgi_material *graded,
                           const dgi_rule *rule, const dgi_material *samples) {
    double most = 0;
    for (int64_t q = 0; q < rule->count; q++)
        most = fmax(most, shear_of(&samples[q]));
    for (int64_t q = 0; q < rule->count; q++)
        TRY(compare_shear(mesh, rule->sites[0][q].x, shear_of(&samples[q]), most));
    const dgi_reference *const reference = dgi_reference_of(mesh->shapes[cell]);
    if (reference == NULL)
        return DGE_OK;
    dgi_site corners[DGI_MAX_CORNERS];
    dgi_material there[DGI_MAX_CORNERS];
    for (int k = 0; k < reference->corner_count; k++)
        for (int i = 0; i < 3; i++) {
            corners[k].xi[i] = reference->corners[k][i];
            corners[k].x[i] = mesh->nodes[dgi_list(&mesh->cell_nodes, cell)[k]][i];
        }
    TRY(dgi_evaluate_in_cell(mesh, cell, graded, reference->corner_count, corners, there));
    for (int k = 0; k < reference->corner_count; k++) {
        double shear = shear_of(&there[k]);
        if (shear < most / 2)
            TRY(extrapolate_shear(mesh, cell, graded, &corners[k], &shear));
        TRY(compare_shear(mesh, corners[k].x, shear, most));
    }
    return DGE_OK;
}

/* A line between two points of a polytope may leave it, and then the function's domain. */
static dge_status draw_line(const dge_mesh *mesh, int64_t cell, const dgi_site *from,
                            const dgi_site *to, dgi_site *line, bool *inside) {
    const bool is_mapped = dgi_reference_of(mesh->shapes[cell]) != NULL;
    SCRATCH(scratch, CONTEXT(mesh));
    dgi_hits hits = {.pool = &scratch};
    dgi_map map;
    if (is_mapped)
        dgi_map_load(mesh, cell, &map);
    *inside = true;
    for (int k = 0; k <= STEPS && *inside; k++) {
        for (int i = 0; i < 3; i++) {
            line[k].x[i] = from->x[i] + (to->x[i] - from->x[i]) * k / STEPS;
            line[k].xi[i] = from->xi[i] + (to->xi[i] - from->xi[i]) * k / STEPS;
        }
        if (is_mapped) {
            dgi_map_evaluate(&map, line[k].xi, line[k].x, NULL);
            continue;
        }
        TRY(dgi_mesh_locate_strictly(mesh, line[k].x, &hits));
        *inside = false;
        for (int64_t h = 0; h < hits.count; h++)
            *inside |= hits.at[h].cell == cell;
    }
    return DGE_OK;
}

dge_status dgi_find_jump(const dge_mesh *mesh, int64_t cell, const dgi_material *graded,
                         const dgi_rule *rule, const dgi_material *samples, bool *jumps) {
    int64_t softest = 0, hardest = 0;
    for (int64_t q = 1; q < rule->count; q++) {
        softest = hardness(&samples[q]) < hardness(&samples[softest]) ? q : softest;
        hardest = hardness(&samples[q]) > hardness(&samples[hardest]) ? q : hardest;
    }
    const double whole = hardness(&samples[hardest]) / hardness(&samples[softest]);
    dgi_site line[STEPS + 1];
    bool inside = false;
    *jumps = false;
    if (whole > NOTICEABLE)
        TRY(draw_line(mesh, cell, &rule->sites[0][softest], &rule->sites[0][hardest], line,
                      &inside));
    if (!inside)
        return DGE_OK;
    dgi_material along[STEPS + 1];
    TRY(dgi_evaluate_in_cell(mesh, cell, graded, STEPS + 1, line, along));
    for (int k = WINDOW; k <= STEPS; k++)
        *jumps |=
            hardness(&along[k]) / hardness(&along[k - WINDOW]) > fmax(NOTICEABLE, sqrt(whole));
    return DGE_OK;
}
