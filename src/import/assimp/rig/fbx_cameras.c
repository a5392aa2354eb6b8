// Reads FBX's cameras, which look along their node's +X unless they aim at another node.
#include "import/assimp/rig/fbx.h"

#include <string.h>

enum { APERTURE_BOTH, APERTURE_HORIZONTAL, APERTURE_VERTICAL, APERTURE_FOCAL_LENGTH };
enum { GATE_HORIZONTAL = 2, GATE_FILL, GATE_OVERSCAN };

static double half_extent(const FbxObject *camera, const char *angle) {
    return tan(fmin(fbx_number(camera, angle, 40), 179) * GLM_PI / 360);
}

static double perspective_half_height(const FbxObject *camera, double aspect) {
    const double mode = fbx_number(camera, "ApertureMode", APERTURE_VERTICAL);
    if (mode != APERTURE_FOCAL_LENGTH) {
        return half_extent(camera, mode == APERTURE_BOTH ? "FieldOfViewY" : "FieldOfView") /
               (mode == APERTURE_HORIZONTAL ? aspect : 1);
    }
    // The film is measured in inches, and the lens in millimetres.
    const double scale = 25.4 / 2 / fbx_number(camera, "FocalLength", 35);
    const double by_height = fbx_number(camera, "FilmHeight", 0.612) * scale;
    const double by_width = fbx_number(camera, "FilmWidth", 0.816) * scale / aspect;
    const double fit = fbx_number(camera, "GateFit", 0);
    return fit == GATE_HORIZONTAL ? by_width
           : fit == GATE_FILL     ? fmin(by_width, by_height)
           : fit == GATE_OVERSCAN ? fmax(by_width, by_height)
                                  : by_height;
}

static ModelCamera lens_of(const Fbx *fbx, const FbxObject *camera) {
    const double meters = glms_vec4_norm(fbx->rig->nodes.items[0].local.col[0]);
    double aspect = fbx_number(camera, "AspectWidth", 0) / fbx_number(camera, "AspectHeight", 1);
    const bool has_aspect = aspect > 0 && isfinite(aspect);
    aspect = has_aspect ? aspect : 4.0 / 3;
    ModelCamera lens = {.orthographic = fbx_number(camera, "CameraProjectionType", 0) == 1,
                        .half_height = (float)perspective_half_height(camera, aspect),
                        .aspect = has_aspect ? (float)aspect : 0,
                        .near = (float)(fbx_number(camera, "NearPlane", 0) * meters),
                        .far = (float)(fbx_number(camera, "FarPlane", 0) * meters)};
    if (lens.orthographic) {
        // OrthoZoom is the width of the view: in metres from Blender, and otherwise in 30 units.
        const FbxElement *header = fbx_child(&fbx->document->root, "FBXHeaderExtension");
        const bool blender = strstr(fbx_value(fbx_child(header, "Creator"), 0)->text, "Blender");
        lens.half_height =
            (float)(fbx_number(camera, "OrthoZoom", 1) * (blender ? 1 : 30 * meters) / 2 / aspect);
    }
    return lens;
}

static const FbxModel *aim_target(const FbxModel *model) {
    for (const FbxLink *link = model->object->sources; link; link = link->next) {
        if (strcmp(link->property, "LookAtProperty") == 0) {
            return link->source->model;
        }
    }
    return NULL;
}

bool fbx_add_cameras(Fbx *fbx) {
    for (size_t i = 0; i < fbx->models.count; i++) {
        const FbxModel *model = fbx->models.items[i];
        const FbxObject *camera = fbx_source(model->object, "NodeAttribute", "Camera");
        if (!camera) {
            continue;
        }
        const FbxModel *target = aim_target(model);
        ModelCamera lens = lens_of(fbx, camera);
        lens.name = model->source->mName.data;
        lens.node = target ? fbx->rig->nodes.count : model->node;
        if ((target && !fbx_add_driven_node(fbx, "", 0, (FbxDrive){DRIVE_AIM, 0, model, target})) ||
            !rig_add_camera(fbx->rig, lens, rotation_about(VEC3(0, 1, 0), -90))) {
            return false;
        }
    }
    return true;
}
