"""Units of measure: their spellings, and their sizes."""

import re

from relbook.reading.cells.column import Column

# For each kind of quantity: a unit, its size, and its other spellings.
_UNITS: dict[str, dict[str, tuple[float, str]]] = {
    "time": {
        "ms": (1 / 3_600_000, "milliseconds"),
        "seconds": (1 / 3600, "s sec secs second sek sekunden secondes segundos"),
        "minutes": (1 / 60, "min mins minute minuten minutos"),
        "hours": (1, "h hr hrs hour std stunde stunden betriebsstunden heure heures hora horas ore uur"),
        "kilohours": (1000, "khours khrs"),
        "days": (24, "d day tag tage jour jours dia dias día días giorni dagen"),
        "weeks": (168, "wk wks week woche wochen semaine semaines semana semanas"),
        "months": (730.5, "mo mos month monat monate mois mes meses"),
        "years": (8766, "yr yrs year jahr jahre ans año años anos"),
    },
    "cycles": {
        "cycles": (1, "cycle cyc zyklen ciclos cicli"),
        "kcycles": (1000, "kilocycles"),
        "megacycles": (1e6, ""),
    },
    "revolutions": {"revolutions": (1, "rev revs")},
    "distance": {"km": (1, "kilometres kilometers"), "miles": (1.609344, "mi mile")},
    "stress": {
        "Pa": (1e-6, ""),
        "kPa": (1e-3, ""),
        "MPa": (1, "n/mm2 n/mm²"),
        "GPa": (1e3, ""),
        "psi": (0.006894757293168, ""),
        "ksi": (6.894757293168, ""),
    },
    "force": {"N": (1, ""), "kN": (1e3, ""), "lbf": (4.4482216152605, ""), "kgf": (9.80665, "")},
}
_KINDS = {unit: kind for kind, units in _UNITS.items() for unit in units}
_SPELLINGS = {
    spelling: unit
    for units in _UNITS.values()
    for unit, (_, others) in units.items()
    for spelling in [unit.lower(), *others.split()]
}
_SYMBOL = re.compile(r"[(\[].*[)\]]|(?!n/a|N/A)[A-Za-z]+/[A-Za-z]+[2²]?|°[CF]|%|k?V|Hz|rpm|mm|bar")


def known_unit(text: str) -> str | None:
    """The usual name of a unit, however it is spelt."""
    return _SPELLINGS.get(text.strip("()[]. ").lower())


def is_unit(text: str) -> bool:
    """Whether the text is a known unit, or is written as only a unit would be."""
    return bool(known_unit(text) or _SYMBOL.fullmatch(text))


def unit_name(text: str) -> str:
    return known_unit(text) or text.strip("()[] ")


def stated_unit(column: Column) -> str:
    """The unit in a row of units, or in a name such as "Life (h)", "life_h" or "Hours to failure"."""
    if column.unit:
        return unit_name(column.unit)
    if bracketed := re.search(r"[(\[]([^=:]+)[)\]]", column.heading):
        return unit_name(bracketed[1])
    *words, last = column.plain_name.split() or [""]
    named = [known_unit(word) for word in words if len(word) > 3 or word in ("km", "hrs")]
    named.append(known_unit(last) if len(last) > 1 or last in ("h", "s", "d") else None)
    multiple = re.search(r"thousand|million|10|\bk\b|\bper\b", column.plain_name)
    return "" if multiple else next(filter(None, reversed(named)), "")


def size(unit: str, in_unit: str) -> float | None:
    """How many of ``in_unit`` make one ``unit``, if they measure the same thing."""
    if unit == in_unit:
        return 1.0
    if unit not in _KINDS or _KINDS[unit] != _KINDS.get(in_unit):
        return None
    units = _UNITS[_KINDS[unit]]
    return units[unit][0] / units[in_unit][0]


def holds_units(column: Column) -> bool:
    """Whether every cell is a unit. Lone letters, such as S and N, are more likely to be something else."""
    return all(map(known_unit, column.glance)) and any(len(cell) > 1 for cell in column.glance)
