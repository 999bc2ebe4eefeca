"""A column whose heading means nothing to the readers costs a question, in which the right reading is offered."""

import pytest
from text_tables import grids, read

from fishdesk.data.readers._options import ReadOptions
from fishdesk.data.readers._read import interpret

CATCH = (410, 520, 380, 660, 590, 470)
OTHER = (31, 12, 55, 20, 47, 38)
CPUE = (2.1, 1.7, 1.9, 1.2, 1.4, 1.6)
ERRORS = (0.21, 0.35, 0.18, 0.27, 0.31, 0.24)


def table(header, *columns, rows_a_year=1):
    rows = zip(*columns, strict=True)
    return "\n".join([header, *(",".join(map(str, (2001 + n // rows_a_year, *row))) for n, row in enumerate(rows))])


def offered(texts, **options):
    (question,) = interpret(grids(texts), ReadOptions(**options)).questions
    readings = (interpret(grids(texts), answer.options) for answer in question.answers)
    return [reading.data for reading in readings if reading.data and not reading.questions]


@pytest.mark.parametrize("name", ["utkast", "rec", "Spain", "Total"])
def test_unknown_amounts_may_be_more_of_the_catch_or_the_catch(name):
    readings = offered(table(f"year,landings,{name},cpue", CATCH, OTHER, CPUE))
    with_index = {data.catch[0] for data in readings if [index.name for index in data.indices] == ["cpue"]}
    assert with_index == {410, 441, 31}


def test_unknown_amounts_in_trip_records_are_asked_about():
    text = table("year,catch,utkast", CATCH, OTHER, rows_a_year=3)
    assert {data.catch[0] for data in offered(text, rows="sum")} >= {1310, 1408}


def test_unknown_fleet_is_offered_in_the_sum_of_the_others():
    text = table("year,catch A,catch B,utkast", CATCH, CATCH[::-1], OTHER)
    assert {410 + 470, 410 + 470 + 31} <= {data.catch[0] for data in offered(text)}


@pytest.mark.parametrize(
    ("header", "columns", "errors"),
    [
        ("cpue,se,sigma", (ERRORS, ERRORS[::-1]), {0.21, 0.24, None}),
        ("cpue,n,se", (OTHER, ERRORS), {0.21, None}),
        ("cpue,cpue.feil", ((0.2,) * 6,), {0.2, None}),
        ("cpue,feil", ((0.2,) * 6,), {0.2, None}),
    ],
)
def test_errors_are_neither_picked_nor_dropped_by_default(header, columns, errors):
    readings = offered(table(f"year,catch,{header}", CATCH, CPUE, *columns))
    assert {data.indices[0].errors and data.indices[0].errors[0] for data in readings} == errors


def test_errors_in_a_file_of_indices_are_no_index_by_its_title_alone():
    texts = {"catch.csv": table("year,catch", CATCH), "survey.csv": table("year,Tokt,Feil", OTHER, ERRORS)}
    likeliest, *others = offered(texts)
    assert [index.name for index in likeliest.indices] == ["Tokt"]
    assert any(data.indices and data.indices[0].errors == ERRORS for data in others)


def test_columns_that_are_accounted_for_raise_no_question():
    rounded = [round(error, 1) + 0.001 * n for n, error in enumerate(ERRORS)]
    text = table("year,catch,cpue,se,cv,TAC,zz", CATCH, CPUE, rounded, rounded, OTHER, (7,) * 6)
    data = read(text)
    assert (data.catch, [index.values for index in data.indices]) == (CATCH, [CPUE])


def test_the_catch_in_another_unit_is_no_index():
    likeliest, _ = offered(table("year,harvest,biomass", CATCH, [value * 0.0033 for value in CATCH]))
    assert (likeliest.catch, likeliest.indices) == (CATCH, ())


def test_likeliest_sum_leaves_out_numbers_of_fish_and_shares():
    numbers = [900 * value + n for n, value in enumerate(OTHER)]
    text = table("year,trawl,sport.N,sport.mt,proportion sport", CATCH, numbers, OTHER, ERRORS)
    assert offered({"catch.csv": text})[0].catch[0] == 441


def test_index_is_offered_with_its_errors_where_nothing_has_a_heading():
    texts = {"Ct.txt": table("", CATCH), "S2t.txt": table("", OTHER, ERRORS)}
    readings = offered(texts)
    assert all(data.catch == CATCH for data in readings)
    assert any(
        data.indices and (data.indices[0].values, data.indices[0].errors) == (OTHER, ERRORS) for data in readings
    )


def test_family_of_columns_is_summed_without_a_part_of_one():
    part = [value - 7 * n for n, value in enumerate(CATCH)]
    text = table("year,H.Com,H.Sub,H.Sub.l,weir,tower", OTHER, CATCH, part, CPUE, CPUE[::-1])
    assert 441 in {data.catch[0] for data in offered(text)}
