#include "import/assimp/rig/fbx_curve.h"

#include <string.h>

// The bits of KeyAttrFlags.
enum {
    FLAG_CONSTANT = 0x2,
    FLAG_CUBIC = 0x8,
    FLAG_CONSTANT_NEXT = 0x100,
    FLAG_USER_TANGENT = 0x400,
    FLAG_CLAMP_PROGRESSIVE = 0x4000,
    FLAG_WEIGHTED_RIGHT = 0x1000000,
    FLAG_WEIGHTED_NEXT_LEFT = 0x2000000,
};

static uint32_t bits_of_integer(double number) {
    return fabs(number) <= UINT32_MAX ? (uint32_t)(int64_t)number : 0;
}

// KeyAttrDataFloat holds floats, but most ASCII files write their bits as integers.
static uint32_t data_bits(double number, bool as_integer) {
    const float value = (float)number;
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return as_integer ? bits_of_integer(number) : bits;
}

// The slope at a key whose tangent is automatic and was not stored.
static double automatic_slope(const FbxKey *keys, size_t count, size_t at, bool clamped) {
    const FbxKey *before = &keys[at > 0 ? at - 1 : at];
    const FbxKey *after = &keys[at + 1 < count ? at + 1 : at];
    const double slope = (after->value - before->value) / (after->time - before->time);
    if (!clamped) {
        return slope;
    }
    // A clamped curve is flat at its ends and its peaks, and never overshoots a key.
    const double in = (keys[at].value - before->value) / (keys[at].time - before->time);
    const double out = (after->value - keys[at].value) / (after->time - keys[at].time);
    return in * out > 0 ? copysign(fmin(fabs(slope), 3 * fmin(fabs(in), fabs(out))), slope) : 0;
}

// `data` is the key's two slopes, and its two weights packed in one word.
static void set_shape(FbxKey *keys, size_t count, size_t at, uint32_t flags, const uint32_t *data) {
    FbxKey *key = &keys[at];
    key->mode = flags & FLAG_CUBIC           ? KEY_CUBIC
                : !(flags & FLAG_CONSTANT)   ? KEY_LINEAR
                : flags & FLAG_CONSTANT_NEXT ? KEY_JUMP
                                             : KEY_HOLD;
    float slopes[2];
    memcpy(slopes, data, sizeof slopes);
    const bool stored = (flags & FLAG_USER_TANGENT) || slopes[0] != 0 || slopes[1] != 0;
    for (size_t i = 0; i < 2 && at + 1 < count; i++) {
        const double slope =
            stored ? slopes[i]
                   : automatic_slope(keys, count, at + i, flags & FLAG_CLAMP_PROGRESSIVE);
        key->slopes[i] = isfinite(slope) ? slope : 0;
        key->weights[i] = flags & (i ? FLAG_WEIGHTED_NEXT_LEFT : FLAG_WEIGHTED_RIGHT)
                              ? fmin((data[2] >> (16 * i) & 0xffff) / 9999.0, 1)
                              : 1.0 / 3;
    }
}

// Each set of attributes applies to a run of keys.
static bool read_shapes(const FbxElement *element, Arena *arena, FbxKey *keys, size_t count) {
    FbxArray flags;
    FbxArray data;
    FbxArray runs;
    if (!fbx_array(element, "KeyAttrFlags", arena, &flags) ||
        !fbx_array(element, "KeyAttrDataFloat", arena, &data) ||
        !fbx_array(element, "KeyAttrRefCount", arena, &runs)) {
        return false;
    }
    bool integers = fbx_value(fbx_child(element, "KeyAttrDataFloat"), 0)->array_type != 'F';
    for (size_t i = 0; i < data.count; i++) {
        integers &= data.items[i] == floor(data.items[i]);
    }
    for (size_t run = 0, at = 0; run < runs.count && run < flags.count; run++) {
        uint32_t words[3] = {0};
        for (size_t i = 0; i < 3 && 4 * run + i < data.count; i++) {
            words[i] = data_bits(data.items[4 * run + i], integers);
        }
        for (uint32_t left = bits_of_integer(runs.items[run]); left > 0 && at < count; left--) {
            set_shape(keys, count, at++, bits_of_integer(flags.items[run]), words);
        }
    }
    return true;
}

bool fbx_curve_read(const FbxObject *object, double ticks_per_second, Arena *arena,
                    FbxCurve *curve) {
    FbxArray times;
    FbxArray values;
    if (!fbx_array(object->element, "KeyTime", arena, &times) ||
        !fbx_array(object->element, "KeyValueFloat", arena, &values)) {
        return false;
    }
    FbxKey *keys = arena_alloc(arena, times.count, sizeof *keys);
    bool valid = times.count == values.count;
    for (size_t i = 0; keys && valid && i < times.count; i++) {
        keys[i] = (FbxKey){times.items[i] / ticks_per_second, values.items[i]};
        valid =
            isfinite(keys[i].time + keys[i].value) && (i == 0 || keys[i].time >= keys[i - 1].time);
    }
    *curve = (FbxCurve){keys, valid ? times.count : 0};
    return keys && read_shapes(object->element, arena, keys, curve->count);
}

bool fbx_curve_varies(const FbxCurve *curve) {
    bool varies = false;
    for (size_t i = 1; i < curve->count; i++) {
        varies |= curve->keys[i].value != curve->keys[0].value;
    }
    return varies;
}

static double bezier(double a, double b, double c, double d, double t) {
    const double s = 1 - t;
    return s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d);
}

static double curve_at(const FbxCurve *curve, double time) {
    size_t low = 0;
    for (size_t high = curve->count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        *(curve->keys[middle].time <= time ? &low : &high) = middle;
    }
    const FbxKey *key = &curve->keys[low];
    if (low + 1 == curve->count || time <= key->time || key->mode == KEY_HOLD) {
        return key->value;
    }
    const double span = key[1].time - key->time;
    const double x = (time - key->time) / span;
    if (key->mode != KEY_CUBIC) {
        return key->value + (key[1].value - key->value) * (key->mode == KEY_JUMP ? 1 : x);
    }
    // Weights bend the time axis too, so the curve's parameter is found by bisection.
    double t = 0.5;
    for (int i = 2; i < 32; i++) {
        t += ldexp(bezier(0, key->weights[0], 1 - key->weights[1], 1, t) < x ? 1 : -1, -i);
    }
    return bezier(key->value, key->value + key->slopes[0] * key->weights[0] * span,
                  key[1].value - key->slopes[1] * key->weights[1] * span, key[1].value, t);
}

void fbx_property_init(FbxProperty *property, FbxObject *object, const char *name, float fallback) {
    *property = (FbxProperty){name, fbx_vector(object, name, glms_vec3_fill(fallback)),
                              .next = object->animatable};
    object->animatable = property;
}

vec3s fbx_property_at(const FbxProperty *property, double time) {
    vec3s value = property->driven ? property->value : property->rest;
    for (int i = 0; property->driven && i < 3; i++) {
        if (property->curves[i].count > 0) {
            value.raw[i] = (float)curve_at(&property->curves[i], time);
        }
    }
    return value;
}
