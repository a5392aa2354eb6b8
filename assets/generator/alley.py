"""The buildings, signs, bin and manhole of scenes/alley.json. Things are modelled facing +Z with Y up,
and then stood against a wall of the Z-up street."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from alley_signs import AMBER, CYAN, GREEN, PINK, PLACES, RED, SHEET, VIOLET
from alley_textures import paint
from mesh import Mesh, box, lathe, merge, polygon, save_mtl, save_obj, sheet, tube
from picture import Array, mix, noise, rgb, smoothstep

Pieces = Iterator[tuple[str, Mesh]]
# Each wall's turn about Z, and the middle of its foot.
WALLS = {
    "left": (90, -2.2, 0),
    "right": (-90, 2.2, 0),
    "end": (0, 0, 5),
    "left_front": (0, -5.1, -5),
    "right_front": (0, 5.1, -5),
    "opposite": (180, 0, -10),
}
# Where signs and windows colour the bricks, how far, and in what colour.
SPILLS = [
    ((-1.9, -1.5, 2.7), 1.3, AMBER),
    ((-2.0, -1.5, 3.2), 0.6, GREEN),
    ((2.2, -2.55, 1.9), 0.9, RED),
    ((-2.2, 1.7, 2.0), 1.0, VIOLET),
    ((0, 4.8, 2.4), 2.0, "#ff7030"),
    ((2, 0.3, 3.4), 1.5, PINK),
    ((0, 2.5, 4.3), 2.0, CYAN),
    ((0, -10, 3), 2.2, CYAN),
]
MATERIALS = {
    "brick": {"map_Kd": "brick.jpg", "norm": "brick_normal.jpg", "map_Ks": "brick_specular.jpg", "Ks": 0.22, "Ns": 36},
    "stone": {"Kd": (0.09, 0.085, 0.09), "Ka": 0.03, "Ks": 0.15, "Ns": 24},
    "roof": {"map_Kd": "-s 4 4 asphalt.jpg", "Kd": 0.9, "Ka": 2},
    "frame": {"Kd": (0.02, 0.022, 0.028), "Ka": 0.008, "Ks": 0.12, "Ns": 50},
    "door": {"Kd": (0.03, 0.13, 0.14), "Ka": (0.012, 0.05, 0.05), "Ks": 0.25, "Ns": 40},
    "steel": {"Kd": (0.17, 0.19, 0.22), "Ka": 0.06, "Ks": 0.5, "Ns": 40},
    "cloth": {"Kd": (0.3, 0.02, 0.02), "Ke": (0.3, 0.02, 0.01)},
    "lantern": {"Kd": 0, "Ke": (11, 0.7, 0.15)},
    "window": {"Kd": 0, "Ks": 0.3, "Ns": 200, "Ke": 4, "map_Ke": "windows.jpg"},
    "shop": {"Kd": 0, "Ke": 5.5, "map_Ke": "shop.jpg"},
    "poster": {"map_Kd": "posters.jpg", "Kd": 0.55, "Ka": 0.3, "Ks": 0.05},
    "iron": {"Kd": (0.06, 0.055, 0.055), "Ka": 0.02, "Ks": 0.7, "Ns": 30},
}


def against(wall: str, mesh: Mesh) -> Mesh:
    turn, x, y = WALLS[wall]
    return mesh.turned(x=90, z=turn).moved(x, y)


def panel(width: float, height: float, u: tuple[float, float] = (0, 1), v: tuple[float, float] = (0, 1)) -> Mesh:
    corners = [(0, 0), (1, 0), (1, 1), (0, 1)]
    points = [((i - 0.5) * width, (j - 0.5) * height, 0) for i, j in corners]
    return polygon(points, [(u[i], v[j]) for i, j in corners])


def block(width: float, height: float, depth: float, x: float, y: float, z: float = 0) -> Mesh:
    """A box whose back is z from the wall."""
    return box(width, height, depth).untextured().moved(x, y, z + depth / 2)


def grime(points: Array) -> Array:
    """Vertex tints: soot that runs down, damp that rises, and the colour of nearby signs."""
    x, y, z = points.T
    streaks = noise(128, (24, 3), 51, 3)[(z * 20).astype(int) % 128, ((x * 1.7 + y) * 9).astype(int) % 128]
    tint = np.tile(rgb("#9c9cac"), (len(points), 1))
    for centre, reach, colour in SPILLS:
        tint = mix(tint, 0.25 + 0.9 * rgb(colour), 0.9 * np.exp(-np.sum((points - centre) ** 2, 1) / reach**2))
    tint = mix(tint, rgb("#38423c"), smoothstep(0.9, 0, z - streaks + 0.45) * 0.8)
    return tint * (0.62 + 0.55 * smoothstep(0.2, 0.7, streaks))[:, None]


def masonry(wall: str, width: float, height: float, step: float) -> Pieces:
    x, y = np.meshgrid(*(np.linspace(0, side, round(side / step) + 1) for side in (width, height)))
    mesh = sheet(np.dstack([x - width / 2, y, 0 * x])).tiled(width / 1.5, height / 1.5)
    mesh = against(wall, mesh)
    yield "brick", mesh.painted(grime(mesh.points))
    yield "stone", against(wall, block(width, 0.14, 0.4, 0, height, -0.3))


def window(x: float, y: float, kind: int) -> Pieces:
    yield "window", panel(0.8, 1.2, (kind / 4 + 0.004, kind / 4 + 0.246)).moved(x, y, 0.01)
    for side in (-1, 0, 1):
        yield "frame", block(0.06 if side else 0.03, 1.2, 0.05 if side else 0.025, x + 0.4 * side, y)
    yield "frame", block(0.8, 0.04, 0.03, x, y + 0.15)
    yield "stone", block(1.02, 0.08, 0.13, x, y - 0.64) + block(1.02, 0.16, 0.06, x, y + 0.68)


def door(x: float) -> Pieces:
    yield "door", merge([block(0.9, 2, 0.02, x, 1.1)] + [block(0.62, 0.5, 0.04, x, y) for y in (0.5, 1.1)])
    yield "window", panel(0.5, 0.4, (0.03, 0.22), (0.4, 0.9)).moved(x, 1.72, 0.025)
    yield "steel", block(0.04, 0.22, 0.07, x + 0.38, 1.1)
    yield "stone", merge(block(0.12, 2.1, 0.09, x + side, 1.05) for side in (-0.51, 0.51))
    yield "stone", block(1.3, 0.14, 0.16, x, 2.17) + block(1.3, 0.13, 0.36, x, 0.065)


def shutter(x: float) -> Pieces:
    slats = [[(x + side, 0.04 * i, 0.02 + 0.02 * (i % 2)) for side in (-0.8, 0.8)] for i in range(53)]
    yield "steel", sheet(slats).untextured()
    yield "frame", block(1.8, 0.22, 0.16, x, 2.15)
    yield "frame", merge(block(0.08, 2.1, 0.07, x + side, 1.05) for side in (-0.84, 0.84))


def poster(x: float, y: float, kind: int, tilt: float) -> Pieces:
    yield "poster", panel(0.46, 0.64, (kind / 3, (kind + 1) / 3)).turned(z=tilt).moved(x, y, 0.006)


def noodle_bar() -> Pieces:
    yield "shop", panel(2.9, 1.4).moved(0, 1.45, 0.01)
    yield "frame", block(3.1, 0.07, 0.3, 0, 0.74)
    yield "frame", merge(block(0.06, 1.4, 0.06, x, 1.45) for x in (-1.45, -0.5, 0.5, 1.45))
    yield "cloth", merge(block(0.34, 0.26, 0.01, x, 2.08, 0.45) for x in np.linspace(-1.44, 1.44, 9))
    yield "frame", block(3.4, 0.08, 0.5, 0, 2.25) + block(2.75, 0.86, 0.08, 0, 2.85)
    paper = lathe([(0.15 * np.sin(a), -0.2 * np.cos(a)) for a in np.linspace(0.4, np.pi - 0.4, 7)], 10).untextured()
    for x in (-1.75, 1.75):
        yield "lantern", paper.moved(x, 1.9, 0.42)
        yield "frame", block(0.02, 0.2, 0.02, x, 2.15, 0.41) + block(0.02, 0.02, 0.43, x, 2.25)


def fittings() -> dict[str, list[Pieces]]:
    """Along the left wall x is the street's y; along the right one, it is -y."""
    left = [door(-1.5), shutter(3.3), poster(-2.75, 1.5, 0, 2), poster(-3.3, 1.42, 1, -3), poster(0.1, 1.4, 2, 1)]
    left += [window(-3.3, 3.2, 3), window(-0.2, 3.2, 1), window(3.7, 3.4, 2)]
    left += [window(-3.3, 5, 0), window(-0.9, 5, 3), window(1.4, 5, 0)]
    right = [door(-1.3), shutter(0.6), poster(3.55, 1.35, 2, -2), poster(-2.8, 1.5, 1, 2)]
    right += [window(3.2, 3.4, 2), window(1.2, 3.4, 0), window(-1.7, 3.4, 3), window(-3.7, 3.4, 1)]
    right += [window(1.2, 5.05, 3), window(-1.7, 5.05, 1)]
    front = [(x, y, (i + j) % 4) for i, x in enumerate((-1.7, 0.1, 1.9)) for j, y in enumerate((1.8, 4.2))]
    return {
        "left": left,
        "right": right,
        "end": [noodle_bar()],
        "left_front": [window(*place) for place in front],
        "right_front": [window(*place) for place in front],
        "opposite": [shutter(0), door(-2.1), window(2, 1.6, 1), window(-2.4, 3.6, 0), window(2.4, 3.6, 2)],
    }


