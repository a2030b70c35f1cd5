"""The catalogue on the page: each family's hazard as a formula, beside its picture and its condition."""

import base64
import io
from dataclasses import replace
from html import escape
from math import inf

from matplotlib.figure import Figure

from relbook.claims.entries import anchor, formula
from relbook.claims.showing import show
from relbook.papers.bathtub.catalogue.entries import ENTRIES
from relbook.papers.bathtub.catalogue.entry import Entry, in_symbols, rule_in_words
from relbook.papers.bathtub.figures import small_hazard

_CARD = """
<div class="law" id="law-{key}">
<p><b>{title}.</b> {condition} <small>{links}</small></p>
<div class="picture-and-formula"><img src="data:image/png;base64,{picture}" alt="{alt}" width="180">
<div>{hazard}</div></div>
<p><small><code>{call}</code><br>Pictured at {example}. {cautions}</small></p></div>
"""


def show_cards(group: str) -> None:
    """Show the families of one group."""
    cards = "".join(_card(entry) for entry in ENTRIES if entry.group == group)
    show(f'<div class="ledger">{cards}</div>')


def _card(entry: Entry) -> str:
    shape = entry.shape_at(entry.values[0])
    arguments = ", ".join(f"{name}={in_symbols(text)}" for name, text in entry.parameters.items())
    claims = {"hazard": entry.printed, "shape": True}
    return _CARD.format(
        key=entry.name,
        title=escape(entry.title),
        condition=escape(_condition(entry)),
        links=", ".join(
            f'<a href="#{anchor(f"bathtub/{entry.name}-{part}")}">{part} check</a>'
            for part, made in claims.items()
            if made
        ),
        picture=_picture(entry, shape.turning_points),
        alt=escape(f"The hazard against age: {shape}."),
        hazard=formula(replace(entry.hazard.right, left="h(x)").tex(marked=False)),
        call=escape(f"rb.{entry.family.__name__}({arguments})"),
        example=", ".join(in_symbols(f"{name} = {value}") for name, value in entry.example.items()),
        cautions=escape(_cautions(entry)),
    )


def _condition(entry: Entry) -> str:
    """When the hazard has the shape that the thesis lists it for."""
    shape, rule = next(iter(entry.stated)), entry.right or entry.stated
    return rule_in_words({shape: rule[shape]}) if shape in rule else entry.correction


def _cautions(entry: Entry) -> str:
    kinds = entry.family.parameters
    start = next((text for name, text in entry.parameters.items() if kinds[name].threshold), "0")
    end = next((text for name, text in entry.parameters.items() if kinds[name].endpoint), "")
    high = entry.law.support[1]
    cautions = {
        f"Lifetimes lie between {in_symbols(start)} and {in_symbols(end) or f'{high:g}'}.": high < inf,
        "Its fit depends on the unit of time.": entry.family.unit_dependent,
        f"Its likelihood is irregular in {entry.irregular}.": bool(entry.irregular),
    }
    return " ".join(text for text, applies in cautions.items() if applies)


def _picture(entry: Entry, turning_points: tuple[float, ...]) -> str:
    figure, image = Figure(figsize=(1.9, 1.15)), io.BytesIO()
    figure.set_layout_engine("none")
    small_hazard(figure.add_axes((0.17, 0.18, 0.79, 0.76)), entry.law, turning_points)
    figure.savefig(image, format="png", dpi=170)
    return base64.b64encode(image.getvalue()).decode()
