#include "gpu/llvmpipe/small_primitives.h"

#include "gpu/culling/screen_transform.h"

#include <string.h>

enum { FEWEST_TRIANGLES = 2048 };

// Bins divide the mesh's box in the picture, and each has layers of depth. Backs come after all
// fronts, which mostly hide them.
enum { BIN_SIDE = 16, BIN_LAYERS = 4, FRONT_BINS = BIN_SIDE * BIN_SIDE * BIN_LAYERS };

// A vertex in the picture, where samples lie at whole x and y.
typedef struct ScreenVertex {
    float x, y;
    // The last column and row that a triangle with this corner may reach, and minus the first.
    int16_t reach[4];
} ScreenVertex;

typedef struct BinnedTriangle {
    uint32_t index, bin;
} BinnedTriangle;

// One instance as the rasteriser has it.
typedef struct {
    ScreenTransform to_picture; // x and y times w, the depth, and w
    Bounds box;                 // round x, y and the depth
    vec2s last;                 // the last sample
    float margin;               // how far the rasteriser's vertices may be from these
} Sight;

static Float4 place_of(const Sight *sight, const vec3s *position) {
    const Float4 at = screen_transform_apply(&sight->to_picture, position);
    return at / (Float4){at[3], at[3], 1, 1};
}

// False if the points would not be exact enough, as when the mesh reaches behind the eye.
static bool aim(Sight *sight, const Mesh *mesh, const Instance *instance, Raster raster) {
    View view = *raster.view;
    view.origin = glms_vec3_zero(); // as instances have it
    const mat4s to_view = view_matrix(&view, instance_world(instance));
    const float nearest = bounds_transform(mesh->bounds, to_view).min.z;
    const vec2s samples = {{(float)(view.width * raster.grid), (float)(view.height * raster.grid)}};
    const vec2s scale = glms_vec2_div(samples, glms_vec2_sub(view.high, view.low));
    *sight = (Sight){.box = BOUNDS_EMPTY, .last = glms_vec2_subs(samples, 1)};
    // Vertices also snap to 1/256 of a pixel.
    sight->margin =
        (view_rounding(&view, to_view, mesh->bounds, nearest) + 1.0F / 256) * (float)raster.grid;
    if ((view.perspective && !(nearest > view.near)) || !(sight->margin < 0.5F) ||
        fmaxf(sight->last.x, sight->last.y) > INT16_MAX) {
        return false;
    }
    sight->to_picture = screen_transform_make(&view, to_view, scale, 0.5F);
    for (int i = 0; i < 8; i++) {
        const vec3s corner = bounds_corner(mesh->bounds, i);
        const Float4 at = place_of(sight, &corner);
        sight->box = bounds_with_point(sight->box, VEC3(at[0], at[1], at[2]));
    }
    return isfinite(glms_vec3_hadd(bounds_size(sight->box)));
}

static void place_points(SmallPrimitiveCuller *culler, const Sight *sight, const Mesh *mesh) {
    const vec3s size = glms_vec3_maxv(bounds_size(sight->box), glms_vec3_fill(1e-30F));
    const Float4 corner = {sight->box.min.x, sight->box.min.y, sight->box.min.z};
    const Float4 bins_per_unit = {BIN_SIDE / size.x, BIN_SIDE / size.y, BIN_LAYERS / size.z};
    const Float4 last_bin = {BIN_SIDE - 1, BIN_SIDE - 1, BIN_LAYERS - 1};
    const Float4 least = {-1, -1, -1 - sight->last.x, -1 - sight->last.y};
    const Float4 most = {sight->last.x, sight->last.y, 0, 0};
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const Float4 at = place_of(sight, &mesh->positions[i]);
        const Float4 outwards = (Float4){at[0], at[1], at[0], at[1]} * (Float4){1, 1, -1, -1};
        const Int4 reach = float4_floor(float4_clamp(outwards + sight->margin, least, most));
        const Int4 bin = __builtin_convertvector(
            float4_clamp((at - corner) * bins_per_unit, (Float4){0}, last_bin), Int4);
        culler->points.items[i] = (ScreenVertex){
            at[0],
            at[1],
            {(int16_t)reach[0], (int16_t)reach[1], (int16_t)reach[2], (int16_t)reach[3]}};
        culler->bins.items[i] = (uint16_t)((bin[1] * BIN_SIDE + bin[0]) * BIN_LAYERS + bin[2]);
    }
}

static int16_t larger(int16_t a, int16_t b) {
    return (int16_t)(a > b ? a : b);
}

