"""The models and textures of scenes/forest.json. Lengths are in metres."""

from pathlib import Path

import forest_plants as plants
import forest_textures as textures
import numpy as np
from mesh import Mesh, box, lathe, merge, polygon, save_mtl, save_obj, sheet, spline, tube
from picture import rgb, save_jpeg

MATERIALS = {
    "bark": {"map_Kd": "bark.jpg", "map_Ks": "bark_gloss.jpg", "Ks": 0.1},
    "pine_bark": {"map_Kd": "pine_bark.jpg", "map_Ks": "bark_gloss.jpg", "Ks": 0.1},
    "birch_bark": {"map_Kd": "birch_bark.jpg", "map_Ks": "bark_gloss.jpg", "Ks": 0.15},
    "spruce": {"map_Kd": "-clamp on spruce.png"},
    "pine": {"map_Kd": "-clamp on pine.png"},
    "birch": {"map_Kd": "-clamp on birch.png", "Ka": 1.7},  # Thin leaves let light through.
    "beech": {"map_Kd": "-clamp on beech.png", "Ka": 1.6},
    "fern": {"map_Kd": "-clamp on fern.png", "Ka": 1.3},
    "rock": {"map_Kd": "rock.jpg", "map_Ks": "rock.jpg", "Ks": 0.3},
    "road": {"map_Kd": "road.jpg", "map_Ks": "road_gloss.jpg", "map_d": "road_outline.png", "Ks": 0.45},
    "paint": {"Kd": 1, "Ks": 0.2},
    "sign": {"map_Kd": "sign.png", "Ka": 1.6, "Ks": 0.2},
    "glass": {"Kd": 0, "Ke": (3.2, 0.8, 0.2)},
}


def road() -> Mesh:
    """8 wide, along Z, and bending to the right beyond z = -8."""
    z = np.linspace(72, -80, 39)
    middle = np.c_[np.maximum(-8 - z, 0) ** 2 * 0.012, 0 * z + 0.02, z]
    ahead = np.gradient(middle, axis=0)
    side = np.cross(ahead, plants.UP) / np.linalg.norm(ahead, axis=1, keepdims=True) * 4
    return sheet(np.stack([middle - side, middle + side], 1)).tiled(1, 19).smooth()


def lantern() -> dict[str, Mesh]:
    """On a wooden post. Its flame is at (1, 2.75, 0)."""
    post = box(0.17, 3.7, 0.17).moved(y=1.85) + box(1.5, 0.12, 0.11).moved(0.5, 3.4)
    post += box(0.95, 0.08, 0.08).turned(z=45).moved(0.36, 3.05)
    roof = lathe([(0, 2.94), (0.27, 2.94), (0.08, 3.12), (0.015, 3.16), (0.015, 3.36)], 6)
    foot = lathe([(0.125, 2.55), (0.14, 2.59)], 6)
    bars = [tube([(0, 2.58, 0.13), (0, 2.95, 0.19)], 0.013, 4).turned(y=angle) for angle in range(0, 360, 60)]
    return {
        "post/bark": post.projected(0.6).painted(0.5),
        "cage/paint": merge([roof, foot, *bars]).moved(1).untextured().painted("#24221f"),
        "glass": lathe([(0.12, 2.58), (0.18, 2.95)], 6).moved(1).untextured(),
    }


def marker() -> Mesh:
    """A roadside post with a reflector."""
    pieces = [
        ((0.11, 1, 0.06), 0.5, "#e4e2da"),
        ((0.115, 0.22, 0.065), 0.78, "#202020"),
        ((0.045, 0.14, 0.075), 0.78, "#ff6a20"),
    ]
    return merge(box(*size).moved(y=y).painted(colour) for size, y, colour in pieces).untextured()


def sign(folder: Path) -> dict[str, Mesh]:
    """It warns of the bend."""
    canvas, black = textures.Canvas(256), rgb("#1c1a18")
    diamond = np.array([(0, -1), (1, 0), (0, 1), (-1, 0)])
    for size, colour in ((0.5, rgb("#e8b428")), (0.47, black), (0.445, rgb("#e8b428"))):
        canvas.fill(0.5 + diamond * size, colour)
    canvas.stroke(spline([(0.44, 0.27), (0.44, 0.42), (0.47, 0.53), (0.56, 0.61)], 16), 0.075, black, 1)
    canvas.fill([(0.48, 0.68), (0.66, 0.68), (0.62, 0.51)], black)
    canvas.save(folder / "sign.png")
    face = polygon(np.c_[diamond * 0.55, np.zeros(4)], 0.5 + diamond * 0.495).moved(0, 2.3, 0.05)
    back = face.moved(z=-0.015).flipped() + tube([(0, 0, 0), (0, 2.7, 0)], 0.03, 6, capped=True)
    return {"sign": face, "paint": back.untextured().painted("#787c7c")}


