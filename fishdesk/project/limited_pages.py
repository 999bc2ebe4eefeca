"""What the Data-limited step shows for a data set. The window and the report both draw these pages."""

from fishdesk.core.exhibits import Page
from fishdesk.core.findings import Fix
from fishdesk.figures.limited.views import lengths_page, rule_page, sample_views, samples_sentence
from fishdesk.limited.records import guided_rule
from fishdesk.project._analyses import result_of
from fishdesk.project._document import Dataset, Project
from fishdesk.project._limited import can_assess_lengths, has_index, lengths_key, rule_key
from fishdesk.project.pages import dated


def lengths(project: Project, dataset: Dataset) -> Page:
    if dataset.lengths is None:
        layouts = "They may be numbers at length by year, wide or long, or single fish."
        return Page("This stock has no lengths.", details=[layouts], hint="Press Add lengths to read them.")
    if (result := result_of(project, key := lengths_key(dataset))) and can_assess_lengths(dataset):
        return dated(lengths_page(result), project, key)
    views = sample_views(dataset.lengths, dataset.life, dataset.length_settings)
    hint = "Press Run." if can_assess_lengths(dataset) else "Type L∞ for the indicators, and maturity too for the SPR."
    return Page(
        samples_sentence(dataset.lengths),
        views=views,
        hint=hint,
        hint_fixes=[Fix("Type L∞", setting="life.Linf")] * (not can_assess_lengths(dataset)),
    )


def advice(project: Project, dataset: Dataset) -> Page:
    if not has_index(dataset):
        hint = "Add an index in the Data step, or choose Lengths to work from lengths alone."
        return Page("The category 3 rules need a biomass index, and this stock has none.", hint=hint)
    if result := result_of(project, key := rule_key(dataset)):
        return dated(rule_page(result), project, key)
    reason = guided_rule(dataset.lengths, dataset.life)[1]
    return Page("Press Run for catch advice by an ICES category 3 rule.", details=[reason])
