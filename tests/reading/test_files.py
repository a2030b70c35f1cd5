"""Code pages, HTML tables, gzip, page breaks, and lists one below the other."""

import gzip
import subprocess
import sys
from math import inf

import pandas as pd
import pytest

import relbook as rb


def gzipped(raw):
    """With no time stamp, which would give the tests other ids in each worker."""
    return gzip.compress(raw, mtime=0)


# A header, and the two words of its second column.
WORDS = {
    "gbk": ["寿命(小时);状态;失效;截尾", "时间;温度;高;低"],
    "big5": ["壽命(小時);狀態;失效;設限", "時間;樣品;甲;乙"],
    "shift_jis": ["寿命(時間);状態;故障;打切り", "サイクル数;結果;破断;未破断"],
    "euc_kr": ["수명(시간);상태;고장;중단", "수명;lot;A;B"],
    "cp1251": ["Наработка, ч;Отказ;да;нет", "ВРЕМЯ;ОТКАЗ;A;B"],
    "koi8_r": ["Наработка, ч;Отказ;да;нет", "часы;отказ;A;B"],
    "cp866": ["время;статус;отказ;работает"],
    "cp1250": [
        "Životnost;Stav;porucha;běží",
        "čas;lot;A;B",
        "Trwałość;Stan;awaria;działa",
        "Idő;Állapot;hibás;működik",
    ],
    "iso8859_2": ["Trwałość;Próbka;awaria;działa"],
    "cp1253": ["Ώρες;Κατάσταση;βλάβη;λειτουργεί"],
    "cp1252": [
        "Time (µs);lot;A;B",
        "hours;Temp (°C);A;B",
        "N/mm²;Größe;½;¼",
        "Durée;Modèle;à;é",
        "Duração;Peça;não;sim",
        "Años;Nº;sí;¿qué?",
        "Levetid (år);Prøve;Ø;£",
        "hours;tester;Hélène;Søren",
        "Käyttöikä;remark;it’s ok;“worn”",
    ],
}


@pytest.mark.parametrize(
    ("page", "words"), [(page, each) for page in WORDS for each in WORDS[page]], ids=ascii
)
def test_a_code_page_is_recognised_from_a_few_words(read, page, words):
    time, other, *cells = words.split(";")
    content = f"{time};{other}\r\n12,5;{cells[0]}\r\n40;{cells[1]}\r\n".encode(page)
    sample = read(content, column=time, keep=other)
    assert (list(sample.times), list(sample.covariates[other])) == ([12.5, 40], cells)
    assert ("text taken as" in sample.origin) == (page != "cp1252")


def test_a_code_page_is_recognised_from_words_far_down_a_long_file(read):
    content = "hours,lot\n" + "12,A\n" * 30_000 + "40,Наработка партии\n" * 30_000
    assert set(read(content.encode("koi8_r")).covariates["lot"]) == {"A", "Наработка партии"}


@pytest.mark.parametrize(
    ("page", "header", "label"), [("cp1251", "Насос,Наработка", "Н"), ("gbk", "编号,时间", "泵")]
)
def test_one_letter_in_every_row_does_not_outweigh_the_header(read, page, header, label):
    content = header + "".join(f"\n{label}{i},{7 * i}.5" for i in range(1, 90))
    assert read(content.encode(page)).covariates.iloc[0, 0] == label + "1"


def test_a_given_or_declared_encoding_is_followed(read):
    assert "Ðåñóðñ" in read("Ресурс\n5\n7".encode("cp1251"), encoding="cp1252").origin
    page = '<meta charset="windows-1253"><table><tr><th>Χρόνος<tr><td>5<tr><td>7</table>'
    assert "Χρόνος" in read(page.encode("cp1253")).origin


def test_utf8_does_not_load_the_detector(tmp_path):
    (tmp_path / "a.csv").write_text("寿命\n5\n7", "utf-8")
    code = "import sys, relbook; relbook.read_sample('a.csv'); assert 'chardet' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)


LIVES = [(12, 12), (30, 30), (45, 45), (50, inf), (70, inf)]
ONE, TWO = "hours,failed\n12,1\n50,0\n", "hours,failed\n30,1\n45,1\n70,0\n"
IDS = "id,hours,failed\nA1,12,yes\nA2,50,no\n", "id,hours,failed\nA3,30,yes\nA4,45,yes\nA5,70,no\n"
FRAME = pd.DataFrame({"hours": [12, 50, 30, 45, 70], "failed": [True, False, True, True, False]})


def table(text):
    return "<table>" + "".join("<tr><td>" + line.replace(",", "<td>") for line in text.split()) + "</table>"


