// Has the tracer find the ambient light of a tile, and uploads it.
#include "base/math/integer.h"
#include "gpu/passes/passes.h"

// The shader looks two points to each side, and samples shift by up to another two.
enum { LOOKUP_MARGIN = 4 };

static TracedPicture covering(const View *whole, const View *shown, const RayGrid *grid) {
    const vec2s scale = view_pixels_per_unit(whole);
    int first[2];
    int end[2];
    for (int i = 0; i < 2; i++) {
        const float spacing = grid->spacing;
        const float from = (shown->low.raw[i] - whole->low.raw[i]) * scale.raw[i] / spacing;
        const float to = (shown->high.raw[i] - whole->low.raw[i]) * scale.raw[i] / spacing;
        first[i] = max_int((int)lroundf(from) - LOOKUP_MARGIN, 0);
        end[i] = min_int((int)lroundf(to) + LOOKUP_MARGIN, ray_grid_size(grid, whole, i));
    }
    return (TracedPicture){first[0], first[1], end[0] - first[0], end[1] - first[1]};
}

bool traced_light_pass_draw(Gpu *gpu, const Frame *shown, RayGrid grid, TracedLight *light,
                            ProgressRange progress, Error *error) {
    const View *whole = &gpu->tracer.scene.surfaces.frame->camera.view;
    TracedPicture picture = covering(whole, &shown->camera.view, &grid);
    const Stat outer = stats_enter(STAT_RAYS);
    const bool ok = tracer_trace(&gpu->tracer, &grid, &picture, progress, error);
    if (ok) {
        gl.DeleteTextures(1, &light->texture);
        *light = (TracedLight){target_create_texture(GL_TEXTURE_2D_ARRAY, GL_NEAREST),
                               *whole,
                               grid,
                               picture.x,
                               picture.y,
                               picture.layer_count};
        gl.TexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA32F, picture.width, picture.height,
                      picture.layer_count * PLANE_COUNT, 0, GL_RGBA, GL_FLOAT, picture.texels);
    }
    free(picture.texels);
    stats_leave(outer);
    return ok && gl_check("uploading the traced light", error);
}
