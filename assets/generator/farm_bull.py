"""A bull that faces +Z. Its body is a signed distance field of blended shapes, meshed with surface nets
(Gibson, 1998) and thinned by quadric error (Garland and Heckbert, 1997)."""

import heapq

import numpy as np
from mesh import Mesh, lathe, merge, spline, tube, unit
from picture import Array, mix, noise, rgb, smoothstep

Point = tuple[float, float, float]


def blob(p: Array, centre: Point, radii: Point) -> Array:
    q = (p - centre) / radii
    reach = np.linalg.norm(q, axis=-1)
    return reach * (reach - 1) / np.maximum(np.linalg.norm(q / radii, axis=-1), 1e-9)


def chain(p: Array, *joints: tuple[float, float, float, float]) -> Array:
    """Tapering rods through joints (x, y, z, radius)."""
    nearest = np.full(p.shape[:-1], np.inf)
    for a, b in zip(np.array(joints), np.array(joints[1:])):
        along = (b - a)[:3]
        t = np.clip((p - a[:3]) @ along / (along @ along), 0, 1)
        away = np.linalg.norm(p - a[:3] - t[..., None] * along, axis=-1)
        nearest = np.minimum(nearest, away - a[3] - (b - a)[3] * t)
    return nearest


def blend(a: Array, b: Array, width: float) -> Array:
    return np.minimum(a, b) - np.maximum(width - abs(a - b), 0) ** 2 / (4 * width)


# Where each hoof stands: (x, z).
FORE, HIND = ((0.22, 0.6), (-0.22, 0.42)), ((0.23, -0.92), (-0.23, -0.68))


def field(p: Array) -> Array:
    m = np.concatenate([abs(p[..., :1]), p[..., 1:]], -1)  # Both sides at once.
    folded = p * [3, 1, 1] + np.sin(p[..., 2:] * 30) * [0.03, 0, 0]
    d = blob(p, (0, 0.98, -0.1), (0.39, 0.42, 0.68))
    for part, width in (
        (blob(p, (0, 1.02, 0.45), (0.35, 0.48, 0.42)), 0.12),  # chest
        (blob(p, (0, 1.43, 0.5), (0.19, 0.24, 0.29)), 0.14),  # hump
        (blob(p, (0, 1.14, -0.7), (0.3, 0.27, 0.34)), 0.12),  # rump
        (chain(p, (0, 1.33, 0.2, 0.08), (0, 1.32, -0.5, 0.08), (0, 1.35, -0.9, 0.055)), 0.1),  # spine
        (blob(m, (0.21, 1.3, -0.55), (0.07, 0.06, 0.1)), 0.08),  # hips
        (blob(m, (0.25, 1.03, 0.53), (0.17, 0.33, 0.21)), 0.035),  # shoulders
        (blob(m, (0.21, 1, -0.73), (0.19, 0.33, 0.26)), 0.035),  # thighs
        (chain(p * [1.2, 1, 1], (0, 1.18, 0.65, 0.33), (0, 1.3, 1.12, 0.2)), 0.1),  # neck
        (blob(p, (0, 0.7, 0.66), (0.11, 0.2, 0.2)), 0.1),  # brisket
        (chain(folded, (0, 0.66, 0.78, 0.17), (0, 0.84, 1, 0.17), (0, 1.08, 1.2, 0.1)), 0.07),  # dewlap
        (chain(p, (0, 1.33, 1.25, 0.165), (0, 1.19, 1.44, 0.118), (0, 1.12, 1.52, 0.1)), 0.05),  # skull
        (chain(m, (0, 1.47, 1.24, 0.06), (0.11, 1.45, 1.24, 0.055)), 0.06),  # poll
        (blob(m, (0.07, 1.2, 1.27), (0.08, 0.13, 0.13)), 0.04),  # cheeks
        (blob(m, (0.115, 1.37, 1.35), (0.045, 0.035, 0.055)), 0.03),  # brows
        (blob(p, (0, 1.1, 1.56), (0.11, 0.075, 0.085)), 0.03),  # muzzle
        (chain(p, (0, 1.12, 1.3, 0.06), (0, 1.02, 1.51, 0.05)), 0.02),  # jaw
        (blob(p, (0, 0.58, -0.2), (0.04, 0.08, 0.13)), 0.08),  # sheath
    ):
        d = blend(d, part, width)
    for x, z in FORE:
        knee = (z + 0.54) / 2
        upper = (x * 1.1, 0.82, 0.5, 0.155), (x, 0.47, knee, 0.076), (x, 0.39, knee + 0.01, 0.082)
        lower = (x, 0.31, knee, 0.06), (x, 0.19, z - 0.02, 0.056), (x, 0.13, z - 0.02, 0.07), (x, 0.08, z, 0.056)
        d = blend(d, chain(p, *upper, *lower), 0.07)
    for x, z in HIND:
        upper = (x, 0.85, z / 2 - 0.29, 0.2), (x, 0.56, z - 0.04, 0.084), (x, 0.49, z - 0.09, 0.08)
        lower = (x, 0.38, z - 0.07, 0.06), (x, 0.19, z - 0.04, 0.056), (x, 0.13, z - 0.03, 0.07), (x, 0.08, z, 0.056)
        d = blend(d, chain(p, *upper, *lower), 0.07)
    return d


