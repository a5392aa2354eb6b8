// A sample of the primitives shows where the bulk of a model is. That box, the core, then takes in
// whatever lies within its own size of it, so it follows an antenna or a trail of points to the
// end. What it never reaches is left out, provided that there is next to nothing of it.
#include "scene/build/outliers.h"

#include "asset/mesh/clusters.h"
#include "base/array.h"

// A core that spans more than 1 / MIN_GAIN of the model is framed well enough already.
enum { MIN_GAIN = 3, SAMPLES = 256, MAX_PASSES = 64 };

// The share of the sample, at each end of each axis, that does not count as the bulk.
#define TRIM 0.05

// Outliers have at most this share of the core's area, length or number of points.
static const double negligible[PRIMITIVE_KINDS] = {
    [PRIMITIVE_TRIANGLES] = 0.001, [PRIMITIVE_LINES] = 0.001, [PRIMITIVE_POINTS] = 0.01};

typedef struct {
    Bounds box;
    double weight; // The area of a triangle, the length of a line, or 1 for a point.
} Element;

typedef struct {
    const Piece *pieces;
    size_t count;
    size_t totals[PRIMITIVE_KINDS];
    float max_size; // The search ends once the core is larger than this.
    Bounds core;
} Search;

static size_t corner_count(const Mesh *mesh) {
    return mesh->primitive == PRIMITIVE_TRIANGLES ? 3 : mesh->primitive == PRIMITIVE_LINES ? 2 : 1;
}

static size_t element_count(const Mesh *mesh) {
    return mesh->index_count / corner_count(mesh);
}

static float size_of(Bounds box) {
    return bounds_is_empty(box) ? 0 : glms_vec3_max(bounds_size(box));
}

static Bounds grown(Bounds box, float share) {
    const float margin = size_of(box) * share;
    return (Bounds){glms_vec3_subs(box.min, margin), glms_vec3_adds(box.max, margin)};
}

static bool contains(Bounds outer, Bounds inner) {
    const Bounds both = bounds_union(outer, inner);
    return glms_vec3_eqv(both.min, outer.min) && glms_vec3_eqv(both.max, outer.max);
}

static bool overlaps(Bounds a, Bounds b) {
    return !bounds_is_empty(bounds_intersection(a, b));
}

// Corners on one line rarely stay so when they are rounded, so a triangle that is a million times
// longer than it is wide has no area either.
static double area_of(const vec3s corners[3], float size) {
    const vec3s a = glms_vec3_divs(glms_vec3_sub(corners[1], corners[0]), size);
    const vec3s b = glms_vec3_divs(glms_vec3_sub(corners[2], corners[0]), size);
    const double width = glms_vec3_norm(glms_vec3_cross(a, b));
    return width > 1e-6 ? width * size * size / 2 : 0;
}

static Element element_at(const Piece *piece, size_t index) {
    const Mesh *mesh = piece->mesh;
    const size_t count = corner_count(mesh);
    vec3s corners[3] = {0};
    Element element = {BOUNDS_EMPTY, 1};
    for (size_t i = 0; i < count; i++) {
        corners[i] =
            glms_mat4_mulv3(piece->matrix, mesh->positions[mesh->indices[index * count + i]], 1);
        element.box = bounds_with_point(element.box, corners[i]);
    }
    if (count > 1) {
        const float size = size_of(element.box);
        element.weight = count == 3 && size > 0 ? area_of(corners, size) : size;
    }
    return element;
}

// A run of elements that share a bounding box: a cluster of triangles, or all of any other mesh.
typedef struct {
    Bounds box;
    size_t first, end;
} Run;

static size_t run_count(const Mesh *mesh) {
    return mesh->clusters ? mesh_cluster_count(mesh) : 1;
}

static Run run_at(const Piece *piece, size_t index) {
    const Mesh *mesh = piece->mesh;
    if (!mesh->clusters) {
        return (Run){bounds_transform(mesh->bounds, piece->matrix), 0, element_count(mesh)};
    }
    const IndexRange range = mesh_cluster_range(mesh, index);
    return (Run){bounds_transform(mesh->clusters[index], piece->matrix), range.first / 3,
                 range.end / 3};
}

// A few lines or points among many other primitives are strays wherever they are.
static bool is_minor(const Search *search, Primitive kind) {
    const size_t *totals = search->totals;
    return kind != PRIMITIVE_TRIANGLES && totals[kind] * 100 <= totals[0] + totals[1] + totals[2];
}

typedef struct {
    float at;
    double weight;
} Mark;

static int compare_marks(const void *left, const void *right) {
    return COMPARE(((const Mark *)left)->at, ((const Mark *)right)->at);
}

// Returns the coordinate that TRIM of the weight lies beyond. `sign` is 1 for the lower end.
static float trimmed_end(const Element *sample, size_t count, int axis, float sign) {
    Mark marks[SAMPLES];
    double weight = 0;
    for (size_t i = 0; i < count; i++) {
        const Bounds box = sample[i].box;
        marks[i] = (Mark){sign * (sign > 0 ? box.min : box.max).raw[axis], sample[i].weight};
        weight += sample[i].weight * TRIM;
    }
    array_sort(marks, count, sizeof *marks, compare_marks);
    size_t i = 0;
    for (; i + 1 < count && marks[i].weight <= weight; i++) {
        weight -= marks[i].weight;
    }
    return sign * marks[i].at;
}

