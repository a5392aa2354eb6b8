// The named colours of CSS Color Module Level 4.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    const char *name;
    uint32_t rgb; // sRGB, as 0xrrggbb
} NamedColor;

extern const NamedColor named_colors[];
extern const size_t named_color_count;

// Ignores letter case. Returns NULL for an unknown name.
const NamedColor *named_color_find(const char *name);
