"""`fishdesk assess`: fit a production model."""

import argparse
import sys
from typing import Any, NamedTuple

from fishdesk.assessment.records import POSTERIOR, WAY_NAMES, Checklist, Draws, Fit, draws_of
from fishdesk.assessment.several import Standing, standing_of
from fishdesk.core.errors import InputError
from fishdesk.core.exhibits import Page
from fishdesk.core.records import replace
from fishdesk.core.work import Monitor
from fishdesk.methods.registry import method_named
from fishdesk.project import pages, several_pages
from fishdesk.project.document import Project, Run, method_of, result_of, write_script
from fishdesk.project.running import ensure
from fishdesk.project.warmup import ready_compiler

from ._data_options import add_data_arguments
from ._method_options import add_method_arguments, set_up_run
from ._output import findings_summary, print_json, print_page
from ._several import add_ensemble_argument, assess_all, assess_ensemble, sensitivity_summary


def configure(parser: argparse.ArgumentParser) -> None:
    add_data_arguments(parser)
    add_method_arguments(parser)
    add = parser.add_argument_group("checks and uncertainty").add_argument
    add("--diagnose", action="store_true", help="run the checklist, and any likelihood profiles")
    add("--script", metavar="OUT.R", help="also write an R script that repeats the run in SPiCT or JABBA")
    add("--uncertainty", choices=WAY_NAMES, help="make draws by this method, and give their quantiles")
    add = parser.add_argument_group("several fits").add_argument
    add("--sensitivity", action="store_true", help="change one choice at a time, and say which the status hangs on")
    add("--all-stocks", action="store_true", help="assess every stock in the files")
    add_ensemble_argument(add)


def _fit_summary(fit: Fit) -> dict[str, Any]:
    return {
        "stock": fit.data.name,
        "method": fit.method,
        **method_named(fit.method).summary(fit),
        "last_year": fit.series.last_year,
        "verdict": fit.verdict,
        "estimates": fit.estimates,
        "se": fit.se,
        "quantiles": _by_short_names_too(fit.quantiles, fit),
        "indices": [{"name": index.name, "q": index.q, "sigma": index.sigma} for index in fit.indices],
        "nll": fit.nll,
        "aic": None if fit.posterior else fit.aic,
        "notes": fit.data.notes,
    }


def _checklist_summary(checklist: Checklist) -> dict[str, Any]:
    fields = ("name", "verdict", "value", "detail", "advice")
    return {
        "mohns_rho": checklist.mohns_rho,
        "profile_intervals": {},
        "checklist": [{field: getattr(row, field) for field in fields} for row in checklist.rows],
        "checklist_verdict": checklist.verdict,
    }


def _by_short_names_too(values: dict[str, Any], fit: Fit) -> dict[str, Any]:
    """With one index, plain q and sigma name its parameters."""
    short = {key.partition(":")[0]: value for key, value in values.items() if ":" in key and len(fit.indices) == 1}
    return values | short


def _draws_summary(draws: Draws) -> dict[str, Any]:
    summary = {
        "uncertainty": draws.method,
        "draws": draws.count,
        "seed": draws.seed,
        "failed_draws": draws.failed,
        "se": _by_short_names_too(draws.se, draws.fit),
        "quantiles": _by_short_names_too(draws.quantiles, draws.fit),
    }
    if sampling := draws.sampling:
        summary |= {field: _by_short_names_too(getattr(sampling, field), draws.fit) for field in ("ess", "rhat")}
        summary |= {field: getattr(sampling, field) for field in ("divergences", "converged", "priors")}
    return summary


class _Assessed(NamedTuple):
    fit: Fit
    summary: dict[str, Any]
    sections: list[tuple[Page, tuple[str, ...]]]  # pages, with the tables to print
    failure: list[str]


def _assess(project: Project, chosen: Run, arguments: argparse.Namespace) -> _Assessed:
    method = method_of(chosen)
    if POSTERIOR in method.ways and arguments.uncertainty not in (None, "mcmc"):
        raise InputError(f"With the method '{method.name}' the draws are the posterior. Leave out --uncertainty.")

    if arguments.script:
        write_script(project, chosen, arguments.script)

    def result(kind: str) -> Any:
        nonlocal project
        project = ensure(project, (chosen.id, kind), Monitor())
        return result_of(project, (chosen.id, kind))

    fit: Fit = result(method.kind)
    summary, findings, failure = _fit_summary(fit), list(fit.findings), fit.warnings[: fit.verdict == "failed"]
    page = pages.fit(replace(project, runs=(chosen,), compared=()), chosen)
    details = [*(page.details if fit.posterior else ()), *fit.data.notes]
    lead = Page(f"{fit.data.name}: {page.headline}", details=details, views=page.views, findings=page.findings)
    sections: list[tuple[Page, tuple[str, ...]]] = [(lead, ("Estimates", "Priors"))]
    if arguments.diagnose:
        checklist = result("checklist")
        summary |= _checklist_summary(checklist) | method.checks_summary(checklist)
        for study in (s for s in method.studies if s.routine and s.step == "diagnostics" and not failure):
            summary |= study.summary(result(study.kind))
        checks = pages.diagnostics(project, chosen)
        findings += [*checklist.findings, *checks.findings]
        sections.append((checks, ("Checklist", "Intervals")))
    if fit.posterior:
        summary |= _draws_summary(draws_of(fit))
    elif arguments.uncertainty and not failure:
        chosen = replace(chosen, uncertainty=replace(chosen.uncertainty, method=arguments.uncertainty))
        project = project.put(chosen)
        draws: Draws = result(arguments.uncertainty)
        summary |= _draws_summary(draws)
        findings, failure = [*findings, *draws.findings], draws.warnings[: draws.unconverged]
        sections.append((pages.uncertainty(project, chosen), ("Quantiles", "Convergence")))
    if arguments.sensitivity and fit.verdict != "failed":
        varied = result("sensitivity")
        summary, findings = summary | sensitivity_summary(varied), [*findings, *varied.findings]
        sections.append((several_pages.sensitivity(project, chosen), ("Variants",)))
    return _Assessed(fit, summary | findings_summary([*findings, *page.findings]), sections, failure)


def _refuse_beside(arguments: argparse.Namespace, flag: str, *others: str) -> None:
    if given := [name for name in others if getattr(arguments, name)]:
        raise InputError(f"--{given[0].replace('_', '-')} cannot be used with {flag}. Leave one of them out.")


def run(arguments: argparse.Namespace) -> int:
    def one_of_many(project: Project, chosen: Run) -> tuple[dict[str, Any], Standing]:
        assessed = _assess(project, chosen, arguments)
        return assessed.summary, standing_of("", assessed.fit)

    if arguments.ensemble:
        _refuse_beside(arguments, "--ensemble", "all_stocks", "sensitivity", "diagnose", "uncertainty", "script")
        return assess_ensemble(arguments)
    if arguments.all_stocks:
        _refuse_beside(arguments, "--all-stocks", "script", "run")
        if not arguments.json:
            _refuse_beside(arguments, "--all-stocks unless --json is given", "sensitivity", "diagnose", "uncertainty")
        return assess_all(arguments, one_of_many)
    project, chosen = set_up_run(arguments)
    ready_compiler()
    _, summary, sections, failure = _assess(project, chosen, arguments)
    if arguments.json:
        print_json(summary)
    else:
        for page, views in sections:
            print_page(page, *views)
    if failure:
        print(f"fishdesk: {', '.join(arguments.files)}: the fit failed. {failure[0]}", file=sys.stderr)
    return 1 if failure else 0
