"""gnomon against other people's files. Usage: python3 tests/conformance GNOMON CORPUS OUT [CHECK...]"""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import fidelity
import formats
import ktx2
import poses
import numpy as np
from PIL import Image

# Draco and quantisation move vertices a little; the other variants hold the same numbers.
VARIANT_DISTANCE = 1
NVIDIA_FLIP_MEAN = 0.133285


def is_blank(path: Path) -> bool:
    pixels = np.asarray(Image.open(path).convert("RGBA"))
    return bool((pixels == pixels[0, 0]).all())


def diff(gnomon: str, *arguments: str | Path) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([gnomon, "diff", "--json", *arguments], capture_output=True)


def samples(gnomon: str, corpus: Path, out: Path) -> bool:
    """Every glTF file renders, and the variants of a model agree."""
    models: dict[str, list[Path]] = defaultdict(list)
    ok = True
    for path in sorted(p for p in corpus.glob("gltf-samples/*/*/*") if p.suffix in (".gltf", ".glb")):
        model, variant = path.parts[-3:-1]
        picture = out / f"{model}.{variant}.png"
        command = [gnomon, "render", path, "--strict", "--size", "384x384", "-o", picture]
        command += ["--set", "image.background=transparent", "--set", "objects.0.animation=none"]
        if subprocess.run(command).returncode or is_blank(picture):
            print(f"{path}: FAILS")
            ok = False
        else:
            models[model].append(picture)
    distances = {other: fidelity.distance(first, other) for first, *rest in models.values() for other in rest}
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
        verdict = diff(gnomon, out / "sponza.png", out / f"{change}.png")
        print(f"Sponza: {change} changes {json.loads(verdict.stdout)['differing_pixels']} pixels")
        ok &= verdict.returncode == 1
    return ok


def pictures(gnomon: str, corpus: Path, out: Path) -> bool:
    """PngSuite is read or refused as it should be, and FLIP has NVIDIA's value."""
    suite = sorted(corpus.glob("pngsuite/*.png"))
    wrong = []
    for path in suite:
        expected = 2 if path.name.startswith("x") else 0
        if diff(gnomon, path, path).returncode != expected:
            wrong.append(path.name)
    verdict = diff(gnomon, corpus / "flip/tree-ref.png", corpus / "flip/tree-test.png", "-o", out / "flip.png")
    flip = json.loads(verdict.stdout)["flip_mean"]
    print(f"PngSuite: {len(suite) - len(wrong)} of {len(suite)} right {' '.join(wrong)}")
    print(f"FLIP: {flip:.6f}, for {NVIDIA_FLIP_MEAN}")
    return bool(suite) and not wrong and abs(flip - NVIDIA_FLIP_MEAN) <= 0.0005


def main(gnomon: str, corpus: str, out: str, *only: str) -> int:
    checks = {"pictures": pictures, "samples": samples, "fidelity": fidelity.run, "sponza": sponza,
              "materials": fidelity.run_materials, "formats": formats.run, "poses": poses.run, "ktx2": ktx2.run}
    if unknown := set(only) - set(checks):
        sys.exit(f"there is no check named {min(unknown)}; the choices are: {', '.join(checks)}")
    results = []
    for name in only or checks:
        folder = Path(out).resolve() / name
        folder.mkdir(parents=True, exist_ok=True)
        results.append(checks[name](gnomon, Path(corpus).resolve(), folder))
    print(f"The pictures are under {out}.\n{sum(results)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
