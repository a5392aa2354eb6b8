"""The alley's neon signs: a stroke alphabet, bent into tubes on one black sheet."""

import numpy as np
from picture import Array, mix, rgb, smoothstep

Stroke = list[tuple[float, float]]
SHEET = 1024
# Each sign's left, top, width and height on the sheet, in pixels.
PLACES = {
    "hotel": (0, 0, 192, 768),
    "moon": (192, 0, 832, 256),
    "ramen": (192, 256, 832, 256),
    "bar": (192, 512, 384, 512),
    "open": (576, 512, 448, 256),
    "arrow": (576, 768, 448, 256),
}
PINK, CYAN, AMBER, RED, GREEN, VIOLET = "#ff2f9a", "#20d8ff", "#ffa824", "#ff3c28", "#40ff88", "#8a55ff"


def arc(x: float, y: float, across: float, up: float, start: float = 0, end: float = 360) -> Stroke:
    return [(x + across * np.cos(a), y + up * np.sin(a)) for a in np.radians(np.linspace(start, end, 21))]


def border(left: float, low: float, right: float, high: float, r: float) -> Stroke:
    corners = [(right - r, high - r), (left + r, high - r), (left + r, low + r), (right - r, low + r)]
    points = [p for i, (x, y) in enumerate(corners) for p in arc(x, y, r, r, 90 * i, 90 * i + 90)]
    return points + points[:1]


BOWL = [(0, 0), (0, 1)] + arc(0.33, 0.73, 0.27, 0.27, 90, -90) + [(0, 0.46)]
# Letters are 1 high and 0.6 wide.
LETTERS: dict[str, list[Stroke]] = {
    " ": [],
    "A": [[(0, 0)] + arc(0.3, 0.7, 0.3, 0.3, 180, 0) + [(0.6, 0)], [(0, 0.4), (0.6, 0.4)]],
    "B": [
        [(0, 0), (0, 1)] + arc(0.3, 0.77, 0.24, 0.23, 90, -90) + [(0, 0.54)],
        arc(0.33, 0.27, 0.27, 0.27, 90, -90) + [(0, 0)],
    ],
    "E": [[(0.58, 1), (0, 1), (0, 0), (0.58, 0)], [(0, 0.52), (0.45, 0.52)]],
    "H": [[(0, 0), (0, 1)], [(0.6, 0), (0.6, 1)], [(0, 0.5), (0.6, 0.5)]],
    "L": [[(0.03, 1), (0.03, 0), (0.6, 0)]],
    "M": [[(-0.04, 0), (-0.04, 1), (0.3, 0.4), (0.64, 1), (0.64, 0)]],
    "N": [[(0, 0), (0, 1), (0.6, 0), (0.6, 1)]],
    "O": [border(-0.02, 0, 0.62, 1, 0.32)],
    "P": [BOWL],
    "R": [BOWL, [(0.28, 0.46), (0.6, 0)]],
    "T": [[(-0.04, 1), (0.64, 1)], [(0.3, 1), (0.3, 0)]],
    "U": [[(0, 1)] + arc(0.3, 0.3, 0.3, 0.3, 180, 360) + [(0.6, 1)]],
}


def lettering(text: str, left: float, foot: float, height: float, slant: float = 0) -> list[Stroke]:
    strokes = []
    for letter in text:
        strokes += [[(left + (x + slant * y) * height, foot + y * height) for x, y in s] for s in LETTERS[letter]]
        left += height * (0.4 if letter == " " else 0.9)
    return strokes


def distance(width: int, height: int, strokes: list[Stroke]) -> Array:
    """From each pixel to the nearest stroke, with y upwards."""
    at = np.arange(width) + 0.5 + 1j * (height - 0.5 - np.arange(height))[:, None]
    nearest = np.full(at.shape, np.inf)
    for stroke in strokes:
        points = [complex(*p) for p in stroke]
        for a, b in zip(points, points[1:]):
            if abs(b - a) > 1e-6:
                along = np.clip(((at - a) / (b - a)).real, 0, 1)
                nearest = np.minimum(nearest, abs(at - a - along * (b - a)))
    return nearest


def designs() -> dict[str, list[tuple[str, float, list[Stroke]]]]:
    """Each sign's tubes, as colour, radius and strokes."""
    hotel = [s for i, letter in enumerate("HOTEL") for s in lettering(letter, 66, 612 - 139 * i, 100)]
    crescent = [arc(108, 128, 78, 78, 60, 300), arc(162, 128, 70, 69, 103, 257)]
    bowl = [arc(115, 122, 88, 80, 180, 360) + [(27, 122)], [(80, 34), (150, 34)]]
    vapour = [[(x + 9 * np.sin(y / 11), y) for y in range(146, 226, 5)] for x in (75, 115, 155)]
    glass = [[(192, 330), (92, 450), (292, 450), (192, 330), (192, 232)], [(140, 228), (244, 228)]]
    chevrons = [[(x + 70, 50), (x, 128), (x + 70, 206)] for x in (50, 140, 230, 320)]
    return {
        "hotel": [(PINK, 9, hotel), (VIOLET, 5, [border(18, 18, 174, 750, 34)])],
        "moon": [
            (CYAN, 7, lettering("BLUE MOON", 190, 86, 82, 0.15)),
            ("#ffe9a0", 7, crescent),
            (VIOLET, 5, [[(195, 50), (800, 50)], [(215, 204), (812, 204)]]),
        ],
        "ramen": [(RED, 11, lettering("RAMEN", 256, 66, 126)), (AMBER, 8, bowl), ("#ffe9c0", 5, vapour)],
        "bar": [
            (AMBER, 10, lettering("BAR", 50, 56, 118)),
            (GREEN, 8, glass),
            (RED, 6, [arc(200, 402, 13, 13), [(210, 414), (268, 490)]]),
        ],
        "open": [(RED, 8, lettering("OPEN", 68, 80, 96)), ("#3870ff", 6, [border(20, 30, 428, 226, 70)])],
        "arrow": [(VIOLET, 10, chevrons)],
    }


def sheet() -> Array:
    picture = np.zeros((SHEET, SHEET, 3))
    for name, tubes in designs().items():
        left, top, width, height = PLACES[name]
        area = picture[top : top + height, left : left + width]
        for colour, radius, strokes in tubes:
            away = distance(width, height, strokes) / radius
            gas = mix(rgb(colour), np.ones(3), 0.5 * smoothstep(0.65, 0.1, away))
            area[:] = mix(area, gas, smoothstep(1.1, 0.85, away))
    return picture
