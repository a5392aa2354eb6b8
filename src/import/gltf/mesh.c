#include "import/gltf/mesh.h"

#include "import/gltf/material.h"
#include "import/gltf/primitive.h"

#include <stdio.h>

// The optional vertex attributes that a part's materials need. Unneeded ones are not loaded.
typedef struct {
    bool second_uvs, tangents;
    int tangent_set;
} AttributeNeeds;

static void add_needs(const Material *material, AttributeNeeds *needs) {
    for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
        needs->second_uvs |= material->maps[slot].sampling.uv_set == 1;
    }
    const Map *map = material_tangent_map(material);
    if (map && !needs->tangents) {
        needs->tangents = true;
        needs->tangent_set = map->sampling.uv_set;
    }
}

static bool read_materials(Gltf *gltf, const json_object *json, Part *part, AttributeNeeds *needs) {
    if (!gltf_material(gltf, json, &part->material)) {
        return false;
    }
    add_needs(&gltf->model->materials.items[part->material], needs);
    const json_object *mappings =
        gltf_array(gltf, gltf_extension(gltf, json, "KHR_materials_variants"), "mappings");
    const size_t count = gltf->model->hierarchy.variant_count;
    size_t *variants = mappings ? gltf_alloc_in_model(gltf, count, sizeof *variants) : NULL;
    for (size_t i = 0; variants && i < count; i++) {
        variants[i] = part->material;
    }
    for (size_t i = 0; variants && i < json_count(mappings); i++) {
        const json_object *mapping = gltf_at(gltf, mappings, i);
        const json_object *chosen = gltf_array(gltf, mapping, "variants");
        size_t material;
        if (!gltf_material(gltf, mapping, &material)) {
            return false;
        }
        add_needs(&gltf->model->materials.items[material], needs);
        for (size_t j = 0; j < json_count(chosen); j++) {
            const size_t variant = gltf_index_at(gltf, chosen, j, count, "variants");
            if (variant != NO_ITEM) {
                variants[variant] = material;
            }
        }
    }
    part->variants = variants;
    return !gltf->failed;
}

// Returns the accessor's item for each of the mesh's vertices, as vectors of `width` floats. The
// caller frees the result. Returns NULL if `accessor` is NULL.
static void *gather(GltfPrimitive *primitive, const Accessor *accessor, size_t count,
                    size_t width) {
    float *items =
        accessor ? gltf_alloc(primitive->gltf, NULL, count, width * sizeof(float)) : NULL;
    if (items) {
        accessor_read(accessor, primitive->source_indices, count, items, width);
    }
    return items;
}

static const Accessor *attribute(GltfPrimitive *primitive, const char *name, size_t width) {
    return primitive_attribute(primitive, primitive->attributes, name, width, width);
}

static vec2s *gather_uvs(GltfPrimitive *primitive, const Accessor *accessor, size_t count) {
    vec2s *uvs = gather(primitive, accessor, count, 2);
    for (size_t i = 0; uvs && i < count; i++) {
        uvs[i].y = 1 - uvs[i].y;
    }
    return uvs;
}

// Normalises the vectors, because quantised directions have only approximately unit length.
static vec4s *gather_directions(GltfPrimitive *primitive, const Accessor *accessor, size_t count) {
    vec4s *items = gather(primitive, accessor, count, 4);
    for (size_t i = 0; items && i < count; i++) {
        items[i] =
            glms_vec4(normalize_or(glms_vec3(items[i]), VEC3(0, 1, 0)), items[i].w < 0 ? -1 : 1);
    }
    return items;
}

static bool read_positions_and_colors(GltfPrimitive *primitive, Mesh *mesh) {
    Gltf *gltf = primitive->gltf;
    const size_t count = mesh->vertex_count;
    const Accessor *positions = attribute(primitive, "POSITION", 3);
    mesh->positions = gltf_alloc(gltf, NULL, count, sizeof *mesh->positions);
    if (!positions || !mesh->positions) {
        return false;
    }
    if (!accessor_read(positions, primitive->source_indices, count, (float *)mesh->positions, 3)) {
        return GLTF_FAIL(gltf, positions->json, NULL, "holds a position that is not finite");
    }
    const Accessor *colors = primitive_attribute(primitive, primitive->attributes, "COLOR_0", 3, 4);
    mesh->colors = gather(primitive, colors, count, 4);
    for (size_t i = 0; mesh->colors && i < count; i++) {
        mesh->colors[i].w = colors->width == 3 ? 1 : mesh->colors[i].w;
        mesh->colors[i] = glms_vec4_clamp(mesh->colors[i], 0, 1);
    }
    return !gltf->failed;
}

