"""Regions of Tukey depth, by cutting planes.

The region of depth k is where, in every direction, a point is no higher than the k-th highest of the data. A few
directions give a polygon around it. While a corner of that polygon is too shallow, the direction that shows it is
added, with the two nearest directions in which a pair of points tie; the region's true sides are all of that kind.
"""

import math

import numpy as np

from service.arrays import Floats, blocks
from service.numerics.depth import FIXED_DIRECTIONS, ROUGH_DIRECTIONS, shallow_sides
from service.numerics.middle_ranks import sorted_middles
from service.numerics.polygons import box_polygon, centroid, clip

FIRST_STEP = 16
MIDDLE_ROOTS = 2.6  # the median of a symmetric class is sought within so many times √n of the middle rank


class DepthRegions:
    """The depth regions of points of about unit spread. Unless `exact`, only fixed directions count."""

    def __init__(self, points: Floats, tolerance: float, *, exact: bool) -> None:
        self._points, self._tolerance, self._exact = np.asfortranarray(points), tolerance, exact
        self._box = box_polygon(points.min(axis=0) - tolerance, points.max(axis=0) + tolerance)
        self._directions: list[Floats] = []
        self._normals = np.empty((0, 2))
        self._heights: list[Floats] = []  # along each direction, in order, less `_tail` at each end
        ranks = math.ceil(MIDDLE_ROOTS * math.sqrt(len(points)))
        self._tail = len(points) // 2 - ranks if 8 * ranks < len(points) else 0
        self._add(ROUGH_DIRECTIONS if exact else FIXED_DIRECTIONS)

    def region(self, depth: int) -> Floats:
        """The polygon of this depth or more, widened by a hair so that a segment or a point is not lost."""
        return self._verified(self._cut(self._box, depth), depth)

    def forget_cuts(self) -> None:
        """Drop the directions that were added for one depth; they are of little use for another, and take memory."""
        del self._directions[1:], self._heights[1:]
        self._normals = self._normals[: 2 * len(self._heights[0])]

    def median(self) -> Floats:
        """The centroid of the deepest region."""
        too_deep, step = self._too_deep_along_any_direction(), FIRST_STEP
        while True:
            depth, polygon = self._deepest_outline(too_deep, step)
            # One look from the middle often shows that the depth is out of reach, at less cost than the corners.
            if self._exact and len(normals := self._shallow_sides(polygon.mean(axis=0, keepdims=True), depth)):
                self._add(normals)
                polygon = self._cut(polygon, depth)
            if len(polygon := self._verified(polygon, depth)):
                return centroid(polygon)
            too_deep, step = depth, 1

    def _too_deep_along_any_direction(self) -> int:
        """A depth at which the half-planes on the two sides of one direction no longer meet."""
        if self._tail and np.ptp(self._heights[0][0]) <= 2 * self._tolerance:  # the ties may go on into the tails
            self._restore_tails()
        heights = self._heights[0][0]
        return self._tail + int(np.count_nonzero(heights <= heights[::-1] + self._tolerance)) + 1

    def _deepest_outline(self, too_deep: int, step: int) -> tuple[int, Floats]:
        """The greatest depth that the directions so far leave room for, and that room. It is seldom far down."""
        while not len(polygon := self._cut(self._box, depth := max(too_deep - step, 1))):
            too_deep, step = depth, 2 * step
        while too_deep - depth > 1:
            if len(smaller := self._cut(polygon, middle := (depth + too_deep) // 2)):
                depth, polygon = middle, smaller
            else:
                too_deep = middle
        return depth, polygon

    def _verified(self, polygon: Floats, depth: int) -> Floats:
        """Cut an outline down until each of its corners has the depth."""
        seen: set[tuple[float, float]] = set()
        while self._exact and (unseen := [corner for corner in map(tuple, polygon.tolist()) if corner not in seen]):
            seen.update(unseen)  # a shallow one is about to be cut off
            for rows in blocks(len(unseen), len(self._points), 1 << 14):
                if len(normals := self._shallow_sides(np.array(unseen[rows]), depth)):
                    self._add(self._with_nearest_ties(normals, depth))
            polygon = self._cut(polygon, depth)
        return polygon

    def _shallow_sides(self, queries: Floats, depth: int) -> Floats:
        return shallow_sides(queries, self._points, depth, self._tolerance)

    def _add(self, directions: Floats) -> None:
        self._directions.append(directions)
        self._normals = np.vstack([self._normals, directions, -directions])
        heights = directions @ self._points.T
        if not self._tail:
            self._heights.append(np.sort(heights, axis=1))
        elif (middles := sorted_middles(heights, self._tail)) is not None:
            self._heights.append(middles)
        else:
            self._restore_tails()

    def _restore_tails(self) -> None:
        self._tail, self._heights = 0, [np.sort(each @ self._points.T, axis=1) for each in self._directions]

    def _cut(self, polygon: Floats, depth: int) -> Floats:
        if self._tail and not self._tail < depth <= len(self._points) - self._tail:
            self._restore_tails()
        rank = depth - self._tail
        limits = [side for heights in self._heights for side in (heights[:, -rank], -heights[:, rank - 1])]
        return clip(polygon, self._normals, np.concatenate(limits) + self._tolerance / 50, self._tolerance / 100)

    def _with_nearest_ties(self, normals: Floats, depth: int) -> Floats:
        """Each normal, and the nearest on either side at which the point of this rank ties with another."""
        tangents = normals[:, ::-1] * [-1, 1]
        heights, sideways = normals @ self._points.T, tangents @ self._points.T
        rows, pivots = np.arange(len(normals)), np.argpartition(heights, -depth, axis=1)[:, -depth]
        heights -= heights[rows, pivots, None]
        sideways -= sideways[rows, pivots, None]
        heights[np.abs(heights) < 1e-3 * self._tolerance] = np.inf
        cotangents = -sideways / heights
        turns = np.arctan2(1, np.stack([cotangents.max(axis=1), cotangents.min(axis=1)]))[:, :, None]
        return np.vstack([normals, *(np.cos(turns) * normals + np.sin(turns) * tangents)])
