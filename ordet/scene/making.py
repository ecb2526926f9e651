"""The scene that suits a comparison."""

from ordet.adapter.solution import Comparison, Solution, candidates
from ordet.scene.columns import Column, clouded
from ordet.scene.entry import EntryScene
from ordet.scene.scene import Scene
from ordet.scene.solar import SolarScene


def entry_scene_of(comparison: Comparison) -> Scene | None:
    """Return the Earth with the place of an impact, if the usual scene is the solar system."""
    impact, is_solar = comparison.impact, comparison.track.regime.observers_in_orbit
    return EntryScene.of(impact) if impact and is_solar else None


def scene_of(comparison: Comparison, columns: list[Column], chosen: Solution | None) -> Scene:
    """Build the scene of a comparison. Orbits other than the columns' are drawn as alternatives."""
    track, in_columns = comparison.track, max(chosen.orbit, 1) if chosen else 1
    rivals = [one for one in candidates(comparison) if one.orbit != in_columns]
    kind = SolarScene if track.regime.observers_in_orbit and track.frame.epoch else Scene
    return kind(track, columns, chosen, rivals, cloud=clouded(comparison), impact=comparison.impact)
