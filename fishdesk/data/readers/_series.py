"""Tables of any layout as a flat list of named series, for one stock."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from fishdesk.core.errors import InputError
from fishdesk.data.readers import _evidence, _words
from fishdesk.data.readers._cells import Raw, is_missing
from fishdesk.data.readers._exports import numbered_fleet_role
from fishdesk.data.readers._options import ReadOptions, Role, shortened
from fishdesk.data.readers._roles import ERRORS, chosen_role, is_called, table_role
from fishdesk.data.readers._stocks import StockRows, columns_with, grouped
from fishdesk.data.readers._table import Column, Table
from fishdesk.data.readers._where import Layout
from fishdesk.data.stock import MOST_YEARS

_MOST_SERIES = 2000
_MAIN = ("catch", "index", "effort", "value", None)
_LABELS = ("year", "period", "stock", "series")


@dataclass(eq=False)
class Series:
    name: str
    role: Role | None
    table: Table
    column: Column
    rows: list[int]
    clock: Column  # gives the year of each row
    unit: str = ""
    group: str = ""  # in long form, the label of its rows
    period: Column | None = None  # gives the month or quarter of each row
    labels: tuple[Column, ...] = ()  # the other columns that may tell the rows of one year apart
    chosen: bool = False  # whether the user, or the format, gave it its role
    caught: "Series | None" = None  # of an effort: the catch that the user named as its own
    by_title: bool = False  # whether it has its role from its table's title alone
    shared: bool = False  # whether nothing says which of several stocks it is about
    used: bool = False  # whether it has been taken as an index

    def is_called(self, wanted: str, by_group: bool = True) -> bool:
        names = (self.name, self.group if by_group else "")
        return any(is_called(wanted, self.table, name, self.unit) for name in names if name)

    def is_empty(self) -> bool:
        return all(is_missing(self.column.cells[row]) for row in self.rows)

    def cells(self, column: Column | None = None) -> Sequence[Raw]:
        return (column or self.column).at_rows(self.rows)

    @cached_property
    def by_year(self) -> _evidence.ByYear:
        """A rough reading, as evidence of its role."""
        return _evidence.yearly(self.cells(self.clock), self.cells())


def names_of(chosen: list[Series], among: list[Series]) -> tuple[str, ...]:
    """Names that pick out these series and no others."""

    def name(series: Series) -> str:
        twins = [o.table for o in among if o.name.casefold() == series.name.casefold() and o.table is not series.table]
        same_title = any(table.title == series.table.title for table in twins)
        return f"{series.table.grid.file if same_title else series.table.title}:{series.name}" if twins else series.name

    return tuple(map(name, chosen))


def quoted(found: list[Series]) -> str:
    return shortened([f"'{series.name}'" for series in found])


def sources_of(found: list[Series]) -> str:
    return ", ".join(dict.fromkeys(series.table.grid.label for series in found))


def _catch_over_effort(name: str, found: list[Series]) -> Series | None:
    """The effort, where the name is CATCH/EFFORT."""
    for cut in (place for place, mark in enumerate(name) if mark == "/"):
        catch, effort = (next((s for s in found if s.is_called(part)), None) for part in (name[:cut], name[cut + 1 :]))
        if catch and effort:
            catch.role, effort.role, effort.caught = "catch", "effort", catch
            return effort
    return None


def series_named(wanted: tuple[str, ...], found: list[Series], role: Role) -> list[Series]:
    """In long form, the name of a column stands for all the series in it, and a label for its rows' values."""
    chosen: list[Series] = []
    for name in wanted:
        matches = [series for series in found if series.is_called(name)]
        if not matches and role == "index" and (effort := _catch_over_effort(name, found)):
            chosen.append(effort)
            continue
        if not matches:
            whole = [s for s in found if s.group and is_called(name, s.table, s.column.name, s.column.unit)]
            if whole or "," in name:
                chosen += whole or series_named(tuple(filter(None, map(str.strip, name.split(",")))), found, role)
                continue
        values = [series for series in matches if _words.measure(series.column.header) == "value"]
        matches = [series for series in matches if series.is_called(name, by_group=False)] or values or matches
        fitting = [s for s in matches if s.role == role] or [s for s in matches if s.role is None] or matches
        fitting = [series for series in fitting if series.name == name] or fitting
        if len(fitting) != 1:
            cause = "several columns are" if fitting else "no column is"
            choices = names_of(fitting, found) if fitting else dict.fromkeys(s.name for s in found if not s.is_empty())
            raise InputError(
                f"{sources_of(found)}: {cause} called '{name}'. Choose with --{role} from: "
                f"{shortened(list(choices), most=40)}."
            )
        chosen += fitting
    return list(dict.fromkeys(chosen))


