"""Write an advice sheet. As with the report, any thread may do so once Qt has started."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from fishdesk.core.errors import InputError
from fishdesk.core.files import atomic_write
from fishdesk.core.records import replace
from fishdesk.core.work import Monitor
from fishdesk.management.records import Advice
from fishdesk.project.document import Project
from fishdesk.report.blocks import stamp_of_today
from fishdesk.report.plan import Advised, sheet_name, sheet_needs

from .write import FORMATS, Written, as_bytes, format_of

if TYPE_CHECKING:
    from ..exhibits.pages_view import Pages

SHEET_FORMATS = {ending: FORMATS[ending] for ending in (".pdf", ".docx")}
MOST_PAGES = 2
_SPARE = 30.0  # points on each page, because Word sets the same text a little differently


@dataclass(frozen=True)
class WrittenSheet(Written):
    sentence: str
    advice: Advice | None


def sheet_format_of(path: str | os.PathLike[str]) -> str:
    if Path(path).suffix.lower() not in SHEET_FORMATS:
        raise InputError(f"{path} names no format for an advice sheet. End the name with .pdf or .docx.")
    return format_of(path)


def fitted_sheet(project: Project, subject: Advised, rule: str | None, monitor: Monitor) -> WrittenSheet:
    """The fullest draft that keeps to two pages."""
    from fishdesk.report.advice_sheet import drafts, prepare_sheet

    from ._pdf import front_pages

    project, parts = prepare_sheet(project, subject, rule, monitor)
    for sheet in drafts(parts, project.report.title, project.report.authors, stamp_of_today()):
        if front_pages(sheet, _SPARE, Monitor()) <= MOST_PAGES:
            break
    return WrittenSheet(project, {}, sheet, sheet.warnings, parts.sentence, parts.advice)


def produce_sheet(
    project: Project, subject: Advised, path: str | os.PathLike[str], monitor: Monitor, rule: str | None = None
) -> WrittenSheet:
    ending = sheet_format_of(path)
    written = fitted_sheet(project, subject, rule, monitor.part(0.0, 0.9))
    content = as_bytes(written.report, ending, monitor.part(0.9, 1.0))
    monitor.check()
    with atomic_write(path) as stream:
        stream.write(content)
    return written


def sheet_on_screen(project: Project, subject: Advised, pixel_ratio: float) -> "Pages":
    """From the results that there are, which must include the advice."""
    from ..exhibits.pages_view import Pages
    from ._pdf import as_images

    as_it_is = replace(project, report=replace(project.report, compute=False))
    sheet = fitted_sheet(as_it_is, subject, None, Monitor())
    caption = "Writing the sheet first runs the missing checks." * (
        project.report.compute and bool(sheet_needs(project, subject))
    )
    images = as_images(sheet.report, pixel_ratio)
    return Pages(f"Advice sheet of {sheet_name(project, subject)}", (), caption, images=images, text=sheet.sentence)
