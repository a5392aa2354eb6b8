"""What is built on the farm. Each gives its parts by material; vertex colours tint the grey textures."""

from dataclasses import replace

import numpy as np
from mesh import Mesh, box, lathe, merge, polygon, tube
from numpy.typing import ArrayLike

RED, WHITE, OAK, DARK, IRON = "#c4503c", "#f4efe2", "#b89c78", "#6c5644", "#2c302e"


def beam(start: ArrayLike, end: ArrayLike, width: float, colour: str) -> Mesh:
    """A square timber, with the grain along it."""
    start, end = np.asarray(start, float), np.asarray(end, float)
    x, y, z = end - start
    length = np.linalg.norm(end - start)
    mesh = box(width, length, width).tiled(0.1, round(length) / 2 + 0.5)
    mesh = mesh.turned(x=np.degrees(np.arctan2(np.hypot(x, z), y)), y=np.degrees(np.arctan2(x, z)))
    return mesh.moved(*(start + end) / 2).painted(colour)


def boards(size: tuple[float, float, float], centre: tuple[float, float, float], colour: str) -> Mesh:
    return box(*size).moved(*centre).projected(2).painted(colour)


def plain(mesh: Mesh, colour: str) -> Mesh:
    return mesh.untextured().painted(colour)


def window(width: float, height: float) -> tuple[Mesh, Mesh]:
    """Frame and pane, facing +Z."""
    x, y = width / 2, height / 2
    bars = [beam((at, -y, 0.08), (at, y, 0.08), 0.05 + abs(at) * 0.12, WHITE) for at in (-x, 0, x)]
    bars += [beam((-x - 0.05, at, 0.08), (x + 0.05, at, 0.08), 0.055 + abs(at) * 0.12, WHITE) for at in (-y, 0, y)]
    return merge(bars), box(width, height, 0.16).untextured()


def stalls() -> dict[str, Mesh]:
    """Four bays under one roof, 12 by 5, open towards +Z."""
    wood = [boards((12, 3, 0.1), (0, 1.5, -2.5), RED), boards((11.8, 3, 0.05), (0, 1.5, -2.4), DARK)]
    wood += [boards((12, 0.55, 0.1), (0, 2.75, 2.5), RED), beam((-6, 2.45, 2.53), (6, 2.45, 2.53), 0.16, WHITE)]
    frame, pane = window(0.9, 0.9)
    panes = []
    for side in (-1, 1):
        x = side * 6
        gable = polygon([(x, 0, 2.5), (x, 0, -2.5), (x, 3, -2.5), (x, 4.85, 0), (x, 3, 2.5)]).projected(2)
        wood += [gable.painted(RED), gable.moved(-side * 0.06).painted(DARK)]
        wood.append(beam((x, 0, -2.5), (x, 3, -2.5), 0.2, WHITE))
        wood += [beam((x, 2.45, -2.5), (x, 2.45, 2.5), 0.14, WHITE), frame.turned(y=side * 90).moved(x, 3.4)]
        wood += [beam((side * 6.45, 2.6, z), (side * 6.45, 4.9, 0), 0.17, WHITE) for z in (-3.1, 3.1)]
        panes.append(pane.turned(y=side * 90).moved(x, 3.4))
    for x in range(-6, 7, 3):
        wood.append(beam((x, 0, 2.52), (x, 3, 2.52), 0.2, WHITE))
        braces = [x + way * 0.55 for way in (-1, 1) if abs(x + way) < 6]
        wood += [beam((x, 1.9, 2.52), (end, 2.45, 2.52), 0.11, WHITE) for end in braces]
        if abs(x) < 6:
            wood.append(boards((0.08, 1.5, 4.9), (x, 0.75, 0), OAK))
    for x in (-4.5, -1.5, 4.5):  # The third bay stands open.
        wood.append(boards((2.8, 1.15, 0.06), (x, 0.68, 2.5), RED))
        rails = ((0.14, 0.14), (1.25, 1.25), (0.14, 1.25), (1.25, 0.14))
        for i, (left, right) in enumerate(rails):
            wood.append(beam((x - 1.4, left, 2.54), (x + 1.4, right, 2.54), 0.115 - i * 0.004, WHITE))
    slope = box(12.9, 0.1, 3.95).moved(z=1.95).turned(x=36.5).moved(y=5)
    roof = (slope + slope.turned(y=180)).projected(2.6).painted("#a8a4a4")
    wood += [beam((-6.5, 5, 0), (6.5, 5, 0), 0.18, DARK), boards((0.9, 0.9, 0.9), (0, 5.2, 0), WHITE)]
    roof += lathe([(0, 5.62), (0.92, 5.62), (0, 6.35)], 4).turned(y=45).projected(2.6).painted("#a8a4a4")
    vane = tube([(0, 6.3, 0), (0, 7.1, 0)], 0.02, 4) + box(0.8, 0.035, 0.02).moved(y=6.9)
    vane += box(0.22, 0.2, 0.015).moved(0.35, 6.9)
    vents = [box(*size).moved(y=y) for y in (5.2, 5.33, 5.46) for size in ((0.6, 0.06, 0.92), (0.92, 0.06, 0.6))]
    stack = ((4, (0.9, 0.27, 1.7)), (-8, (2, 0.27, 1.8)), (10, (1.4, 0.72, 1.7)), (35, (3.1, 0.23, 3.3)))
    bales = [box(1, 0.45, 0.55).turned(y=turn).moved(*place) for turn, place in stack]
    hay = merge([box(11.9, 0.06, 4.9).moved(y=0.03), *bales]).projected(1.2)
    ironwork = plain(merge([vane, *vents]), IRON)
    return {"wood": merge(wood), "shingles": roof, "hay": hay, "window": merge(panes), "paint": ironwork}