def _split(layout: Layout, rows: list[int], notes: list[str]) -> list[Series]:
    table, roles = layout
    if "year" not in roles:
        raise InputError(f"{table.label} has no column of years left. Give one column the role 'year'.")
    naming = columns_with(layout, "series")
    naming = [column for column in naming if len({column.cells[row] for row in rows}) > 1] or naming[:1]
    groups = {" ".join(key): own for key, own in grouped(table, naming, rows, notes).items()}
    pairs = list(zip(table.columns, roles, strict=True))
    measures = [(column, role) for column, role in pairs if role not in _LABELS]
    if len(groups) * sum(role != "ignore" for _, role in measures) > _MOST_SERIES:
        raise InputError(f"{table.label} has over {_MOST_SERIES:,} series. Mark the column of stocks with --role.")
    alone = sum(role in _MAIN for _, role in measures) == 1
    clock, period = table.columns[roles.index("year")], next(iter(columns_with(layout, "period")), None)
    labels = tuple(column for column, role in pairs if role in ("period", "stock", "ignore", None))
    found = []
    for number, (label, members) in enumerate(groups.items()):
        numbered = label.isdigit() and not numbered_fleet_role(table, label)  # a bare number would hide the column
        for column, role in measures:
            name, unit = column.name, column.unit
            if role == "ignore":
                found += [] if number else [Series(name, role, table, column, rows, clock, unit)]
                continue
            if len(groups) == 1 and label.isdigit() and role in ("catch", "index", "effort"):
                pass  # the number of the only fleet is a poorer name than the column's own
            elif label and role in _MAIN and (alone or (role == "value" and not numbered)):
                name, own_unit = _words.split_unit(label)
                unit = own_unit or unit
                known = _words.measure(name) or numbered_fleet_role(table, label)
                role = (known or role) if role in ("value", None) else role
            elif label and len(groups) > 1:
                name = f"{name} {label}"
            found.append(Series(name, role, table, column, members, clock, unit, label, period, labels))
    return found


def _is_code(series: Series) -> bool:
    return series.name.isupper() and len(series.name) <= 3


def _hint(found: list[Series], table: Table, alone: bool) -> Role | None:
    """What the table's caption, sheet or file says that its unnamed columns hold."""
    roles = {series.role for series in found if not series.is_empty()}
    hint = _words.title_role(table.caption) if table.name or alone else None
    hint = hint or _words.title_role(table.grid.title)
    mixed = hint in ERRORS and 0 < sum(series.role in ERRORS for series in found) <= len(found) / 2
    if "catch" in roles or (alone and hint != "catch") or mixed:
        return None
    open_columns = {
        s.column for s in found if s.role in (None, "value", "index") and not _words.is_no_abundance(s.name)
    }
    if hint == "index" and len(open_columns) > 1:
        # Beside a plain "CPUE", a "mean" or its errors, the other columns may be statistics of that one index.
        spread = any(s.role in ERRORS or (s.role == "ignore" and _words.is_spread(s.name)) for s in found)
        plain = any(
            s.role in ("index", "value") and not _words.owner(s.column.header) and not _is_code(s) for s in found
        )
        return None if spread or plain else hint
    return hint


