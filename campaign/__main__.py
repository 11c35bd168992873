"""Run a campaign of random designs, of every kind in turn unless one is named."""

import argparse
import json
import os
import sys
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor

from campaign.kinds import KINDS, kind_of
from campaign.trial import Outcome

GOAL = 0.99
"""Of gentle designs that run, and of refusals that come with a value that works."""
_OUTCOMES = ("runs", "mended", "refused", "fault")
_OF_A_NAMED_TOOL = ("cutter.", "small-shaper", "machine.process", "output.end_mill", "output.kerf")
"""How an outcome's detail starts if the design's own cutter or machine is its cause."""


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m campaign", description=__doc__)
    kinds = parser.add_mutually_exclusive_group()
    for name in KINDS:
        kinds.add_argument(f"--{name}", dest="kind", action="store_const", const=name)
    parser.add_argument("--count", type=int, default=2000, help="how many designs")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="how many at once")
    parser.add_argument("--all", action="store_true", help="print every outcome, not only faults")
    parser.add_argument("--show", type=int, metavar="SEED", help="print one design, and stop")
    options = parser.parse_args()
    if (seed := options.show) is not None:
        print(json.dumps(KINDS[options.kind or kind_of(seed)].draw(seed), indent=1))
        return 0
    seeds = range(options.first, options.first + options.count)
    names, outcomes = [options.kind or kind_of(seed) for seed in seeds], []
    with ProcessPoolExecutor(options.jobs) as pool:
        for name, seed, each in zip(names, seeds, pool.map(_trial, names, seeds), strict=True):
            outcomes.append((name, each))
            if options.all or each.kind in ("refused", "fault"):
                marks = f"{each.kind} {each.seconds:.1f}s{' gentle' * each.is_gentle}"
                print(f"{seed} {name} {marks} {each.detail}", flush=True)
    return summarise(outcomes)


def summarise(outcomes: Sequence[tuple[str, Outcome]]) -> int:
    """Print the counts as a table, and return 1 if the campaign missed a goal."""
    counts = Counter((name, each.kind) for name, each in outcomes)
    total = Counter(each.kind for _, each in outcomes)
    print("| kind | run | mended | refused | faults |\n|---|---|---|---|---|")
    for name in dict.fromkeys(name for name in KINDS if name in dict(outcomes)):
        print(f"| {name} | {' | '.join(str(counts[name, each]) for each in _OUTCOMES)} |")
    print(f"| all | {' | '.join(str(total[each]) for each in _OUTCOMES)} |")
    gentle = [each.kind == "runs" for _, each in outcomes if each.is_gentle]
    shares = {
        "gentle designs run": (sum(gentle), len(gentle)),
        "refusals come with a value that works": (
            total["mended"],
            total["mended"] + total["refused"],
        ),
    }
    for words, (good, every) in shares.items():
        print(f"{good} of {every} {words} ({good / max(every, 1):.1%}).")
    unrun = [each for _, each in outcomes if each.is_gentle and each.kind != "runs"]
    named = sum(each.detail.startswith(_OF_A_NAMED_TOOL) for each in unrun)
    print(f"Of the {len(unrun)} other gentle designs, {named} name a tool that cannot cut them.")
    print(f"{total['void']} draws gave nothing to try.")
    return int(total["fault"] > 0 or any(good < GOAL * every for good, every in shares.values()))


def _trial(name: str, seed: int) -> Outcome:
    return KINDS[name].trial(seed)


if __name__ == "__main__":
    sys.exit(main())
