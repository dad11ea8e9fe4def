#include "mesh/polytopes/convex.h"

#include "base/pool.h"

double dgi_convex_measure(const dgi_convex *figure, dgi_plane *plane) {
    const double *const origin = figure->at[0].x;
    double sum[3] = {0}, vector[3] = {0}, previous[3] = {0};
    for (int k = 1; k < figure->count; k++) {
        double ray[3], product[3];
        dgi_subtract3(figure->at[k].x, origin, ray);
        dgi_cross3(figure->count == 2 ? (double[]){0, 0, -2} : previous, ray, product);
        for (int i = 0; i < 3; i++) {
            sum[i] += ray[i];
            vector[i] += product[i] / 2;
            previous[i] = ray[i];
        }
    }
    const double measure = dgi_norm3(vector);
    for (int i = 0; i < 3; i++) {
        plane->point[i] = origin[i] + sum[i] / figure->count;
        plane->normal[i] = measure > 0 ? vector[i] / measure : 0;
    }
    return measure;
}

double dgi_convex_width(const dgi_convex *figure) {
    if (figure->count == 0)
        return 0;
    dgi_plane plane;
    const double measure = dgi_convex_measure(figure, &plane);
    if (figure->count == 2 || measure == 0)
        return measure;
    double diameter = 0;
    for (int k = 1; k < figure->count; k++)
        for (int j = 0; j < k; j++)
            diameter = fmax(diameter, dgi_distance3(figure->at[k].x, figure->at[j].x));
    return measure / diameter;
}

dgi_plane dgi_convex_wall(const dgi_convex *figure, const double normal[3], int k) {
    dgi_plane wall;
    double edge[3];
    COPY(wall.point, figure->at[k].x, 3);
    dgi_subtract3(wall.point, figure->at[(k + 1) % figure->count].x, edge);
    if (figure->count == 2)
        COPY(wall.normal, edge, 3);
    else
        dgi_cross3(normal, edge, wall.normal);
    const double length = dgi_norm3(wall.normal);
    for (int i = 0; i < 3; i++)
        wall.normal[i] /= length;
    return wall;
}

static void append(dgi_convex *figure, const dgi_corner *corner) {
    if (figure->count < DGI_CONVEX_ROOM)
        figure->at[figure->count++] = *corner;
}

static void divide(dgi_convex *figure, const double *heights, dgi_convex *above) {
    const int count = figure->count;
    dgi_corner corners[DGI_CONVEX_ROOM];
    COPY(corners, figure->at, count);
    figure->count = 0;
    for (int k = 0; k < count; k++) {
        const int next = (k + 1) % count;
        if (heights[k] <= 0)
            append(figure, corners + k);
        if (heights[k] >= 0)
            append(above, corners + k);
        if (heights[k] * heights[next] >= 0 || (count == 2 && k == 1))
            continue;
        const double share = heights[k] / (heights[k] - heights[next]);
        dgi_corner crossing = {.node = -1};
        for (int i = 0; i < 3; i++)
            crossing.x[i] = corners[k].x[i] + share * (corners[next].x[i] - corners[k].x[i]);
        append(figure, &crossing);
        append(above, &crossing);
    }
}

void dgi_convex_cut(dgi_convex *figure, const dgi_plane *plane, double snap, dgi_convex *above) {
    double heights[DGI_CONVEX_ROOM];
    bool any_above = false, any_below = false;
    for (int k = 0; k < figure->count; k++) {
        const double height = dgi_height_above(plane, figure->at[k].x);
        heights[k] = fabs(height) > snap ? height : 0;
        any_above |= heights[k] > 0;
        any_below |= heights[k] < 0;
    }
    above->count = 0;
    if (any_above && any_below) {
        divide(figure, heights, above);
    } else if (any_above) {
        COPY(above->at, figure->at, figure->count);
        above->count = figure->count;
        figure->count = 0;
    }
}

void dgi_convex_clip(dgi_convex *figure, const dgi_convex *window, const double normal[3],
                     double snap) {
    for (int k = 0; k < window->count && figure->count > 0; k++) {
        const dgi_plane wall = dgi_convex_wall(window, normal, k);
        dgi_convex outside;
        dgi_convex_cut(figure, &wall, snap, &outside);
    }
}
