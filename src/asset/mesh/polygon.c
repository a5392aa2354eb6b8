// Triangulation by ear clipping, on a 2D projection seen from the front of the polygon.
#include "asset/mesh/polygon.h"

#include "base/array.h"

enum {
    SMALL_POLYGON = 16, // polygons with up to this many corners need no allocation
    // The limit on search steps, which is a few seconds of work. Beyond it, the remaining corners
    // are clipped without testing.
    MAX_SEARCH_STEPS = 1 << 29,
};

typedef struct {
    double x, y;
    uint32_t previous, next;
} Node;

// The part of the polygon that has not been clipped yet, as a counter-clockwise linked list.
typedef struct {
    Node *nodes;
    uint32_t *reflex; // the corners that are not convex; only these can lie inside an ear
    uint32_t reflex_count;
    uint32_t *out;
    size_t search_steps;
} Outline;

// Projects the polygon along the axis nearest to its normal. A parallel projection preserves which
// points are inside which triangles.
static void project(const vec3s *points, uint32_t count, Node *nodes) {
    double area[3] = {0};
    double last[3] = {0};
    for (uint32_t i = 1; i < count; i++) {
        double here[3];
        for (int axis = 0; axis < 3; axis++) {
            here[axis] = (double)points[i].raw[axis] - points[0].raw[axis];
        }
        area[0] += last[1] * here[2] - last[2] * here[1];
        area[1] += last[2] * here[0] - last[0] * here[2];
        area[2] += last[0] * here[1] - last[1] * here[0];
        for (int axis = 0; axis < 3; axis++) {
            last[axis] = here[axis];
        }
    }
    int along = fabs(area[0]) > fabs(area[1]) ? 0 : 1;
    along = fabs(area[2]) > fabs(area[along]) ? 2 : along;
    const int x = (along + (area[along] < 0 ? 2 : 1)) % 3;
    const int y = 3 - along - x;
    for (uint32_t i = 0; i < count; i++) {
        nodes[i] = (Node){points[i].raw[x], points[i].raw[y], i ? i - 1 : count - 1,
                          i + 1 < count ? i + 1 : 0};
    }
}

