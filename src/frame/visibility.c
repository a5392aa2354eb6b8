#include "frame/visibility.h"

#include "asset/mesh/clusters.h"

// Rasterisers snap corners to this fraction of a pixel. Each clip plane can add one corner.
enum { SUBPIXELS = 256, MAX_CORNERS = 16 };

typedef struct {
    Dvec3 corners[MAX_CORNERS];
    int count;
} Polygon;

// Keeps the part of a view-space polygon where dot(plane.xyz, point) + plane.w >= 0 (Sutherland and
// Hodgman, 1974). It serves for a line or a point too.
static void clip(Polygon *polygon, vec4s plane) {
    double distances[MAX_CORNERS];
    bool inside = true;
    for (int i = 0; i < polygon->count; i++) {
        const double *p = polygon->corners[i].raw;
        distances[i] = plane.x * p[0] + plane.y * p[1] + plane.z * p[2] + plane.w;
        inside &= distances[i] >= 0;
    }
    if (inside) {
        return;
    }
    const Polygon whole = *polygon;
    polygon->count = 0;
    for (int i = 0; i < whole.count && polygon->count + 2 <= MAX_CORNERS; i++) {
        const int next = (i + 1) % whole.count;
        if (distances[i] >= 0) {
            polygon->corners[polygon->count++] = whole.corners[i];
        }
        if ((distances[i] >= 0) != (distances[next] >= 0)) {
            const double t = distances[i] / (distances[i] - distances[next]);
            Dvec3 *cut = &polygon->corners[polygon->count++];
            for (int axis = 0; axis < 3; axis++) {
                cut->raw[axis] =
                    whole.corners[i].raw[axis] * (1 - t) + whole.corners[next].raw[axis] * t;
            }
        }
    }
}

// `margin` widens the picture by that many pixels at each side.
static void clip_to_sides(Polygon *polygon, const View *view, float margin) {
    const vec2s scale = view_pixels_per_unit(view);
    clip(polygon, (vec4s){{0, 0, 1, 0}});
    for (int side = 0; side < 4; side++) {
        const int axis = side % 2;
        const float sign = side < 2 ? 1 : -1;
        vec4s plane = {0};
        plane.raw[axis] = sign;
        plane.raw[view->perspective ? 2 : 3] =
            margin / scale.raw[axis] - sign * (side < 2 ? view->low : view->high).raw[axis];
        clip(polygon, plane);
    }
}

// Converts x and y to the pixels that are drawn, of which supersampling has more.
static void project(Polygon *polygon, const View *view, const ImageSpec *image) {
    const int factor = image->antialias == ANTIALIAS_SSAA ? image->ssaa_factor : 1;
    const vec2s scale = glms_vec2_scale(view_pixels_per_unit(view), (float)factor);
    for (int i = 0; i < polygon->count; i++) {
        double *p = polygon->corners[i].raw;
        for (int axis = 0; axis < 2; axis++) {
            const double at = p[axis] / (view->perspective ? p[2] : 1) - view->low.raw[axis];
            p[axis] = round(at * scale.raw[axis] * SUBPIXELS) / SUBPIXELS;
        }
    }
}

// Whether a convex polygon holds the point at `offset` within any pixel.
static bool covers_grid(const Polygon *polygon, vec2s offset) {
    double top = INFINITY;
    double bottom = -INFINITY;
    for (int i = 0; i < polygon->count; i++) {
        top = fmin(top, polygon->corners[i].raw[1] - offset.y);
        bottom = fmax(bottom, polygon->corners[i].raw[1] - offset.y);
    }
    // Only a corner that was rounded to the eye itself can be projected this far.
    if (!(fabs(top) + fabs(bottom) < 1e7)) {
        return true;
    }
    for (long row = (long)ceil(top); row <= (long)floor(bottom); row++) {
        const double y = (double)row + offset.y;
        double left = INFINITY;
        double right = -INFINITY;
        for (int i = 0; i < polygon->count; i++) {
            const double *a = polygon->corners[i].raw;
            const double *b = polygon->corners[(i + 1) % polygon->count].raw;
            if ((a[1] <= y) != (b[1] <= y)) {
                const double x = a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]);
                left = fmin(left, x - offset.x);
                right = fmax(right, x - offset.x);
            }
        }
        if (ceil(left) < right) {
            return true;
        }
    }
    return false;
}

static bool covers_sample(const Polygon *polygon, const ImageSpec *image) {
    // The standard pattern of four samples, as the Vulkan specification lists it.
    static const vec2s pattern[] = {
        {{0.375F, 0.125F}}, {{0.875F, 0.375F}}, {{0.125F, 0.625F}}, {{0.625F, 0.875F}}};
    if (image->antialias != ANTIALIAS_MSAA) {
        return covers_grid(polygon, (vec2s){{0.5F, 0.5F}});
    }
    for (size_t i = 0; i < COUNT_OF(pattern); i++) {
        if (covers_grid(polygon, pattern[i])) {
            return true;
        }
    }
    return false;
}

typedef struct {
    const Frame *frame;
    const Mesh *mesh;
    const Surface *surface;
    mat4s to_view;
    int corner_count;
    bool mirrored;
} Subject;

