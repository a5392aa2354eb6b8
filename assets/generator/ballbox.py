"""Textures for scenes/ballbox.json."""

from pathlib import Path

import numpy as np
from picture import Array, grid, mix, noise, rgb, save, smoothstep

SIZE = 512
BALLS = {"red": "#f04438", "yellow": "#ffb818", "blue": "#2478e8", "green": "#28b868", "violet": "#9858e0"}


def tiles(count: int, first: str, second: str, joint: str) -> Array:
    """A chequer that darkens towards its edges, as it would in the box's corners."""
    u, v = grid(SIZE)
    picture = mix(rgb(first), rgb(second), (np.floor(u * count) + np.floor(v * count)) % 2)
    inside = 0.5 - np.maximum(abs(u * count % 1 - 0.5), abs(v * count % 1 - 0.5))
    picture = mix(rgb(joint), picture, smoothstep(0.3, 1.6, inside * SIZE / count))
    for w in (u, v):
        picture *= (1 - 0.14 * np.exp(-(0.5 - abs(w - 0.5)) * 16))[..., None]
    return picture


def wood() -> Array:
    rings = np.sin(noise(SIZE, (2, 10), 1, 3) * 40) * 0.2 + noise(SIZE, (6, 160), 2, 2) * 0.8
    return mix(rgb("#c08850"), rgb("#ecc48c"), rings)


def ball(colour: str) -> Array:
    """A white belt, and a white star at each pole."""
    u, v = grid(256)
    v = abs(v - 0.5)
    star = 0.5 - v - 0.075 / (0.45 + 1.1 * abs(u * 5 % 1 - 0.5))
    return mix(rgb(colour), rgb("#fffaf0"), smoothstep(0.003, -0.003, np.minimum(v - 0.05, star)))


def generate(folder: Path) -> None:
    save(folder / "floor.jpg", tiles(8, "#faf4e6", "#d8dcd8", "#b4b4ac"))
    save(folder / "wall.jpg", tiles(8, "#c4e4e4", "#bcdee0", "#f4fafa"))
    save(folder / "wood.jpg", wood())
    u, v = grid(SIZE)
    save(folder / "table.jpg", mix(rgb("#2c4468"), rgb("#6890b8"), np.exp(-((u - 0.5) ** 2 + (v - 0.5) ** 2) * 150)))
    for name, colour in BALLS.items():
        save(folder / f"{name}.jpg", ball(colour))
