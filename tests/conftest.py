import os
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

if sys.platform != "win32":  # where the offscreen platform finds no fonts
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_home(monkeypatch):
    """Preferences, logs and recovery copies go nowhere near the user's own."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        monkeypatch.setenv("FISHDESK_HOME", folder)
        yield


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data, which lies beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        if os.environ.get("CI") == "true":
            pytest.fail(f"The reference data are missing: no folder {folder}")
        pytest.skip("needs the reference data in a folder 'shared' beside the checkout")
    return folder


@pytest.fixture(scope="session")
def clean(shared):
    """Reads one of the four tidy stocks by name."""
    from fishdesk import read_data

    return lambda name: read_data(shared / "data" / "clean" / f"{name}.csv")


@pytest.fixture(scope="session")
def invented_files(tmp_path_factory):
    """The folder of invented stocks."""
    from invented_stocks import write_all

    write_all(folder := tmp_path_factory.mktemp("invented"))
    return folder


@pytest.fixture(scope="session")
def invented(invented_files):
    """Reads an invented stock by name."""
    from fishdesk import read_data

    return lambda name: read_data(*sorted(invented_files.glob("fleets/*" if name == "fleets" else f"{name}.csv")))


@pytest.fixture
def any_stock(request, invented):
    """Reads an invented, example or real stock by name. Only a real one needs the reference data."""
    from invented_stocks import RECIPES

    from fishdesk import read_data

    def read(name):
        if name in RECIPES:
            return invented(name)
        if name == "redfish":
            return read_data("example:redfish")
        if name == "swordfish":
            return read_data(*sorted((request.getfixturevalue("shared") / "data/as-saved/jabba-swo-sa").iterdir()))
        return request.getfixturevalue("clean")(name)

    return read


@pytest.fixture
def example_method(monkeypatch):
    """The method of docs/adding-a-method.md, found as if its folder lay among the others."""
    import fishdesk.methods
    from fishdesk.methods.registry import methods

    folder = Path(__file__).parent / "methods" / "example"
    monkeypatch.setattr(fishdesk.methods, "__path__", [*fishdesk.methods.__path__, str(folder)])
    methods.cache_clear()
    yield methods()["steady"]
    methods.cache_clear()


@pytest.fixture(scope="session")
def file_of_stocks(tmp_path_factory):
    """Two good stocks, one with no index, and one that cannot be read."""
    from invented_stocks import columns

    lines = ["stock,year,catch,cpue", *(f"no index,{year},5," for year in range(2000, 2012))]
    lines += [f"bad cell,{year},{'lost' if year == 2003 else 5},1" for year in range(2000, 2012)]
    for name in ("recovering", "overfished"):
        lines += [",".join(map(str, (name, *row))) for row in zip(*columns(name), strict=True)]
    path = tmp_path_factory.mktemp("stocks") / "stocks.csv"
    path.write_text("\n".join(lines))
    return path
