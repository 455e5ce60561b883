"""A pair's life in service: the wiring of geometry, finite elements and the wear loop."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from threadpoolctl import threadpool_limits

from skewgear.analysis.contact_sweep import bodies_of, mesh_of, resolution_of
from skewgear.analysis.dimensions import Design
from skewgear.analysis.duty import OwnLaws, flanks_of, stages_of, surfaces
from skewgear.analysis.hooks import Hooks, Progress, silent
from skewgear.analysis.lubricant import lubrication_of
from skewgear.analysis.overload import check_collapse
from skewgear.analysis.plastic_bodies import PlasticBodies, plastic_bodies
from skewgear.analysis.reliefs import finished_design
from skewgear.analysis.running_times import runnings, spell_of, spell_of_the_load
from skewgear.case.errors import CaseError
from skewgear.case.loading import changed
from skewgear.case.schema import Case
from skewgear.contact.loaded_mesh import Mesh
from skewgear.contact.lubrication.bands import Oil
from skewgear.contact.lubrication.rig_tests import SCATTER
from skewgear.contact.plastic.overload import Collapse
from skewgear.contact.resolution import Resolution
from skewgear.contact.sweep import Sweep
from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import NoSolution, Overload
from skewgear.geometry.flank import Flank
from skewgear.geometry.generation.reliefs import Reliefs
from skewgear.geometry.mating.cells import survey
from skewgear.geometry.mating.first_touch import Flanks
from skewgear.geometry.mating.pair import WIDEST_GAP
from skewgear.geometry.meshing.finished import ThinnedWheel, thinning_fit
from skewgear.wear.duty import Positions, Stage
from skewgear.wear.flank_state import WEAR
from skewgear.wear.life import Life, States
from skewgear.wear.loop import Limit, Service
from skewgear.wear.readings import Gauge, circumferential, hardest_phases
from skewgear.wear.scatter import LifeRange, life_range
from skewgear.wear.track import Track

GRID = 0.7  # of the new pair's, each way: wear smooths what a finer one would show
WORN_OUT = "worn_out"


@dataclass(frozen=True)
class Served:
    life: Life
    stages: tuple[Stage, ...]
    tracks: dict[Flank, Track]
    designs: dict[Flank, Design]
    gauge: Gauge
    life_range: LifeRange | None = None  # where the wear is predicted
    plastic: PlasticBodies | None = None  # where the teeth flow

    @cached_property
    def sweeps(self) -> dict[Flank, Sweep]:
        """The gauge's test on the flanks as they are in the end: to the last digit the same after a resume."""
        for track in self.tracks.values():
            track.forget_guesses()
        with threadpool_limits(1):
            return {flank: self.gauge.sweep(track, self.life.states[flank]) for flank, track in self.tracks.items()}

    @cached_property
    def edge_roots(self) -> set[tuple[Flank, str]]:
        """The flanks and bodies whose last root stress is that of an edge contact."""
        found, number = set(), int(self.life.history[-1]["stage"])
        for flank, loading in self.stages[max(number - 1, 0)].loadings.items():
            track = self.tracks[flank]
            if track.root_stresses and track.from_edge_contact:
                with threadpool_limits(1):
                    phases = hardest_phases(track, self.life.states[flank], loading, self.sweeps[flank])
                    worst = np.argmax([track.root_stresses(phase) for phase in phases], axis=0)
                for body, place in zip(("wheel", "worm"), worst, strict=True):
                    if track.from_edge_contact(body, phases[place]):
                        found.add((flank, body))
        return found


def service_resolution(design: Design) -> Resolution:
    return resolution_of(design, design.case.service.test_torque or 0, GRID)