// `turn` is -1 for a mirrored instance.
static void keep_triangles(SmallPrimitiveCuller *culler, const uint32_t *indices, IndexRange range,
                           float margin, float turn, Raster raster) {
    BinnedTriangle *next = culler->kept.items + culler->kept.count;
    for (size_t first = range.first; first < range.end; first += 3) {
        const ScreenVertex *a = &culler->points.items[indices[first]];
        const ScreenVertex *b = &culler->points.items[indices[first + 1]];
        const ScreenVertex *c = &culler->points.items[indices[first + 2]];
        int16_t reach[4];
        for (int i = 0; i < 4; i++) {
            reach[i] = larger(a->reach[i], larger(b->reach[i], c->reach[i]));
        }
        const bool covers = ((reach[0] + reach[2]) | (reach[1] + reach[3])) >= 0;
        const vec2s u = {{b->x - a->x, b->y - a->y}};
        const vec2s v = {{c->x - a->x, c->y - a->y}};
        const float doubt =
            2 * margin * (fabsf(u.x) + fabsf(u.y) + fabsf(v.x) + fabsf(v.y) + 4 * margin);
        const float area = turn * (u.x * v.y - u.y * v.x);
        const bool back = area > doubt;
        *next = (BinnedTriangle){(uint32_t)(first / 3),
                                 culler->bins.items[indices[first]] + (uint32_t)back * FRONT_BINS};
        next += covers & (raster.backs | !back);
    }
    culler->kept.count = (size_t)(next - culler->kept.items);
}

// Of coplanar triangles the last one drawn is seen, so those with colours or UVs keep their order.
static bool may_reorder(const Batch *batch) {
    const Mesh *mesh = batch->mesh;
    return !batch->blended && !mesh->uvs && !mesh->second_uvs && !mesh->colors;
}

static void write_indices(SmallPrimitiveCuller *culler, const uint32_t *indices, bool reorder) {
    const uint32_t mask = reorder ? UINT32_MAX : 0;
    uint32_t starts[2 * FRONT_BINS + 1] = {0};
    const BinnedTriangle *end = culler->kept.items + culler->kept.count;
    for (const BinnedTriangle *kept = culler->kept.items; kept < end; kept++) {
        starts[(kept->bin & mask) + 1]++;
    }
    for (size_t i = 1; i < COUNT_OF(starts); i++) {
        starts[i] += starts[i - 1];
    }
    for (const BinnedTriangle *kept = culler->kept.items; kept < end; kept++) {
        memcpy(culler->indices.items + (size_t)starts[kept->bin & mask]++ * 3,
               indices + (size_t)kept->index * 3, 3 * sizeof *indices);
    }
    culler->indices.count = 3 * culler->kept.count;
}

static size_t triangles_of(const Frame *frame, const Batch *batch) {
    size_t count = 0;
    for (size_t i = 0; i < batch_range_count(batch); i++) {
        const IndexRange range = batch_range(frame, batch, i);
        count += (range.end - range.first) / 3;
    }
    return count;
}

bool small_primitives_worth_culling(const Frame *frame, const Batch *batch) {
    const size_t count = triangles_of(frame, batch);
    return batch->mesh->primitive == PRIMITIVE_TRIANGLES && count >= FEWEST_TRIANGLES &&
           count * 4 >= batch->mesh->vertex_count;
}

bool small_primitives_cull(SmallPrimitiveCuller *culler, const Frame *frame, const Batch *batch,
                           size_t instance, Raster raster) {
    const Mesh *mesh = batch->mesh;
    Sight sight;
    culler->culled =
        aim(&sight, mesh, &frame->instances.items[batch->first_instance + instance], raster);
    if (!culler->culled) {
        return true;
    }
    culler->indices.count = culler->kept.count = 0;
    if (!ARRAY_RESERVE(&culler->points, mesh->vertex_count) ||
        !ARRAY_RESERVE(&culler->bins, mesh->vertex_count) ||
        !ARRAY_RESERVE(&culler->kept, triangles_of(frame, batch))) {
        return false;
    }
    place_points(culler, &sight, mesh);
    const uint32_t *indices = batch->own_indices ? frame->own_indices.items : mesh->indices;
    for (size_t i = 0; i < batch_range_count(batch); i++) {
        keep_triangles(culler, indices, batch_range(frame, batch, i), sight.margin,
                       batch->mirrored ? -1 : 1, raster);
    }
    if (!ARRAY_RESERVE(&culler->indices, 3 * culler->kept.count)) {
        return false;
    }
    write_indices(culler, indices, may_reorder(batch));
    return true;
}

void small_primitives_destroy(SmallPrimitiveCuller *culler) {
    free(culler->indices.items);
    free(culler->points.items);
    free(culler->bins.items);
    free(culler->kept.items);
    *culler = (SmallPrimitiveCuller){0};
}
