#include "gpu/culling/dirty_rects.h"

#include "frame/cull.h"
#include "gpu/culling/screen_transform.h"

// Projecting a triangle takes about as long as clearing and resolving a pixel, and may save no
// pixels at all. So triangles are projected only if there are at least this many pixels for each.
enum { PIXELS_PER_TRIANGLE = 8 };

// Bands are at least 16 rows high, so the bounding box of a small object is as good as its
// triangles.
enum { MIN_BAND_SHIFT = 4, MIN_AREA = 64 * 64 };

// The dirty part of the picture, as one rectangle for each horizontal band. A rectangle is stored
// as the Float4 (right, bottom, -left, -top), so the component-wise maximum of two rectangles
// encloses both.
typedef struct {
    Float4 edges;              // The rectangle of the whole picture.
    int shift;                 // Each band has 2^shift rows.
    Float4 bands[DIRTY_BANDS]; // Each encloses the rectangles that overlap its band.
} DirtyBands;

// Clips the rectangle to the picture, and finds the first and last bands that it overlaps. Returns
// false if nothing is left of it.
static bool find_bands(const DirtyBands *region, Float4 *rectangle, int *first, int *last) {
    const Float4 part = *rectangle = float4_min(*rectangle, region->edges);
    if (!(part[0] + part[2] > 0 && part[1] + part[3] > 0)) {
        return false;
    }
    *first = (int)-part[3] >> region->shift;
    *last = (int)glm_min(part[1], region->edges[1] - 1) >> region->shift;
    return true;
}

static void add_rectangle(DirtyBands *region, Float4 rectangle) {
    int band;
    int last;
    for (bool any = find_bands(region, &rectangle, &band, &last); any && band <= last; band++) {
        region->bands[band] = float4_max(region->bands[band], rectangle);
    }
}

static bool contains(const DirtyBands *region, Float4 rectangle) {
    int band;
    int last;
    for (bool any = find_bands(region, &rectangle, &band, &last); any && band <= last; band++) {
        if (rectangle[0] > region->bands[band][0] || rectangle[2] > region->bands[band][2]) {
            return false;
        }
    }
    return true;
}

// The mesh must be entirely beyond the near plane.
static void add_triangles(DirtyBands *region, const View *view, const Draw *draw, float margin) {
    const ScreenTransform to_screen =
        screen_transform_make(view, view_matrix(view, draw->world), view_pixels_per_unit(view), 0);
    const Mesh *mesh = draw->mesh;
    for (size_t first = 0; first < mesh->index_count; first += 3) {
        Float4 triangle_bounds = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
        for (size_t i = first; i < first + 3; i++) {
            const Float4 at =
                screen_transform_apply(&to_screen, &mesh->positions[mesh->indices[i]]);
            triangle_bounds = float4_max(triangle_bounds, (Float4){at[0], at[1], at[0], at[1]} *
                                                              (Float4){1, 1, -1, -1} / at[3]);
        }
        add_rectangle(region, triangle_bounds + margin);
    }
}

// `budget` is the number of triangles that may still be projected in this frame.
static void add_draw(DirtyBands *region, const Frame *frame, const Draw *draw, double *budget) {
    const View *view = &frame->camera.view;
    const float nearest = view_bounds_of(view, draw->mesh->bounds, draw->world).min.z;
    const bool beyond_near_plane = !view->perspective || nearest > view->near;
    const float rounding = view_rounding_error(view, view_matrix(view, draw->world),
                                               draw->mesh->bounds, fmaxf(nearest, view->near));
    // Points and lines extend past their vertices, and FXAA reaches one pixel further.
    const float margin = frame->display.point_size / 2 + 4 + rounding;
    const Bounds part = cull_screen_bounds(view, draw);
    const Float4 size = {region->edges[0], region->edges[1], -region->edges[0], -region->edges[1]};
    const Float4 box = (Float4){part.max.x, part.max.y, part.min.x, part.min.y} * size + margin;
    if (contains(region, box)) {
        return;
    }
    const double triangles = (double)mesh_triangle_count(draw->mesh);
    const double area = (double)(box[0] + box[2]) * (box[1] + box[3]);
    if (beyond_near_plane && rounding < 1 && triangles > 0 && triangles <= *budget &&
        area >= fmax(triangles * PIXELS_PER_TRIANGLE, MIN_AREA)) {
        *budget -= triangles;
        add_triangles(region, view, draw, margin);
    } else {
        add_rectangle(region, box);
    }
}

static void add_box(DirtyRects *dirty, PixelBox box) {
    PixelBox *last = dirty->count > 0 ? &dirty->boxes[dirty->count - 1] : NULL;
    if (last && last->x == box.x && last->width == box.width && last->y + last->height == box.y) {
        last->height += box.height;
    } else {
        dirty->boxes[dirty->count++] = box;
    }
}

DirtyRects dirty_rects_find(const Frame *frame) {
    const View *view = &frame->camera.view;
    DirtyBands region = {{(float)view->width, (float)view->height}, MIN_BAND_SHIFT};
    while (DIRTY_BANDS << region.shift < view->height) {
        region.shift++;
    }
    for (int i = 0; i < DIRTY_BANDS; i++) {
        region.bands[i] = (Float4){0, 0, -INFINITY, -INFINITY};
    }
    double budget = (double)view->width * view->height / PIXELS_PER_TRIANGLE;
    for (size_t i = 0; i < frame->state.draws.count && !contains(&region, region.edges); i++) {
        const Draw *draw = &frame->state.draws.items[i];
        if (view_frustum_intersects(view, draw->bounds)) {
            add_draw(&region, frame, draw, &budget);
        }
    }
    DirtyRects dirty = {0};
    for (int i = 0; i < DIRTY_BANDS; i++) {
        const Float4 band = region.bands[i];
        if (band[0] > 0) {
            const int x = (int)-band[2];
            const int y = i << region.shift;
            const int end = (i + 1) << region.shift;
            add_box(&dirty, (PixelBox){x, y, (int)ceilf(band[0]) - x,
                                       (end < view->height ? end : view->height) - y});
        }
    }
    return dirty;
}

DirtyRects dirty_rects_whole(const Frame *frame) {
    return (DirtyRects){1, {{0, 0, frame->camera.view.width, frame->camera.view.height}}};
}

double dirty_rects_area_fraction(const DirtyRects *dirty, const Frame *frame) {
    double area = 0;
    for (int i = 0; i < dirty->count; i++) {
        area += (double)dirty->boxes[i].width * dirty->boxes[i].height;
    }
    return area / frame->camera.view.width / frame->camera.view.height;
}
