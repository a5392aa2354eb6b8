"""Trees, undergrowth and rocks. Vertex colours darken what lies deep inside a crown, and the normals
of leaf cards lean outwards, so that a crown is lit as a whole."""

from dataclasses import replace

import numpy as np
from mesh import Mesh, lathe, merge, polygon, sheet, spline, tube, unit
from numpy.random import RandomState
from picture import Array

UP = np.array([0.0, 1, 0])


def outwards(degrees: float) -> Array:
    return np.array([np.sin(np.radians(degrees)), 0, np.cos(np.radians(degrees))])


def trunk(random: RandomState, height: float, radius: float, sway: float, sides: int = 7) -> tuple[Mesh, Array]:
    """A stem with a flared foot, and its middle line."""
    share = np.array([-0.01, 0.02, 0.07, 0.3, 0.55, 0.8, 1])
    drift = random.normal(0, sway, (7, 3)) * [1, 0, 1] * (share > 0.1)[:, None]
    path = np.outer(share * height, UP) + np.cumsum(drift, 0)
    mesh = tube(path, radius * np.array([1.7, 1.15, 1, 0.85, 0.6, 0.33, 0.04]), sides).smooth()
    uvs = np.c_[mesh.uvs[:, 0] * max(round(radius * 8), 1), mesh.points[:, 1] / 1.6]
    return replace(mesh, uvs=uvs).painted(np.minimum(0.7 + mesh.points[:, 1:2] * 0.2, 1)), path


def at_height(path: Array, y: float) -> Array:
    return np.array([np.interp(y, path[:, 1], path[:, axis]) for axis in range(3)])


def limb(points: list[Array], radius: float, sides: int) -> Mesh:
    path = spline(points, len(points) if sides < 5 else 5)
    return tube(path, np.linspace(radius, radius * 0.2, len(path)), sides).smooth().painted(0.8)


def frond(spine: Array, width: float, fold: float, colours: Array) -> Mesh:
    """A card along a spine, folded like a roof."""
    side = unit(np.cross(spine[-1] - spine[0], UP)) * width / 2
    mesh = sheet(np.stack([spine - side - UP * fold, spine, spine + side - UP * fold], 1)).smooth()
    return replace(mesh, normals=unit(mesh.normals + UP * 0.5)).painted(np.repeat(colours, 3, 0))


def card(random: RandomState, foot: Array, along: Array, size: float, facing: Array) -> Mesh:
    facing = unit(facing + random.normal(0, 0.45, 3))
    side = unit(np.cross(along, facing)) * size / 2
    top = np.cross(facing, side) * 2
    foot = foot - top * 0.3
    return polygon([foot - side, foot + side, foot + side + top, foot - side + top])


def clump(random: RandomState, centre: Array, middle: Array, reach: Array, count: int, size: float) -> Mesh:
    """Cards round `centre`, in a crown whose half-axes about `middle` are `reach`."""
    cards, tint = [], random.uniform([0.86, 0.9, 0.8], 1)
    for _ in range(count):
        away = unit(random.normal(0, 1, 3) + UP * 0.3)
        out = unit(centre - middle)
        foot, facing = centre + away * size * 0.36, away + out * 0.6 + UP * 0.3
        mesh = card(random, foot, unit(away + out), size * random.uniform(0.8, 1.15), facing)
        within = (mesh.points - middle) / reach
        light = 0.52 + 0.4 * np.minimum(np.linalg.norm(within, axis=1), 1) + 0.12 * within[:, 1] + 0.08 * away[1]
        normals = unit(unit(within) + unit(mesh.points - centre) * 0.7 + UP * 0.5)
        cards.append(replace(mesh, normals=normals).painted(np.outer(light, tint)))
    return merge(cards)


def spruce(seed: int, height: float, bare: float, spread: float, boughs: int) -> tuple[Mesh, Mesh]:
    """Wood and needles. Boughs begin at the height `bare`."""
    random = RandomState(seed)
    stem, path = trunk(random, height * 0.98, height * 0.014, 0.03)
    needles = []
    for i in range(boughs):
        t = (i / (boughs - 1)) ** 0.8
        foot, out = at_height(path, bare + (height * 0.97 - bare) * t), outwards(i * 137.5 + random.normal(0, 14))
        length = spread * (1.13 - t) ** 0.8 * min(0.8 + t * 2, 1) * random.uniform(0.8, 1.15)
        slope = -0.55 + 0.6 * t**3 + random.normal(0, 0.07)
        spine = foot + length * (np.outer([0, 0.55, 1], out) + np.outer([0, slope * 0.7, slope * 0.9], UP))
        colours = np.outer([0.5, 0.85, 1], random.uniform(0.86, 1, 3))
        needles.append(frond(spine, length * 0.8, length * (0.27 + 0.15 * t), colours))
    tip = polygon([(-0.3, -1, 0), (0.3, -1, 0), (0.3, 0.35, 0), (-0.3, 0.35, 0)]).smooth()
    needles += [tip.turned(y=angle).moved(*path[-1]) for angle in (0, 90)]
    return merge([stem] + snags(random, path, bare, 7 if bare > 2 else 0)), merge(needles)


