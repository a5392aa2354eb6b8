"""The alley's pictures: brick, wet asphalt, windows, a shop front, posters and the skyline."""

from pathlib import Path

import numpy as np
from alley_signs import distance, lettering, sheet
from picture import Array, grid, mix, noise, normals, rgb, save, smoothstep

SIZE = 512


def within(u: Array, v: Array, left: float, low: float, right: float, high: float) -> Array:
    return ((u > left) & (u < right) & (v > low) & (v < high)) * 1.0


def brick(folder: Path) -> None:
    """Six bricks across and eighteen courses."""
    u, v = grid(SIZE)
    row = np.floor(v * 18).astype(int)
    x = u * 6 + row / 2
    lot = np.random.RandomState(3).rand(3, 18, 6)[:, row, np.floor(x).astype(int) % 6]
    inside = np.minimum((0.5 - abs(x % 1 - 0.5)) * 3, 0.5 - abs(v * 18 % 1 - 0.5))
    grain, blotch = noise(SIZE, 64, 1, 3), noise(SIZE, 12, 2, 4)
    face = smoothstep(0.03, 0.13, inside + (noise(SIZE, 40, 4, 3) - 0.55) * 0.12)
    clay = mix(rgb("#7c4a3e"), rgb("#a87c68"), lot[0])
    clay = mix(clay, rgb("#504448"), (lot[1] > 0.84) * 0.75)
    clay = mix(clay, rgb("#aaa29c"), smoothstep(0.55, 0.8, blotch) * 0.55)
    save(folder / "brick.jpg", mix(rgb("#55524f"), clay, face) * (0.72 + 0.5 * grain)[..., None])
    heights = face * (0.65 + 0.25 * lot[2] + 0.35 * blotch) + 0.25 * grain
    save(folder / "brick_normal.jpg", normals(heights, 0.007))
    damp = face * (0.35 + 0.65 * smoothstep(0.35, 0.65, noise(SIZE, (10, 2), 5, 4)))
    save(folder / "brick_specular.jpg", damp[::2, ::2])


def asphalt(folder: Path) -> None:
    grit, wear = noise(SIZE, 96, 11, 2), noise(SIZE, 5, 12, 5)
    crack = smoothstep(0.008, 0.002, abs(noise(SIZE, 3, 13, 6) - 0.5)) * smoothstep(0.45, 0.6, noise(SIZE, 3, 14))
    shade = (0.17 + 0.17 * grit + 0.14 * wear) * (1 - 0.7 * crack)
    save(folder / "asphalt.jpg", shade[..., None] * np.array([0.98, 0.99, 1.04]))
    save(folder / "asphalt_normal.jpg", normals(grit * 0.6 + 2 * noise(SIZE, 16, 15, 3) - crack, 0.0035))


def puddles(folder: Path) -> None:
    """Untiled, over 8 by 16 units of street. Water is less opaque, and shows the mirrored alley."""
    u, v = grid(1024)
    x, y = (u - 0.5) * 8, v * 16 - 10
    level = noise(1024, (8, 14), 21, 5) * 0.9
    hollows = ((0.8, -4.3, 0.8, 0.9), (-0.7, -4.4, 0.7, 0.9), (0, -1.1, 0.7, 0.7), (0.5, 2.4, 1, 1.3))
    for px, py, across, along in hollows:
        level += 0.27 * np.exp(-(((x - px) / across) ** 2) - ((y - py) / along) ** 2)
    water = smoothstep(0.55, 0.61, level)
    ripples = 0.55 + 0.9 * noise(1024, (40, 300), 23)
    film = smoothstep(0.3, 0.6, level) * smoothstep(0.3, 0.8, noise(1024, (240, 500), 22))
    save(folder / "street_opacity.jpg", 0.99 - 0.07 * film * (1 - water) - 0.42 * water * ripples)
    save(folder / "street_roughness.jpg", (0.55 - 0.25 * smoothstep(0.3, 0.55, level) - 0.25 * water)[::2, ::2])
    save(folder / "street_specular.jpg", ((0.55 + 0.45 * smoothstep(0.3, 0.52, level)) * (1 - 0.6 * water))[::2, ::2])


def windows(folder: Path) -> None:
    """Four in a row: a blind, curtains, a television's glow and darkness."""
    u, v = grid(128, 192)
    lamp = np.exp(-((u - 0.6) ** 2 + (v - 0.6) ** 2) * 3)
    blind = mix(rgb("#703410"), rgb("#ffd28a"), lamp * np.where(v > 0.3, 0.6 + 0.3 * np.sin(v * 120), 1))
    leaves = np.hypot(u - 0.3, (v - 0.14) * 1.5) < 0.15 + 0.06 * np.sin(9 * np.arctan2(v - 0.1, u - 0.3))
    blind = mix(blind, rgb("#180c08"), np.maximum(leaves, within(u, v, 0.22, 0, 0.38, 0.1)))
    drawn = smoothstep(0, 0.02, abs(u - 0.5) - 0.26 * (1 - v**2.5))
    cloth = mix(rgb("#501414"), rgb("#d86034"), lamp * (0.65 + 0.35 * np.sin(u * 70 + v * 3)))
    curtains = mix(mix(rgb("#a05c28"), rgb("#ffdca0"), lamp), cloth, drawn)
    television = mix(rgb("#0c1430"), rgb("#5888d0"), lamp[::-1] * (0.8 + 0.2 * np.sin(u * 50)))
    dark = mix(rgb("#08080f"), rgb("#242038"), v * (0.7 + 0.3 * np.sin((u + v) * 9)))
    save(folder / "windows.jpg", np.hstack([blind, curtains, television, dark]))


