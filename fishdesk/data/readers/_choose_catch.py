"""Which series are the catch, or what to ask."""

from itertools import permutations

from fishdesk.core.errors import InputError
from fishdesk.core.records import replace
from fishdesk.data.readers import _evidence, _labels, _words
from fishdesk.data.readers._options import Answer, Question, ReadOptions, Undecided, shortened
from fishdesk.data.readers._overlaps import counts_twice, is_kind, is_sum, wholes_among
from fishdesk.data.readers._series import Series, names_of, series_named, sources_of
from fishdesk.data.readers._versions import counts_the_same_fish

_ESTIMATES = frozenset({"fbar", "fmort", "fmsy", "bmsy", "recruit", "recruits", "recruitment"})
_MOST_COMPARED = 20
_RATES = frozenset({"cpue", "lpue"})
_MONEY = frozenset({"value", "valor", "valeur", "revenue", "dollars", "usd", "eur", "euros"})
_MASS = frozenset({"kg", "g", "t", "kt", "mt", "tons", "tonnes", "ton", "lb", "lbs", "pounds", "toneladas"})


def _amount(series: Series) -> float:
    return sum(value for value in series.by_year.values() if value > 0)


def _may_cover(total: Series, parts: list[Series]) -> bool:
    """Whether a total that does not add up may still hold the others, as total landings cannot hold discards."""
    beyond_landings = (_words.says(part.name, _words.CATCH - _words.LANDED) for part in parts)
    return (
        _words.TOTAL.issuperset(_words.owner(total.name))
        and not (_words.says(total.name, _words.LANDED) and any(beyond_landings))
        and all(_amount(part) <= _amount(total) and part.by_year.keys() <= total.by_year.keys() for part in parts)
    )


def in_other_units(one: Series, other: Series) -> bool:
    """Whether they are one series twice, with names that differ only in their units."""
    first, second = ([word for word in _words.words(s.column.header) if word not in _MASS] for s in (one, other))
    twins = one.table is other.table and one.column is not other.column and one.group == other.group
    named = first == second and (one.unit, one.column.header) != (other.unit, other.column.header)
    return twins and named and _evidence.is_multiple(one.by_year, other.by_year)


def without_other_units(found: list[Series], notes: list[str]) -> list[Series]:
    """Of one series in two units, the larger unit is kept."""
    kept: list[Series] = []
    for series in sorted(found, key=_amount) if 1 < len(found) <= 50 else ():
        if twin := next((other for other in kept if in_other_units(series, other) and not series.chosen), None):
            notes.append(f"'{series.name}' was left out, as it is '{twin.name}' in another unit.")
        else:
            kept.append(series)
    return [series for series in found if series in kept] if kept else found


def _without_copies(candidates: list[Series], notes: list[str]) -> list[Series]:
    """One catch may be there twice: in numbers as well as weight, or under a longer name."""
    copies = {}
    for one, other in permutations(candidates, 2) if len(candidates) <= _MOST_COMPARED else ():
        own, others = (set(_words.words(series.name)) - _MASS for series in (one, other))
        if one.chosen or one.role != "catch" or one.table is not other.table:
            continue
        if own > others and one.by_year == other.by_year and _evidence.is_multiple(one.by_year, other.by_year):
            copies[one] = f"the same as '{other.name}'"
        elif own - {"n", "num", "number", "numbers"} == others - {"weight", "wt"} and counts_the_same_fish(one, other):
            copies[one] = f"the numbers of the fish that '{other.name}' weighs"
    notes += [f"'{series.name}' was left out, as it is {what}." for series, what in copies.items()]
    return [series for series in candidates if series not in copies]


def _is_money(series: Series) -> bool:
    name = f"{series.name} {series.unit}"
    return _words.says(name, _MONEY) and not _words.says(name, _MASS)


