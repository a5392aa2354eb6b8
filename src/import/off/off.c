#include "import/off/off.h"

#include "import/assimp/load.h"

bool off_load(Model *model, const char *path, TextureSet *textures, Warnings *warnings,
              Error *error) {
    return import_load(model, path, textures, warnings, error);
}
