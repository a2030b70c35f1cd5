"""The commands allow for not knowing the family, check their assumptions, and lead with any failure."""

import re

import numpy as np
import pandas as pd
import pytest

import relbook as rb
from relbook.analysis.wording import quoted

SHARES = (np.arange(30) + 0.5) / 30
LIVES = rb.Weibull(1.6, 900).ppf(SHARES).round()
SPREAD = rb.LogNormal(0, 0.3).ppf((np.arange(6) + 0.5) / 6)


def write(name, **columns):
    pd.DataFrame(columns).to_csv(name, index=False)
    return name


def outcomes(found):
    return {check["name"]: check["severity"] for check in found["checks"][::-1]}


def shows(text, value):
    """Whether any number in the text could be the value, rounded."""
    numbers = re.findall(r"\d[\d,]*(?:\.\d+)?(?:e[+-]\d+)?", text)
    return any(float(number.replace(",", "")) == pytest.approx(value, rel=0.05) for number in numbers)


@pytest.mark.slow
def test_with_no_family_the_conclusions_are_averaged_and_the_estimates_keep_their_meaning(in_json):
    found, ranking = in_json("fit", write("lives.csv", hours=LIVES), "--mission", "300"), rb.compare(LIVES)
    averaged, best = (rb.quantile_interval(fit) for fit in (ranking.average, ranking.best))
    assert found["weights"] == ranking.average.weights and found["notes"] == []
    assert list(found["averaged"]) == ["B10 life", "median life", "survival to 300", "mean life"]
    assert found["averaged"]["B10 life"].keys() == found["estimates"]["B10 life"].keys()
    assert (found["averaged"]["B10 life"]["low"], found["estimates"]["B10 life"]["low"]) == (
        averaged.low,
        best.low,
    )
    assert round(averaged.low, -1) != round(best.low, -1) and quoted(averaged, "hours") in " ".join(
        found["conclusions"]
    )
    given = in_json("fit lives.csv --family weibull")
    assert given["averaged"] == {} and quoted(best, "hours") in " ".join(given["conclusions"])


@pytest.mark.parametrize("family", ["", "--family weibull"])
@pytest.mark.parametrize("slip", [1e4, 1e-5])
def test_a_mistyped_life_is_named_by_its_row_before_anything_else(in_json, family, slip):
    lives = LIVES.copy()
    lives[7] *= slip
    found = in_json(f"fit {write('lives.csv', hours=lives)} {family}")
    assert found["conclusions"][0] == found["notes"][0] and found["notes"][0].startswith("Row 9,")
    assert any(sentence.startswith("Subject to that doubt, the B10") for sentence in found["conclusions"])
    if family:
        without = rb.fit("weibull", np.delete(lives, 7)).law.ppf(0.1)
        assert f"the B10 life is {without:.3g} and not" in found["notes"][0]


@pytest.mark.slow
def test_a_bad_fit_is_said_first_with_what_the_data_show_by_themselves(in_json):
    lives = np.concatenate([rb.Weibull(8, scale).ppf(SHARES) for scale in (10, 100, 1000)])
    found = in_json(f"fit {write('lives.csv', hours=lives)}")
    assert outcomes(found)["fit"] == "failed" and found["conclusions"][0].startswith("The data contradict")
    assert f"the median life is about {np.median(lives):.3g} hours" in found["conclusions"][0]


def stressed(relbook, volts, factors):
    lives = np.concatenate([1e4 / v * factor * SPREAD for v, factor in zip(volts, factors, strict=True)])
    return f"fit {write('test.csv', hours=lives, volts=np.repeat(volts, 6))} --model log(volts)"


@pytest.mark.parametrize(("factors", "culprit"), [([1, 1, 1, 0.1], 80), ([1, 5, 1, 1], 20)])
def test_the_condition_that_breaks_a_formula_is_named_and_left_out(relbook, in_json, factors, culprit):
    line = stressed(relbook, [10, 20, 40, 80], factors)
    found = in_json(f"{line} --at volts=5 --family lognormal")
    assert (
        outcomes(found)["formula"] == "failed"
        and f"breaks down at volts = {culprit}," in found["conclusions"][0]
    )
    assert found["lack_of_fit"]["rows"][1]["value"] == pytest.approx(1e4 / 5)  # the median, from the others
    told = [sentence for sentence in found["conclusions"] if "median life" in sentence]
    assert len(told) == 1 and told[0].startswith(f"Leaving out volts = {culprit},")
    assert "by themselves" in " ".join(in_json(f"{line} --at volts={culprit}")["conclusions"])


