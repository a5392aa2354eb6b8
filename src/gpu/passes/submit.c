#include "gpu/passes/submit.h"

static void stream(GLuint buffer, const void *items, size_t size) {
    gl.BindBuffer(GL_ARRAY_BUFFER, buffer);
    gl.BufferData(GL_ARRAY_BUFFER, (GLsizeiptr)size, items, GL_STREAM_DRAW);
}

void submit_frame(const Gpu *gpu, const Frame *frame) {
    stream(gpu->streams[STREAM_INSTANCES], frame->instances.items,
           frame->instances.count * sizeof(Instance));
    stream(gpu->streams[STREAM_INDICES], frame->own_indices.items,
           frame->own_indices.count * sizeof(uint32_t));
}

static void start_at(const Gpu *gpu, size_t instance) {
    gl.BindBuffer(GL_ARRAY_BUFFER, gpu->streams[STREAM_INSTANCES]);
    for (GLuint row = 0; row < 4; row++) {
        const size_t offset = instance * sizeof(Instance) + row * sizeof(vec4s);
        gl.VertexAttribPointer(ATTRIBUTE_WORLD + row, 4, GL_FLOAT, GL_FALSE, sizeof(Instance),
                               buffer_offset(offset));
    }
}

static void draw_whole(const Gpu *gpu, const Frame *frame, const Batch *batch, const GpuMesh *mesh,
                       size_t instances) {
    static const GLenum primitives[] = {GL_TRIANGLES, GL_LINES, GL_POINTS};
    gl.BindBuffer(GL_ELEMENT_ARRAY_BUFFER,
                  batch->own_indices ? gpu->streams[STREAM_INDICES] : mesh->indices);
    for (size_t i = 0; i < batch_range_count(batch); i++) {
        const IndexRange range = batch_range(frame, batch, i);
        gl.DrawElementsInstanced(primitives[batch->mesh->primitive],
                                 (GLsizei)(range.end - range.first), GL_UNSIGNED_INT,
                                 buffer_offset(range.first * sizeof(uint32_t)), (GLsizei)instances);
    }
}

static void draw_culled(const Gpu *gpu) {
    const SmallPrimitiveCuller *culler = &gpu->culler;
    const size_t count = culler->indices.count;
    if (count == 0) {
        return;
    }
    stream(gpu->streams[STREAM_CULLED_INDICES], culler->indices.items, count * sizeof(uint32_t));
    gl.BindBuffer(GL_ELEMENT_ARRAY_BUFFER, gpu->streams[STREAM_CULLED_INDICES]);
    gl.DrawElementsInstanced(GL_TRIANGLES, (GLsizei)count, GL_UNSIGNED_INT, NULL, 1);
}

bool submit_batch(Gpu *gpu, const Frame *frame, const Batch *batch, const GpuMesh *mesh,
                  Raster raster, Error *error) {
    gl_switch(GL_CULL_FACE, !raster.backs);
    // With y pointing down, what looks counter-clockwise is clockwise to GL.
    gl.FrontFace(batch->mirrored ? GL_CCW : GL_CW);
    if (!gl.is_llvmpipe || raster.grid == 0 || !small_primitives_worth_culling(frame, batch)) {
        start_at(gpu, batch->first_instance);
        draw_whole(gpu, frame, batch, mesh, batch->instance_count);
        return true;
    }
    for (size_t i = 0; i < batch->instance_count; i++) {
        if (!small_primitives_cull(&gpu->culler, frame, batch, i, raster)) {
            return FAIL_MEMORY(error);
        }
        start_at(gpu, batch->first_instance + i);
        if (gpu->culler.culled) {
            draw_culled(gpu);
        } else {
            draw_whole(gpu, frame, batch, mesh, 1);
        }
    }
    return true;
}
