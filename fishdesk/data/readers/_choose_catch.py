"""Which series are the catch, or what to ask."""

import re
from itertools import combinations, permutations

from fishdesk.core.errors import InputError
from fishdesk.core.records import replace
from fishdesk.data.readers import _evidence, _labels, _words
from fishdesk.data.readers._catch_question import catch_question
from fishdesk.data.readers._options import Answer, Question, ReadOptions, Undecided, shortened
from fishdesk.data.readers._overlaps import is_kind, is_sum, wholes_among
from fishdesk.data.readers._series import Series, names_of, quoted, series_named, sources_of
from fishdesk.data.readers._versions import counts_the_same_fish

_ESTIMATES = frozenset({"fbar", "fmort", "fmsy", "bmsy", "recruit", "recruits", "recruitment"})
_MOST_COMPARED = 20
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
    return _words.says(name, _words.MONEY) and not _words.says(name, _MASS)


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


def _rates_times_efforts(beside: list[Series], unknown: bool = False) -> list[_evidence.ByYear]:
    few = beside if len(beside) <= _MOST_COMPARED else []
    rates = [series.by_year for series in few if series.role == "index" and _words.says(series.name, _words.RATES)]
    efforts = [series for series in few if series.role == "effort" or (unknown and series.role is None)]
    return [{year: rate[year] * effort.by_year.get(year, 0) for year in rate} for rate in rates for effort in efforts]


def _numerators(candidates: list[Series], beside: list[Series]) -> list[Series]:
    """Those that give an index when divided by another column, as catch does by effort, in any language."""
    products = _rates_times_efforts(beside, unknown=True)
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


def _drop_sampled_catches(filled: list[Series]) -> None:
    """Beside a table of catches, the catch in a table of indices is only what those were worked out from."""
    catches = [series for series in filled if series.role == "catch"]
    titled = {series.table: _words.title_role(series.table.title) for series in catches}
    indexed = {series.table for series in filled if series.role == "index"}
    for series in catches if "catch" in titled.values() else ():
        if titled[series.table] == "index" and series.table in indexed and not series.chosen:
            series.role = "ignore"


def _says_total(series: Series, candidates: list[Series]) -> bool:
    """Where the rows of fleets share one column, its heading makes none of them the total of the others.
    A column with no word for catch must be named like a catch that it holds, as "east total" is like "east landings".
    """
    if series not in candidates:
        owner = tuple(word for word in _words.owner(series.name) if word not in _words.TOTAL)
        namesakes = (other for other in candidates if _words.owner(other.name) == owner)
        held = (_evidence.covers(series.by_year, other.by_year) for other in namesakes)
        return bool(owner) and _words.says(series.name, _words.TOTAL) and any(held)
    shared = series.group and all(other.column is series.column for other in candidates)
    return _words.says(series.group if shared else series.name, _words.TOTAL)


def _ask_if_rates_disagree(catch: Series, unnamed: list[Series], filled: list[Series], options: ReadOptions) -> None:
    """If the CPUE is other columns over the effort, those may be the stock's catch, and this that of all species."""
    beside = [series for series in filled if series.table is catch.table]
    products = _rates_times_efforts(beside)
    if not products or any(_evidence.is_multiple(catch.by_year, product) for product in products):
        return
    for run in (unnamed[start:end] for start, end in combinations(range(min(len(unnamed), _MOST_COMPARED) + 1), 2)):
        added = {year: sum(series.by_year.get(year, 0) for series in run) for year in run[0].by_year}
        if any(_evidence.is_multiple(added, product) for product in products):
            sets = (names_of(run, filled), names_of([catch], filled))
            answers = tuple(Answer(" + ".join(names), replace(options, catch=names)) for names in sets)
            text = (
                f"{catch.table.label}: its CPUE is made from {quoted(run)}, and not '{catch.name}'. Which is the catch?"
            )
            raise Undecided(Question(text, "--catch", answers))


def _is_estimate(series: Series) -> bool:
    return _words.is_stock_size(series.name) or _words.says(series.name, _ESTIMATES)


def _is_a_code(series: Series) -> bool:
    return _words.label_role(series.column.header) is not None and len(set(series.column.cells)) == 1


def _have_no_names(candidates: list[Series]) -> bool:
    """As in a model's own input file, where each row's first value would pass for its name."""
    unnamed = [s for s in candidates if s.table.runs_across and not s.group and re.fullmatch(r"-?\d*\.\d+", s.name)]
    return len(candidates) > _MOST_COMPARED and 4 * len(unnamed) > len(candidates)


def _no_catch(found: list[Series], filled: list[Series], options: ReadOptions) -> Exception:
    """A heading may mislead, so columns of amounts are offered, unless they are plainly rates or estimates."""
    amounts = [s for s in filled if s.role in ("index", "ignore", None) and _evidence.could_be_abundance(s.by_year)]
    amounts = [s for s in amounts if not (_is_estimate(s) or _words.says(s.name, _words.RATES))]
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
    unnamed = [series for series in unnamed if not (_is_estimate(series) or _is_a_code(series))]
    if named and all(_words.says(s.name, _words.PART) and not s.chosen for s in named):  # "Spain", "Discards"
        beside = [s for s in unnamed if s.table is named[0].table and s.column.header]
        named = [s for s in filled if s in named or (s in beside and not _words.is_sampling(s.name))]
    candidates = _without_copies(without_other_units(named or unnamed, notes), notes)
    candidates = _weighed(candidates)
    if not candidates:
        raise _no_catch(found, filled, options)
    if not named and _have_no_names(candidates):
        raise InputError(
            f"{sources_of(candidates)}: its rows of numbers have no names, so the catch cannot be told. Copy the "
            "years, the catch and the indices into a table with headings."
        )
    if named and len(candidates) == 1:
        beside = [series for series in unnamed if series.table is candidates[0].table]
        if beside and not candidates[0].chosen:
            _ask_if_rates_disagree(candidates[0], beside, filled, options)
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
        if _says_total(series, candidates) or _labels.is_total(series.name)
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
    raise Undecided(catch_question(candidates, totals, species, filled, options))
