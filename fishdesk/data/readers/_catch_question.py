"""The choices that are offered where several columns may be the catch."""

from fishdesk.core.records import replace
from fishdesk.data.readers import _words
from fishdesk.data.readers._accounts import unaccounted
from fishdesk.data.readers._evidence import could_be_abundance, is_running_total, typical_ratio
from fishdesk.data.readers._options import Answer, Question, ReadOptions, shortened
from fishdesk.data.readers._overlaps import counts_twice, is_kind, is_sum, wholes_among
from fishdesk.data.readers._series import Series, names_of, sources_of

_MOST_RANKED = 100
_UNLIKELY = 5
_COUNTS = frozenset({"n", "no", "nos", "num", "number", "numbers"})


def _are_versions(parts: list[Series]) -> bool:
    """Two fleets are seldom so alike, and seldom is one named as the other is with a word added."""
    if len(parts) != 2:
        return False
    shorter, longer = sorted((_words.words(series.name) for series in parts), key=len)
    if len(shorter) < len(longer) and longer[: len(shorter)] == shorter and not any(map(is_kind, parts)):
        return True
    first, second = (series.by_year for series in parts)
    return 2 * sum(value > 0 and abs(second.get(year, 0) / value - 1) < 0.1 for year, value in first.items()) > len(
        first
    )


def _is_count(series: Series, parts: list[Series]) -> bool:
    """Whether it may be the numbers of the fish that a namesake weighs."""
    name = set(_words.words(series.name))
    namesakes = (other for other in parts if set(_words.words(other.name)) >= name - _COUNTS)
    weighed = (other for other in namesakes if other is not series and other.by_year.keys() == series.by_year.keys())
    return bool(name & _COUNTS) and any((typical_ratio(series.by_year, o.by_year) or 0) > 20 for o in weighed)


def _families(parts: list[Series]) -> list[list[Series]]:
    """Columns whose names start alike, without those that may be parts of a namesake, as "A.b.c" is of "A.b"."""
    names = {series: _words.words(series.name) for series in parts}
    families: dict[tuple[str, ...], list[Series]] = {}
    for series, name in names.items():
        if len(name) > 1 and not name[-1].isdigit() and name[:-1] not in names.values():
            families.setdefault(name[:1], []).append(series)
    return list(families.values())


def _amount(series: Series) -> float:
    return sum(series.by_year.values())


def _odds(group: list[Series], largest: float) -> int:
    """Against its being the catch: it may hold rates or errors, or add a plain value to a model's results."""

    def is_trifle(series: Series) -> bool:
        return series.role is None and 50 * _amount(series) < largest and any(v % 1 for v in series.by_year.values())

    mixed = len({series.column for series in group}) > 1 and any(
        _words.measure(series.column.header) == "value" or _words.is_model_output(series.name) for series in group
    )
    return _UNLIKELY if mixed or (largest and any(map(is_trifle, group))) else 1


def _likelihood(series: Series, rivals: list[Series]) -> tuple[bool, bool, bool, float]:
    """A catch is an amount that is known in every year, and is larger than a rate, an error or a part of itself."""
    values = series.by_year
    derived = any(is_running_total(values, other.by_year) for other in rivals[:30] if other is not series)
    amount = could_be_abundance(values) and not (derived or _words.is_no_abundance(series.column.header))
    headed = _words.measure(series.column.header) in ("catch", "value")
    return headed, amount, 10 * len(values) >= 9 * max(len(own.by_year) for own in rivals), _amount(series)


def _sets_by_name(
    candidates: list[Series], totals: list[Series], likely: list[Series], species: bool
) -> list[list[Series]]:
    """Those that their headings or tables suggest adding up, the likeliest first."""
    parts = [series for series in candidates if series not in totals]
    kinds = [series for series in totals if is_kind(series)]  # total landings and total discards
    subtotals = [series for series in totals if not _words.TOTAL.issuperset(_words.owner(series.name))]
    subtotals = [s for s in subtotals if not is_sum(s, [other for other in subtotals if other is not s])]
    amounts = [s for s in parts if not (_is_count(s, parts) or _words.is_share(s.name))]
    columns = dict.fromkeys(series.column for series in likely if series.group)  # each holds the rows of all fleets
    groups = [
        kinds,
        subtotals,
        *([series for series in parts if series.column is own] for own in columns),
        amounts,
        parts,
    ]
    groups += [
        [series for series in parts if series.table is table] for table in dict.fromkeys(s.table for s in candidates)
    ]
    if all(series.role is None for series in candidates):
        groups.append([series for series in parts if not _words.is_no_abundance(series.name)])
    shared = dict.fromkeys(word for series in parts[:30] for word in _words.owner(series.name) if not word.isdigit())
    if 2 < len(parts) <= 30 and not species:  # such as one species' columns for each of several fleets
        groups += [[series for series in parts if word in _words.owner(series.name)] for word in shared]
    if 3 < len(parts) <= 100 and not species:
        groups += _families(parts)
    return groups


