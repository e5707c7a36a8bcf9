"""Rerun the comparison in docs/over-time.md, and print its table.

python benchmarks/planning_study.py
"""

from importlib.resources import files

import numpy as np

import topevent

STOP = 600.0
LIMITS = (0.5, 0.3)
VISIT_COST = 5_000
MOST_VISITS = 200


def fixed_intervals(diagram, limit, events):
    """Renew everything, at the fewest evenly spaced visits that keep the limit."""
    for count in range(MOST_VISITS):
        times = np.linspace(0, STOP, count + 2)[1:-1]
        if diagram.what_if(renew=dict.fromkeys(events, times)).horizon(STOP).peak <= limit:
            return [events] * count, STOP
    raise SystemExit(f"{MOST_VISITS} full renewals do not keep the limit of {limit}")


def three_by_birnbaum(diagram, limit, events):
    """Whenever Q reaches the limit, renew the three events that rank highest then."""
    visits, now = [], 0.0
    while (due := diagram.horizon(STOP, start=now).first_time(limit)) is not None:
        if due < now + STOP / 1000 or len(visits) == MOST_VISITS:
            return visits, due
        now = due - 1e-6
        birnbaum = dict(zip(diagram.events, diagram.importance(now).birnbaum, strict=True))
        visits.append(sorted(events, key=birnbaum.get, reverse=True)[:3])
        diagram = diagram.what_if(renew=dict.fromkeys(visits[-1], now))
    return visits, STOP


def main():
    model = topevent.load(str(files("topevent.examples") / "wind-turbine.csv"))
    diagram = model.compile()
    events = [e for e in model.costs if not isinstance(model.laws[e], topevent.Constant)]
    print("| Limit | `topevent plan` | Everything at fixed intervals | Three by Birnbaum |")
    print("|---|---|---|---|")
    for limit in LIMITS:
        plan = diagram.plan(limit, STOP, visit_cost=VISIT_COST)
        cells = [f"{limit}"]
        for visits, until in (
            ([visit.renewed for visit in plan.visits], plan.holds_until),
            fixed_intervals(diagram, limit, events),
            three_by_birnbaum(diagram, limit, events),
        ):
            cost = sum(VISIT_COST + sum(map(model.costs.get, names)) for names in visits)
            spent = f"{cost:,.0f} in {len(visits)} visits"
            cells.append(f"Fails on day {until:.0f}, after {spent}" if until < STOP else spent)
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
