"""The teapot of scenes/teapots.json with its three glazes, the tiled terrace, and the sky."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import teapots_sky
from mesh import Mesh, lathe, merge, polygon, save_mtl, save_obj, spline, tube
from picture import CUBE_FACES, Array, grid, mix, noise, rgb, save, smoothstep

# (radius, y), from the foot up.
BODY = [(0.56, 0.1), (0.84, 0.27), (1.04, 0.56), (1.09, 0.88), (0.98, 1.2), (0.75, 1.44), (0.53, 1.57)]
LID = [(0.52, 1.64), (0.45, 1.73), (0.29, 1.82), (0.07, 1.87)]
KNOB = [(0.12, 1.85), (0.055, 1.91), (0.1, 1.97), (0.135, 2.05), (0.08, 2.13), (0, 2.18)]
# (x, y, radius)
SPOUT = [(0.8, 0.62, 0.3), (1.17, 0.68, 0.235), (1.42, 0.92, 0.16), (1.53, 1.26, 0.115)]
SPOUT += [(1.67, 1.5, 0.09), (1.86, 1.59, 0.075)]
HANDLE = [(-0.8, 1.27, 0.1), (-1.14, 1.47, 0.075), (-1.54, 1.46, 0.075), (-1.73, 1.12, 0.075)]
HANDLE += [(-1.55, 0.73, 0.065), (-1.2, 0.52, 0.06), (-0.88, 0.44, 0.09)]
# Ground, ink and second ink.
GLAZES = {
    "cobalt": ("#f6f3ea", "#173a94", "#6f9ad8"),
    "jade": ("#0f7468", "#f2d488", "#7cc4a4"),
    "coral": ("#cc3a24", "#fff0d4", "#f4b050"),
}


def ring(radius: float, y: float, thickness: float) -> Mesh:
    angle = np.linspace(-np.pi, np.pi, 7)
    return lathe(np.column_stack([radius + thickness * np.cos(angle), y + thickness * np.sin(angle)]), 32)


def band(mesh: Mesh, repeats: float, low: float, high: float) -> Mesh:
    """With the glaze's rows from `low` to `high`."""
    return replace(mesh, uvs=mesh.uvs * [repeats, high - low] + [0, low])


def shaded(mesh: Mesh) -> Mesh:
    """Smooth, and darker underneath, where less of the sky would reach."""
    mesh = mesh.smooth()
    return mesh.painted((0.7 + 0.3 * smoothstep(-1, 0.4, mesh.normals[:, 1]))[:, None])


def teapot() -> dict[str, Mesh]:
    spout, handle = spline(SPOUT, 22), spline(HANDLE, 30)
    pipe = tube(spout * [1, 1, 0], spout[:, 2], 16)
    grip = tube(handle * [1, 1, 0], handle[:, 2:] * [1.35, 1], 10)
    body, lid = lathe(spline(BODY, 22), 48).turned(y=37.5), lathe(spline(LID, 7), 32)
    glazed = [band(body, 3, 0, 0.8), band(lid, 2, 0.8, 0.94)]
    glazed += [band(pipe, 1, 0.955, 0.965), band(grip, 1, 0.985, 0.99)]
    foot = lathe([(0, 0), (0.62, 0), (0.63, 0.035), (0.57, 0.07), (0.57, 0.12)], 32)
    lip = ring(0.068, 0, 0.018).turned(z=-69).moved(*SPOUT[-1][:2])
    gilt = [foot, ring(0.53, 1.585, 0.04), ring(0.52, 1.64, 0.028), lathe(spline(KNOB, 12), 16), lip]
    return {"glaze": shaded(merge(glazed)), "gold": shaded(merge(gilt).untextured())}


def fill(depth: Array, edge: float = 0.002) -> Array:
    """1 where `depth` is positive, with a smooth edge."""
    return smoothstep(-edge, edge, depth)


def glaze(ground: Array, ink: Array, wash: Array) -> Array:
    """A third of the way round: a chrysanthemum between scrolls, with lotus petals below and scallops above."""
    u, v = grid(768)
    picture = np.tile(ground, (768, 768, 1))
    x, y = u - 0.5, (v - 0.42) * 1.06
    side = abs(x)
    for cx, cy, size, phase in ((0.3, 0.075, 0.105, 4.2), (0.385, -0.095, 0.075, 1.2)):
        away, angle = np.hypot(side - cx, y - cy) / size, np.arctan2(y - cy, side - cx)
        turn = (away * 2 - (angle - phase) / (2 * np.pi)) % 1
        coil = away * 2 - turn + 0.5
        picture = mix(picture, ink, fill(0.1 - abs(turn - 0.5), 0.03) * (coil < 1.9))
        picture = mix(picture, wash, fill(0.2 - away, 0.02))
    leaves = [(0.21, -0.1, -0.7), (0.25, -0.045, -0.1), (0.15, -0.15, -1)]
    leaves += [(0.15, 0.155, 0.9), (0.46, 0.04, 1.9), (0.45, 0.14, 2.4)]
    for cx, cy, tilt in leaves:
        leaf = (side - cx + 1j * (y - cy)) * np.exp(-1j * tilt)
        depth = 0.019 * (1 - (leaf.real / 0.046) ** 2) - abs(leaf.imag)
        picture = mix(mix(picture, ink, fill(depth)), wash, fill(depth - 0.005) * (leaf.imag > 0))
    away, angle = np.hypot(x, y), np.arctan2(y, x)
    for radius, petals, shift in ((0.17, 16, 0), (0.125, 16, np.pi / 2), (0.078, 10, 0)):
        wave = abs(np.cos(angle * petals / 2 + shift))
        depth = radius * (0.72 + 0.28 * wave**0.6) - away
        petal = mix(ink, wash, smoothstep(0.003, 0.035, depth) * wave)
        picture = mix(mix(picture, ground, fill(depth + 0.005)), petal, fill(depth))
    picture = mix(mix(picture, ground, fill(0.03 - away)), ink, fill(0.018 - away))
    for depth in (
        0.1 + 0.075 * abs(np.sin(u * 8 * np.pi)) ** 0.7 - v,
        np.minimum(v - 0.715 + 0.05 * abs(np.sin(u * 12 * np.pi)), 0.815 - v),
        np.minimum(v - 0.9 + 0.06 * abs(np.sin(u * 6 * np.pi)), 0.948 - v),
    ):
        picture = mix(mix(picture, ink, fill(depth)), wash, fill(0.004 - abs(depth - 0.02)))
    for row in (0.2, 0.64):
        picture = mix(picture, ink, fill(0.003 - abs(v - row)))
    return mix(picture, ink, fill(v - 0.975))


