// An affine transform from a mesh's model space to four numbers, for loops that visit every vertex
// of a mesh on the CPU.
#pragma once

#include "base/math/float4.h"
#include "frame/camera/view.h"

typedef struct {
    Float4 columns[4];
} ScreenTransform;

// Returns the transform to (x * w, y * w, view depth, w), where x and y are measured in cells.
// `scale` is the number of cells per unit of the view's window, and x and y are 0 at `origin` cells
// from the window's corner.
static inline ScreenTransform screen_transform_make(const View *view, mat4s to_view, vec2s scale,
                                                    float origin) {
    ScreenTransform transform;
    for (int i = 0; i < 4; i++) {
        const vec4s column = to_view.col[i];
        const float w = view->perspective ? column.z : column.w;
        transform.columns[i] =
            (Float4){(column.x - view->low.x * w) * scale.x - w * origin,
                     (column.y - view->low.y * w) * scale.y - w * origin, column.z, w};
    }
    return transform;
}

static inline Float4 screen_transform_apply(const ScreenTransform *transform, const vec3s *point) {
    return transform->columns[0] * point->x + transform->columns[1] * point->y +
           transform->columns[2] * point->z + transform->columns[3];
}
