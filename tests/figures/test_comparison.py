"""Runs side by side."""

import fishdesk
from fishdesk.figures.fit._comparison import comparison_table


def test_aic_leaves_out_a_method_whose_objective_holds_priors_and_catches():
    data = fishdesk.read_data("example:methods")
    fits = [(name, fishdesk.assess(data, method=name)) for name in ("spict", "classic")]
    rows = {name: cells for name, *cells in comparison_table(fits).rows}
    assert rows["AIC"] == [None, fits[1][1].aic] and rows["AIC above the best"] == [None, None]
