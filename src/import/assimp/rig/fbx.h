// Builds the rig of an FBX file. assimp supplies the meshes and materials. Everything else comes
// from the file's own objects, because assimp 5.2 loses or mistakes too much of it: pivots in
// motion, scale inheritance, curve tangents, morph weights, lenses and the materials of instances.
#pragma once

#include "import/assimp/rig/fbx_model.h"
#include "import/assimp/rig/rig.h"

// Something in the rig that a take can move.
typedef enum { DRIVE_LOCAL, DRIVE_COMPENSATION, DRIVE_VISIBILITY, DRIVE_AIM } DriveKind;

typedef struct {
    DriveKind kind;
    size_t node;
    const FbxModel *model;
    const FbxModel *target; // what a camera aims at
} FbxDrive;

// A blend shape channel. It passes through each of its shapes as its percentage rises.
typedef struct {
    const FbxProperty *percent;
    const double *full_percents; // where each shape is reached; increasing, and above 0
    size_t shape_count;
} FbxMorphChannel;

typedef struct {
    const Deformation *deformation; // has a target for each shape of each channel
    const FbxMorphChannel *channels;
    size_t channel_count;
} FbxMorphs;

typedef struct {
    Rig *rig; // its node 0 converts the file's axes and units
    FbxDocument *document;
    const struct aiScene *scene;
    ARRAY(FbxModel *) models; // parents first
    ARRAY(FbxDrive) drives;
    ARRAY(FbxMorphs) morphs;
} Fbx;

// These return false when memory runs out.

// `scene` must have been imported without assimp's helper nodes for pivots.
bool fbx_build_rig(Rig *rig, FbxDocument *document, const struct aiScene *scene, mat4s axes);

// The steps of fbx_build_rig, which follow the nodes in this order.
bool fbx_add_meshes(Fbx *fbx);
bool fbx_add_cameras(Fbx *fbx);
bool fbx_add_takes(Fbx *fbx);

// Adds a node to the rig, with the drive's transform at rest.
bool fbx_add_driven_node(Fbx *fbx, const char *name, size_t parent, FbxDrive drive);

// Reads a geometry's skin and blend shapes. Sets *result to NULL if it has neither.
bool fbx_read_deformation(Fbx *fbx, const FbxModel *model, const FbxObject *geometry,
                          const Deformation **result);

// Fills in a weight for each target.
void fbx_morph_weights(const FbxMorphs *morphs, double time, float *weights);