static bool read_vertices(GltfPrimitive *primitive, AttributeNeeds needs, bool flat, Mesh *mesh) {
    Gltf *gltf = primitive->gltf;
    const Accessor *uvs[] = {attribute(primitive, "TEXCOORD_0", 2),
                             needs.second_uvs ? attribute(primitive, "TEXCOORD_1", 2) : NULL};
    needs.tangents &= mesh->primitive == PRIMITIVE_TRIANGLES;
    // The glTF specification requires tangents to be ignored if there are no normals.
    const Accessor *tangents = needs.tangents && !flat ? attribute(primitive, "TANGENT", 4) : NULL;
    const bool generate = needs.tangents && !tangents && uvs[needs.tangent_set];
    if (!(flat ? primitive_select_corners : primitive_select_used)(primitive, mesh) ||
        (generate && !flat && !primitive_split_seams(primitive, uvs[needs.tangent_set], mesh)) ||
        !read_positions_and_colors(primitive, mesh)) {
        return false;
    }
    const size_t count = mesh->vertex_count;
    mesh->uvs = gather_uvs(primitive, uvs[0], count);
    mesh->second_uvs = gather_uvs(primitive, uvs[1], count);
    mesh->tangents = gather_directions(primitive, tangents, count);
    mesh->normals = flat ? gltf_alloc(gltf, NULL, count, sizeof *mesh->normals)
                         : gather_directions(primitive, attribute(primitive, "NORMAL", 3), count);
    if (gltf->failed) {
        return false;
    }
    if (flat) {
        mesh_set_flat_normals(mesh);
    }
    return !generate ||
           gltf_check(gltf, mesh_add_tangents_for(mesh, needs.tangent_set, gltf->error));
}

static const vec3s *read_offsets(GltfPrimitive *primitive, const json_object *target,
                                 const char *name, size_t count) {
    const Accessor *accessor = primitive_attribute(primitive, target, name, 3, 3);
    vec3s *offsets = accessor ? gltf_alloc_in_model(primitive->gltf, count, sizeof *offsets) : NULL;
    if (offsets) {
        accessor_read(accessor, primitive->source_indices, count, (float *)offsets, 3);
    }
    return offsets;
}

static void read_morph_targets(GltfPrimitive *primitive, const Mesh *mesh, Deformer *deformer) {
    Gltf *gltf = primitive->gltf;
    const json_object *list = gltf_array(gltf, primitive->json, "targets");
    MorphTarget *targets = gltf_alloc_in_model(gltf, json_count(list), sizeof *targets);
    for (size_t i = 0; targets && i < json_count(list); i++) {
        const json_object *target = gltf_at(gltf, list, i);
        targets[i].positions = read_offsets(primitive, target, "POSITION", mesh->vertex_count);
        if (mesh->normals && !deformer->flat) {
            targets[i].normals = read_offsets(primitive, target, "NORMAL", mesh->vertex_count);
        }
        if (mesh->tangents && !deformer->flat) {
            targets[i].tangents = read_offsets(primitive, target, "TANGENT", mesh->vertex_count);
        }
    }
    deformer->targets = targets;
    deformer->target_count = json_count(list);
}

typedef struct {
    char text[32];
} AttributeName;

static AttributeName attribute_name(const char *kind, size_t set) {
    AttributeName name;
    snprintf(name.text, sizeof name.text, "%s_%zu", kind, set);
    return name;
}

// Reads JOINTS_n and WEIGHTS_n, where n is `set`, into four of each vertex's influences.
static bool read_influence_set(GltfPrimitive *primitive, size_t set, size_t vertex_count,
                               Influence *influences, Deformer *deformer) {
    const Accessor *joints = attribute(primitive, attribute_name("JOINTS", set).text, 4);
    const Accessor *weights = attribute(primitive, attribute_name("WEIGHTS", set).text, 4);
    if (!joints || !weights || !accessor_is_uint(joints)) {
        return GLTF_FAIL(primitive->gltf, primitive->attributes, attribute_name("JOINTS", set).text,
                         "needs whole numbers from 0, and WEIGHTS_%zu beside it", set);
    }
    for (size_t i = 0; i < vertex_count; i++) {
        float vertex_weights[4];
        accessor_read(weights, &primitive->source_indices[i], 1, vertex_weights, 4);
        for (size_t c = 0; c < 4; c++) {
            const uint32_t joint = accessor_uint(joints, primitive->source_indices[i], c);
            if (vertex_weights[c] > 0) {
                influences[i * deformer->influence_count + set * 4 + c] =
                    (Influence){joint, vertex_weights[c]};
                deformer->joints_needed =
                    joint < deformer->joints_needed ? deformer->joints_needed : (size_t)joint + 1;
            }
        }
    }
    return true;
}

