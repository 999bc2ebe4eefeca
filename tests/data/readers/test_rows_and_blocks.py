"""Sheets with several tables, years with several rows, and the exports of the field's databases."""

import math

import pytest
from text_tables import grids, read

from fishdesk import InputError, read_data
from fishdesk.data.readers._options import ReadOptions
from fishdesk.data.readers._read import each_stock, interpret
from fishdesk.data.readers._reload import for_other_files
from fishdesk.data.readers._source import Source


def numbers(data):
    return data.years, data.catch, [index.values for index in data.indices]


def rows(header, *cells, years=(2001, 2002, 2003)):
    """The same rows in each year, where {n} counts the years from 1."""
    return "\n".join([header, *(f"{y},{row.format(n=n)}" for n, y in enumerate(years, 1) for row in cells)]) + "\n"


YEARS = (2001, 2002, 2003)
QUARTERS = rows("year,quarter,catch", "1,{n}0", "2,5", "3,7", "4,8")
AREAS = rows("year,area,catch", "North,{n}0", "South,20")
TOTALS = (30, 40, 50)
DATED = "date,catch\n" + "".join(
    f"{{{m}}},{c}\n".replace("}", f"}}/{y}")
    for y, t in zip(YEARS, TOTALS, strict=True)
    for m, c in enumerate((t - 20, 5, 7, 8))
)
SAME_CATCH = {
    "quarters": (QUARTERS, {}),
    "year only where it changes": (
        QUARTERS.replace("2001,2", ",2")
        .replace("2001,3", ",3")
        .replace("2001,4", ",4")
        .replace("2002,2", ",2")
        .replace("2002,3", ",3")
        .replace("2002,4", ",4"),
        {},
    ),
    "quarters in the year": (
        QUARTERS.replace("year,quarter", "time")
        .replace(",1,", "Q1,")
        .replace(",2,", "Q2,")
        .replace(",3,", "Q3,")
        .replace(",4,", "Q4,"),
        {},
    ),
    "decimal times": (
        QUARTERS.replace("year,quarter", "timeC")
        .replace(",1,", ".0,")
        .replace(",2,", ".25,")
        .replace(",3,", ".5,")
        .replace(",4,", ".75,"),
        {},
    ),
    "day first": (DATED.format("15/02", "15/05", "15/08", "15/11"), {}),
    "quarters across": ({"catch.csv": rows("year,Q1,Q2,Q3,Q4,Total", "{n}0,5,7,8,")}, {}),
    "areas": (AREAS, {"rows": "sum"}),
    "areas and their total": (AREAS + "2001,Total,30\n2002,Total,40\n2003,Total,50\n", {"rows": "sum"}),
    "fleets": (AREAS.replace("area", "fleet"), {"rows": "sum"}),
    "trips": (rows("year,catch", "{n}0", "12", "8"), {"rows": "sum"}),
    "the year's catch on each row": (
        rows("year,catch", "{n}0", "{n}0").replace(",30", ",50").replace(",10", ",30").replace(",20", ",40"),
        {"rows": "mean"},
    ),
    "some areas": (AREAS + "2002,West,9\n", {"rows": "sum", "where": ("AREA=north,South",)}),
    "all but one area": (AREAS + "2002,West,9\n", {"rows": "sum", "where": ("area!=West",)}),
    "one species": (
        "species," + AREAS.replace("\n2", "\nCod,2") + "Ling,2002,North,9\n",
        {"rows": "sum", "stock": "Cod"},
    ),
}


@pytest.mark.parametrize("name", SAME_CATCH)
def test_rows_add_up_to_the_years(name):
    texts, options = SAME_CATCH[name]
    assert numbers(read(texts, **options)) == (YEARS, TOTALS, [])


