"""The floor, the soft furnishings and the picture of a sitting room, in metres."""

from pathlib import Path

import numpy as np
from mesh import Mesh, save_obj, sheet
from picture import Array, grid, mix, noise, rgb, save_jpeg, smoothstep


def floorboards() -> Array:
    """Eight oak boards, which run along u."""
    u, v = grid(1024)
    random = np.random.RandomState(5)
    board = np.minimum(v * 8, 7).astype(int)
    along = (u + random.rand(8)[board]) % 1
    shade = random.rand(8, 2)[board, (along < 0.5).astype(int)]
    grain = noise(1024, (5, 260), 6, 3)
    wood = mix(rgb("#a87c4e"), rgb("#d6b283"), 0.45 * shade + 0.55 * grain)
    gap = np.minimum(0.5 - abs(v * 8 % 1 - 0.5), (0.5 - abs(along * 2 % 1 - 0.5)) * 4)
    return mix(rgb("#4a3320"), wood, smoothstep(0.002, 0.014, gap))


def rug() -> Array:
    u, v = grid(512)
    border = np.minimum(0.5 - abs(u - 0.5), 0.5 - abs(v - 0.5))
    diamonds = abs(u * 7 % 1 - 0.5) + abs(v * 5 % 1 - 0.5)
    lines = (1 - smoothstep(0.015, 0.04, abs(diamonds - 0.5))) * (border > 0.09)
    wool = mix(rgb("#d9d0bf"), rgb("#efe8da"), noise(512, 170, 8, 2))
    wool = mix(wool, rgb("#56606a"), 0.7 * lines)
    return mix(wool, rgb("#b4573a"), 1 - smoothstep(0.011, 0.015, abs(border - 0.055)))


def painting() -> Array:
    """Hills under a low sun."""
    u, v = grid(512, 352)
    picture = mix(rgb("#f0dcb8"), rgb("#ece6da"), v)
    picture = mix(picture, rgb("#d9663a"), 1 - smoothstep(0.155, 0.16, np.hypot((u - 0.66) * 1.45, v - 0.62)))
    for index, color in enumerate(("#9fb0a2", "#5f8683", "#27495a")):
        crest = 0.5 - 0.15 * index + 0.08 * np.sin(u * (5 + index) + 2.4 * index) + 0.02 * np.sin(u * 13 + index)
        picture = mix(picture, rgb(color), 1 - smoothstep(0, 0.005, v - crest))
    return picture


def cushion(edge: float, outline: float) -> Mesh:
    """A superellipsoid in the unit cube. The smaller the exponents, the squarer its edge and its outline."""
    latitudes, longitudes = np.linspace(-np.pi / 2, np.pi / 2, 25), np.linspace(0, 2 * np.pi, 49)
    latitude, longitude = np.meshgrid(latitudes, longitudes, indexing="ij")

    def bent(value: Array, exponent: float) -> Array:
        return np.sign(value) * abs(np.round(value, 9)) ** exponent

    ring, height = bent(np.cos(latitude), edge), bent(np.sin(latitude), edge)
    points = [ring * bent(np.sin(longitude), outline), height, ring * bent(np.cos(longitude), outline)]
    return sheet(np.stack(points, axis=-1) / 2).smooth().untextured()


def curtain() -> Mesh:
    """It hangs in the plane x = 0, down to the floor, and its folds deepen on the way."""
    height, across = np.meshgrid(np.linspace(0.02, 2.62, 12), np.linspace(-0.5, 0.5, 97), indexing="ij")
    loose = 1 - height / 2.7
    folds = np.sin(across * 38 + 1.3 * loose * np.sin(across * 11)) * (0.03 + 0.025 * loose)
    return sheet(np.stack([folds, height, -across * (0.55 + 0.08 * loose)], axis=-1)).smooth().untextured()


def generate(folder: Path) -> None:
    for name, picture in {"floorboards": floorboards(), "rug": rug(), "painting": painting()}.items():
        save_jpeg(folder / f"{name}.jpg", picture)
    for name, mesh in {"seat": cushion(0.4, 0.2), "pillow": cushion(1.3, 0.35), "curtain": curtain()}.items():
        save_obj(folder / f"{name}.obj", {name: mesh}, digits=4)
