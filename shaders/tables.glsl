// The frame's two tables of vectors, which light_block.c fills. Positions are relative to the eye.
// They are uniform blocks or, for a driver that reads those slowly, textures on the same buffers.
#ifdef FETCHED_TABLES
uniform samplerBuffer u_light_table, u_map_table;
#define LIGHT_TABLE(row) texelFetch(u_light_table, row)
#define MAP_TABLE(row) texelFetch(u_map_table, row)
#else
layout(std140) uniform Lights {
    vec4 u_light_table[LIGHT_ROWS];
};
layout(std140) uniform ShadowMaps {
    vec4 u_map_table[MAP_ROWS];
};
#define LIGHT_TABLE(row) u_light_table[row]
#define MAP_TABLE(row) u_map_table[row]
#endif
