#include "gpu/culling/page_requests.h"

#include "asset/mesh/clusters.h"

// How far from its triangle a shadow lookup may land, in pixels. The offset towards the eye
// accounts for 3 (see shadow.glsl). The rest is for multisampling, where a pixel's centre can lie
// outside a steep triangle.
#define MAX_LOOKUP_OFFSET_PIXELS 12.0F
// Boxes and triangles are subdivided until they are smaller than this fraction of a page.
#define MIN_PATCH_FRACTION 0.25F

// Beyond these limits, the parts of a triangle are not subdivided any further.
enum { MAX_SPLIT_DEPTH = 64, MAX_TRIANGLE_PARTS = 16384 };

typedef struct {
    const ShadowMap *map;
    const HiZ *hiz;
    View slice;  // The slice of the camera's frustum that uses the map.
    float pixel; // The width of a pixel in world units; in perspective, at depth 1.
    vec2s page;  // The size of a page in world units.
    bool *requested;
} PageSearch;

// The bounds of a part of a shadow receiver, in the camera's space and in the light's space.
typedef struct {
    Bounds in_view, in_light;
    // How far the smooth surface can lie from the flat triangles.
    float bulge;
} Patch;

static float max_lookup_offset(const PageSearch *search, const Patch *patch) {
    const float depth = glm_min(patch->in_view.max.z, search->slice.far);
    return MAX_LOOKUP_OFFSET_PIXELS * search->pixel * (search->slice.perspective ? depth : 1);
}

static bool is_outside_frustum(const View *slice, Bounds box) {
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

static PageSpan span_of(const PageSearch *search, const Patch *patch) {
    const ShadowMap *map = search->map;
    const float margin = patch->bulge + max_lookup_offset(search, patch);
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

// Returns whether any page of the span had not been requested yet. With `mark`, it also requests
// all of them.
static bool visit_pages(const PageSearch *search, PageSpan span, bool mark) {
    bool any = false;
    for (int y = span.first[1]; y < span.end[1] && (mark || !any); y++) {
        bool *row = search->requested + (ptrdiff_t)y * search->map->pages.count[0];
        for (int x = span.first[0]; x < span.end[0]; x++) {
            any |= !row[x];
            row[x] |= mark;
        }
    }
    return any;
}

// Requests the patch's pages, unless the patch is out of view or occluded, and returns true. If the
// patch is `divisible` and large enough to be worth subdividing, it requests nothing and returns
// false, and the caller must handle the parts.
static bool try_mark_patch(const PageSearch *search, const Patch *patch, bool divisible) {
    if (is_outside_frustum(&search->slice, patch->in_view)) {
        return true;
    }
    const PageSpan span = span_of(search, patch);
    if (!visit_pages(search, span, false) || hiz_occludes(search->hiz, patch->in_view)) {
        return true;
    }
    if (divisible &&
        glms_vec3_max(bounds_size(patch->in_view)) > MIN_PATCH_FRACTION * search->page.x) {
        return false;
    }
    visit_pages(search, span, true);
    return true;
}

typedef struct {
    vec3s in_view, in_light;
} Corner;

static void mark_triangle(const PageSearch *search, const Corner corners[3], float bulge,
                          int split_depth, int *parts) {
    Patch patch = {BOUNDS_EMPTY, BOUNDS_EMPTY, bulge};
    for (int i = 0; i < 3; i++) {
        patch.in_view = bounds_with_point(patch.in_view, corners[i].in_view);
        patch.in_light = bounds_with_point(patch.in_light, corners[i].in_light);
    }
    if (try_mark_patch(search, &patch,
                       split_depth < MAX_SPLIT_DEPTH && ++*parts < MAX_TRIANGLE_PARTS)) {
        return;
    }
    int apex = 0; // The corner opposite the longest edge.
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
    mark_triangle(search, (Corner[]){corners[apex], *a, middle}, bulge, split_depth + 1, parts);
    mark_triangle(search, (Corner[]){corners[apex], middle, *b}, bulge, split_depth + 1, parts);
}

// A draw's mesh, with the matrices from its model space to the camera's space and the light's
// space.
typedef struct {
    const Mesh *mesh;
    mat4s to_view, to_light;
    float max_scale; // The largest factor by which those matrices scale a length.
} PlacedMesh;

static bool try_mark_box(const PageSearch *search, const PlacedMesh *placed, Bounds box,
                         bool divisible) {
    const Patch patch = {bounds_transform(box, placed->to_view),
                         bounds_transform(box, placed->to_light),
                         placed->mesh->max_bulge * placed->max_scale};
    return try_mark_patch(search, &patch, divisible);
}

static void mark_triangles(const PageSearch *search, const PlacedMesh *placed, IndexRange range) {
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
        mark_triangle(search, corners, bulge * placed->max_scale, 0, &(int){0});
    }
}

// In a dense mesh, the box of a short run of triangles usually settles all of them.
static void mark_cluster(const PageSearch *search, const PlacedMesh *placed, IndexRange cluster) {
    enum { RUN_INDICES = 3 * 32 };
    for (size_t first = cluster.first; first < cluster.end; first += RUN_INDICES) {
        const IndexRange run = {first, cluster.end - first > RUN_INDICES ? first + RUN_INDICES
                                                                         : cluster.end};
        if (!try_mark_box(search, placed, mesh_range_bounds(placed->mesh, run), true)) {
            mark_triangles(search, placed, run);
        }
    }
}

static void mark_draw(const PageSearch *search, const Draw *draw, bool is_effect) {
    const Mesh *mesh = draw->mesh;
    const PlacedMesh placed = {mesh, view_matrix(&search->slice, draw->world),
                               view_matrix(&search->map->pass.view, draw->world),
                               max_scale_of(draw->world)};
    // An effect's mesh is only the bounding box of its quads, so its triangles are not used.
    if (try_mark_box(search, &placed, mesh->bounds,
                     !is_effect && mesh->primitive == PRIMITIVE_TRIANGLES)) {
        return;
    }
    for (size_t cluster = 0; cluster < mesh_cluster_count(mesh); cluster++) {
        if (!mesh->clusters || !try_mark_box(search, &placed, mesh->clusters[cluster], true)) {
            mark_cluster(search, &placed, mesh_cluster_range(mesh, cluster));
        }
    }
}

void page_requests_mark(const Frame *frame, const ShadowMap *map, const HiZ *hiz, bool *requested) {
    const View *camera = &frame->camera.view;
    PageSearch search = {map, hiz, *camera,
                         (camera->high.y - camera->low.y) / (float)camera->height,
                         glms_vec2_scale(map->pages.texel, (float)map->pages.step)};
    search.requested = requested;
    search.slice.near = fmaxf(camera->near, map->pages.nearest);
    search.slice.far = fminf(camera->far, map->pages.farthest);
    // Wide lines and points are still visible when their centres are just out of view.
    const float margin = search.pixel * (frame->display.point_size + 1);
    search.slice.low = glms_vec2_subs(camera->low, margin);
    search.slice.high = glms_vec2_adds(camera->high, margin);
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
