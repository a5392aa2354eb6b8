#include "frame/horizon.h"

#include <stdlib.h>

static int side_at(int side, int level) {
    return ((side - 1) >> level) + 1;
}

static size_t cells_at(const Horizon *horizon, int level) {
    return (size_t)side_at(horizon->columns, level) * (size_t)side_at(horizon->rows, level);
}

bool horizon_create(Horizon *horizon, const View *view, int columns, int rows, float cell) {
    const vec2s window = glms_vec2_sub(view->high, view->low);
    *horizon = (Horizon){.view = *view,
                         .cells_per_unit = {{(float)view->width / cell / window.x,
                                             (float)view->height / cell / window.y}},
                         .columns = columns,
                         .rows = rows};
    for (int level = 0; level == 0 || cells_at(horizon, level - 1) > 1; level++) {
        horizon->levels[level] = calloc(cells_at(horizon, level), sizeof(float));
        if (!horizon->levels[level]) {
            horizon_destroy(horizon);
            return false;
        }
        horizon->level_count++;
    }
    return true;
}

void horizon_destroy(Horizon *horizon) {
    for (int level = 0; level < horizon->level_count; level++) {
        free(horizon->levels[level]);
    }
    *horizon = (Horizon){0};
}

// Errs on the far side, by more than a depth buffer's rounding.
static float view_depth(const View *view, float stored) {
    const double depth = stored * (1 - 1e-4) - 1e-6;
    if (!(depth > 0)) {
        return INFINITY;
    }
    return (float)(view->perspective ? 1 / (depth / view->near + (1 - depth) / view->far)
                                     : depth * view->near + (1 - depth) * view->far);
}

void horizon_finish(Horizon *horizon) {
    for (size_t i = 0; i < cells_at(horizon, 0); i++) {
        horizon->levels[0][i] = view_depth(&horizon->view, horizon->levels[0][i]);
    }
    for (int level = 1; level < horizon->level_count; level++) {
        const float *from = horizon->levels[level - 1];
        for (int y = 0; y < side_at(horizon->rows, level - 1); y++) {
            float *to =
                horizon->levels[level] + (ptrdiff_t)(y / 2) * side_at(horizon->columns, level);
            for (int x = 0; x < side_at(horizon->columns, level - 1); x++, from++) {
                to[x / 2] = x % 2 || y % 2 ? glm_max(to[x / 2], *from) : *from;
            }
        }
    }
}

bool horizon_hides(const Horizon *horizon, Bounds box) {
    const View *view = &horizon->view;
    if (horizon->level_count == 0 || !(box.min.z > view->near)) {
        return false;
    }
    const float near = view->perspective ? 1 / box.min.z : 1;
    const float far = view->perspective ? 1 / box.max.z : 1;
    const float spare = 0.125F; // of a cell, for the rasteriser's rounding
    int first[2];
    int last[2];
    for (int i = 0; i < 2; i++) {
        const float most = (float)((i ? horizon->rows : horizon->columns) - 1);
        const float low = glm_min(box.min.raw[i] * near, box.min.raw[i] * far) - view->low.raw[i];
        const float high = glm_max(box.max.raw[i] * near, box.max.raw[i] * far) - view->low.raw[i];
        // In this order, what is not a number takes in the whole picture.
        first[i] = (int)glm_min(glm_max(low * horizon->cells_per_unit.raw[i] - spare, 0), most);
        last[i] = (int)glm_max(glm_min(high * horizon->cells_per_unit.raw[i] + spare, most), 0);
    }
    int level = 0;
    while ((last[0] - first[0]) >> level > 4 || (last[1] - first[1]) >> level > 4) {
        level++;
    }
    for (int y = first[1] >> level; y <= last[1] >> level; y++) {
        const float *row = horizon->levels[level] + (ptrdiff_t)y * side_at(horizon->columns, level);
        for (int x = first[0] >> level; x <= last[0] >> level; x++) {
            if (box.min.z <= row[x]) {
                return false;
            }
        }
    }
    return true;
}
