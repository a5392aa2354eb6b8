// Decides which inputs --up applies to, and turns it into an override for them.
#pragma once

#include "batch/plan/inputs.h"
#include "scene/keys/up_axis.h"

typedef struct {
    bool given;
    UpAxis axis;
} UpChoice;

// Fills an empty list with the input's overrides: the one for --up, if it applies, and then
// `given`. The caller frees the list, after a failure too.
bool up_choice_overrides(UpChoice up, const Input *input, const Strings *given, Strings *overrides,
                         Error *error);

// Adds the paths of the inputs that --up was given for and does not apply to.
bool up_choice_list_exempt(UpChoice up, const Input *inputs, size_t count, Strings *paths,
                           Error *error);
