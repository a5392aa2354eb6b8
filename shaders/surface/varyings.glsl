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
#ifdef NORMAL_MAP
VARYING vec4 v_tangent;
#endif
#endif
