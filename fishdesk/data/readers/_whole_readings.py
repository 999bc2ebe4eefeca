"""One question in place of a chain of them, where the whole readings are few enough to list."""

import re
from collections import deque
from collections.abc import Callable

from fishdesk.data.readers._options import Answer, Question, ReadOptions

MOST_READINGS = 20  # a longer list is harder to choose from than two short ones, unless its head is the likeliest
_TOPICS = {"--catch": "catch", "--index": "index", "--errors": "errors", "--catch-gaps": "gaps", "--stock": "stock"}
_APART = ("--decimal", "--sheet")  # these are about the file, and not about its reading


def _label(answer: Answer, question: Question) -> str:
    plain = question.flag not in _TOPICS or answer.label.startswith("the catch is ")
    return answer.label if plain else f"{_TOPICS[question.flag]}: {answer.label}"


def _text(first: Question, later: list[Question]) -> str:
    """Each kind of doubt is stated once, without naming the file again."""
    source = re.split(r": | has | holds ", first.text)[0]
    kinds: dict[str, str] = {}
    for question in later:
        text = question.text.removeprefix(f"{source}: ")
        kinds.setdefault(question.flag, f"Also, {text}".replace(f"Also, {source} has ", "It also has ", 1))
    return " ".join([first.text, *kinds.values()])


def with_whole_readings(question: Question, next_question: Callable[[ReadOptions], Question | None]) -> Question:
    """An answer that would bring up another question gives way to its outcomes. The likeliest answers come first, and
    so are the ones completed if there is not room for all. No stock is likelier than another, so stocks go together.
    """
    if question.flag in _APART or len(question.answers) > MOST_READINGS * (1 if question.flag == "--stock" else 2):
        return question
    waiting = deque((answer, _label(answer, question)) for answer in question.answers)
    readings: dict[ReadOptions, Answer] = {}
    later: list[Question] = []
    stated = 1  # how many of those are put into words: the doubts of the likeliest answer
    while waiting:
        answer, label = waiting.popleft()
        if answer.options in readings:
            continue
        following = next_question(answer.options) if len(later) < MOST_READINGS else None
        if following and following.flag not in _APART:
            listed = {*readings, *(own.options for own, _ in waiting), *(own.options for own in following.answers)}
            room = MOST_READINGS if readings or answer.stock else 2 * MOST_READINGS
            if len(listed) <= room and answer.options not in (own.options for own in following.answers):
                later.append(following)
                stated = stated if readings else len(later)
                waiting.extendleft(
                    (own._replace(stock=own.stock or answer.stock), f"{label}; {_label(own, following)}")
                    for own in reversed(following.answers)
                )
                continue
            if answer.stock and question.flag == "--stock":
                return question
        readings[answer.options] = answer._replace(label=label)
    return (
        question._replace(text=_text(question, later[:stated]), answers=tuple(readings.values())) if later else question
    )
