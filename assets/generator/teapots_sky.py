"""A six-image sky: clouds and hazy mountains round a still lake."""

from pathlib import Path

import numpy as np
from picture import CUBE_FACES, Array, grid, mix, noise, rgb, save, smoothstep

SUN = np.array([-15, 10, 0]) / np.hypot(15, 10)


def sample(field: Array, u: Array, v: Array) -> Array:
    """A tiling square picture, filtered linearly."""
    size = len(field)
    x, y = u * size, v * size
    i, j = np.floor(x).astype(int), np.floor(y).astype(int)
    rows = [field[k % size, i % size] * (1 - x % 1) + field[k % size, (i + 1) % size] * (x % 1) for k in (j, j + 1)]
    return rows[0] + (rows[1] - rows[0]) * (y % 1)


def above(x: Array, y: Array, z: Array, field: Array) -> Array:
    """The colour in the unit direction x, y, z, where y is not negative."""
    sunward = np.clip(x * SUN[0] + y * SUN[1] + z * SUN[2], 0, 1)
    colour = mix(rgb("#ffe3c4"), rgb("#96c0e6"), smoothstep(0, 0.24, y))
    colour = mix(colour, rgb("#3a74c4"), smoothstep(0.1, 0.8, y))
    colour = mix(colour, rgb("#fff4dc"), 0.6 * sunward**14)

    u, v = 0.2 * x / (y + 0.2), 0.2 * z / (y + 0.2)
    thick = sample(field, u, v)
    lit = smoothstep(-0.05, 0.06, thick - sample(field, u * 0.985 - 0.007, v * 0.985))
    cloud = mix(rgb("#c4c0d8"), rgb("#fff6ea"), np.maximum(lit, smoothstep(0.62, 0.52, thick)))
    colour = mix(colour, cloud, smoothstep(0.52, 0.62, thick) * smoothstep(0.02, 0.12, y))
    colour = mix(colour, rgb("#fffdf4"), sunward**400)

    turn = np.arctan2(x, z) / (2 * np.pi)
    for row, height, rock in ((0.1, 0.15, "#a4aed0"), (0.45, 0.095, "#7890b8"), (0.8, 0.05, "#4c7490")):
        ridge = height * np.clip(1 - 4.2 * abs(sample(field, turn * 2, turn * 0 + row) - 0.56), 0.03, 1)
        relief = sample(field, turn * 8 + y, y * 2 + row) - sample(field, turn * 8 + y + 0.012, y * 2 + row)
        slope = mix(rgb(rock), rgb("#f4dcd0"), np.clip(0.45 * (1 - y / ridge) ** 2 + relief * 0.5, 0, 0.5))
        colour = mix(colour, slope, smoothstep(0.001, -0.001, y - ridge))
    return colour


def paint(folder: Path) -> None:
    field = noise(1024, 8, seed=7, octaves=7)
    for name, axes in CUBE_FACES.items():
        u, v = grid(1024)
        rays = np.dstack([np.ones_like(u), 2 * u - 1, 2 * v - 1]) @ np.array(axes)
        x, y, z = np.moveaxis(rays / np.linalg.norm(rays, axis=2, keepdims=True), 2, 0)
        depth = np.maximum(-y, 0)
        ripple = sample(field, 0.5 * x / (depth + 0.03), 0.5 * z / (depth + 0.03)) - 0.5
        colour = above(x, np.clip(abs(y) + ripple * np.minimum(depth, 0.1) * 0.4, 0, 1), z, field)
        water = (y < 0) * (0.15 + 0.7 * smoothstep(0, 0.55, depth))
        save(folder / f"sky_{name}.jpg", mix(colour, rgb("#22607c"), water))
