"""Columns whose values, and not their names, show what they are."""

import math
from datetime import date

import pytest
from text_tables import grids, read

from fishdesk.data.readers._options import ReadOptions
from fishdesk.data.readers._read import interpret

CATCH = (410, 520, 480, 700, 650, 820, 560, 610, 440, 530, 390, 470)
INDEX = (3.1, 2.2, 2.9, 2.0, 2.6, 1.5, 2.1, 1.3, 1.9, 1.4, 2.3, 1.8)
OTHER = (7.0, 7.5, 6.1, 6.4, 5.2, 5.9, 4.1, 4.4, 4.9, 3.6, 3.8, 5.0)


def table(**columns):
    rows = zip(range(2001, 2013), *columns.values(), strict=True)
    return "\n".join(",".join(map(str, row)) for row in [["Year", *columns], *rows]) + "\n"


def times(values, factor, plus=0):
    return [round(value * factor + plus, 4) for value in values]


def with_survey(**columns):
    return {"catch.csv": table(catch=CATCH), "survey.csv": table(**columns)}


def answers(texts):
    (question,) = interpret(grids(texts), ReadOptions()).questions
    return [answer.options for answer in question.answers]


def names(data):
    return [index.name for index in data.indices]


@pytest.mark.parametrize("codes", [[1] * 4 + [2] * 5 + [3] * 3, [2] * 12, [0, 1] * 6])
def test_codes_in_a_table_of_indices_are_no_index(codes):
    assert names(read(with_survey(Source=codes, North=INDEX))) == ["North"]


@pytest.mark.parametrize("stem", ["WAAge", "age_", "Index age ", "L"])
def test_classes_are_left_out_with_a_note(stem):
    data = read(with_survey(**{f"{stem}{age}": times(INDEX, 1, age) for age in range(1, 5)}))
    assert not data.indices and any("classes of age or length" in note for note in data.notes)


def test_numbered_columns_are_asked_about_only_if_they_share_their_years():
    ages = {str(age): times(INDEX, 1, age) for age in range(1, 5)}
    assert {(), ("1", "2", "3", "4")} <= {options.index for options in answers(with_survey(**ages))}
    surveys = {name: [""] * int(name) + values[int(name) :] for name, values in ages.items()}
    assert names(read(with_survey(**surveys))) == ["1", "2", "3", "4"]


@pytest.mark.parametrize(
    "columns", [{"biomass": INDEX, "abundance": OTHER}, {"CPUE_nom": INDEX, "CPUE_glm": times(INDEX, 2, 0.9)}]
)
def test_one_survey_twice_is_asked_about(columns):
    first, second = columns
    assert {(first,), (second,), (first, second)} <= {options.index for options in answers(with_survey(**columns))}


def test_surveys_that_share_only_a_trend_are_both_read():
    assert len(read(with_survey(CPUE_north=INDEX, CPUE_south=OTHER)).indices) == 2


def test_like_columns_are_offered_together():
    columns = {"Q1_B": INDEX, "Q1_N": OTHER, "Q4_B": OTHER[::-1], "Q4_N": INDEX[::-1]}
    assert ("Q1_B", "Q4_B") in [options.index for options in answers(table(catch=CATCH, **columns))]


LANDED, DISCARDED = times(CATCH, 0.8), times(CATCH, 0.2)
EFFORT = [round(catch / index, 2) for catch, index in zip(CATCH, INDEX, strict=True)]


@pytest.mark.parametrize(
    "columns",
    [
        {"official_landings": OTHER, "ICES_landings": LANDED, "ICES_discards": DISCARDED, "ICES_catch": CATCH},
        {"Upaya": EFFORT, "Produksi": CATCH, "CPUE": INDEX},
        {"Tonnes": CATCH, "Days": EFFORT},
        {"Catch_N": times(OTHER, 900), "Catch_kg": CATCH},
        {"catch_obs": CATCH, "catch": CATCH},
    ],
)
def test_the_catch_is_evident(columns):
    assert read(table(**columns)).catch == CATCH


def test_an_unknown_column_beside_an_index_is_not_taken_for_the_catch():
    assert [options.catch for options in answers(table(Hasil=CATCH, CPUE=OTHER))] == [("Hasil",)]


