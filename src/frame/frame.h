// All that the GPU needs to draw one picture: a pure function of a scene and a time.
#pragma once

#include "frame/camera/view.h"
#include "frame/scene_bounds.h"

// The top three rows of a draw's world matrix, with its pass's origin taken off.
typedef struct {
    vec4s rows[3];
    vec4s tint; // w: its object's id or, for an effect's quad, its opacity
} Instance;

// Instances of one mesh in one material.
typedef struct {
    const Mesh *mesh;
    size_t material;
    size_t first_instance, instance_count;
    size_t first_range, range_count; // if `culled`: the items of Frame.ranges to draw
    bool blended, culled;
    bool own_indices;      // its ranges are of Frame.own_indices, not of the mesh's
    bool backfaces_hidden; // so they need not be drawn, even if the material is double-sided
    bool mirrored;         // the instances turn the winding over
    bool receives, flat, tinted;
    float depth;      // what the batches of a camera pass are ordered by
    const Draw *draw; // of its first instance
} Batch;

typedef ARRAY(const Draw *) DrawList;

// Batches in the order to draw them.
typedef struct {
    View view;
    size_t first_batch, batch_count;
} Pass;

// Texels at each side of a shadow map that lie beyond what it has to cover. The filter reads 4, and
// lookups stray by up to 2.
enum { SHADOW_BORDER = 6, MAX_CASCADES = 10, MAX_SHADOW_MAPS = MAX_SHADOWED_LIGHTS * MAX_CASCADES };

// The widest penumbra of a soft shadow, in texels each way; such maps have that much more border.
enum { MAX_PENUMBRA_TEXELS = 32 };

// A page's texels, borders included; and how far from a point the filters read, soft reach apart.
enum { PAGE_SIDE = 256, PAGE_BORDER = 2 };

// How a cascade is divided into pages; see shadow_pages.h.
typedef struct {
    vec2s texel;
    int step;                // texels from one page to the next
    double first[2];         // whole numbers: the map's first page, counted from the light's origin
    int count[2];            // columns and rows
    float nearest, farthest; // the camera's depths that use it
    IndexRange casters;      // in Frame.casters
} PageGrid;

// One rectangle of the shadow atlas, or a cascade.
typedef struct {
    Pass pass; // if `paged`, no batches, and a view of whole pages but with the size before that
    int x, y;  // in the atlas or, if `paged`, in the table of pages
    bool paged, follows_camera;
    PageGrid pages;
    bool needed; // false if no shadow in it can be seen; it then reads as lit and is not drawn
    Hash hash;   // of its place and all that is drawn in it
} ShadowMap;

typedef enum {
    SHADOW_NONE,
    SHADOW_ORTHOGRAPHIC, // one orthographic map
    SHADOW_CASCADES,     // paged maps, each with texels half the size of the last
    SHADOW_PERSPECTIVE,  // one perspective map
    SHADOW_CUBE,         // six, along +x, -x, +y, -y, +z and -z of the light's space
} ShadowKind;

// A point at view depth z uses cascade -log2(max(z x slope, least)), rounded up.
typedef struct {
    float slope, least;
} CascadeRule;

// Four-byte members only, so that it can be hashed as bytes.
typedef struct {
    LightType type;
    vec3s position, direction;
    vec3s color; // times the intensity
    vec3s attenuation;
    float range; // it fades to nothing here; 0 for never
    float cos_inner, cos_outer;
    int squared_cone; // as glTF has it

    float ambient, specular; // shares
    float shininess;         // 0 for the material's

    float shadow_strength; // 0 if it casts none
    ShadowFilter filter;
    int map_size; // 0 for the usual
    float bias, slope_bias;
    float source; // for soft shadows: its radius, or if directional the tangent of half its angle

    ShadowKind shadow;
    View space; // the origin, axes and depth range that its maps share
    int first_map, map_count;
    float texel; // the width of its first map's texels, in its window's units
    CascadeRule cascades;
} Light;

// Four-byte members only.
typedef struct {
    vec3s ambient;
    vec3s up, sky, ground; // the studio's soft light, from above and from below
    LightRule rule;
    float intensity; // of the environment; 0 if there is none
    vec3s axes[3];   // its space, in the world
} AmbientLight;

typedef enum { SKY_NONE, SKY_GRADIENT, SKY_CUBE, SKY_PANORAMA, SKY_ENVIRONMENT } SkyKind;

