"""The columns that give the times: one of them, the two ends of an interval, or dates."""

import re
from contextlib import suppress

from relbook.reading.account import Account, Caution, InputError
from relbook.reading.cells.column import Column
from relbook.reading.cells.dates import holds_dates, is_named_as_date
from relbook.reading.cells.measures import OPEN_ENDS, is_value, parts_of
from relbook.reading.cells.numbers import is_index, is_number, numbers, whole_numbers
from relbook.reading.cells.outcomes import holds_flags, own_outcomes
from relbook.reading.cells.units import is_unit, known_unit, stated_unit
from relbook.reading.names import (
    ABOUT_LIVES,
    BOUND_PAIRS,
    CONDITION,
    END_DATE,
    FAILURE_DATE,
    IDENTIFIER,
    INSPECTION,
    LABEL,
    METER,
    START_DATE,
    UNIT_OF_MEASURE,
    bound_of,
    is_clock,
    role_of,
)
from relbook.reading.options import Options
from relbook.reading.roles.choosing import Candidates, Roles, names_of, one_of, only

_SEEN_FAILED = re.compile("fail|found|next|first|this|^inspect|f or s")  # beside "last inspected"
_ENDS = (("time",), ("lower", "upper"), ("start", "end"))


def time_roles(
    found: Candidates, chosen: Roles, options: Options, columns: list[Column], account: Account
) -> Roles:
    if given := [ends for ends in _ENDS if chosen.keys() & ends]:
        if len(given) > 1:
            raise InputError("the options give the times twice; name one column, or the two ends of one kind")
        return _completed(given[0], chosen, found)
    if len(columns) == 1 and not found["date"] and not IDENTIFIER.fullmatch(columns[0].plain_name):
        found.clear()  # whatever else its name suggests
        return {"time": columns[0]}
    times = [c for c in found["time"] if any(map(is_value, c.glance))] or found["time"]
    found[None] += [c for c in found["time"] if c not in times]  # words, as under "life status"
    if readings := _meter_readings(found, times, account):
        return readings
    if bounds := _bounds(found, times):
        return bounds
    guesses = [c for c in found[None] if _could_be_times(c)]
    if not (times or found["date"]) and (ends := _paired(found[None])):
        return ends
    numeric = [c for c in columns if c in times + found[None] and _looks_numeric(c)]
    if _has_interval_rows(columns, options) and (ends := _rising_pair(numeric)):
        return ends
    dates = _dates_by_name(found["date"])
    could_be_labels = all(c is columns[0] and whole_numbers(c.glance) and not stated_unit(c) for c in guesses)
    if not times and len(found["date"]) > 1 and (dates or could_be_labels):
        return _dated(dates, found["date"], guesses, account)
    flagged = any(found[role] or role in chosen for role in ("event", "censored", "flag"))
    time = _preferred(times or _likeliest(guesses), options.prefer, flagged, columns)
    if not times:
        _check_guess(time, found["date"], columns, account)
    elif dates and not options.prefer and _may_not_be_a_life(time):
        case = f"a life is the days between {names_of(dates.values())}"
        account.cautions.append(
            Caution(f"Column {time.name!r} was taken as the values.", {case: _given(dates)})
        )
    return {"time": time}


def _given(roles: Roles) -> dict[str, str]:
    return {role: column.name for role, column in roles.items()}


def _completed(ends: tuple[str, ...], chosen: Roles, found: Candidates) -> Roles:
    """The end that the user did not name, if its own name shows it."""
    dates = _dates_by_name(found["date"] + [c for c in chosen.values() if holds_dates(c)])
    if "time" in chosen and holds_dates(chosen["time"]):
        raise InputError(
            f"column {chosen['time'].name!r} holds dates; in place of the column option, name two dates with "
            "the start and end options",
        )
    roles = {}
    for role, bound in zip(ends, ("lower", "upper"), strict=False):
        if role not in chosen:
            by_name = [dates[role]] if role in dates else found[bound] or found["time"]
            roles[role] = one_of(by_name, f"the {role} values", role, found[None] + found["date"])
    if (
        "start" in ends
        and "last_seen" not in chosen
        and dates.get("last_seen") not in (None, *chosen.values())
    ):
        roles["last_seen"] = dates["last_seen"]
    return roles


def _meter_readings(found: Candidates, times: list[Column], account: Account) -> Roles:
    """Two columns of numbers named for fitting and for removal, with no other times beside them."""
    numeric = [c for role in (None, "time", "removals") for c in found[role] if any(map(is_number, c.glance))]
    roles = _dates_by_name(
        [c for c in numeric if METER.search(c.plain_name) or not (holds_flags(c) or is_named_as_date(c))]
    )
    if not roles or not set(times) <= set(roles.values()) or not _rising_pair([roles["start"], roles["end"]]):
        return {}
    start, end = roles["start"].name, roles["end"].name
    if not METER.search(f"{roles['start'].plain_name} {roles['end'].plain_name}"):
        if bound_of(start) or bound_of(end) or len(times) < 2:
            return {}
        choices = {
            "they are readings of one meter": _given(roles),
            "they are the unit's own ages, as it was already used when fitted": {
                "left_truncation": start,
                "column": end,
            },
        }
        account.cautions.append(Caution(f"Each life was taken as {end!r} minus {start!r}.", choices))
    for candidates in found.values():
        candidates[:] = [c for c in candidates if c not in roles.values()]
    return roles


