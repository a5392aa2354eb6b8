#include "trace/bvh.h"

#include "trace/embree.h"

#include <string.h>

// Copies of a mesh are merged until they hold this many triangles, and instanced from then on.
enum { MAX_MERGED_COPY_TRIANGLES = 20000 };

// Embree's limit on coordinates.
#define MAX_COORDINATE 1.8e18F

// Of the gizmos, only the shadow-catching floor is a surface of the scene.
static bool is_traced(const Frame *frame, const Draw *draw) {
    const FrameMaterial *material = &frame->materials.items[draw->material];
    return mesh_triangle_count(draw->mesh) > 0 &&
           (!material->is_gizmo || material->material.surface.shading == SHADING_SHADOW);
}

typedef struct {
    HashMap index;
    ARRAY(size_t) counts;
} MeshCounts;

// Returns how often the mesh has been counted, this time included, or 0 when memory runs out.
static size_t count_mesh(MeshCounts *meshes, const Mesh *mesh) {
    size_t index;
    if (hash_map_find(&meshes->index, mesh->hash, &index)) {
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): each key in the map has a count
        return ++meshes->counts.items[index];
    }
    return hash_map_add(&meshes->index, mesh->hash, meshes->counts.count) &&
           ARRAY_PUSH(&meshes->counts, 1);
}

static bool choose_merged_draws(Bvh *bvh, const Frame *frame) {
    MeshCounts meshes = {0};
    bvh->merged.count = bvh->instanced.count = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < frame->state.draws.count; i++) {
        const Draw *draw = &frame->state.draws.items[i];
        if (is_traced(frame, draw)) {
            const size_t copies = count_mesh(&meshes, draw->mesh);
            const bool merges =
                !draw->changes && copies > 0 &&
                (copies - 1) * mesh_triangle_count(draw->mesh) <= MAX_MERGED_COPY_TRIANGLES;
            ok = copies > 0 &&
                 (merges ? ARRAY_PUSH(&bvh->merged, draw) : ARRAY_PUSH(&bvh->instanced, draw));
        }
    }
    hash_map_free(&meshes.index);
    free(meshes.counts.items);
    return ok;
}

static void attach(RTCScene scene, RTCGeometry geometry, size_t id) {
    embree.rtcCommitGeometry(geometry);
    embree.rtcAttachGeometryByID(scene, geometry, (unsigned)id);
    embree.rtcReleaseGeometry(geometry);
}

static void add_triangles(const Bvh *bvh, RTCScene scene, const Mesh *mesh, mat4s world,
                          size_t id) {
    RTCGeometry geometry = embree.rtcNewGeometry(bvh->device, RTC_GEOMETRY_TYPE_TRIANGLE);
    vec3s *positions = embree.rtcSetNewGeometryBuffer(
        geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(vec3s), mesh->vertex_count);
    uint32_t *indices =
        embree.rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                       sizeof(uint32_t[3]), mesh_triangle_count(mesh));
    if (positions && indices) {
        for (size_t i = 0; i < mesh->vertex_count; i++) {
            positions[i] = glms_mat4_mulv3(world, mesh->positions[i], 1);
        }
        memcpy(indices, mesh->indices, mesh->index_count * sizeof *indices);
    }
    attach(scene, geometry, id);
}

static void add_instance(const Bvh *bvh, RTCScene part, mat4s world, size_t id) {
    RTCGeometry geometry = embree.rtcNewGeometry(bvh->device, RTC_GEOMETRY_TYPE_INSTANCE);
    embree.rtcSetGeometryInstancedScene(geometry, part);
    _Alignas(16) const mat4s aligned = world;
    embree.rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT4X4_COLUMN_MAJOR, &aligned);
    attach(bvh->instances, geometry, id);
}

// A robust scene lets no ray slip between two triangles.
static RTCScene new_scene(const Bvh *bvh) {
    RTCScene scene = embree.rtcNewScene(bvh->device);
    embree.rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST);
    return scene;
}

