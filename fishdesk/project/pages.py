"""What each step shows for an item. The window and the report both draw these pages."""

from collections.abc import Sequence
from dataclasses import replace

from fishdesk.assessment.records import BEST, DRAW_NAMES, draws_of
from fishdesk.core.exhibits import Page, Tone, View, marked, under
from fishdesk.core.findings import WITHOUT_A_MODEL, Finding, Fix, by_gravity
from fishdesk.figures.data.views import data_page
from fishdesk.figures.fit.views import comparison_views, status_sentence
from fishdesk.figures.limited.views import samples_figure, samples_sentence
from fishdesk.figures.projections.views import projection_page
from fishdesk.figures.reference_points.views import fitted_points_page, notes_view, population_page
from fishdesk.figures.strategies.views import trial_page, tuning_figure, tuning_sentence
from fishdesk.figures.uncertainty.views import prior_figure, uncertainty_page
from fishdesk.project._advising import advice_key, advising_study
from fishdesk.project._analyses import checklist_of, current_result, fit_of, is_current, result_of
from fishdesk.project._document import Dataset, Key, Population, Project, Run, Trial
from fishdesk.project._doubts import UNTESTED, doubts_of_trial, findings_of_checks, with_doubts
from fishdesk.project._limited import has_index, has_only_lengths, methods_allowed
from fishdesk.project._operations import compared_runs
from fishdesk.project._sources import checklist_key, drawing_of, draws_key, fit_key, method_of, ways_of


def dated(page: Page, project: Project, key: Key) -> Page:
    """Mark the page if its inputs have changed since its result was computed."""
    if is_current(project, key):
        return page
    notice = "The data or settings have changed since this was run, so it may no longer hold."
    tone: Tone = "fail" if page.tone == "fail" else "caution"
    stale = Page(f"Out of date: {page.headline}", tone, [notice], page.views, stale=page, hint="Run it again.")
    return marked(stale, "out of date")


def _with_methods(page: Page, dataset: Dataset) -> Page:
    """Say which methods the data allow, and show any lengths."""
    views = list(page.views)
    if lengths := dataset.lengths:
        picture = View("Lengths", lambda: samples_figure(lengths, dataset.life, dataset.length_settings))
        views.insert(0 if has_only_lengths(dataset) else 1, picture)
        if has_only_lengths(dataset):
            page = replace(
                page,
                headline=samples_sentence(lengths),
                hint="Go to Data-limited to assess them.",
                hint_fixes=[WITHOUT_A_MODEL],
            )
    allowed = methods_allowed(dataset) * (page.tone != "fail")
    return replace(page, views=views, details=[*page.details, *filter(None, [allowed])])


def data(project: Project, dataset: Dataset, run: Run | None = None) -> Page:
    current = fit_of(project, run) if run and is_current(project, fit_key(run)) else None
    if run is None or current is None:
        return _with_methods(data_page(dataset.data, None), dataset)
    sentence = " ".join([f"{run.name}: {status_sentence(current)}", *current.warnings[: current.verdict != "sound"]])
    return _with_methods(data_page(dataset.data, None if current.verdict == "failed" else current, sentence), dataset)


def _or_without_a_model(page: Page, project: Project, run: Run, findings: Sequence[Finding]) -> Page:
    failed = any(finding.gravity == "failed" or finding.kind == "checklist_failed" for finding in findings)
    if page.hint or not (failed and has_index(project.get(Dataset, run.dataset))):
        return page
    hint = "If it cannot be mended, Data-limited gives advice by the ICES category 3 rules."
    return replace(page, hint=hint, hint_fixes=[Fix("Use a category 3 rule", step="Data-limited", start=True)])


def _before_the_fit(project: Project, run: Run) -> Page:
    if not (question := method_of(run).question(project.data_of(run), run.settings)):
        return Page("Press Fit to estimate the state of the stock.")
    lead, _, rest = question.partition("? ")
    hint = "Type your answer under the method, on the right. If you have lengths from the catch, go to Data-limited."
    return Page(lead + "?" * bool(rest), details=[rest] * bool(rest), hint=hint, hint_fixes=[WITHOUT_A_MODEL])


def fit(project: Project, run: Run) -> Page:
    if (own := fit_of(project, run)) is None:
        return _before_the_fit(project, run)
    others, page = compared_runs(project, run), method_of(run).page(own)
    compared = [
        (other.name + ("" if is_current(project, fit_key(other)) else " (out of date)"), result)
        for other in others
        if (result := fit_of(project, other))
    ]
    missing = [other.name for other in others if fit_key(other) not in project.results]
    details = [*page.details, *([f"Not compared, for want of a fit: {', '.join(missing)}."] if missing else [])]
    checked = findings_of_checks(project, run)
    unchecked = UNTESTED in checked and own.verdict == "sound"
    page = replace(
        with_doubts(page, [finding for finding in checked if finding.gravity != "note"], says_so=False),
        details=details,
        views=[*page.views, *comparison_views(compared)],
        hint="Check it under Diagnostics before giving advice." * unchecked,
        hint_fixes=UNTESTED.remedy.fixes,
    )
    return dated(_or_without_a_model(page, project, run, [*own.findings, *checked]), project, fit_key(run))


def with_prior_editor(page: Page, project: Project, run: Run) -> Page:
    """The priors follow the settings, and so are never out of date."""
    method, stock = method_of(run), project.data_of(run)
    if not method.shows_priors or method.question(stock, run.settings):
        return page
    editor = View("Prior editor", lambda: prior_figure(method.priors(stock, run.settings)), "Priors")
    return replace(page, views=[*page.views[:1], editor, *page.views[1:]])


