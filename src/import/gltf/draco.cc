#include "import/gltf/draco.h"

#include <draco/compression/decode.h>

struct DracoMesh {
    draco::Mesh mesh;
};

DracoMesh *draco_decode(const uint8_t *bytes, size_t size) {
    try {
        draco::DecoderBuffer buffer;
        buffer.Init(reinterpret_cast<const char *>(bytes), size);
        auto decoded = std::make_unique<DracoMesh>();
        const bool ok = draco::Decoder().DecodeBufferToGeometry(&buffer, &decoded->mesh).ok();
        return ok ? decoded.release() : nullptr;
    } catch (const std::exception &) {
        return nullptr;
    }
}

void draco_destroy(DracoMesh *mesh) {
    delete mesh;
}

size_t draco_vertex_count(const DracoMesh *mesh) {
    return mesh->mesh.num_points();
}

size_t draco_index_count(const DracoMesh *mesh) {
    return size_t{mesh->mesh.num_faces()} * 3;
}

void draco_copy_indices(const DracoMesh *mesh, uint32_t *indices) {
    for (draco::FaceIndex face(0); face < mesh->mesh.num_faces(); ++face) {
        for (const draco::PointIndex &corner : mesh->mesh.face(face)) {
            *indices++ = corner.value();
        }
    }
}

static const draco::PointAttribute *attribute_of(const DracoMesh *mesh, size_t id) {
    return id < UINT32_MAX ? mesh->mesh.GetAttributeByUniqueId(static_cast<uint32_t>(id)) : nullptr;
}

bool draco_layout(const DracoMesh *mesh, size_t id, DracoLayout *layout) {
    static const std::pair<draco::DataType, unsigned> components[] = {
        {draco::DT_INT8, 5120},   {draco::DT_UINT8, 5121},  {draco::DT_INT16, 5122},
        {draco::DT_UINT16, 5123}, {draco::DT_UINT32, 5125}, {draco::DT_FLOAT32, 5126}};
    const draco::PointAttribute *attribute = attribute_of(mesh, id);
    for (const auto &[type, component] : components) {
        if (attribute && attribute->data_type() == type) {
            const size_t width = attribute->num_components();
            *layout = {component, width, width * static_cast<size_t>(draco::DataTypeLength(type))};
            return attribute->byte_stride() == static_cast<int64_t>(layout->item_size);
        }
    }
    return false;
}

bool draco_copy_attribute(const DracoMesh *mesh, size_t id, uint8_t *items) {
    const draco::PointAttribute *attribute = attribute_of(mesh, id);
    const auto size = static_cast<size_t>(attribute->byte_stride());
    if (!attribute->buffer() || (!attribute->is_mapping_identity() &&
                                 attribute->indices_map_size() < mesh->mesh.num_points())) {
        return false;
    }
    const size_t stored = attribute->buffer()->data_size() / size;
    for (draco::PointIndex point(0); point < mesh->mesh.num_points(); ++point, items += size) {
        if (attribute->mapped_index(point).value() >= stored) {
            return false;
        }
        attribute->GetMappedValue(point, items);
    }
    return true;
}
