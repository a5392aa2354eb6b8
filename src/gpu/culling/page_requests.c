#include "gpu/culling/page_requests.h"

#include "asset/mesh/clusters.h"

// How far from its triangle a lookup may land, in pixels: 3 as it steps towards the eye (see
// shadow.glsl), and more where a multisampled pixel's centre lies off a steep triangle.
#define STRAY_PIXELS 12.0F
// Boxes and triangles are divided until they are smaller than this share of a page.
#define SMALL_SHARE 0.25F

// Past these, the parts of one triangle are taken as they are.
enum { MOST_HALVINGS = 64, MOST_PARTS = 16384 };

typedef struct {
    const ShadowMap *map;
    const HiZ *hiz;
    View slice;  // the part of the camera's view that uses the map
    float pixel; // a pixel's width, at depth 1 if in perspective
    vec2s page;  // a page's size in the world
    bool *wanted;
} Search;

// A part of a receiver, as the camera and the light have it.
typedef struct {
    Bounds in_view, in_light;
    float bulge;
} Patch;

static float stray_of(const Search *search, const Patch *patch) {
    const float depth = glm_min(patch->in_view.max.z, search->slice.far);
    return STRAY_PIXELS * search->pixel * (search->slice.perspective ? depth : 1);
}

static bool is_outside(const View *slice, Bounds box) {
    if (box.max.z < slice->near || box.min.z > slice->far) {
        return true;
    }
    const float near = slice->perspective ? glm_max(box.min.z, slice->near) : 1;
    const float far = slice->perspective ? glm_min(box.max.z, slice->far) : 1;
    for (int i = 0; i < 2; i++) {
        if (box.max.raw[i] < glm_min(slice->low.raw[i] * near, slice->low.raw[i] * far) ||
            box.min.raw[i] > glm_max(slice->high.raw[i] * near, slice->high.raw[i] * far)) {
            return true;
        }
    }
    return false;
}

typedef struct {
    int first[2], end[2];
} PageSpan;

static PageSpan span_of(const Search *search, const Patch *patch) {
    const ShadowMap *map = search->map;
    const float margin = patch->bulge + stray_of(search, patch);
    PageSpan span;
    for (int i = 0; i < 2; i++) {
        const float corner = map->pass.view.low.raw[i];
        const float count = (float)map->pages.count[i];
        const float low = (patch->in_light.min.raw[i] - margin - corner) / search->page.raw[i];
        const float high = (patch->in_light.max.raw[i] + margin - corner) / search->page.raw[i];
        span.first[i] = (int)glm_min(glm_max(low, 0), count);
        span.end[i] = (int)glm_max(glm_min(high + 1, count), 0);
    }
    return span;
}

// Returns whether any of them was not wanted yet.
static bool visit(const Search *search, PageSpan span, bool mark) {
    bool any = false;
    for (int y = span.first[1]; y < span.end[1] && (mark || !any); y++) {
        bool *row = search->wanted + (ptrdiff_t)y * search->map->pages.count[0];
        for (int x = span.first[0]; x < span.end[0]; x++) {
            any |= !row[x];
            row[x] |= mark;
        }
    }
    return any;
}

// Marks the patch's pages, or none if it cannot matter. Returns false, and leaves it to the caller,
// for one that is `divisible` and worth a closer look.
static bool settle(const Search *search, const Patch *patch, bool divisible) {
    if (is_outside(&search->slice, patch->in_view)) {
        return true;
    }
    const PageSpan span = span_of(search, patch);
    if (!visit(search, span, false) || hiz_occludes(search->hiz, patch->in_view)) {
        return true;
    }
    if (divisible && glms_vec3_max(bounds_size(patch->in_view)) > SMALL_SHARE * search->page.x) {
        return false;
    }
    visit(search, span, true);
    return true;
}

typedef struct {
    vec3s in_view, in_light;
} Corner;

