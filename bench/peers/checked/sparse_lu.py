"""An LU factorisation without pivoting, as expressions, so that the zeros of a matrix cost nothing."""
from .graph import ONE, ZERO, Node

Entries = dict[tuple[int, int], Node]


def factorise(matrix: list[list[Node]]) -> tuple[list[int], Entries]:
    """The order of elimination, and the entries of L and U. The diagonal holds the reciprocals of the pivots."""
    entries = {(i, j): entry for i, row in enumerate(matrix) for j, entry in enumerate(row) if entry is not ZERO}
    remaining = list(range(len(matrix)))
    order = []

    def updates(pivot: int) -> list[tuple[int, int]]:
        others = [index for index in remaining if index != pivot]
        return [(i, j) for i in others if (i, pivot) in entries for j in others if (pivot, j) in entries]

    while remaining:
        # Markowitz's rule (1957) keeps the fill-in small.
        pivot = min(remaining, key=lambda candidate: len(updates(candidate)))
        remaining.remove(pivot)
        order.append(pivot)

        entries[pivot, pivot] = ONE / entries[pivot, pivot]
        for i in remaining:
            if (i, pivot) in entries:
                entries[i, pivot] *= entries[pivot, pivot]
        for i, j in updates(pivot):
            entries[i, j] = entries.get((i, j), ZERO) - entries[i, pivot] * entries[pivot, j]
    return order, entries


def substitute(order: list[int], entries: Entries, right_side: list[Node]) -> list[Node]:
    solution = list(right_side)
    for place, i in enumerate(order):
        for j in order[:place]:
            solution[i] -= entries.get((i, j), ZERO) * solution[j]
    for place, i in reversed(list(enumerate(order))):
        for j in reversed(order[place + 1:]):
            solution[i] -= entries.get((i, j), ZERO) * solution[j]
        solution[i] *= entries[i, i]
    return solution
