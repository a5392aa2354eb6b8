// What lies infinitely far behind everything, as a scene describes it.
#pragma once

#include "asset/texture/texture.h"
#include "base/math/geometry.h"
#include "scene/schema/record.h"

enum { SKY_FACES = 6 };

typedef struct {
    Record record;
    RECORDS(const char *) faces;
    const char *panorama;
    vec3s zenith, horizon, ground;
    vec3s color;
    float rotation, haze;
} SkySpec;

extern const Table sky_table;

// Requests the six faces, or the panorama as the first, or nothing. `sky` may be NULL.
bool sky_request(const SkySpec *sky, TextureSet *set, const Texture *textures[SKY_FACES],
                 Error *error);

// Once they are loaded: a cube's faces must be squares of one size.
bool sky_check(const SkySpec *sky, const Texture *const textures[SKY_FACES], Error *error);
