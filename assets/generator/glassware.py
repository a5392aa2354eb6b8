"""A table of glassware, cloth and lacquer, in metres, and the room that it reflects."""

from pathlib import Path

import numpy as np
from mesh import Mesh, lathe, save_obj, sheet, spline
from picture import Array, grid, mix, noise, rgb, save_hdr, save_jpeg, smoothstep

Curve = list[tuple[float, float]]


def vessel(*curves: Curve) -> Mesh:
    """Smooth curves of (radius, y) in centimetres, which run up the outside and down the inside."""
    profile = np.vstack([spline(curve, 4 * len(curve) - 3) for curve in curves])
    profile[:, 0] = np.maximum(profile[:, 0], 0)
    return lathe(profile / 100, 48).smooth().untextured()


def goblet() -> dict[str, Mesh]:
    stem = vessel(
        [(0, 0), (3.4, 0)],
        [(3.6, 0.15), (3.2, 0.35), (1.2, 0.7), (0.45, 1.8), (0.38, 5), (0.5, 7.4), (1.3, 8.5)],
    )
    bowl = vessel(
        [(1.3, 8.5), (3.3, 10), (4.3, 12.6), (4.0, 16), (3.3, 19)],
        [(3.2, 19.08), (3.1, 19)],
        [(3.1, 18.9), (3.8, 16), (4.08, 13.2)],
    )
    wine = vessel([(0, 8.7), (1.3, 8.9), (3.1, 10.2), (3.9, 11.9), (4.06, 13.15)], [(3.95, 13.1), (0, 13.1)])
    return {"stem": stem, "bowl": bowl, "wine": wine}


def decanter() -> dict[str, Mesh]:
    body = vessel(
        [(0, 0), (5, 0)],
        [(5.6, 0.3), (7.6, 4), (7.2, 9), (3.6, 14.5), (1.9, 19), (1.9, 22.5), (2.7, 24)],
        [(2.4, 24.2), (0, 24.2)],
    )
    stopper = vessel([(0, 24.2), (1.2, 24.3)], [(1.1, 24.8), (2.2, 26), (2.5, 27.4), (1.7, 29), (0, 29.7)])
    return {"body": body, "stopper": stopper}


def tumbler() -> Mesh:
    return vessel(
        [(0, 0), (3, 0)],
        [(3.3, 0.25), (3.7, 4), (4, 9)],
        [(3.85, 9.15), (3.7, 9)],
        [(3.68, 8.8), (3.4, 4), (3, 1.7), (2, 1.3), (0, 1.3)],
    )


def bowl() -> dict[str, Mesh]:
    outside = vessel([(0, 0), (3.4, 0)], [(3.5, 0.1), (3.5, 0.9)], [(3.9, 1.1), (7.2, 3.2), (8.8, 6.8), (8.7, 7)])
    inside = vessel([(8.7, 7), (8.45, 6.8), (6.9, 3.5), (3.6, 1.6), (0, 1.3)])
    return {"outside": outside, "inside": inside}


def tray() -> Mesh:
    return vessel(
        [(0, 0), (15, 0)],
        [(15.5, 0.1), (16.8, 1.3), (16.7, 1.6), (16.3, 1.4), (15.2, 0.5)],
        [(14.8, 0.4), (14.6, 0.4)],
        [(14.4, 0.4), (0, 0.4)],
    )


def cloth() -> Mesh:
    """It hangs in folds down the wall, and flows out over the table."""
    across, along = grid(150, 60)
    path = spline([(0.62, -0.3), (0.35, -0.3), (0.12, -0.28), (0.025, -0.21), (0.002, -0.1), (0.002, 0.1)], 60)
    y, z = path[:, :1], path[:, 1:]
    wave = across * 50 + 2.4 * np.sin(across * 11 + along * 3) + 3 * along * np.sin(across * 5 + 1)
    fold = (0.5 + 0.5 * np.sin(wave)) * (0.016 + 0.05 * smoothstep(0.15, 0.6, along))
    upright = smoothstep(0.3, 0.7, along)
    x = -0.44 + (across - 0.5) * (0.62 - 0.1 * along) + 0.09 * along + 0.008 * np.cos(wave)
    hem = (1 - along) ** 3 * (0.035 * np.sin(across * 13) - 0.2 * across**2)
    points = np.dstack([x, np.maximum(y, 0.002) + fold * (1 - upright), z + hem + fold * upright])
    return sheet(points).smooth().untextured()


def walnut() -> Array:
    rings = np.sin(noise(1024, (2, 9), 11, 3) * 55) * 0.16 + noise(1024, (8, 300), 12, 2) * 0.84
    return mix(rgb("#6a4428"), rgb("#b98a58"), rings)


def room() -> Array:
    """Warm walls, a window of four panes to the right, and a lamp overhead."""
    u, v = grid(256, 128)
    turn, height = (u - 0.5) * 360, (v - 0.5) * 180
    light = mix(np.array([0.1, 0.075, 0.055]), np.array([0.36, 0.33, 0.3]), smoothstep(-25, 35, height))
    across, up = abs(turn - 30), abs(height - 28)
    panes = (across > 1.5) & (across < 20) & (up > 1.2) & (up < 20)
    lamp = np.hypot((turn - 150) * 0.6, height - 50) < 11
    return light + panes[..., None] * np.array([5.0, 5.3, 5.8]) + lamp[..., None] * np.array([4.0, 3.3, 2.4])


def generate(folder: Path) -> None:
    models = {
        "goblet": goblet(),
        "decanter": decanter(),
        "tumbler": {"tumbler": tumbler()},
        "bowl": bowl(),
        "tray": {"tray": tray()},
        "cloth": {"cloth": cloth()},
    }
    for name, parts in models.items():
        save_obj(folder / f"{name}.obj", parts, digits=5)
    save_jpeg(folder / "walnut.jpg", walnut())
    save_hdr(folder / "room.hdr", room())