def gradient(points: Array) -> Array:
    return unit(np.stack([field(points + step) - field(points - step) for step in np.eye(3) * 0.012], -1))


def surface_net(low: Point, high: Point, cell: float) -> tuple[Array, Array]:
    """A vertex in each cell that the surface crosses, and two triangles across each edge that it crosses."""
    places = np.stack(np.meshgrid(*(np.arange(a, b, cell) for a, b in zip(low, high)), indexing="ij"), -1)
    inside, steps, quads = field(places) < 0, np.eye(3, dtype=int), []
    for axis in range(3):
        edges = np.argwhere(np.diff(inside, axis=axis))
        u, v = steps[(axis + 1) % 3], steps[(axis + 2) % 3]
        ring = np.stack([edges - u - v, edges - v, edges, edges - u], 1)
        quads.append(np.where(inside[tuple(edges.T)][:, None, None], ring, ring[:, ::-1]))
    cells, index = np.unique(np.vstack(quads).reshape(-1, 3), axis=0, return_inverse=True)
    points = low + (cells + 0.5) * cell
    for _ in range(3):
        points -= gradient(points) * field(points)[:, None] * 0.8
    return points, index.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def thinned(points: Array, faces: Array, weights: Array, count: int) -> tuple[Array, Array]:
    """Collapses the cheapest edges to their middles until `count` vertices are left."""
    normals = unit(Mesh(points, faces).face_normals())
    planes = np.c_[normals, -(normals * points[faces[:, 0]]).sum(1)]
    quadrics = np.zeros((len(points), 4, 4))
    np.add.at(quadrics, faces, (planes[:, :, None] * planes[:, None])[:, None])
    quadrics *= weights[:, None, None]
    places = np.c_[points, np.ones(len(points))]
    owner = np.arange(len(points))  # the vertex that each has been merged into
    age = [0] * len(points)  # counts a vertex's merges, which make its older offers stale
    near: list[set[int]] = [set() for _ in points]
    for a, b in faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).tolist():
        near[a].add(b)
        near[b].add(a)

    def offer(a: int, b: int) -> tuple[float, int, int, int]:
        middle, edge = (places[a] + places[b]) / 2, places[a] - places[b]
        cost = middle @ (quadrics[a] + quadrics[b]) @ middle + (edge @ edge) ** 2 * 8
        return round(cost, 12), a, b, age[a] + age[b]

    heap = sorted(offer(a, b) for a in range(len(points)) for b in near[a] if a < b)
    left = len(points)
    while left > count:
        _, a, b, stamp = heapq.heappop(heap)
        if stamp != age[a] + age[b] or len(near[a] & near[b]) != 2:
            continue
        places[a] = (places[a] + places[b]) / 2
        quadrics[a] += quadrics[b]
        owner[owner == b] = a
        age[a] += 1
        age[b] += 1
        left -= 1
        near[a] = (near[a] | near[b]) - {a, b}
        for other in near[a]:
            near[other] = near[other] - {b} | {a}
            heapq.heappush(heap, offer(a, other))
    faces = owner[faces]
    kept, faces = np.unique(faces[(faces != np.roll(faces, 1, 1)).all(1)], return_inverse=True)
    return places[kept, :3], faces.reshape(-1, 3)