def snags(random: RandomState, path: Array, top: float, count: int) -> list[Mesh]:
    """The dead twigs on a bare stem."""
    twigs = []
    for i, y in enumerate(np.linspace(top * 0.4, top, count)):
        foot = at_height(path, y)
        tip = foot + outwards(i * 140) * random.uniform(0.6, 1.4) - UP * random.normal(0.1, 0.2)
        twigs.append(limb([foot, tip], 0.03, 3))
    return twigs


def crowned(
    seed: int,
    height: float,
    radius: float,
    bare: float,
    spread: float,
    limbs: int,
    cards: int,
    size: float,
    sides: int = 3,
) -> tuple[Mesh, Mesh]:
    """Wood and leaves of a tree whose limbs each end in a clump of `cards` cards."""
    random = RandomState(seed)
    stem, path = trunk(random, height - size * 0.5, radius, 0.13, sides + 4)
    half = (height - bare) / 2
    middle, reach = at_height(path, bare + half * 0.9), np.array([spread, half, spread])
    wood, leaves = [stem], []
    for i in range(limbs):
        level = -0.75 + 1.65 * i / (limbs - 1)
        way = outwards(i * 137.5 + random.normal(0, 15))
        out = way * spread * np.sqrt(1 - (level / 0.91) ** 2) * random.uniform(0.55, 1)
        end = at_height(path, bare + half * (1 + level)) + out
        foot = at_height(path, max(end[1] - np.linalg.norm(out) * 0.9 - 0.3, bare * 0.8))
        knee = (foot + end) / 2 + out * 0.1 + random.normal(0, 0.12, 3)
        wood.append(limb([foot, knee, end], radius * (0.3 - 0.16 * level), sides))
        leaves.append(clump(random, end, middle, reach, cards, size))
    return merge(wood + snags(random, path, bare, 6 if bare > 6 else 0)), merge(leaves)


def bush(seed: int) -> Mesh:
    random = RandomState(seed)
    centres = [outwards(i * 90) * 0.5 + UP * 0.45 for i in range(4)] + [UP * 0.9]
    return merge(clump(random, centre, UP * 0.2, np.ones(3), 6, 0.95) for centre in centres)


def fern(seed: int) -> Mesh:
    random, fronds = RandomState(seed), []
    for i in range(8):
        out, lift = outwards(i * 137.5), 0.28 + i * 0.05
        arch = np.outer([0, 0.28, 0.65, 1], out) * (1.25 - lift) + np.outer([0, 0.75, 1, 0.72], UP) * lift
        spine = arch * random.uniform(0.85, 1.1)
        fronds.append(frond(spine, 0.36, 0.06, np.outer([0.6, 0.85, 1, 1], random.uniform([0.85, 0.9, 0.8], 1))))
    return merge(fronds)


def tufts(seed: int, count: int, spread: float, height: float) -> Mesh:
    """Upright cards, lit like the ground. Each has two faces, for a material that is not double sided."""
    random, cards = RandomState(seed), []
    for i in range(count):
        tall = height * random.uniform(0.65, 1.25)
        mesh = polygon(np.array([(-0.7, 0, 0), (0.7, 0, 0), (0.7, 1, 0.15), (-0.7, 1, 0.15)]) * tall).turned(y=i * 67)
        mesh = mesh.moved(*outwards(i * 137.5) * spread * np.sqrt((i + 0.5) / count))
        mesh = mesh.painted([[0.86], [0.86], [1], [1]])
        cards += [mesh, mesh.flipped()]
    mesh = merge(cards)
    return replace(mesh, normals=np.tile(UP, (len(mesh.points), 1)))


def boulder(seed: int) -> Mesh:
    """A ball with slices cut off it, mossy on top."""
    random = RandomState(seed)
    angles = np.linspace(1, np.pi, 7)
    mesh = lathe(np.c_[np.sin(angles), -np.cos(angles)], 12)
    points = mesh.points
    for normal in unit(random.normal(0, 1, (18, 3))):
        points = points - np.outer(np.maximum(points @ normal - random.uniform(0.6, 0.85), 0), normal)
    mesh = replace(mesh, points=points * [0.7, 0.5, 0.55], uvs=points[:, ::2] * 0.6 + points[:, 1:2] * 0.4).smooth()
    moss = np.clip(mesh.normals[:, 1:2] * 1.6 - 0.6 + mesh.normals[:, :1] * 0.5, 0, 1)
    return mesh.painted(0.9 - moss * [0.25, 0.1, 0.5])