def _weighed(candidates: list[Series]) -> list[Series]:
    """Without the money that stands beside weights, and the columns that hold only zeros for this stock."""
    if any(_words.says(f"{series.name} {series.unit}", _MASS) for series in candidates):
        candidates = [series for series in candidates if series.chosen or not _is_money(series)]
    return [s for s in candidates if s.chosen or set(s.cells()) - {0.0, "0", ""}] or candidates


def _whole_catches(candidates: list[Series]) -> list[Series]:
    """Those headed plainly "catch" beside landings or discards, which they must overlap."""
    plain = [s for s in candidates if s.role == "catch" and not is_kind(s) and not _words.owner(s.name)]
    return plain if any(_words.says(series.name, _words.LANDED) for series in candidates) else []


def _total(candidates: list[Series], totals: list[Series], found: list[Series]) -> str:
    """Why the one total may be taken unasked, or nothing. Parts that are not plainly fleets may be species."""
    parts = [series for series in candidates if series not in totals]
    if len(totals) != 1 or any(part.table is not totals[0].table or part.chosen for part in parts):
        return ""
    total = totals[0]
    fleets = all(_labels.is_part_of_catch(part.name) or part.group for part in parts)
    fleets = fleets or 2 * sum(_labels.is_country(part.name) for part in parts) > len(parts)
    indices = [_words.owner(series.name) for series in found if series.role == "index" and series.table is total.table]
    one_stock = bool(indices) and len(parts) <= 8 and not {_words.owner(part.name) for part in parts} <= set(indices)
    if not (fleets or one_stock):
        return ""
    if is_sum(total, parts):
        return "It is the sum of the others"
    if total in _whole_catches(candidates):
        comparable = all(
            (_evidence.typical_ratio(p.by_year, total.by_year) or 1) > 0.1
            for p in parts
            if _words.says(p.name, _words.LANDED)
        )
        covered = all(is_kind(part) and _evidence.covers(total.by_year, part.by_year) for part in parts)
        return "It is never below the landings, and so was taken to include them" if comparable and covered else ""
    return "It is not the sum of the other catch columns" if total.role == "catch" and _may_cover(total, parts) else ""


def _numerators(candidates: list[Series], beside: list[Series]) -> list[Series]:
    """Those that give an index when divided by another column, as catch does by effort, in any language."""
    few = beside if len(beside) <= _MOST_COMPARED else []
    rates = [series.by_year for series in few if series.role == "index" and _words.says(series.name, _RATES)]
    efforts = [series.by_year for series in few if series.role in ("effort", None)]
    products = [{year: rate[year] * effort.get(year, 0) for year in rate} for rate in rates for effort in efforts]
    return [s for s in candidates if any(_evidence.is_multiple(s.by_year, product) for product in products)]


def _evident(candidates: list[Series], found: list[Series]) -> tuple[Series, str] | None:
    """The catch and the evidence for it, where its heading alone does not settle it."""
    beside = [series for series in found if series.table is candidates[0].table]
    if any(series not in beside or series.chosen for series in candidates):
        return None
    whole = max(candidates, key=_amount)
    rest, heading = [series for series in candidates if series is not whole], _words.words(whole.name)
    if whole.role == "catch":
        made_of = wholes_among(candidates).get(whole, [])
        if not is_kind(whole) and all(map(is_kind, rest)) and is_sum(whole, made_of):
            return whole, "It is the sum of landings and discards"
    elif len(candidates) <= 2 and len(over_effort := _numerators(candidates, beside)) == 1:
        return over_effort[0], "The index is this column over another"
    elif any(series.role == "effort" for series in beside) and not any(_labels.is_species(s.name) for s in rest):
        if not rest and _MASS.issuperset(heading):
            return whole, "It is the only weight beside the effort"
        if _labels.is_total(whole.name) and all(_evidence.covers(whole.by_year, s.by_year) for s in rest):
            return whole, "It is the total beside the effort"
    return None


