#include "gpu/resources/page_pool.h"

#include "frame/frame.h"
#include "gpu/resources/shader.h"
#include "gpu/resources/target.h"

#include <string.h>

static void bind(GLuint unit, GLenum kind, GLuint texture) {
    gl.ActiveTexture(GL_TEXTURE0 + unit);
    gl.BindTexture(kind, texture);
}

static bool create(PagePool *pool, size_t count, Error *error) {
    if (!ARRAY_RESERVE(&pool->slots, count)) {
        return FAIL_MEMORY(error);
    }
    memset(pool->slots.items, 0, count * sizeof *pool->slots.items);
    pool->slots.count = count;
    pool->table = target_create_texture(GL_TEXTURE_2D, GL_NEAREST);
    pool->layers = target_create_texture(GL_TEXTURE_2D_ARRAY, GL_NEAREST);
    gl.TexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_DEPTH_COMPONENT32F, PAGE_SIDE, PAGE_SIDE,
                  (GLsizei)count, 0, GL_DEPTH_COMPONENT, GL_FLOAT, NULL);
    gl.GenFramebuffers(1, &pool->framebuffer);
    gl.BindFramebuffer(GL_FRAMEBUFFER, pool->framebuffer);
    gl.DrawBuffer(GL_NONE);
    gl.ReadBuffer(GL_NONE);
    return gl_check("making room for shadow cascades", error);
}

static void attach(const PagePool *pool, GLenum binding, size_t layer) {
    gl.BindFramebuffer(binding, pool->framebuffer);
    gl.FramebufferTextureLayer(binding, GL_DEPTH_ATTACHMENT, pool->layers, 0, (GLint)layer);
}

static bool grow(PagePool *pool, size_t count, Error *error) {
    PagePool old = *pool;
    *pool = (PagePool){.round = old.round};
    const bool ok = create(pool, count, error);
    for (size_t i = 0; ok && old.round > 0 && i < old.slots.count; i++) {
        pool->slots.items[i] = old.slots.items[i];
        attach(&old, GL_READ_FRAMEBUFFER, i);
        attach(pool, GL_DRAW_FRAMEBUFFER, i);
        gl.BlitFramebuffer(0, 0, PAGE_SIDE, PAGE_SIDE, 0, 0, PAGE_SIDE, PAGE_SIDE,
                           GL_DEPTH_BUFFER_BIT, GL_NEAREST);
    }
    page_pool_destroy(&old);
    return ok;
}

bool page_pool_start(PagePool *pool, size_t count, Error *error) {
    const size_t most = (size_t)gl.max_layers;
    if (count > most) {
        return FAIL(error, STATUS_GL,
                    "the shadow cascades need %zu pages, and this device stops at %zu; lower the "
                    "lights' shadow_size",
                    count, most);
    }
    bool ok = true;
    if (count > pool->slots.count || !pool->layers) {
        // A still gets no more than it needs. Once the camera has moved, it will move again.
        const size_t room = pool->round > 0 ? count + count / 2 : count + (count == 0);
        ok = grow(pool, room < most ? room : most, error);
    }
    pool->round++;
    return ok;
}

int page_pool_find(PagePool *pool, Hash hash) {
    for (size_t i = 0; i < pool->slots.count; i++) {
        if (pool->slots.items[i].used && pool->slots.items[i].hash == hash) {
            pool->slots.items[i].used = pool->round;
            return (int)i;
        }
    }
    return -1;
}

int page_pool_claim(PagePool *pool, Hash hash) {
    size_t oldest = 0;
    for (size_t i = 1; i < pool->slots.count; i++) {
        oldest = pool->slots.items[i].used < pool->slots.items[oldest].used ? i : oldest;
    }
    pool->slots.items[oldest] = (PageSlot){hash, pool->round};
    attach(pool, GL_FRAMEBUFFER, oldest);
    gl.Viewport(0, 0, PAGE_SIDE, PAGE_SIDE);
    return (int)oldest;
}

void page_pool_sample(const PagePool *pool, const float *table, int width, int height) {
    bind(UNIT_SHADOW_PAGES, GL_TEXTURE_2D_ARRAY, pool->layers);
    bind(UNIT_PAGE_TABLE, GL_TEXTURE_2D, pool->table);
    gl.TexImage2D(GL_TEXTURE_2D, 0, GL_R32F, width, height, 0, GL_RED, GL_FLOAT, table);
}

void page_pool_empty(PagePool *pool) {
    for (size_t i = 0; i < pool->slots.count; i++) {
        pool->slots.items[i] = (PageSlot){0};
    }
    pool->round = 0;
}

void page_pool_destroy(PagePool *pool) {
    gl.DeleteFramebuffers(1, &pool->framebuffer);
    gl.DeleteTextures(1, &pool->layers);
    gl.DeleteTextures(1, &pool->table);
    free(pool->slots.items);
    *pool = (PagePool){0};
}
