#include "gpu/culling/dirty_rects.h"

#include "frame/cull.h"
#include "gpu/culling/screen_transform.h"

// Following a triangle takes about as long as clearing and resolving a pixel, and may spare none.
enum { PIXELS_PER_TRIANGLE = 8 };

// Bands have 16 rows or more, so the box of a small thing is as good as its triangles.
enum { LEAST_BAND_SHIFT = 4, LEAST_AREA = 64 * 64 };

// A rectangle of the picture is a Float4: its right and its bottom, and minus its left and its top.
// So the larger of each number gives the rectangle round two.
typedef struct {
    Float4 edges;              // of the whole picture
    int shift;                 // each band has 2^shift rows
    Float4 bands[DIRTY_BANDS]; // round what reaches into each
} Outline;

// Cuts the rectangle to the picture. False if that leaves nothing.
static bool find_bands(const Outline *outline, Float4 *rectangle, int *first, int *last) {
    const Float4 part = *rectangle = float4_min(*rectangle, outline->edges);
    if (!(part[0] + part[2] > 0 && part[1] + part[3] > 0)) {
        return false;
    }
    *first = (int)-part[3] >> outline->shift;
    *last = (int)glm_min(part[1], outline->edges[1] - 1) >> outline->shift;
    return true;
}

static void add(Outline *outline, Float4 rectangle) {
    int band;
    int last;
    for (bool any = find_bands(outline, &rectangle, &band, &last); any && band <= last; band++) {
        outline->bands[band] = float4_max(outline->bands[band], rectangle);
    }
}

static bool holds(const Outline *outline, Float4 rectangle) {
    int band;
    int last;
    for (bool any = find_bands(outline, &rectangle, &band, &last); any && band <= last; band++) {
        if (rectangle[0] > outline->bands[band][0] || rectangle[2] > outline->bands[band][2]) {
            return false;
        }
    }
    return true;
}

// For a mesh that is wholly beyond the near plane.
static void add_triangles(Outline *outline, const View *view, const Draw *draw, float margin) {
    const ScreenTransform to_picture =
        screen_transform_make(view, view_matrix(view, draw->world), view_pixels_per_unit(view), 0);
    const Mesh *mesh = draw->mesh;
    for (size_t first = 0; first < mesh->index_count; first += 3) {
        Float4 round = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
        for (size_t i = first; i < first + 3; i++) {
            const Float4 at =
                screen_transform_apply(&to_picture, &mesh->positions[mesh->indices[i]]);
            round = float4_max(round, (Float4){at[0], at[1], at[0], at[1]} *
                                          (Float4){1, 1, -1, -1} / at[3]);
        }
        add(outline, round + margin);
    }
}

// `budget` is how many more triangles may be followed.
static void add_draw(Outline *outline, const Frame *frame, const Draw *draw, double *budget) {
    const View *view = &frame->camera.view;
    const float nearest = view_bounds_of(view, draw->mesh->bounds, draw->world).min.z;
    const bool ahead = !view->perspective || nearest > view->near;
    const float rounding = view_rounding(view, view_matrix(view, draw->world), draw->mesh->bounds,
                                         fmaxf(nearest, view->near));
    // Points and lines reach past their vertices, and FXAA a pixel past that.
    const float margin = frame->display.point_size / 2 + 4 + rounding;
    const Bounds part = cull_screen_bounds(view, draw);
    const Float4 size = {outline->edges[0], outline->edges[1], -outline->edges[0],
                         -outline->edges[1]};
    const Float4 box = (Float4){part.max.x, part.max.y, part.min.x, part.min.y} * size + margin;
    if (holds(outline, box)) {
        return;
    }
    const double triangles = (double)mesh_triangle_count(draw->mesh);
    const double area = (double)(box[0] + box[2]) * (box[1] + box[3]);
    if (ahead && rounding < 1 && triangles > 0 && triangles <= *budget &&
        area >= fmax(triangles * PIXELS_PER_TRIANGLE, LEAST_AREA)) {
        *budget -= triangles;
        add_triangles(outline, view, draw, margin);
    } else {
        add(outline, box);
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
    Outline outline = {{(float)view->width, (float)view->height}, LEAST_BAND_SHIFT};
    while (DIRTY_BANDS << outline.shift < view->height) {
        outline.shift++;
    }
    for (int i = 0; i < DIRTY_BANDS; i++) {
        outline.bands[i] = (Float4){0, 0, -INFINITY, -INFINITY};
    }
    double budget = (double)view->width * view->height / PIXELS_PER_TRIANGLE;
    for (size_t i = 0; i < frame->state.draws.count && !holds(&outline, outline.edges); i++) {
        const Draw *draw = &frame->state.draws.items[i];
        if (view_frustum_intersects(view, draw->bounds)) {
            add_draw(&outline, frame, draw, &budget);
        }
    }
    DirtyRects dirty = {0};
    for (int i = 0; i < DIRTY_BANDS; i++) {
        const Float4 band = outline.bands[i];
        if (band[0] > 0) {
            const int x = (int)-band[2];
            const int y = i << outline.shift;
            const int end = (i + 1) << outline.shift;
            add_box(&dirty, (PixelBox){x, y, (int)ceilf(band[0]) - x,
                                       (end < view->height ? end : view->height) - y});
        }
    }
    return dirty;
}

DirtyRects dirty_rects_whole(const Frame *frame) {
    return (DirtyRects){1, {{0, 0, frame->camera.view.width, frame->camera.view.height}}};
}

double dirty_rects_share(const DirtyRects *dirty, const Frame *frame) {
    double area = 0;
    for (int i = 0; i < dirty->count; i++) {
        area += (double)dirty->boxes[i].width * dirty->boxes[i].height;
    }
    return area / frame->camera.view.width / frame->camera.view.height;
}
