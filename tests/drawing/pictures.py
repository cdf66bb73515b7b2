"""Asking for a picture, and reading it back."""

import re
from xml.etree import ElementTree

import numpy as np

from tests.support import ok


class Picture:
    def __init__(self, response):
        assert response.status_code == 200, response.text
        self.size = len(response.content)
        self.root = ElementTree.fromstring(response.content)

    def layer(self, name):
        return self.root.findall(f".//*[@class='{name}']/*")

    def texts(self, name):
        return [part.text for part in self.layer(name) if part.tag.endswith("text")]

    def place_of(self, name, text):
        (label,) = (part for part in self.layer(name) if part.text == text)
        return np.array([float(label.get("x")), float(label.get("y"))])

    def centres(self, name):
        return np.array([corners(marker).mean(axis=0) for marker in self.layer(name)])

    @property
    def frame(self):
        """The top left and bottom right corners."""
        return corners(self.root.find(".//*[@class='frame']"))[[0, 2]]

    @property
    def caption(self):
        return " ".join(self.texts("caption"))


def corners(shape):
    if shape.tag.endswith("circle"):
        return np.array([[float(shape.get("cx")), float(shape.get("cy"))]])
    return np.array(re.findall(r"(-?[\d.]+),(-?[\d.]+)", shape.get("d")), dtype=float)


def to_pixels(picture, geometry, points):
    """By the frame's width alone, so a test that uses this also checks that the scales are equal."""
    (left, top), (right, _) = picture.frame
    (low, _), (high, highest) = geometry["bounds"]["min"], geometry["bounds"]["max"]
    return [left, top] + (np.array(points) - [low, highest]) * [1, -1] * (right - left) / (high - low)


def assert_same_points(actual, expected):
    gaps = np.linalg.norm(actual[:, None] - expected, axis=2)
    assert len(actual) == len(expected)
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 0.05


def fitted(client, table, **options):
    if isinstance(table, bytes):
        return ok(client.post("/fit", content=table, params=options))
    return ok(client.post("/fit", json={"data": table, **options}))


def plot_url(geometry, ending="svg"):
    return f"/models/{geometry['model']}/plot.{ending}"


def drawn(client, geometry, **options):
    return Picture(client.get(plot_url(geometry), params=options))


def classes_table(rows, variables, classes):
    """Columns of normal classes, sorted by class. `variables` and `classes` are lists of names."""
    random = np.random.default_rng(1)
    codes = np.sort(np.arange(rows) % len(classes))
    values = random.normal(size=(rows, len(variables))) + random.normal(size=(len(classes), len(variables)))[codes]
    return dict(zip(variables, values.T.round(4).tolist(), strict=True)) | {"kind": [classes[code] for code in codes]}
