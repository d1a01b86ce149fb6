"""The standard first half of a paper, in its usual order."""

from itertools import chain

from theorems.analyze import bounds, persistence
from theorems.analyze.conditions import for_self_limitation
from theorems.analyze.drafts import Drafts
from theorems.analyze.extinction import find_extinctions
from theorems.rules.domain import positive_states


def search(drafts: Drafts) -> None:
    """Each theorem inherits the conditions that the existence and the moments of the solution took."""
    system = drafts.system()
    options = list(dict.fromkeys(for_self_limitation(system))) if system else []
    given = bounds.find_solution(drafts, options)
    if system is None or given is None:
        drafts.missed.append("anything else, since every other theorem needs a global solution")
        return
    species = positive_states(system)
    for x in system.states:
        needed = bounds.find_moments(drafts, x, x in species, [given + option for option in options])
        if needed is not None:
            given = tuple(dict.fromkeys(needed))
            bounds.find_mean(drafts, x, given)
    bounds.find_boundedness(drafts, given)
    for x in species:
        bounds.find_growth(drafts, x, given)
    system = drafts.system(given) or system
    alone = {x: persistence.find_boundary_average(drafts, x, given) for x in system.states}
    growing = {x: condition for x, condition in alone.items() if condition is not None}
    find_extinctions(drafts, system, given, growing)
    thriving = given + tuple(chain(*growing.values()))
    for x in species if len(system.states) > 1 else ():
        persistence.find_persistence(drafts, x, thriving)
    permanent = [persistence.find_permanence(drafts, system, x, given) for x in species]
    persistence.find_stationary(drafts, system, thriving + tuple(chain(*permanent)))
