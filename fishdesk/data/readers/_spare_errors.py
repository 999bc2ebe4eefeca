"""A column of errors is never left out unasked where it could be those of an index that is read."""

from fishdesk.core.records import replace
from fishdesk.data.readers import _evidence, _words
from fishdesk.data.readers._companions import log_error, pair_errors, spare_errors
from fishdesk.data.readers._options import Answer, Question, ReadOptions, Role, Undecided
from fishdesk.data.readers._series import Series, names_of


def _agree(one: Series, other: Series, index: Series) -> bool:
    """Whether they are one error on two scales, by their names or, allowing for rounding, by their values."""

    def forms(error: Series) -> list[_evidence.ByYear]:
        values = error.by_year
        cvs = [values, {year: value / 100 for year, value in values.items()}]
        cvs.append({year: value / index.by_year[year] for year, value in values.items() if index.by_year.get(year)})
        return [*cvs, *({year: log_error(cv) for year, cv in own.items()} for own in cvs)]

    def close(first: _evidence.ByYear, second: _evidence.ByYear) -> bool:
        years = [year for year in first if first[year] > 0 and second.get(year, 0) > 0]
        return bool(years) and all(abs(first[year] / second[year] - 1) < 0.1 for year in years)

    scales = {_words.says(error.name, _words.LOG) for error in (one, other)}
    return len(scales) == 2 or any(close(form, b.by_year) for a, b in ((one, other), (other, one)) for form in forms(a))


def _rivals_of(index: Series, spare: list[Series], indices: list[Series], taken: Series | None) -> list[Series]:
    """Those that may be its errors: named after it, or after nothing and just before it or with no index in between."""

    def may_describe(error: Series) -> bool:
        if (error.table, error.group) != (index.table, index.group):
            return len(indices) == 1 and not taken and not error.group
        place = index.table.columns.index
        before = [s for s in indices if (s.table, s.group) == (error.table, error.group)]
        before = [series for series in before if place(series.column) < place(error.column)]
        named = _words.subject(error.name) == _words.subject(index.name)
        leads = not (before or taken) and place(error.column) + 1 == place(index.column)
        return named or leads or (bool(before) and max(before, key=lambda series: place(series.column)) is index)

    return [error for error in spare if may_describe(error) and not (taken and _agree(error, taken, index))]


def _assumed_errors(index: Series, found: list[Series]) -> list[Series]:
    """An error is often assumed, and so repeats one or two fractions. A line on a chart would lie among the values."""
    beside = [series for series in found if (series.table, series.group) == (index.table, index.group)]
    low, high = min(index.by_year.values(), default=0), max(index.by_year.values(), default=0)
    return [
        series
        for series in beside[beside.index(index) + 1 :][:1]
        if series.role in (None, "index")
        and not (series.used or series.chosen or _words.is_no_abundance(series.name))
        and 0 < len(values := set(series.by_year.values())) <= 2 < len(series.by_year)
        and all(0 < value < 1 for value in values)
        and (not low <= min(values) <= high or series.name.startswith(index.name))
    ]


def ask_about_errors(found: list[Series], indices: list[Series], options: ReadOptions) -> None:
    indices = [series for series in indices if series.role == "index"]
    spare, pairs = spare_errors(found, indices), pair_errors(found)
    for index in indices:
        taken = pairs.get(index)
        rivals = _rivals_of(index, spare, indices, taken) + ([] if taken else _assumed_errors(index, found))
        if not rivals or (taken and taken.chosen):
            continue
        offered = [taken, *rivals] if taken else rivals
        names = dict(zip(offered, names_of(offered, found), strict=True))
        answers = []
        for kept in (*offered, None):
            roles: list[tuple[str, Role]] = [
                (name, ("cv" if error.role == "cv" else "se") if error is kept else "ignore")
                for error, name in names.items()
            ]
            label = f"errors in {names[kept]}" if kept else f"no errors for {index.name}"
            answers.append(Answer(label, replace(options, roles=(*options.roles, *roles))))
        text = f"{rivals[0].table.grid.label}: which column, if any, holds the errors of '{index.name}'?"
        raise Undecided(Question(text, "--role", tuple(answers)))
