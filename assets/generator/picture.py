"""Pictures as float arrays from 0 to 1, top row first: (height, width) or (height, width, 3 or 4)."""

from pathlib import Path

import numpy as np
from PIL import Image

Array = np.ndarray

# For each picture of a cube sky, the way that it looks, and its right and up.
CUBE_FACES = {
    "right": ((1, 0, 0), (0, 0, 1), (0, 1, 0)),
    "left": ((-1, 0, 0), (0, 0, -1), (0, 1, 0)),
    "top": ((0, 1, 0), (1, 0, 0), (0, 0, 1)),
    "bottom": ((0, -1, 0), (1, 0, 0), (0, 0, -1)),
    "front": ((0, 0, -1), (1, 0, 0), (0, 1, 0)),
    "back": ((0, 0, 1), (-1, 0, 0), (0, 1, 0)),
}


def grid(width: int, height: int | None = None) -> tuple[Array, Array]:
    """u and v at each pixel's centre; v runs upwards."""
    height = height or width
    u, v = np.meshgrid((np.arange(width) + 0.5) / width, 1 - (np.arange(height) + 0.5) / height)
    return u, v


def rgb(text: str) -> Array:
    """The stored values of "#rrggbb"."""
    return np.array([int(text[i : i + 2], 16) for i in (1, 3, 5)]) / 255


def smoothstep(low: float, high: float, x: Array) -> Array:
    t = np.clip((x - low) / (high - low), 0, 1)
    return t * t * (3 - 2 * t)


def mix(a: Array, b: Array, share: Array) -> Array:
    """Colours, or pictures of them, blended by a picture of shares."""
    return a + (b - a) * share[..., None]


def noise(size: int, cells: int | tuple[int, int], seed: int, octaves: int = 1) -> Array:
    """Value noise that tiles, with `cells` (across, down) in its coarsest octave."""
    across, down = (cells, cells) if isinstance(cells, int) else cells
    random = np.random.RandomState(seed)
    total = np.zeros((size, size))
    for octave in range(octaves):
        layer = random.rand(down << octave, across << octave)
        for axis in (0, 1):
            count = layer.shape[axis]
            at = (np.arange(size) + 0.5) * count / size
            share = np.expand_dims(smoothstep(0, 1, at % 1), 1 - axis)
            first = np.take(layer, at.astype(int) % count, axis)
            layer = first + (np.take(layer, (at.astype(int) + 1) % count, axis) - first) * share
        total += layer / 2**octave
    return total / (2 - 2 ** (1 - octaves))


def normals(heights: Array, depth: float) -> Array:
    """The tiling normal map, green up, of heights whose full range is `depth` picture widths."""
    gain = depth * heights.shape[1] / 2
    du = (np.roll(heights, -1, 1) - np.roll(heights, 1, 1)) * gain
    dv = (np.roll(heights, 1, 0) - np.roll(heights, -1, 0)) * gain
    normal = np.dstack([-du, -dv, np.ones_like(du)])
    return normal / np.linalg.norm(normal, axis=2, keepdims=True) / 2 + 0.5


def to_image(picture: Array) -> Image.Image:
    return Image.fromarray(np.round(np.clip(picture, 0, 1) * 255).astype(np.uint8))


def save(path: Path, picture: Array) -> None:
    """As PNG or JPEG, by the name."""
    to_image(picture).save(path, optimize=True, quality=88, subsampling=0)


def save_jpeg(path: Path, picture: Array, quality: int = 82) -> None:
    """Smaller than `save` makes it, with colour at half the resolution."""
    to_image(picture).save(path, optimize=True, quality=quality)


def save_hdr(path: Path, light: Array) -> None:
    """Linear light as a Radiance picture, not run-length packed."""
    exponent = np.frexp(light.max(axis=2))[1]
    rgbe = np.dstack([np.ldexp(light, 8 - exponent[..., None]), exponent + 128]).astype(np.uint8)
    header = f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {light.shape[0]} +X {light.shape[1]}\n"
    path.write_bytes(header.encode() + rgbe.tobytes())
