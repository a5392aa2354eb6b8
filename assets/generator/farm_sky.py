"""A summer sky as six pictures. Each pixel is a ray through one layer of cumulus, so the edges meet."""

from pathlib import Path

import numpy as np
from mesh import unit
from picture import CUBE_FACES, Array, grid, mix, noise, rgb, save_jpeg, smoothstep

SIZE = 1024
WIDTH, DEPTH, BASE = 512, 40, 70  # of the cloud layer, in cells
STEPS = 90  # that a ray takes through it
SUN = unit([-1.0, 0.9, 0.8])


def billows(cell: float, seed: int) -> Array:
    """Rounded lumps about `cell` wide, tiling through the layer."""
    shape = (DEPTH, WIDTH, WIDTH)
    frequencies = np.fft.fftfreq(DEPTH), np.fft.fftfreq(WIDTH), np.fft.rfftfreq(WIDTH)
    y, x, z = np.meshgrid(*frequencies, indexing="ij", sparse=True)
    white = np.random.RandomState(seed).normal(size=shape)
    spectrum = np.fft.rfftn(white) * np.exp(-(x * x + y * y + z * z) * cell**2 * 4)
    waves = np.fft.irfftn(spectrum, shape, axes=(0, 1, 2))
    return abs(waves) / waves.std() - 0.8


def cloud_layer() -> Array:
    """Density and brightness, indexed by y, x and z."""
    height = np.linspace(0, 1, DEPTH)[:, None, None]
    cover = noise(WIDTH, 12, 31, 3) - 0.575
    shape = cover - 0.36 * height**1.5 - 0.25 * smoothstep(0.12, 0, height) - smoothstep(0.85, 1, height)
    density = smoothstep(0, 0.05, shape + billows(7, 32) * 0.036 + billows(2.2, 33) * 0.022)
    shadow = np.zeros_like(density)
    for y in range(DEPTH - 2, -1, -1):
        shadow[y] = np.roll(shadow[y + 1] + density[y + 1], (1, -1), (0, 1))
    light = 0.6 * np.exp(-shadow * 0.22) + 0.3 * np.exp(-shadow * 0.04) + 0.25 * height
    return np.stack([density, np.minimum(light, 1)], -1).astype(np.float32)


def sample(layer: Array, places: Array) -> Array:
    low = np.floor(places).astype(int)
    share, total = (places - low).astype(np.float32), 0
    for corner in np.ndindex(2, 2, 2):
        x, y, z = (low + corner).T
        total = total + layer[y, x % WIDTH, z % WIDTH] * np.where(corner, share, 1 - share).prod(1, keepdims=True)
    return total


def colours(rays: Array, layer: Array, occupied: Array) -> Array:
    rise = np.maximum(rays[:, 1], 0)
    sky = mix(mix(rgb("#2c66c0"), rgb("#6aa4e4"), np.exp(-rise * 2.6) * 1.2), rgb("#d4e2ec"), np.exp(-rise * 8))
    sky = mix(sky, rgb("#fff8e4"), np.maximum(rays @ SUN, 0) ** 24 * 0.6)
    above = np.flatnonzero(rise > 0.02)
    # Rays are bent up a little, which lets the layer sink to the horizon like one round the Earth.
    slant = rays[above] / (rise[above, None] + 0.12)
    slant[:, 1] = 1
    step = np.linalg.norm(slant, axis=1) * (DEPTH - 2) / STEPS
    clear, light = np.ones(len(above)), np.zeros(len(above))
    for height in np.linspace(0, DEPTH - 2, STEPS):
        places = slant * (BASE + height) + [40, -BASE + 1e-6, 130]
        x, z = np.floor(places[:, ::2]).astype(int).T % WIDTH
        hit = np.flatnonzero(occupied[int(height)][x, z] & (clear > 0.01))
        density, brightness = sample(layer, places[hit]).T
        taken = clear[hit] * (1 - np.exp(-density * step[hit] * 0.45))
        light[hit] += taken * brightness
        clear[hit] -= taken
    cloud = mix(rgb("#94a4c0"), rgb("#fffcf4"), np.minimum(light / np.maximum(1 - clear, 1e-6) * 1.2, 1))
    sky[above] = mix(sky[above], cloud, (1 - clear) * smoothstep(0.02, 0.2, rise[above]) ** 0.7)
    return sky


def skybox(folder: Path) -> None:
    layer = cloud_layer()
    occupied = layer[..., 0] > 0
    for axis in range(3):
        occupied |= np.roll(occupied, -1, axis)
    u, v = (values.reshape(-1, 1) * 2 - 1 for values in grid(SIZE))
    for name, (ahead, right, up) in CUBE_FACES.items():
        picture = colours(unit(ahead + u * right + v * up), layer, occupied)
        save_jpeg(folder / f"sky_{name}.jpg", picture.reshape(SIZE, SIZE, 3), 90)
