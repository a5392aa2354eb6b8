"""Small files for scenes/features."""

from pathlib import Path

import numpy as np
from picture import grid, mix, noise, normals, rgb, save, save_hdr, smoothstep

SIZE = 128


def chart(folder: Path) -> None:
    """Squares and an arrow towards the top right, so that any flip or turn shows."""
    u, v = grid(SIZE)
    squares = (np.floor(u * 4) + np.floor(v * 4)) % 2
    picture = mix(mix(rgb("#2f6fb4"), rgb("#2fa080"), v), rgb("#e8e4da"), squares * 0.8)
    along, across = (u + v) / 2, abs(u - v)
    arrow = (across < 0.09) & (along > 0.2) & (along < 0.62) | (along > 0.58) & (across < (0.85 - along))
    save(folder / "chart.png", mix(picture, rgb("#d0402c"), arrow * 1.0))


def bricks(folder: Path) -> None:
    u, v = grid(SIZE)
    x = (u * 2 + np.floor(v * 4) / 2) % 1
    inside = np.minimum(np.minimum(x, 1 - x) * 2, np.minimum(v * 4 % 1, 1 - v * 4 % 1))
    face = smoothstep(0.04, 0.16, inside)
    grain = noise(SIZE, 8, seed=1, octaves=3)
    save(folder / "bricks.jpg", mix(rgb("#b8b2a6"), mix(rgb("#8c3f2c"), rgb("#c0704c"), grain), face))
    save(folder / "bricks_normal.png", normals(face * (0.8 + 0.2 * grain), 0.025))
    save(folder / "bricks_gloss.png", face)


def lattice(folder: Path) -> None:
    u, v = grid(SIZE)
    holes = np.hypot(u * 3 % 1 - 0.5, v * 3 % 1 - 0.5)
    colour = mix(rgb("#3f8f4a"), rgb("#9ac44e"), v)
    save(folder / "lattice.png", np.dstack([colour, smoothstep(0.35, 0.38, holes)]))


def house(folder: Path) -> None:
    """Polygons with up to nine corners, one of them concave, in three materials."""
    front = [(-1, 0), (-0.3, 0), (-0.3, 0.8), (0.3, 0.8), (0.3, 0), (1, 0), (1, 1.2), (0, 2), (-1, 1.2)]
    lines = ["mtllib house.mtl"]

    def face(corners: list[tuple[float, float, float]]) -> None:
        lines.extend(f"v {x:g} {y:g} {z:g}" for x, y, z in corners)
        lines.extend(f"vt {x + z:g} {y:g}" for x, y, z in corners)
        lines.append("f " + " ".join(f"{i}/{i}" for i in range(-len(corners), 0)))

    lines += ["g walls", "usemtl brick"]
    face([(x, y, 1) for x, y in front])
    face([(-x, y, -1) for x, y in front[:1] + front[5:]])
    for side in (-1, 1):
        face([(side, 0, side), (side, 0, -side), (side, 1.2, -side), (side, 1.2, side)])
    lines += ["g roof", "usemtl slate"]
    for side in (-1, 1):
        edge = 1.2 * side
        face([(edge, 1.06, edge), (edge, 1.06, -edge), (0, 2.02, -edge), (0, 2.02, edge)])
    lines += ["g window", "usemtl lamp"]
    face([(0.18 * np.cos(a), 1.3 + 0.18 * np.sin(a), 1.01) for a in np.arange(8) * np.pi / 4 + np.pi / 8])
    (folder / "house.obj").write_text("\n".join(lines) + "\n")
    (folder / "house.mtl").write_text(
        "newmtl brick\nmap_Kd -s 1.5 1.5 bricks.jpg\nnorm -s 1.5 1.5 bricks_normal.png\n\n"
        "newmtl slate\nKd 0.1 0.13 0.18\nKs 0.2 0.2 0.2\nNs 20\n\n"
        "newmtl lamp\nKd 0 0 0\nKe 1 0.7 0.2\n"
    )


def sunset(folder: Path) -> None:
    """A small Radiance panorama: sky, low sun, hills and ground."""
    u, v = grid(256, 128)
    turn, height = (u - 0.5) * 2 * np.pi, (v - 0.5) * np.pi
    to_sun = np.arccos(np.cos(height) * np.cos(0.4) * np.cos(turn - 2.4) + np.sin(height) * np.sin(0.4))
    light = mix(np.array([1.0, 0.7, 0.5]), np.array([0.15, 0.3, 0.75]), smoothstep(0, 0.8, height))
    light += (np.exp(-3 * to_sun) + 90 * (to_sun < 0.08))[..., None] * np.array([1.5, 1.1, 0.7])
    hills = 0.05 + 0.03 * np.sin(5 * turn) + 0.02 * np.sin(11 * turn + 1)
    light = mix(light, np.array([0.22, 0.2, 0.13]), smoothstep(0.015, -0.015, height - hills))
    save_hdr(folder / "sunset.hdr", light)


def generate(folder: Path) -> None:
    for make in (chart, bricks, lattice, house, sunset):
        make(folder)
