#include "gpu/renderer.h"

#include "gpu/gpu.h"

enum { MSAA_SAMPLES = 4 };

struct Renderer {
    Context context;
    Gpu gpu;
};

Renderer *renderer_create(const DeviceChoice *choice, Error *error) {
    Renderer *renderer = calloc(1, sizeof *renderer);
    if (!(renderer || FAIL_MEMORY(error)) || !context_open(&renderer->context, choice, error)) {
        free(renderer);
        return NULL;
    }
    gl.GenBuffers(STREAM_COUNT, renderer->gpu.streams);
    gl.GenVertexArrays(1, &renderer->gpu.no_vertices);
    // State that no pass changes.
    if (gl.ClipControl) {
        gl.ClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    }
    gl.Disable(GL_DITHER);
    gl.Enable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    gl.ClearDepth(0);
    gl.DepthFunc(GL_GEQUAL);
    gl.BlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    return renderer;
}

void renderer_forget(Renderer *renderer) {
    assets_clear(&renderer->gpu.assets);
    target_destroy(&renderer->gpu.atlas);
    renderer->gpu.in_atlas.count = 0;
}

void renderer_destroy(Renderer *renderer) {
    if (!renderer) {
        return;
    }
    Gpu *gpu = &renderer->gpu;
    renderer_forget(renderer);
    shaders_destroy(&gpu->shaders);
    free(gpu->in_atlas.items);
    context_close(&renderer->context); // which frees the other GL objects
    free(renderer);
}

const Context *renderer_context(const Renderer *renderer) {
    return &renderer->context;
}

static Storage storage_for(const Frame *frame) {
    const Pass *pass = &frame->camera;
    // Only bloom and blending need light to stay linear, and blended batches come last.
    Storage storage = {.linear =
                           pass->batch_count > 0 &&
                           frame->batches.items[pass->first_batch + pass->batch_count - 1].blended,
                       .factor = 1};
    storage.linear |= frame->bloom.strength > 0;
    if (frame->image.antialias == ANTIALIAS_SSAA) {
        storage.factor = frame->image.ssaa_factor;
    } else if (frame->image.antialias == ANTIALIAS_MSAA && gl.max_samples >= MSAA_SAMPLES) {
        storage.multisamples = MSAA_SAMPLES;
    } else if (frame->image.antialias == ANTIALIAS_MSAA) {
        storage.factor = 2; // as many samples, on a driver that cannot multisample
    }
    return storage;
}

static void stream(GLuint buffer, const void *items, size_t size) {
    gl.BindBuffer(GL_ARRAY_BUFFER, buffer);
    gl.BufferData(GL_ARRAY_BUFFER, (GLsizeiptr)size, items, GL_STREAM_DRAW);
}

static bool read_back(const Frame *frame, Image *image, Error *error) {
    const int *size = frame->image.size;
    if (image->width != size[0] || image->height != size[1]) {
        image_destroy(image);
        if (!image_create(image, size[0], size[1], error)) {
            return false;
        }
    }
    gl.ReadPixels(0, 0, size[0], size[1], GL_RGBA, GL_UNSIGNED_BYTE, image->pixels);
    return gl_check("drawing", error);
}

bool renderer_draw(Renderer *renderer, const Frame *frame, Image *image, Error *error) {
    Gpu *gpu = &renderer->gpu;
    const Storage storage = storage_for(frame);
    stream(gpu->streams[STREAM_INSTANCES], frame->instances.items,
           frame->instances.count * sizeof(Instance));
    stream(gpu->streams[STREAM_INDICES], frame->sorted_indices.items,
           frame->sorted_indices.count * sizeof(uint32_t));
    assets_start_frame(&gpu->assets);
    const bool ok =
        shadow_pass_draw(gpu, frame, error) &&
        (frame->display.shadow_map ? shadow_view_pass_draw(gpu, frame, error)
                                   : occlusion_pass_draw(gpu, frame, error) &&
                                         surface_pass_draw(gpu, frame, storage, error) &&
                                         finish_pass_draw(gpu, frame, storage, error)) &&
        read_back(frame, image, error);
    if (!ok) {
        // Some of what is kept may be half-made.
        Error ignored;
        renderer_forget(renderer);
        gl_check("", &ignored);
    }
    return ok;
}
