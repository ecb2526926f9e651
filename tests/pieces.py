"""Inputs for tests of one step of the core, made from rows and orbits that a test chooses."""

import ordet
from ordet.adapter.prepare.track import prepare
from ordet.adapter.rank.assess import assess
from ordet.estimation.batch import fit
from ordet.methods.base import Candidate
from ordet.methods.table import METHODS
from ordet.model.settings import Settings


def track_of(rows, **settings):
    return prepare(ordet.from_rows(rows), Settings(**{"forces": "two-body"} | settings)).track


def exact_entry(method, propagator, basis, track):
    """Return the solution that the method would give, had it found this orbit from `basis`."""
    (solution,) = assess([(METHODS[method], Candidate(propagator, basis))], track)
    return solution


def fitted_entry(propagator, covariance, track):
    """Return the solution that the fit would give, had it found this orbit."""
    found = fit(propagator, track, most_steps=0)
    candidate = Candidate(propagator, track, covariance=covariance, fit=found)
    (solution,) = assess([(METHODS["least-squares"], candidate)], track)
    return solution
