"""The five methods, each as the lanes that it runs."""

from mrcpsp.solvers import cpsat, opening
from mrcpsp.solvers.search import Search


def run_method(search: Search) -> None:
    search.run(lambda: opening.price_work(search))
    search.run(lambda: cpsat.search_whole(search, workers=search.settings.cores))


def warm_up() -> None:
    """Loads the compiled loops, so that the next solve does not wait for them."""
