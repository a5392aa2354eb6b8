"""How cost grows with ten times the work. Usage: scaling.py GNOMON OUT [CASE...]"""

import json
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from measure import Command, medians

GNOMON, OUT = (Path(argument).resolve() for argument in sys.argv[1:3])
SUN = {"type": "directional", "direction": [-1, -2, 1]}
FLOOR = {"shape": "plane", "size": 12}
RING = {"shape": "torus", "radius": 1, "position": [0, 1, 0], "rotation": [60, 0, 0]}


def command(name: str, *options: str, **keys: object) -> Command:
    scene = {"image": {"size": [960, 540], "antialias": "none"}, "ambient": 0.1, "lights": [SUN], "objects": [FLOOR, RING],
             "camera": {"position": [0, 5, 9], "target": [0, 0, 0]}, **keys}
    (OUT / f"{name}.json").write_text(json.dumps(scene))
    return [GNOMON, "render", OUT / f"{name}.json", "-o", f"{OUT}/", *options]


def triangles(count: int) -> Command:
    """Rolling ground, as an OBJ file."""
    side = round((count / 2) ** 0.5) + 1
    path = OUT / f"ground{count}.obj"
    if not path.exists():
        line = np.linspace(-5, 5, side)
        with path.open("w") as file:
            for z in line:
                file.write("".join(f"v {x:.5f} {y:.6f} {z:.5f}\n" for x, y in zip(line, 0.5 * np.sin(2 * line) * np.cos(2 * z))))
            for start in range(1, side * (side - 1), side):
                file.write("".join(f"f {i} {i + side} {i + side + 1} {i + 1}\n" for i in range(start, start + side - 1)))
    return command(f"triangles{count}", objects=[{"model": str(path)}])


def objects(count: int) -> Command:
    boxes = {"shape": "box", "size": 3 / count**0.5, "scatter": {"count": count, "area": [10, 10]}}
    return command(f"objects{count}", objects=[FLOOR, boxes])


def lights(count: int) -> Command:
    lamps = [{"type": "point", "position": [4 * np.cos(i), 4, 4 * np.sin(i)], "intensity": 30 / count} for i in range(count)]
    return command(f"lights{count}", lights=lamps)


def pixels(count: int) -> Command:
    height = round((count * 9 / 16) ** 0.5)
    return command(f"pixels{count}", "--size", f"{count // height}x{height}")


def frames(count: int) -> Command:
    return command(f"frames{count}", "--turntable", str(count))


CASES: dict[str, tuple[Callable[[int], Command], int]] = {
    "triangles": (triangles, 1_000_000), "objects": (objects, 10_000), "lights": (lights, 4),
    "pixels": (pixels, 2_000_000), "frames": (frames, 20),
}


def main(chosen: list[str]) -> int:
    OUT.mkdir(parents=True, exist_ok=True)
    print("| Work | Cost | Ten times as much | Time grows | Memory grows |\n|---|---|---|---|---|")
    worst = 0.0
    for name in chosen or CASES:
        make, count = CASES[name]
        few, many = medians([[make(count)], [make(count * 10)]], 3)
        worst = max(worst, many.seconds / few.seconds)
        print(f"| {count:,} {name} | {few.seconds:.2f} s, {few.mebibytes:.0f} MiB | {many.seconds:.2f} s, {many.mebibytes:.0f} MiB "
              f"| {many.seconds / few.seconds:.1f}x | {many.mebibytes / few.mebibytes:.1f}x |", flush=True)
    return int(worst > 10)


sys.exit(main(sys.argv[3:]))