static Bounds bulk_of(const Search *search, Primitive kind) {
    Element sample[SAMPLES];
    size_t taken = 0;
    const size_t step = search->totals[kind] / SAMPLES + 1;
    size_t next = 0;
    for (const Piece *piece = search->pieces; piece < search->pieces + search->count; piece++) {
        const size_t count = piece->mesh->primitive == kind ? element_count(piece->mesh) : 0;
        for (; next < count && taken < SAMPLES; next += step) {
            sample[taken] = element_at(piece, next);
            taken += sample[taken].weight > 0;
        }
        next -= count;
    }
    Bounds bulk = BOUNDS_EMPTY;
    for (int axis = 0; axis < 3 && taken > 0; axis++) {
        bulk.min.raw[axis] = trimmed_end(sample, taken, axis, 1);
        bulk.max.raw[axis] = trimmed_end(sample, taken, axis, -1);
    }
    return bulk;
}

static bool is_too_large(const Search *search) {
    return size_of(search->core) > search->max_size;
}

static void grow_over(Search *search, const Piece *piece, Run run) {
    Bounds reach = grown(search->core, 1);
    if (contains(reach, run.box)) {
        search->core = bounds_union(search->core, run.box);
        return;
    }
    for (size_t i = overlaps(reach, run.box) ? run.first : run.end; i < run.end; i++) {
        const Element element = element_at(piece, i);
        if (element.weight > 0 && overlaps(reach, element.box) &&
            !contains(search->core, element.box)) {
            search->core = bounds_union(search->core, element.box);
            reach = grown(search->core, 1);
            if (is_too_large(search)) {
                return;
            }
        }
    }
}

// Returns whether the core stops growing while it is still small.
static bool grow_core(Search *search) {
    for (int pass = 0; pass < MAX_PASSES && !is_too_large(search); pass++) {
        const Bounds before = search->core;
        for (const Piece *piece = search->pieces; piece < search->pieces + search->count; piece++) {
            for (size_t i = 0; i < run_count(piece->mesh) && !is_too_large(search); i++) {
                grow_over(search, piece, run_at(piece, i));
            }
        }
        if (contains(before, search->core)) {
            return true;
        }
    }
    return false;
}

// Counts the piece's elements outside the core, and returns their weight.
static double weigh_outliers(const Piece *piece, Outliers *outliers) {
    const Primitive kind = piece->mesh->primitive;
    double weight = 0;
    for (size_t index = 0; index < run_count(piece->mesh); index++) {
        const Run run = run_at(piece, index);
        for (size_t i = contains(outliers->core, run.box) ? run.end : run.first; i < run.end; i++) {
            const Element element = element_at(piece, i);
            if (!contains(outliers->core, element.box)) {
                const bool degenerate = kind == PRIMITIVE_TRIANGLES && element.weight == 0;
                outliers->degenerate += degenerate;
                outliers->counts[kind] += !degenerate;
                weight += element.weight;
            }
        }
    }
    return weight;
}

// Whether the elements of one kind inside `core` weigh at least `needed`.
static bool core_outweighs(const Search *search, Bounds core, Primitive kind, double needed) {
    for (const Piece *piece = search->pieces; piece < search->pieces + search->count; piece++) {
        const size_t count = piece->mesh->primitive == kind ? element_count(piece->mesh) : 0;
        for (size_t i = 0; i < count && needed > 0; i++) {
            const Element element = element_at(piece, i);
            needed -= contains(core, element.box) ? element.weight : 0;
        }
    }
    return needed <= 0;
}

bool outliers_find(const Piece *pieces, size_t count, Outliers *outliers) {
    Search search = {pieces, count, .core = BOUNDS_EMPTY};
    Bounds whole = BOUNDS_EMPTY;
    for (const Piece *piece = pieces; piece < pieces + count; piece++) {
        whole = bounds_union(whole, bounds_transform(piece->mesh->bounds, piece->matrix));
        search.totals[piece->mesh->primitive] += element_count(piece->mesh);
    }
    search.max_size = size_of(whole) / MIN_GAIN;
    for (int kind = 0; kind < PRIMITIVE_KINDS; kind++) {
        if (!is_minor(&search, (Primitive)kind)) {
            search.core = bounds_union(search.core, bulk_of(&search, (Primitive)kind));
        }
    }
    if (!isfinite(search.max_size) || !(size_of(search.core) > 0) || !grow_core(&search)) {
        return false;
    }
    // The margin allows for boxes and vertices that are rounded differently.
    *outliers = (Outliers){grown(search.core, 0.01F)};
    double weights[PRIMITIVE_KINDS] = {0};
    for (const Piece *piece = pieces; piece < pieces + count; piece++) {
        weights[piece->mesh->primitive] += weigh_outliers(piece, outliers);
    }
    for (int kind = 0; kind < PRIMITIVE_KINDS; kind++) {
        if (!is_minor(&search, (Primitive)kind) &&
            !core_outweighs(&search, outliers->core, (Primitive)kind,
                            weights[kind] / negligible[kind])) {
            return false;
        }
    }
    return true;
}

Bounds outliers_trim(const Outliers *outliers, const Piece *piece) {
    const Mesh *mesh = piece->mesh;
    if (contains(outliers->core, bounds_transform(mesh->bounds, piece->matrix))) {
        return mesh->bounds;
    }
    Bounds kept = BOUNDS_EMPTY;
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const vec3s placed = glms_mat4_mulv3(piece->matrix, mesh->positions[i], 1);
        if (contains(outliers->core, (Bounds){placed, placed})) {
            kept = bounds_with_point(kept, mesh->positions[i]);
        }
    }
    return kept;
}
