"""What an export of ICES's stock assessment database says of its own columns, so that it need not be asked."""

from fishdesk.core.records import replace
from fishdesk.data.readers import _words
from fishdesk.data.readers._cells import is_missing, text_of
from fishdesk.data.readers._exports import ices_roles
from fishdesk.data.readers._options import ReadOptions
from fishdesk.data.readers._series import Series

_MODELLED = frozenset({"ssb", "spawning", "bmsy", "msy"})


def _catch(columns: dict[str, Series], notes: list[str]) -> tuple[str, ...]:
    """Discards that are known for only some years would put a step into the sum."""
    if "catches" in columns or not {"landings", "discards"} <= columns.keys():
        return ()
    landings, discards = columns["landings"], columns["discards"]
    if landings.by_year.keys() != discards.by_year.keys():
        return ()
    notes.append("ICES gives no catches here, so landings and discards were added. To use one alone, set --catch.")
    return landings.name, discards.name


def _index(columns: dict[str, Series], notes: list[str]) -> tuple[str, ...] | None:
    size, described = columns.get("stocksize") or columns.get("ssb"), columns.get("stocksizedescription")
    descriptions = {text_of(cell) for cell in described.cells() if not is_missing(cell)} if described else set()
    if size is None or len(descriptions) != 1:
        return None
    (description,) = descriptions
    observed = _words.measure(description) == "index" and not _words.is_plain_biomass(description)
    modelled = _words.says(description, _MODELLED)
    if observed == modelled or not (modelled or _words.says(description, frozenset({"index", "cpue", "lpue"}))):
        return None
    if observed:
        notes.append(f"'{size.name}' was taken as an index, since ICES describes it as '{description}'.")
        return (size.name,)
    notes.append(
        f"'{size.name}' was left out, since ICES describes it as '{description}', which is a model's estimate. "
        "To use it all the same, set --index."
    )
    return ()


def with_ices_choices(found: list[Series], options: ReadOptions, notes: list[str]) -> ReadOptions:
    """The user's own choices come first."""
    tables = {series.table for series in found}
    if len(tables) != 1 or options.roles or ices_roles(found[0].table) is None:
        return options
    columns = {"".join(_words.words(series.column.header)): series for series in found if not series.is_empty()}
    index = _index(columns, notes) if options.index is None else options.index
    return replace(options, catch=options.catch or _catch(columns, notes), index=index)