def shop(folder: Path) -> None:
    """A noodle bar through its window: shelves of bottles, lamps, and customers at the counter."""
    u, v = grid(512, 256)
    random = np.random.RandomState(31)
    picture = mix(rgb("#8a3c14"), rgb("#ffcf80"), np.exp(-((v - 0.7) ** 2) * 5) * (0.8 + 0.2 * np.cos(u * 19 - 3.2)))
    for shelf in (0.36, 0.6):
        picture = mix(picture, rgb("#54260e"), within(u, v, 0, shelf - 0.02, 1, shelf))
        for x in np.arange(0.03, 1, 0.034):
            tall = random.uniform(0.07, 0.13)
            bottle = within(u, v, x - 0.009, shelf, x + 0.009, shelf + tall)
            bottle += within(u, v, x - 0.003, shelf + tall, x + 0.003, shelf + tall + 0.04)
            glass = rgb(random.choice(["#50601c", "#8c3010", "#f0d8a0"]))
            picture = mix(picture, glass, bottle * (random.rand() < 0.7))
    for x in (0.17, 0.5, 0.83):
        picture = mix(picture, rgb("#fff8e0"), smoothstep(0.06, 0.04, np.hypot((u - x) * 2, v - 0.86)))
    for x, y in ((0.26, 0.43), (0.41, 0.39), (0.76, 0.44)):
        head = np.hypot((u - x) * 2.3, v - y) / 0.08
        back = (((u - x) / 0.075) ** 4 + (v / (y - 0.07)) ** 4) ** 0.25
        picture = mix(picture, rgb("#24100c"), smoothstep(1.05, 0.95, np.minimum(head, back)))
    save(folder / "shop.jpg", picture)


def posters(folder: Path) -> None:
    """Three in a row."""
    u, v = grid(160, 224)
    away = np.hypot(u - 0.5, (v - 0.62) * 1.4)
    prints = []
    for word, paper, ink, figure in (
        ("MOON", "#243c78", "#f0e0b0", (away < 0.33) & (np.hypot(u - 0.64, (v - 0.67) * 1.4) > 0.27)),
        ("BEAT", "#d8c8a8", "#b82828", (away < 0.4) & (np.sin(away * 55) > 0)),
        ("TOUR", "#d8a028", "#201c24", (v > 0.33) & (np.sin(np.arctan2(v - 0.33, u - 0.5) * 14) > 0)),
    ):
        words = distance(160, 224, lettering(word, 22, 24, 35)) < 3.2
        picture = mix(rgb(paper), rgb(ink), (figure | words) * within(u, v, 0.05, 0.04, 0.95, 0.96))
        wear = noise(224, 6, len(prints), 5)[:, :160]
        prints.append(mix(picture, rgb("#b0a898"), smoothstep(0.66, 0.68, wear)) * (0.6 + 0.5 * wear)[..., None])
    save(folder / "posters.jpg", np.hstack(prints))


def carton(folder: Path) -> None:
    u, v = grid(128)
    picture = mix(rgb("#6c5034"), rgb("#a88458"), noise(128, 4, 35, 4) * smoothstep(-0.15, 0.3, v))
    picture = mix(picture, rgb("#c4a878"), within(u, v, 0.44, 0.62, 0.56, 1))
    picture = mix(picture, rgb("#d0c8b8"), within(u, v, 0.62, 0.2, 0.9, 0.42) * (0.7 + 0.3 * np.sin(v * 130)))
    arrows = [s for x in (20, 38) for s in ([(x, 24), (x, 50)], [(x - 6, 42), (x, 50), (x + 6, 42)])]
    save(folder / "carton.jpg", mix(picture, rgb("#30241c"), smoothstep(2.2, 1.2, distance(128, 128, arrows))))


def skyline(folder: Path) -> None:
    u, v = grid(2048, 1024)
    random = np.random.RandomState(41)
    cloud = np.repeat(noise(1024, (10, 18), 42, 5), 2, axis=1)
    picture = mix(rgb("#6a3c80"), rgb("#151230"), smoothstep(0.5, 0.85, v + (0.5 - cloud) * 0.25))
    lit = random.rand(256, 683).repeat(4, 0).repeat(3, 1)[:, :2048]
    panes = (np.arange(2048) % 3 < 2) & (np.arange(1024) % 4 < 2)[:, None]
    for colour, tallest, count in (("#352652", 0.72, 60), ("#1e1834", 0.67, 50)):
        for x in (np.arange(count) + random.rand(count) * 0.6) / count:
            half, top = random.uniform(0.004, 0.009), random.uniform(0.57, tallest)
            tower = (abs((u - x + 0.5) % 1 - 0.5) < half) & (v < top)
            picture[tower] = rgb(colour)
            picture[tower & panes & (lit > 0.8)] = rgb(random.choice(["#b89468", "#6890b0", "#906c60"]))
    # Puddles look down on the lower half.
    save(folder / "skyline.jpg", np.vstack([picture[:512], picture[511::-1]]))


def paint(folder: Path) -> None:
    for make in (brick, asphalt, puddles, windows, shop, posters, carton, skyline):
        make(folder)
    save(folder / "signs.jpg", sheet())