def test_three_conditions_cannot_show_which_one_breaks_the_formula(relbook, in_json):
    assert "too few to show which" in in_json(stressed(relbook, [10, 20, 40], [1, 1, 0.1]))["conclusions"][0]
    assert (
        "No one condition"
        in in_json(stressed(relbook, [5, 10, 20, 40, 80], [1, 9, 1, 9, 0.1]))["conclusions"][0]
    )


def test_a_formula_that_holds_passes_and_its_families_are_averaged(relbook, in_json):
    found = in_json(stressed(relbook, [10, 20, 40], [1, 1, 1]), "--at", "volts=10")
    assert outcomes(found) == dict.fromkeys(["formula", "shape", "fit"], "passed")
    assert len(found["weights"]) == 3 and found["averaged"]["median life"]["method"] == "model-averaged"


def test_a_temperature_is_taken_in_its_own_unit_and_the_answer_says_which(in_json):
    frame = pd.read_csv("motorettes.csv")
    for name, heading in (("kelvin.csv", "temp_K"), ("bare.csv", "temp")):
        frame.assign(temp=frame.temp + 273.15).rename(columns={"temp": heading}).to_csv(name, index=False)
    found = in_json("fit kelvin.csv --family weibull --model arrhenius(temp_K) --at temp_K=130C")
    assert found["estimates"]["B10 life"]["value"] == pytest.approx(22796.95, rel=1e-5)  # from survreg
    assert "taken in kelvin" in " ".join(found["conclusions"]) and found["model"]["at"] == {"temp_K": 403.15}
    assert "look like kelvin" in " ".join(
        in_json("fit bare.csv --family weibull --model arrhenius(temp)")["notes"]
    )


@pytest.mark.slow
def test_a_life_far_beyond_the_data_is_withheld_on_every_path(relbook, in_json):
    hours, count = [100, 180, 250, 400, 500, 20, 90, 210, 450, 500], [1, 1, 1, 1, 5, 1, 1, 1, 1, 2000]
    write("lots.csv", hours=hours, failed=np.less(hours, 500) * 1, count=count, lot=np.repeat(["A", "B"], 5))
    pd.read_csv("lots.csv")[5:].drop(columns="lot").to_csv("b.csv", index=False)
    for line in ("fit b.csv --family weibull", "fit lots.csv --family weibull --by lot"):
        found, text = in_json(line), relbook(line).output
        b10 = (
            found["groups"]["rows"][1]["b10"]
            if "groups" in found
            else found["estimates"]["B10 life"]["value"]
        )
        assert b10 > 1e5 and not shows(text, b10) and re.search(r"0.20% .* of the units", text)
        assert "far beyond them" in " ".join(found["notes"])
        assert "Type I" in " ".join(found["assumptions"]) and "Type I" not in " ".join(found["notes"])


@pytest.mark.slow
def test_each_group_is_checked_and_averaged_as_a_file_of_its_own_would_be(in_json):
    lives = np.append(LIVES, 5 * LIVES)
    lives[40] *= 1e4
    found = in_json(f"fit {write('lots.csv', hours=lives, lot=np.repeat(['A', 'B'], 30))} --by lot")
    assert found["conclusions"][0].startswith("For lot B: Row 42,")
    alone = rb.compare(LIVES, ["weibull", "lognormal", "loglogistic"]).average
    assert found["groups"]["rows"][0]["b10_low"] == pytest.approx(rb.quantile_interval(alone).low)


def test_row_numbers_do_not_explain_the_lives(in_json, tmp_path):
    rows = [f'"{i}",{100 * i},{count}' for i, count in enumerate([6, 11, 14, 8, 3], 1)]
    (tmp_path / "table.csv").write_text("\n".join(['"","hours","count"', *rows]))
    assert in_json("fit table.csv")["notes"] == []


@pytest.mark.slow
def test_wear_out_is_not_claimed_while_the_shape_may_be_1(in_json):
    few = write("few.csv", hours=[230, 450, 610], failed=[1, 0, 1], count=[1, 12, 2])
    for options in ((), ("--family", "weibull")):
        assert "as it may be constant" in " ".join(in_json("fit", few, *options)["conclusions"])
    many = in_json("fit", write("many.csv", hours=LIVES), "--family", "weibull")
    assert "the units wear out" in " ".join(many["conclusions"])


