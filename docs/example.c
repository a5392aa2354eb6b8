// Renders three frames with libgnomon, and writes example_0.png to example_2.png.
//
//     cc example.c -o example $(pkg-config --cflags --libs gnomon)
#include <gnomon.h>

#include <stdio.h>
#include <stdlib.h>

static const char scene_json[] =
    "{\"image\": {\"size\": [320, 240]},"
    " \"camera\": {\"position\": [0, 0, 6], \"target\": [0, 0, 0], \"fov\": 30},"
    " \"objects\": [{\"name\": \"ball\", \"shape\": \"sphere\", \"radius\": 0.5,"
    "                \"material\": {\"color\": \"#c8372d\", \"roughness\": 0.3}},"
    "               {\"model\": \"sail\", \"position\": [0, 0, -1]}]}";

// A mesh from memory. The scene uses its name in place of a file name.
static const float sail_corners[] = {-1.5F, -1, 0, 1.5F, -1, 0, 0, 1.5F, 0};
static const gnomon_mesh_desc sail = {.name = "sail", .vertex_count = 3, .positions = sail_corners};

static bool render_frames(gnomon_renderer *renderer, gnomon_scene *scene, gnomon_error *error) {
    const gnomon_scene_info info = gnomon_scene_get_info(scene);
    const size_t color_size = gnomon_output_size(scene, GNOMON_OUTPUT_COLOR);
    const size_t depth_size = gnomon_output_size(scene, GNOMON_OUTPUT_DEPTH);
    const gnomon_image color = {info.width, info.height, malloc(color_size)};
    float *depth = malloc(depth_size);
    const gnomon_render_desc desc = {
        .outputs[GNOMON_OUTPUT_COLOR] = {color.pixels, color_size},
        .outputs[GNOMON_OUTPUT_DEPTH] = {depth, depth_size},
    };

    bool ok = color.pixels && depth;
    for (int frame = 0; ok && frame < 3; frame++) {
        char position[32];
        char path[32];
        snprintf(position, sizeof position, "[%d, 0, 0]", frame);
        snprintf(path, sizeof path, "example_%d.png", frame);
        ok = gnomon_scene_set(scene, "objects.ball.position", position, error) &&
             gnomon_render(renderer, scene, &desc, error) && gnomon_image_save(&color, path, error);
        if (ok) {
            printf("frame %d: the centre pixel is %.2f units away\n", frame,
                   depth[info.height / 2 * info.width + info.width / 2]);
        }
    }
    free(color.pixels);
    free(depth);
    return ok;
}

int main(void) {
    gnomon_error error = {GNOMON_ERROR_INPUT, "out of memory"};
    const gnomon_scene_desc desc = {.json = scene_json, .meshes = &sail, .mesh_count = 1};
    gnomon_scene *scene = gnomon_scene_load(&desc, &error);
    gnomon_renderer *renderer = scene ? gnomon_renderer_create(NULL, &error) : NULL;
    const bool ok = renderer && render_frames(renderer, scene, &error);
    if (!ok) {
        fprintf(stderr, "%s\n", error.message);
    }
    gnomon_renderer_destroy(renderer);
    gnomon_scene_destroy(scene);
    return ok ? 0 : (int)error.status;
}