def marble(size: int, seed: int) -> Array:
    veins = smoothstep(0.03, 0, abs(noise(size, 5, seed, 6) - 0.5))
    return (0.92 + 0.1 * noise(size, 12, seed + 1, 4) - 0.07 * veins)[..., None]


def plinth() -> Array:
    """An eight-pointed star in a border."""
    x, y = (abs(w - 0.5) for w in grid(512))
    square = np.maximum(x, y)
    star = np.minimum(square, (x + y) / np.sqrt(2))
    picture = np.tile(rgb("#1d4468"), (512, 512, 1))
    for depth, colour in (
        (0.265 - star, "#dcb868"),
        (0.25 - star, "#ece4d2"),
        (0.18 - star, "#2c8c8c"),
        (0.115 - star, "#dcb868"),
        (0.06 - np.hypot(x, y), "#b84830"),
        (0.09 - np.hypot(x - 0.41, y - 0.41), "#2c8c8c"),
        (square - 0.405, "#dcb868"),
        (square - 0.42, "#ece4d2"),
    ):
        picture = mix(picture, rgb(colour), fill(depth))
    return picture * marble(512, 3)


def terrace() -> Array:
    """Rings of paving round a compass rose."""
    x, y = (2 * w - 1 for w in grid(1024))
    away, turn = np.hypot(x, y), np.arctan2(y, x) / (2 * np.pi)
    course, slab = away * 9, turn * 32
    tone = np.random.RandomState(5).rand(13, 33)[course.astype(int), np.floor(slab).astype(int)]
    picture = mix(rgb("#dccbb0"), rgb("#ece2d0"), tone)
    joint = np.minimum((0.5 - abs(course % 1 - 0.5)) / 9, (0.5 - abs(slab % 1 - 0.5)) * away / 5)
    picture = mix(picture, rgb("#a8967c"), fill(0.0012 - joint))
    ray = turn * 16 % 1 - 0.5
    rose = mix(rgb("#c07c58"), rgb("#dca880"), fill(ray, 0.01))
    picture = mix(picture, rose, fill(0.555 - abs(ray) * 0.45 - away, 0.004))
    picture = mix(picture, rgb("#2c5c7c"), fill(0.056 - abs(away - 0.833)))
    diamond = abs(away - 0.833) + abs(turn * 64 % 1 - 0.5) * 0.08
    return mix(picture, rgb("#ece2d0"), fill(0.034 - diamond)) * marble(1024, 8)


def platform() -> Mesh:
    """Of radius 1, with two steps that lead down from it."""
    mesh = lathe([(1.1, -0.14), (1.1, -0.07), (1.05, -0.07), (1.05, -0.035), (1, -0.035), (1, 0), (0, 0)], 72)
    flat = mesh.points[:, ::2]
    away = np.maximum(np.linalg.norm(flat, axis=1, keepdims=True), 1)
    return replace(mesh, uvs=0.5 + flat / away * (0.5 - (away - 1) * 0.4))


def sky_cube() -> dict[str, Mesh]:
    parts = {}
    for name, axes in CUBE_FACES.items():
        corners = np.array([(1, -1, -1), (1, 1, -1), (1, 1, 1), (1, -1, 1)]) @ np.array(axes)
        parts[name] = polygon(corners)
    return parts


def generate(folder: Path) -> None:
    teapots_sky.paint(folder)
    for name, colours in GLAZES.items():
        save(folder / f"{name}.jpg", glaze(*map(rgb, colours)))
    save(folder / "plinth.jpg", plinth())
    save(folder / "terrace.jpg", terrace())
    save_obj(folder / "teapot.obj", teapot(), "teapot.mtl")
    save_obj(folder / "terrace.obj", {"terrace": platform()}, digits=4)
    save_obj(folder / "sky.obj", sky_cube(), "sky.mtl")
    save_mtl(folder / "sky.mtl", {name: {"Kd": 0, "map_Ke": f"-clamp on sky_{name}.jpg"} for name in CUBE_FACES})
    save_mtl(
        folder / "teapot.mtl",
        {
            "glaze": {"Ka": 1, "Kd": 0.85, "Ks": 0.8, "Ns": 140, "map_Kd": "cobalt.jpg"},
            "gold": {"Ka": (0.7, 0.4, 0.08), "Kd": (0.7, 0.42, 0.09), "Ks": (1, 0.8, 0.4), "Ns": 30},
        },
    )
