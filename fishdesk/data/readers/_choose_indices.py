"""Which series are the indices, or what to ask. No column that may be one is taken, or passed over, in silence."""

from fishdesk.core.records import replace
from fishdesk.data.readers import _evidence, _labels, _words
from fishdesk.data.readers._accounts import belied_by_values, catch_readings, parts_of_catches, unaccounted
from fishdesk.data.readers._cells import to_year
from fishdesk.data.readers._choose_catch import without_other_units
from fishdesk.data.readers._companions import catch_of
from fishdesk.data.readers._index_question import index_question
from fishdesk.data.readers._options import Answer, Question, ReadOptions, Role, Undecided, shortened
from fishdesk.data.readers._series import Series, names_of, quoted, series_named, sources_of
from fishdesk.data.readers._versions import classes_among, is_overall, repeats_among

_MOST_UNNAMED = 8  # with more unexplained columns than this, the table is about something else than indices


def _of_this_stock(
    candidates: list[Series], catch: list[Series], passed_over: list[Series], notes: list[str]
) -> list[Series]:
    """Where indices are named after the catches, those of the catches that were not chosen belong to other stocks."""
    own = {_words.owner(series.name) for series in catch} - {()}
    others = {_words.owner(series.name) for series in passed_over} - own - {()}
    foreign = [series for series in candidates if _words.owner(series.name) in others and not series.chosen]
    paired = any(_words.owner(series.name) in own and not is_overall(series) for series in candidates)
    if foreign and (paired or all(_labels.is_species(series.name) for series in (*catch, *foreign))):
        notes.append(f"Left out as belonging to catches that were not chosen: {shortened([s.name for s in foreign])}.")
        return [series for series in candidates if series not in foreign]
    if foreign and not all(map(is_overall, catch)):
        notes.append(
            f"Used, though named like catches that are not: {quoted(foreign)}. If of other stocks, set --stock."
        )
    return candidates


def _ask_about_tables(filled: list[Series], catch: list[Series], indices: list[Series], options: ReadOptions) -> None:
    """A whole table with no heading that says what it holds."""
    kinds: dict[Role, str] = {"se": "standard errors", "cv": "CVs", "index": "more indices", "ignore": "not needed"}
    for table in dict.fromkeys(series.table for series in filled if series.role is None):
        own = [series for series in filled if series.table is table]
        twins = {_words.words(series.name) for series in indices if series.table is not table}
        repeats = all(_words.words(series.name) in twins for series in own)
        stray = indices and not table.grid.sheet and all(table is not series.table for series in catch)
        known = all(_words.is_no_abundance(s.name) or _evidence.are_codes(s.cells()) for s in own)
        if all(series.role is None for series in own) and (repeats or (stray and not known)):
            answers = tuple(
                Answer(meaning, replace(options, roles=(*options.roles, (table.title, role))))
                for role, meaning in kinds.items()
            )
            doubt = "repeats the indices' names" if repeats else "has no heading that says what its values are"
            raise Undecided(Question(f"{table.label} {doubt}. What does it hold?", "--role", answers))


def _suits_an_index(series: Series) -> bool:
    others = (_words.is_no_abundance, _labels.is_part_of_catch, _labels.is_total)
    named_otherwise = any(test(series.name) for test in others)
    return (
        not named_otherwise and _evidence.could_be_abundance(series.by_year) and not _evidence.are_codes(series.cells())
    )


def _unexplained(filled: list[Series], catch: list[Series]) -> list[Series]:
    """Columns with no role whose names and values would both suit an index."""
    unnamed = [series for series in filled if series.role is None]
    if not unnamed:
        return []
    beside = [series for series in unnamed if series.table is catch[0].table]
    columns = {s.column for s in filled if s.table is catch[0].table and s.role in (None, "ignore")}
    headed = _words.measure(catch[0].name) == "catch" or _words.measure(catch[0].column.header) in ("catch", "value")
    by_trip = (
        len(catch[0].rows) > 2 * len(set(map(to_year, set(catch[0].cells(catch[0].clock))))) and catch[0].period is None
    )
    crowded = len(columns) > _MOST_UNNAMED
    if (
        by_trip
        or not (headed or not catch[0].column.header)
        or _evidence.is_sum(catch[0].by_year, [s.by_year for s in beside])
    ):
        unnamed = [series for series in unnamed if series not in beside]
    elif crowded:
        unnamed = [s for s in unnamed if s not in beside or _words.is_stock_size(s.name)]
    for table in {series.table for series in filled if series.role == "index"} - {catch[0].table}:
        if len({series.column for series in unnamed if series.table is table}) > _MOST_UNNAMED:
            unnamed = [series for series in unnamed if series.table is not table]  # such as classes of length
    parts = parts_of_catches(filled, catch) if unnamed else set()
    return [
        series
        for series in unnamed
        if series not in parts
        and _suits_an_index(series)
        and not any(_evidence.is_running_total(series.by_year, s.by_year) for s in filled if s.role == "catch")
        and not (series.table.grid.sheet and series not in beside and _words.is_no_abundance(series.table.title))
    ]


