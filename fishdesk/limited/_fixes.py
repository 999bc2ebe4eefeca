"""The buttons that the window offers with the findings of these methods."""

from fishdesk.core.findings import Fix


def changing(caption: str, name: str, value: bool | float | str | None) -> Fix:
    """`name` is a field of the data set, and then a field of that."""
    return Fix(caption, part="dataset", changes={name: value})


def by_rule(kind: str) -> Fix:
    return changing(f"Use the {kind} rule", "rule.kind", kind)


CHECK_LINF = Fix("Change L∞", setting="life.Linf")
CHECK_LIFE = (CHECK_LINF, Fix("Change M/K", setting="life.MK"), Fix("See how far they matter", view="Sensitivity"))
TYPE_PREVIOUS = Fix("Type the previous advice", setting="rule.previous")
TYPE_FACTOR = Fix("Type a conversion factor", setting="life.factor")
TYPE_WIDTH = Fix("Change the class width", setting="length_settings.width")
