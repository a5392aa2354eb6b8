"""Khronos's render-fidelity scenarios, against four other engines' pictures.

The distance between two pictures is the mean absolute difference, from 0 to 255, after laying them
on grey 128 and halving their size, over the pixels that either covers. An engine's score is its
distance to the nearest other engine.
"""

import json
import math
import statistics
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

PASSING_SCORE = 6


def halved(path: Path, size: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    picture = Image.open(path).convert("RGBA")
    grey = Image.alpha_composite(Image.new("RGBA", picture.size, (128, 128, 128, 255)), picture)
    half = (size[0] // 2, size[1] // 2)
    cover = np.asarray(picture.getchannel("A").resize(half, Image.BOX)) > 0
    return np.asarray(grey.convert("RGB").resize(half, Image.BOX), float), cover


def distance(a: Path, b: Path) -> float:
    size = Image.open(a).size
    (first, first_cover), (second, second_cover) = halved(a, size), halved(b, size)
    covered = first_cover | second_cover
    return float(np.abs(first - second)[covered].mean()) if covered.any() else 0


def scene_of(scenario: dict, folder: Path, size: tuple[int, int]) -> dict:
    orbit = scenario["orbit"]
    theta, phi = math.radians(orbit["theta"]), math.radians(orbit["phi"])
    back = np.array([math.sin(phi) * math.sin(theta), math.cos(phi), math.sin(phi) * math.cos(theta)])
    eye = np.array([scenario["target"][axis] for axis in "xyz"]) + orbit["radius"] * back
    return {
        "image": {"size": size, "background": "transparent", "tonemap": "aces"},
        "camera": {"position": list(eye), "target": list(eye - back), "fov": scenario["verticalFoV"]},
        "environment": {"map": str(folder / scenario["lighting"]), "visible": scenario["renderSkybox"]},
        "objects": [{"model": str(folder / scenario["model"])}],
    }


def score_all(gnomon: str, folder: Path, out: Path) -> tuple[int, float]:
    """Returns how many of the folder's scenarios pass, and their median score."""
    scenarios = json.loads((folder / "scenarios.json").read_text())
    scenes = [out / f"{scenario['name']}.json" for scenario in scenarios]
    for scenario, scene in zip(scenarios, scenes):
        size = Image.open(folder / scenario["goldens"]["filament"]).size
        scene.write_text(json.dumps(scene_of(scenario, folder, size)))
    subprocess.run([gnomon, "render", "--quiet", "-o", f"{out}/", *scenes], check=True)

    scores, passes = [], 0
    print(f"{'scenario':32} {'gnomon':>6}  worst engine")
    for scenario, scene in zip(scenarios, scenes):
        engines = [folder / path for path in scenario["goldens"].values()]
        score = min(distance(engine, scene.with_suffix(".png")) for engine in engines)
        worst = max(min(distance(a, b) for b in engines if b != a) for a in engines)
        passed = score <= max(PASSING_SCORE, worst)
        print(f"{scenario['name']:32} {score:6.1f}  {worst:6.1f}{'' if passed else '  MISS'}")
        scores.append(score)
        passes += passed
    median = statistics.median(scores)
    print(f"{passes} of {len(scenarios)} scenarios pass, with a median score of {median:.1f}")
    return passes, median


def run(gnomon: str, corpus: Path, out: Path) -> bool:
    passes, median = score_all(gnomon, corpus / "fidelity", out)
    return passes >= 33 and median <= 5


def run_materials(gnomon: str, corpus: Path, out: Path) -> bool:
    """The scenarios that need material extensions. With --strict, no extension may be left undrawn."""
    passes, _ = score_all(gnomon, corpus / "materials", out)
    models = sorted(corpus.glob("materials/models/*/*/*.gltf"))
    status = subprocess.run([gnomon, "render", "--quiet", "--strict", "-o", f"{out}/bare/", *models]).returncode
    return passes >= 7 and status == 0
