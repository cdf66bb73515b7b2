"""Rules about the project as a whole."""

import ast
import re

import orjson

from service.api.app import create_app
from service.api.settings import Settings
from service.api.spec import spec_text
from tests.support import ROOT


def nodes(folder):
    return [node for path in (ROOT / folder).rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]


def test_the_openapi_file_is_current(tmp_path):
    generated = spec_text(create_app(Settings(store=str(tmp_path))))
    assert (ROOT / "openapi/openapi.json").read_bytes() == generated, "run `make openapi`"


def test_every_field_on_the_wire_is_described():
    schemas = orjson.loads((ROOT / "openapi/openapi.json").read_bytes())["components"]["schemas"]
    fields = [(name, *field) for name, schema in schemas.items() for field in schema.get("properties", {}).items()]
    assert len(fields) > 200
    assert [(name, key) for name, key, field in fields if "description" not in field and "$ref" not in str(field)] == []


def test_the_documented_codes_are_those_in_use():
    calls = [node for node in nodes("service") if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)]
    arguments = [call.args[1] for call in calls if call.func.id == "problem"]
    arguments += [call.args[0] for call in calls if call.func.id.endswith(("Notice", "Error")) and len(call.args) == 2]
    used = {argument.value for argument in arguments if isinstance(argument, ast.Constant)}
    tables = (ROOT / "docs/errors.md").read_text() + (ROOT / "docs/input.md").read_text().split("## Codes")[1]
    first_cells = re.findall(r"^\| (`.*?) \|", tables, re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", " ".join(first_cells))) == used


def test_links_in_the_manual_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())]
    assert {(ROOT / link) for page, link in links if page == pages[0]} >= set(pages[1:])
    assert [link for page, link in links if not (page.parent / link).exists()] == []
