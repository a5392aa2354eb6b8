// Generates normals for corners that have none. A normal is the angle-weighted mean of the normals
// of the faces that meet at the corner, which does not depend on how the surface is tessellated.
//
// Positions that coincide are welded into one vertex. At most vertices all the faces are smoothed
// together, so one sum is enough. Only at the remaining vertices, which lie on creases, are the
// corners collected and partitioned into sets that share a normal.
#include "asset/mesh/faces.h"

#include "asset/mesh/faces_measure.h"
#include "asset/mesh/weld.h"

// Scanned meshes have occasional sharp folds between tiny faces, which are noise and not real
// edges. Faces whose edges are shorter than this fraction of the model's diagonal are therefore
// smoothed up to 85 degrees.
static const float TINY_EDGE = 1.0F / 64;
static const float COS_TINY_CREASE = 0.08716F;

// The maximum number of faces that are compared across one edge. A manifold mesh has two.
enum { MAX_EDGE_FACES = 8 };

typedef struct {
    vec3s sum;
    float weight;
} Mean;

typedef struct {
    uint32_t smoothing;      // the smoothing value of the faces here; SMOOTHING_OFF on a crease
    uint32_t first_deferred; // the head of the list of deferred corners, plus 1; 0 if it is empty
} WeldedVertex;

// A corner on a crease, whose normal is calculated later with the other corners at its vertex.
typedef struct {
    uint32_t corner, face;
    uint32_t next; // the next entry in the vertex's list, plus 1; 0 at the end
} DeferredCorner;

// A deferred corner while its vertex is being processed. The corners that share a normal form a
// union-find set, linked by `parent`.
typedef struct {
    uint32_t corner, face, smoothing;
    uint32_t from, to;  // the welded vertices at the far ends of the corner's edges
    uint32_t same_edge; // an earlier member with the same `to`, plus 1
    uint32_t parent;
    uint32_t normal;
    Mean mean;
    bool tiny;
} SetMember;

typedef struct {
    FaceSet *set;
    uint32_t *welded;           // by position: the first position that coincides with it
    WeldedVertex *vertices;     // by position
    Mean *means;                // by position
    uint32_t *last_member_to;   // by position: the last member whose `to` it is, plus 1
    vec3s *face_normals;        // zero for a face with no area
    size_t first_vertex_normal; // the index in set->normals of the first per-vertex normal
    float tiny_edge;
    ARRAY(DeferredCorner) deferred;
    ARRAY(SetMember) members;
} Smoother;

static inline bool is_zero(vec3s v) {
    return v.x == 0 && v.y == 0 && v.z == 0;
}

static inline uint32_t vertex_at(const Smoother *smoother, uint32_t corner) {
    return smoother->welded[smoother->set->corners.items[corner].position];
}

static bool lacks_normals(const FaceSet *set, const Face *face) {
    for (uint32_t i = face->first; i < face->first + face->count; i++) {
        if (set->corners.items[i].normal == NO_INDEX) {
            return true;
        }
    }
    return false;
}

static inline void mean_add(Mean *mean, vec3s normal, float weight) {
    mean->sum = VEC3(mean->sum.x + normal.x * weight, mean->sum.y + normal.y * weight,
                     mean->sum.z + normal.z * weight);
    mean->weight += weight;
}

// Returns zero if the normals cancel, as they do for the two sides of a sheet.
static vec3s mean_normal(Mean mean) {
    const float length = glms_vec3_norm(mean.sum);
    return length > 1e-3F * mean.weight ? glms_vec3_divs(mean.sum, length) : VEC3(0, 0, 0);
}

static inline void add_to_vertex(Smoother *smoother, const Face *face, uint32_t corner,
                                 vec3s normal, float angle) {
    const uint32_t index = vertex_at(smoother, corner);
    WeldedVertex *vertex = &smoother->vertices[index];
    Mean *mean = &smoother->means[index];
    const bool agrees = (mean->weight == 0) | (vertex->smoothing == face->smoothing);
    vertex->smoothing = agrees ? face->smoothing : SMOOTHING_OFF;
    mean_add(mean, normal, angle);
}

