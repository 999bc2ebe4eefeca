"""One known stock among the columns that real tables have. One question at most must lead to it."""

import random

from text_tables import grids

from fishdesk.data.readers._read import interpret

YEARS = range(1995, 2011)
CATCH_NAMES = ["Catch", "Landings", "Pounds", "Produksi", "Saalis", "tot.rem"]
INDEX_NAMES = ["CPUE", "survey", "IOA", "Kelimpahan", "NORTHQ1"]
ERROR_NAMES = ["se", "log_se", "Galat"]


def noisy(rng, size, digits, spread=0.3):
    return [round(size * rng.lognormvariate(0, spread), digits) for _ in YEARS]


def derived(rng, catch, index):
    """Columns that are neither catch nor index."""
    return {
        "Year.Ind": list(range(1, len(YEARS) + 1)),
        "index": list(range(7, len(YEARS) + 7)),
        "Kumulatif": [sum(catch[: n + 1]) for n in range(len(YEARS))],
        "Exp": [round(value * rng.uniform(0.8, 1.2), 3) for value in index],
        "Dev": [round(rng.gauss(0, 0.2), 3) for _ in YEARS],
        "Harga": noisy(rng, 14, 1),
        "Nilai": [round(value * rng.uniform(10, 18)) for value in catch],
        "F": noisy(rng, 0.3, 2),
        "Use": [1] * len(YEARS),
        "TAC": [900] * len(YEARS),
    }


def stock_columns(layout, rng):
    """The columns of catch, those of the index, and the truth. The layout's seed fixes all but the values."""
    pick = random.Random(layout)
    fleets = [noisy(rng, 400, 0), noisy(rng, 150, 0)]
    catch, index, errors = list(map(sum, zip(*fleets, strict=True))), noisy(rng, 1.4, 2), noisy(rng, 0.2, 3, 0.2)
    name, index_name, error_name = map(pick.choice, (CATCH_NAMES, INDEX_NAMES, ERROR_NAMES))
    catches = pick.choice(
        [
            {name: catch},
            {name: catch},
            {"Utara": fleets[0], "Selatan": fleets[1], name: catch},
            {f"{name} N": fleets[0], f"{name} W": fleets[1]},
            {f"{name} old": [round(value * rng.uniform(0.6, 0.9)) for value in catch], name: catch},
        ]
    )
    indices = {index_name: index}
    if has_errors := pick.random() < 0.5:
        indices = dict(pick.sample([(index_name, index), (error_name, errors)], 2)) if pick.random() < 0.2 else indices
        indices[error_name] = errors
    if pick.random() < 0.2:
        indices[f"{index_name} scaled"] = [round(value / max(index), 4) for value in index]
    extras = derived(rng, catch, index)
    for extra in pick.sample(sorted(extras), pick.randrange(4)):
        (indices if extra in ("Exp", "Dev", "Use") else catches)[extra] = extras[extra]
    return catches, indices, (catch, index, errors if has_errors else None)


def sheets(seed):
    rng = random.Random(f"values {seed}")
    label, count = rng.choice([("", 1), ("", 1), ("stock", 3), ("Region", 2), ("Wilayah", 3)])
    stocks = {f"S{number}": stock_columns(seed, rng) for number in range(count)}

    def text(parts):
        lines = []
        for name, stock in stocks.items():
            columns = {"Year": YEARS} | ({label: [name] * len(YEARS)} if label else {})
            columns |= {heading: values for part in parts for heading, values in stock[part].items()}
            lines += [
                ",".join(f"{c:.10g}" if c != name else c for c in row) for row in zip(*columns.values(), strict=True)
            ]
        return "\n".join([",".join(columns), *lines])

    files = {"catch.csv": text([0]), "cpue.csv": text([1])} if rng.random() < 0.3 else {"stock.csv": text([0, 1])}
    return files, stocks[rng.choice(sorted(stocks))][2]


def outcome(seed):
    files, (catch, index, errors) = sheets(seed)

    def is_right(reading):
        if reading.questions or reading.error:
            return False
        read = [(own.values, own.errors) for own in reading.data.indices]
        return reading.data.catch == tuple(catch) and read == [(tuple(index), errors and tuple(errors))]

    first = interpret(tables := grids(files))
    if not first.questions:
        return "right" if is_right(first) else "refused" if first.error else "misread"
    whole = (answer for answer in first.questions[0].answers if not answer.label.endswith("in another way"))
    answered = (interpret(tables, answer.options) for answer in whole)
    return "right" if any(map(is_right, answered)) else "not offered"


def test_no_table_is_misread_and_nine_in_ten_need_one_question_at_most():
    outcomes = {seed: outcome(seed) for seed in range(40)}
    assert {seed: own for seed, own in outcomes.items() if own in ("misread", "refused")} == {}
    assert list(outcomes.values()).count("right") >= 0.9 * len(outcomes)
