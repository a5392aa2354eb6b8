#include "fuzz/targets.h"

#include "base/path.h"
#include "frame/exempt.h"
#include "frame/pages.h"
#include "frame/sieve.h"
#include "frame/trim.h"
#include "image/radiance.h"

#include <stdio.h>
#include <string.h>

static const FuzzTarget TARGETS[] = {
    {"scene", "input.json", "input.json"}, {"obj", "input.obj", "input.obj"},
    {"mtl", "input.mtl", "uses_mtl.obj"},  {"gltf", "input.gltf", "input.gltf"},
    {"hdr", "input.hdr", "input.hdr"},
};

const FuzzTarget *fuzz_target(const char *name) {
    for (size_t i = 0; i < COUNT_OF(TARGETS); i++) {
        if (strcmp(name, TARGETS[i].name) == 0) {
            return &TARGETS[i];
        }
    }
    return NULL;
}

// Roughly, in nodes.
static double cost_of(const ObjectSpec *objects, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        const ObjectSpec *object = &objects[i];
        const double copies = (object->repeat ? object->repeat->count : 1.0) *
                              (object->scatter ? object->scatter->count : 1.0);
        const double segments = fmax(object->shape.segments, object->tube.segments);
        sum += segments * segments / 200 +
               copies * (1 + cost_of(object->children.items, object->children.count));
    }
    return sum;
}

static bool is_slow(const Scene *scene) {
    const SceneSpec *spec = &scene->spec;
    double cost = cost_of(spec->objects.items, spec->objects.count);
    for (size_t i = 0; i < spec->effects.count; i++) {
        const EffectSpec *effect = &spec->effects.items[i];
        cost += effect->type == EFFECT_RAIN ? effect->count / 20.0 : 0;
    }
    return cost > 3000;
}

// However few triangles they have.
static bool sift_batches(const Frame *frame) {
    Sieve sieve = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < frame->camera.batch_count; i++) {
        const Batch *batch = &frame->batches.items[frame->camera.first_batch + i];
        ok = batch->mesh->primitive != PRIMITIVE_TRIANGLES ||
             sieve_run(&sieve, frame, batch, 0, (Raster){&frame->camera.view, 4, true});
    }
    sieve_destroy(&sieve);
    return ok;
}

// Likewise, against empty maps.
static bool judge_batch(const Frame *frame, const Light *light, const Batch *batch) {
    const View *map = &frame->shadow_maps.items[light->first_map].pass.view;
    const size_t count = mesh_triangle_count(batch->mesh);
    float *depths = calloc((size_t)map->width * (size_t)map->height, sizeof *depths);
    bool *exempt = malloc(count + 1);
    const bool ok = depths && exempt;
    if (ok) {
        exempt_narrow(frame, light, batch, depths, memset(exempt, true, count));
    }
    free(depths);
    free(exempt);
    return ok;
}

static bool judge_first_batch(const Frame *frame) {
    const Light *light = frame->lights.items;
    return frame->lights.count == 0 || frame->camera.batch_count == 0 ||
           light->shadow != SHADOW_PARALLEL ||
           frame->batches.items[frame->camera.first_batch].blended ||
           judge_batch(frame, light, &frame->batches.items[frame->camera.first_batch]);
}

// What the renderer would do with a frame before it draws, under a horizon that hides what is far.
static bool plan_drawing(const Frame *frame, Error *error) {
    Horizon horizon;
    if (!horizon_create(&horizon, &frame->camera.view, 1, 1, IMAGE_MAX_SIDE)) {
        return FAIL_MEMORY(error);
    }
    horizon.levels[0][0] = 0.01F;
    horizon_finish(&horizon);
    PagePlan plan = {0};
    Frame trimmed = {0};
    const bool ok = (pages_plan(&plan, frame, &horizon) && trim_camera(&trimmed, frame, &horizon) &&
                     sift_batches(&trimmed) && judge_first_batch(frame)) ||
                    FAIL_MEMORY(error);
    trim_destroy(&trimmed);
    pages_destroy(&plan);
    horizon_destroy(&horizon);
    return ok;
}

static bool build_frames(const Scene *scene, Error *error) {
    Stage stage = {0};
    Frame frame = {0};
    const bool ok = stage_create(&stage, scene, false, error) &&
                    frame_build(&frame, &stage, moment_at(0), error) &&
                    frame_build(&frame, &stage, moment_at(0.7), error) &&
                    plan_drawing(&frame, error);
    frame_destroy(&frame);
    stage_destroy(&stage);
    return ok;
}

bool fuzz_open(const char *path, Error *error) {
    // Not through a scene, where filtering it would take far longer than reading it.
    if (path_has_extension(path, ".hdr")) {
        LightImage image = {0};
        const bool ok = light_image_load(&image, path, error);
        light_image_destroy(&image);
        return ok;
    }
    const SceneRequest request = {.path = path};
    Scene *scene = scene_read(&request, error);
    if (!scene) {
        return false;
    }
    const bool slow = is_slow(scene);
    scene_destroy(scene);
    if (slow) {
        return true;
    }
    scene = scene_load(&request, error);
    const bool ok = scene && build_frames(scene, error);
    scene_destroy(scene);
    return ok;
}

bool fuzz_run(const FuzzTarget *target, const void *bytes, size_t size, Error *error) {
    remove(target->input); // some file systems flush a file that is rewritten
    FILE *file = fopen(target->input, "wb");
    if (!file || (size && fwrite(bytes, 1, size, file) != size) || fclose(file) != 0) {
        perror(target->input);
        abort();
    }
    error->status = STATUS_OK;
    error->message[0] = '\0';
    const bool ok = fuzz_open(target->opened, error);
    if (!ok && (error->status != STATUS_INPUT || !error->message[0])) {
        fprintf(stderr, "refused with status %d and \"%s\"\n", error->status, error->message);
        abort();
    }
    return ok;
}