def _are_rows_to_add(candidates: list[Series], options: ReadOptions) -> bool:
    """Whether they are one column's rows for several fleets, which the user has asked to add, or for countries."""
    first = candidates[0]
    if not all(series.group and series.column is first.column for series in candidates):
        return False
    if _words.measure(first.column.header) != "catch":
        return False
    naming = [c for c in first.table.columns if _words.label_role(c.header) == "series" and len(set(c.cells)) > 1]
    parts = _words.COUNTRY | _words.FLEET if options.rows == "sum" else _words.COUNTRY
    named = options.rows == "sum" and all(_labels.is_part_of_catch(series.group) for series in candidates)
    return named or all(_words.says(column.header, parts) for column in naming) if naming else options.rows == "sum"


def _are_versions(parts: list[Series]) -> bool:
    """Two fleets are seldom so alike."""
    if len(parts) != 2:
        return False
    first, second = (series.by_year for series in parts)
    return 2 * sum(value > 0 and abs(second.get(year, 0) / value - 1) < 0.1 for year, value in first.items()) > len(
        first
    )


def _question(
    candidates: list[Series], totals: list[Series], species: list[Series], found: list[Series], options: ReadOptions
) -> Question:
    among = [series for series in found if series.role in ("catch", None)]
    names = dict(zip(candidates, names_of(candidates, among), strict=True))
    tables = [series.table for series in candidates]

    def alone(series: Series) -> Answer:
        own_table = series.table.name if tables.count(series.table) == 1 else ""
        return Answer(
            names[series], replace(options, catch=(names[series],)), series.name if series in species else own_table
        )

    parts = [series for series in candidates if series not in totals]
    kinds = [series for series in totals if is_kind(series)]  # total landings and total discards
    groups = [kinds, parts, *([s for s in parts if s.table is table] for table in dict.fromkeys(tables))]
    if all(series.role is None for series in candidates):
        groups.append([series for series in parts if not _words.is_no_abundance(series.name)])
    shared = dict.fromkeys(word for series in parts[:30] for word in _words.owner(series.name) if not word.isdigit())
    if 3 < len(parts) <= 30 and not species:  # such as one species' columns for each of several fleets
        groups += [[series for series in parts if word in _words.owner(series.name)] for word in shared]
    wholes = wholes_among(candidates)
    groups.append([series for series in parts if series not in wholes])
    groups = [group for group in groups if len(group) > 1 and not counts_twice(group, wholes)]
    listed = dict.fromkeys(tuple(names[series] for series in group) for group in groups)
    sums = [Answer(f"the sum of {shortened(list(own), ',')}", replace(options, catch=own)) for own in listed]
    if not options.rows and any(len(series.rows) > 1.5 * len(series.by_year) for series in parts if series.group):
        sums += [Answer(f"{own.label}, over each year's rows", replace(own.options, rows="sum")) for own in sums[:1]]
    singles = [alone(series) for series in dict.fromkeys(parts + totals if species else [*totals, *wholes, *parts])]
    named = sum(series.role == "catch" for series in candidates)
    apart = species or totals or wholes or len(set(tables)) > 1 or not named or _are_versions(parts)
    answers = singles + sums if apart else sums + singles
    if species:
        text = f"its columns seem to be {len(species)} species or stocks, which are assessed apart. Which is wanted?"
    elif named:
        text = f"{len(candidates)} columns may be catch. Are they fleets to sum, or alternatives?"
    else:
        text = "no column is headed 'catch'. Which is the catch?"
    plausible = [names[series] for series in candidates if not _words.is_no_abundance(series.name)]
    if not (named or species) and len(plausible) <= 4 and options.index is None:
        answers += [
            Answer(f"{catch}, with {index} as its index", replace(options, catch=(catch,), index=(index,)))
            for catch, index in permutations(plausible, 2)
        ]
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
    return Question(
        f"{sources_of(candidates)}: {text}", flag, tuple(answers), among=() if species else tuple(names.values())
    )


