"""Bark, ground and cut-out foliage, for the forest and the farm."""

from pathlib import Path

import numpy as np
from numpy.random import RandomState
from numpy.typing import ArrayLike
from picture import Array, grid, mix, noise, rgb, save, save_jpeg, smoothstep
from PIL import Image, ImageDraw

AUTUMN = ["#d8a02c", "#c4742a", "#96602c", "#e0b848"]


def heading(degrees: float) -> Array:
    """0 is up, and 90 is right."""
    return np.array([np.sin(np.radians(degrees)), np.cos(np.radians(degrees))])


def shade(random: RandomState, colours: list[str], low: float = 0.85, high: float = 1.1) -> Array:
    """A colour between two of those given."""
    a, b = (rgb(colours[i]) for i in random.randint(len(colours), size=2))
    return (a + (b - a) * random.rand()) * random.uniform(low, high)


class Canvas:
    """A square to draw on, from (0, 0) at its bottom left to (1, 1). With `tiles`, it wraps round."""

    def __init__(self, size: int = 512, tiles: bool = False) -> None:
        self.size, self.tiles = size, tiles
        self.image = Image.new("RGBA", (size * 2, size * 2))
        self.draw = ImageDraw.Draw(self.image)

    def fill(self, corners: ArrayLike, colour: Array) -> None:
        pixels = (np.asarray(corners) * [1, -1] + [0, 1]) * self.size * 2
        ink = (*(np.clip(colour, 0, 1) * 255).astype(int).tolist(), 255)
        crosses = self.tiles and (pixels.min() < 0 or pixels.max() > self.size * 2)
        shifts = [(x, y) for x in (-2, 0, 2) for y in (-2, 0, 2)] if crosses else [(0, 0)]
        for shift in shifts:
            self.draw.polygon((pixels + np.array(shift) * self.size).ravel().tolist(), ink)

    def stroke(self, points: ArrayLike, width: float, colour: Array, taper: float = 0.3) -> None:
        points = np.asarray(points)
        across = np.gradient(points, axis=0)[:, ::-1] * [1, -1]
        across *= np.linspace(1, taper, len(points))[:, None] * width / 2 / np.linalg.norm(across, axis=1)[:, None]
        self.fill(np.vstack([points + across, (points - across)[::-1]]), colour)

    def leaf(self, foot: Array, angle: float, length: float, width: float, colour: Array) -> None:
        """Its halves differ in shade, as if folded."""
        t = np.linspace(0, 1, 7)[:, None]
        for side, light in ((90, 1.06), (-90, 0.92)):
            bulge = heading(angle + side) * np.sin(np.pi * t**0.75) * length * width / 2
            self.fill(foot + heading(angle) * t * length + bulge, colour * light)

    def picture(self) -> Array:
        return np.asarray(self.image.resize((self.size, self.size), Image.BOX)) / 255

    def over(self, ground: Array) -> Array:
        picture = self.picture()
        return mix(ground, picture[..., :3], picture[..., 3])

    def save(self, path: Path) -> None:
        """As a cut-out with a small palette."""
        picture = self.picture()
        holes = picture[..., 3] < 0.5
        picture[holes] = picture[~holes].mean(0)
        image = Image.fromarray((picture[..., :3] * 255).astype(np.uint8)).quantize(31)
        image.putpalette(image.getpalette()[: 31 * 3] + [0, 0, 0])
        image.paste(31, mask=Image.fromarray(holes))
        image.save(path, optimize=True, transparency=31)


def arc(foot: ArrayLike, angle: float, bend: float, length: float, count: int = 8) -> tuple[Array, Array]:
    """The points and headings of a stem that turns by `bend` degrees."""
    angles = angle + bend * np.linspace(0, 1, count)
    steps = heading(angles).T * length / (count - 1)
    return foot + np.cumsum(steps, 0) - steps[0], angles


def spruce_bough(path: Path) -> None:
    random, canvas = RandomState(1), Canvas()

    def twig(foot: Array, angle: float, bend: float, length: float, depth: int, light: float) -> None:
        points, angles = arc(foot, angle, bend, length, max(int(length * 110), 3))
        for i, (point, along) in enumerate(zip(points, angles)):
            t = i / len(points)
            if depth and i % 4 == 2:
                reach = length * 0.42 * (1.05 - t) * random.uniform(0.6, 1.2)
                twig(point, along + (42 if i % 8 == 2 else -42), 0, reach, 0, light + 0.15 * t)
            for side in (-42, 0, 42):
                colour = mix(rgb("#2a4a38"), rgb("#6c9458"), np.array(light + 0.35 * t + random.normal(0, 0.1)))
                canvas.stroke([point, point + heading(along + side + random.normal(0, 9)) * 0.02], 0.006, colour)

    canvas.stroke([(0.5, 0), (0.5, 0.9)], 0.022, rgb("#40322a"))
    for i, y in enumerate(np.linspace(0.1, 0.9, 30)):
        side = 1 if i % 2 else -1
        length = 0.56 * min(0.45 + y * 2, 1) * (1.02 - y) ** 0.65 * random.uniform(0.72, 1.1)
        twig(np.array([0.5, y]), side * random.uniform(52, 68), -side * 22, length, 1, y * 0.4 + random.rand() * 0.15)
    twig(np.array([0.5, 0.75]), 0, 0, 0.22, 1, 0.5)
    canvas.save(path)