@pytest.mark.parametrize("name", ["quarters", "quarters in the year", "decimal times", "day first", "quarters across"])
def test_quarters_are_kept(name):
    timed = read(SAME_CATCH[name][0]).timed
    assert [(row.time, row.interval, row.value) for row in timed[4:6]] == [(2002, 0.25, 20), (2002.25, 0.25, 5)]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (rows("year,species,catch", "A,1", "B,2"), {"rows": "sum"}, "--stock A"),
        (rows("year,jenis,catch", "Thunnus albacares,1", "Katsuwonus pelamis,2"), {"rows": "sum"}, "2 stocks"),
        (rows("year,scenario,catch", "low,1", "high,2"), {"rows": "sum"}, "--where scenario=low"),
        (rows("year,unit,catch", "t,1", "number,2"), {"rows": "sum"}, "--where unit=t"),
        (rows("year,area,catch", "A,1", "B,2", "All,9"), {"rows": "sum"}, '--where "area!=All"'),
        (rows("year,area,catch", "27.4,{n}5", "27.4.a,2", "27.4.b,3"), {"rows": "sum"}, "27.4 may hold others"),
        (rows("year,quarter,catch", "1,{n}0", "2,{n}0", "3,{n}0", "4,{n}0"), {}, "repeats the year's value"),
        (rows("year,quarter,catch", "1,1{n}", "2,2{n}", "3,3{n}", "4,4{n}"), {}, "--rows"),
        (QUARTERS + "2004,1,3\n", {}, '--rows sum --where "year!=2004"'),
        (rows("year,season,catch,survey", "1,5,{n}", "2,3,4"), {}, "--role season=series"),
        (QUARTERS.replace("2002,3,7", "2002,3,seven"), {"rows": "sum"}, "line 8, column 'catch': 'seven' is not"),
        (QUARTERS.replace("2002,3,7", "2002,3,-7"), {"rows": "sum"}, "line 8, column 'catch': the catch is negative"),
        (AREAS, {"where": ("port=A",)}, "no column 'port'.*year, area, catch"),
        (AREAS, {"where": ("area=North,Suoth",)}, "no row has 'Suoth'.*North, South"),
        (AREAS, {"where": ("North",)}, "COLUMN=VALUE"),
    ],
)
def test_rows_that_may_not_add_up_are_not_added(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_cpue_of_trips_is_from_those_with_both_catch_and_effort():
    data = read(rows("year,catch,effort", "{n}0,2", "6,2", "100,"), rows="sum")
    assert numbers(data) == (YEARS, (116, 126, 136), [(4, 6.5, 9)])


def test_rates_are_averaged_with_their_zeros_and_biomass_is_added():
    catch = {"catch.csv": rows("year,catch", "5")}
    hauls = catch | {"survey.csv": rows("year,cpue", "0", "{n}", "5")}
    assert read(hauls, rows="mean").indices[0].values == read(hauls, rows="sum").indices[0].values == (2, 7 / 3, 8 / 3)
    strata = catch | {"survey.csv": rows("year,area,biomass", "A,{n}", "B,5")}
    assert read(strata, rows="sum").indices[0].values == (6, 7, 8)


def test_index_keeps_its_months_with_their_errors():
    data = read(
        {"c.csv": rows("year,catch", "5"), "i.csv": rows("year,month,cpue,cv", "Mar,2,20%", "Sep,8,10%")}, rows="sum"
    )
    first, second = [row for row in data.timed if row.series == "cpue"][:2]
    assert (first.time, second.time) == pytest.approx((2001 + 2.5 / 12, 2001 + 8.5 / 12))
    assert (first.error, second.error) == pytest.approx((math.sqrt(math.log(1.04)), math.sqrt(math.log(1.01))))
    assert data.indices[0].values == pytest.approx((4, 4, 4))


@pytest.mark.parametrize("header", ["cv", "CV (%)", "se"])
@pytest.mark.parametrize("cell", ["20%", "20 %", "２０％", '"20,0%"'])
def test_percent_in_text_is_divided_once(header, cell):
    data = read(rows(f"year,catch,cpue,{header}", f"5,{{n}},{cell}"))
    assert data.indices[0].errors == pytest.approx([math.sqrt(math.log(1.04))] * 3)


@pytest.mark.parametrize("mark", "/-")
def test_short_seasons_run_over_the_century(mark):
    assert read(rows("season,catch", "5", years=[f"98{mark}99", f"99{mark}00", f"00{mark}01"])).years == (
        1998,
        1999,
        2000,
    )


@pytest.mark.parametrize(
    "text",
    [
        "cpue,year,catch,year\n7,2002,5,2001\n8,2003,6,2002\n,,4,2003\n",
        "year,cpue,year,catch\n2002,7,2001,5\n2003,8,2002,6\n,,2003,4\n",
        "Catch\nyear,A\n2001,5\n2002,6\n2003,4\n\nCPUE\nyear,A\n2002,7\n2003,8\n",
        "year,catch\n2001,5\n2002,6\nyear,catch\n2003,4\n\n,2002,2003,2004\ncpue,7,8,\n",
        "year,catch,cpue,year class\n2001,5,,1999\n2002,6,7,2000\n2003,4,8,2001\n",
    ],
)
def test_each_series_keeps_its_own_years(text):
    assert numbers(read(text)) == (YEARS, (5, 6, 4), [(None, 7, 8)])


def test_stacked_tables_of_two_stocks_are_not_mixed():
    text = "Cod\n" + rows("year,catch,cpue", "5,{n}") + "\nLing\n" + rows("year,catch,cpue", "9,1{n}")
    with pytest.raises(InputError, match="--catch Ling:catch"):
        read(text)
    stocks = {name: numbers(reading.settled())[1:] for name, reading in each_stock(grids(text))}
    assert stocks == {"Cod": ((5, 5, 5), [(1, 2, 3)]), "Ling": ((9, 9, 9), [(11, 12, 13)])}


FAO = """Country (Name),ASFIS species (Name),FAO major fishing area (Name),Unit (Name),[2001],S,[2002],S,[2003],S
Northland,Cod,"Atlantic, Northeast",Tonnes - live weight,10,,20 F,,30,E
Southland,Cod,"Atlantic, Northeast",Tonnes - live weight,...,,0 0,,5,
Southland,Cod,"Atlantic, Northwest",Tonnes - live weight,1,,1,,1,
Southland,Ling,"Atlantic, Northeast",Tonnes - live weight,7,,7,,7,
Totals - Tonnes - live weight,,,,18,,28,,43,
"FAO. 2024. Fishery and Aquaculture Statistics."
"""


def test_fishstatj_export_adds_countries_but_asks_about_species_and_areas():
    with pytest.raises(InputError, match=r"2 stocks(.|\n)*--stock Cod"):
        read(FAO)
    with pytest.raises(InputError, match="--rows sum"):
        read(FAO, stock="Cod")
    assert read(FAO, stock="Cod", rows="sum").catch == (11, 21, 36)
    data = read(FAO, stock="Cod", where=("FAO major fishing area (Name)=Atlantic, Northeast",))
    assert (data.catch, data.catch_unit) == ((10, 20, 35), "Tonnes - live weight")


def test_ices_export_asks_which_assessment_and_never_takes_f_or_recruits():
    header = "Year,AssessmentYear,FishStock,SpeciesName,Recruitment,StockSize,High_StockSize,FishingPressure,Landings,"
    text = rows(
        f"{header}Discards,Catches,CatchesLandingsUnits,StockSizeUnits",
        "2022,cod.27.7a,Gadus morhua,9{n},4{n},60,0.{n},{n}0,1,{n}1,tonnes,kg/h",
        "2023,cod.27.7a,Gadus morhua,8{n},5{n},70,0.{n},{n}0,2,{n}2,tonnes,kg/h",
    )
    with pytest.raises(InputError, match="--where AssessmentYear=2023"):
        read(text, rows="sum", index=("StockSize",))
    (question,) = interpret(grids(text), ReadOptions(where=("AssessmentYear=2023",))).questions
    assert [answer.label for answer in question.answers] == ["none", "StockSize"]
    data = interpret(grids(text), question.answers[1].options).settled()
    assert (data.name, data.catch_unit, *numbers(data)[1:]) == ("cod.27.7a", "tonnes", (12, 22, 32), [(51, 52, 53)])


def test_sd_factors_are_kept_and_are_no_errors():
    text = "time_start,time_end,fleet,obs,stdevfac\n2001,2002,1,5,1\n2002,2003,1,6,2\n2001.5,2001.5,2,9,3\n"
    data = read(text)
    assert [(row.series, row.time, row.sd_factor) for row in data.timed] == [
        ("catch", 2001, 1),
        ("catch", 2002, 2),
        ("2", 2001.5, 3),
    ]
    assert data.indices[0].errors is None


@pytest.mark.parametrize("where", [{"area": ["North", "South"]}, "area!=West", ["area=North", "area=South"]])
def test_api_takes_rows_and_where(tmp_path, where):
    (path := tmp_path / "cod.csv").write_text(AREAS + "2002,West,9\n")
    assert read_data(path, rows="sum", where=where).catch == TOTALS


def test_choices_follow_files_to_their_new_names():
    options = ReadOptions(catch=("catch 23:A",), roles=(("spread 23", "se"),), where=("catch 23:area=1",))
    moved = for_other_files(Source(("/a/catch 23.csv", "/a/spread 23.csv"), options), ["spread 24.csv", "catch 24.csv"])
    assert moved == ReadOptions(catch=("catch 24:A",), roles=(("spread 24", "se"),), where=("catch 24:area=1",))


@pytest.mark.parametrize(
    ("header", "offered"),
    [
        ("catch,SSB,Total biomass,Fbar", "--index none"),
        ("catch,CPUE north,CPUE south,Total CPUE", '--index "CPUE north" --index "CPUE south"\n'),
        ("Total catch,purseseine,PSdays,SST", "--index purseseine/PSdays"),
        ("A_minor_t,A_gigas_t,B_minor_t,B_gigas_t", "--catch A_gigas --catch B_gigas "),
        ("catch,Nominal effort,Effective effort,log_catch", '--index "Effective effort"\n'),
        ("A,B,C,D", "--catch A --catch B --catch C --catch D"),
    ],
)
def test_columns_that_could_mislead_are_asked_about(header, offered):
    with pytest.raises(InputError, match=offered):
        read(rows(f"year,{header}", "9{n},4{n},2{n},{n}"))


def test_catch_over_effort_may_be_named():
    data = read(rows("year,Total catch,seine,PSdays", "90,{n}0,5"), index=("seine/PSdays",))
    assert numbers(data) == (YEARS, (90, 90, 90), [(2, 4, 6)])


def test_names_may_follow_the_years():
    text = "Country,[2001],[2002],[2003],Species,Checked\nA,1,2,3,Cod,yes\nB,10,10,10,Cod,yes\nB,7,7,7,Ling,yes\n"
    assert read(text, stock="Cod").catch == (11, 12, 13)


@pytest.mark.parametrize(
    ("text", "options", "flag"),
    [
        (rows("year,catch,cpue,se,Druck,se", "{n}0,2,0.2,0.{n},0.1", years=range(2001, 2007)), {}, "--index cpue +#"),
        (rows("year,ModelYear,catch,cpue", "200{n},5,{n}", years=(2002, 2003, 2004)), {}, "--role ModelYear=ignore"),
        (rows("year,type,catch", "official,{n}", "reconstructed,9"), {"rows": "sum"}, "--catch official\n"),
        (
            {"catch.csv": rows("year,Kakap,Kerapu,Total", "{n},10,1{n}"), "effort.csv": rows("year,effort", "3")},
            {},
            "--catch Kakap",
        ),
    ],
)
def test_values_that_tell_against_the_first_reading_bring_a_question(text, options, flag):
    with pytest.raises(InputError, match=flag):
        read(text, **options)


def test_forecast_below_the_data_is_no_catch():
    assert read(rows("year,catch", "5") + "Projections\n2004,9\n2005,9\n", index=()).catch == (5, 5, 5)


def test_a_quarter_that_is_missing_or_bad_in_a_middle_year_is_named():
    text = rows("year,quarter,catch", "1,9", "2,5", "3,7", "4,8", years=range(2001, 2006))
    notes = read(text.replace("2003,2,5", "2003,2,"), rows="sum").notes
    assert "Check 'catch' in 2003: it lacks quarters that the other years have." in notes
    with pytest.raises(InputError, match="line 11, column 'catch': '5x' is not a number"):
        read(text.replace("2003,2,5", "2003,2,5x"))