FILES = {
    "repeated header": ONE + TWO,
    "with labels": "".join(IDS),
    "form feed": ONE + '\f"hours","failed"' + TWO[12:],
    "form feed for a line end": ONE.strip() + "\f" + TWO,
    "page numbers": f"{ONE}\nPage 1 of 2\n\f\n{TWO}\nPage 2 of 2\n",
    "page numbers with dashes": f"{IDS[0]}- 1 -\n{IDS[1]}- 2 -\n",
    "headings and footers": "".join(
        f"Pump life test,,Page {i}\nPrinted,2024-05-01\n\n{page}\nConfidential\n"
        for i, page in enumerate(IDS, 1)
    ),
    "wide headings": f"Acme,Life test,Page 1\n{ONE}--- page break ---\nAcme,Life test,Page 2\n{TWO}",
    "continued": f"Table 4\n{ONE}(continued on next page)\nTable 4 (continued)\n{TWO}",
    "units on each page": (ONE + TWO).replace("hours,failed", "life,failed\nh,-"),
    "printed with spaces": f"Rig 4 report   Page 1\n{ONE}Rig 4 report   Page 2\n{TWO}".replace(",", "   "),
    "one column": "hours\n12\n50+\nSeite 1 von 2\nhours\n30\n45\n70+\nSeite 2 von 2",
    "empty last page": ONE + TWO + "hours,failed\n",
    "two lists": "Failures\n12\n30\n45\nSuspensions\n50\n70",
    "suspensions first": "Suspensions:\n50\n70\n\nFailures:\n12\n30\n45",
    "titled lists": "Pump test\n\nFailure times,\n12,\n30,\n45,\n"
    "\nUnits taken off test,\nCensored times,\n50,\n70,",
    "lists on one line": "Failures (3)\n12, 30, 45\n\nSurvivors (2)\n50, 70",
    "lists with spaces": "Times to failure\n12 30 45\n-----\nSuspended units\n50 70",
    "lists with headers": "FAILED\nid,hours\nA1,12\nA3,30\nA4,45\n\nSUSPENDED\nid,hours\nA2,50\nA5,70",
    "lists under one header": "id,hours\nFailures\nA1,12\nA3,30\nA4,45\nSuspensions\nA2,50\nA5,70",
    "lists with a name each": "Failures\nhours\n12\n30\n45\nSuspensions\nhours\n50\n70",
    "HTML from pandas": FRAME.to_html(),
    "HTML without end tags": "<!DOCTYPE html><title>9</title><h1>Rig 4</h1>" + table(ONE + TWO) + "<p>2 rigs",
    "HTML pages": f"{table(ONE)}<p>Page 2</p>{table(TWO)}",
    "HTML in a frame": f"<TABLE><TR><TD>{table(ONE + TWO).upper()}</TD></TR></TABLE>",
    "HTML lists": f"<h2>Failures</h2>{table('hours 12 30 45')}<h2>Suspensions</h2>{table('hours 50 70')}",
    "gzip": gzipped((ONE + TWO).encode("utf-16")),
    "gzip in two parts": gzipped(ONE.encode()) + gzipped(TWO.encode()),
}


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_the_same_lives_in_any_file(read, units, content):
    sample = read(content)
    assert (units(sample), sample.notes) == (LIVES, [])


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (f"{ONE}Page 2\nSecond lot\n{TWO}", "Row 5 ('Second lot')"),
        (f"{ONE}Acme Ltd,Test report\n{TWO}", "Row 4 ('Acme Ltd Test report')"),
        ("Failures\n12\n30\n45\nlost record\nSuspensions\n50\n70", "Row 5 ('lost record')"),
        ("Lot A\nFailures\n12\nSuspensions\n50\n\nLot B\nFailures\n30\n45\nSuspensions\n70", "'Lot B'"),
    ],
)
def test_a_title_that_could_matter_gets_a_caution(read, units, content, named):
    sample = read(content)
    assert units(sample) == LIVES and len(sample.notes) == 1 and named in sample.notes[0]


def test_a_heading_gives_the_unit_and_a_list_may_be_empty(read):
    sample = read("Failures (days)\n12\n30\nSuspensions\nnone")
    assert (sample.n, sample.failures, sample.unit) == (2, 2, "days")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"Oven at 85\n{ONE}Oven at 125\n{TWO}", "row 5: a second table .* 'Oven at 125'"),
        (f"{IDS[0]}A9,,yes\nPage 2\n{IDS[1]}", "row [45]: "),
        ("hours\n12\n30\nUnits still running\nhours\n50", "row 4: a second table"),
        ("<table><tr><th>hours<tr><td>5<tr><td>7<br>100</table>", "row 3: '7; 100'"),
        ("hours\n12\nn/a\nhours\n30", "row 3: 'n/a'"),
        ("hours\n12\n30\nhours,failed\n45,1", "row 4: "),
        ("Failures\n12\nn/a\nSuspensions\n50", "row 3: 'n/a'"),
        ("Failures\n12\n30\nLeft censored\n5\nSuspensions\n50", "row 4: 'Left censored'"),
        ("8\n9\nFailures\n12\nSuspensions\n50", "row 1: .* neither"),
        ("Failures (hours)\n12\nSuspensions (days)\n50", "different units"),
        ("Failures\nid,hours\nA,12\nSuspensions\nid,days\nB,50", "row 4: .* differ"),
        ("<table><tr><th>cycles<tr><td>5<tr><td>10<sup>6</sup></table>", r"row 3: '10\^6'"),
        ("<table><tr><th>hours<th>count<tr><td>5<td rowspan=2>4<tr><td>7</table>", "row 3: .* is merged"),
        ("<table><tr><td rowspan=9999 colspan=9999>5</table>", "more than the limit"),
        (gzipped(ONE.encode())[:-9], "gzip file is damaged"),
        (gzipped(b"1" * 10**6) * 5000, "unpacks to more than the limit of 250 MB"),
    ],
    ids=lambda value: ascii(value[:30]),
)
def test_what_cannot_be_read_for_certain_is_refused(read, content, message):
    with pytest.raises(rb.InputError, match=message):
        read(content)


