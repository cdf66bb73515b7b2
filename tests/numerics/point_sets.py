"""Points in the plane, with the ties and the shapes that make depth hard."""

import numpy as np

SHEAR = np.array([[0.1, 0.03], [-0.07, 0.13]])  # makes a lattice's ties inexact in floating point


def lattice(seed, count, width):
    return np.random.default_rng(seed).integers(-width, width + 1, (count, 2))


def shapes(seed, count):
    random = np.random.default_rng(seed)
    angles = random.uniform(0, 2 * np.pi, count)
    return {
        "normal": random.normal(size=(count, 2)),
        "skewed": random.lognormal(size=(count, 2)),
        "ring": np.column_stack([np.cos(angles), np.sin(angles)]),
        "lattice": random.normal(0, 3, (count, 2)).round() @ SHEAR,
        "mostly_one_point": random.normal(size=(count, 2)) * (random.random((count, 1)) < 0.3),
        "zero_inflated": random.normal(size=(count, 2)).clip(0) @ SHEAR * 10,
    }