def _ask_about_efforts(efforts: list[Series], filled: list[Series], catch: list[Series], options: ReadOptions) -> None:
    """One catch over two efforts is the same data twice, and one fleet's effort must not divide another's catch."""
    found = filled + catch
    takers = {effort: catch_of(effort, found, catch) for effort in efforts}
    sharing = [effort for effort, own in takers.items() if list(takers.values()).count(own) > 1]
    if sharing:
        rest = [effort for effort in efforts if effort not in sharing]
        listed = [names_of([*rest, effort], found) for effort in sharing] + [names_of(efforts, found), ()]
        answers = tuple(Answer(",".join(names) or "none", replace(options, index=names)) for names in listed)
        text = f"{sources_of(sharing)} has {len(sharing)} measures of effort for one catch. Which gives the CPUE?"
        raise Undecided(Question(text, "--index", answers))
    others = [s for s in filled if s.role in ("catch", None) and s.table is catch[0].table]
    others = [series for series in others if not _words.is_no_abundance(series.name)]
    if len(efforts) == len(catch) == 1 and others and _words.owner(efforts[0].name) and not takers[efforts[0]]:
        fleets = [] if _labels.is_species(catch[0].name) else others  # another species' rate is no index of this one
        *catches, effort = names_of([*catch, *fleets, *efforts], found)
        rates = [Answer(f"{name}/{effort}", replace(options, index=(f"{name}/{effort}",))) for name in catches]
        text = f"{sources_of(efforts)}: '{effort}' may be the effort of one fleet. Which catch over it is the CPUE?"
        raise Undecided(Question(text, "--index", (*rates, Answer("none", replace(options, index=())))))


def _without_chart_lines(indices: list[Series], notes: list[str]) -> list[Series]:
    flat = [s for s in indices if len(indices) > 1 and not s.chosen and _evidence.is_constant(s.by_year)]
    if flat and len(flat) < len(indices):
        notes.append(f"Left out for having the same value in every year, as a line on a chart does: {quoted(flat)}.")
        return [series for series in indices if series not in flat]
    return indices


def _without_flat_efforts(indices: list[Series], notes: list[str]) -> list[Series]:
    flat = [s for s in indices if s.role == "effort" and not s.chosen and _evidence.is_constant(s.by_year)]
    if flat:
        notes.append(f"No CPUE was made from {quoted(flat)}: with the same effort in every year, it repeats the catch.")
    return [series for series in indices if series not in flat]


def _without_counters(indices: list[Series], notes: list[str]) -> list[Series]:
    """The word "index" also heads the numbers of rows and years."""
    counters = [s for s in indices if not s.chosen and _evidence.is_counter(s.by_year, len(s.rows))]
    for series in counters:
        series.role = "ignore"  # or it would claim the errors beside it
    if counters:
        notes.append(f"Left out for rising by one each year, as the numbers of rows do: {quoted(counters)}.")
    return [series for series in indices if series not in counters]


def _without_single_years(indices: list[Series], notes: list[str]) -> list[Series]:
    """Labels that change with each year, such as the codes of seasons, cut a column into series with no trend."""
    single = [series for series in indices if series.group and len(series.by_year) == 1 and not series.chosen]
    if len(single) < 3 or 2 * len(single) < len(indices):
        return indices
    notes.append(f"Left out for having a value in only one year: {quoted(single)}. To use one, set --index.")
    return [series for series in indices if series not in single]


def _of_any_stock(indices: list[Series], filled: list[Series], notes: list[str]) -> list[Series]:
    """Several columns may well be one for each stock. A single one is more likely meant for all."""
    shared = [series for series in indices if series.shared and series.role == "index"]
    tables = {series.table for series in shared}
    others = [s for s in filled if s.shared and s.table in tables and (s.role is None or s.by_title)]
    shared += [s for s in others if s not in shared and _evidence.could_be_abundance(s.by_year)]
    if len(shared) == 1:
        notes.append(f"Check {quoted(shared)}: its table does not say which stock it is of.")
    return shared if len(shared) > 1 else []