// Returns twice the signed area of a triangle, which is positive if it is counter-clockwise.
static double signed_area(const Node *a, const Node *b, const Node *c) {
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

static double signed_area_at(const Node *nodes, uint32_t i) {
    return signed_area(&nodes[nodes[i].previous], &nodes[i], &nodes[nodes[i].next]);
}

static bool same_position(const Node *a, const Node *b) {
    return a->x == b->x && a->y == b->y;
}

// Returns whether the edge from `a` to `end` points into the triangle abc.
static bool edge_enters_triangle(const Node *a, const Node *b, const Node *c, const Node *end) {
    return signed_area(a, b, end) > 0 && signed_area(c, a, end) > 0;
}

static bool blocks_ear(const Node *nodes, const Node *corner, const Node *a, const Node *b,
                       const Node *c) {
    if (signed_area(c, a, corner) < 0 || signed_area(a, b, corner) < 0 ||
        signed_area(b, c, corner) < 0) {
        return false;
    }
    // A bridge to a hole visits the same point twice. Such a point blocks the ear only if one of
    // its edges points into the ear.
    const Node *ear[] = {a, b, c, a, b};
    for (int i = 0; i < 3; i++) {
        if (same_position(corner, ear[i])) {
            return edge_enters_triangle(ear[i], ear[i + 1], ear[i + 2], &nodes[corner->previous]) ||
                   edge_enters_triangle(ear[i], ear[i + 1], ear[i + 2], &nodes[corner->next]);
        }
    }
    return true;
}

static bool is_clipped(const Node *nodes, uint32_t i) {
    return nodes[i].next == i;
}

static bool is_ear(Outline *outline, uint32_t i) {
    const Node *nodes = outline->nodes;
    const Node *b = &nodes[i];
    const Node *a = &nodes[b->previous];
    const Node *c = &nodes[b->next];
    const double area = signed_area(a, b, c);
    if (area <= 0) {
        // A repeated point or a spike can always be clipped. A collinear point along an edge is
        // kept, so that the faces that share it meet without a crack.
        return area == 0 && (b->x - a->x) * (c->x - b->x) + (b->y - a->y) * (c->y - b->y) <= 0;
    }
    for (uint32_t d = 0; d < outline->reflex_count; outline->search_steps++) {
        const uint32_t corner = outline->reflex[d];
        if (is_clipped(nodes, corner)) {
            outline->reflex[d] = outline->reflex[--outline->reflex_count];
        } else if (blocks_ear(nodes, &nodes[corner], a, b, c)) {
            return false;
        } else {
            d++;
        }
    }
    return true;
}

// Emits the ear at corner `i` and unlinks the corner. Returns the next corner.
static uint32_t clip(Outline *outline, uint32_t i) {
    const Node node = outline->nodes[i];
    *outline->out++ = node.previous;
    *outline->out++ = i;
    *outline->out++ = node.next;
    outline->nodes[node.previous].next = node.next;
    outline->nodes[node.next].previous = node.previous;
    outline->nodes[i].next = i;
    return node.next;
}

// Rounding to floats makes some corners of a finely tessellated circle slightly reflex. Such
// corners cannot be seen, and testing each ear against them would take quadratic time.
static bool is_shallow(const Node *nodes, uint32_t i) {
    const Node *b = &nodes[i];
    const Node *a = &nodes[b->previous];
    const Node *c = &nodes[b->next];
    const double chord = fabs(c->x - a->x) + fabs(c->y - a->y);
    const double rounding = 2 * FLT_EPSILON * (fabs(b->x) + fabs(b->y));
    const bool continues_forward =
        (b->x - a->x) * (c->x - b->x) + (b->y - a->y) * (c->y - b->y) > 0;
    return continues_forward && -signed_area(a, b, c) <= chord * rounding;
}

static void find_reflex_corners(Outline *outline, uint32_t count) {
    bool all_shallow = true;
    for (uint32_t i = 0; i < count; i++) {
        if (signed_area_at(outline->nodes, i) <= 0) {
            outline->reflex[outline->reflex_count++] = i;
            all_shallow = all_shallow && is_shallow(outline->nodes, i);
        }
    }
    if (all_shallow && count > 1000) {
        outline->reflex_count = 0;
    }
}

static void clip_ears(Outline *outline, uint32_t count) {
    uint32_t at = 1; // so that a convex quad is cut from its first corner, as other readers do
    uint32_t misses = 0;
    while (count > 2) {
        // A polygon that crosses itself or has no area may have no ear.
        const bool stuck = misses >= count || outline->search_steps++ > MAX_SEARCH_STEPS;
        if (count == 3 || stuck || is_ear(outline, at)) {
            at = clip(outline, at);
            count--;
            misses = stuck ? misses : 0;
        } else {
            misses++;
        }
        // Skipping a corner after each ear gives well-shaped triangles instead of a fan of slivers.
        at = outline->nodes[at].next;
    }
}

bool polygon_triangulate(const vec3s *points, uint32_t count, uint32_t *triangles) {
    if (count < 3) {
        return true;
    }
    Node stack_nodes[SMALL_POLYGON];
    uint32_t stack_reflex[SMALL_POLYGON];
    const bool small = count <= SMALL_POLYGON;
    Outline outline = {.nodes = small ? stack_nodes : calloc(count, sizeof *stack_nodes),
                       .reflex = small ? stack_reflex : calloc(count, sizeof *stack_reflex),
                       .out = triangles};
    const bool ok = outline.nodes && outline.reflex;
    if (ok) {
        project(points, count, outline.nodes);
        find_reflex_corners(&outline, count);
        clip_ears(&outline, count);
    }
    if (!small) {
        free(outline.nodes);
        free(outline.reflex);
    }
    return ok;
}
