"""Writes a closed, bumpy ring of five million triangles, as binary STL and PLY. Usage: large.py FOLDER"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

AROUND, ACROSS = 2500, 1000  # The grid has this many quads, of two triangles each.
BLOCK = 250_000  # triangles written at once


def make_vertices() -> NDArray[np.float32]:
    u = np.linspace(0, 2 * np.pi, AROUND, endpoint=False)[:, np.newaxis]
    v = np.linspace(0, 2 * np.pi, ACROSS, endpoint=False)[np.newaxis, :]
    thickness = 0.4 + 0.04 * np.sin(14 * u) * np.sin(7 * v) + 0.006 * np.sin(90 * u + 3 * v) * np.sin(37 * v)
    radius = 1 + thickness * np.cos(v)
    points = np.stack([radius * np.cos(u), thickness * np.sin(v), radius * np.sin(u)], axis=-1)
    return np.asarray(points.reshape(-1, 3), dtype=np.float32)


def make_triangles() -> NDArray[np.int32]:
    here = np.arange(AROUND * ACROSS, dtype=np.int32).reshape(AROUND, ACROSS)
    around, across = np.roll(here, -1, axis=0), np.roll(here, -1, axis=1)
    opposite = np.roll(around, -1, axis=1)
    return np.stack([here, across, opposite, here, opposite, around], axis=-1).reshape(-1, 3)


def write_stl(path: Path, vertices: NDArray[np.float32], triangles: NDArray[np.int32]) -> None:
    with path.open("wb") as file:
        file.write(b"A bumpy ring".ljust(80) + len(triangles).to_bytes(4, "little"))
        for start in range(0, len(triangles), BLOCK):
            corners = vertices[triangles[start:start + BLOCK]]
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            facets = np.zeros(len(corners), dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
            facets["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
            facets["corners"] = corners
            file.write(facets.tobytes())


def write_ply(path: Path, vertices: NDArray[np.float32], triangles: NDArray[np.int32]) -> None:
    header = (f"ply\nformat binary_little_endian 1.0\nelement vertex {len(vertices)}\n"
              "property float x\nproperty float y\nproperty float z\n"
              f"element face {len(triangles)}\nproperty list uchar int vertex_indices\nend_header\n")
    faces = np.zeros(len(triangles), dtype=[("count", "u1"), ("indices", "<i4", 3)])
    faces["count"] = 3
    faces["indices"] = triangles
    with path.open("wb") as file:
        file.write(header.encode())
        file.write(vertices.astype("<f4").tobytes())
        file.write(faces.tobytes())


def write_models(folder: Path) -> tuple[Path, Path]:
    """Returns the paths of the STL and the PLY, and writes those that do not exist."""
    stl, ply = folder / "large.stl", folder / "large.ply"
    folder.mkdir(parents=True, exist_ok=True)
    for path, write in ((stl, write_stl), (ply, write_ply)):
        if not path.exists():
            partial = path.with_name(path.name + ".part")  # so that an interrupted run leaves no short model
            write(partial, make_vertices(), make_triangles())
            partial.rename(path)
    return stl, ply


if __name__ == "__main__":
    print(*write_models(Path(sys.argv[1])), sep="\n")
