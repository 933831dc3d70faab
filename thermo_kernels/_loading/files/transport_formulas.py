"""Parsing a formula of a data file. Only arithmetic is taken from the syntax tree, and nothing is run."""

import ast
import re

import numpy as np

from ..._base.errors import FluidFileError
from ..._models.transport.formula import FUNCTIONS, OPERATIONS, VARIABLES, Formula, Step
from .section import Section

_LONGEST = 4000  # characters; the longest built-in one has 600
_MOST_STEPS = 5000
_LARGEST_CONSTANT = 1e300
_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_NAME = r"[A-Za-z]\w*"


class _Parser:
    """Turns the lines of a formula into a list of steps, each of which occurs once.

    The value of an expression is a float if it is constant, and otherwise an int: the number of the step that yields
    it.
    """

    def __init__(self, constants: Section) -> None:
        self.steps: dict[Step, int] = {}
        self._constants = constants
        self._names: dict[str, float | int] = {}
        self._summing: tuple[str, int] | None = None

    def line(self, text: str) -> float | int:
        """Parse one line, and remember its value if it starts with `let name =`."""
        name, expression = re.fullmatch(rf"(?:let\s+({_NAME})\s*=\s*)?(.*)", text).groups()  # type: ignore[union-attr]
        expression = re.sub(rf"\bsum\(\s*({_NAME})\s*:", r"sum(\1,", expression).replace("^", "**")
        if stray := re.search(r"[^\w\s.,+\-*/()\[\]]", expression, re.ASCII):
            raise ValueError(f"{stray[0]!r} has no meaning")
        value = self._value(ast.parse(expression, mode="eval").body)
        if name:
            self._names[name] = value
        return value

    def step_of(self, value: float | int) -> int:
        """The number of the step that yields this value. A constant gets a step of its own."""
        return self._step(value) if isinstance(value, float) else value

    def _step(self, step: Step) -> int:
        if len(self.steps) > _MOST_STEPS:
            raise ValueError(f"it has more than {_MOST_STEPS} operations")
        return self.steps.setdefault(step, len(self.steps))

    def _apply(self, operation: str, *operands: float | int) -> float | int:
        """Add a step for the operation, or compute it at once if all its operands are constant."""
        if any(isinstance(x, int) for x in operands):
            return self._step((operation, tuple(map(self.step_of, operands))))
        with np.errstate(all="ignore"):
            return _finite(OPERATIONS[operation](*map(np.float64, operands)))

    def _value(self, node: ast.expr) -> float | int:
        match node:
            case ast.Constant(int() | float() as number) if not isinstance(number, bool):
                return _finite(number)
            case ast.Name(name):
                return self._named(name)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return self._apply("*", -1.0 if isinstance(sign, ast.USub) else 1.0, self._value(operand))
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return self._apply(_OPERATORS[type(operator)], self._value(left), self._value(right))
            case ast.Call(ast.Name(name), [argument], []) if name in FUNCTIONS:
                return self._apply(name, self._value(argument))
            case ast.Call(ast.Name("sum"), [ast.Name(index), term], []) if not self._summing:
                return self._sum(index, term)
            case ast.Subscript(ast.Name(name), ast.Name(index)) if self._summing and index == self._summing[0]:
                return self._constants.numbers(name)[self._summing[1]]
        raise ValueError(f"{ast.unparse(node)!r} is not allowed; the functions are {', '.join(FUNCTIONS)} and sum")

    def _named(self, name: str) -> float | int:
        """Look a name up: as the index of a sum, an earlier `let`, a variable of the state, or a key of the table."""
        if self._summing and name == self._summing[0]:
            return float(self._summing[1])
        if name in self._names:
            return self._names[name]
        return self._step(name) if name in VARIABLES else self._constants.number(name)

    def _sum(self, index: str, term: ast.expr) -> float | int:
        """Write out `sum(i: term)`, with one term for each element of the lists that it indexes."""
        lists = {ast.unparse(node.value) for node in ast.walk(term) if isinstance(node, ast.Subscript)}
        sizes = {len(self._constants.numbers(name)) for name in sorted(lists)}
        if len(sizes) != 1:
            raise ValueError("a sum must run over lists of one length")
        total: float | int = 0.0
        for i in range(sizes.pop()):
            self._summing = index, i
            total = self._apply("+", total, self._value(term))
        self._summing = None
        return total


def _finite(number: float) -> float:
    if not abs(number) < _LARGEST_CONSTANT:
        raise ValueError("a constant in it is not finite")
    return float(number)


def read_formula(table: Section) -> Formula:
    """Read lines of `let name = ...` and a last line that is the result. The table's other keys are its constants."""
    text, parser = table.text("formula"), _Parser(table)
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(text) > _LONGEST:
        raise table.error("formula", f"may have at most {_LONGEST} characters")
    if [bool(re.match(r"let\s", line)) for line in lines] != [True] * (len(lines) - 1) + [False]:
        raise table.error("formula", "must be lines of 'let name = ...', and then one line that is the result")
    for line in lines:
        try:
            result = parser.step_of(parser.line(line))
        except FluidFileError:
            raise
        except (ValueError, SyntaxError, RecursionError, MemoryError) as error:
            reason = error.msg if isinstance(error, SyntaxError) else str(error) or "it is nested too deeply"
            raise table.error("formula", f"cannot be read at {line[:80]!r}: {reason}") from None
    return Formula(tuple(parser.steps)[: result + 1])
