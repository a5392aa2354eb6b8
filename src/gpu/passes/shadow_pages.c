// Draws the pages of cascades that the camera needs and the pool does not hold already.
#include "gpu/culling/triangle_culling.h"
#include "gpu/passes/draw.h"
#include "gpu/passes/submit.h"

// llvmpipe takes a megabyte or so for each page that waits to be drawn, and keeps it.
enum { PAGES_IN_FLIGHT = 16 };

static bool fill_table(Gpu *gpu, const Frame *frame, float *table, Error *error) {
    PagePlan *plan = &gpu->page_plan;
    const Page *end = plan->pages.items + plan->pages.count;
    // First all that are kept, so that none of them makes way for a new one.
    for (Page *page = plan->pages.items; page < end; page++) {
        table[page->entry] = (float)page_pool_find(&gpu->page_pool, page->hash);
        if (table[page->entry] < 0 && !cull_triangles(&plan->drawn, &page->pass, &(HiZ){0})) {
            return FAIL_MEMORY(error);
        }
    }
    submit_frame(gpu, &plan->drawn);
    bool ok = true;
    size_t drawn = 0;
    for (const Page *page = plan->pages.items; ok && page < end; page++) {
        if (table[page->entry] < 0) {
            table[page->entry] = (float)page_pool_claim(&gpu->page_pool, page->hash);
            gl.Clear(GL_DEPTH_BUFFER_BIT);
            ok = draw_casters(gpu, &plan->drawn, &page->pass, error);
            if (++drawn % PAGES_IN_FLIGHT == 0) {
                gl.Finish();
            }
        }
    }
    submit_frame(gpu, frame);
    return ok;
}

bool page_pass_draw(Gpu *gpu, const Frame *frame, const HiZ *hiz, Error *error) {
    const size_t entries = (size_t)frame->table_width * (size_t)frame->table_height;
    float *table = calloc(entries, sizeof *table);
    for (size_t i = 0; table && i < entries; i++) {
        table[i] = -1;
    }
    draw_prepare_depths();
    const bool ok = ((table && pages_plan(&gpu->page_plan, frame, hiz)) || FAIL_MEMORY(error)) &&
                    page_pool_start(&gpu->page_pool, gpu->page_plan.pages.count, error) &&
                    fill_table(gpu, frame, table, error);
    if (ok) {
        page_pool_sample(&gpu->page_pool, table, frame->table_width, frame->table_height);
    }
    free(table);
    return ok;
}
