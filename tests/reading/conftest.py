import pytest

import relbook as rb
from relbook.reading.cells.outcomes import holds_flags
from relbook.reading.read import read_sample
from relbook.reading.table import read_table


def _endings(path, options, cases=()):
    """The samples that an error's advice can lead to, each with its options and the cases taken as true."""
    try:
        yield read_sample(path, **options, echo=False), options, cases
    except rb.InputError as error:
        for case, more in error.choices.items():
            if more.get("kind", "lifetimes") != "lifetimes":
                continue  # for another command
            assert len(cases) < 4 and options | more != options, f"the advice goes round in a circle: {error}"
            yield from _endings(path, options | more, (*cases, case))


@pytest.fixture
def endings(tmp_path):
    def endings(content):
        (tmp_path / "lives.csv").write_text(content, "utf-8")
        return list(_endings(tmp_path / "lives.csv", {}))

    return endings


@pytest.fixture(autouse=True)
def advice_is_safe(monkeypatch):
    """Follows the advice on every file that any test here sees refused.

    A sample that it ends in must have a caution, or else times that vary and no column of flags passed over.
    """

    def checked(path, column=None, *, echo=True, signed=False, **options):
        options |= {} if column is None else {"column": column}
        try:
            return read_sample(path, **options, echo=echo, signed=signed)
        except rb.InputError as error:
            for sample, given, cases in _endings(path, options) if error.choices else []:
                if sample.n > 1 and not sample.notes:  # one row shows neither variation nor flags
                    table = read_table(path, "lifetimes", **given)
                    passed_over = [c for c in table.unused if holds_flags(c) and c not in table.ignored]
                    assert len(set(sample.times)) > 1 and not passed_over, cases
            raise

    monkeypatch.setattr(rb, "read_sample", checked)


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file."""

    def read(content, **options):
        (tmp_path / "lives.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return rb.read_sample(tmp_path / "lives.csv", **options)

    return read


@pytest.fixture
def units():
    """Lists the lower and upper bound of each of a sample's units, in order."""

    def units(sample):
        entries = zip(sample.lower.round(6), sample.upper.round(6), sample.count, strict=True)
        return sorted((lower, upper) for lower, upper, count in entries for _ in range(int(count)))

    return units
