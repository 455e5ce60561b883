"""All that a run has computed. The summary and the pictures are read from here."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from skewgear.analysis.dimensions import Design
from skewgear.analysis.oiled import Oiled
from skewgear.analysis.overload import Overloaded
from skewgear.analysis.permissible import PermissibleTorque
from skewgear.analysis.service import Served
from skewgear.analysis.turning import turn_of
from skewgear.case.schema import Case
from skewgear.contact.compliance.structure import wrenches
from skewgear.contact.lubrication.bands import Bands, Oil, Thermal, bands
from skewgear.contact.pitting import Pitting
from skewgear.contact.power import PowerFlow, phase_power, tooth_forces
from skewgear.contact.resolution import Resolution
from skewgear.contact.sweep import Sweep
from skewgear.contact.whole_turn import WholeTurn
from skewgear.fem.supports import WHEEL_AXES
from skewgear.geometry.arrays import Array
from skewgear.geometry.generation.reliefs import Reliefs
from skewgear.geometry.generation.wheel import Wheel
from skewgear.geometry.generation.worm import Worm
from skewgear.geometry.mating.contact_field import contact_lines
from skewgear.geometry.mating.inspection import Inspection

if TYPE_CHECKING:
    from skewgear.analysis.finite_elements import ElasticBodies, RootStress


@dataclass(frozen=True)
class Unloaded:
    """All that is known of a pair without solving."""

    design: Design
    reliefs: Reliefs
    inspection: Inspection

    @property
    def case(self) -> Case:
        return self.design.case

    @property
    def worm(self) -> Worm:
        return self.design.pair.worm

    @property
    def wheel(self) -> Wheel:
        return self.design.pair.wheel


@dataclass(frozen=True)
class Analysis(Unloaded):
    resolutions: tuple[Resolution, ...]  # for the load, then for the service
    sweep: Sweep
    bodies: "ElasticBodies | None"
    served: Served | None
    permissible: PermissibleTorque | None
    oiled: Oiled | None = None
    pitting: Pitting | None = None
    overload: Overloaded | None = None  # where the teeth flow

    @cached_property
    def power_flows(self) -> list[PowerFlow]:
        if self.oiled:
            return self.oiled.flows
        return [phase_power(self.sweep.mesh, phase) for phase in self.sweep.phases]

    @cached_property
    def bearing_forces(self) -> dict[str, Array]:
        """For each body, [first radial, second radial or axial; phase]."""
        design, pose, on_worm, on_wheel = self.design, self.design.pair.pose, [], []
        for phase in self.sweep.phases:
            forces = tooth_forces(self.sweep.mesh, phase)
            on_worm.append(wrenches(pose.local(phase.touch.point), -forces @ pose.axes).sum(axis=0))
            on_wheel.append(WHEEL_AXES @ wrenches(phase.touch.point, forces).sum(axis=0))
        return {"worm": design.worm_bearings.forces(on_worm), "wheel": design.wheel_bearings.forces(on_wheel)}

    @cached_property
    def bands(self) -> list[Bands]:
        """For each phase; none if the speed is not known."""
        mesh, speed = self.sweep.mesh, self.case.load.worm_speed
        if speed is None:
            return []
        if self.oiled:
            return self.oiled.bands
        lines = contact_lines(mesh.pair, mesh.cells)
        return [bands(mesh, lines, phase, speed) for phase in self.sweep.phases]

    @cached_property
    def films(self) -> list[Array]:
        oil = self.case.oil
        viscosity = self.oiled.viscosity if self.oiled else oil and oil.viscosity
        return [band.film(Oil(viscosity, oil.pressure_viscosity)) for band in self.bands] if oil and viscosity else []

    @cached_property
    def frictions(self) -> list[Array]:
        """In the loaded cells of each phase."""
        if self.oiled:
            return self.oiled.frictions
        return [np.full(len(phase.force), self.sweep.mesh.friction) for phase in self.sweep.phases]

    @cached_property
    def flash_temperatures(self) -> list[Array]:
        if not self.case.oil:
            return []
        bodies = self.case.materials.worm, self.case.materials.wheel
        worm, wheel = (Thermal(body.thermal_conductivity or 0, body.heat_capacity or 0) for body in bodies)
        return [
            band.flash_temperature(own, (worm, wheel)) for band, own in zip(self.bands, self.frictions, strict=True)
        ]

    @cached_property
    def root_stresses(self) -> "dict[str, list[RootStress]]":
        if not self.bodies:
            return {}
        readers = {"wheel": self.bodies.tooth_stress, "worm": self.bodies.thread_stress}
        return {body: list(map(read, self.sweep.phases, self.tensions[body])) for body, read in readers.items()}

    @cached_property
    def tensions(self) -> dict[str, list[Array]]:
        """Of each body's gauges, in each phase."""
        assert self.bodies
        readers = {"wheel": self.bodies.tooth_tensions, "worm": self.bodies.thread_tensions}
        return {body: [read(phase) for phase in self.sweep.phases] for body, read in readers.items()}

    @cached_property
    def edge_contacts(self) -> dict[str, list[bool]]:
        """For each body and phase, whether the root stress is that of an edge contact."""
        bodies, phases = self.bodies, self.sweep.phases
        return {
            body: [bool(bodies and bodies.from_edge_contact(body, *each)) for each in zip(phases, roots, strict=True)]
            for body, roots in self.root_stresses.items()
        }

    @cached_property
    def turn(self) -> WholeTurn | None:
        return turn_of(self.case, self.sweep)
