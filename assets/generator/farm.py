"""The models and textures of scenes/farm.json. Lengths are in metres."""

from dataclasses import replace
from pathlib import Path

import farm_buildings as buildings
import forest_plants as plants
import numpy as np
from farm_bull import bull
from farm_sky import skybox
from forest_textures import Canvas, bark, grass_blades, heading, leaves, shade
from mesh import Mesh, polygon, save_mtl, save_obj, sheet, spline
from picture import Array, grid, mix, noise, rgb, save, save_jpeg, smoothstep

MATERIALS = {
    "wood": {"map_Kd": "boards.jpg"},
    "shingles": {"map_Kd": "shingles.jpg"},
    "stone": {"map_Kd": "stone.jpg"},
    "hay": {"map_Kd": "hay.jpg"},
    "bark": {"map_Kd": "bark.jpg"},
    "oak": {"map_Kd": "-clamp on oak.png", "Ka": 1.5},  # Thin leaves let light through.
    "poplar": {"map_Kd": "-clamp on poplar.png", "Ka": 1.5},
    "turf": {"map_Kd": "turf.jpg"},
    "earth": {"map_Kd": "-s 28 28 earth.jpg", "map_d": "-clamp on track.png", "d": 0.97},
    "paint": {"Kd": 1, "Ks": 0.08, "Ns": 30},
    "window": {"Kd": (0.02, 0.035, 0.05), "Ks": 0.1, "Ns": 80},
    "hide": {"Kd": 1, "Ks": 0.035, "Ns": 14, "Ka": 1.3},
    "horn": {"Kd": 1, "Ks": 0.3, "Ns": 50},
}
GREENS = ["#62843a", "#7a9842", "#94a652"]


def boards(folder: Path) -> None:
    u, _ = grid(512)
    tone = np.random.RandomState(1).uniform(0.86, 1, 10)[(u * 10).astype(int)]
    joints = smoothstep(0.5, 0.44, abs(u * 10 % 1 - 0.5))
    grain = 0.74 + 0.2 * noise(512, (90, 4), 2, 3) + 0.16 * noise(512, 4, 3, 4)
    save_jpeg(folder / "boards.jpg", tone * (0.45 + 0.55 * joints) * grain)


def courses(folder: Path) -> None:
    """Shingles and stonework: rows of pieces, each of its own shade."""
    u, v = grid(512)
    random, rough = np.random.RandomState(4), noise(512, 24, 5, 4)
    row = (v * 10).astype(int)
    x = u * 12 + random.rand(10)[row]
    tone = random.uniform(0.6, 0.85, (10, 12))[row, x.astype(int) % 12]
    overlap = smoothstep(1.05, 0.7, v * 10 % 1) * smoothstep(0.52, 0.44, abs(x % 1 - 0.5))
    save_jpeg(folder / "shingles.jpg", tone * (0.45 + 0.55 * overlap) * (0.8 + 0.4 * rough))
    x = u * 6 + random.rand(10)[row]
    inside = np.minimum((0.5 - abs(x % 1 - 0.5)) * 1.7, 0.5 - abs(v * 10 % 1 - 0.5))
    face = smoothstep(0.03, 0.12, inside + (rough - 0.5) * 0.16)
    stones = mix(rgb("#c0b098"), rgb("#f0e6d0"), random.rand(10, 6)[row, x.astype(int) % 6])
    light = 0.82 + 0.2 * rough + 0.1 * (v * 10 % 1)
    save_jpeg(folder / "stone.jpg", mix(rgb("#988e7c"), stones, face) * light[..., None])


def strewn(path: Path, size: int, ground: str, colours: list[str], count: int, length: float, turn: float) -> None:
    """Stalks that lie within `turn` degrees of level."""
    random, canvas = np.random.RandomState(6), Canvas(size, tiles=True)
    for point in random.rand(count, 2):
        tip = point + heading(90 + random.uniform(-turn, turn)) * length
        canvas.stroke([point, tip], 2.2 / size, shade(random, colours))
    save_jpeg(path, canvas.over(rgb(ground)) * (0.86 + 0.28 * noise(size, 6, 7, 3))[..., None], 76)


