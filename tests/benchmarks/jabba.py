"""The speed of the JABBA method, and its growth with the number of indices: python tests/benchmarks/jabba.py"""

import json
import sys
from functools import partial
from pathlib import Path

import numpy as np

import fishdesk
from measure import seconds, show

sys.path.insert(0, str(Path(__file__).parents[1]))

from plain_model import fished_stock

REFERENCE = Path(__file__).resolve().parents[3] / "shared" / "reference" / "jabba"


def reference_runs():
    for folder in sorted(REFERENCE.iterdir()):
        answer, name = folder / "answer.json", folder.name
        settings = json.loads(answer.read_text())["settings"] if answer.exists() else {}
        data = fishdesk.read_data(*sorted(folder.glob("*.csv")), errors="log")
        fits = []
        taken = seconds(lambda: fits.append(fishdesk.assess(data, method="jabba", settings=settings)), 3)  # noqa: B023
        sampling = fits[0].posterior.sampling
        show(f"{name}: whole run", taken, "s", at_most=2)
        show(f"{name}: R-hat, largest", max(sampling.rhat.values()), "", at_most=1.01)
        fewest = min(sampling.ess[key] for key in ("r", "K", "B_Bmsy"))
        show(f"{name}: effective draws of r, K and B/Bmsy, fewest", fewest, "", at_least=1000)
        aim = 3000 if name == "swordfish" else None
        show(f"{name}: effective draws of r a second", sampling.ess["r"] / taken, "/s", at_least=aim)
        if data.indices:
            peels = seconds(lambda: fishdesk.diagnose(fits[0]), 1)  # noqa: B023
            show(f"{name}: five peels with hindcasts", peels, "s", at_most=8)


def stock_with(indices):
    """50 years of catch. Each index has 26 values."""
    (catch, biomass), random = fished_stock(1, 0.4, 1000, years=50), np.random.default_rng(indices)
    values = 0.01 * biomass[:-1] * np.exp(random.normal(0, 0.2, (indices, 50)))
    since = np.arange(50) - random.integers(0, 25, (indices, 1))
    values[(since < 0) | (since > 25)] = np.nan
    return fishdesk.make_data(range(1970, 2020), catch, {f"index {n}": row for n, row in enumerate(values)})


def checklist_with_bootstrap(data):
    fit = fishdesk.assess(data)
    return fishdesk.diagnose(fit), fishdesk.draw(fit)


def growth():
    works = {
        "A JABBA run": (lambda data: fishdesk.assess(data, method="jabba"), 1),
        "Classic checklist with a bootstrap": (checklist_with_bootstrap, 5),
    }
    for name, (work, repeats) in works.items():
        few, many = (seconds(partial(work, stock_with(n)), repeats) for n in (8, 80))
        show(f"{name}, 8 indices", few, "s")
        show(f"{name}, 80 indices", many, "s")
        show(f"{name}, 80 indices over 8", many / few, "times", at_most=10)


if __name__ == "__main__":
    reference_runs()
    growth()
