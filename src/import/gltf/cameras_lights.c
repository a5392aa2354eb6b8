#include "import/gltf/cameras_lights.h"

static ModelCamera read_camera(Gltf *gltf, size_t index, size_t node) {
    static const char *const types[] = {"perspective", "orthographic", NULL};
    const json_object *json = gltf_item(gltf, "cameras", index);
    const int type = gltf_enum(gltf, json, "type", types);
    gltf_require(gltf, json, types[type]);
    const json_object *projection = gltf_object(gltf, json, types[type]);
    ModelCamera camera = {gltf_name(gltf, json), index, node, .orthographic = type == 1};
    PropertySet set = {.camera = {.znear = gltf_number(gltf, projection, "znear", 0),
                                  .zfar = gltf_number(gltf, projection, "zfar", 0)}};
    CameraProperties *lens = &set.camera;
    if (camera.orthographic) {
        lens->xmag = gltf_number(gltf, projection, "xmag", 0);
        lens->ymag = gltf_number(gltf, projection, "ymag", 0);
        if (fabsf(lens->ymag) < 1 / MAX_PROPERTY || fabsf(lens->ymag) > MAX_PROPERTY) {
            gltf_fail(gltf, projection, "ymag", "expected a size from 1e-15 to 1e15");
        }
    } else {
        lens->yfov = gltf_number(gltf, projection, "yfov", 0);
        lens->aspect_ratio = gltf_number(gltf, projection, "aspectRatio", 0);
        if (lens->yfov < 1 / MAX_PROPERTY) {
            gltf_fail(gltf, projection, "yfov", "expected an angle above 0");
        }
    }
    camera_properties_apply(lens, &camera);
    camera.animated =
        gltf_keep_properties(gltf, gltf_animated(gltf->animated_cameras, index), &set);
    return camera;
}

static ModelLight read_light(Gltf *gltf, const json_object *lights, size_t index, size_t node) {
    static const char *const types[] = {"directional", "point", "spot", NULL};
    const json_object *json = gltf_at(gltf, lights, index);
    ModelLight light = {gltf_name(gltf, json), node};
    gltf_require(gltf, json, "type");
    light.type = (ModelLightType)gltf_enum(gltf, json, "type", types);
    const json_object *spot = gltf_object(gltf, json, "spot");
    PropertySet set = {.light = {.color = {{1, 1, 1}},
                                 .intensity = gltf_number(gltf, json, "intensity", 1),
                                 .range = gltf_number(gltf, json, "range", 0),
                                 .inner = gltf_number(gltf, spot, "innerConeAngle", 0),
                                 .outer = gltf_number(gltf, spot, "outerConeAngle", GLM_PI_4f)}};
    gltf_numbers(gltf, json, "color", set.light.color.raw, 3);
    light_properties_apply(&set.light, &light);
    light.animated = gltf_keep_properties(gltf, gltf_animated(gltf->animated_lights, index), &set);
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
            hierarchy->lights[hierarchy->light_count++] = read_light(gltf, lights, light, node);
        }
    }
    return !gltf->failed;
}
