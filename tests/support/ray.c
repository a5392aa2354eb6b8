#include "support/ray.h"

#include "support/render.h"

#define ALBEDO 0.8
#define AMBIENT 0.05

static Point along(Point from, Point direction, double distance) {
    return (Point){from.x + direction.x * distance, from.y + direction.y * distance,
                   from.z + direction.z * distance};
}

static double dot(Point a, Point b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static Point unit(Point a) {
    return along((Point){0}, a, 1 / sqrt(dot(a, a)));
}

static Point cross(Point a, Point b) {
    return (Point){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static Point turned(Point p, double degrees) {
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
    write_point(json, "position", along(shift, scene->eye, scale));
    write_point(json, "target", along(shift, scene->target, scale));
    buffer_printf(json, "'%s': %.12g}, 'lights': [", scene->ortho_height ? "ortho_height" : "fov",
                  scene->ortho_height ? scene->ortho_height * scale : scene->fov);
    for (const Lamp *lamp = scene->model_lights; lamp < scene->model_lights + scene->lamp_count;
         lamp++) {
        buffer_printf(json, "{'type': '%s', ",
                      lamp->type == 'd'   ? "directional"
                      : lamp->type == 'p' ? "point"
                                          : "spot");
        if (lamp->type != 'd') {
            write_point(json, "position", along(shift, lamp->position, scale));
        }
        if (lamp->type != 'p') {
            write_point(json, "direction", lamp->direction);
        }
        if (lamp->type == 's') {
            buffer_printf(json, "'inner': %g, 'outer': %g, ", lamp->inner, lamp->outer);
        }
        buffer_printf(json, "'intensity': %.12g},",
                      lamp->intensity * (lamp->type == 'd' ? 1 : scale * scale));
    }
    buffer_append_text(json, "], 'objects': [");
    for (const Solid *solid = scene->solids; solid < scene->solids + scene->solid_count; solid++) {
        const Point size = along((Point){0}, solid->size, scale);
        if (solid->radius) {
            buffer_printf(json, "{'shape': 'sphere', 'radius': %.12g, ", solid->radius * scale);
        } else if (size.y == 0) {
            buffer_printf(json, "{'shape': 'plane', 'size': [%.12g, %.12g], ", size.x, size.z);
        } else {
            buffer_append_text(json, "{'shape': 'box', ");
            write_point(json, "size", size);
        }
        write_point(json, "position", along(shift, solid->center, scale));
        buffer_printf(json, "'rotation': [0, %g, 0], 'material': {'color': %g}},", solid->turn,
                      ALBEDO);
    }
    buffer_append_text(json, "]}");
}

typedef struct {
    double distance; // infinite for a miss
    Point normal;
    int face;
} Hit;

static Hit hit_sphere(const Solid *sphere, Point from, Point direction) {
    const Point offset = along(from, sphere->center, -1);
    const double middle = -dot(offset, direction);
    const double square = middle * middle - dot(offset, offset) + sphere->radius * sphere->radius;
    if (square < 0 || middle - sqrt(square) <= 0) {
        return (Hit){.distance = INFINITY};
    }
    const double distance = middle - sqrt(square);
    return (Hit){distance, unit(along(offset, direction, distance)), 0};
}

static Hit hit_box(const Solid *box, Point from, Point direction) {
    const Point o = turned(along(from, box->center, -1), -box->turn);
    const Point d = turned(direction, -box->turn);
    const double start[] = {o.x, o.y, o.z};
    const double way[] = {d.x, d.y, d.z};
    const double half[] = {box->size.x / 2, box->size.y / 2, box->size.z / 2};
    Hit hit = {.distance = INFINITY};
    for (int face = 0; face < 6; face++) {
        const int a = face / 2;
        const int b = (a + 1) % 3;
        const int c = (a + 2) % 3;
        const double t = ((face % 2 ? half[a] : -half[a]) - start[a]) / way[a];
        if (t > 0 && t < hit.distance && fabs(start[b] + t * way[b]) <= half[b] &&
            fabs(start[c] + t * way[c]) <= half[c]) {
            const double back = way[a] > 0 ? -1 : 1;
            hit = (Hit){
                t, turned((Point){back * (a == 0), back * (a == 1), back * (a == 2)}, box->turn),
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
    double light;
    int face;
    unsigned blocked; // a bit for each lamp
} Sample;

static Sample shade(const RayScene *scene, Point from, Point direction) {
    const Hit hit = cast(scene, from, direction);
    Sample sample = {hit.face < 0 ? 0 : ALBEDO * AMBIENT, hit.face, 0};
    for (int i = 0; hit.face >= 0 && i < scene->lamp_count; i++) {
        const Point at = along(along(from, direction, hit.distance), hit.normal, 1e-7);
        const Lamp *lamp = &scene->model_lights[i];
        const bool far = lamp->type == 'd';
        const Point offset =
            far ? along((Point){0}, lamp->direction, -1) : along(lamp->position, at, -1);
        const Point L = unit(offset);
        double light =
            lamp->intensity * fmax(dot(hit.normal, L), 0) / (far ? 1 : dot(offset, offset));
        if (lamp->type == 's') {
            const double inner = cos(lamp->inner * M_PI / 180);
            const double outer = cos(lamp->outer * M_PI / 180);
            light *= fmin(fmax((-dot(L, unit(lamp->direction)) - outer) / (inner - outer), 0), 1);
        }
        if (light > 0 &&
            cast(scene, at, L).distance < (far ? INFINITY : sqrt(dot(offset, offset)))) {
            sample.blocked |= 1U << i;
        } else {
            sample.light += ALBEDO * light;
        }
    }
    return sample;
}

static Sample trace_pixel(const RayScene *scene, int x, int y) {
    const Point ahead = unit(along(scene->target, scene->eye, -1));
    const Point right = unit(cross(ahead, (Point){0, 1, 0}));
    const double height =
        scene->ortho_height ? scene->ortho_height : 2 * tan(scene->fov * M_PI / 360);
    const double step = height / scene->height;
    const Point aside = along(along((Point){0}, right, (x + 0.5 - scene->width / 2.0) * step),
                              cross(ahead, right), (y + 0.5 - scene->height / 2.0) * step);
    return scene->ortho_height ? shade(scene, along(scene->eye, aside, 1), ahead)
                               : shade(scene, scene->eye, unit(along(ahead, aside, 1)));
}

static bool is_near_edge(const Sample *sample, int width) {
    bool near = false;
    for (int i = 0; i < 25; i++) {
        const Sample *other = sample + (ptrdiff_t)(i / 5 - 2) * width + (i % 5 - 2);
        near |= other->face != sample->face || other->blocked != sample->blocked;
    }
    return near;
}

RayVerdict ray_judge(const RayScene *scene, const Image *image) {
    const int width = scene->width + 4;
    const int height = scene->height + 4;
    Sample *samples = calloc((size_t)width * (size_t)height, sizeof *samples);
    REQUIRE(samples && image->width == scene->width && image->height == scene->height,
            "no samples");
    for (int i = 0; i < width * height; i++) {
        samples[i] = trace_pixel(scene, i % width - 2, i / width - 2);
    }
    RayVerdict counts = {0};
    for (int y = 0; y < scene->height; y++) {
        for (int x = 0; x < scene->width; x++) {
            const Sample *sample = &samples[(y + 2) * width + x + 2];
            if (!is_near_edge(sample, width)) {
                counts.judged++;
                counts.shadowed += sample->blocked != 0;
                counts.wrong += fabs(image_pixel(image, x, y)[1] - srgb_byte(sample->light)) > 8;
            }
        }
    }
    free(samples);
    return (RayVerdict){counts.wrong / counts.judged, counts.judged / scene->width / scene->height,
                        counts.shadowed / counts.judged};
}
