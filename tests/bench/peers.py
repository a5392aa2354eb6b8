"""gnomon beside other tools, on the same work. Usage: peers.py GNOMON CORPUS OUT [CASE...]

Both sides' pictures are left in OUT, to be looked at.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from measure import Command, Cost, medians, run_once

HERE = Path(__file__).resolve().parent
GNOMON, CORPUS, OUT = (Path(argument).resolve() for argument in sys.argv[1:4])
BUNNY = "/usr/share/glmark2/models/bunny.obj"
SPONZA = str(CORPUS / "sponza/glTF/Sponza.gltf")
BUNNY_CAMERA = {"position": [0, 0.6, 4.8], "target": [0, 0, 0], "fov": 30}
LARGE_CAMERA = {"position": [0, 3, 5.5], "target": [0, 0, 0], "fov": 30}
SPONZA_CAMERA = {"position": [-8, 2, 0], "target": [5, 3, 0], "fov": 60}
UNLIT = ["--set", "display.shading=unlit", "--set", "display.shadows=false"]


def scene(name: str, model: str, camera: dict, antialias: str = "none") -> Path:
    sun = [-0.8, -4, 0.9] if model == SPONZA else [-1, -2, -1]
    path = OUT / f"{name}.json"
    path.write_text(json.dumps({
        "image": {"size": [1920, 1080], "antialias": antialias}, "camera": camera, "ambient": 0.1,
        "lights": [{"type": "directional", "direction": sun}], "objects": [{"model": model}]}))
    return path


def render(*words: str | Path) -> Command:
    return [GNOMON, "render", "-o", f"{OUT}/", *words]


def f3d(model: str | Path, name: str, camera: dict | None, size: str = "1920,1080") -> Command:
    view = camera and [f"--camera-position={','.join(map(str, camera['position']))}",
                       f"--camera-focal-point={','.join(map(str, camera['target']))}",
                       f"--camera-view-angle={camera['fov']}"]
    return ["f3d", "--dry-run", f"--resolution={size}", f"--output={OUT}/{name}.f3d.png", *(view or []), model]


def row(work: str, peer: str, target: float, ours: Command, theirs: list[Command], runs: int, cold: bool = False) -> None:
    drawing = ours[1] == "render"
    # The floor is what no way of lighting avoids: a context, decoding, filling the pixels and saving them.
    floors = [[[*ours[:3], f"{OUT}/floor/", *ours[4:], *UNLIT]]] if drawing and not cold else []
    mine, other, *floor = medians([[ours], theirs, *floors], runs, cold, (0, 0, 0) if drawing else (1, 22))
    over_floor = f"{floor[0].seconds:.2f} s, {mine.seconds / floor[0].seconds:.1f}x" if floor else ""
    print_row(work, peer, target, mine, other, over_floor)


def print_row(work: str, peer: str, target: float, mine: Cost, other: Cost, over_floor: str) -> None:
    ratio = other.seconds / mine.seconds
    print(f"| {work} | {mine.seconds:.3f} s, {mine.mebibytes:.0f} MiB | {peer} {other.seconds:.3f} s, {other.mebibytes:.0f} MiB "
          f"| {ratio:.2f}x{'' if ratio >= target else ', missed'} | {target:g}x | {mine.mebibytes / other.mebibytes:.1%} | {over_floor} |", flush=True)


def still(work: str, name: str, model: str, camera: dict, target: float, runs: int) -> None:
    ours, theirs = render(scene(name, model, camera)), [f3d(model, name, camera)]
    row(work, "F3D", target, ours, theirs, runs)
    row(f"{work}, empty shader cache", "F3D", 2, ours, theirs, (runs + 1) // 2 | 1, cold=True)


def sequence(work: str, path: Path, frames: list[str], target: float, runs: int) -> None:
    poses, folder = path.with_suffix(".poses"), path.with_suffix("")
    folder.mkdir(exist_ok=True)
    poses.write_bytes(subprocess.check_output([GNOMON, "cameras", path, *frames]))
    ours = [GNOMON, "render", "-o", f"{folder}/", path, *frames]
    row(work, "VTK", target, ours, [[sys.executable, HERE / "with_vtk.py", path, poses, folder]], runs)


def flight() -> None:
    camera = dict(SPONZA_CAMERA, position={"keys": [[0, [-8, 2, 0]], [1, [-2, 2, 0]]]})
    sequence("Sponza fly-through, 24 frames", scene("flight", SPONZA, camera), ["--frames", "0:23"], 4, 3)


def thumbnails() -> None:
    models = [next(folder.glob("*.gltf")) for folder in sorted(CORPUS.glob("gltf-samples/*/glTF"))]
    # Only those that both can draw.
    models = [model for model in models
              if all(subprocess.run(command, capture_output=True).returncode == 0
                     for command in ([GNOMON, "check", model], ["f3d", "--dry-run", "--no-render", model]))]
    (OUT / "thumbnails").mkdir(exist_ok=True)
    ours = [GNOMON, "render", "-o", f"{OUT}/thumbnails/", "--size", "512x512", "--set", "image.antialias=none", *models]
    row(f"{len(models)} thumbnails, 512x512", "F3D", 8, ours, [f3d(model, f"thumbnails/{model.stem}", None, "512,512") for model in models], 1)


def quality() -> None:
    path = scene("quality", BUNNY, BUNNY_CAMERA, "msaa")
    blender = ["blender", "-b", "--python-exit-code", "1", "-P", HERE / "with_blender.py", "--", path, OUT / "quality.blender.png"]
    row("Bunny still, default quality", "Blender", 30, render(path), [blender], 5)
    row("Bunny still, default quality, empty shader cache", "Blender", 2, render(path), [blender], 3, cold=True)


def large() -> None:
    # A process of its own writes them. This one's peak memory would be passed on to all that it starts.
    written = subprocess.check_output([sys.executable, HERE / "large.py", OUT / "large"], text=True)
    for model in map(Path, written.splitlines()):
        kind, name = model.suffix[1:].upper(), f"large_{model.suffix[1:]}"
        row(f"{kind} of 5 million triangles", "F3D", 4, render(scene(name, str(model), LARGE_CAMERA)), [f3d(model, name, LARGE_CAMERA)], 3)
        bare = render(model)
        row("The same, at default settings", "F3D", 4, bare, [f3d(model, f"{name}_bare", None, "1280,720")], 3)


def flip(picture: Path, reference: Path) -> float:
    report = subprocess.run([GNOMON, "diff", "--json", picture, reference], capture_output=True).stdout
    return float(json.loads(report)["flip_mean"])


def photo() -> None:
    """Times are at 1280 pixels wide, and scores at the size of the references."""
    for path in sorted(CORPUS.glob("light/*.json")):
        width, height = json.loads(path.read_text())["image"]["size"]
        small, other = OUT / f"{path.stem}.small.png", OUT / f"{path.stem}.small.cycles.png"
        cycles = ["blender", "-b", "--python-exit-code", "1", "-P", HERE / "with_cycles.py", "--", path]
        run_once([[GNOMON, "render", path, "--look", "photo", "-o", small], [*cycles, other, str(width), "16"]])
        reference = path.with_suffix(".cycles.png")
        ours, = medians([[[GNOMON, "render", path, "--look", "photo", "--size", f"1280x{1280 * height // width}",
                           "-o", OUT / f"{path.stem}.photo.png"]]], 3)
        theirs = run_once([[*cycles, OUT / f"{path.stem}.cycles.png", "1280", "16"]])
        print_row(f"`--look photo`, {path.stem}; FLIP {flip(small, reference):.3f} against {flip(other, reference):.3f}",
                  "Cycles", 4, ours, theirs, "")


def verdict() -> None:
    subprocess.run(["npm", "install", "--silent", "--no-audit", "--prefix", OUT, "odiff-bin"], check=True)
    # The program itself, without the Node.js script that starts it.
    odiff = next(path for path in sorted(OUT.glob("node_modules/**/odiff*"))
                 if path.is_file() and path.read_bytes()[:4] == b"\x7fELF" and b"x86-64" in subprocess.check_output(["file", "-L", path]))
    path, pair = scene("pair", SPONZA, SPONZA_CAMERA), [OUT / "pair_a.png", OUT / "pair_b.png"]
    for picture, turn in zip(pair, ("0.9", "1")):
        subprocess.run([GNOMON, "render", path, "--set", f"lights.0.direction.2={turn}", "-o", picture], check=True)
    row("Verdict on a 1080p pair", "odiff", 1, [GNOMON, "diff", "--quiet", *pair], [[odiff, *pair]], 15)
    row("The same, with PSNR and FLIP", "odiff", 1, [GNOMON, "diff", *pair], [[odiff, *pair]], 15)


CASES = {
    "bunny": lambda: still("Bunny still", "bunny", BUNNY, BUNNY_CAMERA, 5, 9),
    "sponza": lambda: still("Sponza still", "sponza", SPONZA, SPONZA_CAMERA, 3, 5),
    "turntable": lambda: sequence("Bunny turntable, 24 frames", scene("turntable", BUNNY, BUNNY_CAMERA), ["--turntable", "24"], 5, 3),
    "flight": flight,
    "thumbnails": thumbnails,
    "quality": quality,
    "large": large,
    "photo": photo,
    "verdict": verdict,
}


def main(chosen: list[str]) -> None:
    OUT.mkdir(parents=True, exist_ok=True)
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1920x1080x24"],
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            os.environ["DISPLAY"] = f":{server.stdout.readline().strip()}"
            print("| Work | gnomon | Peer | Faster by | Target | Memory | Floor, and times that |\n|---|---|---|---|---|---|---|")
            for name in chosen or CASES:
                CASES[name]()
        finally:
            server.terminate()


main(sys.argv[4:])
