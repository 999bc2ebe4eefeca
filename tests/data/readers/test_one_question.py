"""Doubts that are put as one question, or that the file settles itself."""

import pytest
from text_tables import grids, read

from fishdesk.core.errors import InputError
from fishdesk.data.readers._options import ReadOptions
from fishdesk.data.readers._read import each_stock, interpret, read_stock


def rows(header, *patterns, years=range(1, 7)):
    return "\n".join([header, *(p.format(y=2000 + n, n=n, m=n * n % 7 + 1) for p in patterns for n in years)]) + "\n"


def choices(text):
    (question,) = interpret(grids(text), ReadOptions()).questions
    return {answer.label: answer.options for answer in question.answers}


def test_catch_index_and_errors_are_chosen_together():
    text = rows("year,catch A,catch B,cpue,se", "{y},{n}0,{m}00,{m}1,{n}.5")
    offered = choices(text)
    assert len(offered) == 6 and not any(interpret(grids(text), own).questions for own in offered.values())
    data = interpret(grids(text), offered["catch: catch A; errors: log (of the logarithm of the index)"]).settled()
    assert (data.catch[0], data.indices[0].errors[0]) == (10, 1.5)


def test_stocks_share_the_room_and_none_is_lost():
    def stocks(count):
        return rows("year,stock,catch A,catch B", *(f"{{y}},S{number},{{n}}0,{{m}}00" for number in range(count)))

    assert len(few := choices(stocks(2))) == 6
    assert interpret(grids(stocks(2)), few["stock: S1; catch: catch B"]).settled().catch[0] == 200
    crowded = choices(stocks(15))
    assert len(crowded) <= 40
    for number in range(15):
        assert f"stock: S{number}; catch: the sum of catch A,catch B" in crowded
        assert {f"stock: S{number}; catch: catch A", f"stock: S{number}; read in another way"} & set(crowded)
    assert list(choices(stocks(21))) == [f"S{number}" for number in range(21)]
    assert [name for name, _ in each_stock(grids(stocks(2)))] == ["S0", "S1"]


def test_columns_that_add_up_to_the_catch_are_no_indices():
    text = "year,Creel,Dive,Subtotal,Total landings\n" + "".join(
        f"{2000 + n},{n * n},{9 - n},{n * n + 9 - n},{n * n + 12 - n}\n" for n in range(1, 7)
    )
    data = read(text, catch=("Total landings",))
    assert (data.catch[0], data.indices) == (12, ())


def test_total_landings_and_total_discards_are_offered_as_a_sum():
    text = rows("year,Total landings,Total discards", "{y},{n}0,{m}")
    assert interpret(grids(text), choices(text)["the sum of Total landings,Total discards"]).settled().catch[0] == 12


def test_a_total_of_countries_is_the_catch_though_some_are_unknown():
    text = "year,France,Norway,E & W,Total\n" + "".join(
        f"{2000 + n},{2 * n},{n * n},5,{n * (n + 2) + 5}\n" for n in range(6)
    )
    assert read(text).catch[:3] == (5, 8, 13)


def ices(description, discards="{m}"):
    header = "Year,AssessmentYear,FishStock,StockSize,StockSizeDescription,Landings,Catches,Discards"
    return rows(header, f"{{y}},2022,nep.fu.1,{{m}}00,{description},{{n}}0,,{discards}")


@pytest.mark.parametrize(("description", "indices"), [("UWTV_index", 1), ("Biomass index", 1), ("SSB", 0)])
def test_an_ices_export_says_what_its_stock_size_is(description, indices):
    data = read(ices(description))
    assert (data.catch[0], len(data.indices)) == (12, indices)
    assert any(description in note for note in data.notes)
    assert len(read(ices(description), index=("StockSize",), catch=("Landings",)).indices) == 1


def test_an_ices_export_is_asked_about_where_it_says_too_little():
    assert list(choices(ices("Biomass"))) == ["none", "StockSize"]
    assert "Landings" in choices(ices("SSB").replace("10,,2", "10,,"))


def test_a_misleading_heading_is_offered_as_the_catch():
    text = rows("year,Survey area total,cpue", "{y},{n}0,{m}.5")
    (options,) = choices(text).values()
    assert interpret(grids(text), options).settled().catch[:2] == (10, 20)


@pytest.mark.parametrize("header", ["Year,Catch,CPUE\n", "year;catch", "Landings\nYear\tCatch\n\n"])
def test_a_header_alone_is_named_as_such(header):
    with pytest.raises(InputError, match="has a header but no rows"):
        read(header)


def test_thousands_are_settled_by_the_whole_table():
    text = 'year,catch A,catch B\n2001,"1,250","1,967"\n2002,"2,101",674\n2003,"3,333","1,869"\n'
    assert read(text, catch=("catch A",)).catch == (1250, 2101, 3333)


def test_the_likeliest_answer_is_completed_in_a_long_list():
    species = ["cod", "hake", "sole", "ling", "tusk", "dab", "brill", "eel", "crab", "squid"]
    header = "year,port," + ",".join(f"{name} catch" for name in species)
    text = rows(header, *(f"{{y}},P{port}" + ",{m}" * 10 for port in range(12)))
    options = choices(text)["parts of one stock: add up their rows; catch: hake catch"]
    assert interpret(grids(text), options).settled().catch[0] == 24