def serve(
    design: Design,
    reliefs: Reliefs,
    backlash: float,
    laws: OwnLaws,
    life: Life,
    hooks: Hooks,
) -> Served:
    case, progress = design.case, hooks.progress
    positions = Positions(case.gear.teeth, case.contact.phases or 0)
    stages = stages_of(case, positions)
    workshop = _Workshop(design, reliefs, flanks_of(case), laws, hooks)
    play = backlash + _looser(design, reliefs, positions.phases)
    gauge = Gauge(case.service.test_torque or 0, positions.step_at(case.service.test_position or 0), play)
    if case.oil and case.oil.kind:
        spells = [spell_of(case, running) for running in runnings(case)]
        stages = tuple(replace(stage, spell=spell) for stage, spell in zip(stages, spells, strict=True))
        gauge = replace(gauge, spell=next((each.spell for each in stages if each.hours), spell_of_the_load(case)))
    service = Service(
        stages,
        workshop.tracks,
        gauge,
        _limits(case, design.pair.worm.module),
        case.service.tolerance,
        case.wear.steps if case.wear else None,
    )
    passed = [limit.name for limit in service.limits if any(limit.excess(readings) >= 0 for readings in life.history)]
    if passed and not life.ended_by:
        raise CaseError(f"limits.{passed[0]}: the checkpoint's life is already past it. Run without --resume.")
    for flank, track in workshop.tracks({}).items():
        if flank in life.states and (stored := life.states[flank].wheel.shape[2]) != len(track.mesh.cells):
            raise CaseError(
                f"--resume: the checkpoint has {stored} cells on the {flank.name.lower()} flank, and this run has "
                f"{len(track.mesh.cells)}. Another processor or NumPy may round differently. Resume where it was made, "
                "or run without --resume."
            )
    progress("Service", 0)
    with threadpool_limits(1):
        lives = service.lives(life)
        try:
            for life in lives:
                if hooks.keep:
                    hooks.keep(case, life)
                under_way = life.passes / stages[life.stage].passes if life.stage < len(stages) else 0
                progress("Service", (life.stage + under_way) / len(stages))
        except NoSolution as failure:
            error = workshop.as_collapse(failure, stages[min(life.stage, len(stages) - 1)])
            raise type(error)(_in_stage(str(error), case, life)) from None
    progress("Service", 1)
    if life.ended_by == WORN_OUT and not (case.duty or case.limits):
        raise NoSolution(
            f"The teeth are worn out after {life.history[-1]['hours']:.4g} h: their tips are gone, or the wear is "
            "half a module deep. "
            "Lower wear.hours, or give [limits]."
        )
    span = life_range(life, service.limits, SCATTER) if case.wear and case.wear.law == "oil" else None
    return Served(life, stages, service.tracks, workshop.designs, gauge, span, workshop.plastic)


def _in_stage(message: str, case: Case, life: Life) -> str:
    """The contact's advice names `load.torque`, which is no part of a duty."""
    if not life.history and "collapses" not in message:
        return message
    if not case.duty:
        return message.replace("load.torque", "wear.torque") if case.wear and case.wear.torque else message
    stage = f"duty.{life.stage + 1}"
    message = message.replace("load.torque", f"the highest torque of {stage}")
    return f"{message} This was in {stage}, after {life.history[-1]['hours'] if life.history else 0:.4g} h of service."


def _looser(design: Design, reliefs: Reliefs, count: int) -> Array:
    """By how much the new pair's play exceeds its least, in each phase of the first pitch."""
    phases, lags = (np.arange(count) + 0.5) / count, np.zeros(count)
    unmeasured = replace(reliefs, deviations=None, pitch_errors=())
    for flank, made in ((design.flank, reliefs), (design.flank.other, unmeasured)):
        flanks = Flanks(design.pair, survey(design.pair.wheel, flank), made)
        with suppress(NoSolution):  # the other flank may have nothing to touch
            nearest = [facing[np.argmin(gap / facing.arm)] for facing, gap in map(flanks.gaps, phases)]
            lags += flanks.first_touch(phases, *np.array([(each.tooth, each.cell) for each in nearest]).T)
    return np.round((lags - lags.min()) * design.pair.wheel.rolling_radius, 5)


def _limits(case: Case, module: float) -> tuple[Limit, ...]:
    depths, limits = ("wear_um", "worm_wear_um"), []
    kinds = {
        "wear_depth": (depths, 1e3, 1),
        "backlash": (("backlash_mm",), 1, 1),
        "tip_thickness": (("tip_thickness_mm",), 1, -1),
        "root_stress": (("root_stress_MPa", "worm_root_stress_MPa"), 1, 1),
    }
    for name, (readings, scale, sense) in kinds.items():
        if value := getattr(case.limits, name, None):
            limits.append(Limit(name, readings, scale * value, sense))
    return *limits, Limit(WORN_OUT, depths, 1e3 * WIDEST_GAP * module), Limit(WORN_OUT, ("tip_thickness_mm",), 0, -1)