def spray(random: RandomState, canvas: Canvas) -> list[tuple[Array, float]]:
    """Draws forking twigs that fill a rough disc, and gives places and headings along them."""
    places = []

    def grow(foot: Array, angle: float, length: float, depth: int) -> None:
        points, angles = arc(foot, angle, random.normal(0, 16), length)
        inside = np.linalg.norm(points - 0.5, axis=1) < (0.41 if depth < 2 else 1)
        if not inside[:3].all():
            return
        points, angles = points[inside], angles[inside]
        canvas.stroke(points, 0.005 + 0.004 * depth, rgb("#4a3c2e"))
        places.extend(zip(points[2:], angles[2:]))
        if depth == 0:
            return
        for i in range(2, len(points) - 1 if depth == 1 else len(points)):
            # The foot of the main stem forks to both sides; elsewhere the sides take turns.
            sides = (-1, 1) if depth == 2 and i < 6 else (1 - i % 2 * 2,)
            for side in sides:
                fork = angles[i] + side * random.uniform(35, 65)
                grow(points[i], fork, length * random.uniform(0.35, 0.55), depth - 1)

    grow(np.array([0.5, 0.02]), 0, 0.8, 2)
    return [places[i] for i in random.permutation(len(places))]


def leaves(path: Path, seed: int, colours: list[str], count: int, size: float) -> None:
    random, canvas = RandomState(seed), Canvas()
    places = spray(random, canvas)
    for i in range(count):
        point, angle = places[i % len(places)]
        colour = shade(random, colours) * (0.75 + 0.28 * i / count)
        canvas.leaf(point, angle + random.normal(0, 55), size * random.uniform(0.7, 1.2), 0.66, colour)
    canvas.save(path)


def pine_tufts(path: Path) -> None:
    random, canvas = RandomState(3), Canvas()
    for i, (point, angle) in enumerate(spray(random, canvas)[:150]):
        colour = shade(random, ["#35563a", "#54784a", "#466c4c"]) * (0.75 + i / 400)
        for turn in random.normal(0, 50, 24):
            tip = point + heading(angle + turn) * random.uniform(0.04, 0.07)
            canvas.stroke([point, tip], 0.006, colour * random.uniform(0.8, 1.2))
    canvas.save(path)


def fern_frond(path: Path) -> None:
    random, canvas = RandomState(4), Canvas(256)
    for y in 0.14 + 0.84 * np.linspace(0, 1, 20) ** 0.85:
        length = 0.5 * min(0.3 + y * 2.4, 1) * (1.01 - y) ** 0.7
        for side in (-1, 1):
            colour = shade(random, ["#5a8238", "#7c9c44"])
            points, angles = arc((0.5, y), side * 86, -side * 20, length, 11)
            canvas.stroke(points, 0.016, colour)
            for point, angle, size in zip(points, angles, np.linspace(0.03, 0.008, 11)):
                for turn in (-65, 65):
                    canvas.leaf(point, angle + turn, size, 1.1, colour)
    canvas.stroke([(0.5, 0), (0.5, 0.98)], 0.022, rgb("#6c7838"))
    canvas.save(path)


def grass_blades(path: Path, seed: int, colours: list[str], flowers: tuple[str, ...] = ()) -> None:
    random, canvas = RandomState(seed), Canvas(256)
    for i in range(70):
        x = np.clip(random.normal(0, 0.15), -0.3, 0.3)
        length = random.uniform(0.35, 0.95) * (1 - abs(x) * 1.3) * (0.7 if flowers else 1)
        points, _ = arc((0.5 + x, 0), x * 45 + random.normal(0, 6), random.normal(x * 70, 22), length)
        canvas.stroke(points, 0.02, shade(random, colours), 0.15)
    for i in range(9 if flowers else 0):
        foot = (random.uniform(0.3, 0.7), 0)
        points, _ = arc(foot, random.normal(0, 9), random.normal(0, 12), random.uniform(0.5, 0.9))
        canvas.stroke(points, 0.012, rgb(colours[0]), 0.8)
        for angle in range(0, 360, 45):
            canvas.leaf(points[-1], angle, 0.045, 0.7, rgb(flowers[i % len(flowers)]))
        canvas.leaf(points[-1] - [0, 0.014], 0, 0.028, 1, rgb("#e8b020"))
    canvas.save(path)


