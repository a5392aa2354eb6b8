#include "import/assimp/formats.h"

#include "base/array.h"
#include "base/files/path.h"

// Formats that hold only animation are omitted. So are .xml and .stp, because most files with those
// extensions are not models that assimp reads.
// clang-format off
static const ImportFormat FORMATS[] = {
    {".3ds", .srgb_materials = true},
    {".amf", .z_up = true, .srgb_materials = true},
    {".blend", .z_up = true},
    {".smd", .z_up = true},
    {".fbx", .rig = RIG_FBX},
    {".dae", .rig = RIG_COLLADA},
    {".zae", .rig = RIG_COLLADA},
    {".3d"}, {".ac"}, {".ac3d"}, {".acc"}, {".ase"},
    {".ask"}, {".assbin"}, {".b3d"}, {".bsp"}, {".cob"}, {".dxf"}, {".enff"}, {".hmp"}, {".ifc"},
    {".ifczip"}, {".iqm"}, {".irr"}, {".irrmesh"}, {".lwo"}, {".lws"}, {".lxo"}, {".md2"}, {".md3"},
    {".md5mesh"}, {".mdc"}, {".mdl"}, {".mesh"}, {".ms3d"}, {".ndo"}, {".nff"}, {".ogex"}, {".pk3"},
    {".pmx"}, {".prj"}, {".q3o"}, {".q3s"}, {".raw"}, {".scn"}, {".sib"}, {".ter"},
    {".uc"}, {".vta"}, {".x"}, {".x3d"}, {".x3db"}, {".xgl"}, {".zgl"},
};
// clang-format on

const ImportFormat *import_format_of(const char *path) {
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        if (path_has_extension(path, FORMATS[i].extension)) {
            return &FORMATS[i];
        }
    }
    return NULL;
}

void import_format_list(Error *error) {
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        error_append(error, ", %s", FORMATS[i].extension);
    }
}
