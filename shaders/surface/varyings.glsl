// What surface.vert hands to the fragment shaders. The includer defines VARYING as in or out.
#ifdef HAS_UV
VARYING vec2 v_uv;
#endif
#ifdef SECOND_UV
VARYING vec2 v_second_uv;
#endif
#if defined VERTEX_COLORS || defined TINTED
#define HAS_COLOR
VARYING vec4 v_color;
#endif
#if defined LIT || defined FOG || defined DATA
#define HAS_POSITION
VARYING vec3 v_position;
#endif
#ifdef LIT
VARYING vec4 v_normal;
#if defined NORMAL_MAP || defined EXTENSION_TANGENTS
#define HAS_TANGENT
VARYING vec4 v_tangent;
#endif
#endif
#ifdef VOLUME
flat VARYING float v_scale; // Scene units in one unit of the mesh.
#endif