def catch_question(
    candidates: list[Series], totals: list[Series], species: list[Series], found: list[Series], options: ReadOptions
) -> Question:
    among = [series for series in found if series.role in ("catch", None)]
    names = dict(zip(candidates, names_of(candidates, among), strict=True))
    tables = [series.table for series in candidates]

    largest = max(map(_amount, candidates)) if len(candidates) <= _MOST_RANKED else 0

    def alone(series: Series) -> Answer:
        own_table = series.table.name if tables.count(series.table) == 1 else ""
        stock = series.name if series in species else own_table
        return Answer(names[series], replace(options, catch=(names[series],)), stock, _odds([series], largest))

    parts = [series for series in candidates if series not in totals]
    likely = (
        sorted(parts, key=lambda series: _likelihood(series, parts), reverse=True)
        if len(parts) <= _MOST_RANKED
        else parts
    )
    groups = _sets_by_name(candidates, totals, likely, bool(species))
    wholes = wholes_among(candidates)
    groups.append([series for series in parts if series not in wholes])
    unknown = [s for s in unaccounted(found, candidates) if s.table in tables and not _words.is_stock_size(s.name)]
    if not species and len(unknown) <= 3:
        names |= zip(unknown, names_of(unknown, among), strict=True)
        groups += [parts + more for more in (*([series] for series in unknown), unknown)]
    # Fleets may stand beside one column of something else.
    if 2 < len(parts) <= 6 and not (species or totals or wholes or parts[0].group):
        groups += [[series for series in parts if series is not stray] for stray in reversed(parts)]
    groups = [group for group in groups if len(group) > 1 and not counts_twice(group, wholes)]
    listed = {tuple(names[series] for series in group): _odds(group, largest) for group in groups}
    sums = [
        Answer(f"the sum of {shortened(list(own), ',')}", replace(options, catch=own), odds=listed[own])
        for own in listed
    ]
    if not options.rows and any(len(series.rows) > 1.5 * len(series.by_year) for series in parts if series.group):
        sums += [Answer(f"{own.label}, over each year's rows", replace(own.options, rows="sum")) for own in sums[:1]]
    singles = [alone(series) for series in dict.fromkeys(parts + totals if species else [*totals, *wholes, *likely])]
    named = sum(series.role == "catch" for series in candidates)
    plain = len({s.group for s in parts}) == 1 and any(_words.measure(s.column.header) == "value" for s in parts)
    apart = species or totals or plain or wholes or len(set(tables)) > 1 or not named or _are_versions(parts)
    answers = singles + sums if apart else sums + singles
    answers.sort(key=lambda answer: answer.odds)
    if species:
        text = f"its columns seem to be {len(parts)} species or stocks, which are assessed apart. Which is wanted?"
    elif named:
        text = f"{len(candidates)} columns may be catch. Are they fleets to sum, or alternatives?"
    else:
        text = "no column is headed 'catch'. Which is the catch?"
    flag = "--catch"
    indexed = {_words.owner(series.name) for series in found if series.role == "index"}
    if named > 1 and all(_words.owner(series.name) in indexed - {()} for series in parts):
        flag = "--stock" if species else flag
        stocks = dict.fromkeys(
            series.name
            if _words.owner(series.name) == _words.words(series.name)
            else " ".join(_words.owner(series.name))
            for series in parts
        )
        answers = [] if species else [answer._replace(stock="") for answer in answers]
        answers += [Answer(f"a stock of its own: {name}", replace(options, stock=name), name) for name in stocks]
    return Question(f"{sources_of(candidates)}: {text}", flag, tuple(answers))
