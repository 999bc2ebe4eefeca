"""Carrying out a finding's remedy on an item of the project."""

from typing import Any, TypeVar

from fishdesk.core.findings import Fix
from fishdesk.core.records import Record, replace
from fishdesk.methods.registry import methods, part_types
from fishdesk.project.document import Dataset, Item, Population, Run

# A fix whose part is one of these changes that item, and any other changes a run.
OTHER_ITEMS: dict[str, type[Item]] = {"population": Population, "dataset": Dataset}
_Item = TypeVar("_Item", bound=Item)


def _with(record: Any, name: str, value: object) -> Any:
    """A fix that a saved result holds may name what this release lacks, and then changes nothing."""
    field, _, inner = name.partition(".")
    if not isinstance(record, Record) or field not in record.__struct_fields__:
        return record
    return replace(record, **{field: _with(getattr(record, field), inner, value) if inner else value})


def mended_item(item: _Item, fix: Fix) -> _Item:
    for name, value in fix.changes.items():
        item = _with(item, name, value)
    return item


def mended(run: Run, fix: Fix) -> Run:
    if fix.method in methods():
        run = replace(run, method=fix.method)
    kind = part_types().get(fix.part)
    for name, value in fix.changes.items():
        if kind is None:
            run = _with(run, f"{fix.part}.{name}", value)
        elif (part := _with(run.settings[kind], name, value)) != run.settings[kind]:
            run = replace(run, settings=run.settings.put(part))
    return run
