#include "scene/keys/up_axis.h"

#include "base/array.h"
#include "base/files/path.h"

const char *const up_axis_names[] = {"x", "y", "z", "-x", "-y", "-z", NULL};

vec3s up_axis_direction(UpAxis axis) {
    vec3s direction = glms_vec3_zero();
    direction.raw[axis % 3] = axis < UP_MINUS_X ? 1 : -1;
    return direction;
}

bool up_axis_is_declared(const char *path) {
    static const char *const extensions[] = {".3ds", ".3mf", ".amf",    ".blend", ".dae", ".dxf",
                                             ".fbx", ".ifc", ".ifczip", ".smd",   ".zae"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        if (path_has_extension(path, extensions[i])) {
            return true;
        }
    }
    return false;
}

// The columns are right, up and front, where the front is that of framing_direction.
static mat4s basis_for(vec3s up) {
    const vec3s front = normalize_or(glms_vec3_cross(VEC3(1, 0, 0), up), VEC3(0, 0, 1));
    mat4s basis = glms_mat4_identity();
    basis.col[0] = glms_vec4(glms_vec3_cross(up, front), 0);
    basis.col[1] = glms_vec4(up, 0);
    basis.col[2] = glms_vec4(front, 0);
    return basis;
}

mat4s up_axis_rotation(UpAxis axis, vec3s up) {
    return glms_mat4_mul(basis_for(up), glms_mat4_transpose(basis_for(up_axis_direction(axis))));
}
