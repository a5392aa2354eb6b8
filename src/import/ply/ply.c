#include "import/ply/ply.h"

#include "import/assimp/load.h"

bool ply_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
              Error *error) {
    return import_load(model, path, textures, warnings, error);
}
