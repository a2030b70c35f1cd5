"""Following an error's advice gives the right sample, a caution or another error."""

import re
import shlex

import pytest

import relbook as rb

# Each refused file, and its units and failures. Where the file itself could mean several things, a choice is
# a question of fact for its owner, and each meaning is listed with the words of the choice that states it.
REFUSED = {
    "time,status\n100,2\n150,2\n210,1": (3, 2),
    "hours,event\n70,0\n33,2\n41,1": (3, 2),
    "hours,failed\n70,1\n33,2\n41,1": (3, 2),
    "hours,failed,checked\n100,1,50\n200,4,50\n300,7,50": (150, 12),
    "hours,failed,kpl\n100,1,52\n200,4,47\n300,7,50": (149, 12),
    "hours,weight\n100,3\n200,4": (7, 7),
    "hours,failure mode\n1,1\n9,2": (2, 2),
    "hours,failure mode\n1,seal\n9,": (2, 1),
    "hours,result\n1,NOK\n9,OK": (2, 1),
    "hours,units on test\n1,50\n2,48": (50, 2),
    "hours,units,failed\n1,50,1\n2,49,0\n3,49,1": (50, 2),
    "celsius,kesto\n80,310\n80,290\n125,70\n125,95": (4, 4),
    "stress,Nf\n300,12000\n250,45000": (2, 2),
    "stress,N\n300,12000\n250,45000": (2, 2),
    "hours,status\n1,1\n2,0\n3,1": {"it does": (3, 2), "still running": (3, 1)},
    "hours,event\n1,rikki\n2,ehjä\n3,rikki": {"'rikki' means failed": (3, 2), "'ehjä' means failed": (3, 1)},
    "hours,status\n1,failed\n2,pulled": {"still running": (2, 1), "means failed": (2, 2)},
    "hours,removed\n35,1\n78,0\n90,1": {"unfailed": (3, 1), "unit failed": (3, 2), "counts": (5, 3)},
    "age,tested,failed\n10,9,1\n20,8,2": {"its own": (17, 3), "went on": (9, 3)},
    "hours,on test,failures\n10,9,1\n20,9,2": {"its own": (18, 3), "running totals": (9, 2)},
    "time,n,failures\n4,13,3\n9,10,2": {"still on test": (13, 5), "inspected once": (23, 5)},
    "start,stop,event\n0,50,1\n20,120,0": (2, 1),
    "from,to,failed,survived\n0,50,3,10\n50,120,1,9": {"they left": (23, 4)},
    "hours,failed,removed\n1,1,2\n3,0,1": {"further units": (5, 1), "own unit": (2, 1)},
    "hours,type\n1,F\n2,S\n3,?": {"still running": (3, 1), "means failed": (3, 2)},
    "time,x7\n1,1\n2,0\n3,1": {"it does": (3, 2), "still running": (3, 1), "neither": (3, 3)},
    "previous check,hours,failed\n20,35,1\n78,78,0": (2, 1),
    "12.5\t1\n15\t0\n19\t1": {"it does": (3, 2), "still running": (3, 1), "neither": (3, 3)},
    "pump,hours\nA,10\nA,25\nA,31\nB,7\nB,40": {"a life of its own": (5, 5)},
}
TIMES = {"stress,Nf": [12000, 45000], "stress,N": [12000, 45000], "celsius,kesto": [310, 290, 70, 95]}


@pytest.mark.parametrize(("content", "right"), REFUSED.items(), ids=[c.partition("\n")[0] for c in REFUSED])
def test_advice_never_ends_in_a_silent_misreading(endings, content, right):
    for sample, _, cases in endings(content):
        assert cases, "the file should be refused"
        if not sample.notes:
            meant = next(v for k, v in right.items() if k in cases[-1]) if isinstance(right, dict) else right
            assert (sample.n, sample.failures) == meant, cases
            assert list(sample.times) == TIMES.get(content.partition("\n")[0], list(sample.times)), cases


@pytest.mark.parametrize("content", REFUSED)
def test_a_message_names_just_the_options_that_it_keeps_as_data(read, content):
    try:
        messages = [(note, getattr(note, "choices", {})) for note in read(content).notes]
    except rb.InputError as error:
        messages = [(str(error), error.choices)]
    for text, choices in messages:
        typed = [shlex.split(flags) for flags in re.findall(r"use (?:relbook \w+ FILE )?(--.*?) \(", text)]
        given = [{k[2:].replace("-", "_"): v for k, v in zip(t[::2], t[1::2], strict=True)} for t in typed]
        assert given == list(choices.values())


@pytest.mark.parametrize(
    ("content", "options", "doubt"),
    [
        ("time,status\n100,2\n150,2\n210,1", {"count": "status"}, "no unit was read as a survivor"),
        ("time,status\n100,2\n150,2\n210,1", {"ignore": "status"}, "every unit was counted as a failure"),
        ("celsius,kilohours\n80,3.1\n125,0.7", {"column": "celsius"}, "--column kilohours"),
    ],
)
def test_a_wrong_option_gets_a_caution(read, content, options, doubt):
    assert doubt in read(content, **options).notes[0]
