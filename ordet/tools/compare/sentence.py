"""Put a comparison's result in words, and claim no more than `evidence.py` supports."""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import groupby, permutations

import numpy as np

from ordet.methods.table import METHODS
from ordet.model.errors import some
from ordet.model.wording import figures
from ordet.tools.compare.evidence import Crossing, Evidence, errors_of, median_of
from ordet.tools.compare.reference_orbit import ReferenceOrbit
from ordet.tools.compare.scores import Spacing

_OFTEN = 0.1  # A winner's failures are mentioned if they exceed this share of the runs.
_NO_BEST = "no method is best at every arc."


def arc_words(arc_deg: float) -> str:
    return f"{figures(arc_deg, 3 if arc_deg >= 100 else 2)}°"


def _share_failed(method: str, spacings: Sequence[Spacing]) -> float:
    return float(np.isinf(np.concatenate([errors_of(method, one) for one in spacings])).mean())


class _Telling:
    """Methods that agree by construction are one team, named after the one that fails least."""

    def __init__(self, methods: Sequence[str], evidence: Evidence) -> None:
        self.evidence = evidence
        self.spacings = evidence.spacings
        self.failed = {name: _share_failed(name, self.spacings) for name in methods}
        self.teams: dict[str, list[str]] = {}
        for name in sorted(methods, key=self.failed.__getitem__):
            if self.failed[name] < 1:
                team = next((one for one in self.teams if evidence.agree(one, name)), name)
                self.teams.setdefault(team, []).append(name)

    def members(self, teams: Iterable[str]) -> list[str]:
        names = {name for team in teams for name in self.teams[team]}
        return [name for name in METHODS if name in names]

    def named(self, *teams: str) -> str:
        return some([METHODS[name].title for name in self.members(teams)], most=len(METHODS))

    def subject(self, *teams: str) -> str:
        return f"{self.named(*teams)} {'is' if len(self.members(teams)) == 1 else 'are'}"

    def unbeaten(self, teams: Sequence[str], spacings: Sequence[Spacing]) -> list[str]:
        beats = self.evidence.beats
        return [
            team
            for team in teams
            if not any(beats(other, team, one) for other in teams for one in spacings)
        ]

    def crossings(self, teams: Sequence[str]) -> list[Crossing]:
        return [one for pair in permutations(teams, 2) if (one := self.evidence.crossing(*pair))]

    def lead(self, teams: Sequence[str]) -> list[str]:
        """Say which of these teams did best. The first clause follows "On this pass"."""
        best = self.unbeaten(teams, self.spacings)
        if len(teams) == 1:
            is_alone = len(self.members(teams)) == 1
            did = "alone gives an orbit" if is_alone else "give the same orbit"
            return [f"{self.named(*teams)} {did}.", *self._failures(teams)]
        if len(best) == len(teams):
            return ["no method is plainly best: noise could have made the differences."]
        if not best:
            return [self._change_of_lead(teams)]
        if len(self.spacings) == 1:
            return [f"{self.subject(*best)} best.", *self._failures(best), *self._next(best, teams)]
        clauses = self._best_by_arc(best, teams)
        exact = [team for team in teams if not METHODS[team].approximate]
        for below, above, arc_deg in self.crossings(exact)[:1]:
            clauses.append(
                f"{self.subject(below)} better than {self.named(above)} below about "
                f"{arc_words(arc_deg)} of arc, and worse above."
            )
        return clauses

    def _longest_lead(self, team: str, teams: Sequence[str]) -> list[Spacing]:
        runs = groupby(self.spacings, partial(self.evidence.keeps_up, team, teams))
        return max((list(run) for keeps_up, run in runs if keeps_up), key=len, default=[])

    def _best_by_arc(self, unbeaten: Sequence[str], teams: Sequence[str]) -> list[str]:
        leads = {team: self._longest_lead(team, teams) for team in unbeaten}
        lead = max(leads.values(), key=len)
        best = [team for team in unbeaten if leads[team] == lead]
        if not lead:
            return [_NO_BEST]
        claim = f"{self.subject(*best)} best, or level with the best,"
        if len(lead) == len(self.spacings):
            return [f"{claim} at every arc.", *self._failures(best)]
        ends = dict.fromkeys(arc_words(one.arc_deg) for one in (lead[0], lead[-1]))
        elsewhere = "At the other arcs the runs are too few to say."
        return [f"{claim} at {' to '.join(ends)} of arc.", elsewhere, *self._failures(best)]

    def _next(self, best: Sequence[str], teams: Sequence[str]) -> list[str]:
        """Name the runner-up of a comparison that has only one spacing."""
        medians = {team: median_of(team, self.spacings[0]) for team in teams}
        second = min((team for team in teams if team not in best), key=medians.__getitem__)
        factor = medians[second] / min(medians.values())
        told = f"{self.subject(second)} next, and {figures(factor)} times worse."
        return [told] if math.isfinite(factor) else []

    def _change_of_lead(self, teams: Sequence[str]) -> str:
        for below, above, arc_deg in self.crossings(teams):
            short = [one for one in self.spacings if one.arc_deg < arc_deg]
            first = self.unbeaten(teams, short)
            then = self.unbeaten(teams, self.spacings[len(short) :])
            if below in first and above in then:
                return (
                    f"{self.subject(*first)} best below about {arc_words(arc_deg)} of arc, "
                    f"and {self.named(*then)} above."
                )
        return _NO_BEST

    def _failures(self, teams: Sequence[str]) -> list[str]:
        often = [name for name in self.members(teams) if self.failed[name] > _OFTEN]
        if not often:
            return []
        titles = some([METHODS[name].title for name in often])
        worst = max(self.failed[name] for name in often)
        return [f"But {titles} gave no orbit in {'up to ' * (len(often) > 1)}{worst:.0%} of runs."]

    def handicap(self, leaders: Sequence[str], from_angles: Sequence[str]) -> list[str]:
        """Say how much worse the angles-only methods do than the best that had a distance."""
        exact = [team for team in from_angles if not METHODS[team].approximate] or from_angles
        team, factors = exact[0], []
        for spacing in self.spacings:
            leader = min(leaders, key=lambda one: median_of(one, spacing))
            factor = median_of(team, spacing) / median_of(leader, spacing)
            if self.evidence.beats(leader, team, spacing) and math.isfinite(factor):
                factors.append((factor, arc_words(spacing.arc_deg)))
        if not factors:
            return []
        ends = dict.fromkeys([factors[0], factors[-1]])
        told = [f"{figures(factor)} times worse at {arc}" for factor, arc in ends]
        return [f"From angles alone, {self.subject(team)} {', and '.join(told)}."]


def sentence_for(
    methods: Sequence[str], spacings: Sequence[Spacing], reference: ReferenceOrbit, where: str
) -> str:
    telling = _Telling(methods, Evidence(spacings, reference.error_m_s))
    teams = sorted(telling.teams, key=list(METHODS).index)
    if not teams:
        return f"{where} no method gave an orbit."
    with_distance = [team for team in teams if any(team in one.with_distance for one in spacings)]
    from_angles = [team for team in teams if team not in with_distance]
    upset = any(telling.evidence.wins(one, other) for one in from_angles for other in with_distance)
    outright = not set(with_distance) & set(telling.unbeaten(teams, spacings))
    if with_distance and from_angles and not (upset and outright):
        clauses = telling.lead(with_distance) + telling.handicap(with_distance, from_angles)
    else:
        clauses = telling.lead(teams)
    if reference.in_doubt:
        clauses.append("The reference is in doubt, and so is this.")
    return f"{where} {' '.join(clauses)}"