def test_html_cells_are_their_text(read):
    sample = read(
        "<html><style>td {width: 5px}</style><table><tr><td colspan=2>Rig 4<tr><th>lot<th>Life<br>(h)"
        "<tr><td rowspan=2>&lt;b&gt;A&amp;B<script>x = '<td>1'</script><td>&nbsp;<b>1</b>2"
        "<tr><td>&gt;50<!-- 9 --><tr><td><a href='lot.html'>=C1</a><img src='lot.png'><td>30</table>"
    )
    assert (list(sample.times), sample.failures, sample.unit) == ([12, 50, 30], 2, "hours")
    assert list(sample.covariates["lot"]) == ["<b>A&B", "<b>A&B", "=C1"]


@pytest.mark.parametrize("labels", [["Premium", "Standard"], ["Low", "Average"], ["Min", "Max", "Max"]])
def test_groups_may_have_the_names_of_statistics(read, labels):
    content = "hours,duty\n" + "".join(f"{7 * i + 3},{d}\n" for i, d in enumerate(labels * 4))
    assert read(content, keep="duty").covariates.duty.tolist() == labels * 4


def test_columns_of_one_name_get_advice_that_can_be_followed(read):
    content = "hours,hours\n12,40\n30,7\n25,90"
    with pytest.raises(rb.InputError, match="cannot tell which") as error:
        read(content)
    first, second = (read(content, **each) for each in error.value.choices.values())
    assert (list(first.times), list(second.times), second.unit) == ([12, 30, 25], [40, 7, 90], "hours")
    assert "'hours (column 1)' has no heading of its own" in second.notes[0]
    assert not read(content, column="hours (column 2)", ignore="hours (column 1)").notes


def test_covariates_of_one_name_are_all_kept(read):
    content = "hours,lot,lot\n12,A,x\n30,B,y\n25,A,y"
    assert list(read(content).covariates) == ["lot", "lot'"]
    assert read(content, keep="lot (column 3)").covariates["lot (column 3)"].tolist() == ["x", "y", "y"]


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_columns_with_no_header_are_named_by_position(read, units, separator):
    content = "35,1,2\n78,0,4\n120,1,1".replace(",", separator)
    with pytest.raises(rb.InputError, match="no header") as error:
        read(content)
    assert {"column": "column 1"} in error.value.choices.values()
    assert {"column": "column 2"} not in error.value.choices.values()
    assert "'column 3' has no heading" in read(content, column="column 1", event="column 2").notes[0]
    sample = read(content, column="column 1", event="column 2", count="column 3")
    assert units(sample) == units(read("time,failed,count\n35,1,2\n78,0,4\n120,1,1")) and not sample.notes


def test_pairs_with_no_header_can_be_read_either_way(read):
    content = "120,1\n340,0\n410,1"
    with pytest.raises(rb.InputError, match="decimal comma") as error:
        read(content)
    numbers, columns = error.value.choices.values()
    assert list(read(content, **numbers).times) == [120.1, 340.0, 410.1]
    assert read(content, **columns, column="column 1", censored="column 2").event.tolist() == [0, 1, 0]


def test_lines_that_could_be_a_list_are_columns_once_one_is_named(read):
    content = "35 70 52\n78 40 91\n20 66 13"
    assert read(content).n == 9
    (choice,) = read(content).notes[0].choices.values()
    assert list(read(content, **choice).times) == [35, 78, 20]


def test_a_long_list_with_a_late_line_of_two_numbers_gets_a_caution(read):
    sample = read("".join(f"{i * 37 % 101 + 2.5}\n" for i in range(250)) + "5.5\t6.5")
    assert sample.n == 252 and "read as one list of 252 values" in sample.notes[0]


def test_a_repair_log_needs_no_header(tmp_path):
    (tmp_path / "a.csv").write_text("A,10,repair\nA,25,repair\nA,31,end\nB,7,repair\nB,40,end")
    log = rb.read_repairs(tmp_path / "a.csv", id="column 1", column="column 2", event="column 3")
    assert "2 systems, 3 repairs" in log.origin


def test_codes_may_hold_an_equals_sign(read):
    content = "hours,status\n12,R=open\n30,R=nom\n25,R=open"
    sample = read(content, event="status", codes="r=nom=running,r=open=failed")
    assert sample.event.tolist() == [True, False, True]