def body() -> Mesh:
    points, faces = surface_net((-0.51, -0.05, -1.2), (0.52, 1.8, 1.75), 0.02)
    points, faces = thinned(points, faces, 1 + 8 * smoothstep(1.1, 1.3, points[:, 2]), 1200)
    points -= gradient(points) * field(points)[:, None] * 0.8
    normals, (x, y, z) = gradient(points), points.T
    coat = mix(rgb("#9c6440"), rgb("#64402e"), smoothstep(-0.1, 0.8, z))
    coat *= 0.84 + 0.3 * noise(64, 12, 1, 2)[(y * 22).astype(int), (z * 22).astype(int), None]
    coat = mix(coat, rgb("#40281c"), smoothstep(0.65, 0.2, y))
    blaze = smoothstep(0.085, 0.05, abs(x)) * smoothstep(1.2, 1.28, z) * smoothstep(0, 0.3, normals @ [0, 0.6, 0.8])
    coat = mix(coat, rgb("#eee4d0"), blaze)
    coat = mix(coat, rgb("#c89c88"), smoothstep(0.03, 0, blob(points, (0, 1.07, 1.58), (0.12, 0.09, 0.085))))
    openness = np.mean([np.clip(field(points + normals * reach) / reach, 0, 1) for reach in (0.05, 0.12, 0.25)], 0)
    light = 0.52 + 0.38 * openness + 0.14 * normals[:, 1]
    return Mesh(points, faces, normals=normals).painted(coat * light[:, None])


def ball(x: float, y: float, z: float) -> Mesh:
    angles = np.linspace(0, np.pi, 6)
    return lathe(np.c_[np.sin(angles), -np.cos(angles)], 8).scaled(x, y, z).smooth()


def bull() -> dict[str, Mesh]:
    curve = [(0.1, 1.46, 1.24), (0.26, 1.48, 1.25), (0.38, 1.55, 1.33), (0.39, 1.66, 1.43), (0.35, 1.74, 1.47)]
    horn = tube(spline(curve, 10), np.linspace(1, 0.01, 10) ** 0.7 * 0.052, 8).smooth()
    horn = horn.painted(mix(rgb("#efe4c8"), rgb("#40342a"), smoothstep(0.6, 1, horn.uvs[:, 1])))
    eye = ball(0.02, 0.02, 0.026).moved(0.148, 1.335, 1.365).painted("#0c0808")
    nostril = ball(0.022, 0.018, 0.014).moved(0.052, 1.115, 1.628).painted("#281814")
    turn = np.linspace(0, 2 * np.pi, 13)
    ring = tube(np.c_[np.sin(turn), np.cos(turn), 0 * turn] * 0.042, 0.008, 5)
    ring = ring.moved(0, 1.06, 1.645).smooth().painted("#e0b850")
    toe = lathe([(0.046, 0), (0.043, 0.05), (0.03, 0.11)], 7).scaled(1, 1, 1.75).smooth().painted("#28221e")
    hooves = [toe.moved(x + side, 0, z + 0.015) for x, z in FORE + HIND for side in (-0.029, 0.029)]
    ear = ball(0.105, 0.055, 0.025).painted("#6c3e28")
    ear += ball(0.075, 0.035, 0.016).moved(0.015, 0, 0.014).painted("#b08470")
    ear = ear.turned(y=-12, z=-12).moved(0.245, 1.36, 1.2)
    path = spline([(0, 1.35, -0.9), (0, 1.3, -1.08), (0.02, 1.04, -1.18), (0.06, 0.76, -1.23), (0.12, 0.5, -1.34)], 11)
    tail = tube(path, [0.045, 0.04, 0.032, 0.026, 0.022, 0.02, 0.018, 0.022, 0.05, 0.045, 0.004], 7).smooth()
    tail = tail.painted(mix(rgb("#8c5430"), rgb("#281a14"), smoothstep(0.55, 0.8, tail.uvs[:, 1])))
    hard = horn + eye + nostril
    parts = {
        "hide": merge([body(), tail, ear, ear.scaled(-1, 1, 1)]),
        "horn": merge([hard, hard.scaled(-1, 1, 1), ring, *hooves]),
    }
    return {name: mesh.untextured() for name, mesh in parts.items()}