static void mark_triangle(const Search *search, const Corner corners[3], float bulge, int halvings,
                          int *parts) {
    Patch patch = {BOUNDS_EMPTY, BOUNDS_EMPTY, bulge};
    for (int i = 0; i < 3; i++) {
        patch.in_view = bounds_with_point(patch.in_view, corners[i].in_view);
        patch.in_light = bounds_with_point(patch.in_light, corners[i].in_light);
    }
    if (settle(search, &patch, halvings < MOST_HALVINGS && ++*parts < MOST_PARTS)) {
        return;
    }
    int apex = 0; // it faces the longest edge
    float longest = 0;
    for (int i = 0; i < 3; i++) {
        const float length = glms_vec3_max(glms_vec3_abs(
            glms_vec3_sub(corners[(i + 1) % 3].in_view, corners[(i + 2) % 3].in_view)));
        apex = length > longest ? i : apex;
        longest = glm_max(length, longest);
    }
    const Corner *a = &corners[(apex + 1) % 3];
    const Corner *b = &corners[(apex + 2) % 3];
    const Corner middle = {glms_vec3_center(a->in_view, b->in_view),
                           glms_vec3_center(a->in_light, b->in_light)};
    mark_triangle(search, (Corner[]){corners[apex], *a, middle}, bulge, halvings + 1, parts);
    mark_triangle(search, (Corner[]){corners[apex], middle, *b}, bulge, halvings + 1, parts);
}

// A draw's mesh, and the ways from its space to the camera's and the light's.
typedef struct {
    const Mesh *mesh;
    mat4s to_view, to_light;
    float stretch; // the most that they lengthen anything by
} Placed;

static bool settle_box(const Search *search, const Placed *placed, Bounds box, bool divisible) {
    const Patch patch = {bounds_transform(box, placed->to_view),
                         bounds_transform(box, placed->to_light),
                         placed->mesh->max_bulge * placed->stretch};
    return settle(search, &patch, divisible);
}

static void mark_triangles(const Search *search, const Placed *placed, IndexRange range) {
    const Mesh *mesh = placed->mesh;
    for (const uint32_t *at = mesh->indices + range.first; at < mesh->indices + range.end;
         at += 3) {
        Corner corners[3];
        float bulge = 0;
        for (int i = 0; i < 3; i++) {
            corners[i] = (Corner){glms_mat4_mulv3(placed->to_view, mesh->positions[at[i]], 1),
                                  glms_mat4_mulv3(placed->to_light, mesh->positions[at[i]], 1)};
            bulge = glm_max(bulge, mesh->normals ? mesh->normals[at[i]].w : 0);
        }
        mark_triangle(search, corners, bulge * placed->stretch, 0, &(int){0});
    }
}

static void mark_draw(const Search *search, const Draw *draw, bool is_effect) {
    const Mesh *mesh = draw->mesh;
    const Placed placed = {mesh, view_matrix(&search->slice, draw->world),
                           view_matrix(&search->map->pass.view, draw->world),
                           max_scale_of(draw->world)};
    // An effect's mesh is only a box round its quads.
    if (settle_box(search, &placed, mesh->bounds,
                   !is_effect && mesh->primitive == PRIMITIVE_TRIANGLES)) {
        return;
    }
    for (size_t cluster = 0; cluster < mesh_cluster_count(mesh); cluster++) {
        if (!mesh->clusters || !settle_box(search, &placed, mesh->clusters[cluster], true)) {
            mark_triangles(search, &placed, mesh_cluster_range(mesh, cluster));
        }
    }
}

void page_requests_mark(const Frame *frame, const ShadowMap *map, const HiZ *hiz, bool *wanted) {
    const View *camera = &frame->camera.view;
    Search search = {map, hiz, *camera, (camera->high.y - camera->low.y) / (float)camera->height,
                     glms_vec2_scale(map->pages.texel, (float)map->pages.step)};
    search.wanted = wanted;
    search.slice.near = fmaxf(camera->near, map->pages.nearest);
    search.slice.far = fminf(camera->far, map->pages.farthest);
    // Wide lines and points show while their middles are out of view.
    const float rim = search.pixel * (frame->display.point_size + 1);
    search.slice.low = glms_vec2_subs(camera->low, rim);
    search.slice.high = glms_vec2_adds(camera->high, rim);
    for (size_t i = 0; i < frame->state.draws.count; i++) {
        const Draw *draw = &frame->state.draws.items[i];
        const FrameMaterial *material = &frame->materials.items[draw->material];
        if (draw_is_shadowed(frame, draw) && view_frustum_intersects(&search.slice, draw->bounds)) {
            const bool solid =
                frame->display.mode == DRAW_SOLID && draw->mesh->primitive == PRIMITIVE_TRIANGLES;
            search.hiz = solid ? hiz : &(HiZ){0};
            mark_draw(&search, draw, material->quad_count > 0);
        }
    }
}
