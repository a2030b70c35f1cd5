"""The kind of table is decided from its structure, before any of it is read as lifetimes."""

import pytest

import relbook as rb
from relbook.reading.cells.numbers import numbers
from relbook.reading.kinds.repairs import events_of
from relbook.reading.table import read_table


def rows(header, cells):
    return "\n".join([header, *(",".join(map(str, row)) for row in cells)])


AGES = {"A": [120, 340, 610], "B": [95, 400], "C": [230, 245, 700], "D": [55], "E": [310, 520]}
REPAIRS = [(name, age) for name, ages in AGES.items() for age in ages]


def log(repair, end):
    return [(*row, repair) for row in REPAIRS] + [(name, 800 + ord(name), end) for name in AGES]


WEAR = [(f"U{u}", t, round(t * (0.9 + 0.13 * u) / 1000, 3)) for u in range(4) for t in (100, 250, 500, 900)]
KINDS = {
    "ends in words": (
        rows("loco,days,event", log("repair", "end")),
        "repairs",
        "id=loco time=days event=event",
    ),
    "ends in 0s": (rows("id,time,status", log(1, 0)), "repairs", "id=id time=time flag=status"),
    "unknown words": (
        rows("kone,ikä,tila", log("korjaus", "loppu")),
        "repairs",
        "id=kone time=ikä flag=tila",
    ),
    "no ends": (rows("pump,hours", REPAIRS), "repairs", "id=pump time=hours"),
    "newest first": (rows("pump,hours", REPAIRS[::-1]), "repairs", "id=pump time=hours"),
    "one system": ("hours,what\n0,start\n30,trip\n75,trip\n90,end", "repairs", "time=hours flag=what"),
    "dates": (
        rows("truck id,in service,date", [(n, "2020-01-01", f"{2021 + a // 100}-03-15") for n, a in REPAIRS]),
        "repairs",
        "id=truck_id date=date start=in_service",
    ),
    "start-stop": (
        "id,start,stop,event\n1,0,40,1\n1,40,95,1\n1,95,120,0\n2,0,70,1\n2,70,130,0",
        "repairs",
        "id=id start=start time=stop event=event",
    ),
    "long": (rows("unit,hours,wear", WEAR), "degradation", "id=unit time=hours measurement=wear"),
    "long, unknown names": (
        rows("osa,aika,kuluma", WEAR),
        "degradation",
        "id=osa time=aika measurement=kuluma",
    ),
    "long, with a bad cell": (
        rows("unit,hours,wear", [*WEAR, ("U3", 950, "#DIV/0!")]),
        "degradation",
        "id=unit time=hours measurement=wear",
    ),
    "long, by time": (
        rows("unit,hours,strength", sorted(WEAR, key=lambda row: row[1])),
        "degradation",
        "id=unit time=hours measurement=strength",
    ),
    "long, at odd times": (
        rows("wheel id,km,tread", [(u, t + 7 * i, 9 - y) for i, (u, t, y) in enumerate(WEAR)]),
        "degradation",
        "id=wheel_id time=km measurement=tread",
    ),
    "wide": (
        "hours,A,B\n100,1.1,0.9\n200,2.3,1.7\n300,3.2,",
        "degradation",
        "time=hours measurement=A_..._B",
    ),
    "wide, with thousands marks": (
        'hours,A,B\n500,1.1,0.9\n"1,000",2.3,1.7\n"1,500",3.2,2.6',
        "degradation",
        "time=hours measurement=A_..._B",
    ),
    "wide, a row for each unit": (
        "led,0 h,500 h,1000 h\nL1,100,98,95\nL2,100,97,93",
        "degradation",
        "id=led measurement=0_h_..._1000_h",
    ),
    "destructive": (
        rows("newtons,weeks", [(80 - 3 * t + i * 1.7, t) for t in (2, 4, 8) for i in range(5)]),
        "degradation",
        "time=weeks measurement=newtons",
    ),
}


@pytest.fixture
def table(tmp_path):
    def table(content, *needed, **options):
        (tmp_path / "table.csv").write_text(content, encoding="utf-8")
        return read_table(tmp_path / "table.csv", *needed, **options)

    return table


@pytest.mark.parametrize(("content", "kind", "roles"), KINDS.values(), ids=KINDS)
def test_another_kind_is_recognised_and_never_fitted_as_lives(table, read, content, kind, roles):
    found = table(content)
    named = {f"{role}={c.name.replace(' ', '_')}" for role, c in found.roles.items() if c.name}
    assert (found.kind, named) == (kind, set(roles.split()))
    with pytest.raises(rb.InputError, match=f"relbook {kind} ") as refusal:
        read(content)
    first, *_, last = refusal.value.choices.values()
    assert (first, last) == ({"kind": kind}, {"kind": "lifetimes"})