// Returns the part with this hash, or NULL when memory runs out. A new part is still empty.
static RTCScene find_part(Bvh *bvh, Hash hash, bool *is_new) {
    size_t index;
    *is_new = !hash_map_find(&bvh->part_index, hash, &index);
    if (*is_new) {
        index = bvh->parts.count;
        if (!ARRAY_RESERVE(&bvh->parts, 1) || !hash_map_add(&bvh->part_index, hash, index)) {
            return NULL;
        }
        bvh->parts.items[bvh->parts.count++] = (BvhPart){hash, new_scene(bvh)};
    }
    bvh->parts.items[index].used = true;
    return bvh->parts.items[index].scene;
}

static RTCScene merged_part(Bvh *bvh) {
    Hash hash = 1;
    for (size_t i = 0; i < bvh->merged.count; i++) {
        const Draw *draw = bvh->merged.items[i];
        hash = HASH_VALUE(HASH_VALUE(hash, draw->mesh->hash), draw->world);
    }
    bool is_new;
    RTCScene part = find_part(bvh, hash, &is_new);
    if (part && is_new) {
        for (size_t i = 0; i < bvh->merged.count; i++) {
            add_triangles(bvh, part, bvh->merged.items[i]->mesh, bvh->merged.items[i]->world, i);
        }
        embree.rtcCommitScene(part);
    }
    return part;
}

static RTCScene mesh_part(Bvh *bvh, const Mesh *mesh) {
    bool is_new;
    RTCScene part = find_part(bvh, mesh->hash, &is_new);
    if (part && is_new) {
        add_triangles(bvh, part, mesh, glms_mat4_identity(), 0);
        embree.rtcCommitScene(part);
    }
    return part;
}

// The merged part comes last, after an instance for each of the other draws.
static bool build_root(Bvh *bvh) {
    bvh->root = merged_part(bvh);
    if (!bvh->root || bvh->instanced.count == 0) {
        return bvh->root != NULL;
    }
    bvh->instances = new_scene(bvh);
    for (size_t i = 0; i < bvh->instanced.count; i++) {
        RTCScene part = mesh_part(bvh, bvh->instanced.items[i]->mesh);
        if (!part) {
            return false;
        }
        add_instance(bvh, part, bvh->instanced.items[i]->world, i);
    }
    add_instance(bvh, bvh->root, glms_mat4_identity(), bvh->instanced.count);
    embree.rtcCommitScene(bvh->instances);
    bvh->root = bvh->instances;
    return true;
}

static void release_scene(RTCScene *scene) {
    if (*scene) {
        embree.rtcReleaseScene(*scene);
        *scene = NULL;
    }
}

static bool drop_unused_parts(Bvh *bvh) {
    hash_map_free(&bvh->part_index);
    size_t kept = 0;
    bool ok = true;
    for (size_t i = 0; i < bvh->parts.count; i++) {
        BvhPart part = bvh->parts.items[i];
        if (part.used) {
            ok = ok && hash_map_add(&bvh->part_index, part.hash, kept);
            bvh->parts.items[kept++] = (BvhPart){part.hash, part.scene};
        } else {
            release_scene(&part.scene);
        }
    }
    bvh->parts.count = kept;
    return ok;
}

static bool check_embree(RTCDevice device, Error *error) {
    const enum RTCError code = embree.rtcGetDeviceError(device);
    return code == RTC_ERROR_OUT_OF_MEMORY
               ? FAIL_MEMORY(error)
               : (device && code == RTC_ERROR_NONE) ||
                     FAIL(error, STATUS_GL, "Embree failed with its error code %d", (int)code);
}

static bool open_device(Bvh *bvh, Error *error) {
    if (!embree_load(error)) {
        return false;
    }
    // One thread builds the same tree every time, so that ties between coplanar triangles are
    // always broken alike. It also keeps Embree from starting threads of its own in the host.
    bvh->device = embree.rtcNewDevice("threads=1");
    return check_embree(bvh->device, error);
}