def track(folder: Path) -> Mesh:
    """Bare earth, from the gate to the stalls and the windmill, as a layer over the turf."""
    earth = mix(rgb("#8c7050"), rgb("#c0a47c"), noise(512, 6, 8, 6)) * (0.85 + 0.3 * noise(512, 128, 9, 2))[..., None]
    save_jpeg(folder / "earth.jpg", mix(earth, rgb("#d0c4ac"), smoothstep(0.8, 0.86, noise(512, 80, 10, 2))), 76)
    u, v = grid(768)
    x, z = u * 80 - 40, 60 - v * 80
    # (x, z, half the width)
    lane = [(-8, 59, 0.2), (-2, 46, 1.2), (2.5, 34, 1.3), (3, 22, 1.3), (3.6, 12, 1.3), (2.6, 3, 1.3)]
    lane += [(3.2, -4, 1.5), (6, -9, 1.2), (7.6, -11, 1.4)]
    branch = [(3, -3, 1.2), (-1, -6.5, 1.4), (-6, -7.6, 2), (-12, -7.8, 1.7)]
    discs = np.vstack([spline(lane, 160), spline(branch, 160)])
    inside = np.max([radius - np.hypot(x - a, z - b) for a, b, radius in discs], 0)
    bare = smoothstep(-0.5, 0.5, inside + (noise(768, 80, 11, 3) - 0.5) * 1.5)
    save(folder / "track.png", np.round(bare * 15) / 15)
    corners = np.array([(-15, 0.015, 60), (11, 0.015, 60), (11, 0.015, -14), (-15, 0.015, -14)])
    return polygon(corners, corners[:, ::2] * [1, -1] / 80 + [0.5, 0.75])


def land() -> Mesh:
    """Level for 60 round the farm, then hills."""
    radius = np.r_[np.linspace(0, 60, 13), np.geomspace(68, 330, 15)][:, None]
    angle = np.linspace(0, -2 * np.pi, 121)
    x, z = radius * np.sin(angle), radius * np.cos(angle)

    def field(width: float, seed: int) -> Array:
        row, column = ((np.round(w, 3) / width * 64 + 256).astype(int) % 512 for w in (x, z))
        return noise(512, 8, seed)[row, column]

    y = smoothstep(60, 260, radius) * (field(110, 12) ** 2 * 38 + 4)
    mesh = sheet(np.dstack([x, y, z])).smooth()
    patches = np.where(radius > 60, field(35, 13), field(9, 14))
    colours = mix(np.array([0.78, 0.88, 0.8]), np.array([1, 1, 0.9]), smoothstep(0.3, 0.7, patches))
    return replace(mesh, uvs=mesh.points[:, ::2] / 3).painted(colours.reshape(-1, 3))


def generate(folder: Path) -> None:
    for make in (boards, courses, skybox):
        make(folder)
    bark(folder, "bark", "#382c22", "#94806a")
    strewn(folder / "turf.jpg", 512, "#66843a", GREENS, 16000, 0.022, 180)
    strewn(folder / "hay.jpg", 256, "#94742c", ["#e4c468", "#c8a048", "#ecd88c"], 2500, 0.16, 18)
    leaves(folder / "oak.png", 21, ["#5c8c30", "#7ca438", "#487428"], 520, 0.07)
    leaves(folder / "poplar.png", 22, ["#84a83c", "#a0b848", "#6c9434"], 560, 0.062)
    grass_blades(folder / "grass.png", 23, GREENS[1:] + ["#b0bc64"])
    grass_blades(folder / "flowers.png", 24, GREENS, ("#fcfaf0", "#f8d838", "#fcfaf0", "#e04830"))
    models = {
        "bull": bull(),
        "oak": dict(zip(("bark", "oak"), plants.crowned(21, 9.5, 0.36, 2.6, 4.1, 30, 13, 2, 5))),
        "poplar": dict(zip(("bark", "poplar"), plants.crowned(22, 13, 0.22, 1.8, 1.3, 26, 9, 1.7))),
        "copse": dict(zip(("bark", "oak"), plants.crowned(23, 9, 0.3, 1.5, 3.3, 14, 8, 3.2))),
        "bush": {"oak": plants.bush(24)},
        "land": {"turf": land(), "earth": track(folder)},
        "stalls": buildings.stalls(),
        "windmill": buildings.windmill(),
        "sails": buildings.sails(),
        "fence": buildings.fence(),
        "lamp": buildings.lamp(),
        "bale": buildings.bale(),
        "trough": buildings.trough(),
        "barrel": buildings.barrel(),
    }
    for name, parts in models.items():
        save_obj(folder / f"{name}.obj", parts, "farm.mtl")
    save_obj(folder / "grass.obj", {"grass": plants.tufts(25, 9, 0.7, 0.24)})
    save_mtl(folder / "farm.mtl", MATERIALS)