def _has_interval_rows(columns: list[Column], options: Options) -> bool:
    outcomes = (own_outcomes({cell.lower() for cell in column.glance}) for column in columns)
    return any("interval" in each.values() for each in (options.codes, *outcomes))


def _rising_pair(columns: list[Column]) -> Roles:
    """The only two neighbours of which the second is never the smaller."""
    with suppress(InputError):
        values = [numbers(column[:2000], blanks=OPEN_ENDS) for column in columns]
        pairs = [i for i in range(len(columns) - 1) if not (values[i + 1] < values[i]).any()]
        pairs = [i for i in pairs if not any(CONDITION.fullmatch(c.plain_name) for c in columns[i : i + 2])]
        if len(pairs) == 1:
            return {"lower": columns[pairs[0]], "upper": columns[pairs[0] + 1]}
    return {}


def unit_role(candidates: list[Column], roles: Roles, columns: list[Column]) -> Roles:
    """The column of units that belongs to the times, and not to some other column of numbers."""
    if not (times := roles.get("time") or roles.get("upper")):
        return {}
    if known_unit(stated_unit(times)):
        candidates = [c for c in candidates if UNIT_OF_MEASURE.fullmatch(c.plain_name)]
    theirs = [c for c in candidates if _owner(c, columns) in (None, *roles.values())]
    return {"unit": theirs[0]} if len(theirs) == 1 else {}


def _owner(units: Column, columns: list[Column]) -> Column | None:
    """The column that "load unit" is named for, or else the nearest measures before it."""
    named_for = [c for c in columns if units.plain_name.startswith(c.plain_name + " ")]
    before = [c for c in columns[: columns.index(units)] if role_of(c.name) != "count" and _could_be_times(c)]
    return next(reversed(named_for or before), None)


def _bounds(found: Candidates, times: list[Column]) -> Roles:
    """The two ends of an interval. A name such as "end hours" is one only if its partner is there too."""
    others = times + found[None]
    lower, upper = (found[end] + [c for c in others if bound_of(c.name) == end] for end in ("lower", "upper"))
    if not upper and any(INSPECTION.search(c.plain_name) for c in lower):
        upper = [c for c in others if _SEEN_FAILED.search(c.plain_name) and _could_be_times(c)]
    if lower and upper and set(times) <= {*lower, *upper}:
        return {"lower": only(lower, "lower"), "upper": only(upper, "upper")}
    if plain := found["lower"] + found["upper"]:
        choices = {}
        for name in (c.name for c in times[:3] if lower):
            if upper:
                choices[f"the lives are in {name!r} alone"] = {"column": name}
            else:
                choices[f"each unit failed between it and {name!r}"] = {"lower": plain[0].name, "upper": name}
        raise InputError(
            f"{names_of(plain)} could bound an interval; name the times with the column option, or with "
            "lower and upper",
            choices=choices,
        )
    return {}


def _paired(unknown: list[Column]) -> Roles:
    """Two columns such as "min" and "max", if there are no others of numbers."""
    numeric = [c for c in unknown if any(map(is_number, c.glance)) and not LABEL.fullmatch(c.plain_name)]
    is_pair = [c.plain_name for c in numeric] in BOUND_PAIRS
    return {"lower": numeric[0], "upper": numeric[1]} if is_pair else {}


def _may_not_be_a_life(time: Column) -> bool:
    """A load, or a time with a word that does not speak of a life, such as "days to repair"."""
    name = time.plain_name
    is_qualified = not all(role_of(word) == "time" or known_unit(word) for word in name.split())
    return bool(
        re.search("stress|strength|load|value", name) or (is_qualified and not ABOUT_LIVES.search(name))
    )


def _could_be_times(column: Column) -> bool:
    """Whether a column holds measures, and not flags, labels or dates."""
    parts = parts_of(column.glance[0]) if column.glance else None
    if not parts or (parts.word and not is_unit(parts.word) and " " not in column.glance[0]):
        return False
    is_label = LABEL.fullmatch(column.plain_name) or re.search(r"#|^no\.", column.name.lower())
    are_fractions = all(map(is_number, column.glance)) and not whole_numbers(column.glance)
    is_code = IDENTIFIER.fullmatch(column.plain_name) or any(re.fullmatch(r"0\d+", c) for c in column.glance)
    if is_code or (is_label and not are_fractions):
        return False
    return not (holds_flags(column) or is_index(column) or is_named_as_date(column))


