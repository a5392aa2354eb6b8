"""Every model file under formats/ in the corpus renders to a picture that is not blank."""

import subprocess
from collections import Counter
from pathlib import Path

import numpy as np
from PIL import Image

EXTENSIONS = (".3mf", ".fbx", ".obj", ".off", ".ply", ".stl")


def shows_a_model(picture: Path) -> bool:
    """The background is transparent, so any other pixel belongs to the model."""
    return bool(np.asarray(Image.open(picture).convert("RGBA"))[..., 3].any())


def run(gnomon: str, corpus: Path, out: Path) -> bool:
    folder = corpus / "formats"
    models = sorted(path for path in folder.rglob("*") if path.suffix.lower() in EXTENSIONS)
    rendered: Counter[str] = Counter()
    for path in models:
        picture = out / f"{'.'.join(path.relative_to(folder).parts)}.png"
        picture.unlink(missing_ok=True)
        status = subprocess.run([gnomon, "render", path, "--size", "384x384", "-o", picture, "--quiet",
                                 "--set", "image.background=transparent"]).returncode
        if status == 0 and shows_a_model(picture):
            rendered[path.suffix.lower()] += 1
        else:
            print(f"{path}: {'FAILS' if status else 'is BLANK'}")
    counts = ", ".join(f"{count} {extension}" for extension, count in sorted(rendered.items()))
    print(f"{rendered.total()} of {len(models)} model files under {folder} render: {counts}")
    return bool(models) and rendered.total() == len(models)
