"""A page with one of everything: on the site, in a report, in print and as a download."""

import re
import shutil
from importlib.metadata import version
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from relbook.paths import BOOK
from relbook.publishing import BookError, printing
from relbook.publishing.bibliography import Bibliography
from relbook.publishing.manuscript import Manuscript

pytestmark = pytest.mark.slow

ERRATA = r"""# Errata

Known slips.
+++ parameters
claims_file = ""
workers = 1
+++ code
from IPython.display import HTML
from joblib import Parallel, delayed
assert open(claims_file).read() and Parallel(2)(delayed(abs)(-n) for n in (1, 2)) == [1, 2]
HTML(rf'<div class="ledger" id="claim-a"><div class="formula">\[{"x^3 + " * 30} 1\]</div></div>')
"""
TOC = """root: book/other
parts:
- caption: Samples
  chapters:
  - file: book/sampler
    sections: [file: book/errata]
"""
SITE, REPORT = "out/html/book/sampler.html", "out/report.html"
STATEMENT = (
    "No square is negative, as Lai et al. (2003) and Lai, Xie and Murthy (2003) know "
    "(Glaser, 1980; Xie and Lai, 1996)."
)
PROOF = "Use Proposition 1 of the thesis, a Hazard and two rates."
GLASER = (
    "Glaser, R. E. (1980). Bathtub and related failure rate characterizations. "
    "Journal of the American Statistical Association 75, 667–672."
)
MATHS_FITS = """[...document.querySelectorAll("mjx-math")].every((maths) =>
  maths.getBoundingClientRect().right <= document.body.getBoundingClientRect().right + 1)"""
CUT_OFF = """[...document.querySelectorAll("article table")].filter((table) => table.offsetWidth &&
  table.getBoundingClientRect().right > table.closest("article").getBoundingClientRect().right + 1).length"""


