"""Memory over 1,000 different models, and what --jobs gains. Usage: batch.py GNOMON [memory|jobs]"""

import fcntl
import math
import os
import random
import resource
import statistics
import struct
import subprocess
import sys
import tempfile
import time
import zlib
from pathlib import Path

from sequence import memory_kib

MODELS = 1000
GROWTH_LIMIT_KIB = 8192
REPEATS = int(os.environ.get("REPEATS", 3))
SCENE = Path(__file__).resolve().parents[2] / "scenes" / "demo.json"


def noise_png(side: int, chance: random.Random) -> bytes:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    rows = b"".join(b"\0" + chance.randbytes(3 * side) for _ in range(side))
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows, 0)) + chunk(b"IEND", b"")


def write_model(folder: Path, number: int) -> Path:
    """A rippled sheet of 200 to 3,200 triangles, with a material and a texture of its own."""
    chance = random.Random(number)
    side, ripple = chance.randint(11, 41), chance.uniform(2, 12)
    lines = [f"mtllib {number}.mtl", "usemtl m"]
    for u, v in ((i / side, j / side) for i in range(side) for j in range(side)):
        lines += [f"v {u:.4f} {math.sin(ripple * u * v) / 5:.4f} {v:.4f}", f"vt {u:.4f} {v:.4f}"]
    for at in (i * side + j + 1 for i in range(side - 1) for j in range(side - 1)):
        lines.append("f " + " ".join(f"{k}/{k}" for k in (at, at + 1, at + side + 1, at + side)))
    (folder / f"{number}.png").write_bytes(noise_png(chance.randint(32, 160), chance))
    (folder / f"{number}.mtl").write_text(f"newmtl m\nKd 1 {chance.random()} 1\nmap_Kd {number}.png\n")
    path = folder / f"{number:04}.obj"
    path.write_text("\n".join(lines))
    return path


def memory_is_flat(models: Path, out: Path) -> bool:
    command = [sys.argv[1], "render", str(models), "--size", "128x128", "-j", "1", "-q", "--json"]
    sizes: list[int] = []
    count = 0
    with subprocess.Popen([*command, "-o", f"{out}/"], stdout=subprocess.PIPE, bufsize=0) as process:
        assert process.stdout
        # A short pipe keeps the renderer within some 30 models of the line being read.
        fcntl.fcntl(process.stdout, fcntl.F_SETPIPE_SZ, 4096)
        for count, _ in enumerate(process.stdout, 1):
            if count in (100, 250, 500, 750, MODELS - 50):
                sizes.append(memory_kib(process.pid, "VmRSS"))
                print(f"RSS at model {count:4}: {sizes[-1] / 1024:.1f} MiB", flush=True)
    flat = process.returncode == 0 and count == MODELS and max(sizes) - sizes[0] <= GROWTH_LIMIT_KIB
    print(f"{'ok    ' if flat else 'FAILED'} memory is flat over {count:,} models")
    return flat


def measure(command: list[str]) -> tuple[float, float]:
    """Wall time, and the user and system time of all its processes."""
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.monotonic()
    subprocess.run(command, check=True)
    wall, after = time.monotonic() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
    return wall, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def compare_jobs(models: list[Path], out: Path) -> None:
    cpus = str(len(os.sched_getaffinity(0)))
    choices = [["-j", "1"], ["-j", cpus], []]
    print(f"\nMedian wall / CPU seconds of {REPEATS}; load {os.getloadavg()[0]:.1f}")
    print(f"| Outputs | Size | `--jobs 1` | `--jobs {cpus}` | Default |\n|---|---|---|---|---|")
    for kind, count, size in [
        ("models", 4, "128x128"),
        ("models", 20, "128x128"),
        ("models", 200, "128x128"),
        ("models", 4, "1920x1080"),
        ("frames", 8, "128x128"),
        ("frames", 40, "128x128"),
        ("frames", 4, "1280x720"),
        ("frames", 12, "1280x720"),
    ]:
        if kind == "models":
            what = [str(model) for model in models[:count]]
        else:
            what = [str(SCENE), f"--turntable={count}"]
        command = [sys.argv[1], "render", *what, "--size", size, "-q", "-o", f"{out}/"]
        # Taking turns spreads any other load evenly.
        rounds = [[measure(command + choice) for choice in choices] for _ in range(REPEATS)]
        cells = []
        for runs in zip(*rounds):
            wall, cpu = (statistics.median(times) for times in zip(*runs))
            cells.append(f"{wall:.2f} / {cpu:.2f}")
        print(f"| {count} {kind} | {size} | {' | '.join(cells)} |", flush=True)


def main() -> int:
    parts = sys.argv[2:] or ["memory", "jobs"]
    with tempfile.TemporaryDirectory() as name:
        folder, out = Path(name, "models"), Path(name, "out")
        folder.mkdir()
        models = [write_model(folder, i) for i in range(MODELS if "memory" in parts else 200)]
        flat = "memory" not in parts or memory_is_flat(folder, out)
        if "jobs" in parts:
            compare_jobs(models, out)
    return 0 if flat else 1


if __name__ == "__main__":
    sys.exit(main())
