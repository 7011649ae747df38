"""How CP-SAT is set to search. The settings change its speed, and are not meant to change its answers."""

from typing import NamedTuple

from ortools.sat.python import cp_model

RETURNS_FIRST = "search_branching: PARTIAL_FIXED_SEARCH"  # the model's own order first, then CP-SAT's
# On these models, presolving further, cuts and the costlier propagators take more time than they save.
LEAN = (
    "max_presolve_iterations: 1",
    "cp_model_probing_level: 0",
    "symmetry_level: 0",
    "cut_level: 0",
    "use_disjunctive_constraint_in_cumulative: false",
    "new_linear_propagation: false",
)


class Style(NamedTuple):
    name: str
    with_lp: bool
    search: str = ""

    @property
    def settings(self) -> str:
        return f"linearization_level: {2 if self.with_lp else 0} {self.search}"


FIND = Style("find", with_lp=False)  # quickest to any plan at all
PROPAGATE = Style("propagate", with_lp=False, search=RETURNS_FIRST)
RELAX = Style("relax", with_lp=True, search=RETURNS_FIRST)
RAISE_BOUND = Style("raise_bound", with_lp=True, search="use_objective_lb_search: true")
STYLES = (RELAX, PROPAGATE, RAISE_BOUND, FIND)


def settings_for(style: Style, workers: int) -> list[str]:
    """One worker searches in `style`. Further ones take the other styles, and then CP-SAT's neighbourhood searches."""
    if workers == 1:
        return [*LEAN, style.settings]
    styles = list(dict.fromkeys([style, *STYLES]))[:workers]
    named = [f'subsolver_params {{ name: "{one.name}" {one.settings} }} subsolvers: "{one.name}"' for one in styles]
    return [*LEAN, f"num_full_subsolvers: {len(styles)}", *named]


def apply(solver: cp_model.CpSolver, style: Style, workers: int) -> None:
    solver.parameters.num_workers = workers
    for setting in settings_for(style, workers):
        solver.parameters.merge_text_format(setting)  # one by one, as a later OR-Tools may have dropped some