// Returns the cosine between a triangle's normal and the line of sight, which is negative for a
// front face, or NaN for a triangle with no area.
static double facing_of(const Polygon *triangle, const View *view) {
    const Dvec3 *corners = triangle->corners;
    const Dvec3 a = dvec3_sub(corners[1], corners[0]);
    const Dvec3 b = dvec3_sub(corners[2], corners[0]);
    const Dvec3 sight = view->perspective ? corners[0] : (Dvec3){{0, 0, 1}};
    double dot = 0;
    double normal2 = 0;
    double sight2 = 0;
    for (int i = 0; i < 3; i++) {
        const double normal =
            a.raw[(i + 1) % 3] * b.raw[(i + 2) % 3] - a.raw[(i + 2) % 3] * b.raw[(i + 1) % 3];
        dot += normal * sight.raw[i];
        normal2 += normal * normal;
        sight2 += sight.raw[i] * sight.raw[i];
    }
    return normal2 > 0 ? dot / sqrt(normal2 * fmax(sight2, DBL_MIN)) : NAN;
}

static bool is_transparent(const Subject *subject, const uint32_t *indices) {
    const Surface *surface = subject->surface;
    float alpha = subject->mesh->colors ? 0 : 1;
    for (int i = 0; subject->mesh->colors && i < subject->corner_count; i++) {
        alpha = fmaxf(alpha, subject->mesh->colors[indices[i]].w);
    }
    alpha *= surface->opacity;
    return surface->alpha_mode == ALPHA_MASK ? alpha < surface->alpha_cutoff
                                             : surface->alpha_mode == ALPHA_BLEND && alpha <= 0;
}

static Visibility follow_primitive(const Subject *subject, const uint32_t *indices) {
    const Frame *frame = subject->frame;
    const View *view = &frame->camera.view;
    Polygon polygon = {.count = subject->corner_count};
    for (int i = 0; i < polygon.count; i++) {
        polygon.corners[i] =
            dvec3_transform(subject->to_view, dvec3_from(glms_vec3(subject->to_view.col[3])),
                            dvec3_from(subject->mesh->positions[indices[i]]));
    }
    // Lines and points have a width in pixels, so they show wherever they are in view.
    const bool filled = polygon.count == 3 && frame->display.mode == DRAW_SOLID;
    const double facing = filled ? facing_of(&polygon, view) : 0;
    clip_to_sides(&polygon, view, filled ? 0 : 1 + frame->display.point_size / 2);
    if (polygon.count == 0 || isnan(facing)) {
        return VISIBILITY_OUT_OF_VIEW;
    }
    clip(&polygon, (vec4s){{0, 0, 1, -view->near}});
    clip(&polygon, (vec4s){{0, 0, -1, view->far}});
    if (polygon.count == 0) {
        return VISIBILITY_CLIPPED;
    }
    if (filled) {
        project(&polygon, view, &frame->image);
        if (!covers_sample(&polygon, &frame->image)) {
            return fabs(facing) < 0.01 ? VISIBILITY_EDGE_ON : VISIBILITY_BETWEEN_SAMPLES;
        }
        if (!subject->surface->double_sided && (facing > 0) != subject->mirrored) {
            return VISIBILITY_BACK_FACE;
        }
    }
    return is_transparent(subject, indices) ? VISIBILITY_TRANSPARENT : VISIBILITY_SEEN;
}

Visibility visibility_of(const Frame *frame, const Draw *draw) {
    // The clip planes are opened, to tell what they cut off from what is out of view.
    View open = frame->camera.view;
    open.near = 0;
    open.far = INFINITY;
    if (!view_frustum_intersects(&open, draw->bounds)) {
        return VISIBILITY_OUT_OF_VIEW;
    }
    const Mesh *mesh = draw->mesh;
    const Subject subject = {frame,
                             mesh,
                             &frame->materials.items[draw->material].material.surface,
                             view_matrix(&open, draw->world),
                             mesh->primitive == PRIMITIVE_TRIANGLES ? 3
                             : mesh->primitive == PRIMITIVE_LINES   ? 2
                                                                    : 1,
                             glms_mat3_det(glms_mat4_pick3(draw->world)) < 0};
    // Neighbours share their fate, so the runs are visited in a scattered order. The stride is a
    // prime above any number of runs, which makes it visit each once.
    const uint64_t stride = 2654435761U;
    const size_t step = (size_t)subject.corner_count;
    const size_t run_size = step * CLUSTER_TRIANGLES;
    const size_t runs = (mesh->index_count + run_size - 1) / run_size;
    Visibility best = VISIBILITY_OUT_OF_VIEW;
    for (size_t i = 0; i < runs && best != VISIBILITY_SEEN; i++) {
        const size_t run = (size_t)(i * stride % runs);
        if (mesh->clusters &&
            !view_frustum_intersects(&open, bounds_transform(mesh->clusters[run], draw->world))) {
            continue;
        }
        for (size_t at = run * run_size;
             at < (run + 1) * run_size && at + step <= mesh->index_count && best != VISIBILITY_SEEN;
             at += step) {
            const Visibility visibility = follow_primitive(&subject, mesh->indices + at);
            best = visibility > best ? visibility : best;
        }
    }
    return best;
}