class _Workshop:
    """Builds each flank's track, for new teeth or for thinned ones."""

    def __init__(self, design: Design, reliefs: Reliefs, flanks: list[Flank], laws: OwnLaws, hooks: Hooks) -> None:
        case, self._hooks = design.case, hooks
        self.designs: dict[Flank, Design] = {}
        self._plain: dict[Flank, Track] = {}
        self.plastic = _plastic_bodies(design, hooks) if case.contact.flows else None
        for flank in flanks:
            own, made = (design, reliefs) if flank is design.flank else other_flank(case)
            mesh: Mesh = mesh_of(own, replace(made, pitch_errors=()), service_resolution(own))
            first = design.teeth.start - (case.errors.first_tooth or 1) + 1
            leads = made.tooth_lead(design.pair.wheel, first + np.arange(case.gear.teeth))
            oil = Oil(case.oil.viscosity, case.oil.pressure_viscosity) if case.oil and case.oil.viscosity else None
            self.designs[flank] = own
            self._plain[flank] = Track(
                mesh,
                case.contact.phases or 0,
                first,
                leads,
                *surfaces(case, laws),
                oil,
                lubrication=lubrication_of(own),
                plasticity=self.plastic.flanks.get(flank) if self.plastic else None,
            )

    def as_collapse(self, error: NoSolution, stage: Stage) -> NoSolution:
        """A torque far beyond collapse ends the elastic solve that comes first."""
        for flank, loading in stage.loadings.items() if self.plastic and isinstance(error, Overload) else ():
            assert self.plastic
            peak = max(visit.torque for visits in loading for visit in visits)
            try:
                check_collapse(self.designs[flank], self._new[flank].mesh, self.plastic.flanks[flank], peak)
            except Collapse as collapse:
                return collapse
        return error

    def tracks(self, worn: States) -> dict[Flank, Track]:
        return self._elastic(worn) if worn else self._new

    @cached_property
    def _new(self) -> dict[Flank, Track]:
        return self._elastic({})

    def _elastic(self, worn: States) -> dict[Flank, Track]:
        tracks = {}
        for flank, design in self.designs.items():
            wheel_body, worm = design.wheel_body, design.pair.worm
            if worn:
                fits = tuple((side, self._thinning(side, worn)) for side in worn)
                wheel_body = ThinnedWheel(wheel_body.wheel, wheel_body.rim_thickness, fits)
                lost = sum(
                    float(state.worm[WEAR].sum() / max(np.count_nonzero(state.worm[WEAR]), 1))
                    for state in worn.values()
                )
                worm = replace(
                    worm, backlash=worm.backlash + min(round(lost, 3), worm.tip_thickness - 0.06 * worm.module)
                )
            named = (
                _renamed(self._hooks.progress, f", {flank.name.lower()} flank")
                if not worn and len(self.designs) > 1
                else silent
            )
            bodies, plain = (
                bodies_of(design, replace(self._hooks, progress=named), wheel_body, worm),
                self._plain[flank],
            )
            tracks[flank] = (
                replace(
                    plain,
                    mesh=replace(plain.mesh, structure=bodies.structure),
                    root_stresses=bodies.root_stresses,
                    from_edge_contact=bodies.from_edge_contact,
                )
                if bodies
                else plain
            )
        return tracks

    def _thinning(self, flank: Flank, worn: States) -> tuple[float, ...]:
        """The most worn tooth stands for all."""
        track = self._plain[flank]
        return thinning_fit(
            track.mesh.pair.wheel, track.mesh.cells, worn[flank].most_changed[WEAR] * circumferential(track)
        )


def _plastic_bodies(design: Design, hooks: Hooks) -> PlasticBodies:
    """For both flanks if both can bear, so that a stage which is added later finds the same Gauss points."""
    designs = [design]
    with suppress(NoSolution, CaseError):
        other = other_flank(design.case)[0]
        designs += [other] * bool(other.teeth and other.sector)
    return plastic_bodies(designs, hooks)


def other_flank(case: Case) -> tuple[Design, Reliefs]:
    """Measured errors are known for `load.flank` only."""
    unknown = dict.fromkeys(("errors.pitch", "errors.first_tooth", "errors.deviation_map"))
    return finished_design(changed(case, unknown | {"load.flank": "left" if case.load.flank == "right" else "right"}))


def _renamed(progress: Progress, suffix: str) -> Progress:
    return lambda stage, done: progress(stage + suffix, done)
