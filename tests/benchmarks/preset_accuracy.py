"""Error and coverage of last year's B/Bmsy on real stocks: python preset_accuracy.py [WAY ...]

The ways are jabba, and catch alone with a right belief or a vague one. A right belief is the accepted B/K, taken as
half of B/Bmsy, give or take 0.15.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from untidy_study import answer, real_stocks, scores

REAL = Path(__file__).resolve().parents[3] / "shared" / "data" / "real-stocks"
VAGUE = (0.1, 0.9)


def right_belief(status):
    centre = min(status / 2, 1.0)
    return max(centre - 0.15, 0.01), centre + 0.15


WAYS = {
    "jabba": lambda status: {"method": "jabba"},
    "right": lambda status: {"method": "catch-only", "depletion": right_belief(status)},
    "vague": lambda status: {"method": "catch-only", "depletion": VAGUE},
}


def row(name, answers):
    found = "  ".join(f"{what} {value:6.3f}" for what, value in scores(answers).items())
    print(f"{name:<28}{len(answers):>4}  {found}  slowest {max(each.seconds for each in answers):.1f} s", flush=True)


def main(ways):
    for way in ways:
        answers = [answer(data, truth, draws=1000, **WAYS[way](truth["B_Bmsy"])) for data, truth in real_stocks(REAL)]
        row(way, answers)
        if way == "vague":
            row("  where the belief holds it", [a for a in answers if VAGUE[0] <= a.truth["B_Bmsy"] / 2 <= VAGUE[1]])


if __name__ == "__main__":
    main(sys.argv[1:] or list(WAYS))
