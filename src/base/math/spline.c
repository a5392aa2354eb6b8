#include "base/math/spline.h"

enum { STEPS = 16 }; // samples per segment in the arc length table

// The polynomial start + t (a + t (b + t c)), for t from 0 to 1.
typedef struct {
    vec3s start, a, b, c;
} Cubic;

// Beyond the end of an open spline, returns the end point's neighbour reflected through the end
// point.
static vec3s point_of(const Spline *spline, ptrdiff_t index) {
    const ptrdiff_t count = (ptrdiff_t)spline->point_count;
    if (spline->closed || (index >= 0 && index < count)) {
        return spline->points[(index + count) % count];
    }
    const vec3s end = spline->points[index < 0 ? 0 : count - 1];
    return glms_vec3_add(end, glms_vec3_sub(end, spline->points[index < 0 ? 1 : count - 2]));
}

// Returns the velocity at a control point. Knots are spaced by the square roots of the chord
// lengths (centripetal parameterisation).
static vec3s velocity_of(const Spline *spline, ptrdiff_t index) {
    const vec3s in = glms_vec3_sub(point_of(spline, index), point_of(spline, index - 1));
    const vec3s out = glms_vec3_sub(point_of(spline, index + 1), point_of(spline, index));
    const float before = sqrtf(glms_vec3_norm(in));
    const float after = sqrtf(glms_vec3_norm(out));
    return glms_vec3_add(glms_vec3_scale(in, after / (before * (before + after))),
                         glms_vec3_scale(out, before / (after * (before + after))));
}

static Cubic segment_of(const Spline *spline, ptrdiff_t index) {
    const vec3s chord = glms_vec3_sub(point_of(spline, index + 1), point_of(spline, index));
    const float span = sqrtf(glms_vec3_norm(chord));
    const vec3s from = glms_vec3_scale(velocity_of(spline, index), span);
    const vec3s to = glms_vec3_scale(velocity_of(spline, index + 1), span);
    const vec3s c = glms_vec3_sub(glms_vec3_add(from, to), glms_vec3_scale(chord, 2));
    return (Cubic){point_of(spline, index), from, glms_vec3_sub(glms_vec3_sub(chord, from), c), c};
}

static vec3s derivative(const Cubic *cubic, double t) {
    return glms_vec3_add(cubic->a, glms_vec3_add(glms_vec3_scale(cubic->b, (float)(2 * t)),
                                                 glms_vec3_scale(cubic->c, (float)(3 * t * t))));
}

static double speed(const Cubic *cubic, double t) {
    return glms_vec3_norm(derivative(cubic, t));
}

// Integrates the arc length by Simpson's rule.
static double length_between(const Cubic *cubic, double from, double to) {
    return (to - from) / 6 *
           (speed(cubic, from) + 4 * speed(cubic, (from + to) / 2) + speed(cubic, to));
}

bool spline_create(Spline *spline, const vec3s *points, size_t count, bool closed, Arena *arena) {
    vec3s *kept = arena_alloc(arena, count, sizeof *kept);
    double *distances = arena_alloc(arena, count * STEPS + 1, sizeof *distances);
    if (!kept || !distances) {
        return false;
    }
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++) {
        if (distinct == 0 || glms_vec3_distance(points[i], kept[distinct - 1]) > 0) {
            kept[distinct++] = points[i];
        }
    }
    if (closed && distinct > 1 && glms_vec3_distance(kept[0], kept[distinct - 1]) == 0) {
        distinct--;
    }
    const size_t segments = distinct < 2 ? 0 : distinct - !closed;
    *spline = (Spline){kept, distinct, closed, distances, segments * STEPS};
    for (size_t i = 0; i < spline->step_count; i++) {
        const Cubic cubic = segment_of(spline, (ptrdiff_t)(i / STEPS));
        const double t = (double)(i % STEPS) / STEPS;
        distances[i + 1] = distances[i] + length_between(&cubic, t, t + 1.0 / STEPS);
    }
    spline->length = distances[spline->step_count];
    return true;
}

vec3s spline_at(const Spline *spline, double distance, vec3s *tangent) {
    if (spline->closed) {
        distance -= floor(distance / spline->length) * spline->length;
    }
    const double along = fmin(fmax(distance, 0), spline->length);
    size_t step = 0;
    for (size_t end = spline->step_count; end - step > 1;) {
        const size_t middle = (step + end) / 2;
        *(spline->distances[middle] <= along ? &step : &end) = middle;
    }
    const Cubic cubic = segment_of(spline, (ptrdiff_t)(step / STEPS));
    const double first = (double)(step % STEPS) / STEPS;
    double t = first + 0.5 / STEPS;
    for (int i = 0; i < 5; i++) { // Newton's method
        const double excess = spline->distances[step] + length_between(&cubic, first, t) - along;
        t = fmin(fmax(t - excess / fmax(speed(&cubic, t), 1e-30), first), first + 1.0 / STEPS);
    }
    // Where the curve reverses, its derivative is zero, so the chord is the fallback tangent.
    const vec3s chord = glms_vec3_add(cubic.a, glms_vec3_add(cubic.b, cubic.c));
    *tangent = normalize_or(derivative(&cubic, t), normalize_or(chord, VEC3(0, 0, -1)));
    vec3s offset = glms_vec3_add(cubic.b, glms_vec3_scale(cubic.c, (float)t));
    offset = glms_vec3_scale(glms_vec3_add(cubic.a, glms_vec3_scale(offset, (float)t)), (float)t);
    return glms_vec3_add(glms_vec3_add(cubic.start, offset),
                         glms_vec3_scale(*tangent, (float)(distance - along)));
}
