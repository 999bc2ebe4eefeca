"""Reading an age-based assessment's files."""

from fishdesk.ages._assemble import with_chosen_mean_f
from fishdesk.ages._fl_stock import SeveralStocks
from fishdesk.ages._import import import_population, import_vectors, is_assessment
from fishdesk.ages._lowestoft import read_lowestoft

__all__ = [
    "SeveralStocks",
    "import_population",
    "import_vectors",
    "is_assessment",
    "read_lowestoft",
    "with_chosen_mean_f",
]