def _drop_sampled_catches(filled: list[Series]) -> None:
    """Beside a table of catches, the catch in a table of indices is only what those were worked out from."""
    catches = [series for series in filled if series.role == "catch"]
    titled = {series.table: _words.title_role(series.table.title) for series in catches}
    indexed = {series.table for series in filled if series.role == "index"}
    for series in catches if "catch" in titled.values() else ():
        if titled[series.table] == "index" and series.table in indexed and not series.chosen:
            series.role = "ignore"


def _is_estimate(series: Series) -> bool:
    return _words.is_stock_size(series.name) or _words.says(series.name, _ESTIMATES)


def _no_catch(found: list[Series], filled: list[Series], options: ReadOptions) -> Exception:
    """A heading may mislead, so columns of amounts are offered, unless they are plainly rates or estimates."""
    amounts = [s for s in filled if s.role in ("index", "ignore", None) and _evidence.could_be_abundance(s.by_year)]
    amounts = [s for s in amounts if not (_is_estimate(s) or _words.says(s.name, _RATES))]
    text = f"{sources_of(found)}: no catch was found. Open the file of catches together with this"
    if not amounts:
        names = shortened([series.name for series in filled]) or "none"
        return InputError(f"{text}, or name the column with --catch. The columns with values are: {names}.")
    answers = tuple(Answer(name, replace(options, catch=(name,))) for name in names_of(amounts, found))
    return Undecided(Question(f"{text}, unless one of these columns is the catch.", "--catch", answers))


def choose_catch(found: list[Series], options: ReadOptions, notes: list[str]) -> list[Series]:
    filled = [series for series in found if not series.is_empty()]
    _drop_sampled_catches(filled)
    if options.catch:
        return series_named(options.catch, found, "catch")
    named = [series for series in filled if series.role == "catch"]
    unnamed = [s for s in filled if s.role is None and not any(map(s.is_called, options.index or ()))]
    unnamed = [series for series in unnamed if not _is_estimate(series)]
    if named and all(_words.says(s.name, _words.PART) and not s.chosen for s in named):  # "Spain", "Discards"
        beside = [s for s in unnamed if s.table is named[0].table and s.column.header]
        named = [s for s in filled if s in named or (s in beside and not _words.is_sampling(s.name))]
    candidates = _without_copies(without_other_units(named or unnamed, notes), notes)
    candidates = _weighed(candidates)
    if not candidates:
        raise _no_catch(found, filled, options)
    if named and len(candidates) == 1:
        beside = [series for series in unnamed if series.table is candidates[0].table]
        if (
            candidates[0].chosen
            or sum(_labels.is_species(s.name) for s in beside) < 2
            or not is_sum(candidates[0], beside)
        ):
            return candidates
        candidates += beside
    tables = {series.table for series in candidates}
    totals = [
        series
        for series in dict.fromkeys(candidates + [s for s in unnamed if s.table in tables])
        if (_words.says(series.name, _words.TOTAL) and series in candidates) or _labels.is_total(series.name)
    ] or _whole_catches(candidates)
    if not totals and len(candidates) > 2:  # as in "Landings", "Discards", "Removals"
        largest = max(candidates, key=_amount)
        totals = [largest] if is_sum(largest, [s for s in candidates if s is not largest]) else []
    candidates = list(dict.fromkeys(candidates + totals))
    species = [series for series in candidates if series not in totals and _labels.is_species(series.name)]
    kinds = {tuple(word for word in _words.owner(s.name) if not _labels.is_part_of_catch(word)) for s in species}
    species = species if len(kinds) > 1 else []
    if not species and (why := _total(candidates, totals, filled)):
        notes.append(f"'{totals[0].name}' was taken as the whole catch. {why}. To use those, set --catch.")
        for part in candidates:
            part.role = "catch"
        return totals
    if not species and (evident := _evident(candidates, filled)):
        notes.append(f"'{evident[0].name}' was taken as the whole catch. {evident[1]}. To use another, set --catch.")
        return [evident[0]]
    if not (species or totals) and _are_rows_to_add(candidates, options):
        return candidates
    raise Undecided(_question(candidates, totals, species, filled, options))
