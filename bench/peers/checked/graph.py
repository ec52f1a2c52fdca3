"""Expressions in which equal parts are one object, so that generated code computes each part once."""
import operator
from dataclasses import dataclass
from functools import cache
from typing import Any, Callable, Iterable, Mapping

OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": lambda a, b: 1.0 * (a < b),
    "negate": operator.neg,
    "sqrt": lambda a: a ** 0.5,
}


@dataclass(frozen=True, eq=False)
class Node:
    kind: str
    """One of OPERATIONS, "number", or the name of a symbol."""
    operands: tuple["Node", ...] = ()
    value: float = 0
    varies: bool = False
    """Whether it changes from step to step."""

    def __neg__(self) -> "Node":
        return apply("negate", self)

    def __add__(self, other: "Node") -> "Node":
        if self is ZERO:
            return other
        return self if other is ZERO else apply("+", self, other)

    def __sub__(self, other: "Node") -> "Node":
        if self is ZERO:
            return -other
        return self if other is ZERO else apply("-", self, other)

    def __mul__(self, other: "Node") -> "Node":
        if ZERO in (self, other):
            return ZERO
        if self is ONE:
            return other
        return self if other is ONE else apply("*", self, other)

    def __truediv__(self, other: "Node") -> "Node":
        """Quotients with one denominator share one division."""
        return self * apply("/", ONE, other)


@cache
def number(value: float) -> Node:
    return Node("number", value=value)


@cache
def symbol(name: str, varies: bool) -> Node:
    return Node(name, varies=varies)


@cache
def apply(kind: str, *operands: Node) -> Node:
    if all(operand.kind == "number" for operand in operands):
        return number(OPERATIONS[kind](*(operand.value for operand in operands)))
    return Node(kind, operands, varies=any(operand.varies for operand in operands))


ZERO, ONE = number(0.0), number(1.0)


@cache
def derivative(node: Node, by: Node) -> Node:
    if node is by:
        return ONE
    if not (node.varies and node.operands):
        return ZERO

    match node.kind, node.operands, [derivative(operand, by) for operand in node.operands]:
        case "+" | "-" | "negate", _, slopes:
            slope: Node = OPERATIONS[node.kind](*slopes)
            return slope
        case "*", (a, b), (da, db):
            return da * b + a * db
        case "/", _, (_, db):
            return -(node * node) * db
    raise ValueError(f"cannot differentiate '{node.kind}'")


def in_order(results: Iterable[Node], is_given: Callable[[Node], bool]) -> list[Node]:
    """All that the results need, each after its operands. It does not look inside what is given."""
    found: dict[Node, None] = {}

    def visit(node: Node) -> None:
        if node not in found:
            for operand in () if is_given(node) else node.operands:
                visit(operand)
            found[node] = None

    for result in results:
        visit(result)
    return list(found)


def evaluate(results: list[Node], given: Mapping[Node, Any]) -> list[Any]:
    """The given values may be of any type with arithmetic, such as NumPy's arrays or heyoka's expressions."""
    values = dict(given)
    for node in in_order(results, given.__contains__):
        if node.kind == "number":
            values[node] = node.value
        elif node not in given:
            values[node] = OPERATIONS[node.kind](*(values[operand] for operand in node.operands))
    return [values[result] for result in results]


def write_out(results: list[Node], given: Mapping[Node, str]) -> tuple[list[str], list[str]]:
    """Assignments that suit both C++ and Python, and the name of each result."""
    names = dict(given)
    assignments: list[str] = []
    for node in in_order(results, given.__contains__):
        if node.kind == "number":
            names[node] = f"({node.value!r})"
        elif node not in given:
            operands = [names[operand] for operand in node.operands]
            formula = f"-{operands[0]}" if node.kind == "negate" else f" {node.kind} ".join(operands)
            names[node] = f"v{len(assignments)}"
            assignments.append(f"{names[node]} = {formula}")
    return assignments, [names[result] for result in results]
