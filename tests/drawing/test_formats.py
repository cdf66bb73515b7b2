"""PNG and PDF show what the SVG does, at the size asked for."""

import io
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageFilter

from schemas.drawing import PlotOptions
from service.drawing.formats.png import as_png
from service.drawing.marks import Label
from service.drawing.page import Page, Sheet
from service.drawing.text import Font
from service.errors import ClientLeftError
from service.limits import Limits
from service.run import Run
from tests.drawing.pictures import classes_table, corners, drawn, fitted, plot_url
from tests.support import IRIS, STATES, need_program, refusal

COLUMN = {"width": "85mm", "font_size": 8}


def file_of(client, geometry, ending, **options):
    response = client.get(plot_url(geometry, ending), params=options)
    assert response.status_code == 200, response.text
    return response.content


def poppler(program, pdf, *arguments):
    return subprocess.run([need_program(program), *arguments], input=pdf, capture_output=True, check=True).stdout


def image(png):
    return Image.open(io.BytesIO(png))


def page_of(*marks):
    return Page(Sheet.of(PlotOptions(width=800)), (800, 100), list(marks), "", "", [])


@pytest.mark.parametrize(
    ("ending", "media_type"), [("svg", "image/svg+xml"), ("png", "image/png"), ("pdf", "application/pdf")]
)
def test_each_format_is_repeatable_cacheable_and_locked_down(client, ending, media_type):
    url = plot_url(fitted(client, IRIS), ending)
    first = client.get(url)
    assert (first.headers["content-type"], first.content) == (media_type, client.get(url).content)
    assert client.get(url, headers={"If-None-Match": first.headers["etag"]}).status_code == 304
    assert "default-src 'none'" in first.headers["content-security-policy"]
    assert "'width'" in refusal(client.get(url, params={"widht": 500}), "unknown_option")


def test_a_size_on_paper_holds_in_every_format(client):
    geometry, size = fitted(client, IRIS), COLUMN | {"height": "4in"}
    png = image(file_of(client, geometry, "png", **size, dpi=600))
    assert (png.size, round(png.info["dpi"][0])) == ((2008, 2400), 600)
    assert image(file_of(client, geometry, "png", **COLUMN)).width == 1004
    assert image(file_of(client, geometry, "png")).width == 800
    svg = drawn(client, geometry, **size)
    assert (svg.root.get("width"), svg.root.get("height")) == ("85mm", "4in")
    points_per_unit = 85 / 25.4 * 72 / float(svg.root.get("viewBox").split()[2])
    assert float(svg.layer("axis-names")[0].get("font-size")) * points_per_unit == pytest.approx(8, abs=0.01)
    assert b"240.94 x 288 pts" in poppler("pdfinfo", file_of(client, geometry, "pdf", **size), "-")


def test_a_size_that_cannot_be_drawn_is_refused(client):
    url = plot_url(fitted(client, IRIS), "png")
    assert "font_size" in refusal(client.get(url, params=COLUMN | {"font_size": 30}), "invalid_option")
    assert "'width'" in refusal(client.get(url, params={"width": "85 furlongs"}), "invalid_option")
    assert "dpi" in refusal(client.get(url, params={"width": "20in", "dpi": 2400}), "too_many_cells")


@pytest.mark.parametrize(
    ("table", "fit", "view"),
    [
        (STATES, {"class_column": "Region"}, {"regions": True, "densities": True, "ellipses": 0.9, "title": "AVAWAY"}),
        (IRIS, {"dimensions": 1}, {"monochrome": True, "bounds": [-8, 5]}),
        (classes_table(4000, "xyz", "abc"), {}, {}),
    ],
    ids=["overlays", "clipped", "crowd"],
)
def test_the_pdf_looks_like_the_png(client, table, fit, view):
    geometry = fitted(client, table, **fit)
    view = view | {"width": "4in", "height": "7in", "font_size": 8}
    pdf = image(poppler("pdftoppm", file_of(client, geometry, "pdf", **view), "-r", "300", "-png", "-"))
    png = image(file_of(client, geometry, "png", **view))
    one, other = (np.asarray(each.convert("RGB").filter(ImageFilter.BoxBlur(6)), dtype=int) for each in (pdf, png))
    assert one.min() < 130
    assert np.abs(one - other).max() < 40


def test_the_text_that_is_measured_is_the_text_that_is_drawn():
    text, font = "AVAWAY To Ωμέγα Щука 1111", Font(40, bold=True)
    ink = np.asarray(image(as_png(page_of(Label(text, 20, 50, font, "start")), Limits())).convert("L")) < 128
    assert np.flatnonzero(ink.any(axis=0))[-1] - 20 == pytest.approx(font.width(text), abs=2.5)


def test_names_stay_text_in_a_pdf_whose_fonts_are_embedded(client):
    names = [") Tj (\\", "<image href='x'/>", "Щука", "Größe µ"]
    pdf = file_of(client, fitted(client, classes_table(40, names, "ab")), "pdf", title=") /JavaScript (")
    text = poppler("pdftotext", pdf, "-raw", "-", "-").decode()
    assert [name for name in names if name not in text] == []
    assert b"JavaScript" not in pdf
    fonts = poppler("pdffonts", pdf, "-").decode().splitlines()[2:]
    assert [(line.split()[0][7:], line.split()[-5]) for line in fonts] == [
        ("LiberationSans-Regular", "yes"),
        ("LiberationSans-Bold", "yes"),
    ]


def test_letters_that_the_font_lacks_are_spelled_out_and_the_caption_says_so(client):
    geometry = fitted(client, classes_table(40, "xyz", ["北京", "שלום", "\U000f0000"]))
    text = " ".join(poppler("pdftotext", file_of(client, geometry, "pdf"), "-", "-").decode().split())
    assert all(words in text for words in ("BeiJing (14)", "slvm", "[U+F0000]", "spelled in Latin"))
    assert "北京 (14)" in drawn(client, geometry).texts("legend")


def test_black_and_white_has_no_colour(client):
    geometry = fitted(client, STATES, class_column="Region")
    pixels = np.asarray(image(file_of(client, geometry, "png", monochrome=True, regions=True)).convert("RGB"))
    assert np.ptp(pixels, axis=2).max() == 0
    means = drawn(client, geometry, monochrome=True).layer("means")
    assert len({(mean.get("fill"), len(corners(mean))) for mean in means}) == 4


def test_painting_ends_when_its_request_does(monkeypatch):
    run, children, start = Run(), [], subprocess.Popen

    def started_and_abandoned(*arguments, **options):
        children.append(start(*arguments, **options))
        run.stop(ClientLeftError("client_left", ""))
        return children[0]

    monkeypatch.setattr(subprocess, "Popen", started_and_abandoned)
    with pytest.raises(ClientLeftError), run.in_force():
        as_png(page_of(), Limits())
    assert children[0].returncode < 0
