"""The tables of an FLStock in an R file."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fishdesk.ages._lowestoft import FLR_SLOTS, BadTable, Block
from fishdesk.core.text import listed
from fishdesk.data.readers.flr import Quant, in_range, is_stock, slot, text_slot
from fishdesk.data.readers.r_objects import RValue, members
from fishdesk.data.stock import Cell


class Tables(NamedTuple):
    """What one file holds."""

    blocks: list[Block]
    mean_f_ages: tuple[int, int] | None = None
    name: str = ""
    notes: tuple[str, ...] = ()


class SeveralStocks(BadTable):
    """The user has to say which is wanted."""

    def __init__(self, source: str, names: list[str]) -> None:
        super().__init__(
            f"{source} holds {listed(names)}. Choose one of these stocks with --population, or in R save it alone "
            "with saveRDS()."
        )
        self.names = names


def _chosen(stocks: dict[str, RValue], source: str, wanted: str | None) -> str:
    if wanted in stocks:
        return wanted
    names = [
        name for name, stock in stocks.items() if wanted in (name, name.rpartition("$")[2], text_slot(stock, "name"))
    ]
    if len(names) == 1 or (len(stocks) == 1 and wanted is None):
        return (names or list(stocks))[0]
    raise SeveralStocks(source, [name or text_slot(stock, "name") for name, stock in stocks.items()])


def _block(quant: Quant, name: str, source: str) -> Block:
    if len(quant.parts) > 1:
        raise BadTable(
            f"{source} has several units, seasons or areas, and a population here has one of each. In R, join them "
            "with FLCore's simplify(), and save the result."
        )
    total = FLR_SLOTS[name] == "reported_catch"
    if not total and not all(age.isdecimal() for age in quant.ages):
        raise BadTable(f"{source} is not by age. Open it as catch and index data, for a production model.")
    ages = [None] if total else list(map(int, quant.ages))
    if max(age or 0 for age in ages) > 1000 or not all(0 <= year <= 9999 for year in quant.years):
        raise BadTable(f"{source}: the slot {name} has impossible ages or years. Correct its dimnames in R.")
    cells: dict[tuple[int | None, int | None], Cell] = {
        (int(year), age): value if np.isfinite(value) else None
        for age, values in zip(ages, quant.values[:, :, 0].tolist(), strict=False)
        for year, value in zip(quant.years, values, strict=True)
    }
    return Block(f"{source} ({name})", FLR_SLOTS[name], cells, quant.unit, landed=name.startswith("landings"))


def stock_tables(objects: Mapping[str, RValue], source: str, wanted: str | None) -> Tables | None:
    """None unless there is an FLStock."""
    stocks = {name: value for name, value in members(objects) if is_stock(value) and "stock.n" in value.attributes}
    if not stocks:
        return None
    stock = stocks[name := _chosen(stocks, source, wanted)]
    quants = {key: quant for key in FLR_SLOTS if (quant := slot(stock, key))}
    notes = []
    if "harvest" in quants and quants["harvest"].unit.casefold() not in ("f", ""):
        notes.append(f"The slot harvest is in '{quants.pop('harvest').unit}', which is not F, and was not read.")
    elif "harvest" in quants and not quants["harvest"].unit:
        notes.append("Check: the slot harvest has no units, and was taken as F.")
    if not {"stock.n", "harvest"} & set(quants):
        raise BadTable(
            f"{source} has no values in stock.n or harvest, so it holds an assessment's input only. In R, add the "
            "fit to the stock and save it again. Or open it as catch and index data, for a production model."
        )
    if (iterations := max(quant.iterations for quant in quants.values())) > 1:
        notes.append(f"Check: the stock has {iterations:,} iterations, and the median of each cell was read.")
    if in_range(stock, "plusgroup") is None:
        notes.append("Check: the stock declares no plus group, so its oldest age may be a true age.")
    low, high = in_range(stock, "minfbar"), in_range(stock, "maxfbar")
    return Tables(
        [_block(quant, key, source) for key, quant in quants.items()],
        None if low is None or high is None else (int(low), int(high)),
        text_slot(stock, "name") or name,
        tuple(notes),
    )
