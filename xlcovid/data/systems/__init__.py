"""The known surveillance systems: a plan for each, in a TOML file here or in the user's own folder."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from xlcovid import files
from xlcovid.data.plan import Decision, Plan
from xlcovid.data.plan_file import parse_plans, read_plans
from xlcovid.text import fold


def own_folder() -> Path:
    """Where a user saves the plans of other systems."""
    return files.settings_folder() / "xlcovid" / "systems"


@functools.cache
def _shipped() -> list[Plan]:
    def known(decisions: Mapping[str, Decision]) -> dict[str, Decision]:
        return {key: replace(each, origin="system") for key, each in decisions.items()}

    return [
        replace(plan, settings=known(plan.settings), columns=known(plan.columns), where=known(plan.where))
        for path in sorted(Path(__file__).parent.glob("*.toml"))
        for plan in parse_plans(path.read_text(encoding="utf-8"), path.name)
    ]


def known_systems() -> list[Plan]:
    """The user's own, each named for its file, and then ours."""
    own = [
        replace(plan, system=path.stem)
        for path in sorted(own_folder().glob("*.toml"))
        for plan in read_plans(path)
    ]
    return [*own, *_shipped()]


@functools.lru_cache(maxsize=4096)
def _key(header: str) -> str:
    return fold(header).replace(" ", "")


def system_of(header: Sequence[object], systems: Sequence[Plan]) -> Plan | None:
    """The first system whose headers are all in that row. One that starts with * is any with that ending."""
    cells = [cell.strip().casefold() for cell in header if isinstance(cell, str) and not cell[:1].isdigit()]
    if sum(map(bool, cells)) < 2:
        return None
    held = set(map(_key, cells))

    def is_there(name: str) -> bool:
        return any(cell.endswith(name[1:]) for cell in cells) if name.startswith("*") else _key(name) in held

    return next(
        (s for s in systems if s.headers and all(is_there(name.casefold()) for name in s.headers)), None
    )