def test_no_life_is_given_beyond_the_condition_that_breaks_the_formula(relbook, in_json):
    line = stressed(relbook, [10, 20, 40, 80], [0.1, 1, 1, 1]) + " --family lognormal"
    for volts, is_given in ((5, False), (15, False), (20, True), (100, True)):
        found = in_json(f"{line} --at volts={volts}")
        assert any("the median life" in sentence for sentence in found["conclusions"]) == is_given
        assert found["estimates"]["median life"]["notes"][0].startswith("The data reject the formula")


def test_spares_come_from_the_conditions_at_which_the_formula_holds(relbook, in_json):
    line = stressed(relbook, [10, 20, 40, 80], [1, 1, 1, 0.1]) + " --family lognormal --horizon 300"
    running = pd.DataFrame({"hours": [700] * 20 + [2], "volts": [10] * 20 + [80], "failed": 0})
    frame = pd.concat([pd.read_csv("test.csv").assign(failed=1), running])
    frame.to_csv("test.csv", index=False)
    found, sound = in_json(line), rb.regress("lognormal", frame[frame.volts < 80], "log(volts)")
    assert found["forecast"]["rows"][0]["expected"] == pytest.approx(rb.forecast(sound, 300).value)
    assert "leaves out the survivors with volts = 80" in " ".join(found["notes"])


def test_a_forecast_names_a_group_that_it_leaves_out(in_json):
    hours, count = [100, 180, 250, 300, 420, 500, 500], [1] * 5 + [10, 60]
    write("lots.csv", hours=hours, failed=np.less(hours, 500) * 1, count=count, lot=[*"AAAAAAB"])
    notes = " ".join(in_json("fit lots.csv --by lot --horizon 200 --family weibull")["notes"])
    assert "leaves out the survivors with lot B" in notes and "bootstrap" not in notes


def test_a_shape_that_the_data_cannot_settle_is_said_to_be_assumed(in_json):
    write("once.csv", start=[0, 100], end=[100, None], count=[5, 45])
    assert outcomes(in_json("fit once.csv"))["shape"] == "caution"


@pytest.mark.slow
def test_a_regression_withholds_its_far_lives_and_claims_no_age_as_observed(relbook):
    hours, count = [10, 200, 900, 1000, 2, 30, 100, 600, 1000], [1, 1, 1, 300, 1, 1, 1, 1, 100]
    write("test.csv", hours=hours, failed=np.less(hours, 1000) * 1, count=count, volts=[10] * 4 + [20] * 5)
    text = relbook("fit test.csv --model log(volts) --at volts=5 --family lognormal").output
    model = rb.regress("lognormal", pd.read_csv("test.csv"), "log(volts)")
    assert not any(shows(text, model.at(volts=v).law.ppf(0.5)) for v in (5, 10))
    assert "too far beyond the data" in text and "age observed" not in text


@pytest.mark.slow
def test_a_stress_whose_lives_do_not_overlap_is_not_taken_for_a_band_of_time(in_json):
    cycles = np.array([806, 598, 686, 1024, 917, 51, 94, 139, 143, 57, 19, 9, 23, 30, 11])
    found = in_json(f"fit {write('sn.csv', stress=np.repeat([200, 300, 400], 5), cycles=cycles)}")
    assert found["explaining_column"]["column"] == "stress"
    assert not in_json(f"fit {write('sn.csv', grade=np.repeat([1, 2, 3], 5), cycles=cycles)}")[
        "explaining_column"
    ]


def test_groups_get_the_mission_and_any_doubt_about_them_all(in_json):
    hours, lot, maker = [*LIVES, *LIVES * 20], np.tile(["A", "B"], 30), np.repeat(["X", "Y"], 30)
    write("lots.csv", hours=hours, lot=lot, maker=maker)
    said = in_json("fit lots.csv --family weibull --by lot --mission 100")["conclusions"]
    lives = [sentence for sentence in said if "lot A" in sentence]
    assert "'maker' explains" in said[0] and any("surviving to 100" in sentence for sentence in lives)
    assert all(sentence.count("Subject to that doubt") == 1 for sentence in lives)
