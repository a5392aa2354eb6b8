#include "support/ray.h"

#include "support/render.h"

#define ALBEDO 0.8
#define AMBIENT 0.05

static Point add_scaled(Point from, Point direction, double distance) {
    return (Point){from.x + direction.x * distance, from.y + direction.y * distance,
                   from.z + direction.z * distance};
}

static double dot(Point a, Point b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static Point normalize(Point a) {
    return add_scaled((Point){0}, a, 1 / sqrt(dot(a, a)));
}

static Point cross(Point a, Point b) {
    return (Point){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static Point rotate_y(Point p, double degrees) {
    const double c = cos(degrees * M_PI / 180);
    const double s = sin(degrees * M_PI / 180);
    return (Point){c * p.x + s * p.z, p.y, c * p.z - s * p.x};
}

static void write_point(Buffer *json, const char *key, Point p) {
    buffer_printf(json, "'%s': [%.12g, %.12g, %.12g], ", key, p.x, p.y, p.z);
}

void ray_scene_write(const RayScene *scene, double scale, Point shift, Buffer *json) {
    buffer_printf(
        json,
        "{'image': {'size': [%d, %d], 'background': 0, 'antialias': 'none'}, 'ambient': %g,"
        "'camera': {",
        scene->width, scene->height, AMBIENT);
    write_point(json, "position", add_scaled(shift, scene->eye, scale));
    write_point(json, "target", add_scaled(shift, scene->target, scale));
    buffer_printf(json, "'%s': %.12g}, 'lights': [", scene->ortho_height ? "ortho_height" : "fov",
                  scene->ortho_height ? scene->ortho_height * scale : scene->fov);
    for (const RayLight *light = scene->lights; light < scene->lights + scene->light_count;
         light++) {
        buffer_printf(json, "{'type': '%s', ",
                      light->type == 'd'   ? "directional"
                      : light->type == 'p' ? "point"
                                           : "spot");
        if (light->type != 'd') {
            write_point(json, "position", add_scaled(shift, light->position, scale));
        }
        if (light->type != 'p') {
            write_point(json, "direction", light->direction);
        }
        if (light->type == 's') {
            buffer_printf(json, "'inner': %g, 'outer': %g, ", light->inner, light->outer);
        }
        buffer_printf(json, "'intensity': %.12g},",
                      light->intensity * (light->type == 'd' ? 1 : scale * scale));
    }
    buffer_append_text(json, "], 'objects': [");
    for (const Solid *solid = scene->solids; solid < scene->solids + scene->solid_count; solid++) {
        const Point size = add_scaled((Point){0}, solid->size, scale);
        if (solid->radius) {
            buffer_printf(json, "{'shape': 'sphere', 'radius': %.12g, ", solid->radius * scale);
        } else if (size.y == 0) {
            buffer_printf(json, "{'shape': 'plane', 'size': [%.12g, %.12g], ", size.x, size.z);
        } else {
            buffer_append_text(json, "{'shape': 'box', ");
            write_point(json, "size", size);
        }
        write_point(json, "position", add_scaled(shift, solid->center, scale));
        buffer_printf(json, "'rotation': [0, %g, 0], 'material': {'color': %g}},", solid->rotation,
                      ALBEDO);
    }
    buffer_append_text(json, "]}");
}

typedef struct {
    double distance; // Infinite for a miss.
    Point normal;
    int face;
} Hit;

static Hit hit_sphere(const Solid *sphere, Point from, Point direction) {
    const Point offset = add_scaled(from, sphere->center, -1);
    const double middle = -dot(offset, direction);
    const double discriminant =
        middle * middle - dot(offset, offset) + sphere->radius * sphere->radius;
    if (discriminant < 0 || middle - sqrt(discriminant) <= 0) {
        return (Hit){.distance = INFINITY};
    }
    const double distance = middle - sqrt(discriminant);
    return (Hit){distance, normalize(add_scaled(offset, direction, distance)), 0};
}

static Hit hit_box(const Solid *box, Point from, Point direction) {
    const Point o = rotate_y(add_scaled(from, box->center, -1), -box->rotation);
    const Point d = rotate_y(direction, -box->rotation);
    const double start[] = {o.x, o.y, o.z};
    const double local_direction[] = {d.x, d.y, d.z};
    const double half[] = {box->size.x / 2, box->size.y / 2, box->size.z / 2};
    Hit hit = {.distance = INFINITY};
    for (int face = 0; face < 6; face++) {
        const int a = face / 2;
        const int b = (a + 1) % 3;
        const int c = (a + 2) % 3;
        const double t = ((face % 2 ? half[a] : -half[a]) - start[a]) / local_direction[a];
        if (t > 0 && t < hit.distance && fabs(start[b] + t * local_direction[b]) <= half[b] &&
            fabs(start[c] + t * local_direction[c]) <= half[c]) {
            const double normal_sign = local_direction[a] > 0 ? -1 : 1;
            hit = (Hit){t,
                        rotate_y((Point){normal_sign * (a == 0), normal_sign * (a == 1),
                                         normal_sign * (a == 2)},
                                 box->rotation),
                        face};
        }
    }
    return hit;
}

static Hit cast(const RayScene *scene, Point from, Point direction) {
    Hit nearest = {.distance = INFINITY, .face = -1};
    for (int i = 0; i < scene->solid_count; i++) {
        const Solid *solid = &scene->solids[i];
        const Hit hit = (solid->radius ? hit_sphere : hit_box)(solid, from, direction);
        if (hit.distance < nearest.distance) {
            nearest = hit;
            nearest.face += i * 6;
        }
    }
    return nearest;
}

typedef struct {
    double radiance;
    int face;
    unsigned blocked; // Bit i is set if light i is occluded.
} Sample;

static Sample shade(const RayScene *scene, Point from, Point direction) {
    const Hit hit = cast(scene, from, direction);
    Sample sample = {hit.face < 0 ? 0 : ALBEDO * AMBIENT, hit.face, 0};
    for (int i = 0; hit.face >= 0 && i < scene->light_count; i++) {
        const Point at = add_scaled(add_scaled(from, direction, hit.distance), hit.normal, 1e-7);
        const RayLight *light = &scene->lights[i];
        const bool directional = light->type == 'd';
        const Point offset = directional ? add_scaled((Point){0}, light->direction, -1)
                                         : add_scaled(light->position, at, -1);
        const Point L = normalize(offset);
        double radiance = light->intensity * fmax(dot(hit.normal, L), 0) /
                          (directional ? 1 : dot(offset, offset));
        if (light->type == 's') {
            const double inner = cos(light->inner * M_PI / 180);
            const double outer = cos(light->outer * M_PI / 180);
            radiance *=
                fmin(fmax((-dot(L, normalize(light->direction)) - outer) / (inner - outer), 0), 1);
        }
        if (radiance > 0 &&
            cast(scene, at, L).distance < (directional ? INFINITY : sqrt(dot(offset, offset)))) {
            sample.blocked |= 1U << i;
        } else {
            sample.radiance += ALBEDO * radiance;
        }
    }
    return sample;
}

static Sample trace_pixel(const RayScene *scene, int x, int y) {
    const Point forward = normalize(add_scaled(scene->target, scene->eye, -1));
    const Point right = normalize(cross(forward, (Point){0, 1, 0}));
    const double height =
        scene->ortho_height ? scene->ortho_height : 2 * tan(scene->fov * M_PI / 360);
    const double step = height / scene->height;
    const Point offset =
        add_scaled(add_scaled((Point){0}, right, (x + 0.5 - scene->width / 2.0) * step),
                   cross(forward, right), (y + 0.5 - scene->height / 2.0) * step);
    return scene->ortho_height
               ? shade(scene, add_scaled(scene->eye, offset, 1), forward)
               : shade(scene, scene->eye, normalize(add_scaled(forward, offset, 1)));
}

static bool is_near_edge(const Sample *sample, int width) {
    bool near = false;
    for (int i = 0; i < 25; i++) {
        const Sample *other = sample + (ptrdiff_t)(i / 5 - 2) * width + (i % 5 - 2);
        near |= other->face != sample->face || other->blocked != sample->blocked;
    }
    return near;
}

RayComparison ray_compare(const RayScene *scene, const Image *image) {
    const int width = scene->width + 4;
    const int height = scene->height + 4;
    Sample *samples = calloc((size_t)width * (size_t)height, sizeof *samples);
    REQUIRE(samples && image->width == scene->width && image->height == scene->height,
            "no samples");
    for (int i = 0; i < width * height; i++) {
        samples[i] = trace_pixel(scene, i % width - 2, i / width - 2);
    }
    RayComparison counts = {0};
    for (int y = 0; y < scene->height; y++) {
        for (int x = 0; x < scene->width; x++) {
            const Sample *sample = &samples[(y + 2) * width + x + 2];
            if (!is_near_edge(sample, width)) {
                counts.compared++;
                counts.shadowed += sample->blocked != 0;
                counts.wrong += fabs(image_pixel(image, x, y)[1] - srgb_byte(sample->radiance)) > 8;
            }
        }
    }
    free(samples);
    return (RayComparison){counts.wrong / counts.compared,
                           counts.compared / scene->width / scene->height,
                           counts.shadowed / counts.compared};
}
