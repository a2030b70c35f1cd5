"""Every page of a built site, in headless Chromium."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from relbook.paths import ROOT
from relbook.publishing.rendering import pages

PAGES = pages(ROOT)
STRAY = r"Warning:|Traceback|\d+%\||(?<![\w.])/(tmp|home|root|work|usr|Users)/|np\.float64|\{glue"
# Parses each formula that is typeset only on demand, which is far quicker than laying it out.
BAD_FORMULAS = """async (formulas) => {
  const bad = [];
  for (const formula of formulas) {
    const tex = formula.textContent.trim().slice(2, -2);
    if (/<merror|<mtext mathcolor="red"/.test(await MathJax.tex2mmlPromise(tex))) bad.push(tex);
  }
  return bad;
}"""
CUT_OFF = """(tables) => tables
  .filter((table) => table.checkVisibility() && !table.closest(".values, .highlight"))
  .filter((table) => table.parentElement.scrollWidth > table.parentElement.clientWidth + 1)
  .map((table) => table.rows[0].innerText)"""
AT_REST = "!document.getAnimations().some((each) => each instanceof CSSTransition)"
FRAMES = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


@cache
def anchors(path):
    return set(re.findall(r' id="([^"]+)"', path.read_text("utf-8")))


@pytest.mark.parametrize("name", PAGES)
def test_a_page(visit, site, name):
    page = visit(site / f"{name}.html", width=375)
    assert not page.eval_on_selector_all(".formula:not(.math)", BAD_FORMULAS)
    # Every fold is opened but the claims, of which a few stand for the rest.
    page.eval_on_selector_all("article details:not(.claim)", "all => all.forEach(fold => fold.open = true)")
    page.eval_on_selector_all("details.claim", "all => all.slice(0, 3).forEach(fold => fold.open = true)")
    page.eval_on_selector_all(
        ".toggle-hidden", "all => all.forEach(e => e.classList.remove('toggle-hidden'))"
    )
    page.evaluate(FRAMES)
    page.wait_for_function("!document.querySelector('article .math:not(:has(mjx-container))')")
    for figure in page.locator("figure[data-explore]").all():
        figure.get_by_role("slider").first.press("End")
        figure.locator(".scatterlayer .trace").first.wait_for(state="attached")

    assert not page.locator("mjx-merror, mjx-mtext[style*=red]").all_inner_texts()
    assert page.eval_on_selector_all(
        "article img", "all => all.every(image => image.naturalWidth && image.alt)"
    )
    assert not page.locator(".stderr").count()
    assert not re.search(STRAY, page.locator("article").inner_text())
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.set_viewport_size({"width": 1300, "height": 700})
    page.evaluate(FRAMES)
    page.wait_for_function(AT_REST)  # the sidebars slide in, and the tables are fitted again as they do
    page.evaluate(FRAMES)
    page.evaluate(FRAMES)
    assert not page.eval_on_selector_all("article table", CUT_OFF)

    for link in map(urlsplit, set(page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)"))):
        if link.scheme == "file":
            target = Path(unquote(link.path))
            assert target.is_file() and target.is_relative_to(site), link.geturl()
            assert not link.fragment or unquote(link.fragment) in anchors(target), link.geturl()


def test_a_faulty_formula_would_be_found(visit, site):
    page = visit(site / "book/multicomponent.html")
    faults = [r"\frac{1}", r"\nosuch x"]
    formulas = [{"textContent": rf"\[{tex}\]"} for tex in (r"\color{red}{x}", *faults)]
    assert page.evaluate(BAD_FORMULAS, formulas) == faults
