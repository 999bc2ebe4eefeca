"""Tables that do not say which stock, or which survey, each of their values is of."""

from text_tables import grids, read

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
