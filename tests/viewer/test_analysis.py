"""The questions under the picture, and the files that the viewer saves."""

import csv
import io
import re

import httpx
import pytest
from playwright.sync_api import expect

from tests.drawing.pictures import classes_table
from tests.support import ok
from tests.viewer.using import choose_method, downloaded, noise, panel, plot, refit, saved, titled, upload


def open_states(page, url):
    page.goto(url)
    return refit(page, page.get_by_role("button", name="US states").click)


def cells(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_each_question_is_answered_in_words_and_with_the_services_numbers(page, service_url):
    model = open_states(page, service_url)["model"]
    include = ["validation", "pairwise", "importance", "coefficients"]
    measures = ok(httpx.post(f"{service_url}/measures", json={"model": model, "include": include}, timeout=60))

    expect(panel(page, "Is it real?")).to_contain_text("differ more than shuffled labels do")
    assert [list(map(int, row[1:])) for row in titled(page, "Confusion matrix")] == measures["validation"]["confusion"]
    expect(panel(page, "Which classes")).to_contain_text("Every pair of classes differs")
    assert titled(page, "Pairs of classes")[-1][:2] == [
        "North Central – Northeast",
        f"{measures['pairwise']['f'][0]:.1f}",
    ]
    expect(panel(page, "Which variables")).to_contain_text("keeps 2 variables: HS Grad and Illiteracy")
    weights = dict(zip(*(measures["coefficients"][name] for name in ("variables", "standardized")), strict=True))
    assert {name: list(map(float, row)) for name, *row in cells(saved(page, "Coefficients as CSV"))[1:]} == {
        name: row[:2] for name, row in weights.items()
    }
    expect(panel(page, "How faithful")).to_contain_text("half of the variance of Illiteracy, Murder, and HS Grad")
    assert titled(page, "Axes")[-1][:3] == ["Population", "0.06", "0.99"]


def test_no_question_finds_anything_in_noise(page, service_url):
    upload(page, service_url, noise())
    expect(panel(page, "Is it real?")).to_contain_text("no more than shuffled labels do")
    expect(panel(page, "Which classes")).to_contain_text("No pair of classes is shown to differ")
    expect(panel(page, "Which variables")).to_contain_text("Take these rankings lightly")
    expect(panel(page, "How faithful")).to_contain_text("Do not read a sample's values")


def test_the_pairs_that_are_not_shown_to_differ_are_named(page, service_url):
    table = noise(columns=2)
    table["v0"] = [value + 10 * (kind == "c") for value, kind in zip(table["v0"], table["kind"], strict=True)]
    upload(page, service_url, table)
    expect(panel(page, "Which classes")).to_contain_text(re.compile("2 of 3 pairs differ.*falls short for a . b,"))


def test_pairs_that_shuffling_cannot_judge_are_not_called_alike(page, service_url):
    upload(page, service_url, classes_table(66, "xyz", "abcdefghijk"))
    choose_method(page, "aod")
    expect(panel(page, "Which classes")).to_contain_text("too many pairs to judge from 999 shuffles")


def test_a_method_that_does_not_model_the_classes_is_judged_by_its_regions(page, service_url):
    upload(page, service_url)
    choose_method(page, "pca")
    expect(panel(page, "Is it real?")).to_contain_text("The picture's regions put")
    expect(page.get_by_role("tab", name="Odd rows")).to_be_hidden()


def test_an_odd_row_is_excluded_and_put_back_by_keyboard(page, service_url):
    whole = open_states(page, service_url)
    page.get_by_role("tab", name="Is it real?").press("ArrowLeft")
    for _ in range(2):
        page.keyboard.press("ArrowLeft")
    expect(page.get_by_role("tab", name="Odd rows")).to_be_focused()
    without = refit(page, lambda: page.get_by_role("button", name="Exclude Alaska").press("Enter"))
    assert (sum(without["means"]["sizes"]), len(without["samples"]["ids"])) == (49, 50)
    expect(plot(page)).to_be_focused()
    assert refit(page, lambda: page.get_by_role("button", name="Put back Alaska").press("Enter")) == whole

    plot(page).press("p")
    without = refit(page, lambda: page.get_by_role("button", name="Exclude Wyoming").press("Enter"))
    assert without["samples"]["classes"][-1] is None


def test_scores_and_tables_download_as_csv_that_no_spreadsheet_would_run(page, service_url):
    names = ["=1+1", "@SUM(A1)", "+x", '-y,"z"']
    geometry = upload(page, service_url, classes_table(40, names, names) | {"id": [f"=A{row}" for row in range(40)]})
    header, *rows = cells(downloaded(page, "Scores (CSV)"))
    assert header == ["id", "class", "dimension 1", "dimension 2"]
    assert [row[0] for row in rows] == [f"'=A{row}" for row in range(40)]
    assert [list(map(float, row[2:])) for row in rows] == geometry["samples"]["coordinates"]
    header, *rows = cells(saved(page, "Confusion matrix as CSV"))
    assert header[1:] == [row[0] for row in rows] == [f"'{name}" for name in geometry["classes"]]


@pytest.mark.parametrize("ending", ["svg", "png", "pdf"])
def test_a_figure_is_the_services_own_at_the_size_chosen(page, service_url, ending):
    model = upload(page, service_url)["model"]
    page.get_by_role("button", name="setosa").click()
    page.get_by_role("button", name="Download…").click()
    page.get_by_label("Size of the figure").select_option("85mm")
    options = {"width": "85mm", "font_size": 8, "validate": True, "show_classes": ["versicolor", "virginica"]}
    expected = httpx.get(f"{service_url}/models/{model}/plot.{ending}", params=options, timeout=60)
    assert saved(page, ending.upper()) == expected.content
