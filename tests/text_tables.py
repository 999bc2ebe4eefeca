"""Reading tables that a test writes out as text: one, or several by the names of their files."""

from fishdesk.data.readers._load import grids_from_bytes
from fishdesk.data.readers._options import ReadOptions
from fishdesk.data.readers._read import interpret


def grids(texts):
    texts = texts if isinstance(texts, dict) else {"stock.csv": texts}
    return [grid for name, text in texts.items() for grid in grids_from_bytes(text.encode(), name)]


def read(texts, **options):
    return interpret(grids(texts), ReadOptions(**options)).settled()
