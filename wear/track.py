"""One flank of the pair in service: its contact on changed flanks, with the changes that this contact itself makes.

A cell with the force f and the area A, sliding by the path l per radian, loses in a step of θ radians the depth

    w = k l θ f / A,    k = law(p) / p

with p the band's mean pressure. That is linear in f, so it enters the contact problem as further compliance, as does
the flattening of the roughness. A step is thus implicit. Explicit ones need care to converge (Põdra and Andersson,
1999, Tribol. Int. 32, 71-81; we read the abstract); the implicit form is our own.

Where k depends on the load, the solve is repeated until k moves by under 2 %, weighted by force. That bound widens with
each round, since a law with a jump has no fixed point. The flattening must be met within 1 % of the roughness's height.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from skewgear.contact.compliance.coupling import Coupling
from skewgear.contact.loaded_mesh import LoadedPhase, Mesh, Phase
from skewgear.contact.lubrication.bands import Bands, Oil, bands, given_bands
from skewgear.contact.lubrication.heat_balance import Conditions, Lubrication
from skewgear.contact.plastic.phase import BODIES, Plasticity
from skewgear.contact.solvers.widening import Guess
from skewgear.contact.sweep import phases_of
from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.mating.contact_field import ContactLines, contact_lines
from skewgear.geometry.mating.thread_map import ThreadMap
from skewgear.geometry.sparse_rows import SparseRows
from skewgear.wear.flank_state import CRUSH, FlankState, depths_at
from skewgear.wear.laws import Archard, Law, Rubbing
from skewgear.wear.rig_law import RigTested
from skewgear.wear.roughness import Roughness
from skewgear.wear.sets import Sets
from skewgear.wear.spectrum import Mix
from skewgear.wear.strain import Strain

_RMS_PER_RA = 2 / np.sqrt(3)  # of a sawtooth


@dataclass(frozen=True)
class Surface:
    law: Law | RigTested | None = None
    roughness: Roughness = Roughness()
    dent_share: float = 0.5


@dataclass(frozen=True)
class Exposure:
    """How much sliding one solve stands for."""

    turn: float = 0.0  # radians that a tooth spends in this phase
    pitches: int = 1  # that are solved at once, and all wear the worm
    worm_speed: float | None = None  # None where the pair stands still
    mix: Mix | None = None  # the torques, if not the solve's own alone
    conditions: Conditions | None = None  # of the oil, where it has a heat balance


@dataclass(frozen=True)
class Outcome:
    """Per loaded cell: for the wheel, then for the worm."""

    loaded: LoadedPhase
    flattening: tuple[Array, ...]
    volume_per_radian: tuple[Array, ...]
    phase: Phase  # as it was solved


@dataclass(frozen=True)
class Track:
    mesh: Mesh  # without pitch errors
    phase_count: int
    first_tooth: int  # the geometry's count of tooth 0, in pitch 0
    leads: Array  # the angle by which each tooth stands proud
    wheel: Surface
    worm: Surface
    oil: Oil | None = None
    root_stresses: Callable[[LoadedPhase], tuple[float, float]] | None = None
    from_edge_contact: Callable[[str, LoadedPhase], bool] | None = None  # of a body's root stress
    lubrication: Lubrication | None = None
    plasticity: Plasticity | None = None  # where the teeth flow
    _guesses: dict[tuple[int, object], Guess] = field(default_factory=dict, init=False)
    _unit_films: dict[float, Array] = field(default_factory=dict, init=False)

    @cached_property
    def phases(self) -> tuple[Phase, ...]:
        return tuple(phases_of(self.mesh, self.phase_count))

    @cached_property
    def thread(self) -> ThreadMap:
        return ThreadMap.for_phases(self.mesh.pair, self.mesh.cells.flank, self.phase_count)

    @cached_property
    def thread_weights(self) -> list[SparseRows]:
        return [self.thread.weights(phase.facing) for phase in self.phases]

    @cached_property
    def slots(self) -> Array:
        """The geometry's counts of the teeth that face the thread."""
        teeth = np.concatenate([phase.facing.tooth for phase in self.phases])
        return np.arange(teeth.min(), teeth.max() + 1)

    @cached_property
    def windows(self) -> Array:
        """[pitch, slot]: which tooth is where."""
        return (self.slots - self.first_tooth - np.arange(len(self.leads))[:, None]) % len(self.leads)

    @cached_property
    def is_linear(self) -> bool:
        """Whether a cell's wear per force is known before the solve."""
        return all(isinstance(each.law, Archard | RigTested | None) for each in (self.wheel, self.worm))

    @cached_property
    def sets(self) -> Sets | None:
        return Sets(self.plasticity, self.phases, self.first_tooth, len(self.leads)) if self.plasticity else None

    def driven(self, aided: bool) -> "Track":
        """Where the load aids the motion, the other body drives, and friction acts the other way."""
        return self._backwards if aided and self.mesh.friction else self

    @cached_property
    def _backwards(self) -> "Track":
        return replace(self, mesh=replace(self.mesh, wheel_drives=not self.mesh.wheel_drives))

    def new_state(self) -> FlankState:
        return FlankState.new(
            np.unique(self.leads, return_inverse=True)[1], len(self.mesh.cells), len(self.thread.grid)
        )

    def teeth(self, pitch: int, phase: int) -> Array:
        """For each facing cell."""
        return self.windows[pitch][self.phases[phase].facing.tooth - self.slots[0]]

    def changed(self, state: FlankState, pitch: int, phase: int) -> Phase:
        return self._changed(state, pitch, phase)[0]

    def _changed(self, state: FlankState, pitch: int, phase: int) -> tuple[Phase, tuple[Array, Array]]:
        """Also what is `removed`."""
        new, teeth = self.phases[phase], self.windows[pitch]
        facing, groups = new.facing, state.groups[teeth]
        place = facing.tooth, int(self.slots[0]), facing.cell, self.thread_weights[phase]
        gap, on_wheel, on_worm = depths_at(state.wheel, state.worm, groups, *place)
        gap += new.gap
        if self._has_leads:
            gap -= facing.arm * self.leads[self.teeth(pitch, phase)]
        if self.sets and state.strain:
            gap += sum(self.sets.depth(body, state.strain, pitch, phase) for body in BODIES)
        if len(state.marks):
            gap += self.marks(state, phase)
        return replace(new, gap=gap), (on_wheel, on_worm)

    @cached_property
    def _has_leads(self) -> bool:
        return bool(self.leads.any())

    def marks(self, state: FlankState, phase: int) -> Array:
        """The dents of a worm that stood in this phase, in each facing cell."""
        _, cells, depths = state.marks[state.marks[:, 0] == phase].T
        return np.bincount(cells.astype(int), depths, len(self.phases[phase].facing))

    def shown(self, state: FlankState) -> FlankState:
        """For readings and maps: the dents include what plastic strain has pushed the flanks back."""
        if not (self.sets and state.strain):
            return state
        wheel, marks = state.wheel.copy(), [state.marks]
        for depths, tooth in zip(wheel, np.unique(state.groups, return_index=True)[1].tolist(), strict=True):
            depths[CRUSH] = np.maximum(depths[CRUSH] + self.sets.of_tooth(state.strain, tooth), 0)
        for phase in state.strain.threads:
            depth = np.asarray(self.sets.depth("worm", state.strain, 0, phase))
            cells = np.flatnonzero(depth > 0.02 * abs(depth.max()))
            marks.append(np.column_stack([0 * cells + phase, cells, depth[cells]]))
        return replace(state, wheel=wheel, marks=np.concatenate(marks), strain=Strain())

    def removed(self, state: FlankState, pitch: int, phase: int) -> tuple[Array, Array]:
        """From the wheel's and the worm's roughness, in each facing cell."""
        return self._changed(state, pitch, phase)[1]

    def roughness(self, removed: tuple[Array, Array]) -> Array:
        """Ra of both flanks together. One that does not run in keeps that of `lubrication`."""
        kept = self.lubrication.roughness if self.lubrication else (0.0, 0.0)
        wheel, worm = (
            each.roughness.average(depth) + (0 if each.roughness.new else own / 1e3)
            for each, depth, own in zip((self.wheel, self.worm), removed, kept, strict=True)
        )
        return np.hypot(wheel, worm)

    def forget_guesses(self) -> None:
        """They move an answer's last digits."""
        self._guesses.clear()

    def probe(self, state: FlankState, pitch: int, phase: int, torque: float) -> LoadedPhase:
        """A plain solve, which changes nothing."""
        loaded = self._solved(self.changed(state, pitch, phase), torque, phase, ("probe", torque))
        if not self.sets:
            return loaded
        return replace(loaded, root_ceilings=self.sets.plasticity.ceilings(self.sets.root_strains(state.strain)))

    def load(self, state: FlankState, pitch: int, phase: int, torque: float, exposure: Exposure) -> Outcome:
        """The contact, with the flattening and the wear that its own forces cause acting as further compliance.

        So a wear step is implicit; a frozen one would go unstable once it wears more than the flanks deflect.
        """
        changed, removed = self._changed(state, pitch, phase)
        area = changed.area
        # A worm that stands is flattened on too small a spot to keep.
        crests = self.wheel.roughness, self.worm.roughness if exposure.worm_speed else Roughness()
        height = crests[0].height + crests[1].height

        slope, offset = np.zeros((2, len(area)))
        wear = self._wear(changed, None, removed, torque, exposure)
        for attempt in range(30):
            yielding = self._yielding(changed.deepened(offset), phase, slope / area, wear, exposure)
            loaded = self._solved(yielding, torque, phase, (pitch, torque))
            on, pressure = loaded.facing_cells, loaded.pressure
            flattening = tuple(
                each.flattening(depth[on], pressure) for each, depth in zip(crests, removed, strict=True)
            )
            missed = np.abs(sum(flattening) - slope[on] * pressure - offset[on])
            used, wear = wear, wear if self.is_linear else self._wear(changed, loaded, removed, torque, exposure)
            drifts = wear is not used and any(
                np.abs(new - old)[on] @ loaded.force > 0.02 * (1 + attempt / 3) * (new[on] @ loaded.force)
                for new, old in zip(wear, used, strict=True)
            )
            if missed @ loaded.force <= 0.01 * height * loaded.force.sum() and not (drifts and exposure.turn):
                booked = used if exposure.turn else wear
                return Outcome(
                    loaded, flattening, tuple(per_force[on] * loaded.force for per_force in booked), yielding
                )
            slope, offset = np.zeros((2, len(area)))
            slope[on], offset[on] = np.sum(
                [each.linearised(depth[on], pressure) for each, depth in zip(crests, removed, strict=True)], axis=0
            )
        raise NoSolution(
            "No convergence: wear and flattening do not settle within a step. Check the wear law for jumps, or raise "
            "contact.refinement."
        )

    def _solved(self, phase: Phase, torque: float, index: int, purpose: object) -> LoadedPhase:
        loaded = phase.loaded(torque, self._guesses.get((index, purpose)) or self._guesses.get((index, None)) or 400)
        self._guesses[index, purpose] = self._guesses[index, None] = loaded.guess
        return loaded

    def _yielding(self, phase: Phase, index: int, own: Array, wear: list[Array], exposure: Exposure) -> Phase:
        couplings = phase.compliance.couplings
        if exposure.turn and wear[1].any():
            # Split evenly between cause and effect, which keeps the matrix symmetric; near cells slide alike.
            weights, size = self.thread_weights[index], wear[1] * exposure.turn * exposure.pitches
            spread = weights._replace(
                values=weights.values * np.sqrt(size[:, None] / self.thread.area[weights.columns])
            )
            couplings += (Coupling(spread, spread),)
        return replace(
            phase,
            compliance=replace(phase.compliance, couplings=couplings, own=own + wear[0] * exposure.turn / phase.area),
        )

    def _wear(
        self, phase: Phase, loaded: LoadedPhase | None, removed: tuple[Array, Array], torque: float, exposure: Exposure
    ) -> list[Array]:
        """Each body's worn volume per force and radian, in the facing cells.

        A law is read at the band's mean pressure, so the band's true width counts and not its number of cells.
        """
        path, laws = (
            self._paths[phase.phase],
            [each.law if exposure.worm_speed else None for each in (self.wheel, self.worm)],
        )
        wear = [path * (law.coefficient / 1e3 if isinstance(law, Archard) else 0) for law in laws]
        if isinstance(laws[0], RigTested):
            wear[0] = path * self._rig_tested(laws[0], phase, removed, torque, exposure)
        others = {body: law for body, law in enumerate(laws) if law and not isinstance(law, Archard | RigTested)}
        if others and loaded and exposure.worm_speed:
            band = bands(self.mesh, self.lines, loaded, exposure.worm_speed, phase.facing)
            roughness, oil = self.roughness(removed), exposure.conditions
            for body, law in others.items():
                if exposure.mix:
                    wear[body] = path * self._mixed(law, band, roughness, torque, exposure.mix, loaded, oil)
                else:
                    wear[body] = path * self._per_pressure(law, band, roughness, torque, oil)
        return wear

    def _rig_tested(
        self, law: RigTested, phase: Phase, removed: tuple[Array, Array], torque: float, exposure: Exposure
    ) -> Array:
        oil, speed, roughness = exposure.conditions, exposure.worm_speed, 1e3 * self.roughness(removed)
        assert oil and speed
        if phase.phase not in self._unit_films:
            ones, unit_oil = np.ones(len(roughness)), replace(oil.oil(torque), viscosity=1.0)
            band = given_bands(self.mesh, self.lines, phase.facing, phase.phase, 1.0, ones, ones)
            self._unit_films[phase.phase] = 1e3 * band.film(unit_oil)
        films = self._unit_films[phase.phase] * speed**0.7

        def read(torque: float) -> Array:
            return law.per_pressure(oil, torque, films, roughness)

        return exposure.mix.mean(read, lambda values: float(values.mean())) if exposure.mix else read(torque)

    def _mixed(
        self,
        law: Law,
        band: Bands,
        roughness: Array,
        level: float,
        mix: Mix,
        loaded: LoadedPhase,
        oil: Conditions | None,
    ) -> Array:
        """The mean of k over a level's torques. Cells that are far from touching get that of the loaded ones."""
        near = np.union1d(loaded.guess.window, loaded.facing_cells)
        on, band, own = np.searchsorted(near, loaded.facing_cells), _within(band, near), roughness[near]
        elastic = 4 * np.sqrt(band.line_load * band.radius * self.mesh.surface_compliance / np.pi)

        def read(torque: float) -> Array:
            line_load = band.line_load * (torque / level)
            width = np.maximum(elastic * np.sqrt(torque / level), line_load / self.mesh.allowable_stress)
            return self._per_pressure(law, replace(band, line_load=line_load, width=width), own, torque, oil)

        mean = mix.mean(read, lambda values: float(values[on] @ loaded.force))
        everywhere = np.full(len(roughness), np.average(mean[on], weights=loaded.force))
        everywhere[near] = mean
        return everywhere

    def _per_pressure(
        self, law: Law, band: Bands, roughness: Array, torque: float, conditions: Conditions | None
    ) -> Array:
        pressure, oil = band.line_load / band.width, conditions.oil(torque) if conditions else self.oil
        film = 1e3 * band.film(oil) if oil and oil.viscosity else np.full_like(pressure, np.nan)
        rubbing = Rubbing(pressure, band.sliding / 1e3, film, 1e3 * _RMS_PER_RA * roughness, torque)
        return _checked(law(rubbing), len(pressure)) / pressure

    @cached_property
    def _paths(self) -> dict[float, Array]:
        return {phase.phase: phase.facing.sliding_path for phase in self.phases}

    @cached_property
    def lines(self) -> ContactLines:
        return contact_lines(self.mesh.pair, self.mesh.cells)


def _within(band: Bands, cells: Array) -> Bands:
    arrays: dict[str, Any] = {name: value[cells] for name, value in vars(band).items() if isinstance(value, np.ndarray)}
    return replace(band, across=(band.across[0][cells], band.across[1][cells]), **arrays)


def _checked(depths: Array, count: int) -> Array:
    depths = np.asarray(depths, dtype=float)
    if depths.shape not in ((), (count,)) or not (np.isfinite(depths) & (depths >= 0)).all():
        raise ValueError("A wear law must return one finite depth per sliding path, not below 0, for each place.")
    return depths