def _is_described(series: Series, following: Series | None, found: list[Series]) -> bool:
    """Whether errors or bounds make it an index. F and recruits have them too, so more than that must speak for it."""
    if following is None or not (following.role in ERRORS or _words.is_bound(following.name)):
        return False
    if _words.measure(" ".join(_words.subject(following.name))) == "catch" or _words.is_no_abundance(
        series.table.title
    ):
        return False
    if series.role is None and any(_words.measure(other.column.header) == "value" for other in found):
        return False  # the errors may as well be those of the observed values, and this a model's fit to them
    place = found.index(following)
    after = [other.role for other in found[place + 1 : place + 3]]
    if (
        following.role in ERRORS
        and after[:1] == ["index"]
        and after[-1] not in ERRORS
        and not _words.subject(following.name)
    ):
        return False  # the errors may stand before their index
    catch, index = (next((other.by_year for other in found if other.role == role), {}) for role in ("catch", "index"))
    if _evidence.follows_fishing(series.by_year, catch, index):
        return False
    among_indices = _words.title_role(series.table.title) == "index" or any(other.role == "index" for other in found)
    return (among_indices and following.role in ERRORS) or _words.measure(series.column.header) == "value"


def _numbers_rows(series: Series, hint: Role | None) -> bool:
    """In a table of catches, a fleet's may rise by one each year too."""
    fleet = hint == "catch" and _words.words(series.name) not in (("x",), ("row",), ("no",), ("n",))
    return not fleet and len(series.rows) <= MOST_YEARS and _evidence.counts_years(series.by_year)


def _is_estimated(series: Series, outputs: list[Series]) -> bool:
    """Beside F or SSB, a plain biomass is most likely an assessment's estimate too, and so is either one rescaled."""
    rescaled = (other is not series and _evidence.is_multiple(series.by_year, other.by_year) for other in outputs)
    return bool(outputs) and (_words.is_plain_biomass(series.name) or any(rescaled))


def _settle_unnamed(found: list[Series], table: Table, alone: bool, options: ReadOptions) -> None:
    """Give roles to series whose names say nothing, from their neighbours and the name of their table."""
    letters = [s for s in found if len(s.name) == 1 and s.name.isalpha() and not _words.is_no_abundance(s.name)]
    if sum(series.role in (None, "value") for series in letters) > 1:  # among A, B and D, C is no catch
        for series in (series for series in letters if series.role in ("catch", "index")):
            series.role = None
    hint, has_catch = _hint(found, table, alone), any(series.role == "catch" for series in found)
    whole = table_role(table, options) or (hint if hint in ERRORS else None)
    outputs = [] if whole else [series for series in found if _words.is_model_output(series.name)]
    coded = hint == "catch" and any(series.role is None and _is_code(series) for series in found)
    headed, sole = any(column.header for column in table.columns), sum(s.role != "ignore" for s in found) == 1
    codes = {series.column for series in found if series.role is None and series.column.holds_codes}
    for series, following in zip(found, [*found[1:], None], strict=True):
        fleet = coded and _is_code(series) and series.role in ("index", *ERRORS)  # IND beside ESP is India
        if series.role == "index" and _is_estimated(series, outputs):
            series.role = None
        elif whole and series.role not in ("time", "ignore", *(ERRORS if whole is hint else ())):
            series.role = whole
        elif fleet or series.role in (None, "value"):
            other = _words.is_no_abundance(series.name) and not (sole and _words.is_sampling(series.name))
            other = other or (not sole and (series.column in codes or _evidence.are_codes(series.cells())))
            other = other or (hint == "index" and not sole and _evidence.changes_sign(series.by_year))
            if (headed and not series.column.header) or (len(found) > 1 and _numbers_rows(series, hint)):
                series.role = "ignore"
            elif hint:
                series.role, series.by_title = "ignore" if hint == "index" and other else hint, True
            else:
                described = (has_catch or not alone) and not other and _is_described(series, following, found)
                series.role = "index" if described else None
        if chosen := chosen_role(table, series.name, series.unit, options):
            series.role = chosen
        by_column = chosen_role(table, series.column.name, series.column.unit, options)
        series.chosen = bool(chosen or by_column or table_role(table, options))