def windmill() -> dict[str, Mesh]:
    """A stone tower with a gallery and a shingled cap. The sails' hub is at (0, 10, 2.7)."""
    heights = np.array([0, 0.8, 3, 6, 8.2, 9])
    tower = lathe(np.c_[2.9 - heights * 0.125, heights], 28).smooth()
    uvs = np.c_[tower.uvs[:, 0] * 5, tower.points[:, 1] / 2.8]
    tints = [[0.7, 0.74, 0.62]] + [[1] * 3] * 4 + [[0.75] * 3]  # one for each height
    tower = replace(tower, uvs=uvs).painted(np.repeat(tints, 29, 0))
    dome = [(1.7, 9), (2.15, 8.95), (2.05, 9.5), (1.75, 10.3), (1.2, 11), (0.5, 11.5), (0, 11.9)]
    cap = lathe(dome, 20).smooth().tiled(5, 1.7)
    gallery = lathe([(2.3, 3.1), (3.7, 3.1), (3.7, 3.25), (2.3, 3.25)], 14)
    wood = [gallery.projected(2).painted(DARK).turned(y=180 / 14)]
    corner = np.array([np.sin(np.pi / 7), 0, np.cos(np.pi / 7)]) * 3.62
    bay = [beam((0, 3.2, 3.62), (0, 4.2, 3.62), 0.09, WHITE), beam((0, 1.9, 2.6), (0, 3.1, 3.55), 0.12, DARK)]
    bay += [beam((0, y, 3.62), corner + [0, y, 0], 0.07, WHITE) for y in (3.7, 4.15)]
    wood += [merge(bay).turned(y=(i + 0.5) * 360 / 14) for i in range(14)]
    wood += [boards((1.1, 2, 0.5), (0, 1, 2.68), "#4c7c68"), beam((-0.7, 2.05, 2.86), (0.7, 2.05, 2.86), 0.2, WHITE)]
    wood += [beam((x, 0, 2.88), (x, 2, 2.88), 0.16, WHITE) for x in (-0.6, 0.6)]
    wood += [boards((1.1, 1.1, 1.2), (0, 10, 1.7), WHITE), beam((0, 9.6, -1.9), (0, 4.1, -3.6), 0.18, DARK)]
    frame, pane = window(0.6, 0.85)
    places = ((5.4, 0), (7.5, -35), (5.6, -75), (1.6, -50), (1.6, 60), (6.5, 80), (5.5, 180))

    def mounted(part: Mesh) -> list[Mesh]:
        return [part.turned(x=-7).moved(0, y, 2.86 - y * 0.125).turned(y=turn) for y, turn in places]

    finial = lathe([(0.05, 11.8), (0.05, 12.1), (0.16, 12.25), (0.04, 12.42), (0, 12.9)], 8)
    return {
        "stone": tower,
        "shingles": cap.painted("#d08460"),
        "wood": merge(wood + mounted(frame)),
        "window": merge(mounted(pane)),
        "paint": plain(finial, IRON),
    }


