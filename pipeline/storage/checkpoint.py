"""A life in service on disk, as HDF5. docs/reference/checkpoint.md describes the layout."""

import json
import os
import tomllib
from contextlib import suppress
from dataclasses import fields, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from skewgear.analysis.steps import prepared
from skewgear.case.checking import validated
from skewgear.case.errors import CaseError
from skewgear.case.loading import case_text, changed, value_of
from skewgear.case.schema import Case
from skewgear.geometry.errors import NoSolution
from skewgear.geometry.flank import Flank
from skewgear.wear.flank_state import FlankState
from skewgear.wear.life import Life, States
from skewgear.wear.strain import History, Strain

FORMAT = 2  # 1 has no plastic strain
_ARRAYS = "states", "meshed", "moments"
_PARTS = [field.name for field in fields(FlankState) if field.name != "strain"]
# Defaults that added stages would move.
_FOLLOW_THE_DUTY = "contact.phases", "service.test_torque", "service.test_position"
_FREE = {"format", "title", "permissible", "limits", "rating"}


def save_life(path: Path, case: Case, life: Life) -> None:
    """The file is replaced in one move, so it is whole whenever the run is stopped."""
    import h5py

    draft = path.with_name(f".{path.name}.part")
    with draft.open("w+b") as stream:
        with h5py.File(stream, "w") as file:
            file.attrs.update(format=FORMAT, version=version("skewgear"))
            file["case"] = case_text(case)
            file["progress"] = json.dumps({name: value for name, value in vars(life).items() if name not in _ARRAYS})
            groups = {"states": life.states, "meshed": life.meshed} | {
                f"moments/{number}": each for number, each in life.moments.items()
            }
            for name, states in groups.items():
                for flank, state in states.items():
                    for part in _PARTS:
                        array = getattr(state, part)
                        file.create_dataset(
                            f"{name}/{flank.name.lower()}/{part}", data=array, fletcher32=array.size > 0
                        )
            _save_strain(file.create_group("strain"), next(iter(life.states.values())))
        stream.flush()
        os.fsync(stream.fileno())
    if len(life.history) == 1 and not life.stage and not life.rolled_in and path.exists():
        # A new life begins. The old one may have taken hours, and --resume is easily forgotten.
        path.replace(path.with_suffix(f".previous{path.suffix}"))
    draft.replace(path)


def load_life(path: Path) -> tuple[Case, Life]:
    import h5py

    try:
        with h5py.File(path, "r") as file:
            if file.attrs["format"] > FORMAT:
                raise CaseError(f"{path}: is from a later skewgear; this one reads up to format {FORMAT}")
            case = validated(Case, tomllib.loads(file["case"].asstr()[()]))
            progress = json.loads(file["progress"].asstr()[()])
            progress |= {"history": tuple(progress["history"]), "ratcheting": tuple(map(tuple, progress["ratcheting"]))}
            moments = {int(place): _states(file["moments"][place]) for place in sorted(file["moments"], key=int)}
            strain = _strain(file["strain"]) if file.attrs["format"] > 1 else Strain()
            states = {flank: replace(state, strain=strain) for flank, state in _states(file["states"]).items()}
            return case, Life(states=states, meshed=_states(file.get("meshed", {})), moments=moments, **progress)
    except CaseError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError) as error:
        raise CaseError(f"{path}: is no whole checkpoint ({error}). Run without --resume to start anew.") from None


def with_stored_grid(case: Case, stored: Case) -> Case:
    return changed(case, {name: value_of(stored, name) for name in _FOLLOW_THE_DUTY if value_of(case, name) is None})


def check_continues(case: Case, stored: Case, life: Life) -> None:
    """Both have their defaults filled in. Stages that have not begun may change."""
    differing = _differences(_binding(case, life), _binding(stored, life))
    if differing:
        # An earlier skewgear may have stored it, before a key or its default existed.
        with suppress(CaseError, NoSolution):
            differing = _differences(_binding(case, life), _binding(prepared(stored)[0].case, life))
    if differing:
        raise CaseError(
            f"{', '.join(differing[:5])}: not as in the checkpoint. --resume can only add stages; run without it to "
            "start anew."
        )
    if life.ended_by and case.limits != stored.limits:
        raise CaseError(
            f"limits: the checkpoint's life has ended by {life.ended_by}. Run without --resume to try other limits."
        )


def _binding(case: Case, life: Life) -> dict[str, Any]:
    """What the life so far depends on."""
    tables = case.model_dump(exclude=_FREE)
    tables["rating.starts_per_hour"] = case.rating and case.rating.starts_per_hour
    begun = (tables["duty"] or [])[: max(life.stage + life.rolled_in, 1)]
    return tables | {"duty": {str(number): stage | {"name": "", "show": True} for number, stage in enumerate(begun, 1)}}


def _save_strain(group: Any, state: FlankState) -> None:
    strain = state.strain
    group.create_dataset("kinds", data=strain.kinds(len(state.groups)), fletcher32=True)
    group["borne"] = json.dumps(strain.borne)
    for name, histories in {"teeth": dict(enumerate(strain.distinct, 1)), "threads": strain.threads}.items():
        own = group.create_group(name)
        for number, history in histories.items():
            for part, array in vars(history).items():
                own.create_dataset(f"{number}/{part}", data=array, fletcher32=True)


def _strain(group: Any) -> Strain:
    kinds, threads = (
        {int(number): History(own["places"][()], own["values"][()]) for number, own in group[name].items()}
        for name in ("teeth", "threads")
    )
    borne = {int(flank): tuple(loads) for flank, loads in json.loads(group["borne"].asstr()[()]).items()}
    return Strain(
        {tooth: kinds[kind] for tooth, kind in enumerate(group["kinds"][()].tolist()) if kind}, threads, borne
    )


def _states(group: Any) -> States:
    return {Flank[name.upper()]: FlankState(*(parts[part][()] for part in _PARTS)) for name, parts in group.items()}


def _differences(now: Any, then: Any, name: str = "") -> list[str]:
    if isinstance(now, dict) and isinstance(then, dict):
        return [found for key in now | then for found in _differences(now.get(key), then.get(key), f"{name}.{key}")]
    # A default of 0 may have become "not given" since.
    return [] if now == then or not (now or then) else [name[1:]]
