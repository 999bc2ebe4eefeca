"""Columns that are easily lost or mistaken beside a catch: small indices, errors, counters and a model's fits."""

import pytest
from text_tables import grids, read

from fishdesk.core.errors import InputError
from fishdesk.data.readers._read import interpret

NORTH = (410, 520, 380, 730, 810, 570, 690, 600, 340, 480, 550, 620)
SOUTH = (150, 90, 210, 170, 130, 260, 110, 190, 240, 120, 160, 200)
INDEX = (1.66, 1.43, 1.71, 1.02, 0.88, 1.21, 0.97, 0.91, 1.35, 1.12, 1.28, 1.05)
ERRORS = (0.21, 0.18, 0.19, 0.25, 0.17, 0.22, 0.24, 0.16, 0.23, 0.27, 0.2, 0.15)
FITTED = tuple(round(1.6 - 0.05 * n, 2) for n in range(12))


def table(**columns):
    lines = zip(range(2001, 2013), *columns.values(), strict=True)
    return "\n".join([",".join(["year", *columns]), *(",".join(map(str, line)) for line in lines)])


def offered(texts):
    """The indices and errors of each answer that gives data."""
    (question,) = interpret(grids(texts)).questions
    readings = (interpret(grids(texts), answer.options) for answer in question.answers)
    return [[(index.values, index.errors) for index in own.data.indices] for own in readings if own.data]


def test_an_index_does_not_hide_in_the_rounding_of_a_total():
    total = [north + south for north, south in zip(NORTH, SOUTH, strict=True)]
    assert [(INDEX, None)] in offered(table(Utara=NORTH, Selatan=SOUTH, Kelimpahan=INDEX, catch=total))


@pytest.mark.parametrize("heading", ["index", "Year.Ind"])
def test_a_counter_is_no_index(heading):
    data = read(table(catch=NORTH, cpue=INDEX, **{heading: range(7, 19)}))
    assert [index.name for index in data.indices] == ["cpue"]
    assert any("rising by one" in note for note in data.notes)


@pytest.mark.parametrize("between", [{}, {"Nilai": SOUTH}, {"index": range(12)}])
def test_errors_before_their_index_are_asked_about(between):
    assert [(INDEX, ERRORS)] in offered(table(catch=NORTH, **between, se=ERRORS, cpue=INDEX))


@pytest.mark.parametrize("columns", [{"Utara": INDEX, "Galat": ERRORS}, {"Galat": ERRORS, "Utara": INDEX}])
def test_unknown_fractions_in_a_file_of_indices_may_be_errors(columns):
    assert [(INDEX, ERRORS)] in offered({"catch.csv": table(catch=NORTH), "cpue.csv": table(**columns)})


def test_residuals_in_a_file_of_indices_are_left_out():
    residuals = [round(seen - fit, 2) for seen, fit in zip(INDEX, FITTED, strict=True)]
    data = read({"catch.csv": table(catch=NORTH), "cpue.csv": table(Utara=INDEX, Sisa=residuals)})
    assert [index.values for index in data.indices] == [INDEX]


def test_fitted_values_are_not_read_in_place_of_the_observed():
    files = {"catch.csv": table(catch=NORTH), "cpue.csv": table(fleet=[16] * 12, Obs=INDEX, Exp=FITTED, SE=ERRORS)}
    assert [(INDEX, ERRORS)] in offered(files)


def test_a_series_own_name_goes_before_the_label_of_its_rows():
    files = {"catch.csv": table(catch=NORTH), "cpue.csv": table(fleet=["LL"] * 12, Obs=INDEX, biomass=FITTED)}
    assert [index.values for index in read(files, index=("LL",)).indices] == [INDEX]


def test_unnamed_indices_with_the_same_ups_and_downs_are_asked_about():
    alike = [round(value * (1.03 if n % 3 else 0.97), 2) for n, value in enumerate(INDEX)]
    with pytest.raises(InputError, match="may be the same data"):
        read({"catch.csv": table(catch=NORTH), "cpue.csv": table(Amatan=INDEX, Dugaan=alike)})


def test_cvs_above_one_are_flagged():
    notes = read(table(catch=NORTH, cpue=INDEX, cv=[round(error / 0.15, 2) for error in ERRORS])).notes
    assert any(note.startswith("Check 'cv'") for note in notes)


def test_a_file_of_catches_may_hold_the_effort():
    rates = tuple(catch / effort for catch, effort in zip(NORTH, SOUTH, strict=True))
    assert [(rates, None)] in offered({"catch.csv": table(Produksi=NORTH, Upaya=SOUTH)})


@pytest.mark.parametrize("order", ["Bolu Kapa Dewi Fulo", "Bolu Dewi Kapa Fulo"])
def test_several_unknown_indices_are_offered_with_their_errors(order):
    second = tuple(value / 100 for value in SOUTH[::-1]), ERRORS[::-1]
    columns = {"Bolu": INDEX, "Kapa": ERRORS, "Dewi": second[0], "Fulo": second[1]}
    assert [(INDEX, ERRORS), second] in offered(table(catch=NORTH, **{name: columns[name] for name in order.split()}))


def test_any_two_of_a_few_unknown_columns_are_offered():
    assert [(INDEX, None), (SOUTH, None)] in offered(table(catch=NORTH, Bolu=INDEX, Kapa=NORTH[::-1], Dewi=SOUTH))


def test_fleets_are_offered_without_a_stray_column():
    (question,) = interpret(grids(table(Bolu=NORTH, Kapa=SOUTH, Dewi=NORTH[::-1], cpue=INDEX))).questions
    assert ("Bolu", "Kapa") in [answer.options.catch for answer in question.answers]


def stacked(*tables):
    return "\n".join([tables[0], *(text.partition("\n")[2] for text in tables[1:])])


def test_unknown_series_in_long_form_are_offered_as_catch_and_index():
    text = stacked(table(Jenis=["Produksi"] * 12, Angka=NORTH), table(Jenis=["Kelimpahan"] * 12, Angka=INDEX))
    assert [(INDEX, None)] in offered(text)


def test_indices_with_more_labels_than_the_catch_are_kept_with_their_stock():
    cod, hake = ({"species": [name] * 12, "stock": [area] * 12} for name, area in (("cod", "3N"), ("hake", "3O")))
    spring, autumn = ({"Musim": [season] * 12} for season in ("Semi", "Gugur"))
    files = {
        "catch.csv": stacked(table(**cod, catch=NORTH), table(**hake, catch=SOUTH)),
        "cpue.csv": stacked(
            table(**cod, **spring, cpue=INDEX),
            table(**cod, **autumn, cpue=FITTED),
            table(**hake, **spring, cpue=ERRORS),
        ),
    }
    assert [(INDEX, None), (FITTED, None)] in offered(files)


def test_a_rate_beside_its_catch_and_effort_is_not_three_indices():
    rates = tuple(round(catch / effort, 2) for catch, effort in zip(NORTH, SOUTH, strict=True))
    files = {"catch.csv": table(catch=NORTH[::-1]), "cpue.csv": table(Hasil=NORTH, Upaya=SOUTH, Laju=rates)}
    assert [(rates, None)] in offered(files)


def test_the_number_of_a_fleet_names_its_observed_values():
    text = stacked(table(fleet=[1] * 12, Exp=FITTED, Obs=NORTH), table(fleet=[2] * 12, Exp=FITTED, Obs=SOUTH))
    assert read({"catch.csv": text}, catch=("2",)).catch == SOUTH
