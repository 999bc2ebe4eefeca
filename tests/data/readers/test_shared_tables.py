"""Tables that do not say which stock, or which survey, each of their values is of."""

import pytest
from text_tables import grids, read

from fishdesk.core.errors import InputError
from fishdesk.data.readers._options import ReadOptions
from fishdesk.data.readers._read import each_stock, interpret

YEARS = range(1, 13)
CATCHES = "year,species,catch\n" + "".join(
    f"{2000 + n},{name},{size + n * n % 7}\n" for name, size in (("Cod", 100), ("Ling", 20)) for n in YEARS
)


def indices(*names):
    lines = (",".join(map(str, (2000 + n, *(50 + n**k % 11 + k / 2 for k, _ in enumerate(names, 2))))) for n in YEARS)
    return "\n".join([",".join(("year", *names)), *lines])


def names_in(data):
    return [index.name for index in data.indices]


def test_indices_that_may_be_of_other_stocks_are_asked_about():
    files = grids({"catch.csv": CATCHES, "index.csv": indices("cd_obs", "ln_obs", "ot_obs")})
    assert interpret(files, ReadOptions(stock="Ling")).data is None
    (question,) = interpret(files, ReadOptions()).questions
    (right,) = (answer for answer in question.answers if answer.label == "stock: Ling; index: ln_obs")
    assert names_in(interpret(files, right.options).settled()) == ["ln_obs"]


def test_an_index_that_is_named_after_a_stock_goes_to_that_stock_alone():
    files = grids({"catch.csv": CATCHES, "index.csv": indices("cpue cod", "cpue ling")})
    found = {name: names_in(reading.settled()) for name, reading in each_stock(files)}
    assert found == {"Cod": ["cpue cod"], "Ling": ["cpue ling"]}


def test_a_single_index_serves_any_stock_with_a_warning():
    data = read({"catch.csv": CATCHES, "index.csv": indices("cpue")}, stock="Cod")
    assert names_in(data) == ["cpue"] and "Check 'cpue': its table does not say which stock it is of." in data.notes


def test_the_code_of_a_survey_can_split_an_index_and_never_becomes_one():
    lines = (f"{2000 + n},{1 + n // 5},{s},{40 + n * s % 7}.5" for n in YEARS for s in (1, 2))
    catch = "year,catch\n" + "".join(f"{2000 + n},{90 + n * n % 7}\n" for n in YEARS)
    files = grids({"catch.csv": catch, "index.csv": "\n".join(["year,Source,Season,echo", *lines])})
    (question,) = interpret(files, ReadOptions()).questions
    counts = {}
    for answer in question.answers:
        data = interpret(files, answer.options).data
        counts[answer.label] = len(data.indices)
        assert all(value > 40 for index in data.indices for value in index.values if value is not None)
    assert (counts["an index for each Season"], counts["an index for each Season and Source"]) == (2, 6)


def test_the_limits_of_a_catch_are_no_fleets():
    text = "year,catch,upper_catch,lower_catch\n" + "".join(f"{2000 + n},{n * n},{n * n + 9},{n}\n" for n in YEARS)
    assert read(text).catch[:2] == (1, 4)


def test_a_fleet_with_a_single_year_is_never_merged_into_another():
    catch = "year,catch\n" + "".join(f"{2000 + n},{90 + n * n % 7}\n" for n in range(1, 21))
    lines = ["2004,5,900", "2004,6,700", *(f"{2000 + n},9,{40 + n * n % 11}" for n in range(1, 21))]
    data = read({"catch.csv": catch, "survey.csv": "\n".join(["year,fleet,index", *lines])})
    assert max(data.indices, key=lambda index: sum(value is not None for value in index.values)).values[3] == 45


def test_a_label_that_is_new_each_year_splits_nothing():
    data = read("year,fishery,catch,cpue\n" + "".join(f"{2000 + n},Q{n},{90 + n},{n * n % 7 + 1}\n" for n in YEARS))
    assert (data.catch[:2], names_in(data)) == ((91, 92), ["cpue"])


def test_rows_of_one_number_below_the_series_are_settings():
    series = {"Year": 2000, "Catch": 50, "Abundance index": 3}
    lines = [
        ",".join([name, *(str(first + n * (n % 3 + 1) ** (first < 99)) for n in YEARS)])
        for name, first in series.items()
    ]
    settings = ["Average catch", "CV of M", "CV of K", "Linf", "K", "t0", "M", "Depletion", "Maximum age"]
    data = read("\n".join([*lines, *(f"{name},0.3" for name in settings)]))
    assert (data.catch[0], names_in(data), data.indices[0].errors) == (52, ["Abundance index"], None)


def test_rows_of_numbers_without_names_are_refused():
    lines = (
        f"# block {row}" + "\t" * 11 + "\n" + "\t".join(f"{row + n * n % 7}.{row + 1}" for n in YEARS)
        for row in range(30)
    )
    with pytest.raises(InputError, match="have no names"):
        read({"model.dat": "\n".join(["# y" + "\t" * 11, "\t".join(str(2000 + n) for n in YEARS), *lines])})


def test_two_names_of_one_species_can_be_joined():
    lines = (f"{2000 + n},{'Cod' if n < 7 else 'Atl. cod'},Gadus morhua,126436,{90 + n * n}" for n in YEARS)
    files = grids("\n".join(["year,local species,scientific name,species code,kept", *lines]))
    (question,) = interpret(files, ReadOptions()).questions
    joined = next(answer for answer in question.answers if "names of one stock" in answer.label)
    assert interpret(files, joined.options).settled().catch == tuple(90 + n * n for n in YEARS)


def test_a_doubled_tab_is_closed_but_an_empty_cell_is_kept():
    data = read("year\tcatch\tcpue\n2001\t1500\t3\n2002\t90\t\t4\n2003\t1200\t\n2004\t1100\t6\n")
    assert data.indices[0].values == (3, 4, None, 6)
    assert "stock.csv: two tabs in a row were read as one, in line 3." in data.notes
