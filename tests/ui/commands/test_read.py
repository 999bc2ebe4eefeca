import openpyxl
import pytest

TABLE = "year,trawl,line,survey,cpue\n2000,10,1,5,\n2001,20,2,,3\n2002,30.5,3,4,2\n2003,,,3,\n"


@pytest.fixture
def table(tmp_path):
    (tmp_path / "cod.csv").write_text(TABLE)
    return tmp_path / "cod.csv"


def test_json_gives_the_years_of_catch_and_counts_observations(command, table):
    outcome = command("read", table, "--catch", "trawl,line", "--index", "survey", "--index", "cpue", "--json")
    summary = outcome.json
    assert (outcome.code, outcome.err) == (0, "")
    assert (summary["first_year"], summary["last_year"], summary["total_catch"]) == (2000, 2002, 66.5)
    assert [(index["name"], index["observations"]) for index in summary["indices"]] == [("survey", 3), ("cpue", 2)]
    assert isinstance(summary["notes"], list)


def test_the_default_is_a_readable_summary(command, table):
    out = command("read", table, "--catch", "trawl", "--index", "cpue").out
    assert "Catch: 2000-2002, total 60.5" in out and "Index cpue: 2 values" in out


def test_a_sheet_and_a_stock_can_be_chosen(command, tmp_path):
    book = openpyxl.Workbook()
    for name, scale in (("old", 1), ("new", 10)):
        sheet = book.create_sheet(name)
        sheet.append(["stock", "year", "catch", "cpue"])
        for stock, catch in (("cod", 1), ("ling", 2)):
            for year in (2000, 2001, 2002):
                sheet.append([stock, year, scale * catch, 1.5])
    book.save(path := tmp_path / "stocks.xlsx")
    assert command("read", path, "--sheet", "new", "--stock", "ling", "--json").json["total_catch"] == 60


def test_an_example_is_read(command):
    assert command("read", "example:redfish", "--json").json["first_year"] == 1991


@pytest.mark.parametrize(
    ("row", "cause"), [("2001,-5,2", "negative"), ("2000,5,2", "2000"), ("2001,lots,2", "'lots' is not a number")]
)
def test_a_bad_cell_is_named_with_its_file(command, tmp_path, row, cause):
    (path := tmp_path / "cod.csv").write_text(f"year,catch,cpue\n2000,4,3\n{row}\n2002,6,1\n2003,6,1\n2004,7,1\n")
    code, out, err = command("read", path, "--json")
    assert (code, out) == (2, "")
    assert "cod.csv" in err and cause in err and ("row" in err.lower() or "line" in err.lower())


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["absent.csv"], "absent.csv"),
        (["absent.fishdesk"], "absent.fishdesk"),
        (["example:kraken"], "redfish, simulated"),
        (["example:redfish", "--stock", "cod"], "Redfish"),
        (["example:redfish", "--catch", "x"], "only --stock"),
        (["example:redfish", "more.csv"], "Give it alone"),
        ([], "FILE"),
    ],
)
def test_bad_input_exits_with_2(command, words, named):
    code, out, err = command("read", *words)
    assert (code, out) == (2, "") and named in err


def test_an_unknown_column_lists_those_there_are(command, table):
    code, _, err = command("read", table, "--catch", "seine")
    assert code == 2 and "seine" in err and "trawl" in err


def test_a_second_file_of_lengths_is_read_as_lengths(command, tmp_path):
    stock, lengths = tmp_path / "cod.csv", tmp_path / "samples.csv"
    stock.write_text("year,catch,cpue\n" + "".join(f"{2001 + n},{100 + n},{9 - n}\n" for n in range(6)))
    counts = (1, 9, 30, 22, 14, 6, 2)
    lengths.write_text("Length,2004,2005,2006\n" + "".join(f"{20 + 5 * k},{n},{n},{n}\n" for k, n in enumerate(counts)))
    summary = command("read", stock, lengths, "--json").json
    assert (summary["total_catch"], [index["name"] for index in summary["indices"]]) == (615, ["cpue"])
    rule = ("--rule", "rfb", "--linf", 60, "--k", 0.15, "--json")
    assert command("advise", stock, lengths, *rule).json == command("advise", stock, "--lengths", lengths, *rule).json
    assert "fishdesk lengths" in command("read", lengths).err


def test_a_logbook_with_vessel_lengths_is_no_table_of_lengths(command, tmp_path):
    trips = "".join(f"{year},{10 + boat},{boat + 1}\n" for year in (2001, 2002, 2003) for boat in range(12))
    (tmp_path / "trips.csv").write_text("year,vessel length,catch\n" + trips)
    assert "--rows sum" in command("read", tmp_path / "trips.csv").err
