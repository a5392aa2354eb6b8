#include "regression/tolerance_options.h"

static double chosen(Setting setting, bool scene_gives, double scene_value, double preset_value) {
    return setting.given ? setting.value : scene_gives ? scene_value : preset_value;
}

static bool collect_regions(const ToleranceOptions *limits, const TestSpec *test,
                            Regions *regions) {
    regions->count = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < limits->ignored.count; i++) {
        ok = ARRAY_PUSH(regions, limits->ignored.items[i]);
    }
    for (size_t i = 0; ok && test && i < test->ignore.count; i++) {
        const int *numbers = test->ignore.items + i * 4;
        ok = ARRAY_PUSH(regions, (Region){numbers[0], numbers[1], numbers[2], numbers[3]});
    }
    return ok;
}

bool tolerance_options_resolve(const ToleranceOptions *limits, const TestSpec *test,
                               Regions *regions, Tolerance *tolerance, Error *error) {
    if (!collect_regions(limits, test, regions)) {
        return FAIL_MEMORY(error);
    }
    static const ToleranceSpec none;
    const bool use_scene = test && !(limits->preset.given && limits->preset.value == PRESET_EXACT);
    const ToleranceSpec *own = use_scene ? &test->tolerance : &none;
    const Tolerance preset = tolerance_preset((Preset)chosen(limits->preset, true, own->preset, 0));
#define CHOOSE(name) chosen(limits->name, use_scene &&GIVEN(own, name), own->name, preset.name)
    *tolerance = (Tolerance){.pixel_delta = (int)CHOOSE(pixel_delta),
                             .pixel_share = CHOOSE(pixel_share),
                             .window_pixels = CHOOSE(window_pixels),
                             .mean_shift = CHOOSE(mean_shift),
                             .ignored = regions->items,
                             .ignored_count = regions->count};
    return true;
}
