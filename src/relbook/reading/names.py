"""What a column's name, or a row's label, says of it."""

import re
import unicodedata
from functools import lru_cache

_NUMBER_OF = r"(n|no|num|number) (of )?"
_LOWER = (
    r"lower|left|from|t?start|begin|beginning|von|desde|debut|inicio"
    r"|(last|previous) (inspection|inspected|check(ed)?|good|ok|seen (good|ok|working))"
)
_UPPER = r"upper|right|to|end|t?stop|until|bis|hasta|fin"
_DURATION = (
    r"times?|t[tb]f|life|lives|lifetimes?|age|duration|seconds|minutes|days|weeks|months|years"
    r"|(kilo|mega|k|m)?(hours?|hrs|cycles|revolutions|revs|miles)"
)
_CLOCK = (
    rf"{_DURATION}|nf|km|kilomet(er|re)s|mileage|distance|(lauf|ausfall)?zeit|lebensdauer|(betriebs)?stunden"
    r"|zyklen|heures|duree|temps|horas|tiempo|ciclos"
)

# A name takes the first role whose pattern it matches whole.
_ROLES = {
    "left_truncation": r"left trunc\w*|trunc\w* left|entry( time| age)?|(time|age) (at|of) entry",
    "right_truncation": r"right trunc\w*|trunc\w* right",
    "lower": rf"(time )?({_LOWER})( time| bound| limit)?",
    "upper": rf"(time )?({_UPPER})( time| bound| limit)?",
    "at_risk": rf"({_NUMBER_OF})?(units )?(at risk|on test|entering|entered|at start)|n risk",
    "cumulative": rf"(cum|cumul\w*|accumulated|running total)( of)? ({_NUMBER_OF})?fail\w*|fail\w* cum\w*",
    "removals": (
        rf"({_NUMBER_OF})?(units |progressive )?(removals?|removed|withdrawn|withdrawals?)"
        rf"|({_NUMBER_OF}|units )(susp|suspended|suspensions|cens|censored|censor)"
        r"|(removed|withdrawn) unfailed|entnommen|retraits|retirad[oa]s"
    ),
    "failures": rf"{_NUMBER_OF}(fail|failures|failed|events?|deaths)|failure counts?|units failed",
    "count": (
        rf"(units? )?counts?|freq(uency)?|qty|quantity|n|units|{_NUMBER_OF}(units|items|in (state|group))"
        r"|pcs|pieces|anzahl|stuck(zahl)?|cantidad|quantite|effectif|quantidade"
    ),
    "event": (
        r"(is |has )?(events?|fail(ed|ure|ures)?|dead|deaths?|died|observed|broken|uncensored"
        r"|not censored)( flag| indicator| observed)?"
        r"|ausgefallen|ausfalle?|defaillant|defaillances?|fall[oa]s?|guast[oi]|falhas?"
    ),
    "censored": (
        r"(is )?(right )?(censored|suspended|suspensions?|survived|(still )?running|alive"
        r"|run ?out)( flag| indicator)?|zensiert|durchlaufer|censurados?"
    ),
    "mode": r"fail(ure)? (mode|cause|type|reason|mechanism)|(mode|cause|type) of (failure|death)",
    "label": r"(?!.*cycle).+ (id|no|nr|code)|time of day",
    "time": rf"t|x|(.* )?({_CLOCK}|strengths?|stress(es)?|loads?|values?)( .*)?",
    "flag": r"(.* )?(status|state|flag|cens|censor|censoring|indicator|outcome|delta|f s|f or s)( .*)?",
}
# These could as well head dates, or start a title.
_SIZES = {
    "inspected": rf"({_NUMBER_OF}|units |total )?(inspected|tested|examined|trials)|sample size",
    "shipped": rf"({_NUMBER_OF}|units |quantity |qty )?(shipped|shipments?|sold|sales|produced)",
}
_OF_A_BOUND = re.compile(rf"\b({_DURATION}|km|miles|h|t|interval|period|state|of|at|in)\b")

BOUND_PAIRS = [
    pair.split("/")
    for pair in ("min/max", "low/high", "after/before", "de/a", "untergrenze/obergrenze", "inferior/superior")
]
"""Names that are the ends of an interval only together, and only if nothing else could be the times."""

