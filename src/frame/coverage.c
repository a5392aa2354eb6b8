#include "frame/coverage.h"

#include "frame/cull.h"
#include "frame/gauge.h"

// Following a triangle takes about as long as clearing and resolving a pixel, and may spare none.
enum { PIXELS_PER_TRIANGLE = 8 };

// Bands have 16 rows or more, so the box of a small thing is as good as its triangles.
enum { LEAST_BAND_SHIFT = 4, LEAST_AREA = 64 * 64 };

// A rectangle of the picture is a Four: its right and its bottom, and minus its left and its top.
// So the larger of each number gives the rectangle round two.
typedef struct {
    Four edges;                 // of the whole picture
    int shift;                  // each band has 2^shift rows
    Four bands[COVERAGE_BANDS]; // round what reaches into each
} Outline;

// Cuts the rectangle to the picture. False if that leaves nothing.
static bool find_bands(const Outline *outline, Four *rectangle, int *first, int *last) {
    const Four part = *rectangle = four_min(*rectangle, outline->edges);
    if (!(part[0] + part[2] > 0 && part[1] + part[3] > 0)) {
        return false;
    }
    *first = (int)-part[3] >> outline->shift;
    *last = (int)glm_min(part[1], outline->edges[1] - 1) >> outline->shift;
    return true;
}

static void add(Outline *outline, Four rectangle) {
    int band;
    int last;
    for (bool any = find_bands(outline, &rectangle, &band, &last); any && band <= last; band++) {
        outline->bands[band] = four_max(outline->bands[band], rectangle);
    }
}

static bool holds(const Outline *outline, Four rectangle) {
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
    const Gauge to_picture =
        gauge_to_picture(view, view_matrix(view, draw->world), view_pixels_per_unit(view), 0);
    const Mesh *mesh = draw->mesh;
    for (size_t first = 0; first < mesh->index_count; first += 3) {
        Four round = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
        for (size_t i = first; i < first + 3; i++) {
            const Four at = gauge_at(&to_picture, &mesh->positions[mesh->indices[i]]);
            round =
                four_max(round, (Four){at[0], at[1], at[0], at[1]} * (Four){1, 1, -1, -1} / at[3]);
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
    const Bounds part = cull_covered_part(view, draw);
    const Four size = {outline->edges[0], outline->edges[1], -outline->edges[0],
                       -outline->edges[1]};
    const Four box = (Four){part.max.x, part.max.y, part.min.x, part.min.y} * size + margin;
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

static void add_box(Coverage *coverage, PixelBox box) {
    PixelBox *last = coverage->count > 0 ? &coverage->boxes[coverage->count - 1] : NULL;
    if (last && last->x == box.x && last->width == box.width && last->y + last->height == box.y) {
        last->height += box.height;
    } else {
        coverage->boxes[coverage->count++] = box;
    }
}

Coverage coverage_find(const Frame *frame) {
    const View *view = &frame->camera.view;
    Outline outline = {{(float)view->width, (float)view->height}, LEAST_BAND_SHIFT};
    while (COVERAGE_BANDS << outline.shift < view->height) {
        outline.shift++;
    }
    for (int i = 0; i < COVERAGE_BANDS; i++) {
        outline.bands[i] = (Four){0, 0, -INFINITY, -INFINITY};
    }
    double budget = (double)view->width * view->height / PIXELS_PER_TRIANGLE;
    for (size_t i = 0; i < frame->layout.draws.count && !holds(&outline, outline.edges); i++) {
        const Draw *draw = &frame->layout.draws.items[i];
        if (view_may_see(view, draw->bounds)) {
            add_draw(&outline, frame, draw, &budget);
        }
    }
    Coverage coverage = {0};
    for (int i = 0; i < COVERAGE_BANDS; i++) {
        const Four band = outline.bands[i];
        if (band[0] > 0) {
            const int x = (int)-band[2];
            const int y = i << outline.shift;
            const int end = (i + 1) << outline.shift;
            add_box(&coverage, (PixelBox){x, y, (int)ceilf(band[0]) - x,
                                          (end < view->height ? end : view->height) - y});
        }
    }
    return coverage;
}

Coverage coverage_whole(const Frame *frame) {
    return (Coverage){1, {{0, 0, frame->camera.view.width, frame->camera.view.height}}};
}

double coverage_share(const Coverage *coverage, const Frame *frame) {
    double area = 0;
    for (int i = 0; i < coverage->count; i++) {
        area += (double)coverage->boxes[i].width * coverage->boxes[i].height;
    }
    return area / frame->camera.view.width / frame->camera.view.height;
}
