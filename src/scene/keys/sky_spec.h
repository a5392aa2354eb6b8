// The scene keys for the sky, which is drawn infinitely far behind everything else.
#pragma once

#include "asset/texture/texture_set.h"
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

// Requests the sky's textures: six for a cube map, textures[0] for a panorama, or none for a
// gradient. `sky` may be NULL.
bool sky_request(const SkySpec *sky, TextureSet *set, const Texture *textures[SKY_FACES],
                 Error *error);

// Checks that a cube map's faces are squares of the same size. Call this after they are loaded.
bool sky_check(const SkySpec *sky, const Texture *const textures[SKY_FACES], Error *error);
