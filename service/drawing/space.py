"""Finding room for labels. Text never covers text, and covers as little else as it can."""

import numpy as np

from service.arrays import Floats, Ints
from service.drawing.frame import Frame, unit
from service.drawing.marks import Label
from service.drawing.text import Font

CELL = 2  # pixels
AXIS_COST = 1.0  # per cell covered; a label that an axis runs through costs 5 or more
MARK_COST = 0.8
CLEAR_LEAD = 4.0  # how much nearer a label should be to its own point than to another
STRAY_COST = 120.0
NO_POINTS = np.empty((0, 2))
COMPASS = np.array([[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]], dtype=float)
Cells = tuple[slice, slice]


class Space:
    """A grid over the frame that knows where text, axes and other marks are."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        shape = tuple(int(side) // CELL + 2 for side in frame.size)
        self._taken, self._axes, self._marks = (np.zeros(shape, dtype=bool) for _ in range(3))
        self.leaders: list[Floats] = []

    def add_axis(self, line: Floats) -> None:
        self._axes[self._cells_of(points_along(line))] = True

    def add_outline(self, line: Floats) -> None:
        self._marks[self._cells_of(points_along(line))] = True

    def add_dots(self, centres: Floats, radius: float) -> None:
        for step in np.vstack([[0, 0], COMPASS]) * radius * 0.7:
            self._marks[self._cells_of(centres + step)] = True

    def reserve(self, centre: Floats, half: Floats | float) -> None:
        self._taken[self._cells(centre, half)] = True

    def cost(self, text: str, font: Font, centre: Floats) -> float:
        """What the text would hide there; infinite over other text or outside the frame."""
        half = _half_size(text, font)
        if (np.abs(centre - self._frame.corner - self._frame.size / 2) + half > self._frame.size / 2 - 1).any():
            return np.inf
        cells = self._cells(centre, half)
        if self._taken[cells].any():
            return np.inf
        return float(AXIS_COST * self._axes[cells].sum() + MARK_COST * self._marks[cells].sum())

    def crosses_axis(self, text: str, font: Font, centre: Floats) -> bool:
        return bool(self._axes[self._cells(centre, _half_size(text, font))].any())

    def write(self, text: str, font: Font, centre: Floats) -> Label:
        self.reserve(centre, _half_size(text, font))
        return Label(text, centre[0], centre[1], font)

    def write_near(
        self, text: str, font: Font, point: Floats, gaps: tuple[float, ...], rivals: Floats = NO_POINTS
    ) -> Label | None:
        """The best place around a point, if there is one. Beyond the first gap, a leader joins the two.

        rivals: other points, which would seem to own a label that lay nearer to them.
        """
        half, owners = _half_size(text, font), np.vstack([point, rivals[(rivals != point).any(axis=1)]])

        def strayed(centre: Floats) -> bool:
            distances = np.hypot(*(np.abs(owners - centre) - half).clip(0).T)
            return bool((distances[1:] < distances[0] + CLEAR_LEAD).any())

        places = [
            (
                self.cost(text, font, centre) + 0.2 * turn + 0.8 * gap + STRAY_COST * strayed(centre),
                gap,
                centre,
                direction,
            )
            for gap in gaps
            for turn, direction in enumerate(map(unit, COMPASS))
            for centre in [point + direction * gap + np.sign(direction) * half]
        ]
        cost, gap, centre, direction = min(places, key=lambda place: place[0])
        if cost == np.inf:
            return None
        if gap > gaps[0]:
            self.leaders.append(point + np.outer([gaps[0] - 2, gap], direction))
        return self.write(text, font, centre)

    def _cells(self, centre: Floats, half: Floats | float) -> Cells:
        left, top = ((centre - half - self._frame.corner) // CELL).clip(0).astype(int)
        right, bottom = ((centre + half - self._frame.corner) // CELL + 1).clip(0).astype(int)
        return slice(left, right), slice(top, bottom)

    def _cells_of(self, points: Floats) -> tuple[Ints, ...]:
        return tuple(((points[self._frame.holds(points)] - self._frame.corner) / CELL).astype(int).T)


def beside(text: str, font: Font, point: Floats, direction: Floats, gap: float) -> Floats:
    """The centre for text that clears, by `gap`, the line through the point at right angles to the direction."""
    centre: Floats = point + direction * (gap + np.abs(direction) @ _half_size(text, font))
    return centre


def points_along(line: Floats) -> Floats:
    """Points about a pixel apart on a polyline."""
    if not len(line):
        return line
    lengths = np.cumsum(np.hypot(*np.diff(line, axis=0, prepend=line[:1]).T))
    steps = np.linspace(0, lengths[-1], min(int(lengths[-1]), 20_000) + 2)
    return np.column_stack([np.interp(steps, lengths, side) for side in line.T])


def _half_size(text: str, font: Font) -> Floats:
    return np.array([font.width(text) / 2 + 0.5, font.size * 0.5])
