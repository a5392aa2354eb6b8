#include "scene/poses.h"

#include "base/files/json_size.h"
#include "base/files/text.h"
#include "image/image.h"
#include "scene/schema/source.h"
#include "scene/schema/value.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    Source source;
    json_object *root, *frame;
    char path[64]; // the JSON path of `frame`
    Error *error;
} PoseReader;

// Reads a number from the frame, or else from the top level of the file. Leaves *number unchanged
// if neither has the key.
static bool read_number(const PoseReader *reader, const char *key, double *number) {
    json_object *in_frame = json_member(reader->frame, key);
    json_object *json = in_frame ? in_frame : json_member(reader->root, key);
    if (json && !value_read_number(json, number, reader->error)) {
        char path[96];
        snprintf(path, sizeof path, "%s%s%s", in_frame ? reader->path : "", in_frame ? "." : "",
                 key);
        source_blame(&reader->source, path, reader->error);
        return false;
    }
    return true;
}

static bool read_lens(const PoseReader *reader, const int image_size[2], Pinhole *lens) {
    static const char *const keys[2][4] = {{"w", "camera_angle_x", "fl_x", "cx"},
                                           {"h", "camera_angle_y", "fl_y", "cy"}};
    for (int i = 0; i < 2; i++) {
        double size = image_size[i];
        double angle = 0;
        if (!read_number(reader, keys[i][0], &size) || !read_number(reader, keys[i][1], &angle)) {
            return false;
        }
        double focal = angle > 0 ? size / 2 / tan(angle / 2) : 0;
        double center = size / 2;
        if (!read_number(reader, keys[i][2], &focal) || !read_number(reader, keys[i][3], &center)) {
            return false;
        }
        if (size < 1 || size > IMAGE_MAX_SIDE || focal < 0 || angle < 0 || angle >= M_PI) {
            return FAIL_AT(
                &reader->source, reader->path, reader->error,
                "%s must be from 1 to %d, %s under pi (it is in radians), and %s above 0",
                keys[i][0], IMAGE_MAX_SIDE, keys[i][1], keys[i][2]);
        }
        lens->size.raw[i] = (float)size;
        lens->focal.raw[i] = (float)focal;
        lens->center.raw[i] = (float)center;
    }
    for (int i = 0; i < 2; i++) {
        lens->focal.raw[i] = lens->focal.raw[i] > 0 ? lens->focal.raw[i] : lens->focal.raw[1 - i];
    }
    const char *model = json_object_get_string(json_member(reader->root, "camera_model"));
    lens->orthographic = model && strncmp(model, "ORTHO", 5) == 0;
    return true;
}

static bool read_matrix(const PoseReader *reader, RecordedPose *pose) {
    json_object *rows = json_member(reader->frame, "transform_matrix");
    mat4s matrix = glms_mat4_identity();
    bool ok = json_count(rows) == 3 || json_count(rows) == 4;
    for (size_t i = 0; ok && i < 12; i++) {
        json_object *row = json_object_array_get_idx(rows, i / 4);
        double number = 0;
        ok = json_count(row) == 4 &&
             value_read_number(json_object_array_get_idx(row, i % 4), &number, reader->error);
        matrix.raw[i % 4][i / 4] = (float)number;
    }
    if (!ok) {
        return FAIL_AT(&reader->source, reader->path, reader->error,
                       "needs \"transform_matrix\": 4 rows of 4 numbers");
    }
    pose->position = glms_vec3(matrix.col[3]);
    for (int i = 0; i < 3; i++) {
        matrix.col[i] = glms_vec4(normalize_or(glms_vec3(matrix.col[i]), glms_vec3_zero()), 0);
    }
    if (glms_mat3_det(glms_mat4_pick3(matrix)) < 0.99F) {
        return FAIL_AT(
            &reader->source, reader->path, reader->error,
            "\"transform_matrix\" mirrors or shears; it must turn and move, camera to world");
    }
    const versors quaternion = glms_quat_normalize(glms_mat4_quat(matrix));
    pose->rotation = (vec4s){{quaternion.x, quaternion.y, quaternion.z, quaternion.w}};
    return true;
}

static bool is_distorted(const PoseReader *reader) {
    static const char *const keys[] = {"k1", "k2", "k3", "k4", "p1", "p2"};
    bool distorted = false;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        distorted |= json_object_get_double(json_member(reader->root, keys[i])) != 0 ||
                     json_object_get_double(json_member(reader->frame, keys[i])) != 0;
    }
    return distorted;
}

static bool read_frames(PoseReader *reader, Poses *poses, const int image_size[2], Arena *arena,
                        Warnings *warnings) {
    json_object *frames = json_member(reader->root, "frames");
    if (json_count(frames) == 0) {
        return FAIL_AT(&reader->source, "", reader->error, "needs \"frames\", a list of poses");
    }
    RecordedPose *items = arena_alloc(arena, json_count(frames), sizeof *items);
    if (!items) {
        return FAIL_MEMORY(reader->error);
    }
    *poses = (Poses){items, json_count(frames)};
    for (size_t i = poses->count; i-- > 0;) {
        reader->frame = json_object_array_get_idx(frames, i);
        snprintf(reader->path, sizeof reader->path, "frames[%zu]", i);
        if (!read_matrix(reader, &items[i]) || !read_lens(reader, image_size, &items[i].lens)) {
            return false;
        }
    }
    // The loop has left the reader at the first frame.
    if (json_member(reader->root, "w") || json_member(reader->frame, "w")) {
        poses->size[0] = (int)lroundf(items[0].lens.size.x);
        poses->size[1] = (int)lroundf(items[0].lens.size.y);
    }
    return !is_distorted(reader) ||
           strings_add(&warnings->lines, "%s: lens distortion is not drawn", reader->source.name) ||
           FAIL_MEMORY(reader->error);
}

bool poses_load(Poses *poses, const char *path, const int image_size[2], Arena *arena,
                Warnings *warnings, Error *error) {
    PoseReader reader = {.source = {.name = path}, .error = error};
    const bool ok = json_size_check(path, error) && text_read(path, &reader.source.text, error) &&
                    json_parse(reader.source.text.data, path, &reader.root, error) &&
                    read_frames(&reader, poses, image_size, arena, warnings);
    json_object_put(reader.root);
    source_destroy(&reader.source);
    return ok;
}
