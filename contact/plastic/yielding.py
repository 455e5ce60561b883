"""A contact whose flanks dent and whose bodies flow, taken through a history of torques.

The set that plastic strain leaves in the bodies is one more depth in the gap. In each load step, a round goes

    y → plastic strain → yᵖ → set → contact forces → y = yᵖ + Y forces

with y the bodies' displacement in the coordinates of `fem/plastic/factor.py`. Without friction, the change of y in a
round is the slope of a convex energy. Anderson's method speeds the rounds up. The elastic compliance is not touched, so
below first yield the answer is the elastic one.

The method is our own. A step ends when a round changes y by less than TOLERANCE of its elastic part, which leaves about
1 % of a permanent turn. Steps on the way may be rougher, since the next makes up for what they leave. A stress within
0.1 % of the yield stress counts as elastic, so that a repeated load does not creep by that tolerance.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol

import numpy as np

from skewgear.contact.plastic.denting import Denting
from skewgear.geometry.arrays import Array
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.fixed_point import Anderson
from skewgear.geometry.mating.patterns import Patterns

if TYPE_CHECKING:
    from scipy.sparse import csr_array

TOLERANCE, ROUGH = 1e-3, 6e-3
YIELDS = 1.001
_MOST_ROUNDS = 1000


class Solid(Protocol):
    """Histories are [Gauss point, pitch, ...]."""

    def new_history(self) -> Array: ...

    def flow(self, y: Array, before: Array, after: Array) -> Array: ...

    def usage(self, y: Array, history: Array) -> float: ...

    def at_rest(self, history: Array) -> Array: ...


class FlankLoads(Protocol):
    """All that the contact knows of a body that flows. Loads are [hat, direction, pitch], flattened."""

    @property
    def solid(self) -> Solid: ...

    @property
    def patterns(self) -> Patterns: ...

    @property
    def pitches(self) -> range: ...

    def moved(self, loads: Array) -> Array: ...

    def read(self, y: Array) -> Array: ...


class FlowingBody:
    """`read` goes from the hats to the cells' gaps; `load`, transposed, from the cells' forces to the hats."""

    def __init__(self, flank: FlankLoads, read: "csr_array", load: "csr_array", history: Array | None = None) -> None:
        self.flank, self._read, self._load = flank, read, load
        self.history = flank.solid.new_history() if history is None else history
        self._trial, self.flowing = np.empty_like(self.history), False
        self._take(flank.solid.at_rest(self.history))

    def elastic(self, force: Array) -> Array:
        on = np.flatnonzero(force)
        return self.flank.moved(force[on] @ self._load[on])

    def usage(self, force: Array) -> float:
        """The greatest stress that these forces would cause elastically, over its yield stress."""
        self.y = self.plastic + self.elastic(force)
        return self.flank.solid.usage(self.y, self.history)

    def yields(self, force: Array) -> bool:
        """Whether it begins to flow under these forces. If so, it takes the first round."""
        if self.usage(force) > YIELDS:
            self.flowing = True
            self.flow(self.y)
        return self.flowing

    def flow(self, y: Array) -> None:
        self.y = y
        self._take(self.flank.solid.flow(y, self.history, self._trial))

    def keep(self) -> None:
        if self.flowing:
            self.history, self.flowing = self._trial.copy(), False

    def _take(self, plastic: Array) -> None:
        self.plastic = plastic
        self.set = self._read @ self.flank.read(plastic) if plastic.any() else np.zeros(self._read.shape[0])


class Yielding:
    """`gap` is without the dents and the set."""

    def __init__(self, gap: Array, contact: Denting, bodies: Iterable[FlowingBody]) -> None:
        self._gap, self.contact, self._bodies, self.rounds = gap, contact, list(bodies), 0

    @property
    def gap(self) -> Array:
        return self._gap + sum(body.set for body in self._bodies)

    def step(self, torque: float, stop: float = np.inf, tolerance: float = TOLERANCE) -> None:
        """To `torque` in N mm, or until the rotation reaches `stop`."""
        self.contact.touch(self.gap, torque, stop)
        # A body that does not flow is looked at again only when the others have settled.
        while [body for body in self._bodies if not body.flowing and body.yields(self.contact.force)]:
            self._settle([body for body in self._bodies if body.flowing], torque, stop, tolerance)
        self.contact.keep()
        for body in self._bodies:
            body.keep()

    def _settle(self, bodies: list[FlowingBody], torque: float, stop: float, tolerance: float) -> None:
        y = np.concatenate([body.y for body in bodies])
        mixer, cuts = Anderson(len(y)), np.cumsum([len(body.y) for body in bodies])[:-1]
        for count in range(_MOST_ROUNDS):
            self.rounds += 1
            self.contact.touch(self.gap, torque, stop, look_around=count % 4 == 3)
            elastic = np.concatenate([body.elastic(self.contact.force) for body in bodies])
            image = elastic + np.concatenate([body.plastic for body in bodies])
            if np.linalg.norm(image - y) <= tolerance * np.linalg.norm(elastic):
                if not self.contact.touch(self.gap, torque, stop):
                    return
                continue
            y = mixer.next(image, image - y)
            for body, own in zip(bodies, np.split(y, cuts), strict=True):
                body.flow(own)
        raise NoSolution("No convergence: the plastic flow did not settle. Raise contact.load_steps.")