bool bvh_update(Bvh *bvh, const Frame *frame, Error *error) {
    release_scene(&bvh->instances);
    const bool ok =
        (bvh->device || open_device(bvh, error)) &&
        ((choose_merged_draws(bvh, frame) && build_root(bvh) && drop_unused_parts(bvh)) ||
         FAIL_MEMORY(error)) &&
        check_embree(bvh->device, error);
    if (!ok) {
        bvh_destroy(bvh);
    }
    return ok;
}

void bvh_destroy(Bvh *bvh) {
    release_scene(&bvh->instances);
    for (size_t i = 0; i < bvh->parts.count; i++) {
        release_scene(&bvh->parts.items[i].scene);
    }
    if (bvh->device) {
        embree.rtcReleaseDevice(bvh->device);
    }
    hash_map_free(&bvh->part_index);
    free(bvh->parts.items);
    free(bvh->merged.items);
    free(bvh->instanced.items);
    *bvh = (Bvh){0};
}

static float largest_magnitude(vec3s v) {
    return glm_max(glm_max(fabsf(v.x), fabsf(v.y)), fabsf(v.z));
}

// Embree may crash on a ray that is not finite. The test is false for NaN.
static bool is_valid(const Ray *ray) {
    const vec3s o = ray->origin;
    const vec3s d = ray->direction;
    return fabsf(o.x) + fabsf(o.y) + fabsf(o.z) + fabsf(d.x) + fabsf(d.y) + fabsf(d.z) <
               MAX_COORDINATE &&
           ray->near <= ray->far;
}

static struct RTCRay embree_ray(const Ray *ray) {
    return (struct RTCRay){.org_x = ray->origin.x,
                           .org_y = ray->origin.y,
                           .org_z = ray->origin.z,
                           .tnear = ray->near,
                           .dir_x = ray->direction.x,
                           .dir_y = ray->direction.y,
                           .dir_z = ray->direction.z,
                           .tfar = ray->far,
                           .mask = ~0U};
}

bool bvh_intersect(const Bvh *bvh, const Ray *ray, Hit *hit) {
    if (!is_valid(ray)) {
        return false;
    }
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    struct RTCRayHit query;
    query.ray = embree_ray(ray);
    query.hit.geomID = query.hit.instID[0] = RTC_INVALID_GEOMETRY_ID;
    embree.rtcIntersect1(bvh->root, &context, &query);
    const struct RTCHit *found = &query.hit;
    if (found->geomID == RTC_INVALID_GEOMETRY_ID) {
        return false;
    }
    const bool instanced = found->instID[0] < bvh->instanced.count;
    const Draw *draw =
        instanced ? bvh->instanced.items[found->instID[0]] : bvh->merged.items[found->geomID];
    vec3s normal = VEC3(found->Ng_x, found->Ng_y, found->Ng_z);
    normal = glms_vec3_scale(normal, 1 / largest_magnitude(normal));
    normal = instanced ? normal_to_world(&draw->world, normal)
                       : glms_vec3_scale(normal, handedness(&draw->world) / glms_vec3_norm(normal));
    const bool front = glms_vec3_dot(normal, ray->direction) < 0;
    normal = glms_vec3_scale(normal, front ? 1 : -1);
    // Rounding grows with the coordinates of the ray and of the triangle. The step back along the
    // ray keeps a point in a corner from ending up beyond the other wall.
    const float margin =
        2e-6F * (largest_magnitude(ray->origin) + query.ray.tfar) +
        5e-7F * (largest_magnitude(draw->bounds.min) + largest_magnitude(draw->bounds.max));
    *hit = (Hit){
        draw,
        found->primID,
        found->u,
        found->v,
        query.ray.tfar,
        normal,
        front,
        vec3_add_scaled(vec3_add_scaled(ray->origin, ray->direction, query.ray.tfar - 4 * margin),
                        normal, margin)};
    return true;
}

bool bvh_is_blocked(const Bvh *bvh, const Ray *ray) {
    if (!is_valid(ray)) {
        return false;
    }
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    struct RTCRay query = embree_ray(ray);
    embree.rtcOccluded1(bvh->root, &context, &query);
    return query.tfar < 0;
}
