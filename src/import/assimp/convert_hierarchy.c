// Writes a rig as the reply's nodes, parts, clips and cameras.
//
// Parts have their transforms at rest applied to their vertices, as in every format that assimp
// reads, so that their bounds are tight. A node that never moves is therefore sent as the identity.
// Each part and camera hangs from a nameless leaf, which makes up for what was applied or left out.
#include "import/assimp/convert.h"

typedef struct {
    Import *import;
    const Rig *rig;
    uint32_t node_count; // in the reply
    uint32_t *sent;      // the reply's index for each node of the rig
    bool *moves;         // by node of the rig: it or an ancestor is animated
    uint32_t *leaves;    // the reply's node for each use of a mesh
} Writer;

// The caller writes the node's three arrays.
static uint32_t start_node(Writer *writer, const char *name, ReplyNode node) {
    reply_start(&writer->import->reply, RECORD_NODE, name);
    reply_put(&writer->import->reply, &node, sizeof node);
    return writer->node_count++;
}

static uint32_t write_plain_node(Writer *writer, const char *name, ReplyNode node) {
    const uint32_t index = start_node(writer, name, node);
    for (int i = 0; i < 3; i++) {
        reply_put(&writer->import->reply, NULL, 0);
    }
    return index;
}

static ReplyNode child_of(const Writer *writer, size_t parent, mat4s local, bool shown) {
    return (ReplyNode){local,
                       {.rotation = {{0, 0, 0, 1}}, .scale = {{1, 1, 1}}},
                       parent == NO_ITEM ? 0 : writer->sent[parent] + 1,
                       shown};
}

// Converts a transform that is relative to a node of the rig to one relative to the node as sent.
static mat4s as_sent(const Writer *writer, size_t node, mat4s matrix) {
    return writer->moves[node] ? matrix
                               : glms_mat4_mul(writer->rig->nodes.items[node].world, matrix);
}

static void write_node(Writer *writer, size_t index) {
    const RigNode *node = &writer->rig->nodes.items[index];
    const bool has_parent = node->parent != NO_ITEM;
    ReplyNode reply = child_of(writer, node->parent, glms_mat4_identity(), false);
    writer->moves[index] = node->animated || (has_parent && writer->moves[node->parent]);
    if (writer->moves[index]) {
        if (has_parent && !writer->moves[node->parent]) {
            reply.local = writer->rig->nodes.items[node->parent].world;
            reply.parent = write_plain_node(writer, "", reply) + 1;
        }
        reply.local = node->local;
        reply.trs = node->trs;
    }
    writer->sent[index] = write_plain_node(writer, node->name, reply);
}

// Whether a transform can be undone without much loss. One that starts at a scale of 0 cannot.
static bool is_invertible(mat4s matrix) {
    const mat4s product = glms_mat4_mul(glms_mat4_inv(matrix), matrix);
    float error = 0;
    for (int i = 0; i < 9; i++) {
        error += fabsf(product.raw[i / 3][i % 3] - (float)(i / 3 == i % 3));
    }
    return error < 1e-4F;
}

// `undo` takes the part's vertices back to the mesh's own space.
static void write_deformation(Writer *writer, const Deformation *deformation, mat4s undo) {
    Buffer *reply = &writer->import->reply;
    uint64_t size = deformation->joint_count * sizeof(uint32_t);
    buffer_append(reply, &size, sizeof size);
    for (size_t i = 0; i < deformation->joint_count; i++) {
        buffer_append(reply, &writer->sent[deformation->joints[i].node], sizeof(uint32_t));
    }
    size = deformation->joint_count * sizeof(mat4s);
    buffer_append(reply, &size, sizeof size);
    for (size_t i = 0; i < deformation->joint_count; i++) {
        const RigJoint *joint = &deformation->joints[i];
        const mat4s bind = as_sent(writer, joint->node, glms_mat4_mul(joint->inverse_bind, undo));
        buffer_append(reply, &bind, sizeof bind);
    }
    reply_put(reply, deformation->weights, deformation->target_count * sizeof(float));
}