// A faster sum_face for triangles, whose three corners can share edge vectors and a cross product.
static void sum_triangle(Smoother *smoother, size_t index) {
    const FaceSet *set = smoother->set;
    const Face *face = &set->faces.items[index];
    const vec3s origin = point_at(set, face->first);
    const Vec3d a = vector_between(origin, point_at(set, face->first + 1));
    const Vec3d b = vector_between(origin, point_at(set, face->first + 2));
    const Vec3d area = cross(a, b);
    const double sine = sqrt(dot(area, area));
    if (sine == 0) {
        return;
    }
    const vec3s normal = scaled(area, 1 / sine);
    smoother->face_normals[index] = normal;
    const float first = fast_angle(sine, dot(a, b));
    const float second = fast_angle(sine, dot(a, a) - dot(a, b));
    add_to_vertex(smoother, face, face->first, normal, first);
    add_to_vertex(smoother, face, face->first + 1, normal, second);
    add_to_vertex(smoother, face, face->first + 2, normal,
                  glm_max(GLM_PIf - first - second, MIN_ANGLE));
}

static void sum_face(Smoother *smoother, size_t index) {
    const FaceSet *set = smoother->set;
    const Face *face = &set->faces.items[index];
    const vec3s normal = face_normal(set, face);
    smoother->face_normals[index] = normal;
    if (face->smoothing == SMOOTHING_OFF || is_zero(normal)) {
        return;
    }
    for (uint32_t i = face->first; i < face->first + face->count; i++) {
        add_to_vertex(smoother, face, i, normal, corner_angle(set, face, i, normal));
    }
}

static bool add_normal(FaceSet *set, vec3s normal, uint32_t *index) {
    *index = (uint32_t)set->normals.count;
    return *index != NO_INDEX && ARRAY_PUSH(&set->normals, normal);
}

static inline void set_missing_normal(FaceSet *set, uint32_t corner, uint32_t normal) {
    uint32_t *slot = &set->corners.items[corner].normal;
    *slot = *slot == NO_INDEX ? normal : *slot;
}

// Marks the vertices at which this face cannot be smoothed with all the other faces.
static void mark_creases(Smoother *smoother, size_t index) {
    const Face *face = &smoother->set->faces.items[index];
    const vec3s normal = smoother->face_normals[index];
    if (face->smoothing == SMOOTHING_OFF || is_zero(normal)) {
        return;
    }
    const vec3s *means = smoother->set->normals.items + smoother->first_vertex_normal;
    for (uint32_t i = face->first; i < face->first + face->count; i++) {
        const uint32_t vertex = vertex_at(smoother, i);
        if (face->smoothing == SMOOTHING_BY_ANGLE
                ? glms_vec3_dot(normal, means[vertex]) < COS_HALF_CREASE
                : is_zero(means[vertex])) {
            smoother->vertices[vertex].smoothing = SMOOTHING_OFF;
        }
    }
}

static bool assign_flat_normal(FaceSet *set, const Face *face, vec3s normal) {
    uint32_t index;
    if (!add_normal(set, is_zero(normal) ? VEC3(0, 1, 0) : normal, &index)) {
        return false;
    }
    for (uint32_t i = face->first; i < face->first + face->count; i++) {
        set_missing_normal(set, i, index);
    }
    return true;
}

