"""A constraint of your own, of which the bound is told nothing: here, precedences.

Constraints only remove schedules, so the unconstrained bound still holds at every node.
"""

from best_first import best_first

import twt_bnb as twt

JOBS = twt.generate(12, seed=2)
PREDECESSORS = {0: {7}, 3: {1, 9}, 5: {3}, 8: {11}, 10: {2}}

if __name__ == "__main__":
    print(*best_first(JOBS, PREDECESSORS))