static bool write_use(Writer *writer, size_t index, Error *error) {
    const MeshUse *use = &writer->rig->uses.items[index];
    const Deformation *deformation = use->deformation ? use->deformation : &(Deformation){0};
    const bool moves = writer->moves[use->node];
    const mat4s identity = glms_mat4_identity();
    mat4s applied = glms_mat4_mul(writer->rig->nodes.items[use->node].world, use->offset);
    mat4s undo = identity;
    if (moves || deformation->joint_count > 0) {
        applied = is_invertible(applied) ? applied : identity;
        undo = glms_mat4_inv(applied);
    }
    ReplyNode leaf = child_of(writer, use->node,
                              moves ? glms_mat4_mul(use->offset, undo) : identity, !use->hidden);
    leaf.joint_count = (uint32_t)deformation->joint_count;
    leaf.weight_count = (uint32_t)deformation->target_count;
    writer->leaves[index] = start_node(writer, "", leaf);
    write_deformation(writer, deformation, undo);
    return import_write_mesh(writer->import, use, applied, writer->leaves[index], error);
}

static void write_channel(Writer *writer, const Channel *channel, uint32_t node) {
    Buffer *reply = &writer->import->reply;
    const ReplyChannel header = {node, channel->property, channel->interpolation,
                                 (uint32_t)channel->keyframe_count};
    reply_start(reply, RECORD_CHANNEL, "");
    reply_put(reply, &header, sizeof header);
    reply_put(reply, channel->times, channel->keyframe_count * sizeof(float));
    reply_put(reply, channel->values, channel->keyframe_count * channel->width * sizeof(float));
}

static void write_clips(Writer *writer) {
    const Rig *rig = writer->rig;
    for (size_t clip = 0, at = 0; clip < rig->clips.count; clip++) {
        reply_start(&writer->import->reply, RECORD_CLIP, rig->clips.items[clip].name);
        reply_put(&writer->import->reply, &rig->clips.items[clip].duration, sizeof(double));
        for (; at < rig->channels.count && rig->channels.items[at].clip == clip; at++) {
            const RigChannel *item = &rig->channels.items[at];
            if (!item->morphs && rig->nodes.items[item->channel.item].animated) {
                write_channel(writer, &item->channel, writer->sent[item->channel.item]);
            }
            for (size_t i = 0; item->morphs && i < rig->uses.count; i++) {
                if (rig->uses.items[i].deformation == item->morphs) {
                    write_channel(writer, &item->channel, writer->leaves[i]);
                }
            }
        }
    }
}

static void write_camera(Writer *writer, const RigCamera *camera) {
    const ModelCamera *lens = &camera->lens;
    const ReplyNode leaf =
        child_of(writer, lens->node, as_sent(writer, lens->node, camera->offset), true);
    const ReplyCamera reply = {write_plain_node(writer, "", leaf),
                               lens->orthographic,
                               lens->half_height,
                               lens->aspect,
                               lens->near,
                               lens->far};
    reply_start(&writer->import->reply, RECORD_CAMERA, lens->name);
    reply_put(&writer->import->reply, &reply, sizeof reply);
}

bool import_write_hierarchy(Import *import, const Rig *rig, Error *error) {
    Writer writer = {import,
                     rig,
                     0,
                     calloc(rig->nodes.count + 1, sizeof(uint32_t)),
                     calloc(rig->nodes.count + 1, sizeof(bool)),
                     calloc(rig->uses.count + 1, sizeof(uint32_t))};
    bool ok = (writer.sent && writer.moves && writer.leaves) || FAIL_MEMORY(error);
    for (size_t i = 0; ok && i < rig->nodes.count; i++) {
        write_node(&writer, i);
    }
    for (size_t i = 0; ok && i < rig->uses.count; i++) {
        ok = write_use(&writer, i, error);
    }
    for (size_t i = 0; ok && i < rig->cameras.count; i++) {
        write_camera(&writer, &rig->cameras.items[i]);
    }
    if (ok) {
        write_clips(&writer);
    }
    free(writer.sent);
    free(writer.moves);
    free(writer.leaves);
    return ok;
}
