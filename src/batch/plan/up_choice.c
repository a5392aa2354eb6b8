#include "batch/plan/up_choice.h"

#include "base/files/path.h"
#include "import/import.h"

// glTF is Y-up by its specification, so it must stay upright in a folder of Z-up prints. But
// converters often copy Z-up coordinates into it, so a user who names the file is believed.
static bool applies(const Input *input) {
    const char *path = input->path;
    const bool is_gltf = path_has_extension(path, ".gltf") || path_has_extension(path, ".glb");
    return model_is_supported(path) && !up_axis_is_declared(path) && !(is_gltf && input->found);
}

// The scene's `up` is set, rather than the object's, so that bounds and camera poses stay in the
// file's own coordinates.
bool up_choice_overrides(UpChoice up, const Input *input, const Strings *given, Strings *overrides,
                         Error *error) {
    const vec3s to = up_axis_direction(up.axis);
    bool ok = !up.given || !applies(input) ||
              strings_add(overrides, "up=[%d,%d,%d]", (int)to.x, (int)to.y, (int)to.z);
    for (size_t i = 0; ok && given && i < given->count; i++) {
        ok = strings_add(overrides, "%s", given->items[i]);
    }
    return ok || FAIL_MEMORY(error);
}

bool up_choice_list_exempt(UpChoice up, const Input *inputs, size_t count, Strings *paths,
                           Error *error) {
    bool ok = true;
    for (size_t i = 0; ok && up.given && i < count; i++) {
        ok = inputs[i].problem || applies(&inputs[i]) || strings_add(paths, "%s", inputs[i].path);
    }
    return ok || FAIL_MEMORY(error);
}
