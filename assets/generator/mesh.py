"""Triangle meshes, and OBJ and MTL files of them. Y is up, angles are in degrees, front faces run
counter-clockwise. Every method returns a new mesh, and `a + b` joins two."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from picture import Array, rgb


def unit(vectors: ArrayLike) -> Array:
    vectors = np.asarray(vectors, float)
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)


def rotation(x: float = 0, y: float = 0, z: float = 0) -> Array:
    """The matrix that turns about X, then Y, then Z."""
    (cx, cy, cz), (sx, sy, sz) = np.cos(np.radians([x, y, z])), np.sin(np.radians([x, y, z]))
    about_x = np.array([[1, 0, 0], [0, cx, -sx], [0, sx, cx]])
    about_y = np.array([[cy, 0, sy], [0, 1, 0], [-sy, 0, cy]])
    return np.array([[cz, -sz, 0], [sz, cz, 0], [0, 0, 1]]) @ about_y @ about_x


@dataclass(frozen=True)
class Mesh:
    """One row for each vertex, and three indices for each face. Colours are sRGB. Without normals,
    the reader of the file works them out, creases included, and the file is smaller."""

    points: Array
    faces: Array
    uvs: Array | None = None
    normals: Array | None = None
    colours: Array | None = None

    def __add__(self, other: "Mesh") -> "Mesh":
        return merge([self, other])

    def moved(self, x: float = 0, y: float = 0, z: float = 0) -> "Mesh":
        return replace(self, points=self.points + [x, y, z])

    def turned(self, x: float = 0, y: float = 0, z: float = 0) -> "Mesh":
        return self.transformed(rotation(x, y, z))

    def scaled(self, x: float, y: float | None = None, z: float | None = None) -> "Mesh":
        return self.transformed(np.diag([x, x if y is None else y, x if z is None else z]))

    def transformed(self, matrix: Array) -> "Mesh":
        """By a 3x3 matrix, which may mirror."""
        normals = None if self.normals is None else unit(self.normals @ np.linalg.inv(matrix))
        faces = self.faces if np.linalg.det(matrix) > 0 else self.faces[:, ::-1]
        return replace(self, points=self.points @ matrix.T, faces=faces, normals=normals)

    def flipped(self) -> "Mesh":
        """Inside out."""
        return replace(self, faces=self.faces[:, ::-1], normals=None if self.normals is None else -self.normals)

    def painted(self, colour: str | ArrayLike) -> "Mesh":
        """With "#rrggbb", a grey, one colour, or a colour for each vertex."""
        values = rgb(colour) if isinstance(colour, str) else np.asarray(colour, float)
        return replace(self, colours=np.broadcast_to(values, self.points.shape).copy())

    def tiled(self, u: float, v: float | None = None) -> "Mesh":
        return replace(self, uvs=self.uvs * [u, u if v is None else v])

    def untextured(self) -> "Mesh":
        return replace(self, uvs=None)

    def face_normals(self) -> Array:
        """Each is twice as long as its face is large."""
        a, b, c = self.points[self.faces.T]
        return np.cross(b - a, c - a)

    def smooth(self) -> "Mesh":
        """With one normal for all the vertices at a place."""
        place = np.unique(np.round(self.points, 5) + 0.0, axis=0, return_inverse=True)[1].ravel()
        sums = np.zeros_like(self.points, float)
        np.add.at(sums, place[self.faces], self.face_normals()[:, None])
        return replace(self, normals=unit(sums[place]))

    def flat(self) -> "Mesh":
        """With vertices and a normal of its own for each face."""
        corners = self.faces.ravel()
        uvs, colours = (None if rows is None else rows[corners] for rows in (self.uvs, self.colours))
        normals = np.repeat(unit(self.face_normals()), 3, axis=0)
        return Mesh(self.points[corners], np.arange(len(corners)).reshape(-1, 3), uvs, normals, colours)

    def projected(self, size: float = 1) -> "Mesh":
        """Flat, with a texture laid level on each face, repeating every `size` units."""
        mesh = self.flat()
        level = np.abs(mesh.normals[:, 1:2]) > 0.999
        across = unit(np.where(level, [1, 0, 0], np.cross([0, 1, 0], mesh.normals)))
        axes = np.stack([across, np.cross(mesh.normals, across)], 1)
        return replace(mesh, uvs=np.einsum("nij,nj->ni", axes, mesh.points) / size)


def merge(meshes: Iterable[Mesh]) -> Mesh:
    """What only some of them have, the others get: zero UVs, flat normals, white."""
    meshes = list(meshes)
    if any(mesh.normals is not None for mesh in meshes):
        meshes = [mesh.flat() if mesh.normals is None else mesh for mesh in meshes]

    def joined(name: str, default: list[float]) -> Array | None:
        if all(getattr(mesh, name) is None for mesh in meshes):
            return None
        pairs = [(getattr(mesh, name), len(mesh.points)) for mesh in meshes]
        return np.vstack([np.tile(default, (count, 1)) if rows is None else rows for rows, count in pairs])

    starts = np.cumsum([0] + [len(mesh.points) for mesh in meshes])
    faces = np.vstack([mesh.faces + start for mesh, start in zip(meshes, starts)])
    return Mesh(joined("points", []), faces, joined("uvs", [0, 0]), joined("normals", []), joined("colours", [1, 1, 1]))


def polygon(corners: ArrayLike, uvs: ArrayLike | None = None) -> Mesh:
    """A convex polygon. Four corners span the texture, from its bottom left, unless `uvs` are given."""
    points = np.asarray(corners, float)
    if uvs is None and len(points) == 4:
        uvs = [(0, 0), (1, 0), (1, 1), (0, 1)]
    faces = np.array([(0, i, i + 1) for i in range(1, len(points) - 1)])
    return Mesh(points, faces, None if uvs is None else np.asarray(uvs, float))


def box(x: float, y: float, z: float) -> Mesh:
    """Centred on the origin, with the whole texture on each side."""
    side = polygon([(-0.5, -0.5, 0.5), (0.5, -0.5, 0.5), (0.5, 0.5, 0.5), (-0.5, 0.5, 0.5)])
    sides = [side.turned(y=angle) for angle in (0, 90, 180, 270)] + [side.turned(x=90), side.turned(x=-90)]
    return merge(sides).scaled(x, y, z)


def sheet(points: ArrayLike) -> Mesh:
    """A grid of (rows, columns, 3) points. From the front, u and columns run right; v and rows, up."""
    points = np.asarray(points, float)
    rows, columns = points.shape[:2]
    index = np.arange(rows * columns).reshape(rows, columns)
    a, b, c, d = index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]
    uvs = np.dstack(np.meshgrid(np.linspace(0, 1, columns), np.linspace(0, 1, rows))).reshape(-1, 2)
    mesh = Mesh(points.reshape(-1, 3), np.stack([a, b, c, a, c, d], -1).reshape(-1, 3), uvs)
    return replace(mesh, faces=mesh.faces[np.linalg.norm(mesh.face_normals(), axis=1) > 1e-12])


def lathe(profile: ArrayLike, segments: int = 24) -> Mesh:
    """(radius, y) pairs turned about Y. It faces outwards where the profile rises."""
    radius, y = np.asarray(profile, float).T[..., None]
    angle = np.linspace(0, 2 * np.pi, segments + 1)
    return sheet(np.dstack([radius * np.sin(angle), y + 0 * angle, radius * np.cos(angle)]))


def spline(points: ArrayLike, count: int) -> Array:
    """`count` rows along a Catmull-Rom curve through rows of any length."""
    points = np.asarray(points, float)
    padded = np.vstack([2 * points[0] - points[1], points, 2 * points[-1] - points[-2]])
    at = np.linspace(0, len(points) - 1, count)
    span = np.minimum(at.astype(int), len(points) - 2)
    t = (at - span)[:, None]
    a, b, c, d = (padded[span + i] for i in range(4))
    return b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2


def tube(path: ArrayLike, radius: ArrayLike, segments: int = 8, capped: bool = False) -> Mesh:
    """Rings along a path. `radius` is a number, one for each point, or a pair for each point: the
    half-axes of an ellipse, the first of which starts out level. v runs along the path."""
    path = np.asarray(path, float)
    radii = np.asarray(radius, float)
    radii = np.broadcast_to(radii if radii.ndim == 2 else radii.reshape(-1, 1), (len(path), 2))
    tangents = unit(np.gradient(path, axis=0))
    side = np.cross([0, 1, 0], tangents[0]) if abs(tangents[0, 1]) < 0.99 else np.array([1.0, 0, 0])
    angle = np.linspace(0, 2 * np.pi, segments + 1)[:, None]
    rings = []
    for centre, tangent, (wide, high) in zip(path, tangents, radii):
        side = unit(side - tangent * (side @ tangent))
        rings.append(centre + wide * np.cos(angle) * side + high * np.sin(angle) * np.cross(tangent, side))
    if capped:
        rings = [path[0] + 0 * rings[0], *rings, path[-1] + 0 * rings[0]]
    return sheet(rings)


def number(value: float, digits: int) -> str:
    """As short as it goes: -0.250 is "-.25"."""
    text = f"{abs(value):.{digits}f}".strip("0").rstrip(".")
    return ("-" if value < 0 else "") + text if text else "0"


def save_obj(path: Path, parts: dict[str, Mesh], library: str | None = None, digits: int = 3) -> None:
    """Each part is named "material" or "group/material". Equal lines are written once."""
    tables: dict[str, dict[str, int]] = {"v": {}, "vt": {}, "vn": {}}

    def indices(kind: str, rows: Array | None, places: list[int], count: int) -> list[str]:
        if rows is None:
            return [""] * count
        table = tables[kind]
        return [str(table.setdefault(" ".join(map(number, row, places)), len(table) + 1)) for row in rows]

    body = []
    for name, mesh in parts.items():
        count = len(mesh.points)
        rows = mesh.points if mesh.colours is None else np.hstack([mesh.points, np.clip(mesh.colours, 0, 1)])
        v = indices("v", rows, [digits] * 3 + [2] * 3, count)
        vt, vn = indices("vt", mesh.uvs, [3] * 2, count), indices("vn", mesh.normals, [2] * 3, count)
        corners = ["/".join(corner).rstrip("/") for corner in zip(v, vt, vn)]
        body.append(f"g {name.split('/')[0]}")
        if library:
            body.append(f"usemtl {name.split('/')[-1]}")
        for a, b, c in mesh.faces:
            if len({v[a], v[b], v[c]}) == 3:
                body.append(f"f {corners[a]} {corners[b]} {corners[c]}")
    head = [f"mtllib {library}"] if library else []
    head += [f"{kind} {text}" for kind in tables for text in tables[kind]]
    path.write_text("\n".join(head + body) + "\n")


def save_mtl(path: Path, materials: dict[str, dict[str, str | float | tuple[float, ...]]]) -> None:
    """Statements for each material, as in {"bark": {"map_Kd": "bark.jpg", "Ks": (0.1, 0.1, 0.1), "Ns": 8}}."""
    blocks = []
    for name, statements in materials.items():
        lines = [f"newmtl {name}"]
        for key, value in statements.items():
            text = value if isinstance(value, str) else " ".join(f"{x:g}" for x in np.ravel(value))
            lines.append(f"{key} {text}")
        blocks.append("\n".join(lines) + "\n")
    path.write_text("\n".join(blocks))
