"""The errata and the scorecard's list, used as a reader would use them."""

import json

import pytest
from bs4 import BeautifulSoup

THESIS = "book/errata/bathtub.html"
SOURCES = ["multicomponent", "standby", "parallel_burr", "mixed_system", "bathtub"]
FAULTS = {"corrected", "unreproduced", "unreadable", "undecided"}
TITLES = ".entry:visible > summary > b"
ON_SCREEN = (
    "entry => { const { top } = entry.getBoundingClientRect(); return top >= 0 && top < innerHeight; }"
)


@pytest.fixture(scope="module")
def claims(site):
    return json.loads((site / "claims.json").read_text("utf-8"))


def anchor(claim):
    return f"claim-{claim['id'].replace('/', '-')}"


@pytest.mark.parametrize("source", SOURCES)
def test_each_claim_has_one_anchor_and_no_error_is_folded_with_what_agrees(site, claims, source):
    page = BeautifulSoup((site / f"book/errata/{source}.html").read_text("utf-8"), "html.parser")
    ids = [tag["id"] for tag in page.select(".listing [id]")]
    agreeing = {tag["id"] for tag in page.select(".agreeing [id]")}
    assert len(ids) == len(set(ids))
    for claim in (each for each in claims if each["source"] == source):
        assert anchor(claim) in ids
        assert (anchor(claim) in agreeing) == (claim["verdict"] not in FAULTS), claim["id"]
    assert not page.select(".agreeing ~ .entry")


def test_the_thesis_has_a_heading_for_each_chapter_and_a_tolerable_length(visit, site):
    page = visit(site / THESIS)
    headings = page.locator(".listing h3").all_inner_texts()
    assert headings[4] == "Chapter 5: Stress-strength reliability" and len(headings) >= 7
    assert page.evaluate("document.documentElement.scrollHeight") < 25_000


@pytest.mark.parametrize("query", ["3.2.8", "eq 3.2.8", "Eq. (3.2.8)", "equation 3.2.8"])
def test_a_number_leads_to_its_equation_by_keyboard(visit, site, query):
    page = visit(site / THESIS, width=375)
    page.locator(".filters input").focus()
    page.keyboard.type(query)
    page.keyboard.press("Enter")
    entry = page.locator("#claim-bathtub-gxe-alpha-hat")
    entry.locator("mjx-container").first.wait_for()
    assert all("3.2.8" in text for text in page.locator(".entry:visible").all_inner_texts())
    assert page.evaluate("document.activeElement.matches('.entry:not([hidden]) > summary')")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_a_number_is_matched_whole_and_a_cleared_filter_restores_the_page(visit, site):
    page = visit(site / THESIS)
    before, search = page.locator(".listing details[open]").count(), page.locator(".filters input")
    search.fill("table 5.1")
    titles = page.locator(TITLES).all_inner_texts()
    assert "Table 5.1 (p. 150)" in titles and not any(title.startswith("Table 5.10") for title in titles)
    search.fill("9.9.9")
    assert page.locator(".filters output").inner_text() == "No entry matches."
    search.fill("")
    assert page.locator(".listing details[open]").count() == before
    assert not page.locator(".listing [hidden]").count()


def test_the_verdict_filter_shows_exactly_the_claims_with_that_verdict(visit, site, claims):
    page = visit(site / THESIS)
    page.locator("select[name=verdict]").select_option("conditional")
    links = page.locator(".entry:visible .download a:last-child")
    assert set(links.evaluate_all("all => all.map(a => a.hash.slice(1))")) == {
        anchor(claim)
        for claim in claims
        if claim["source"] == "bathtub" and any(e["verdict"] == "conditional" for e in claim["evidence"])
    }


def test_an_address_reaches_an_entry_that_is_folded_and_filtered_out(visit, site, claims):
    sound = [each for each in claims if each["source"] == "bathtub" and each["verdict"] == "reproduced"]
    page, name = visit(site / THESIS), anchor(sound[-1])
    page.locator("select[name=verdict]").select_option("corrected")
    assert not page.locator(f"[id='{name}']").is_visible()
    page.evaluate(f"location.hash = '{name}'")
    page.locator(f"[id='{name}'] .download").wait_for()
    assert page.locator(f"[id='{name}']").evaluate(ON_SCREEN)


def test_the_index_leads_to_an_equation_without_scripts(browser, site):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((site / THESIS).as_uri())
        assert not page.locator(".filters").is_visible()
        page.locator(".index > summary").click()
        page.get_by_role("link", name="3.2.8", exact=True).click()
        assert page.locator("#claim-bathtub-gxe-alpha-hat .formula").first.is_visible()


def test_print_opens_the_errors_and_gives_what_agrees_one_line(visit, site):
    page = visit(site / "book/errata/standby.html")
    page.get_by_role("button", name="Close all").click()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert page.locator("#claim-standby-closed-form mjx-container").first.is_visible()
    assert page.locator(".agreeing .entry > summary").first.is_visible()
    assert not page.locator(".agreeing .formula:visible, .filters:visible").count()


def test_the_scorecard_lists_and_filters_every_claim(visit, site, claims):
    assert len({claim["id"] for claim in claims}) == len(claims)
    page = visit(site / "book/scorecard.html")
    shown = page.locator("#all-claims .entry:visible")
    assert page.locator("#all-claims .entry").count() == len(claims)
    assert shown.count() == sum(claim["verdict"] in FAULTS for claim in claims)
    page.locator("select[name=source]").select_option("bathtub")
    page.locator("select[name=verdict]").select_option("corrected")
    assert shown.count() == sum(
        claim["source"] == "bathtub" and any(each["verdict"] == "corrected" for each in claim["evidence"])
        for claim in claims
    )
    page.locator(".filters input").fill("eq 3.2.8")
    shown.locator("a[href$=gxe-alpha-hat]").click()
    page.locator("#claim-bathtub-gxe-alpha-hat[open]").wait_for(state="visible")
