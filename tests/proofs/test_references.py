"""Every function, test, file and Coq theorem that the proofs name exists."""

import ast
import re
from pathlib import Path
from pkgutil import resolve_name

import pytest

ROOT = Path(__file__).parents[2]
PAGES = sorted((ROOT / "proofs").glob("*.md"))
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def defined(path):
    """Return the names of the functions in a Python file, or of the statements in a Coq file."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".v":
        return set(re.findall(r"^(?:Theorem|Lemma|Example|Definition) (\w+)", text, re.MULTILINE))
    return {node.name for node in ast.walk(ast.parse(text)) if isinstance(node, ast.FunctionDef)}


def exists(name):
    """Say whether a reference leads anywhere. Code that is no reference, such as ``n``, passes."""
    if match := re.fullmatch(r"((?:exactlp|tests|proofs)/[\w/.]*)(?:::(\w+))?", name):
        path, member = ROOT / match[1], match[2]
        return path.exists() and (member is None or member in defined(path))
    if match := re.fullmatch(r"ExactLP\.(\w+)\.(\w+)", name):
        return exists(f"proofs/coq/{match[1]}.v::{match[2]}")
    if re.fullmatch(r"test_\w+", name):
        return any(name in defined(path) for path in (ROOT / "tests").rglob("test_*.py"))
    if re.fullmatch(r"exactlp(\.\w+)+", name):
        try:
            resolve_name(name)
        except (ImportError, AttributeError):
            return False
    return True


def names_in(page):
    return re.findall(r"(?<!`)`([^`\n]+)`(?!`)", page.read_text(encoding="utf-8"))


@each_page
def test_everything_named_exists(page):
    assert [name for name in names_in(page) if not exists(name)] == []


@each_page
def test_every_page_names_a_function_and_a_test(page):
    names = names_in(page)
    assert any(name.startswith("exactlp") for name in names)
    assert any(name.startswith(("tests/", "test_")) for name in names)


def test_the_index_links_to_every_page_and_every_link_leads_to_a_file():
    links = {
        page.name: set(re.findall(r"\]\(([\w./-]+\.\w+)[#)]", page.read_text(encoding="utf-8")))
        for page in PAGES
    }
    assert links["README.md"] >= set(links) - {"README.md"}
    targets = set().union(*links.values())
    assert [target for target in targets if not (ROOT / "proofs" / target).exists()] == []


def test_the_checkers_functions_that_coq_names_exist():
    source = (ROOT / "proofs/coq/Certificates.v").read_text(encoding="utf-8")
    named = set(re.findall(r"\[(_\w+)\]", source))
    present = defined(ROOT / "exactlp/base/checker.py")
    assert {name for name in present if name.startswith("_verify")} <= named <= present


@pytest.mark.parametrize(
    "name",
    [
        "exactlp.base.checker.absent",
        "exactlp.absent.verify",
        "exactlp/absent.py",
        "tests/proofs/test_references.py::test_absent",
        "test_absent",
        "ExactLP.Size.absent",
    ],
)
def test_a_broken_reference_is_noticed(name):
    assert not exists(name)