// Assigns a normal to each corner of a face, or defers the corner if its vertex is on a crease.
static bool assign_face_normals(Smoother *smoother, size_t index) {
    FaceSet *set = smoother->set;
    const Face *face = &set->faces.items[index];
    if (face->smoothing == SMOOTHING_OFF || is_zero(smoother->face_normals[index])) {
        return assign_flat_normal(set, face, smoother->face_normals[index]);
    }
    for (uint32_t i = face->first; i < face->first + face->count; i++) {
        const uint32_t at = vertex_at(smoother, i);
        WeldedVertex *vertex = &smoother->vertices[at];
        if (vertex->smoothing != SMOOTHING_OFF) {
            set_missing_normal(set, i, (uint32_t)smoother->first_vertex_normal + at);
        } else if (ARRAY_PUSH(&smoother->deferred,
                              (DeferredCorner){i, (uint32_t)index, vertex->first_deferred})) {
            vertex->first_deferred = (uint32_t)smoother->deferred.count;
        } else {
            return false;
        }
    }
    return true;
}

static uint32_t find_root(SetMember *members, uint32_t i) {
    while (members[i].parent != i) {
        members[i].parent = members[members[i].parent].parent;
        i = members[i].parent;
    }
    return i;
}

static int compare_members(const void *left, const void *right) {
    const SetMember *a = left;
    const SetMember *b = right;
    return a->smoothing != b->smoothing ? COMPARE(a->smoothing, b->smoothing)
                                        : COMPARE(a->corner, b->corner);
}

static bool is_tiny(const Smoother *smoother, const Face *face, uint32_t corner) {
    const FaceSet *set = smoother->set;
    const vec3s point = point_at(set, corner);
    return glms_vec3_distance(point, point_at(set, corner_before(face, corner))) <
               smoother->tiny_edge &&
           glms_vec3_distance(point, point_at(set, corner_after(face, corner))) <
               smoother->tiny_edge;
}

// Fills `members` with a vertex's deferred corners, so that equal smoothing values are adjacent.
static bool collect_members(Smoother *smoother, const WeldedVertex *vertex) {
    smoother->members.count = 0;
    bool mixed = false;
    for (uint32_t link = vertex->first_deferred; link != 0;) {
        const DeferredCorner deferred = smoother->deferred.items[link - 1];
        const Face *face = &smoother->set->faces.items[deferred.face];
        if (!ARRAY_PUSH(
                &smoother->members,
                (SetMember){.corner = deferred.corner,
                            .face = deferred.face,
                            .smoothing = face->smoothing,
                            .from = vertex_at(smoother, corner_before(face, deferred.corner)),
                            .to = vertex_at(smoother, corner_after(face, deferred.corner)),
                            .normal = NO_INDEX,
                            .tiny = is_tiny(smoother, face, deferred.corner)})) {
            return false;
        }
        mixed |= face->smoothing != smoother->members.items[0].smoothing;
        link = deferred.next;
    }
    if (mixed) {
        array_sort(smoother->members.items, smoother->members.count, sizeof(SetMember),
                   compare_members);
    }
    return true;
}

