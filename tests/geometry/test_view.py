import numpy as np
import pytest

from service.errors import InputError
from tests.datasets import fit, iris, states, view


def test_a_view_can_show_some_classes_and_variables():
    biplot = fit(states())
    geometry = view(
        biplot, show_classes=["West", "South"], show_variables=["Area", "Illiteracy", "Murder"], min_predictivity=0.9
    )
    assert geometry["means"]["classes"] == [bag["class"] for bag in geometry["bags"]] == ["South", "West"]
    assert set(geometry["samples"]["classes"]) == {"South", "West"}
    assert len(geometry["samples"]["ids"]) == len(geometry["samples"]["coordinates"]) == 29
    assert [axis["variable"] for axis in geometry["axes"]] == ["Murder", "Area"]
    with pytest.raises(InputError, match="Did you mean 'South'"):
        view(biplot, show_classes=["south"])


def test_leaving_the_samples_out_changes_nothing_else():
    biplot = fit(iris())
    assert view(biplot, samples=False) == view(biplot) | {"samples": {"ids": [], "classes": [], "coordinates": []}}


def test_the_default_bounds_hold_every_overlay():
    geometry = view(fit(iris()), ellipses=[0.9999], densities=True, density_levels=[0.999])
    outlines = [shape["polygon"] for shape in geometry["ellipses"]]
    points = np.vstack(
        outlines + [ring for shape in geometry["densities"] for ring in shape["contours"][0]["polygons"]]
    )
    assert ((geometry["bounds"]["min"] < points) & (points < geometry["bounds"]["max"])).all()
