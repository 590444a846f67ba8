"""The options of a `Control`, in clingo's tree of keys."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from . import _native
from ._unsupported import refuse

__all__ = ["Configuration"]

# By the path of each group. The keys that are neither groups, obeyed nor refused only tune clingo.
_KEYS = {
    "": "tester solve asp solver configuration share learn_explicit sat_prepro stats parse_ext parse_maxsat",
    "tester": "solver configuration share learn_explicit sat_prepro",
    "solve": """solve_limit parallel_mode global_restarts distribute integrate enum_mode project models opt_mode
        opt_stop""",
    "asp": "trans_ext eq backprop supp_models no_ufs_check no_gamma eq_dfs dlp_old_map",
    "solver": """opt_strategy opt_usc_shrink opt_heuristic restart_on_model lookahead heuristic init_moms score_res
        score_other sign_def sign_fix berk_huang vsids_acids vsids_progress nant dom_mod save_progress init_watches
        update_mode acyc_prop seed no_lookback forget_on_step strengthen otfs update_lbd update_act reverse_arcs
        contraction loops partial_check sign_def_disj rand_freq rand_prob restarts reset_restarts local_restarts
        counter_restarts block_restarts shuffle deletion del_grow del_cfl del_init del_estimate del_max del_glue
        del_on_restart""",
}
_OBEYED = {
    "models": "How many answer sets to find: 0 for all, and -1 for one or as many as optimisation takes.",
    "enum_mode": "auto, brave, cautious or domRec.",
    "opt_mode": "opt, optN, enum or ignore, perhaps with bounds after commas.",
    "project": "Whether answer sets count as one when they agree on #project, or else on what is shown.",
    "parallel_mode": "How many threads search.",
    "seed": "Varies the search.",
    "dom_mod": "With domRec: false,show for answer sets that show the least, true,show for the most.",
}
# They would change the result, so they can only be set to their defaults, of which the first is clingo's spelling.
_OFF = ("0", "false", "no", "off")
_REFUSED = {
    "solve_limit": ("umax,umax", "umax", "-1", "no"),
    "opt_stop": ("no",),
    "supp_models": _OFF,
    "no_ufs_check": _OFF,
    "parse_ext": ("false", *_OFF),
    "parse_maxsat": ("false", *_OFF),
}


class Settings:
    """The value of each key, and the flags that bring them about."""

    def __init__(self, solver: _native.Solver, arguments: Sequence[str]) -> None:
        self._solver, self._arguments = solver, list(arguments)
        self._flags: dict[str, str] = {}
        spelt = (word[2:].partition("=") for word in arguments if word.startswith("--"))
        self.values = {key: defaults[0] for key, defaults in _REFUSED.items()} | {"dom_mod": "no", "stats": "0"}
        self.values |= {name.replace("-", "_"): value or "1" for name, _, value in spelt} | solver.settings()

    @property
    def threads(self) -> int:
        return int(self.values["parallel_mode"].partition(",")[0])

    def set(self, key: str, value: str) -> None:
        if key in _REFUSED and value.lower() not in _REFUSED[key]:
            refuse(f"configuration.{key}", "this key")
        if key not in _OBEYED:
            self.values[key] = value
            return
        flags = self._flags | {key: f"--{key.replace('_', '-')}={value}"}
        try:
            self._solver.configure([*self._arguments, *flags.values()])
        except RuntimeError as error:
            raise RuntimeError(f"could not set option value: {error}") from None
        self._flags = flags
        self.values |= {key: value} | self._solver.settings()


class Configuration:
    """A group of keys, which are read and set as attributes. Values are strings, and a value that is set becomes one.

    flasp has its own search, so the keys that tune clingo's keep what they are given and have no effect.
    """

    _settings: Settings
    _group: str
    _is_element: bool

    def __init__(self, settings: Settings, group: str = "", is_element: bool = False) -> None:
        vars(self).update(_settings=settings, _group=group, _is_element=is_element)

    @property
    def keys(self) -> list[str]:
        """The names of its values and of its subgroups."""
        return _KEYS[self._group].split()

    @property
    def is_array(self) -> bool:
        """Whether it has an element for each thread. In flasp they all share their values."""
        return self._group == "solver" and not self._is_element

    def description(self, name: str) -> str:
        """What a key does."""
        if name not in self.keys:
            raise RuntimeError(f"unknown option {name}")
        if name in _KEYS:
            return "A group of keys."
        return _OBEYED.get(name, "Not supported." if name in _REFUSED else "Only tunes clingo, and has no effect.")

    def __len__(self) -> int:
        return self._settings.threads if self.is_array else 0

    def __getitem__(self, idx: int) -> Configuration:
        if not 0 <= idx < len(self):
            raise IndexError("invalid index")
        return Configuration(self._settings, self._group, is_element=True)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self.keys:
            raise AttributeError(f"no attribute: {name}")
        return Configuration(self._settings, name) if name in _KEYS else self._settings.values.get(name, "auto")

    def __setattr__(self, name: str, val: object) -> None:
        if name not in self.keys or name in _KEYS:
            raise AttributeError(f"no attribute that can be set: {name}")
        self._settings.set(name, str(val))