# Each of these is matched against the whole of a plain name.
IDENTIFIER = re.compile(
    r"(.* )?(id|serial|(serial|order) (no|number)|s ?n|\w+nummer|(n|no|numero) (de )?serie|index)"
)
_NUMBERED = r"( (id|no|nr|num|number|name|code)|n?nummer)?"
INDIVIDUAL = re.compile(
    rf"{IDENTIFIER.pattern}|(.* )?(tag|unit|item|specimen|asset|device|pumpe?|motor|engine|vehicle|machine"
    rf"|equipment|patient|subject|turbine|gearbox|compressor|system|aircraft|truck|locomotive|vin){_NUMBERED}"
)
GROUP = re.compile(
    r"(.* )?(group|lot|batch|bench|rig|stand|rack|oven|fixture|test|run|trial|fleet|type"
    r"|station|line|site|plant|factory|location|position|region|country|city|customer|lab|chamber|channel|slot"
    r"|supplier|vendor|manufacturer|maker|make|brand|model|design|version|revision|variant|product|material"
    r"|alloy|coating|grade|colou?r|operator|technician|inspector|tester|engineer|shift|treatment|arm|sex"
    r"|lubricant|environment|charge|los|lieferant|hersteller|prufstand|prufer|standort|fournisseur"
    r"|fabricant|banc|proveedor|fabricante|lote|banco|operateur|technicien|operario|operador|by|owner|initials"
    rf"|wafer|cavity){_NUMBERED}"
)
LABEL = re.compile(
    rf"(?!type$)({INDIVIDUAL.pattern}|{GROUP.pattern}|(.* )?(no|nr|name|label|row|part|sample|component"
    rf"|bearing|valve|fan|board|module|cell|battery|coupon|probe|unnamed \d+|column \d+){_NUMBERED})"
)
CONDITION = re.compile(
    r"(.* )?(temp\w*|volt\w*|current|power|hum[ie]d\w*|rh|pressure|speed|rpm|torque|force|dose|length|width"
    r"|thickness|diameter|height|depth|mass|cost|price|year|month|level|amplitude|ratio"
    r"|celsius|kelvin|fahrenheit|degrees|strain)( .*)?"
)
CALENDAR = re.compile(r"day|week|month|year|cycle|t")
UNIT_OF_MEASURE = re.compile(
    r"(.* )?(units?|uom|unit of \w+|measured in|\w*einheit|unite|unidade?|unita|eenheid|enhet)"
)
SUMMARY = re.compile(
    r"(grand |sub ?)?totals?|summe?|mean|average|avg|median|min(imum)?|max(imum)?|mittelwert|moyenne"
    r"|sd|std|st(an)?d(ard)? dev(iation)?|st ?dev|variance|mt[bt]f"
)
# These could also be the labels of units.
STATISTIC = re.compile(
    rf"({SUMMARY.pattern}|[bl] ?(5|10|50)|eta|beta|shape|scale|characteristic|count|n"
    r"|gesamt|promedio)( life)?"
)

# And these are searched for.
START_DATE = re.compile(
    r"\b(start|begin|from|install|commission|in service|fitted|entry|sold|sale|ship|deliver|purchas|deploy"
    r"|manufactur|built|einbau|inbetrieb|mise en service|debut|inicio|instala)|\bin$"
)
FAILURE_DATE = re.compile(r"\b(fail|broke|death|died|ausfall|ausgefallen|panne|defaill|fall[oa]|averia)")
END_DATE = re.compile(
    r"\b(end|stop|until|remov|replac|retir|decommission|return|last|censor|suspen|ausbau|depose|fin\b)"
    r"|\b(to|out|out of service)$"
)
ABOUT_OUTCOMES = re.compile(
    r"\b(fail|result|damage|remark|comment|reason|remov|verdict|befund)|\b(end|stop|notes?)\b"
)
ABOUT_LIVES = re.compile(r"fail|life|operat|run|servi|test|total|elapsed|betrieb|fonction|\bvi(e|da)\b")
TELLING = re.compile(
    r"^weights?$|censor|suspen|surviv|fail|event|status|count\b|remov|at risk|on test", re.IGNORECASE
)
METER = re.compile(r"meter\b|reading|\bodo")
TRUNCATION = re.compile(r"trun|\b(entry|enter|delayed|burn ?in|initial|prior|previous)")
POSITION = re.compile(r"column \d+", re.IGNORECASE)
ROW_NUMBERS = re.compile(r"column 1|unnamed 0|row ?names?|x|")
INSPECTION = re.compile(r"inspect|read ?out|last (good|ok|seen)")


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """A name without its letter case, accents, punctuation or bracketed unit."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", bare)
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*?[)\]]", "", spaced).casefold()))


@lru_cache(maxsize=4096)
def role_of(name: str) -> str | None:
    """The role that a name suggests. The column's cells may yet overrule it."""
    plain = plain_name(re.sub(r"^#(?= ?\w)", "no ", name))
    role = next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, plain)), None)
    is_rate = role == "count" and re.search(r"hz|rpm|/", name.lower())
    is_temperature = role == "time" and re.search(r"[°º] ?[CF]\b", name) and plain.split()[0] == "t"
    return None if is_rate or is_temperature or role == "label" else role


def size_role(name: str) -> str | None:
    """The role "inspected" or "shipped", if a column of counts under this name would play it."""
    return next((role for role, pattern in _SIZES.items() if re.fullmatch(pattern, plain_name(name))), None)


def is_clock(name: str) -> bool:
    """Whether a name speaks of time or use, and not of a strength or a load."""
    return role_of(name) == "time" and bool(re.search(rf"^t$|\b({_CLOCK})\b", plain_name(name)))


def bound_of(name: str) -> str | None:
    """Which end of an interval a longer name, such as "Start of interval, hours", could be."""
    role = role_of(_OF_A_BOUND.sub("", plain_name(name)))
    return role if role in ("lower", "upper") else None
