"""Small stand-ins for files that were once misread or refused, against the readings that come with them."""

import argparse
import shlex

import pytest

from fishdesk import assess
from fishdesk.data.readers._load import load_tables
from fishdesk.data.readers._read import interpret
from fishdesk.ui.commands._data_options import _options, add_data_arguments


@pytest.fixture
def case(shared):
    def read(number, flags=""):
        (path,) = (shared / "data" / "troubles").glob(f"{number}-*")
        parser = argparse.ArgumentParser()
        add_data_arguments(parser)
        files = sorted(map(str, path.iterdir() if path.is_dir() else [path]))
        return interpret(load_tables(files), _options(parser.parse_args([*files, *shlex.split(flags)])))

    return read


def summary(data):
    caught = {year: catch for year, catch in zip(data.years, data.catch, strict=True) if catch is not None}
    counts = [(sum(value is not None for value in index.values), bool(index.errors)) for index in data.indices]
    return min(caught), max(caught), sum(caught.values()), counts


PLAIN, WITH_ERRORS = (12, False), (12, True)


@pytest.mark.parametrize(
    ("number", "flags", "first", "total", "indices"),
    [
        ("01", '--catch "obsC (column F)" --index "obsI (column H)"', 2002, 6737, [(11, False)]),
        ("01", '--catch "obsC (column F)"', 2002, 6737, [(11, False)]),
        ("03", "", 2001, 7070, [PLAIN] * 3),
        ("04", '--catch "Alpha alba"', 2001, 7070, [PLAIN]),
        ("06", "--index meanTrawl --role errTrawl=se", 2001, 7070, [WITH_ERRORS]),
        ("07", "--catch 1", 2001, 7070, [PLAIN, (8, False)]),
        ("08", "", 2001, 7956, []),
        ("08", "--rows sum", 2001, 7956, []),
        ("09", "", 2001, 7176, [PLAIN]),
        ("10", "--rows sum", 2001, 7952, []),
        ("11", "", 2001, 10_605, []),
        ("11", "--where 'Country (Name)=Northland'", 2001, 7070, []),
        ("12", "", 2001, 7070, [WITH_ERRORS, (7, True)]),
        ("13", "", 2001, 7070, [PLAIN]),
        ("14", "", 2001, 7070, [PLAIN]),
        ("17", "", 2001, 7070, []),
        ("20", "", 2001, 7070, [PLAIN]),
        ("21", "--catch berat --rows sum", 2001, 7242, []),
        ("22", "--stock aaa.1 --index SSB", 2001, 7070, [PLAIN]),
    ],
)
def test_right_reading(case, number, flags, first, total, indices):
    assert summary(case(number, flags).settled()) == (first, 2012, total, indices)


@pytest.mark.parametrize(
    ("number", "flags", "right", "never"),
    [
        ("02", "", ["--index none", "--index ssb"], ["meanF", "Recruits"]),
        ("02b", "", ["--index none", "--index SSB"], ["--index F"]),
        ("05", "", ['--catch "Alpha alba"', '--catch "Gamma rubra"'], []),
        ("10", "", ["--rows sum"], []),
        ("15", "--catch Catch", ["--index TOTAL_BIOMASS", "--index MEAN_WGT_CPUE"], ["COUNT"]),
        ("16", "", ["--index Survey", "--index Survey_std_model"], []),
        ("21", "", ["--catch berat --rows sum"], ["tahun"]),
    ],
)
def test_question_offers_the_right_answer_and_its_flags_give_that_answer(case, number, flags, right, never):
    (question,) = case(number, flags).questions
    offered = [line.partition("    #")[0].strip() for line in str(question).splitlines()[1:]]
    assert set(right) <= set(offered) and not any(word in line for word in never for line in offered)
    for line, answer in zip(offered, question.answers, strict=True):
        reading = case(number, f"{flags} {line}")
        assert reading.options == answer.options and not reading.error
        assert question.text not in [later.text for later in reading.questions]


def test_errors_reach_the_index_of_their_name(case):
    data = case("06").settled()
    assert {i.name: i.errors and i.errors[0] for i in data.indices} == {
        "meanTrawl": 0.21,
        "meanLine": 0.26,
        "meanPooled": None,
    }


def test_standardised_version_is_no_error(case):
    assert summary(case("16", "--index Survey,Survey_std_model").settled())[3] == [PLAIN, PLAIN]


def test_quarters_are_kept(case):
    rows = [(row.series, row.time, row.interval, row.value) for row in case("09").settled().timed if row.time < 2002]
    catches = [("catch", 2001 + quarter / 4, 0.25, 103 + quarter) for quarter in range(4)]
    assert rows == [*catches, ("survey", 2001.875, 0, 1.92)]


def test_index_that_starts_first_keeps_its_timing(case):
    data = case("23").settled()
    estimates = assess(data).estimates
    assert data.indices[0].timing == 0.8
    assert (estimates["MSY"], estimates["B_Bmsy"]) == (pytest.approx(96.4, abs=0.05), pytest.approx(0.66, abs=0.005))


@pytest.mark.parametrize(
    ("stock", "indices"),
    [("bigeye", 2), ("bigeye-catch-only", 0), ("blue-marlin", 10), ("swordfish", 7), ("white-marlin", 13)],
)
def test_three_tables_of_catch_index_and_errors_open_with_no_question(shared, stock, indices):
    data = interpret(load_tables(sorted((shared / "reference" / "jabba" / stock).glob("*.csv")))).settled()
    assert len(data.indices) == indices and all(index.errors for index in data.indices)