def buildings() -> Pieces:
    for wall, width, height, step in (
        ("left", 10, 6, 0.3),
        ("right", 10, 6, 0.3),
        ("end", 4.4, 3.7, 0.3),
        ("left_front", 5.8, 6, 1),
        ("right_front", 5.8, 6, 1),
        ("opposite", 16, 4.8, 0.8),
    ):
        yield from masonry(wall, width, height, step)
    for wall, things in fittings().items():
        yield from ((material, against(wall, mesh)) for thing in things for material, mesh in thing)
    for side in (-1, 1):
        yield "roof", panel(5.8, 14).moved(5.1 * side, 2, 5.98)
        yield "roof", against("left", panel(4, 6)).moved(2.2 + 2.2 * side, 7, 3)
        yield "stone", box(0.3, 10, 0.07).untextured().moved(2.05 * side, 0, 0.035)
    yield "roof", panel(4.4, 4).moved(0, 7, 3.68)


def neon(name: str, width: float) -> Mesh:
    left, top, across, down = np.array(PLACES[name]) / SHEET
    return panel(width, width * down / across, (left, left + across), (1 - top - down, 1 - top))


def signs() -> Pieces:
    """Tubes, in parts by name, and the boards that carry them."""
    for name, width, x, y, z in (
        ("hotel", 0.66, 1.72, 0.7, 3.45),
        ("bar", 0.85, -1.65, -1.5, 2.95),
        ("moon", 2.9, 0, 2.7, 4.35),
    ):
        face = neon(name, width).moved(z=0.04)
        height = np.ptp(face.points[:, 1])
        rail = block(4.4 if x == 0 else width + 0.2, 0.03, 0.03, np.sign(x) * 0.1, 0, -0.015)
        rails = rail.moved(y=0.4 * height) + rail.moved(y=-0.4 * height)
        yield name, (face + face.turned(y=180)).turned(x=90).moved(x, y, z)
        yield "boards", (block(width, height, 0.06, 0, 0, -0.03) + rails).turned(x=90).moved(x, y, z)
    yield "ramen", against("end", neon("ramen", 2.6).moved(0, 2.85, 0.1))
    yield "open", against("right", neon("open", 1.1).moved(2.4, 1.85, 0.06))
    yield "arrow", against("left", neon("arrow", 1.2).moved(1.5, 2, 0.06))
    yield "moon", against("opposite", neon("moon", 3).moved(0, 3, 0.06))


