// The scene keys for steam, fire, rain and lightning.
#pragma once

#include "base/math/geometry.h"
#include "scene/schema/record.h"

typedef enum { EFFECT_STEAM, EFFECT_FIRE, EFFECT_RAIN, EFFECT_LIGHTNING } EffectType;

// If a key's default differs between effect types, each default has its own member.
typedef struct {
    Record record;
    EffectType type;
    int enabled, seed;
    vec3s position;
    float height, radius, density, speed;
    vec3s color, flame_color;
    float intensity;

    vec3s frequencies, weights;
    float rim;

    int count;
    vec3s velocity;
    float range, length, width, opacity;

    RECORDS(float) times;
    float interval, bolt_height, spread, flash;
    int shadows;
} EffectSpec;

extern const Table effect_table;
