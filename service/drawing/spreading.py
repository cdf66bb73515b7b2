"""Offsets that move nearly coincident axes apart."""

import numpy as np

from schemas.drawing import PlotOptions
from service.arrays import Floats
from service.drawing.frame import unit
from service.drawing.scene import Shape, best_axes
from service.errors import InputError
from service.run import checkpoint

NEAR = np.radians(15)  # axes at a wider angle merely cross
CLEARANCE = 0.07  # room for the labels of ticks between two axes. This and MOVES are shares of the box's size
MOVES = np.linspace(-0.3, 0.3, 25)
# Beside the share of an axis that is crowded: the cost of a move, and that of the length that is lost.
MOVE_COST, LOSS_COST = 0.5, 0.5
SWEEPS, STEPS = 3, 120


def spreading_offsets(geometry: Shape, options: PlotOptions) -> list[float]:
    """`axis_offsets` for the axes that will be drawn. Each in turn, the worst first, moves to where it is clearest."""
    axes = [axis for axis in best_axes(geometry, options.max_axes) if axis["kind"] != "interpolation"]
    if geometry["dimensions"] != 2 or options.axis_offsets or any(axis["kind"] == "spline" for axis in axes):
        raise InputError(
            "option_conflict",
            "'spread_axes' moves straight axes in two dimensions, in place of 'axis_offsets'. Leave it out.",
        )
    axes.sort(key=lambda axis: -geometry["axis_choice"]["variables"].index(axis["variable"]))
    low, high = (np.asarray(geometry["bounds"][corner]) for corner in ("min", "max"))
    size = float((high - low).mean())
    paths = [(np.asarray(axis["path"]) - (low + high) / 2) / size for axis in axes]
    moves = _moves(paths, (high - low) / 2 / size)
    offsets = {axis["variable"]: size * move for axis, move in zip(axes, moves.tolist(), strict=True)}
    return [offsets.get(name, 0.0) for name in geometry["variables"]]


def _moves(paths: list[Floats], half: Floats) -> Floats:
    """To the left of each line, in a box from −half to half."""
    directions = np.array([unit(path[-1] - path[0]) for path in paths]).reshape(-1, 2)
    lefts, moves = directions[:, ::-1] * [-1, 1], np.zeros(len(paths))
    heights = np.array([path[0] @ left for path, left in zip(paths, lefts, strict=True)])
    reach = np.linspace(-1, 1, STEPS)[:, None] * np.hypot(*half)
    for index in list(range(len(paths))) * SWEEPS:
        checkpoint()
        near = np.abs(directions @ directions[index]) > np.cos(NEAR)
        near[index] = False
        points = (heights[index] + MOVES)[:, None, None] * lefts[index] + reach * directions[index]
        inside = (np.abs(points) <= half).all(axis=2)
        crowding = (1 - np.abs(points @ lefts[near].T - (heights + moves)[near]) / CLEARANCE).clip(0).sum(axis=2)
        lengths = inside.sum(axis=1).clip(1)
        lost = (1 - lengths / lengths[len(MOVES) // 2]).clip(0)
        costs = (crowding * inside).sum(axis=1) / lengths + MOVE_COST * np.abs(MOVES) + LOSS_COST * lost
        moves[index] = MOVES[np.where(lost < 0.5, costs, np.inf).argmin()]
    return moves
