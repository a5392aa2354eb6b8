#include "scene/build/look.h"

#include "scene/schema/track.h"

// The wider a blur, the more samples it takes to hide that each is a sharp copy.
enum { PHOTO_SAMPLES = 8, PHOTO_AREA_SAMPLES = 16, PHOTO_BLURRED_SAMPLES = 64, PHOTO_BOUNCES = 8 };

static bool has_aperture(const CameraSpec *camera) {
    return camera->aperture > 0 || record_is_animated(&camera->record, &camera->aperture);
}

static int photo_samples(const SceneSpec *scene) {
    if (has_aperture(&scene->camera) || scene->image.shutter > 0) {
        return PHOTO_BLURRED_SAMPLES;
    }
    for (size_t i = 0; i < scene->lights.count; i++) {
        if (scene->lights.items[i].type == LIGHT_AREA) {
            return PHOTO_AREA_SAMPLES;
        }
    }
    return PHOTO_SAMPLES;
}

void look_apply(SceneSpec *scene) {
    ImageSpec *image = &scene->image;
    if (scene->look != LOOK_PHOTO) {
        return;
    }
    if (!GIVEN(image, samples)) {
        image->samples = photo_samples(scene);
    }
    if (!GIVEN(image, bounces)) {
        image->bounces = PHOTO_BOUNCES;
    }
}

static bool warn(Scene *scene, const Record *record, const char *key, const char *cause) {
    Error note;
    error_set(&note, STATUS_OK, "has no effect %s", cause);
    record_locate_error(record, key, &note);
    return strings_add(&scene->warnings.lines, "%s", note.message);
}

bool look_warn_of_idle_keys(Scene *scene) {
    static const char one_sample[] = "with one sample; set \"image.samples\", or use --look photo";
    static const char no_bounces[] = "without bounces; set \"image.bounces\", or use --look photo";
    const SceneSpec *spec = &scene->spec;
    const CameraSpec *camera = &spec->camera;
    const ImageSpec *image = &spec->image;
    bool ok = true;
    if (has_aperture(camera) && (image->samples == 1 || GIVEN(camera, ortho_height))) {
        ok = warn(scene, &camera->record, "aperture",
                  image->samples == 1 ? one_sample : "on an orthographic camera");
    }
    if (image->shutter > 0 && image->samples == 1) {
        ok = ok && warn(scene, &image->record, "shutter", one_sample);
    }
    if (spec->floor && spec->floor->reflectance > 0 && image->bounces == 0) {
        ok = ok && warn(scene, &spec->floor->record, "reflectance", no_bounces);
    }
    return ok;
}
