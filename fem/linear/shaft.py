"""The worm on its bearings: the meshed thread and core, plain journals beyond the thread, and the bearings' springs.

    C = (I + B)ᵀ G (I + B) + Wᵀ (J + S) W

G is the compliance of the endless worm, which holds for loads in equilibrium. B adds to each load the two section loads
that balance it as the bearings do. W gives its wrench, and J and S are the compliances of journals and springs.

A tapered worm is meshed as the cylinder in the middle of the mesh. Each pitch's length of it then adds what a bar of
its own diameter yields beyond one of that cylinder's, under the wrench that passes through it.

The method is our own. It assumes that the thread is as stiff at its ends as in its middle, and that a load in
equilibrium has faded within one root diameter (Saint-Venant's principle).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from skewgear.fem.linear.influence import SECTION_LOADS, Influence
from skewgear.fem.linear.readings import add_readings
from skewgear.fem.supports import Bearings, bar_compliance, carried
from skewgear.geometry.arrays import Array
from skewgear.geometry.elasticity import Elasticity
from skewgear.geometry.generation.worm import Worm


@dataclass(frozen=True)
class Shaft:
    worm: Worm
    material: Elasticity
    thread: tuple[float, float]
    bearings: Bearings
    journal_diameter: float

    @property
    def sections(self) -> tuple[int, int]:
        """The pitches at which the meshed part hands its load to the journals."""
        return int(np.floor(self.thread[0] / self.worm.pitch)), int(np.ceil(self.thread[1] / self.worm.pitch))

    def pitches(self, sector: tuple[float, float]) -> range:
        """Those that may bear: a pitch's flank lies up to a pitch from its centre, and screws on over the sector."""
        screw = np.array(sector) * self.worm.lead_per_radian / self.worm.pitch
        return range(
            self.sections[0] - 1 - int(np.ceil(max(screw[1], 0))),
            self.sections[1] + 2 - int(np.floor(min(screw[0], 0))),
        )

    @property
    def period(self) -> int:
        """Pitches after which the endless shaft may repeat itself, a diameter clear of the loads' next image."""
        length = self.sections[1] - self.sections[0] + max(2 * self.worm.root_radius / self.worm.pitch, 2)
        return 2 * int(np.ceil(length / 2))


@dataclass(frozen=True)
class HeldWorm:
    """Matrices over the loads of all `pitches`, each pitch with its section loads and then its patterns."""

    shaft: Shaft
    influence: Influence

    @cached_property
    def pitches(self) -> range:
        return self.shaft.pitches((self.influence.stations[0], self.influence.stations[-1]))

    @property
    def loads_per_pitch(self) -> int:
        return self.influence.compliance.shape[2]

    def compliance(self) -> Array:
        free = np.block(
            [[self._apart(self.influence.compliance, read - load) for load in self.pitches] for read in self.pitches]
        )
        rows, holding = self._holding
        held = free + free[:, rows] @ holding
        held += holding.T @ held[rows]
        held += self._resultants.T @ (self._journals() + self.shaft.bearings.compliance()) @ self._resultants
        if self.shaft.worm.taper:
            held += self._cone()
        return (held + held.T) / 2

    def balanced(self, loads: Array) -> Array:
        """[pitch, load], with the section loads that hold them."""
        rows, holding = self._holding
        balanced = loads.copy()
        balanced[rows] += holding @ loads
        return balanced.reshape(len(self.pitches), -1)

    def readings(self, matrices: Array, by_pitch: Array) -> Array:
        """Of the gauges on each of some pitches in a row, under loads on them that are in equilibrium."""
        stress = np.zeros((len(by_pitch), matrices.shape[2]))
        add_readings(stress, matrices, by_pitch, -1.0)
        return stress

    @staticmethod
    def _apart(matrices: Array, distance: int) -> Array:
        laps, place = divmod(distance, len(matrices))
        return -matrices[place] if laps % 2 else matrices[place]

    @cached_property
    def _resultants(self) -> Array:
        return np.hstack([carried(pitch * self.shaft.worm.pitch) @ self.influence.resultant for pitch in self.pitches])

    def _bearings_at(self, end: int) -> list[tuple[float, Array]]:
        """Position and reaction about the origin of the bearings beyond one end of the thread, outermost first."""
        bearings, middle = self.shaft.bearings, np.mean(self.shaft.thread)
        pairs = zip(bearings.positions, bearings.reactions(), strict=True)
        return sorted(
            ((at, carried(at) @ reaction) for at, reaction in pairs if (at > middle) == end),
            key=lambda pair: -abs(pair[0] - middle),
        )

    @cached_property
    def _holding(self) -> tuple[Array, Array]:
        """Which section loads keep the meshed part in equilibrium, and their size for each load."""
        rows, holding = [], []
        for end, section in enumerate(self.shaft.sections):
            wrench = sum((reaction for _, reaction in self._bearings_at(end)), np.zeros((6, 6)))
            rows.append(self.pitches.index(section) * self.loads_per_pitch + np.arange(SECTION_LOADS))
            holding.append(carried(-section * self.shaft.worm.pitch) @ wrench @ self._resultants)
        return np.concatenate(rows), np.vstack(holding)

    def _threaded(self, start: float, end: float, place: float) -> Array:
        """A bar that is about as stiff as the worm is at `place`."""
        worm = self.shaft.worm
        diameter = worm.root_radius + worm.working_radius + worm.module / 2 + 2 * float(worm.rise(place))
        return bar_compliance(start, end, diameter, self.shaft.material)

    def _cone(self) -> Array:
        worm, thread, resultants = self.shaft.worm, self.shaft.thread, self._resultants
        held = sum((reaction for _, reaction in self._bearings_at(0)), np.zeros((6, 6))) @ resultants
        loaded = np.repeat(self.pitches, self.loads_per_pitch)
        wrenches, answers = [], []
        for pitch in range(*self.shaft.sections):
            start, end = pitch * worm.pitch, (pitch + 1) * worm.pitch
            own, meshed = (self._threaded(start, end, at) for at in (np.clip((start + end) / 2, *thread), worm.middle))
            wrenches.append(held + resultants * (loaded <= pitch))
            answers.append((own - meshed) @ wrenches[-1])
        return np.vstack(wrenches).T @ np.vstack(answers)

    def _journals(self) -> Array:
        shaft, worm = self.shaft, self.shaft.worm
        compliance = np.zeros((6, 6))
        for end, inward in enumerate((1, -1)):
            # The meshed part runs on past the thread's end to a whole pitch, so that stretch is taken off again. A
            # section load is spread over a pitch, which spares the bar a sixth of one.
            section = (shaft.sections[end] + inward / 6) * worm.pitch
            bearings = self._bearings_at(end)
            stops = [*(at for at, _ in bearings[1:]), shaft.thread[end]]
            wrench = np.zeros((6, 6))
            for (start, reaction), stop in zip(bearings, stops, strict=False):
                wrench = wrench + reaction
                compliance += (
                    inward * wrench.T @ bar_compliance(start, stop, shaft.journal_diameter, shaft.material) @ wrench
                )
            threaded = self._threaded(shaft.thread[end], section, shaft.thread[end])
            compliance += inward * wrench.T @ threaded @ wrench
        return compliance
