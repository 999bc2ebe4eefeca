"""One question in place of a chain of them: its answers are whole readings, and the likeliest get the room."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from fishdesk.data.readers._options import MOST_ANSWERS, Answer, Question, ReadOptions

_TOPICS = {"--catch": "catch", "--index": "index", "--errors": "errors", "--catch-gaps": "gaps", "--stock": "stock"}
_MOST_FULLY_LISTED = 3  # columns
_APART = ("--decimal", "--sheet")  # these are about the file, and not about its reading


class Outcome(NamedTuple):
    """What an answer leads to: data, another question, or data and a question that need not be answered."""

    data: object = None
    question: Question | None = None


@dataclass(eq=False)
class _Branch:
    answer: Answer
    odds: int  # against its being the right reading
    outcome: Outcome | None = None  # until it has been tried
    branches: list["_Branch"] = field(default_factory=list)

    def below(self) -> Iterator["_Branch"]:
        yield self
        for branch in self.branches:
            yield from branch.below()

    def is_whole(self) -> bool:
        return self.outcome is not None and (self.outcome.data is not None or not self.branches)

    def is_covered(self) -> bool:
        """Whether it has no question left that is not answered, in every way, by whole readings."""
        return self.is_whole() or (bool(self.branches) and all(branch.is_covered() for branch in self.branches))


def _branches(question: Question, stem: _Branch | None = None) -> list[_Branch]:
    """A question lists its likeliest answers first, but no stock is likelier than another."""
    found = []
    for rank, answer in enumerate(question.answers):
        plain = question.flag not in _TOPICS or answer.label.startswith("the catch is ")
        label = answer.label if plain else f"{_TOPICS[question.flag]}: {answer.label}"
        odds = 1 if answer.stock else (1 + rank) * answer.odds
        if stem:
            label, odds = f"{stem.answer.label}; {label}", odds * stem.odds
        found.append(_Branch(Answer(label, answer.options, answer.stock or (stem.answer.stock if stem else "")), odds))
    return found


def _listed(stems: list[_Branch]) -> list[_Branch]:
    """Each reading once. A first answer stays in the list for those of its readings that have no room."""
    listed: list[_Branch] = []
    seen: list[object] = []
    for stem in stems:
        for branch in stem.below():
            if (
                branch.outcome
                and branch.is_whole()
                and (key := branch.outcome.data or branch.answer.options) not in seen
            ):
                listed.append(branch)
                seen.append(key)
        if not stem.is_covered():
            rest = f"{stem.answer.label}; read in another way" if set(stem.below()) & set(listed) else stem.answer.label
            listed.append(_Branch(stem.answer._replace(label=rest), stem.odds))
    return listed


def _text(first: Question, stem: _Branch) -> str:
    """With the doubts of its likeliest answer. Each kind is stated once, without naming the file again."""
    source = re.split(r": | has | holds ", first.text)[0]
    kinds: dict[str, str] = {}
    for outcome in (branch.outcome for branch in stem.below()):
        if outcome and outcome.question and outcome.question.flag not in _APART:
            text = outcome.question.text.removeprefix(f"{source}: ")
            kinds.setdefault(outcome.question.flag, f"Also, {text}".replace(f"Also, {source} has ", "It also has ", 1))
    return " ".join([first.text, *kinds.values()])


def _worth_picking(question: Question, stems: list[_Branch]) -> tuple[str, ...]:
    """Where the list may lack a set of columns. Those of the first stock stand for those of all."""
    outcome = next((stem.outcome for stem in stems if stem.answer.stock and "--stock" in question.flag), None)
    among = outcome.question.among if outcome and outcome.question else question.among
    complete = len(among) <= _MOST_FULLY_LISTED and all(stem.is_covered() for stem in stems)
    return () if complete or len(among) < 2 else among


def with_whole_readings(question: Question, outcome_of: Callable[[ReadOptions], Outcome], tries: int) -> Question:
    """Answers are tried from the likeliest on, and give way to their outcomes, until the list is full."""
    if question.flag in _APART:
        return question
    stems = _branches(question)
    if question.flag == "--stock" and 2 * len(stems) > MOST_ANSWERS:
        stems[0].outcome = outcome_of(stems[0].answer.options) if tries else None
        return question._replace(among=_worth_picking(question, stems))
    waiting = list(stems)
    for _ in range(tries):
        if not waiting or len(_listed(stems)) >= MOST_ANSWERS:
            break
        waiting.remove(branch := min(waiting, key=lambda own: own.odds))
        branch.outcome = outcome_of(branch.answer.options)
        following = branch.outcome.question
        if following and following.flag not in _APART:
            goes_round = any(answer.options == branch.answer.options for answer in following.answers)
            branch.branches = [] if goes_round else _branches(following, branch)
            waiting += branch.branches
    answers = tuple(branch.answer for branch in _listed(stems))
    question = question._replace(among=_worth_picking(question, stems))
    if [answer.options for answer in answers] == [answer.options for answer in question.answers]:
        return question
    return question._replace(text=_text(question, stems[0]), answers=answers)
