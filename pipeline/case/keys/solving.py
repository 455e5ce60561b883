"""The keys that choose a model and its grids."""

from typing import Literal, Self

from pydantic import model_validator

from skewgear.case.errors import BadKey
from skewgear.case.table import Table, key


class Contact(Table):
    compliance: Literal["fem", "halfspace"] = key(
        "fem", "`halfspace`: rigid bodies with local contact deformation only."
    )
    plasticity: Literal["capped", "flow"] = key(
        "capped",
        "`capped` only bounds the pressure. With `flow`, [the teeth yield](../model/plasticity.md).",
    )
    load_steps: int | None = key(None, "With `flow`, in which the torque rises. Default: 3.", ge=1, le=100)
    allowable_stress: float | None = key(
        None, "At which a cell crushes, MPa. Default: from the materials, else elastic.", unit="MPa", ge=1, le=1e7
    )
    crush_factor: float | None = key(
        None, "Allowable stress over the lower yield strength. Default: 2.571.", ge=2.571, le=2.97
    )
    phases: int | None = key(
        None, "Mesh positions per wheel pitch. Default: 24 to 96, by the band's width.", ge=1, le=720
    )
    refinement: float = key(1.0, "Scales the contact grid: 2 halves the cells each way.", ge=0.2, le=4)
    solver: Literal["default", "published"] = key(
        "default", "Active sets, or Sannikov's [iteration](../model/contact.md#the-published-iteration)."
    )

    @property
    def flows(self) -> bool:
        return self.plasticity == "flow"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.only_if(self.allowable_stress is None, "where allowable_stress is not given", "crush_factor")
        if self.flows and self.solver == "published":
            raise BadKey("solver", 'the published iteration applies only with plasticity = "capped"')
        return self


class Fem(Table):
    refinement: float = key(1.0, "Scales the volume meshes. 1.5 takes about 2 GB.", ge=0.5, le=2)