def dustbin() -> Pieces:
    body = lathe([(0, 0), (0.24, 0), (0.245, 0.08), (0.25, 0.1), (0.285, 0.66), (0.29, 0.68), (0.3, 0.76)], 64)
    fluted = (abs(body.points[:, 1] - 0.38) < 0.29) * np.cos(body.uvs[:, 0] * 32 * np.pi) * 0.035
    lid = lathe([(0.315, 0), (0.315, 0.04), (0.27, 0.06), (0.12, 0.1), (0, 0.105)])
    grip = tube([(-0.07, 0, 0), (-0.06, 0.05, 0), (0.06, 0.05, 0), (0.07, 0, 0)], 0.01, 5)
    parts = [replace(body, points=body.points * (1 + fluted[:, None] * [1, 0, 1]))]
    parts += [(lid + grip.moved(y=0.1)).turned(z=7).moved(y=0.77)]
    parts += [grip.turned(x=120).moved(0, 0.6, 0.28).turned(y=angle) for angle in (90, 270)]
    yield "steel", merge(parts).untextured().turned(x=90)


def manhole() -> Pieces:
    profile = [(0.45, 0), (0.44, 0.018), (0.39, 0.018), (0.385, 0.004), (0.1, 0.004), (0.09, 0.018), (0, 0.018)]
    parts = [lathe(profile, 32)]
    for radius, count in ((0.15, 8), (0.24, 14), (0.33, 20)):
        stud = box(0.065, 0.016, 0.055).moved(0, 0.01, radius)
        parts += [stud.turned(y=360 * i / count) for i in range(count)]
    yield "iron", merge(parts).untextured().turned(x=90)


def gathered(pieces: Pieces) -> dict[str, Mesh]:
    lists = defaultdict(list)
    for name, mesh in pieces:
        lists[name].append(mesh)
    return {name: merge(meshes) for name, meshes in lists.items()}


def generate(folder: Path) -> None:
    paint(folder)
    save_mtl(folder / "alley.mtl", MATERIALS)
    tubes = gathered(signs())
    save_obj(folder / "buildings.obj", gathered(buildings()), "alley.mtl")
    save_obj(folder / "boards.obj", {"frame": tubes.pop("boards")}, "alley.mtl")
    save_obj(folder / "signs.obj", tubes)
    save_obj(folder / "bin.obj", gathered(dustbin()), "alley.mtl")
    save_obj(folder / "manhole.obj", gathered(manhole()), "alley.mtl")
