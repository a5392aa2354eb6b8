"""Animated FBX files against the meshes that Maya and Blender exported at single frames."""

import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np

FPS = 24
# The FBX file, its take, the reference without its frame, the frames, the frame at which the take
# starts, and the reference's unit in metres.
CASES = [
    ("blender_279_sausage_7400_binary", "Skeleton|Spin", "blender_279_sausage_spin", (15,), 0, 1),
    ("maya_game_sausage_7500_binary_wiggle", "wiggle", "maya_game_sausage_wiggle", (10, 18), 1, 0.01),
    ("maya_kenney_character_7700_binary", "Take 001", "maya_kenney_character", (4, 9), 0, 0.01),
]
VIEWS = [(0.3, 0.2, 1), (1, 0.3, -0.4)]
# A pixel differs if its depth does, by this share of the model's size. A few may, because a bent
# quad can be split along either diagonal.
DEPTH_TOLERANCE = 0.002
MAX_DIFFERING = 0.003


def depth(gnomon: str, path: Path, camera: dict[str, Any], model: dict[str, Any], frame: int) -> Any:
    scene = path.with_suffix(".json")
    scene.write_text(json.dumps({"image": {"size": [256, 256]}, "camera": camera, "objects": [model]}))
    subprocess.run([gnomon, "render", scene, "--quiet", "--time", str(frame / FPS), "--outputs", "color,depth",
                    "-o", path.with_suffix(".png")], check=True)
    return np.load(path.with_suffix(".depth.npy"))


def differing(a: Any, b: Any, size: float) -> float:
    """The share of the covered pixels whose depths differ."""
    return float((abs(a - b) > DEPTH_TOLERANCE * size).sum() / ((a > 0) | (b > 0)).sum())


def run(gnomon: str, corpus: Path, out: Path) -> bool:
    """Each pose has the depths of its reference, and the pose a frame earlier does not."""
    folder = corpus / "formats/fbx"
    ok = True
    for name, take, stem, frames, start, unit in CASES:
        animated = {"model": str(folder / f"{name}.fbx"), "animation": take}
        for frame in frames:
            reference = folder / f"{stem}_{frame}.obj"
            lines = reference.read_text().splitlines()
            points = unit * np.array([line.split()[1:4] for line in lines if line.startswith("v ")], float)
            center = (points.min(0) + points.max(0)) / 2
            size = float(np.linalg.norm(points.max(0) - points.min(0)))
            for number, view in enumerate(VIEWS):
                camera = {"position": list(center + 2 * size * np.array(view)), "target": list(center),
                          "ortho_height": size}
                label = f"{reference.stem}_view{number}"
                wanted = depth(gnomon, out / f"{label}_obj", camera, {"model": str(reference), "scale": unit}, 0)
                posed = depth(gnomon, out / f"{label}_fbx", camera, animated, frame - start)
                earlier = depth(gnomon, out / f"{label}_earlier", camera, animated, frame - start - 1)
                share, control = differing(posed, wanted, size), differing(earlier, wanted, size)
                passed = share <= MAX_DIFFERING < control
                print(f"{label}: {share:.2%} of the pixels differ, and {control:.2%} a frame earlier"
                      f"{'' if passed else ': FAILS'}")
                ok &= passed
    return ok
