#include "gpu/resources/table_layout.h"

#include <assert.h>
#include <string.h>

enum { ROW = sizeof(vec4s) };

typedef struct {
    const char *type, *name;
    size_t offset, size;
} Member;

#define MEMBER(Struct, type, name) {#type, #name, offsetof(Struct, name), sizeof(table_##type)},
#define FRAME_MEMBER(type, name) MEMBER(GpuFrame, type, name)
#define LIGHT_MEMBER(type, name) MEMBER(GpuLight, type, name)
#define SHADOW_MAP_MEMBER(type, name) MEMBER(GpuShadowMap, type, name)
static const Member frame_members[] = {FRAME_MEMBERS(FRAME_MEMBER)};
static const Member light_members[] = {LIGHT_MEMBERS(LIGHT_MEMBER)};
static const Member shadow_map_members[] = {SHADOW_MAP_MEMBERS(SHADOW_MAP_MEMBER)};

#define CHECK(Struct, type, name)                                                                  \
    static_assert(offsetof(Struct, name) % ROW == 0 ||                                             \
                      offsetof(Struct, name) % ROW + sizeof(table_##type) <= ROW,                  \
                  #name " straddles two rows");
#define CHECK_FRAME(type, name) CHECK(GpuFrame, type, name)
#define CHECK_LIGHT(type, name) CHECK(GpuLight, type, name)
#define CHECK_SHADOW_MAP(type, name) CHECK(GpuShadowMap, type, name)
FRAME_MEMBERS(CHECK_FRAME)
LIGHT_MEMBERS(CHECK_LIGHT)
SHADOW_MAP_MEMBERS(CHECK_SHADOW_MAP)
static_assert(sizeof(GpuFrame) % ROW + sizeof(GpuLight) % ROW + sizeof(GpuShadowMap) % ROW == 0,
              "each struct must fill whole rows");
static_assert(sizeof(LightTable) <= 16384 && sizeof(ShadowMapTable) <= 16384,
              "OpenGL 3.3 promises uniform blocks of 16 KiB, and no more");

// `base` is the GLSL expression for the struct's first row.
static void write_read(Buffer *out, const char *table, const char *base, const Member *member) {
    const size_t row = member->offset / ROW;
    if (strcmp(member->type, "mat3") == 0) {
        for (size_t i = 0; i < 3; i++) {
            buffer_printf(out, "%s%s(%s + %zu).xyz", i ? ", " : "mat3(", table, base, row + i);
        }
        buffer_append_text(out, ")");
    } else if (strcmp(member->type, "sh") == 0) {
        buffer_printf(out, "%s(%s + %zu + i).xyz", table, base, row);
    } else {
        buffer_printf(out, "%s(%s + %zu).%.*s", table, base, row,
                      (int)(member->size / sizeof(float)),
                      &"xyzw"[member->offset % ROW / sizeof(float)]);
    }
}

// A struct that a table holds an array of.
typedef struct {
    const char *name, *loader, *table;
    size_t offset, size; // Of the array's first item, in bytes.
    const Member *members;
    size_t member_count;
} TableStruct;

static void write_struct(Buffer *out, const TableStruct *type) {
    buffer_printf(out, "struct %s {\n", type->name);
    for (size_t i = 0; i < type->member_count; i++) {
        buffer_printf(out, "    %s %s;\n", type->members[i].type, type->members[i].name);
    }
    buffer_printf(out, "};\n%s %s(int index) {\n    int row = %zu + index * %zu;\n    return %s(",
                  type->name, type->loader, type->offset / ROW, type->size / ROW, type->name);
    for (size_t i = 0; i < type->member_count; i++) {
        buffer_append_text(out, i ? ", " : "");
        write_read(out, type->table, "row", &type->members[i]);
    }
    buffer_append_text(out, ");\n}\n");
}

void table_layout_write_glsl(Buffer *out) {
    for (const Member *member = frame_members; member < frame_members + COUNT_OF(frame_members);
         member++) {
        buffer_printf(out, "#define frame_%s%s ", member->name,
                      strcmp(member->type, "sh") == 0 ? "(i)" : "");
        write_read(out, "LIGHT_TABLE", "0", member);
        buffer_append_text(out, "\n");
    }
    write_struct(out,
                 &(TableStruct){"Light", "load_light", "LIGHT_TABLE", offsetof(LightTable, lights),
                                sizeof(GpuLight), light_members, COUNT_OF(light_members)});
    write_struct(out, &(TableStruct){"ShadowMap", "load_shadow_map", "SHADOW_MAP_TABLE", 0,
                                     sizeof(GpuShadowMap), shadow_map_members,
                                     COUNT_OF(shadow_map_members)});
}
