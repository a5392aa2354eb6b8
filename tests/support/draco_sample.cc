#include "support/draco_sample.h"

#include <draco/compression/encode.h>
#include <draco/mesh/triangle_soup_mesh_builder.h>

size_t draco_sample(const float *positions, const uint8_t *colors, uint32_t triangles, char *out,
                    size_t capacity) {
    draco::TriangleSoupMeshBuilder builder;
    builder.Start(static_cast<int>(triangles));
    const int position =
        builder.AddAttribute(draco::GeometryAttribute::POSITION, 3, draco::DT_FLOAT32);
    const int color = builder.AddAttribute(draco::GeometryAttribute::COLOR, 3, draco::DT_UINT8);
    for (draco::FaceIndex face(0); face < triangles; ++face, positions += 9, colors += 9) {
        builder.SetAttributeValuesForFace(position, face, positions, positions + 3, positions + 6);
        builder.SetAttributeValuesForFace(color, face, colors, colors + 3, colors + 6);
    }
    draco::EncoderBuffer buffer;
    if (!draco::Encoder().EncodeMeshToBuffer(*builder.Finalize(), &buffer).ok() ||
        buffer.size() > capacity) {
        return 0;
    }
    memcpy(out, buffer.data(), buffer.size());
    return buffer.size();
}