// Merges the members that are in the same smoothing group. Members that are smoothed by angle are
// merged across edges that bend less than the crease angle.
static void merge_members(Smoother *smoother, SetMember *members, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        SetMember *member = &members[i];
        member->parent = i;
        if (member->smoothing == SMOOTHING_BY_ANGLE) {
            member->same_edge = smoother->last_member_to[member->to];
            smoother->last_member_to[member->to] = i + 1;
        } else if (i > 0 && member->smoothing == members[i - 1].smoothing) {
            member->parent = members[i - 1].parent;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        const vec3s normal = smoother->face_normals[members[i].face];
        uint32_t link = members[i].smoothing == SMOOTHING_BY_ANGLE
                            ? smoother->last_member_to[members[i].from]
                            : 0;
        for (int tried = 0; link != 0 && tried < MAX_EDGE_FACES; tried++) {
            const SetMember *other = &members[link - 1];
            const float limit = members[i].tiny && other->tiny ? COS_TINY_CREASE : COS_CREASE;
            if (glms_vec3_dot(normal, smoother->face_normals[other->face]) > limit) {
                const uint32_t root = find_root(members, link - 1);
                members[find_root(members, i)].parent = root;
            }
            link = other->same_edge;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        smoother->last_member_to[members[i].to] = 0;
    }
}

static bool assign_crease_normals(Smoother *smoother, const WeldedVertex *vertex) {
    if (!collect_members(smoother, vertex)) {
        return false;
    }
    FaceSet *set = smoother->set;
    SetMember *members = smoother->members.items;
    const uint32_t count = (uint32_t)smoother->members.count;
    merge_members(smoother, members, count);
    for (uint32_t i = 0; i < count; i++) {
        const vec3s normal = smoother->face_normals[members[i].face];
        const Face *face = &set->faces.items[members[i].face];
        mean_add(&members[find_root(members, i)].mean, normal,
                 corner_angle(set, face, members[i].corner, normal));
    }
    for (uint32_t i = 0; i < count; i++) {
        SetMember *root = &members[find_root(members, i)];
        uint32_t index = root->normal;
        if (index == NO_INDEX) {
            const vec3s mean = mean_normal(root->mean);
            const bool shared = !is_zero(mean);
            if (!add_normal(set, shared ? mean : smoother->face_normals[members[i].face], &index)) {
                return false;
            }
            root->normal = shared ? index : NO_INDEX;
        }
        set_missing_normal(set, members[i].corner, index);
    }
    return true;
}

static bool smooth(Smoother *smoother) {
    FaceSet *set = smoother->set;
    for (size_t i = 0; i < set->faces.count; i++) {
        const Face *face = &set->faces.items[i];
        if (!lacks_normals(set, face)) {
            continue;
        }
        if (face->count == 3 && face->smoothing != SMOOTHING_OFF) {
            sum_triangle(smoother, i);
        } else {
            sum_face(smoother, i);
        }
    }
    smoother->first_vertex_normal = set->normals.count;
    Bounds bounds = BOUNDS_EMPTY;
    for (size_t i = 0; i < set->positions.count; i++) {
        set->normals.items[set->normals.count++] = mean_normal(smoother->means[i]);
        bounds = bounds_with_point(bounds, set->positions.items[i]);
    }
    smoother->tiny_edge = 2 * bounds_radius(bounds) * TINY_EDGE;
    for (size_t i = 0; i < set->faces.count; i++) {
        mark_creases(smoother, i);
    }
    for (size_t i = 0; i < set->faces.count; i++) {
        if (lacks_normals(set, &set->faces.items[i]) && !assign_face_normals(smoother, i)) {
            return false;
        }
    }
    for (size_t i = 0; i < set->positions.count; i++) {
        if (smoother->vertices[i].first_deferred != 0 &&
            !assign_crease_normals(smoother, &smoother->vertices[i])) {
            return false;
        }
    }
    return true;
}

bool faces_add_normals(FaceSet *set) {
    size_t complete = 0;
    while (complete < set->faces.count && !lacks_normals(set, &set->faces.items[complete])) {
        complete++;
    }
    if (complete == set->faces.count) {
        return true;
    }
    const size_t count = set->positions.count;
    Smoother smoother = {.set = set, .welded = calloc(count, sizeof(uint32_t))};
    bool ok = smoother.welded && weld_positions(set->positions.items, count, smoother.welded);
    smoother.vertices = calloc(count, sizeof(WeldedVertex));
    smoother.means = calloc(count, sizeof(Mean));
    smoother.last_member_to = calloc(count, sizeof(uint32_t));
    smoother.face_normals = calloc(set->faces.count, sizeof(vec3s));
    ok = ok && smoother.vertices && smoother.means && smoother.last_member_to &&
         smoother.face_normals && ARRAY_RESERVE(&set->normals, count) && smooth(&smoother);
    free(smoother.welded);
    free(smoother.vertices);
    free(smoother.means);
    free(smoother.last_member_to);
    free(smoother.face_normals);
    free(smoother.deferred.items);
    free(smoother.members.items);
    return ok;
}
