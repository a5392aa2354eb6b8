"""gnomon against other people's files. Usage: python3 tests/conformance GNOMON CORPUS OUT"""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import fidelity
import numpy as np
from PIL import Image

# Draco and quantisation move vertices a little; the other variants hold the same numbers.
VARIANT_DISTANCE = 1
# Models that require an extension which gnomon lacks.
REFUSED = {"ClearCoatCarPaint": "KHR_materials_clearcoat"}


def is_blank(path: Path) -> bool:
    pixels = np.asarray(Image.open(path).convert("RGBA"))
    return bool((pixels == pixels[0, 0]).all())


def samples(gnomon: str, corpus: Path, out: Path) -> bool:
    """Every glTF file renders, and the variants of a model agree."""
    models = defaultdict(list)
    ok = True
    for path in sorted(p for p in corpus.glob("gltf-samples/*/*/*") if p.suffix in (".gltf", ".glb")):
        picture = out / f"{path.parts[-3]}.{path.parts[-2]}.png"
        if path.parts[-3] in REFUSED:
            refusal = subprocess.run([gnomon, "check", path], capture_output=True, text=True)
            print(f"refused, as it should be: {refusal.stderr.strip()}")
            ok &= refusal.returncode == 2 and REFUSED[path.parts[-3]] in refusal.stderr
            continue
        command = [gnomon, "render", path, "--strict", "--size", "384x384", "-o", picture]
        if subprocess.run(command + ["--set", "image.background=transparent", "--set", "objects.0.animation=none"]).returncode or is_blank(picture):
            print(f"{path}: FAILS")
            ok = False
        else:
            models[path.parts[-3]].append(picture)
    distances = {b: fidelity.distance(pictures[0], b) for pictures in models.values() for b in pictures[1:]}
    for picture, distance in distances.items():
        if distance > VARIANT_DISTANCE:
            print(f"{picture}: DIFFERS from the first variant by {distance:.2f}")
            ok = False
    print(f"{sum(map(len, models.values()))} files of {len(models)} models render; "
          f"variants differ by at most {max(distances.values()):.2f}")
    return ok


def sponza(gnomon: str, corpus: Path, out: Path) -> bool:
    """Each light's shadows, and the part that is left out, show in the picture."""
    command = [gnomon, "render", Path(__file__).with_name("sponza.json"), "--strict", "--size", "960x540",
               "--set", f"objects.sponza.model={corpus / 'sponza/glTF/Sponza.gltf'}"]
    subprocess.run(command + ["-o", out / "sponza.png"], check=True)
    ok = True
    for change in ("lights.sun.shadows=false", "lights.near.shadows=false", "lights.far.shadows=false",
                   "objects.sponza.omit=null"):
        subprocess.run(command + ["--set", change, "-o", out / f"{change}.png"], check=True)
        verdict = subprocess.run([gnomon, "diff", out / "sponza.png", out / f"{change}.png", "--json"], capture_output=True)
        print(f"Sponza: {change} changes {json.loads(verdict.stdout)['differing_pixels']} pixels")
        ok &= verdict.returncode == 1
    return ok


def pictures(gnomon: str, corpus: Path, out: Path) -> bool:
    """PngSuite is read or refused as it should be, and FLIP has NVIDIA's value."""
    suite = sorted(corpus.glob("pngsuite/*.png"))
    wrong = [path.name for path in suite
             if subprocess.run([gnomon, "diff", "-q", path, path], capture_output=True).returncode
             != (2 if path.name.startswith("x") else 0)]
    pair = [corpus / "flip/tree-ref.png", corpus / "flip/tree-test.png"]
    verdict = subprocess.run([gnomon, "diff", *pair, "--json", "-o", out / "flip.png"], capture_output=True)
    flip = json.loads(verdict.stdout)["flip_mean"]
    print(f"PngSuite: {len(suite) - len(wrong)} of {len(suite)} right {' '.join(wrong)}")
    print(f"FLIP: {flip:.6f}, for 0.133285")
    return bool(suite) and not wrong and abs(flip - 0.133285) <= 0.0005


def main(gnomon: str, corpus: str, out: str, *only: str) -> int:
    results = []
    for name, check in (("pictures", pictures), ("samples", samples), ("fidelity", fidelity.run), ("sponza", sponza)):
        if name in only or not only:
            folder = Path(out).resolve() / name
            folder.mkdir(parents=True, exist_ok=True)
            results.append(check(gnomon, Path(corpus).resolve(), folder))
    print(f"The pictures are under {out}.\n{sum(results)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


sys.exit(main(*sys.argv[1:]))