def test_no_answer_adds_a_whole_to_its_parts():
    north = {"north landings": LANDED, "north discards": DISCARDED, "north catch": CATCH}
    offered = [options.catch for options in answers(table(**north, **{"south catch": OTHER}))]
    assert offered[0] == ("north catch",)
    assert not any({"north catch", "north landings"} <= set(catch) for catch in offered)


def test_one_answer_picks_a_species_and_adds_its_areas():
    rows = (f"{y},{fish},{area},{y - 2000}" for y in (2001, 2002, 2003) for fish in ("Cod", "Ling") for area in "AB")
    text = "\n".join(["year,species,area,catch", *rows])
    (both,) = (options for options in answers(text) if options.stock == "Ling" and options.rows)
    assert interpret(grids(text), both).settled().catch == (2, 4, 6)


def test_errors_of_thousands_are_in_the_unit_of_the_index():
    data = read(with_survey(biomass=times(INDEX, 10_000), se=times(INDEX, 3000)))
    assert data.indices[0].errors == pytest.approx([math.sqrt(math.log(1.09))] * 12)


def test_a_third_table_of_errors_that_cannot_be_logarithmic_is_asked_about():
    indices = {"A1": times(INDEX, 100), "B1": times(OTHER, 100)}
    texts = with_survey(**indices) | {"se.csv": table(**{n: times(v, 1e-6) for n, v in indices.items()})}
    assert [options.errors for options in answers(texts)] == ["natural", "log"]


def test_a_decimal_time_outranks_a_season():
    survey = "time,season,index\n" + "".join(f"{y}.1,1,2\n{y}.9,2,3\n" for y in range(2001, 2013))
    data = read({"catch.csv": table(catch=CATCH), "survey.csv": survey}, rows="sum")
    assert [row.time for row in data.timed if row.series == "index"][:2] == pytest.approx([2001.1, 2001.9])


def test_a_survey_in_weight_is_offered_without_its_numbers():
    columns = {"EAST_Kg_30mn": INDEX, "EAST_Nb_30mn": OTHER, "WEST_Nb_sqKm": OTHER[::-1]}
    assert ("EAST_Kg_30mn", "WEST_Nb_sqKm") in [options.index for options in answers(table(catch=CATCH, **columns))]


def test_the_catch_of_a_survey_is_no_rival_to_the_file_of_catches():
    data = read(with_survey(catch=OTHER, cpue=INDEX))
    assert (data.catch, names(data)) == (CATCH, ["cpue"])


def test_recruits_are_never_offered_as_the_catch():
    assert "no catch was found" in interpret(grids(table(recruits=CATCH, biomass=INDEX))).error


def test_an_equilibrium_catch_is_left_out_with_a_warning():
    data = read(table(catch=CATCH).replace("2001,", "-999,77\n2001,"))
    assert data.catch == CATCH and any(note.startswith("Check") and "-999 77" in note for note in data.notes)


def test_links_do_not_name_stocks():
    rows = (f"{y},{q},{y - 2000},https://example.org/{q}" for y in (2001, 2002, 2003) for q in range(1, 5))
    assert read("\n".join(["year,quarter,catch,link", *rows]), rows="sum").catch == (4, 8, 12)


def test_a_kept_zero_beside_a_bare_number_shows_a_thousands_mark():
    grouped = [f'"{2 * catch:,}"' for catch in CATCH]
    assert read(table(catch=grouped)).catch == tuple(2 * catch for catch in CATCH)
    assert len(answers(table(catch=[f'"{10 * catch:,}"' for catch in CATCH]))) == 2


def test_one_answer_adds_up_fleets_and_their_quarters():
    rows = (f"{y},{q},{fleet},{y - 2000}" for y in (2001, 2002, 2003) for q in range(1, 5) for fleet in (1, 2))
    text = "\n".join(["year,quarter,fleet,catch", *rows])
    (both,) = (options for options in answers(text) if options.rows == "sum" and len(options.catch) == 2)
    assert interpret(grids(text), both).settled().catch == (8, 16, 24)


def test_money_and_empty_columns_are_not_added_to_weights():
    columns = {"east_pounds": LANDED, "west_pounds": DISCARDED, "east_value": OTHER, "east_number": [0] * 12}
    assert answers({"landings.csv": table(**columns)})[0].catch == ("east_pounds", "west_pounds")


