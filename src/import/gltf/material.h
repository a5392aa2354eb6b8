// Reads a glTF file's materials, and requests their textures.
#pragma once

#include "import/gltf/reader.h"

// Sets *index to the model's index for the material that the object's "material" refers to, or for
// glTF's default material if that member is absent. A material is added to the model on first use.
bool gltf_material(Gltf *gltf, const json_object *object, size_t *index);

// Whether a material is drawn by the specular-glossiness workflow.
bool gltf_material_is_glossy(Gltf *gltf, const json_object *json);
