"""The temperature at which a pair's losses balance what its housing sheds.

With θ the teeth's temperature, the viscosity at θ gives the friction and so the mesh's loss. Then

    sump = θ - teeth's rise × mesh's loss        sump = ambient + sump's rise × all losses, churning at that sump

is one equation in θ, which Brent's method solves to 0.01 K: a viscosity changes by 0.05 % in that. Beyond 250 °C no
oil's curve holds, and the search ends there. The scheme is our own.
"""

from dataclasses import dataclass, field

import numpy as np

from skewgear.contact.lubrication import rig_tests as rig
from skewgear.contact.lubrication.bands import Oil
from skewgear.contact.lubrication.friction import FrictionLaw, Sample
from skewgear.contact.lubrication.gearbox import Gearbox, Losses, Spell
from skewgear.contact.lubrication.oils import FixedViscosity, Viscosity
from skewgear.geometry.arrays import Array
from skewgear.geometry.roots import root_between

HOTTEST = 250.0


@dataclass(frozen=True)
class Lubrication:
    law: FrictionLaw
    viscosity: Viscosity | FixedViscosity | None  # None without a film
    pressure_viscosity: float
    gearbox: Gearbox
    roughness: tuple[float, float]  # Ra of the new wheel and worm, µm
    wheel_drives: bool = False
    teeth_temperature: float | None = None  # where it is given
    inlet_temperature: float | None = None

    def dynamic(self, temperature: float) -> float:
        return self.viscosity.dynamic(temperature) if self.viscosity else 0.0

    def kinematic(self, temperature: float) -> float:
        return self.viscosity.kinematic(temperature) if self.viscosity else 0.0


@dataclass(frozen=True)
class Conditions:
    """One pair in one state and one spell of running, at any torque."""

    lubrication: Lubrication
    sample: Sample
    spell: Spell
    _found: dict[float, tuple[float, float]] = field(default_factory=dict, init=False)

    def temperatures(self, torque: float) -> tuple[float, float]:
        """Of the teeth and of the sump."""
        if (heating := self.spell.heats_as(torque)) not in self._found:
            self._found[heating] = self._balanced(heating)
        return self._found[heating]

    def sump_temperature(self, torque: float) -> float:
        return self.temperatures(torque)[1]

    def oil(self, torque: float) -> Oil:
        viscosity = self.lubrication.dynamic(self.temperatures(torque)[0])
        return Oil(viscosity, self.lubrication.pressure_viscosity, rig.DRAWN_IN)

    def mean_stress(self, torque: float) -> float:
        return self.sample.mean_stress * float(np.sqrt(torque / self.sample.torque))

    def friction(self, torque: float) -> Array:
        return self.lubrication.law(self.sample, torque, self.oil(torque).viscosity)

    def losses(self, torque: float) -> Losses:
        teeth, sump = self.temperatures(torque)
        return self._losses(self._mesh_loss(torque, teeth), torque, sump)

    def efficiency(self, torque: float) -> float:
        """Of the whole gearbox; 0 where a driving wheel cannot turn it."""
        lost = sum(self.losses(torque)) / self.lubrication.gearbox.wheel_power(torque, self.spell.worm_speed)
        return max(1 - lost, 0.0) if self.lubrication.wheel_drives else 1 / (1 + lost)

    def _mesh_loss(self, torque: float, teeth: float) -> float:
        oil = self.lubrication
        share = self.sample.lost_share(oil.law(self.sample, torque, oil.dynamic(teeth)), oil.wheel_drives)
        return share * oil.gearbox.wheel_power(torque, self.spell.worm_speed)

    def _losses(self, mesh: float, torque: float, sump: float) -> Losses:
        return self.lubrication.gearbox.losses(mesh, torque, self.spell.worm_speed, self.lubrication.kinematic(sump))

    def _balanced(self, torque: float) -> tuple[float, float]:
        oil, box = self.lubrication, self.lubrication.gearbox
        coolest = box.ambient if oil.inlet_temperature is None else oil.inlet_temperature

        def below(teeth: float) -> tuple[float, float]:
            """The mesh's loss, and the sump that leaves the teeth so warm."""
            mesh, sump = self._mesh_loss(torque, teeth), teeth
            for _ in range(3):  # a spray cools by its own viscosity
                sump = teeth - mesh * box.teeth_rise(self.spell, oil.kinematic(max(sump, coolest)))
            return mesh, sump

        def excess(teeth: float) -> float:
            mesh, sump = below(teeth)
            if oil.inlet_temperature is not None:
                return sump - coolest
            return sump - coolest - box.sump_rise(self.spell) * sum(self._losses(mesh, torque, max(sump, coolest)))

        teeth = oil.teeth_temperature
        if teeth is None:
            teeth = root_between(excess, coolest, HOTTEST, xtol=0.01) if excess(HOTTEST) > 0 else HOTTEST
        return teeth, float(np.clip(below(teeth)[1], min(coolest, teeth), teeth))
