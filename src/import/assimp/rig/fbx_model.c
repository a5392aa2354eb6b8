#include "import/assimp/rig/fbx_model.h"

// `order` is a value of RotationOrder, which names the axes in the order that they apply.
static mat4s euler_matrix(vec3s degrees, int order) {
    static const char *const ORDERS[] = {"xyz", "xzy", "yzx", "yxz", "zxy", "zyx"};
    mat4s matrix = glms_mat4_identity();
    for (const char *letter = ORDERS[order]; *letter; letter++) {
        const int axis = *letter - 'x';
        if (degrees.raw[axis] != 0) {
            const vec3s direction = VEC3(axis == 0, axis == 1, axis == 2);
            matrix = glms_mat4_mul(rotation_about(direction, degrees.raw[axis]), matrix);
        }
    }
    return matrix;
}

void fbx_model_init(FbxModel *model, FbxObject *object, const FbxModel *parent) {
    const vec3s zero = VEC3(0, 0, 0);
    const double order = fbx_number(object, "RotationOrder", 0);
    const double inherit = parent ? fbx_number(object, "InheritType", 1) : 1;
    mat4s geometric = glms_scale(euler_matrix(fbx_vector(object, "GeometricRotation", zero), 0),
                                 fbx_vector(object, "GeometricScaling", VEC3(1, 1, 1)));
    geometric.col[3] = glms_vec4(fbx_vector(object, "GeometricTranslation", zero), 1);
    *model = (FbxModel){
        object, parent, .rotation_offset = fbx_vector(object, "RotationOffset", zero),
        .rotation_pivot = fbx_vector(object, "RotationPivot", zero),
        .scaling_offset = fbx_vector(object, "ScalingOffset", zero),
        .scaling_pivot = fbx_vector(object, "ScalingPivot", zero),
        .pre_rotation = euler_matrix(fbx_vector(object, "PreRotation", zero), 0),
        // The format applies the inverse of the post-rotation.
        .post_rotation =
            glms_mat4_transpose(euler_matrix(fbx_vector(object, "PostRotation", zero), 0)),
        .geometric = geometric, .rotation_order = order >= 0 && order < 6 ? (int)order : 0,
        .inheritance = inherit == 0   ? INHERIT_ALONG_OWN_AXES
                       : inherit == 2 ? INHERIT_WITHOUT_PARENT
                                      : INHERIT_NORMALLY,
        .inherits_visibility = parent && fbx_number(object, "Visibility Inheritance", 1) != 0};
    fbx_property_init(&model->translation, object, "Lcl Translation", 0);
    fbx_property_init(&model->rotation, object, "Lcl Rotation", 0);
    fbx_property_init(&model->scale, object, "Lcl Scaling", 1);
    fbx_property_init(&model->visibility, object, "Visibility", 1);
}

// The transform as the node's own properties give it, with the pivots folded into the translation.
static Trs own_transform(const FbxModel *model, double time) {
    const mat4s euler =
        euler_matrix(fbx_property_at(&model->rotation, time), model->rotation_order);
    const mat4s rotation =
        glms_mat4_mul(model->pre_rotation, glms_mat4_mul(euler, model->post_rotation));
    const vec3s scale = fbx_property_at(&model->scale, time);
    // This follows the origin as it is scaled about one pivot, and then turned about the other.
    vec3s origin = glms_vec3_sub(model->scaling_pivot, glms_vec3_mul(scale, model->scaling_pivot));
    origin = glms_vec3_sub(glms_vec3_add(origin, model->scaling_offset), model->rotation_pivot);
    origin = glms_vec3_add(glms_mat4_mulv3(rotation, origin, 0), model->rotation_pivot);
    origin = glms_vec3_add(origin, model->rotation_offset);
    return (Trs){glms_vec3_add(origin, fbx_property_at(&model->translation, time)),
                 trs_from_matrix(rotation).rotation, scale};
}

// The scale of its ancestors that a node applies along its own axes.
static vec3s inherited_scale(const FbxModel *model, double time) {
    vec3s scale = VEC3(1, 1, 1);
    for (; model->inheritance != INHERIT_NORMALLY; model = model->parent) {
        if (model->inheritance == INHERIT_ALONG_OWN_AXES) {
            scale = glms_vec3_mul(scale, fbx_property_at(&model->parent->scale, time));
        }
    }
    return scale;
}

Trs fbx_model_compensation(const FbxModel *model, double time) {
    Trs trs = {.rotation = {{0, 0, 0, 1}}, .scale = {{1, 1, 1}}};
    if (model->inheritance != INHERIT_NORMALLY) {
        const vec3s scale = glms_vec3_mul(fbx_property_at(&model->parent->scale, time),
                                          inherited_scale(model->parent, time));
        trs.translation = own_transform(model, time).translation;
        for (int i = 0; i < 3; i++) {
            trs.scale.raw[i] = fabsf(scale.raw[i]) > 1e-12F ? 1 / scale.raw[i] : 1;
        }
    }
    return trs;
}

Trs fbx_model_local(const FbxModel *model, double time) {
    Trs trs = own_transform(model, time);
    if (model->inheritance != INHERIT_NORMALLY) {
        trs.translation = VEC3(0, 0, 0);
        trs.scale = glms_vec3_mul(trs.scale, inherited_scale(model, time));
    }
    return trs;
}

mat4s fbx_model_world(const FbxModel *model, double time) {
    mat4s world = glms_mat4_identity();
    for (; model; model = model->parent) {
        world = glms_mat4_mul(trs_matrix(fbx_model_local(model, time)), world);
        world = glms_mat4_mul(trs_matrix(fbx_model_compensation(model, time)), world);
    }
    return world;
}

bool fbx_model_is_visible(const FbxModel *model, double time) {
    return fbx_property_at(&model->visibility, time).x > 0 &&
           (!model->inherits_visibility || fbx_model_is_visible(model->parent, time));
}