SORTED = [(group, 40 * i + 7 * g + i * i) for g, group in enumerate("ABCDE") for i in range(1, 5)]
LIFETIMES = {
    "sorted lots": rows("lot,hours", SORTED),
    "sorted levels": rows("kV,minutes", [(26 + 2 * "ABCDE".index(g), t) for g, t in SORTED]),
    "ranks in lots": rows("lot,hours,temp,order", [(*row, 80, i % 4 + 1) for i, row in enumerate(SORTED)]),
    "survivors counted last": rows(
        "oven,hours,failed,count", [(*row, *((1, 1), (0, 30))[i % 4 == 3]) for i, row in enumerate(SORTED)]
    ),
    "one constant label": "build,hours,failed\nnew,10,1\nnew,25,1\nnew,31,1\nnew,40,0",
    "strengths by machine": rows("machine,strength", SORTED),
    "plotting positions": rows("hours,median rank", [(100 * i, i / 7) for i in range(1, 7)]),
}


@pytest.mark.parametrize("content", LIFETIMES.values(), ids=LIFETIMES)
def test_sorted_groups_are_still_lifetimes(read, content):
    sample = read(content)
    assert "read as lifetimes" in sample.origin and sample.notes == []


def test_the_user_may_overrule_the_structure(read, table):
    (note,) = read(KINDS["no ends"][0], kind="lifetimes").notes
    assert "as asked, but looks like a repair log" in note
    assert read("pump,hours\nA,9\nA,4\nA,7\nB,7", kind="lifetimes").notes == []
    found = table("a,b,c\n1,5,0.2\n2,9,0.3", id="a", column="b", measurement="c")
    assert (found.kind, [c.name for c in found.roles.values()]) == ("degradation", ["a", "b", "c"])
    assert list(table("plane,hours\n7,50\n7,12", "repairs", gaps="hours", id="plane").roles) == ["gaps", "id"]


def test_a_long_log_is_recognised_from_its_first_and_last_rows(table):
    cells = [(f"E{i}", age, word) for age, word in ((5, "fix"), (9, "fix"), (20, "end")) for i in range(900)]
    assert table(rows("engine,days,event", cells)).kind == "repairs"


@pytest.mark.parametrize(
    ("words", "codes"),
    [
        (("repair", "end"), None),
        ((1, 0), None),
        ((0, 1), None),
        (("korjaus", "loppu"), None),
        ((4, 7), "7=end,*=repair"),
    ],
)
def test_each_row_of_a_log_is_a_repair_or_an_end(table, words, codes):
    found = table(rows("id,time,status", log(*words)), codes=codes)
    events = events_of(found.roles, numbers(found.roles["time"]), found.options.codes, found.account)
    assert list(events) == ["failed"] * len(REPAIRS) + ["running"] * len(AGES)
    assert found.account.cautions == []


def test_wide_tables_are_stacked_without_their_gaps(table):
    for content in ("hours,A,B\n0,1,2\n10,3,4\n20,5,", "unit,0 h,10 h,20 h\nA,1,3,5\nB,2,4,"):
        roles = table(content).roles
        stacked = zip(roles["id"].cells, numbers(roles["time"]), numbers(roles["measurement"]), strict=True)
        assert sorted(stacked) == [("A", 0, 1), ("A", 10, 3), ("A", 20, 5), ("B", 0, 2), ("B", 10, 4)]


def test_units_that_share_a_heading_stay_apart(table):
    assert len(set(table("hours,A,A,B\n0,1,2,1\n10,3,4,5\n20,5,7,8").roles["id"].cells)) == 3


@pytest.mark.parametrize(
    ("content", "roles", "doubt"),
    [
        ("pump,month,repairs\nA,1,1\nA,2,0\nA,3,2\nB,1,0\nB,2,3", {"id", "time", "count"}, ""),
        ("pump,days,count\nA,10,1\nA,25,2\nB,7,1\nC,12,0", {"id", "time", "count"}, ""),
        ("pump,start,stop,count\nA,0,9,2\nA,9,20,1\nC,0,12,0", {"id", "start", "time", "count"}, ""),
        ("pump,days\nA,10\nA,25\nA,25\nB,7\nC,", {"id", "time"}, ""),
        ("hours between failures\n50\n12\n70", {"gaps"}, ""),
        ("days,event\n0,end", {"time", "event"}, ""),
        ("pump,days,kpl\nA,10,1\nA,25,3\nB,7,2\nB,9,1", {"id", "time"}, "--count kpl"),
        ("kone,days\nX,10\nY,25\nX,31", {"time"}, "--id kone"),
    ],
)
def test_the_roles_in_a_table_that_is_known_to_be_a_repair_log(table, content, roles, doubt):
    found = table(content, "repairs")
    assert found.roles.keys() == roles
    assert [doubt in caution for caution in found.account.cautions] == [True] * bool(doubt)