// Four-byte members only.
typedef struct {
    SkyKind kind;
    vec3s axes[3]; // its own right, up and back, in the world
    vec3s zenith, horizon, ground;
    vec3s color, glow; // one multiplies it, and the other is then added
    float haze;        // radians
    float blur;        // a roughness, for SKY_ENVIRONMENT
} Sky;

// Four-byte members only. The vectors are u_effect in effect.frag; all but the first are for
// plumes.
typedef struct {
    EffectType type;
    vec4s color;       // w: the density of one slice
    vec4s foot;        // relative to the eye; w: radius / height
    vec4s axes[3];     // right, up and front, each divided by the height
    vec4s frequencies; // w: rim
    vec4s weights;
    vec4s rise; // how many cells each octave has risen
} Effect;

typedef struct {
    Material material; // with its alpha mode chosen
    Hash hash;
    bool is_gizmo; // no object of the scene has it
    // If there are quads, they are drawn as the effect, in place of the draw's own mesh.
    Effect effect;
    size_t first_quad, quad_count;
} FrameMaterial;

// A zeroed frame is empty. Building one again reuses its memory. It points into the scene.
typedef struct {
    ImageSpec image;
    SceneState state;
    ARRAY(FrameMaterial) materials; // those of the scene, and then the frame's own
    // Told of all the materials at once, so that they share shaders.
    bool any_emissive, any_own_ambient;
    Pass camera;
    bool depth_prepass; // see cull_wants_depth_prepass
    int tile_origin[2]; // where the camera's view starts in the picture; 0 but in tiles
    DisplaySpec display;
    float shadow_view_range; // if a shadow map is shown: the distance from its light that is white
    BloomSpec bloom;         // zeroed if there is none
    FogSpec fog;             // likewise
    OcclusionSpec occlusion; // likewise
    const Environment *environment; // or NULL
    Sky sky;
    const Texture *const *sky_textures;
    AmbientLight ambient_light;
    ARRAY(Light) lights;
    ARRAY(ShadowMap) shadow_maps;
    int atlas_width, atlas_height;
    int page_count;                // of all cascades, needed or not
    int table_width, table_height; // of those pages
    DrawList casters;              // of cascades
    ARRAY(Batch) batches;
    ARRAY(Instance) instances;
    ARRAY(IndexRange) ranges;
    ARRAY(Instance) quads; // of effects
    ARRAY(uint32_t) own_indices;
} Frame;

void frame_destroy(Frame *frame);

// The colour that the background shows, as linear light that the output curve encodes exactly.
vec3s frame_background(const Frame *frame);

static inline bool frame_is_transparent(const Frame *frame) {
    return frame->image.background.spelling < 0;
}

static inline mat4s instance_world(const Instance *instance) {
    const vec4s *rows = instance->rows;
    return glms_mat4_transpose((mat4s){.col = {rows[0], rows[1], rows[2], {{0, 0, 0, 1}}}});
}

static inline size_t batch_range_count(const Batch *batch) {
    return batch->culled ? batch->range_count : 1;
}

static inline IndexRange batch_range(const Frame *frame, const Batch *batch, size_t index) {
    return batch->culled ? frame->ranges.items[batch->first_range + index]
                         : (IndexRange){0, batch->mesh->index_count};
}

// Makes Frame.own_indices, from `first` on, what the batch draws. False when memory runs out.
static inline bool batch_take_indices(Frame *frame, Batch *batch, size_t first) {
    batch->culled = batch->own_indices = true;
    batch->first_range = frame->ranges.count;
    batch->range_count = frame->own_indices.count > first;
    return ARRAY_PUSH(&frame->ranges, (IndexRange){first, frame->own_indices.count});
}

static inline bool draw_is_shadowed(const Frame *frame, const Draw *draw) {
    return draw->receives &&
           frame->materials.items[draw->material].material.surface.shading != SHADING_UNLIT;
}

// Whether it takes part in ambient occlusion: what is solid, and what catches shadows.
static inline bool batch_has_ambient_occlusion(const Frame *frame, const Batch *batch) {
    return frame->occlusion.enabled && batch->mesh->primitive == PRIMITIVE_TRIANGLES &&
           (!batch->blended ||
            frame->materials.items[batch->material].material.surface.shading == SHADING_SHADOW);
}