def _by_column(found: list[Series], options: ReadOptions) -> list[Series]:
    """The series of one stock, where each stock has columns, or a table, of its own."""
    stock = (options.stock or "").casefold()
    if any(series.table.name.casefold() == stock for series in found):
        rivals = {s.table for s in found if s.role == "catch" and s.table.name.casefold() != stock}
        return [series for series in found if series.table not in rivals]
    owners = {_words.owner(series.name) for series in found if series.role in ("catch", None)} - {()}
    wanted = _words.owner(stock)
    if wanted not in owners and (wanted := _words.owner(options.stock or "")) not in owners:
        if any(stock == series.table.grid.title.casefold() for series in found):
            return found
        choices = shortened(sorted(" ".join(owner) for owner in owners))
        remedy = f"Choose with --stock from: {choices}." if choices else "It names no stocks: leave out --stock."
        raise InputError(f"{found[0].table.grid.label} has no stock '{options.stock}'. {remedy}")
    others = owners - {wanted}
    kept = []
    for series in found:
        own = _words.owner(series.name)
        if own == wanted or not any(own[: len(other)] == other or own[-len(other) :] == other for other in others):
            kept.append(series)
    if not any(series.role == "catch" for series in kept):
        next(series for series in kept if _words.owner(series.name) == wanted).role = "catch"
    return kept


def _telling_words(stock: str) -> tuple[str, ...]:
    """A bare number in a column's name need not be a stock's."""
    return () if stock.isdigit() else _words.words(stock)


def _of_one_among(found: list[Series], stock: str, rivals: list[str], notes: list[str]) -> list[Series]:
    """Where one table has rows for each stock, another may have columns for each, or be about all of them."""
    by_word: dict[str, list[tuple[str, ...]]] = {}  # so that hundreds of stocks need not each be tried on every column
    for name in filter(None, map(_telling_words, rivals)):
        by_word.setdefault(name[-1], []).append(name)
    own, foreign = _telling_words(stock), []
    for series in found:
        label = set(_words.words(f"{series.name} {series.table.title}"))
        series.shared = not (own and label.issuperset(own))
        names = (name for word in label for name in by_word.get(word, ()))
        if series.shared and not series.chosen and any(map(label.issuperset, names)):
            foreign.append(series)
    if foreign:
        notes.append(f"Left out as belonging to other stocks: {shortened([series.name for series in foreign])}.")
    return [series for series in found if series not in foreign]


def stock_series(
    layouts: list[Layout], stocks: StockRows, options: ReadOptions, notes: list[str]
) -> tuple[str, list[Series]]:
    """The stock's name, if the tables give one, and its series."""
    stock, rows_of = stocks.of_stock(options, notes)
    found: list[Series] = []
    for layout, rows in zip(layouts, rows_of, strict=True):
        if not rows:
            notes.append(
                f"{layout[0].label} has no rows of '{stock}'." if stock else f"{layout[0].label} has no rows left."
            )
        elif own := _split(layout, rows, notes):
            _settle_unnamed(own, layout[0], len(layouts) == 1, options)
            rivals = stocks.rivals_in(layout[0], options.stock) if options.stock and stock else []
            found += _of_one_among(own, options.stock or "", rivals, notes) if rivals else own
    if found and options.stock and stock is None:
        stock, before, found = options.stock, found, _by_column(found, options)
        if others := list(dict.fromkeys(series.name for series in before if series not in found)):
            notes.append(f"Left out as belonging to other stocks: {shortened(others)}.")
    return stock or "", found
