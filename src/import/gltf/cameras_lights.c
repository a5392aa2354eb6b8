#include "import/gltf/cameras_lights.h"

// Lengths and intensities are clamped to the same limit as the numbers in a scene file.
#define MAX_MAGNITUDE 1e15F

static float read_nonnegative(Gltf *gltf, const json_object *object, const char *key,
                              float fallback) {
    return glm_clamp(gltf_number(gltf, object, key, fallback), 0, MAX_MAGNITUDE);
}

static ModelCamera read_camera(Gltf *gltf, size_t index, size_t node) {
    static const char *const types[] = {"perspective", "orthographic", NULL};
    const json_object *json = gltf_item(gltf, "cameras", index);
    const int type = gltf_enum(gltf, json, "type", types);
    gltf_require(gltf, json, types[type]);
    const json_object *projection = gltf_object(gltf, json, types[type]);
    ModelCamera camera = {gltf_name(gltf, json), index, node, .orthographic = type == 1};
    camera.near = read_nonnegative(gltf, projection, "znear", 0);
    camera.far = read_nonnegative(gltf, projection, "zfar", 0);
    if (camera.orthographic) {
        camera.half_height = fabsf(gltf_number(gltf, projection, "ymag", 0));
        if (camera.half_height < 1 / MAX_MAGNITUDE || camera.half_height > MAX_MAGNITUDE) {
            gltf_fail(gltf, projection, "ymag", "expected a size from 1e-15 to 1e15");
            return camera;
        }
        camera.aspect = fabsf(gltf_number(gltf, projection, "xmag", 0)) / camera.half_height;
    } else {
        const float angle = gltf_number(gltf, projection, "yfov", 0);
        if (angle < 1 / MAX_MAGNITUDE) {
            gltf_fail(gltf, projection, "yfov", "expected an angle above 0");
        }
        camera.half_height = tanf(fminf(angle, glm_rad(179)) / 2);
        camera.aspect = read_nonnegative(gltf, projection, "aspectRatio", 0);
    }
    camera.aspect = fminf(camera.aspect, 1e4F);
    return camera;
}

static ModelLight read_light(Gltf *gltf, const json_object *json, size_t node) {
    static const char *const types[] = {"directional", "point", "spot", NULL};
    ModelLight light = {gltf_name(gltf, json), node, .color = {{1, 1, 1}}};
    gltf_require(gltf, json, "type");
    light.type = (ModelLightType)gltf_enum(gltf, json, "type", types);
    gltf_numbers(gltf, json, "color", light.color.raw, 3);
    light.color = glms_vec3_clamp(light.color, 0, 1);
    light.intensity = read_nonnegative(gltf, json, "intensity", 1);
    light.range =
        light.type == MODEL_LIGHT_DIRECTIONAL ? 0 : read_nonnegative(gltf, json, "range", 0);
    const json_object *spot = gltf_object(gltf, json, "spot");
    light.outer = fminf(read_nonnegative(gltf, spot, "outerConeAngle", GLM_PI_4f), GLM_PI_2f);
    light.inner = fminf(read_nonnegative(gltf, spot, "innerConeAngle", 0), light.outer);
    return light;
}

bool gltf_read_cameras_and_lights(Gltf *gltf) {
    static const char *const PUNCTUAL = "KHR_lights_punctual";
    Hierarchy *hierarchy = &gltf->model->hierarchy;
    const json_object *lights =
        gltf_array(gltf, gltf_extension(gltf, gltf->root, PUNCTUAL), "lights");
    const size_t nodes = hierarchy->node_count;
    hierarchy->cameras = gltf_alloc_in_model(gltf, gltf_count(gltf, "cameras") ? nodes : 0,
                                             sizeof *hierarchy->cameras);
    hierarchy->lights =
        gltf_alloc_in_model(gltf, json_count(lights) ? nodes : 0, sizeof *hierarchy->lights);
    for (size_t node = 0; node < nodes && !gltf->failed; node++) {
        const json_object *json = gltf_item(gltf, "nodes", node);
        const size_t camera = gltf_index(gltf, json, "camera", "cameras");
        if (camera != NO_ITEM) {
            hierarchy->cameras[hierarchy->camera_count++] = read_camera(gltf, camera, node);
        }
        const size_t light = gltf_index_among(gltf, gltf_extension(gltf, json, PUNCTUAL), "light",
                                              json_count(lights), "lights");
        if (light != NO_ITEM) {
            hierarchy->lights[hierarchy->light_count++] =
                read_light(gltf, gltf_at(gltf, lights, light), node);
        }
    }
    return !gltf->failed;
}