def further_indices(
    found: list[Series], catch: list[Series], indices: list[Series], options: ReadOptions
) -> Question | None:
    """Unknown columns beside a stated catch raise no question, but are offered with the answer that states it."""
    if not options.catch or options.index is not None:
        return None
    filled = [series for series in found if not series.is_empty()]
    unknown = unaccounted(filled, catch)
    titled = [s for s in filled if s.by_title and s.role == "catch" and s not in catch]
    if not indices and len({series.column for series in titled}) <= 3:  # a file of catches may hold the effort too
        parts = parts_of_catches(filled, catch)
        unknown += [series for series in titled if series not in parts]
    unknown = [series for series in unknown if _suits_an_index(series)]
    unknown = [s for s in unknown if s.column is not catch[0].column or s.name == s.group]  # not other areas' catches
    unknown = [series for series in unknown if not _labels.is_species(series.name)]
    text = ": other columns may be abundance indices. Which, if any?"
    return index_question(text, indices, unknown, found, catch, options) if unknown else None


def choose_indices(found: list[Series], catch: list[Series], options: ReadOptions, notes: list[str]) -> list[Series]:
    """Indices, or efforts to work them out from, among the series that are not the catch."""
    rest = [series for series in found if series not in catch]
    if options.index is not None:
        rates = any("/" in name and not any(series.is_called(name) for series in rest) for name in options.index)
        return series_named(options.index, found if rates else rest or found, "index")
    rest = [series for series in rest if not series.is_empty()]
    passed_over = [series for series in rest if series.role == "catch"]
    # A table with an index and a catch of its own, which was not chosen, may well be of another stock.
    rivals = {series.table for series in passed_over} - {series.table for series in catch}
    filled = [series for series in rest if series.table not in rivals or series.chosen]
    classes, numbered = classes_among(filled)
    if classes:
        notes.append(
            f"Left out as classes of age or length, none of which is an index of the whole stock: {quoted(classes)}. "
            "Add up their biomass in a column of its own, or name one with --index."
        )
        filled = [series for series in filled if series not in classes]
    named = _without_counters([s for s in filled if s.role == "index" and set(s.cells()) - {0.0, "0", ""}], notes)
    named = named or [series for series in filled if series.role == "effort"]
    named = without_other_units(_without_single_years(_without_chart_lines(named, notes), notes), notes)
    named = _without_flat_efforts(_of_this_stock(named, catch, passed_over, notes), notes)
    _ask_about_tables(filled, catch, named, options)
    if any(series.chosen for series in named) or catch[0].table.grid.aspic:
        return named
    repeats, why = repeats_among(named)
    repeats = repeats if len(repeats) < len(named) else []
    if ages := [series for series in named if series in numbered]:
        repeats, why = ages, f"has the columns {quoted(ages)}, which may be ages of one survey"
    if not repeats and (repeats := belied_by_values(named, catch)):
        why = f"has {quoted(repeats)}, whose values look like catch, effort or errors"
    if not repeats and (repeats := _of_any_stock(named, filled, notes)):
        why = f"has no column of stocks, so {quoted(repeats)} may be of another stock"
    _ask_about_efforts([series for series in named if series.role == "effort"], filled, catch, options)
    doubtful = _of_this_stock(_unexplained(filled + catch, catch), catch, passed_over, [])
    doubtful += [] if named else [series for series in rest if series.table in rivals and series.role == "index"]
    # With the catch stated, what cannot be an index needs no account, and what can is offered if anything is asked.
    loose = unaccounted(filled, catch) if repeats or doubtful or not options.catch else []
    loose = [s for s in loose if s not in doubtful and (not options.catch or _suits_an_index(s))]
    loose = _of_this_stock(loose, catch, passed_over, [])
    if not (repeats or doubtful or loose):
        return named
    unlikely = not (repeats or doubtful)
    doubtful = [series for series in doubtful + loose if series not in repeats]
    if repeats:
        text = f" {why}. Which are the indices?"
    elif named:
        text = f": beside {quoted(named)}, there is {quoted(doubtful)}. Which are the indices?"
    else:
        text = ": no column is plainly an abundance index of this catch. Which, if any, is one?"
    if any(_words.is_stock_size(series.name) for series in doubtful):
        text += " A biomass that another model estimated is no observation."
    sure = [series for series in named if series not in repeats]
    question = index_question(text, sure, repeats + doubtful, found, catch, options)
    if catches := catch_readings(doubtful, catch, sure, found, options):
        first, *others = question.answers
        answers = (first, *catches, *others) if unlikely else (*question.answers, *catches)
        question = question._replace(text=f"{question.text} Or is such a column catch?", answers=answers)
    raise Undecided(question)