static void read_influences(GltfPrimitive *primitive, size_t vertex_count, Deformer *deformer) {
    size_t sets = 0;
    while (json_member(primitive->attributes, attribute_name("JOINTS", sets).text)) {
        sets++;
    }
    const size_t per_vertex = deformer->influence_count = sets * 4;
    Influence *influences =
        gltf_alloc_in_model(primitive->gltf, vertex_count, per_vertex * sizeof *influences);
    for (size_t set = 0; set < sets; set++) {
        if (!influences ||
            !read_influence_set(primitive, set, vertex_count, influences, deformer)) {
            return;
        }
    }
    for (size_t first = 0; first < vertex_count * per_vertex; first += per_vertex) {
        double sum = 0;
        for (size_t i = first; i < first + per_vertex; i++) {
            sum += influences[i].weight;
        }
        for (size_t i = first; sum > 0 && i < first + per_vertex; i++) {
            influences[i].weight = (float)(influences[i].weight / sum);
        }
    }
    deformer->influences = influences;
}

static bool read_part(GltfPrimitive *primitive, Part *part) {
    Gltf *gltf = primitive->gltf;
    Mesh *mesh = &part->mesh;
    const bool flat =
        mesh->primitive == PRIMITIVE_TRIANGLES && !json_member(primitive->attributes, "NORMAL");
    AttributeNeeds needs = {0};
    if (!read_materials(gltf, primitive->json, part, &needs) ||
        !read_vertices(primitive, needs, flat, mesh)) {
        return false;
    }
    mesh_finish(mesh);
    if (json_count(gltf_array(gltf, primitive->json, "targets")) > 0 ||
        json_member(primitive->attributes, "JOINTS_0")) {
        Deformer *deformer = gltf_alloc_in_model(gltf, 1, sizeof *deformer);
        if (deformer) {
            deformer->flat = flat;
            read_morph_targets(primitive, mesh, deformer);
            read_influences(primitive, mesh->vertex_count, deformer);
        }
        part->deformer = deformer;
    }
    return !gltf->failed;
}

static bool read_mesh(Gltf *gltf, const json_object *json, GltfMesh *mesh) {
    Model *model = gltf->model;
    const json_object *primitives = gltf_array(gltf, json, "primitives");
    const char *name = gltf_name(gltf, json);
    mesh->first_part = model->parts.count;
    for (size_t i = 0; i < json_count(primitives) && !gltf->failed; i++) {
        const json_object *item = gltf_at(gltf, primitives, i);
        const size_t targets = json_count(gltf_array(gltf, item, "targets"));
        mesh->target_count = targets > mesh->target_count ? targets : mesh->target_count;
        Part part = {.name = name};
        GltfPrimitive primitive;
        if (primitive_open(&primitive, gltf, item, &part.mesh) && part.mesh.index_count > 0 &&
            read_part(&primitive, &part) &&
            (ARRAY_PUSH(&model->parts, part) || GLTF_FAIL(gltf, NULL, NULL, "out of memory"))) {
            mesh->part_count++;
        } else {
            mesh_destroy(&part.mesh);
        }
        primitive_close(&primitive);
    }
    return !gltf->failed;
}

bool gltf_read_meshes(Gltf *gltf) {
    Hierarchy *hierarchy = &gltf->model->hierarchy;
    const json_object *variants =
        gltf_array(gltf, gltf_extension(gltf, gltf->root, "KHR_materials_variants"), "variants");
    hierarchy->variants =
        gltf_alloc_in_model(gltf, json_count(variants), sizeof *hierarchy->variants);
    for (size_t i = 0; hierarchy->variants && i < json_count(variants); i++) {
        hierarchy->variants[hierarchy->variant_count++] =
            gltf_name(gltf, gltf_at(gltf, variants, i));
    }
    for (size_t i = 0; i < gltf_count(gltf, "meshes"); i++) {
        if (!read_mesh(gltf, gltf_item(gltf, "meshes", i), &gltf->meshes[i])) {
            return false;
        }
    }
    return !gltf->failed;
}