def test_subtotals_and_the_rows_of_a_total_column_are_offered_as_sums():
    text = rows("year,east_total,east_landings,west_total,west_landings", "{y},{n}5,{n}0,{m}7,{m}0")
    assert interpret(grids(text), choices(text)["catch: the sum of east_total,west_total"]).settled().catch[0] == 42
    text = rows("year,total_catch,type", "{y},{n}0,open", years=(1, 2, 3)) + "2004,7,quota\n2005,8,quota\n"
    assert interpret(grids(text), next(iter(choices(text).values()))).settled().catch == (10, 20, 30, 7, 8)


def test_an_unknown_catch_index_and_error_are_chosen_with_the_stock():
    start = "stock: B; catch: Produksi; index: Kelimpahan, with Ralat as its errors"
    text = rows(
        "year,stock,Galat,Produksi,Kelimpahan,Ralat",
        *(f"{{y}},{s},0.{{m}},{{n}}{{m}}0,{{m}}.{{n}},0.1{{m}}" for s in "AB"),
    )
    data = interpret(
        grids(text),
        next(own for label, own in choices(text).items() if label.startswith(start) and own.errors != "natural"),
    ).settled()
    assert (data.name, data.catch[0], data.indices[0].values[0], data.indices[0].errors[0]) == ("B", 120, 2.1, 0.12)


def test_answers_that_read_the_same_are_listed_once():
    files = {
        "catch.csv": rows("year,stock,catch", "{y},A,{n}0", "{y},B,{m}0"),
        "index.csv": rows(
            "year,stock,survey,index", *(f"{{y}},{s},{q},{{m}}.5" for s in "AB" for q in ("May", "Fall"))
        ),
    }
    assert list(choices(files)) == ["stock: A", "stock: B"]


def test_a_column_of_numbered_fleets_is_offered_as_their_sum():
    text = rows("year,fleet,Obs,Exp,sel_bio", "{y},1,{n}0,{n}1,{m}00", "{y},2,{m}0,{m}2,{n}00")
    offered = choices({"catch.csv": text})
    catches = list(dict.fromkeys(own.catch for own in offered.values()))
    assert catches[:2] == [("Obs 1", "Obs 2"), ("sel_bio 1", "sel_bio 2")]


def test_measurements_are_not_offered_as_labels_of_rows():
    text = rows("year,catch,Harga", "{y},{n}0,{n}.5", "{y},{m}0,0")
    assert not any(options.where for options in choices(text).values())


def test_a_question_names_every_column_for_a_set_that_it_does_not_list():
    text = rows(
        "year,stock,c11,c12,c22,p,q", *(f"{{y}},{name},{{n}},{{m}}00,{{n}}0,{{m}}.5,{{n}}{{m}}" for name in "AB")
    )
    (question,) = interpret(grids(text), ReadOptions()).questions
    assert str(question).endswith("for your own choice of: c11; c12; c22; p; q")
    data = read(text, stock="B", catch=("c12", "c22"), index=("p",))
    assert (data.catch[0], [index.name for index in data.indices]) == (210, ["p"])


def test_the_code_of_an_area_is_no_amount():
    text = rows("year,Subarea,Division,catch", "{y},27.5,5", years=range(1, 12)).replace(",5\n", ",5,40\n")
    assert read(text + "2012,27.14,14,50\n").catch[-2:] == (40, 50)


def test_an_effort_that_never_changes_gives_no_index_unless_it_is_named():
    text = rows("year,catch,effort", "{y},{m}0,4", years=range(1, 12))
    assert not (data := read(text)).indices and any("repeats the catch" in note for note in data.notes)
    assert read(text, index=("effort",)).indices[0].values[0] == 5


@pytest.mark.parametrize("count", [12, 30])
def test_many_stocks_with_rival_sources_take_one_question(count):
    lines = (f"{{y}},S{number},{source},{{m}}{number}" for number in range(count) for source in ("FAO", "Own", "Port"))
    (question,) = interpret(grids(rows("year,species,type,catch", *lines)), ReadOptions()).questions
    assert question.among == ("FAO", "Own", "Port")


def test_a_file_of_priors_by_stock_is_set_aside_but_an_index_without_years_is_not(tmp_path):
    (catch := tmp_path / "catch.csv").write_text(rows("yr,Stock,ct", "{y},Cod,{n}0"))
    (other := tmp_path / "id.csv").write_text("Stock,Resilience,r.low\nCod,Medium,0.2\nLing,Low,0.1\n")
    data = read_stock([catch, other])
    assert data.catch[0] == 10 and "id.csv has no table with years, and was not read." in data.notes
    other.write_text("Stock,cpue\nCod,3\nCod,4\n")
    with pytest.raises(InputError, match="no table with years"):
        read_stock([catch, other])


def test_tables_by_age_with_their_tuning_index_are_no_series(tmp_path):
    for name, labels in (("caa2_2018", "0123"), ("waa", "0123"), ("cpue", ["trawl"])):
        lines = (f"{label},{n + 3},{n + 7},{n + 4},{n + 9}" for n, label in enumerate(labels))
        (tmp_path / f"{name}.csv").write_text("\n".join([",2001,2002,2003,2004", *lines]))
    with pytest.raises(InputError, match="holds data by age"):
        read_stock(sorted(tmp_path.iterdir()))
    with pytest.raises(InputError, match=r"waa\.csv holds data by age"):
        read_stock([tmp_path / "cpue.csv", tmp_path / "waa.csv"])
