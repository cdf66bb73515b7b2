"""What the viewer says of a separation, and the held-out picture."""

import httpx
import numpy as np
from playwright.sync_api import expect

from service.geometry.palette import COLOURS
from tests.support import ok
from tests.viewer.using import choose_method, downloaded, noise, painted, panel, rows_of, shown_geometry, upload


def test_a_real_separation_leads_with_its_held_out_accuracy(page, service_url):
    upload(page, service_url)
    expect(page.locator("#verdict")).to_have_text("Held-out accuracy 98%, against 33% by chance.")
    choose_method(page, "pca")
    expect(page.locator("#verdict")).to_contain_text("98% of the variation")
    expect(page.get_by_role("switch")).to_be_hidden()


def test_noise_is_called_noise_and_one_switch_shows_it(page, service_url):
    fitted = upload(page, service_url, noise())
    expect(page.locator("#verdict")).to_contain_text("does not hold up")
    expect(page.locator("#figure")).not_to_contain_text("100%")
    page.get_by_label("Find a sample").fill("7")
    page.keyboard.press("Enter")
    read = rows_of(page, "#reading")
    centre = np.mean(painted(page, COLOURS[0]), axis=0)

    page.get_by_role("switch", name="Held-out picture").press("Space")
    expect(page.locator("#verdict")).to_contain_text("what is left of it")
    expect(page.locator("#reading tbody tr").first).not_to_have_text("".join(read[0]))
    assert np.linalg.norm(np.mean(painted(page, COLOURS[0]), axis=0) - centre) > 30
    saved = shown_geometry(page)
    assert saved["samples"]["ids"] == fitted["samples"]["ids"]
    assert not np.allclose(saved["samples"]["coordinates"], fitted["samples"]["coordinates"], atol=0.5)
    with page.expect_request("**/plot.svg?*held_out=true*"):
        downloaded(page, "SVG")


def test_a_fit_that_cannot_be_checked_says_so_and_quotes_no_quality(page, service_url):
    summary = {
        "variables": ["x", "y"],
        "classes": ["a", "b", "c"],
        "sizes": [20, 20, 20],
        "means": [[0, 0], [2, 1], [0, 3]],
        "pooled_covariance": [[1, 0], [0, 1]],
    }
    page.goto(f"{service_url}/#model={ok(httpx.post(f'{service_url}/fit', json={'summary': summary}))['model']}")
    expect(page.locator("#verdict")).to_have_text("Not checked on held-out rows. The separation may be overstated.")
    expect(panel(page, "Is it real?")).to_contain_text("Wilks")


def test_mean_regions_and_prediction_ellipses_are_overlays(page, service_url):
    upload(page, service_url)
    for name in ("Mean regions", "Prediction ellipses"):
        page.get_by_label(name).check()
    page.wait_for_url("**/#*mean_regions*prediction_ellipses*")
    kinds = {ellipse["kind"] for ellipse in shown_geometry(page)["ellipses"]}
    assert kinds == {"mean_region", "prediction"}