def sails() -> dict[str, Mesh]:
    """Four lattices with canvas, round the Z axis."""
    arm = [beam((0, 0, 0), (0, 5.7, 0), 0.17, DARK)]
    arm += [beam((-0.3, y, 0), (1.3, y, 0), 0.055, WHITE) for y in np.linspace(1.2, 5.6, 11)]
    arm += [beam((x, 1.2, 0), (x, 5.6, 0), 0.05, WHITE) for x in (-0.3, 0.68, 1.3)]
    outline = [(0.08, 1.25), (0.75, 1.25), (1.25, 2.6), (1.25, 5.55), (0.08, 5.55)]
    cloth = polygon([(x, y, -0.05) for x, y in outline])

    def fourfold(part: Mesh) -> Mesh:
        return merge(part.turned(y=10).turned(z=angle) for angle in range(0, 360, 90))

    hub = lathe([(0.2, -0.7), (0.2, -0.2), (0.34, -0.2), (0.34, 0.18), (0, 0.32)], 10).turned(x=90)
    return {"wood": fourfold(merge(arm)), "paint": plain(fourfold(cloth), "#dcc8a0") + plain(hub, "#9c3428")}


def fence() -> dict[str, Mesh]:
    """A post, and three rails that run 3 along X."""
    rail = box(0.04, 3.04, 0.13).tiled(0.1, 1.5).turned(y=90)
    rails = [rail.turned(z=90 + lean).moved(1.5, y, 0.08) for y, lean in ((0.38, 0.4), (0.74, -0.5), (1.1, 0.3))]
    return {"wood": beam((0, 0, 0), (0, 1.3, 0), 0.14, WHITE) + merge(rails).painted(WHITE)}


def lamp() -> dict[str, Mesh]:
    """A cast-iron street lamp with a swan neck. Its bulb is at (0.9, 3, 0)."""
    base = [(0.2, 0), (0.2, 0.12), (0.13, 0.2), (0.11, 0.8), (0.14, 0.85), (0.07, 0.98)]
    post = lathe(base + [(0.05, 2.6), (0.08, 2.65), (0.04, 2.72), (0.04, 3.5)], 12)
    turn = np.linspace(np.pi, 0, 12)
    neck = tube(np.c_[0.45 + 0.45 * np.cos(turn), 3.5 + 0.45 * np.sin(turn), 0 * turn], 0.032, 6)
    turn = np.linspace(0, 3.4 * np.pi, 26)
    radius = 0.27 - turn * 0.02
    scroll = tube(np.c_[0.3 - np.cos(turn) * radius, 3.5 + np.sin(turn) * radius, 0 * turn], 0.014, 4)
    hood = lathe([(0, 3.24), (0.3, 3.22), (0.12, 3.38), (0.05, 3.43), (0.04, 3.52)], 12).moved(0.9)
    globe = lathe([(0, 2.84), (0.1, 2.87), (0.17, 2.97), (0.19, 3.1), (0.16, 3.24)], 12).moved(0.9)
    return {"post/paint": plain(merge([post, neck, scroll, hood]), "#28382f"), "globe/paint": plain(globe, WHITE)}


def bale() -> dict[str, Mesh]:
    profile = [(0, -0.62), (0.55, -0.62), (0.7, -0.52), (0.72, 0), (0.7, 0.52), (0.55, 0.62), (0, 0.62)]
    turn = np.linspace(0, 2 * np.pi, 19)
    twine = [tube(np.c_[np.sin(turn) * 0.715, 0 * turn + y, np.cos(turn) * 0.715], 0.012, 3) for y in (-0.3, 0.3)]
    parts = {"hay": lathe(profile, 18).smooth().tiled(3, 3), "paint": plain(merge(twine), DARK)}
    return {name: mesh.turned(x=90).moved(y=0.67) for name, mesh in parts.items()}


def trough() -> dict[str, Mesh]:
    wood = [boards((2, 0.45, 0.06), (0, 0.35, z), OAK) for z in (-0.3, 0.3)]
    wood += [boards((0.07, 0.6, 0.76), (x, 0.3, 0), OAK) for x in (-0.9, 0.9)]
    return {"wood": merge(wood), "paint": plain(box(1.8, 0.3, 0.55).moved(y=0.33), "#5888a8")}


def barrel() -> dict[str, Mesh]:
    side = [(0.29, 0), (0.35, 0.22), (0.37, 0.47), (0.35, 0.72), (0.29, 0.94)]
    staves = lathe(side + [(0.26, 0.94), (0.26, 0.9), (0, 0.9)], 14)
    bands = ((0.33, 0.346, 0.12), (0.366, 0.371, 0.33), (0.372, 0.367, 0.56), (0.346, 0.33, 0.76))
    hoops = [lathe([(lower, y), (upper, y + 0.06)], 14) for lower, upper, y in bands]
    return {"wood": staves.painted(OAK), "paint": plain(merge(hoops), IRON)}