def _likeliest(guesses: list[Column]) -> list[Column]:
    """Beside plain numbers, "12-345", "20 mm" and "08:30" are not times, but "230 h" and "230:30" may be."""

    def is_like_a_life(cell: str) -> bool:
        parts = parts_of(cell)
        over_a_day = re.match(r"(2[4-9]|[3-9]\d|\d{3,}):", cell)
        return bool(parts and (parts.mark or over_a_day or known_unit(parts.word)))

    return [c for c in guesses if is_number(c.glance[0]) or any(map(is_like_a_life, c.glance))] or guesses


def _preferred(times: list[Column], prefer: str | None, flagged: bool, columns: list[Column]) -> Column:
    """Beside the one column named as time or use, stresses at a few levels or with flags are conditions."""
    for word in filter(None, [prefer, "load" if prefer == "stress" else None]):
        times = [c for c in times if word in c.plain_name] or times
    clocks = [c for c in times if is_clock(c.name)]
    others = [c for c in times if c not in clocks]
    are_conditions = all(
        holds_levels(c) or (flagged and re.search("stress|load", c.plain_name)) for c in others
    )
    if len(clocks) == 1 and not prefer and are_conditions and not holds_levels(clocks[0]):
        return clocks[0]
    if len(times) == 1:
        return times[0]
    varied = [c for c in times if len(c.glance) == 1 or len(c.words) > 1]
    likely = [c for c in varied if not (holds_levels(c) or CONDITION.fullmatch(c.plain_name))]
    raise InputError(
        f"cannot tell which of {names_of(times or columns)} holds the times"
        + ("" if likely else "; name it with the column option, or two dates with the start and end options"),
        choices={f"{c.name!r} does": {"column": c.name} for c in likely[:5]},
    )


def holds_levels(column: Column) -> bool:
    """Whether a few values recur, as the settings of a test do."""
    return len(column.glance) >= 3 * len(set(column.glance))


def _check_guess(time: Column, dates: list[Column], columns: list[Column], account: Account) -> None:
    """Whole numbers under an unknown name may be the units' numbers, with the lifetimes somewhere else."""
    values = whole_numbers(time.glance)
    if not values or stated_unit(time):
        return
    if len(dates) > 1 or any(
        FAILURE_DATE.search(c.plain_name) or END_DATE.search(c.plain_name) for c in dates
    ):
        raise InputError(
            f"cannot tell whether the lifetimes are in {time.name!r} or in the dates of {names_of(dates)}; "
            "name two dates with the start and end options, or one column of lives with the column option"
        )
    rivals = [c for c in columns if c is not time and _looks_numeric(c) and not all(map(is_number, c.glance))]
    all_differ = len(set(values)) == len(values)
    if rivals and all_differ:
        doubt = f"and {names_of(rivals)} was not used"
    elif all_differ and min(values) >= 10_000 and max(values) < 1.2 * min(values):
        doubt = "but it looks like serial numbers"
    elif CONDITION.fullmatch(time.plain_name) and holds_levels(time):
        doubt = "but it looks like the levels of a test"
    else:
        return
    taken = f"Column {time.name!r} was taken as the lifetimes, being the only column of numbers, {doubt}."
    account.cautions.append(Caution(taken, {"that is right": {"column": time.name}}))


def _looks_numeric(column: Column) -> bool:
    return not LABEL.fullmatch(column.plain_name) and any(re.match(r"[\d=]", cell) for cell in column.glance)


def _dates_by_name(dates: list[Column]) -> Roles:
    """A start date, with a date of failure or of removal or both. Nothing, unless their names say so."""
    found: dict[str, list[Column]] = {"end": [], "last_seen": [], "start": []}
    for column in dates:
        for role, words in zip(found, (FAILURE_DATE, END_DATE, START_DATE), strict=True):
            if words.search(column.plain_name):
                found[role].append(column)
                break
    if not found["end"]:
        found["end"] = found.pop("last_seen")
    if not (found["start"] and found["end"]) or any(len(each) > 1 for each in found.values()):
        return {}
    return {role: found[role][0] for role in ("start", "end", "last_seen") if found.get(role)}


def _dated(by_name: Roles, dates: list[Column], guesses: list[Column], account: Account) -> Roles:
    if not by_name and len(dates) > 2:
        raise InputError(
            f"cannot tell which of the dates {names_of(dates)} start and end a life; name them with the "
            "start and end options"
        )
    roles = by_name or {"start": dates[0], "end": dates[1]}
    if not by_name:
        taken = f"Each life was taken to run from {dates[0].name!r} to {dates[1].name!r}."
        account.cautions.append(Caution(taken, {"that is right": _given(roles)}))
    if rivals := [c for c in guesses if not CONDITION.fullmatch(c.plain_name)]:
        account.cautions.append(
            Caution(
                f"The lifetimes were worked out from the dates in {names_of(dates)}.",
                {f"they are in {c.name!r} instead": {"column": c.name} for c in rivals[:3]},
            )
        )
    return roles
