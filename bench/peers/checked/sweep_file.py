"""Reads as much of the sweep-file language as the benchmarks use: one dimension, even grids and final values."""
import ast
import re
from typing import Any

import numpy as np

from .graph import OPERATIONS, ZERO, Node, apply, number, symbol
from .model import PIECE_START, TIME, Model

ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}

Element = tuple[str, str | None]
"""A name, with its label if it belongs to a group."""


def parse(formula: object) -> ast.expr:
    """The language is Python's, but for `^` and for names that Python reserves."""
    text = re.sub(r"\b(if|lambda)\b", r"\1_", str(formula)).replace("^", "**")
    return ast.parse(text, mode="eval").body


class Reader:
    def __init__(self, tables: dict[str, Any]) -> None:
        self.tables = tables
        self.labels: list[str] = next(iter(tables.get("dimensions", {}).values()), [])
        self.formulas = self.elements("parameters") | self.elements("variables")
        self.symbols: dict[Element, Node] = {("t", None): TIME}
        self.switch_times: set[float] = set()

    def elements(self, table: str) -> dict[Element, object]:
        found: dict[Element, object] = {}
        for key, value in self.tables.get(table, {}).items():
            name, _, index = key.removesuffix("]").partition("[")
            if index in self.tables.get("dimensions", {}):
                values = value if isinstance(value, list) else [value] * len(self.labels)
                found |= {(name, label): each for label, each in zip(self.labels, values)}
            else:
                found[name, index or None] = value
        return found

    def read(self, formula: object, label: str | None = None) -> Node:
        return self.translate(parse(formula), label)

    def look_up(self, name: str, label: str | None) -> Node:
        for element in (name, label), (name, None):
            if element in self.symbols:
                return self.symbols[element]
            if element in self.formulas:
                return self.read(self.formulas[element], label)
        raise ValueError(f"'{name}' is not defined")

    def translate(self, tree: ast.expr, label: str | None) -> Node:
        """Every index stands for `label`: that of the innermost sum, or else that of the key."""
        match tree:
            case ast.Constant(value):
                return number(float(value))
            case ast.Name(name) | ast.Subscript(ast.Name(name)):
                return self.look_up(name.removesuffix("_"), label)
            case ast.UnaryOp(ast.USub(), operand):
                return -self.translate(operand, label)
            case ast.BinOp(base, ast.Pow(), ast.Constant(2)):
                return self.translate(base, label) * self.translate(base, label)
            case ast.BinOp(left, sign, right):
                result: Node = OPERATIONS[ARITHMETIC[type(sign)]](
                    self.translate(left, label), self.translate(right, label))
                return result
            case ast.Compare(ast.Name("t"), [ast.Lt()], [right]) if (time := self.translate(right, label)).value:
                self.switch_times.add(time.value)
                return apply("<", PIECE_START, time)
            case ast.Call(ast.Name("if_"), arguments):
                condition, then, otherwise = (self.translate(argument, label) for argument in arguments)
                return otherwise + condition * (then - otherwise)
            case ast.Call(ast.Name("sum"), [ast.GeneratorExp(term) | term]):
                return sum((self.translate(term, each) for each in self.labels), ZERO)
            case ast.Call(ast.Name("sqrt"), [operand]) if not (square := self.translate(operand, label)).varies:
                return apply("sqrt", square)
            case ast.Call(ast.Name("final"), [operand]):
                return self.translate(operand, label)
        raise ValueError(f"the rivals cannot be given '{ast.unparse(tree)}'")


def read_model(tables: dict[str, Any]) -> Model:
    reader = Reader(tables)

    swept = {name: symbol(name, False) for name in tables["grid"]}
    reader.symbols |= {(name, None): parameter for name, parameter in swept.items()}
    axes = [
        np.linspace(axis["from"], axis["to"], round(reader.read(axis["count"]).value))
        for axis in tables["grid"].values()
    ]
    columns = [values.ravel() for values in np.meshgrid(*axes, indexing="ij")]

    # The name of a state means its starting value at first, and the state itself from then on.
    initial = reader.elements("initial")
    reader.formulas |= initial
    start = [reader.look_up(*element) for element in initial]
    states = {element: symbol(f"state {index}", True) for index, element in enumerate(initial)}
    reader.symbols |= states

    derivatives = reader.elements("derivatives")
    rates = [reader.read(derivatives[name, label], label) for name, label in states]
    outputs = {name: reader.read(formula) for name, formula in tables["outputs"].items()}
    piece_ends = [*sorted(reader.switch_times), reader.read(tables["time"]["end"]).value]
    return Model(list(states.values()), start, rates, outputs, piece_ends, dict(zip(swept.values(), columns)))
