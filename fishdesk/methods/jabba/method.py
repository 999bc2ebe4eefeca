"""The declaration of the JABBA method."""

from collections.abc import Iterable, Mapping
from dataclasses import replace as changed
from typing import Any

from fishdesk.assessment.records import Fit, Prior
from fishdesk.assessment.variants import Variant
from fishdesk.core.exhibits import Page
from fishdesk.core.findings import Finding, Fix
from fishdesk.core.parts import Parts
from fishdesk.data.readers.r_objects import RValue
from fishdesk.data.stock import StockData
from fishdesk.methods.bayesian.preset import Plan, Preset
from fishdesk.methods.jabba._arguments import arguments_of, with_arguments
from fishdesk.methods.jabba._plan import make_plan
from fishdesk.methods.jabba._priors import with_prior
from fishdesk.methods.jabba._remedies import fixes_for, uniform_q_findings
from fishdesk.methods.jabba._saved import read_saved
from fishdesk.methods.jabba._script import script_of
from fishdesk.methods.jabba._settings import JabbaSettings
from fishdesk.methods.jabba._variants import conventions_undone


class Jabba(Preset):
    name, title, rank, program = "jabba", "JABBA", 50, "JABBA"
    purpose = "The Bayesian model with JABBA's priors and conventions, to repeat or update an accepted JABBA run."
    settings = (JabbaSettings,)
    errors = "log"
    test_settings = Parts(JabbaSettings(draws=1000))

    def plan(self, data: StockData, settings: Parts) -> Plan:
        return make_plan(data, settings[JabbaSettings])

    def own_findings(self, fit: Fit, plan: Plan) -> list[Finding]:
        one_each = {plan.conventions.sets[f"q:{name}"]: name for name in fit.series.index_names}
        return uniform_q_findings(fit, fit.settings[JabbaSettings], list(one_each.values()))

    def fixes(self, finding: Finding, fit: Fit) -> Iterable[Fix]:
        return fixes_for(finding, fit.settings[JabbaSettings])

    def with_document(self, settings: Parts, data: StockData, document: Mapping[str, Any]) -> Parts:
        return settings.put(with_arguments(settings[JabbaSettings], document))

    def with_prior(self, settings: Parts, key: str, prior: Prior) -> Parts:
        return settings.put(with_prior(settings[JabbaSettings], key, prior))

    def read_saved(self, objects: Mapping[str, RValue], source: str) -> StockData | None:
        return read_saved(objects, source)

    def script(self, data: StockData, settings: Parts) -> str:
        return script_of(data, settings[JabbaSettings])

    def page(self, fit: Fit) -> Page:
        from fishdesk.methods.jabba._figures import report_views

        page = super().page(fit)
        return changed(page, views=[*page.views, *self.marked_like(fit, report_views(fit))])

    def summary(self, fit: Fit) -> dict[str, Any]:
        from fishdesk.methods.jabba._figures import rmse

        settings = fit.settings[JabbaSettings]
        own = {"model": settings.model_type, "settings": arguments_of(settings, fit.series.last_year)}
        return own | {"rmse": rmse(fit) if fit.indices else None}

    def variants(self, fit: Fit) -> list[Variant]:
        return [*conventions_undone(fit.settings[JabbaSettings], fit.series), *super().variants(fit)]


METHOD = Jabba()