def bark(folder: Path, name: str, dark: str, light: str) -> Array:
    """Furrows between plates. Gives their heights."""
    ridges = np.minimum(abs(noise(256, (12, 3), 5, 3) - 0.5) * 7, 1)
    heights = ridges**0.7 * (0.45 + 0.55 * noise(256, (20, 16), 6, 3))
    picture = mix(rgb(dark), rgb(light), heights)
    save_jpeg(folder / f"{name}.jpg", mix(picture, rgb("#5e6c44"), smoothstep(0.55, 0.8, noise(256, 3, 7, 5)) * 0.55))
    return heights


def birch_bark(folder: Path) -> None:
    picture = mix(rgb("#aaa69a"), rgb("#ece8de"), noise(256, (3, 14), 8, 4))
    marks = smoothstep(0.72, 0.8, noise(256, (7, 64), 9, 2)) * 0.7 + smoothstep(0.66, 0.72, noise(256, (3, 22), 10, 4))
    save_jpeg(folder / "birch_bark.jpg", mix(picture, rgb("#2c2824"), np.minimum(marks, 1)))


def forest_floor(folder: Path) -> None:
    """Moss, needles and fallen leaves."""
    random, canvas = RandomState(11), Canvas(512, tiles=True)
    moss = smoothstep(0.4, 0.6, noise(512, 5, 12, 5))
    ground = mix(rgb("#44362a"), rgb("#4a5c2a"), moss) * (0.6 + 0.8 * noise(512, 64, 13, 3))[..., None]
    for point in random.rand(2500, 2):
        tip = point + heading(random.rand() * 360) * 0.03
        canvas.stroke([point, tip], 0.002, shade(random, ["#705434", "#30261c", "#5c6c30"]))
    for point in random.rand(520, 2):
        canvas.leaf(point, random.rand() * 360, random.uniform(0.014, 0.028), 0.7, shade(random, AUTUMN, 0.45, 0.85))
    save_jpeg(folder / "floor.jpg", canvas.over(ground))


def road(folder: Path) -> None:
    """Damp, cracked asphalt from verge to verge, with its gloss and its ragged outline."""
    size, random = 1024, RandomState(14)
    u, v = grid(size)
    side = abs(u - 0.5)
    grit, blotches = noise(size, 256, 15, 2), noise(size, (8, 4), 16, 5)
    tracks = np.exp(-((abs(side - 0.19) - 0.095) ** 2) / 0.0012)
    wet = smoothstep(0.56, 0.68, noise(size, (9, 4), 17, 5) + tracks * 0.12)
    picture = mix(rgb("#24282e"), rgb("#50545a"), grit * 0.55 + blotches * 0.45 - tracks * 0.08)
    worn = smoothstep(0.25, 0.42, noise(size, 40, 18, 4)) * 0.9
    picture = mix(picture, rgb("#d8d6cc"), (abs(side - 0.375) < 0.007) * worn)
    picture = mix(picture, rgb("#e0aa30"), (side < 0.008) * (v < 0.42) * worn)
    cracks = smoothstep(0.005, 0.001, abs(noise(size, 4, 19, 6) - 0.5)) * smoothstep(0.45, 0.6, noise(size, 3, 20))
    picture *= (1 - 0.35 * cracks - 0.2 * wet)[..., None]
    edge = side + (noise(size, 24, 21, 4) - 0.5) * 0.06
    verge = smoothstep(0.405, 0.43, edge)
    picture = mix(picture, mix(rgb("#302820"), rgb("#6c604c"), grit), verge)
    canvas = Canvas(size, tiles=True)
    for _ in range(2600):
        point = np.array([0.5 + random.choice([-1, 1]) * (0.48 - random.exponential(0.06)), random.rand()])
        canvas.leaf(point, random.rand() * 360, random.uniform(0.007, 0.013), 0.7, shade(random, AUTUMN, 0.6, 1))
    save_jpeg(folder / "road.jpg", canvas.over(picture), 76)
    gloss = (0.35 + 0.3 * grit + 0.35 * wet) * (1 - verge) * (1 - cracks) * (1 - canvas.picture()[..., 3])
    save_jpeg(folder / "road_gloss.jpg", gloss[::2, ::2], 70)
    save(folder / "road_outline.png", (edge < 0.468)[::2, ::2] * 1.0)


def rock(folder: Path) -> None:
    picture = mix(rgb("#4c4c48"), rgb("#a09e94"), noise(256, 6, 22, 6))
    save_jpeg(folder / "rock.jpg", picture * (0.75 + 0.5 * noise(256, 64, 23, 2))[..., None])
