"""The choices that are offered where columns may or may not be indices."""

import re
from itertools import combinations, pairwise

from fishdesk.core.records import replace
from fishdesk.data.readers import _words
from fishdesk.data.readers._options import Answer, Question, ReadOptions, Role, shortened
from fishdesk.data.readers._series import Series, names_of, sources_of
from fishdesk.data.readers._versions import counts_the_same_fish

_MOST_OFFERED = 20


def _other_roles(
    sure: list[Series], doubtful: list[Series], found: list[Series], catch: list[Series], options: ReadOptions
) -> list[Answer]:
    """The readings in which a doubtful column is an effort, or holds errors."""

    def answer(label: str, indices: list[Series], others: list[Series], role: Role) -> Answer:
        roles = ((name, role) for name in names_of(others, found + catch))  # a role goes to every column of the name
        chosen = replace(options, index=names_of(indices, found), roles=(*options.roles, *roles))
        likely = role == "se" and all(series.role is None or series.by_title for series in others)
        counted = role == "effort" and not any(v % 1 for v in others[0].by_year.values())  # as days and trips are
        return Answer(label, chosen, odds=1 if likely or counted else 2)

    def is_small(series: Series) -> bool:
        return max(series.by_year.values(), default=2) < 1.5

    answers = []
    columns = [series for series in found if series in sure or series in doubtful]
    for errors in (columns[1::2], columns[len(columns) // 2 :]):  # each after its index, or all after them
        if 2 < len(columns) == 2 * len(errors) and all(series in doubtful and is_small(series) for series in errors):
            indices = [series for series in columns if series not in errors]
            label = ", with errors in ".join(shortened([s.name for s in own], ",") for own in (indices, errors))
            answers.append(answer(label, indices, errors, "se"))
    for before, series in pairwise([*doubtful[:1], *doubtful]):
        (name,) = names_of([series], found)
        unknown = (series.role is None or series.by_title) and not _words.is_stock_size(name)
        small = len(doubtful) <= 8 and is_small(series)
        if (
            (len(doubtful) <= 3 and unknown and (small or not sure))
            or (sure and small)
            or "std" in _words.words(series.name)
        ):
            label = f"{name} is {'an error' if sure else 'effort'}"
            answers.append(answer(label, sure or [series], [series], "se" if sure else "effort"))
        if small and before is not series and not sure and before.by_year.keys() >= series.by_year.keys():
            answers.append(answer(f"{before.name}, with {name} as its errors", [before], [series], "se"))
    return answers


def index_question(
    text: str,
    sure: list[Series],
    doubtful: list[Series],
    every: list[Series],
    catch: list[Series],
    options: ReadOptions,
) -> Question:
    """The answers are the sure ones alone, with each of the others and with all, and each of the others alone."""
    found = [series for series in every if series not in catch]
    alike: dict[str, list[Series]] = {}
    for series in doubtful:  # such as the biomass of quarters 1 and 4, or one column's rows for each survey
        alike.setdefault(re.sub(r"\d+", "", series.column.name if series.group else series.name), []).append(series)
    few = len(doubtful) <= _MOST_OFFERED
    weighed = [one for one in doubtful if few and not any(counts_the_same_fish(one, other) for other in doubtful)]
    sets = [
        doubtful,
        weighed or doubtful,
        *(own for own in alike.values() if len(own) > 1),
        *([one] for one in doubtful),
        *(list(some) for size in (2, 3) if len(doubtful) <= 4 for some in combinations(doubtful, size)),
    ]
    choices = [sure, *(sure + own for own in sets if few or len(own) > 1 or not sure)]
    if sure:
        choices += [doubtful, *([one] for one in doubtful + (sure if len(sure) <= 4 else [])), []]
    listed = dict.fromkeys(names_of([series for series in found if series in choice], found) for choice in choices)
    answers = [
        Answer(
            ("all of " if len(names) > 1 and not sure else "") + (shortened(list(names), ",") or "none"),
            replace(options, index=names),
        )
        for names in listed
    ]
    others = _other_roles(sure, doubtful, found, catch, options)
    answers[1:] = [own for own in others if own.odds == 1] + answers[1:] + [own for own in others if own.odds > 1]
    return Question(f"{sources_of(doubtful)}{text}", "--index", tuple(answers))
