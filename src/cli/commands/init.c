#include "base/files/file.h"
#include "cli/commands/commands.h"
#include "cli/console.h"

#include <string.h>
#include <sys/stat.h>

// The starter scene. write_starter replaces its single quotes with double quotes.
static const char starter[] =
    "{\n"
    "  'version': 1,\n"
    "  'description': 'A starter scene. `gnomon keys` lists all that it may hold.',\n"
    "  'image': {'size': [1280, 720], 'background': '#1c2029'},\n"
    "  'camera': {'position': [2.6, 2.3, 5.6], 'target': [0, 0.5, 0], 'fov': 32},\n"
    "  'ambient': [0.1, 0.115, 0.15],\n"
    "  'fog': {'mode': 'linear', 'start': 7, 'end': 12},\n"
    "  'lights': [\n"
    "    {'name': 'sun', 'type': 'directional', 'direction': [1, -1.1, -0.5], 'color': '#fff0dc',\n"
    "     'intensity': 1.1, 'shadow_filter': 'soft'},\n"
    "    {'name': 'lamp', 'type': 'point', 'position': [3, 2.5, 2], 'color': '#b5cfff',\n"
    "     'intensity': 3, 'shadows': false}\n"
    "  ],\n"
    "  'materials': {\n"
    "    'stone': {'color': '#b9b4aa'},\n"
    "    'glaze': {'color': '#d2452f', 'specular': 0.6, 'shininess': 120},\n"
    "    'paint': {'color': '#2f7f9e', 'specular': 0.15},\n"
    "    'brass': {'color': '#e6ad45', 'specular': '#ffe2a8', 'shininess': 50}\n"
    "  },\n"
    "  'objects': [\n"
    "    {'name': 'ground', 'shape': 'plane', 'size': 40, 'material': {'color': '#596070'}},\n"
    "    {'name': 'plinth', 'shape': 'cylinder', 'radius': 2, 'height': 0.12, 'segments': 128,\n"
    "     'position': [0, 0.06, 0], 'material': 'stone'},\n"
    "    {'name': 'ball', 'shape': 'sphere', 'radius': 0.45, 'position': [0.1, 0.57, 1],\n"
    "     'material': 'glaze'},\n"
    "    {'name': 'crate', 'shape': 'box', 'size': 0.9, 'position': [-1, 0.57, -0.1],\n"
    "     'rotation': [0, -12, 0], 'material': 'paint',\n"
    "     'children': [\n"
    "       {'shape': 'cone', 'radius': 0.28, 'height': 0.5, 'position': [0, 0.7, 0],\n"
    "        'material': 'stone'}\n"
    "     ]},\n"
    "    {'name': 'ring', 'shape': 'torus', 'radius': 0.5, 'tube_radius': 0.15,\n"
    "     'position': [0.9, 0.77, -0.5], 'material': 'brass',\n"
    "     'rotation': {'keys': [[0, [90, -10, 0]], [2, [90, 170, 0]]]}}\n"
    "  ],\n"
    "  'animation': {'fps': 24, 'duration': 2}\n"
    "}\n";

static bool write_starter(const char *path, Error *error) {
    // Use lstat so that a dangling symbolic link, which would be replaced too, counts as existing.
    struct stat status;
    if (strcmp(path, "-") != 0 && lstat(path, &status) == 0) {
        return FAIL(error, STATUS_OUTPUT, "%s: already exists; name a new file", path);
    }
    char text[sizeof starter];
    memcpy(text, starter, sizeof text);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    return file_write(path, text, sizeof text - 1, error);
}

Status command_init(const Arguments *arguments) {
    const char *path = arguments->inputs.count > 0 ? arguments->inputs.items[0] : "scene.json";
    Error error;
    return write_starter(path, &error) ? STATUS_OK : console_fail(&error);
}