def article(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser").article


@pytest.fixture(scope="module")
def book(published):
    sampler = Path(__file__).with_name("sampler.md").read_text("utf-8")
    return published(["build --out out", "run sampler --out out"], sampler=sampler, errata=ERRATA)


@pytest.mark.parametrize("name", ["out/html/_sources/book/sampler.ipynb", "out/sampler.ipynb"])
def test_a_download_is_plain_markdown(book, name):
    cells = nbformat.read(book / name, 4).cells
    prose = " ".join(" ".join(cell.source for cell in cells if cell.cell_type == "markdown").split())
    prose, _, works = prose.partition(" ## References ")
    assert GLASER in works and works.startswith("Deepthi, K. S. (2020).")
    assert prose == (
        "# Sampler Half is 0.50, as another page and its label say. See (1) and Exercise 1, then (1) of "
        "“Other”, Exercise 1 of “Other”, “Other” and “A part”. The code `` {glue:text}`half` `` stays, and "
        r"so does $\mathrm{e}^{x}$. $$ y = x^2 \tag{1} $$ ## A section **Note** A note on A section. "
        f"**Proposition 1 (Squares)** {STATEMENT} **Proof** {PROOF} That proves Proposition 1. "
        r"**Exercise 1 (Doubling)** What is $2 \times 21$, or $[a](b)$? **Solution to Exercise 1** "
        "Multiply. After the solution."
    )
    assert "other.html" not in str([cell.get("outputs") for cell in cells])


@pytest.mark.parametrize(("name", "listing"), [(SITE, "out/html/book/other.html"), (REPORT, REPORT)])
def test_propositions_terms_and_citations_read_alike_on_the_site_and_in_a_report(book, name, listing):
    def text(path):
        return " ".join(article(book / path).text.split())

    assert f"Proposition 1 (Squares) {STATEMENT} Proof. {PROOF} That proves Proposition 1." in text(name)
    assert GLASER in text(listing)


def test_a_work_is_linked_by_its_key(book):
    assert article(book / SITE).find("a", string="the thesis")["href"] == "other.html#deepthi-2020"
    assert article(book / "out/html/book/other.html").select_one("#glaser-1980")


@pytest.mark.parametrize(("role", "key"), [("cite:t", "nobody-1900"), ("cite:label", "glaser-1980")])
def test_a_citation_that_cannot_be_shown_is_refused(role, key):
    with pytest.raises(BookError, match="nobody-1900|not with cite:label"):
        Bibliography(BOOK).citation(role, [key])


def test_a_download_has_no_parameter_that_points_to_nothing(book):
    assert "claims.json" not in (book / "out/html/_sources/book/errata.ipynb").read_text("utf-8")


@pytest.mark.parametrize(("name", "width"), [(SITE, 1300), (SITE, 375), (REPORT, 375)])
def test_sliders_solutions_and_tables_work_offline(book, visit, name, width):
    page = visit(book / name, width)
    assert "See (1) and Exercise 1," in page.locator("article").inner_text()

    assert page.get_by_text("The answer is 42").evaluate(
        "text => !!text.closest('.toggle-hidden, details:not([open])')"
    )
    page.locator(".solution > .admonition-title").click(position={"x": 30, "y": 10})
    assert not page.locator(".solution.toggle-hidden, details.solution:not([open])").count()

    page.get_by_role("slider", name="power's p").press("ArrowRight")  # from 1 to 2
    page.wait_for_function("document.querySelector('.plot')?.data?.[0].y.at(-1) === 5 * 2 ** 2")
    assert page.locator(".legendtext").first.text_content() == "a x^p <b>"
    assert not page.locator("#figure-powers > img").is_visible()

    page.locator("#table-folded > summary").click(position={"x": 5, "y": 5})
    page.locator("#table-folded .part").first.wait_for()
    assert page.evaluate(CUT_OFF) == 0
    shown = page.locator("#table-wide th:visible").all_inner_texts()
    assert [name for name in shown if name != "n"] == [f"Rerun MSE {i}" for i in range(24)]


def test_a_page_loads_only_the_libraries_that_it_needs(book, visit):
    page = visit(book / "out/html/book/errata.html")
    page.locator(".formula mjx-container").wait_for()
    assert page.evaluate("window.Plotly") is None


def test_print_has_still_pictures_open_solutions_and_each_claim_once(book, visit, tmp_path):
    whole = Manuscript(book / "root", book / "out/html").whole()
    assert '<div class="screen-only">' not in whole and "Plotly, Inc" not in whole
    link = BeautifulSoup(whole, "html.parser").find("a", string="The claim")
    assert link["href"] == "#book/errata:claim-a"
    (tmp_path / "book.html").write_text(whole, "utf-8")
    page = visit(tmp_path / "book.html")
    page.locator(".formula mjx-container").wait_for()
    assert page.get_by_text("The answer is 42").is_visible() and page.get_by_alt_text("A rising").is_visible()
    assert page.evaluate(CUT_OFF) == 0
    page.wait_for_function(MATHS_FITS)


@pytest.fixture(scope="module")
def pdf(book, browser, tmp_path_factory):
    """The printed book, and the text of each of its pages. ``browser`` skips this if there is no Chromium."""
    root = shutil.copytree(book / "root", tmp_path_factory.mktemp("print") / "root")
    (root / "_toc.yml").write_text(TOC)
    printed = PdfReader(
        printing.print_book(printing.find_browser(), root, book / "out/html", root / "book.pdf")
    )
    return printed, [" ".join(page.extract_text().split()) for page in printed.pages]


def test_the_pdf_opens_with_a_title_page_that_gives_the_version(pdf):
    _, texts = pdf
    assert texts[0].startswith("Reliability, Reproduced") and f"Version {version('relbook')}" in texts[0]


def test_the_contents_and_the_bookmarks_give_the_page_of_each_heading(pdf):
    printed, texts = pdf
    other, sampler, section, errata = (
        next(number for number, text in enumerate(texts, 1) if words in text)
        for words in ("One is odd", "Half is 0.50", "A note on A section", "Known slips")
    )
    assert texts[1] == f"2 Contents Other {other} Samples Sampler {sampler} Errata {errata}"
    assert str(errata) in texts[errata - 1].split()[:2]  # beside the running head
    links = [printed.named_destinations[link.get_object()["/Dest"]] for link in printed.pages[1]["/Annots"]]
    assert [printed.get_destination_page_number(link) + 1 for link in links] == [other, sampler, errata]

    def bookmarks(items):
        return [
            bookmarks(each)
            if isinstance(each, list)
            else (each.title, printed.get_destination_page_number(each) + 1)
            for each in items
        ]

    within = [("Sampler", sampler), [("A section", section), ("Errata", errata)]]
    assert bookmarks(printed.outline) == [("Other", other), [("A part", other)], ("Samples", sampler), within]


def test_the_pdf_leaves_a_long_folded_table_to_its_csv_file(book, pdf):
    text, file = " ".join(pdf[1]), "tables/sampler/long.csv"
    assert f"Many cells. Its 30 rows are on the website, in {file}." in text
    assert "7029" in (book / "out/html" / file).read_text() and "7029" not in text
    assert text.count("24.23456") == 2  # the wide table, and the short folded one


def test_the_pdf_sets_its_maths_in_fonts(pdf):
    """Maths that is drawn as outlines makes the whole book several times larger."""
    fonts = (font.get_object() for page in pdf[0].pages for font in page["/Resources"]["/Font"].values())
    assert any(
        re.search("MathJax|MJX", str(font.get("/FontDescriptor", font).get_object())) for font in fonts
    )
