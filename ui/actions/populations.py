"""Adding age-structured populations to the project, and making data sets from them."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from fishdesk.ages.records import SurveySettings
from fishdesk.core.errors import InputError
from fishdesk.data.stock import StockData
from fishdesk.project.document import Dataset, Population, add_item

from ..dialogs.form_dialog import FormDialog
from ..dialogs.messages import tell
from ..support.jobs import wait_for
from ..support.workspace import Workspace
from .new_items import add_dataset

AGE_FILTER = (
    "Lowestoft files, tables and FLStocks "
    "(*.txt *.dat *.idx *.ind *.csv *.tsv *.xlsx *.xlsm *.xls *.ods *.rds *.RData *.rda)"
)
IMPORT_TIP = "Read Lowestoft VPA files, or tables by year and age."
IMPORT_TITLE = "Choose all of the assessment's files, or its index file"


def add_population(workspace: Workspace, population: Population | None = None) -> None:
    population = population or Population(0, "Population 1")
    project, added = add_item(workspace.project, population)
    workspace.edit(project, f"Add {population.name}", select=added)


def _ask_which_stock(parent: QWidget, workspace: Workspace, paths: Sequence[str], names: list[str]) -> None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("Import an age-based assessment")
    dialog.setLabelText(f"The file holds {len(names)} stocks. Which &stock is wanted?")
    dialog.setComboBoxItems(names)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.textValueSelected.connect(lambda name: import_assessment(parent, workspace, paths, name))
    dialog.open()


def import_assessment(parent: QWidget, workspace: Workspace, paths: Sequence[str], stock: str | None = None) -> None:
    from fishdesk.ages.reading import SeveralStocks
    from fishdesk.project.reading import open_population

    try:
        if paths:
            add_population(workspace, wait_for(lambda: open_population(paths, stock)))
    except InputError as error:
        if isinstance(error, SeveralStocks) and stock is None:
            _ask_which_stock(parent, workspace, paths, error.names)
        else:
            tell(parent, "The assessment could not be read", str(error))


def ask_for_assessment(parent: QWidget, workspace: Workspace) -> None:
    paths, _ = QFileDialog.getOpenFileNames(parent, IMPORT_TITLE, "", f"{AGE_FILTER};;All files (*)")
    import_assessment(parent, workspace, paths)


def make_production_data(parent: QWidget, workspace: Workspace, population: Population) -> None:
    def made(survey: SurveySettings) -> StockData:
        from fishdesk.ages.analysis import production_data

        return production_data(population.settings, survey, population.name)

    FormDialog(
        parent,
        "Make a production data set",
        "Take the population's catch and a biomass index. Fits then show their estimates against its truth.",
        SurveySettings(iteration=min(population.view.iteration, population.settings.iterations)),
        lambda survey: add_dataset(workspace, Dataset(0, wait_for(lambda: made(survey)))),
    ).open()