def test_vectors_take_the_names_in_the_comments_above_them():
    lines = ["# last year", "2005", "#years", "2001 2002 2003 2004 2005", "#maturity", "0 0.5 1", "#catch", "5 6 7 8 9"]
    lines += ["# survey years", "2001 2002 2004 2005", "# survey biomass", "40 30 20 25"]
    data = read({"model.dat": "\n".join(lines)})
    assert (data.catch, data.indices[0].values) == ((5, 6, 7, 8, 9), (40, 30, None, 20, 25))


def test_errors_in_step_with_a_rare_species_are_asked_about():
    index = times(INDEX, 0.1)
    errors = [index[0], *times(index[1:], 0.7)]
    assert [options.errors for options in answers(with_survey(biomass=index, sd=errors))] == ["natural", "log"]


def test_a_cpue_made_from_other_columns_puts_the_catch_in_doubt():
    small = CATCH[::-1]
    days = [round((one + other) / rate, 3) for one, other, rate in zip(CATCH, small, INDEX, strict=True)]
    text = table(large=CATCH, small=small, total_catch=times(OTHER, 900), effort=days, cpue=INDEX)
    data = interpret(grids(text), answers(text)[0]).settled()
    assert data.catch[0] == 410 + 470 and names(data) == ["cpue"]


def test_a_rescaled_estimate_is_no_index_unasked():
    offered = answers(table(catch=CATCH, SSB=times(OTHER, 1000), relative_biomass=times(OTHER, 1 / 7)))
    assert offered[0].index == () and ("SSB",) in [options.index for options in offered]


def test_a_catch_is_never_added_to_itself_rescaled():
    offered = answers(table(TC=CATCH, scaled_catch=times(CATCH, 0.001)))
    assert {len(options.catch) for options in offered} == {1}


def test_the_error_of_the_mean_is_taken_beside_the_spread_of_the_hauls():
    text = table(catch=CATCH, cpue=INDEX, sd=times(INDEX, 0.6), se=times(INDEX, 0.1))
    assert read(text, errors="natural").indices[0].errors[0] == pytest.approx(math.sqrt(math.log(1.01)))


def test_small_values_named_after_an_index_may_be_its_errors():
    assert read(table(catch=CATCH, index=INDEX, index_lse=[0.2] * 12)).indices[0].errors[0] == 0.2
    text = table(catch=CATCH, index=INDEX, index_unc=[0.2, 0.3, 0.25] * 4)
    errors = [interpret(grids(text), options).settled().indices for options in answers(text) if options.roles]
    assert [index.errors[:2] for (index,) in errors] == [(0.2, 0.3)]


def test_codes_of_seasons_do_not_cut_a_column_into_indices():
    text = "year,fishery,catch,cpue\n" + "".join(f"{2001 + n},QO{n},{CATCH[n]},{INDEX[n]}\n" for n in range(5))
    text += "2005,TR4,5,0.1\n"
    data = read(text, rows="sum")
    assert data.catch == (*CATCH[:4], CATCH[4] + 5) and not data.indices


def test_years_of_two_digits_are_never_far_in_the_future():
    first = date.today().year + 2
    text = "year,catch\n" + "".join(
        f"{(first + n) % 100:02}/{(first + n + 1) % 100:02},{CATCH[n]}\n" for n in range(12)
    )
    assert read(text).years == tuple(range(first - 100, first - 88))


def test_discards_and_juveniles_are_asked_about():
    assert ("CatchKG", "DiscardedKG") in [own.catch for own in answers(table(CatchKG=CATCH, DiscardedKG=OTHER))]
    assert answers(table(catch=CATCH, survey_cpue=INDEX, juv_cpue=OTHER))[0].index == ("survey_cpue",)


def test_a_grand_total_is_not_offered_in_a_sum_with_its_subtotals():
    both = [one + other for one, other in zip(CATCH, OTHER, strict=True)]
    offered = answers(table(east_total=CATCH, whole_total=both, west_total=OTHER))
    assert [own.catch for own in offered if len(own.catch) > 1] == [("east_total", "west_total")]
