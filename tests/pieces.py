"""Inputs for tests of one step of the core, made from rows and orbits that a test chooses."""

import ordet
from ordet.adapter.prepare.track import prepare
from ordet.adapter.rank.assess import assess
from ordet.methods.base import Candidate
from ordet.methods.table import METHODS
from ordet.model.settings import Settings


def track_of(rows):
    return prepare(ordet.from_rows(rows), Settings(forces="two-body")).track


def exact_entry(method, propagator, basis, track):
    """As if the method had found this orbit from the rows of `basis`."""
    (entry,) = assess([(METHODS[method], Candidate(propagator, basis))], track)
    return entry


def fitted_entry(propagator, covariance, track):
    """As if the fit had found this orbit."""
    candidate = Candidate(
        propagator,
        track,
        covariance=covariance,
        row_states=propagator.states(track.t_s),
        rejected_rows=(),
    )
    (entry,) = assess([(METHODS["least-squares"], candidate)], track)
    return entry