def _with_studies(page: Page, project: Project, run: Run, step: str, failures: Sequence[str]) -> Page:
    views, findings = list(page.views), list(page.findings)
    for study in (study for study in method_of(run).studies if study.step == step and not study.rules):
        if result := result_of(project, key := (run.id, study.kind)):
            own = dated(study.page(result, run.settings), project, key)
            views, findings = [*views, *own.views], [*findings, *own.findings]
    details = [*page.details, *dict.fromkeys(failures)]
    return replace(page, views=views, details=details, findings=by_gravity(findings))


def diagnostics(project: Project, run: Run, failures: Sequence[str] = ()) -> Page:
    """`failures` say why any of the method's studies are missing."""
    method, checklist = method_of(run), checklist_of(project, run)
    if checklist is None:
        slow = ["Each peel is fitted afresh, so this takes longer than the fit."] * (not method.quick)
        return Page("Press Run the checklist to test the fit as a reviewer would.", details=slow)
    page = method.checks_page(checklist, run.diagnostics_display.index)
    wanted = {row.view for row in checklist.rows} - {view.name for view in page.views}
    of_fit = method.page(fit_of(project, run) or checklist.fit).views if wanted else ()
    views = [*page.views, *(view for view in of_fit if view.name in wanted)]
    page = _or_without_a_model(replace(page, views=views), project, run, checklist.findings)
    return _with_studies(dated(page, project, checklist_key(run)), project, run, "diagnostics", failures)


def uncertainty(project: Project, run: Run) -> Page:
    key, chosen = draws_key(run), drawing_of(run).way
    if chosen == BEST:
        return Page(f"The method '{method_of(run).title}' makes no draws. Projections start from its best fit alone.")
    if key not in project.results:
        return Page(f"Press Run to make draws by this method: {DRAW_NAMES[chosen]}.")
    made = {
        way: draws_of(result)
        for way in DRAW_NAMES
        if way in ways_of(run) and way != BEST
        if (result := (result_of if way == chosen else current_result)(project, draws_key(run, way)))
    }
    named = [(DRAW_NAMES[way] + " (not converged)" * draws.unconverged, draws) for way, draws in made.items()]
    page = uncertainty_page(made[chosen], named, run.uncertainty_display.single_paths)
    doubts = [finding for finding in findings_of_checks(project, run) if finding.gravity != "note"]
    return dated(with_doubts(page, doubts, says_so=False), project, key)


def fitted_points(project: Project, run: Run) -> Page:
    if (own := fit_of(project, run)) is None:
        return Page("The reference points come from the fit, and this run has none yet.")
    doubts = [finding for finding in findings_of_checks(project, run) if finding.gravity != "note"]
    return dated(with_doubts(fitted_points_page(own), doubts, says_so=False), project, fit_key(run))


def refpoints(project: Project, population: Population) -> Page:
    key = (population.id, "refpoints")
    if key not in project.results:
        return Page("Press Compute to find the reference points.", views=notes_view(population.notes))
    return dated(population_page(result_of(project, key), population.view, population.notes), project, key)


def _led_by_advice(longer: Page, project: Project, run: Run, failures: Sequence[str]) -> Page:
    """A method's own rule gives the advice. The projections follow it, without a second figure for the catch."""
    study, key = advising_study(run), advice_key(run)
    assert study is not None
    page = Page(f"Press Project to work out the {study.title}.")
    if result := result_of(project, key):
        page = dated(with_doubts(study.page(result, run.settings), findings_of_checks(project, run)), project, key)
    elif failures:
        page = Page(f"There is no {study.title}.", "fail")
    views = [*page.views, *under("Longer projections", *(view for view in longer.views if view.name != "Advice"))]
    findings = [*page.findings, *(f for f in longer.findings if f.gravity != "note" and not page.stale)]
    return replace(page, details=[*page.details, *dict.fromkeys(failures)], views=views, findings=by_gravity(findings))


def projection(project: Project, run: Run, failures: Sequence[str] = ()) -> Page:
    page = _projected(project, run, failures)
    return _led_by_advice(page, project, run, failures) if advising_study(run) else page


def _projected(project: Project, run: Run, failures: Sequence[str]) -> Page:
    key = (run.id, "projection")
    if key not in project.results:
        return Page("Press Project to carry the stock forward under each scenario.")
    doubts = findings_of_checks(project, run, drawing_of(run, run.projection.draws).method)
    page = with_doubts(projection_page(result_of(project, key), run.projection_display), doubts)
    return _with_studies(dated(page, project, key), project, run, "projections", failures)


def trial(project: Project, item: Trial, live_views: Sequence[View] = (), notices: Sequence[str] = ()) -> Page:
    """`live_views` follow the settings, and so are never out of date."""
    key, tuning_key = (item.id, "trial"), (item.id, "tuning")
    page = Page(
        "Press Run the trial to compare the procedures.",
        details=["Meanwhile, Rule shows the selected procedure with a small trial of it. Drag its round points."],
    )
    if key in project.results:
        result = result_of(project, key)
        doubts = doubts_of_trial(project, result.settings.models)
        page = dated(with_doubts(trial_page(result, item.reporting), doubts), project, key)
    views, details = [*page.views[:1], *live_views, *page.views[1:]], [*notices, *page.details]
    if tuning := result_of(project, tuning_key):
        tuned = dated(
            Page(tuning_sentence(tuning), views=[View("Tuning", lambda: tuning_figure(tuning))]), project, tuning_key
        )
        views, details = [*views, *tuned.views], details if tuned.stale else [tuned.headline, *details]
    return replace(page, views=views, details=details)