def log(length: float, radius: float) -> dict[str, Mesh]:
    """Lying along Z, with pale ends."""
    side = tube([(0, 0, -length / 2), (0, 0, length / 2)], radius, 9).smooth().tiled(1, length / 1.6)
    end = lathe([(radius, 0), (0, 0)], 9).turned(y=90).turned(x=90).moved(z=length / 2).untextured()
    end = end.painted(np.repeat([rgb("#5c4630"), rgb("#a08460")], 10, 0))
    return {"pine_bark": side, "paint": end + end.scaled(1, 1, -1)}


def woodpile() -> dict[str, Mesh]:
    random = np.random.RandomState(5)
    places = [
        (0.42 * (i + row / 2) - 0.84, 0.2 + row * 0.35, random.normal(0, 0.15))
        for row in range(3)
        for i in range(5 - row)
    ]
    logs = [log(3.2, random.uniform(0.18, 0.22)) for _ in places]
    return {name: merge(one[name].moved(*place) for one, place in zip(logs, places)) for name in logs[0]}


def hearth() -> dict[str, Mesh]:
    stones = [plants.boulder(i).scaled(0.3, 0.4, 0.36).moved(0, 0.03, 0.62).turned(y=i * 36) for i in range(10)]
    stick = tube([(0, 0, 0.42), (0.04, 0.5, 0.02)], [0.055, 0.04], 5, capped=True)
    sticks = [stick.turned(y=i * 52) for i in range(7)]
    ash = lathe([(0.6, 0), (0, 0.06)], 10)
    return {"rock": merge(stones).painted(0.85), "bark": merge([*sticks, ash]).smooth().painted(0.45)}


def generate(folder: Path) -> None:
    save_jpeg(folder / "bark_gloss.jpg", textures.bark(folder, "bark", "#241e1a", "#7c6c5c"))
    textures.bark(folder, "pine_bark", "#2e221c", "#9c7458")
    for make in (textures.birch_bark, textures.forest_floor, textures.road, textures.rock):
        make(folder)
    textures.spruce_bough(folder / "spruce.png")
    textures.pine_tufts(folder / "pine.png")
    textures.fern_frond(folder / "fern.png")
    textures.leaves(folder / "birch.png", 1, ["#e8b830", "#d8982c", "#c0b038"], 380, 0.055)
    textures.leaves(folder / "beech.png", 2, ["#d07428", "#b04c20", "#dc9834"], 380, 0.06)
    textures.grass_blades(folder / "grass.png", 3, ["#5c7434", "#7c8840", "#a89858"])
    models = {
        "spruce": dict(zip(("bark", "spruce"), plants.spruce(1, 17, 4.2, 3.5, 76))),
        "sapling": dict(zip(("bark", "spruce"), plants.spruce(2, 4.5, 0.7, 1.7, 36))),
        "pine": dict(zip(("pine_bark", "pine"), plants.crowned(3, 19, 0.24, 11.5, 2.7, 12, 6, 2.2))),
        "birch": dict(zip(("birch_bark", "birch"), plants.crowned(4, 11.5, 0.13, 3, 2.1, 22, 8, 1.45))),
        "beech": dict(zip(("bark", "beech"), plants.crowned(5, 8, 0.15, 2, 2.7, 20, 9, 1.5))),
        "fern": {"fern": plants.fern(6)},
        "rock": {"rock": plants.boulder(7)},
        "road": {"road": road()},
        "lantern": lantern(),
        "marker": {"paint": marker()},
        "sign": sign(folder),
        "woodpile": woodpile(),
        "hearth": hearth(),
    }
    for name, parts in models.items():
        save_obj(folder / f"{name}.obj", parts, "forest.mtl")
    save_obj(folder / "grass.obj", {"grass": plants.tufts(8, 5, 0.45, 0.42)})
    save_mtl(folder / "forest.mtl", MATERIALS)
