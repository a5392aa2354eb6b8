"""Long runs: memory stays flat, and the picture stays right. Usage: sequence.py GNOMON"""

import fcntl
import json
import struct
import subprocess
import sys
import time
from collections.abc import Iterator
from typing import IO

# Mesa replaces a 1 MiB buffer every few thousand frames, and it lands in up to three places of the
# heap, whose pages may be 2 MiB. So there are early steps, and none in the second half of a run.
GROWTH_LIMIT_KIB = 6144
LATE_GROWTH_LIMIT_KIB = 1024


def scene(animated: bool) -> dict:
    def keys(first: list[float], last: list[float]) -> dict | list[float]:
        return {"keys": [[0, first], [1700, last]]} if animated else first

    return {
        "image": {"size": [64, 48]},
        "camera": {"position": keys([3, 3, 5], [-4, 2, 4]), "target": [0, 0.5, 0]},
        "ambient": 0.1,
        "lights": [
            {"type": "directional", "direction": keys([-1, -2, -1], [1, -2, 0])},
        ],
        "objects": [
            {"shape": "plane", "size": [6, 6]},
            {
                "shape": "box",
                "position": [0, 0.5, 0],
                "rotation": keys([0, 20, 0], [0, 144000, 0]),
                "material": {"color": keys([0.8, 0.2, 0.1], [0.1, 0.3, 0.9])},
            },
        ],
    }


def pixel_data(stream: IO[bytes]) -> Iterator[bytes]:
    """Yields the IDAT bytes of each PNG in a stream."""
    while stream.read(8):
        data, kind = b"", None
        while kind != b"IEND":
            size, kind = struct.unpack(">I4s", stream.read(8))
            body = stream.read(size + 4)[:size]
            data += body if kind == b"IDAT" else b""
        yield data


def render(description: dict, count: int) -> Iterator[tuple[int, bytes]]:
    """Yields the process id and the pixel data of each frame of one run."""
    command = [sys.argv[1], "render", "-", "--frames", f"0:{count - 1}", "-o", "-", "--quiet"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        # A short pipe keeps the renderer within a few frames of the one being read.
        fcntl.fcntl(process.stdout, fcntl.F_SETPIPE_SZ, 4096)
        process.stdin.write(json.dumps(description).encode())
        process.stdin.close()
        for data in pixel_data(process.stdout):
            yield process.pid, data
    if process.returncode != 0:
        sys.exit(f"gnomon exited with {process.returncode}")


def memory_kib(process: int, field: str) -> int:
    with open(f"/proc/{process}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith(field))


def watch(title: str, description: dict, count: int) -> tuple[bool, list[int]]:
    """Prints a run's memory. Returns whether it was flat, and the hashes of its frames."""
    print(f"{title}, {count:,} frames", flush=True)
    marks = [100, 1_000, 10_000, count // 2, count - 100]
    sizes, hashes = [], []
    started = time.monotonic()
    for frame, (process, data) in enumerate(render(description, count)):
        hashes.append(hash(data))
        if frame in marks:
            sizes.append(memory_kib(process, "VmRSS"))
            peak = memory_kib(process, "VmHWM")
            print(f"  RSS at frame {frame:7,}: {sizes[-1]:,} KiB", flush=True)
    if len(hashes) != count:
        sys.exit(f"there were {len(hashes):,} frames")
    growth = sizes[-1] - sizes[1]
    print(f"  peak {peak:,} KiB; {growth:+,} KiB from frame {marks[1]:,} to {marks[-1]:,}")
    print(f"  different pictures: {len(set(hashes)):,}; {count / (time.monotonic() - started):,.0f}/s")
    late_growth = sizes[-1] - sizes[-2]
    return growth <= GROWTH_LIMIT_KIB and late_growth <= LATE_GROWTH_LIMIT_KIB, hashes


def main() -> int:
    moving_flat, moving = watch("Animated scene", scene(True), 40_000)
    still_flat, still = watch("Still scene", scene(False), 140_001)
    blank = [hash(data) for _, data in render({**scene(False), "objects": [{}]}, 1)]
    checks = {
        "memory is flat": moving_flat and still_flat,
        "the animated scene moves throughout": len(set(moving)) > 38_000,
        "the still scene is not blank": still[0] != blank[0],
        "every frame up to 140,000 equals the first": len(set(still)) == 1,
    }
    for claim, holds in checks.items():
        print(f"{'ok    ' if holds else 'FAILED'} {claim}")
    return 0 if all(checks.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
