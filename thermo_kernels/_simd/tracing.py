"""Numbers that record what is done to them, so that running a formula once yields its graph of operations.

Loops over terms unroll, constants fold, and equal subexpressions are found. `emission` turns the graph into LLVM.
"""

import itertools
import operator
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from .lanes import Flag, Real

_serial = itertools.count()


class Node:
    """One operation. A sum is `detail[0] * operands[0] + detail[1] * operands[1]`."""

    __slots__ = ("detail", "graph", "kind", "operands", "serial")

    def __init__(self, graph: "Graph", kind: str, operands: tuple["Node", ...], detail: Any) -> None:
        self.graph, self.kind, self.operands, self.detail, self.serial = graph, kind, operands, detail, next(_serial)


class Graph:
    def __init__(self) -> None:
        self._nodes: dict[Any, Node] = {}
        self.powers: dict[Node, dict[float, Any]] = {}
        self.shared: dict[Any, Any] = {}
        self.one = self.node("constant", detail=1.0)

    def node(self, kind: str, *operands: Node, detail: Any = None) -> Node:
        key = (kind, operands, detail)
        if key not in self._nodes:
            self._nodes[key] = Node(self, kind, operands, detail)
        return self._nodes[key]

    def variable(self, kind: str, detail: Any) -> "Traced":
        return Traced(self.node(kind, detail=detail))

    def plain(self, x: Any) -> Node:
        """The node of a number, with its scale multiplied in."""
        if not isinstance(x, Traced):
            return self.node("constant", detail=float(x))
        return x.node if x.scale == 1.0 else self.node("scale", x.node, detail=x.scale)

    def apply(self, kind: str, *operands: Any, detail: Any = None) -> "Traced":
        return Traced(self.node(kind, *map(self.plain, operands), detail=detail))


_OPERATORS = {"add": "add", "subtract": "sub", "multiply": "mul", "divide": "truediv", "power": "pow"}
_MIRRORED = {"less": "gt", "less_equal": "ge", "greater": "lt", "greater_equal": "le", "equal": "eq"}


class Number:
    """Lets NumPy's functions and scalars defer to a class's own methods, so that formulas need not know of it."""

    __slots__ = ()

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any) -> Any:
        name, first = ufunc.__name__, operands[0]
        if len(operands) == 1:
            return abs(first) if name == "absolute" else getattr(first, name)()
        if name in _MIRRORED:
            return getattr(operator, _MIRRORED[name])(operands[1], np.asarray(first).item())
        if first is self:
            return getattr(self, f"__{_OPERATORS[name]}__")(operands[1])
        return getattr(self, f"__r{_OPERATORS[name]}__")(first)

    def __neg__(self: Any) -> Any:
        return self * -1.0

    def __sub__(self: Any, other: Any) -> Any:
        return self + -other

    def __rsub__(self: Any, other: Any) -> Any:
        return -self + other

    def __truediv__(self: Any, other: Any) -> Any:
        return self * (operator.pow(other, -1) if isinstance(other, Number) else 1 / other)

    def __rtruediv__(self: Any, other: Any) -> Any:
        return self**-1 * other


def _operation(kind: str, detail: Any = None) -> Any:
    return lambda self, *others: self.node.graph.apply(kind, self, *others, detail=detail)


def _is_constant(x: Any) -> bool:
    return isinstance(x, int | float | np.number)


class Traced(Number):
    """A constant times a node. The constant waits for the next sum, which absorbs it in a fused multiply-add."""

    __slots__ = ("node", "scale")

    def __init__(self, node: Node, scale: float = 1.0) -> None:
        self.node, self.scale = node, scale

    def __mul__(self, other: Any) -> Any:
        if _is_constant(other):
            return Traced(self.node, self.scale * float(other)) if other else 0.0
        if not isinstance(other, Traced):
            return NotImplemented
        factors = sorted((self.node, other.node), key=lambda node: node.serial)
        return Traced(self.node.graph.node("product", *factors), self.scale * other.scale)

    def __add__(self, other: Any) -> Any:
        graph = self.node.graph
        if _is_constant(other):
            if not other:
                return self
            other = Traced(graph.one, float(other))
        if not isinstance(other, Traced):
            return NotImplemented
        if other.node is self.node:
            return Traced(self.node) * (self.scale + other.scale)
        if abs(self.scale) == abs(other.scale) and other.node is not graph.one:
            return Traced(graph.node("sum", self.node, other.node, detail=(1.0, other.scale / self.scale)), self.scale)
        return Traced(graph.node("sum", self.node, other.node, detail=(self.scale, other.scale)))

    __rmul__, __radd__ = __mul__, __add__

    def __pow__(self, exponent: Any) -> Any:
        """By products and square roots where the exponent is in eighths, which is exact and cheaper than exp."""
        if not _is_constant(exponent) or exponent * 8 % 1 or abs(exponent) > 64:
            return (self.log() * exponent).exp()
        graph, exponent = self.node.graph, float(exponent)
        if exponent == -1:
            return Traced(graph.node("inverse", self.node), 1 / self.scale)
        base = Traced(graph.plain(self))
        if exponent < 0:
            return (base**-1) ** -exponent
        known = graph.powers.setdefault(base.node, {0.0: 1.0, 1.0: base})
        if exponent not in known:
            if exponent in (0.5, 0.25, 0.125):
                known[exponent] = (base ** (2 * exponent)).sqrt()
            else:
                halves = exponent // 2 if exponent % 1 == 0 else exponent // 1 or 0.5 / (1 + (exponent < 0.5))
                part = next((n for n in known if n and exponent - n in known), halves)
                known[exponent] = base**part * base ** (exponent - part)
        return known[exponent]

    def __rpow__(self, base: float) -> Any:
        return (self * np.log(base)).exp()

    def exp(self) -> "Traced":
        """As a power of two, which is cheaper. The change of base mostly joins a constant that is there anyway."""
        return self.node.graph.apply("exp2", self * (1 / np.log(2)))

    log, sqrt, __abs__ = map(_operation, ("log", "sqrt", "fabs"))
    __and__, __or__, __invert__ = map(_operation, ("and_", "or_", "not_"))
    __lt__, __le__, __gt__, __ge__ = (_operation("compare", symbol) for symbol in ("<", "<=", ">", ">="))
    __eq__, __ne__ = _operation("compare", "=="), _operation("compare", "!=")

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot branch on a variable; use where or only_where")

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        if function is not np.where:
            return NotImplemented
        if not isinstance(arguments[0], Traced):
            return arguments[1 if arguments[0] else 2]
        return self.node.graph.apply("select", *arguments)


def _results(graph: Graph, kind: str, operands: Sequence[Any], count: int, detail: Any = None) -> list[Traced]:
    whole = graph.apply(kind, *operands, detail=detail)
    return [graph.apply("part", whole, detail=i) for i in range(count)]


def only_where(condition: Flag, values: Sequence[Real]) -> list[Real]:
    """The values, but zero where the condition fails. Compiled code skips their work if it fails in every lane."""
    if isinstance(condition, bool | np.bool_):
        return [value if condition else 0.0 for value in values]
    if not isinstance(condition, Traced):
        return [np.where(condition, value, 0.0) for value in values]
    return _results(condition.node.graph, "only_where", [condition, *values], len(values))


def iterate(step: Callable[..., tuple[Sequence[Real], Flag]], start: Sequence[Real], most: int) -> list[Real]:
    """Repeat `values, unfinished = step(*values)` at most so often. Each lane keeps its values once it has finished."""
    graph = next((x.node.graph for x in start if isinstance(x, Traced)), None)
    if graph:
        carried = [graph.variable("carried", next(_serial)) for _ in start]
        values, unfinished = step(*carried)
        return _results(graph, "loop", [*start, unfinished, *values], len(start), (most, *(x.node for x in carried)))
    values, active = start, np.array(True)
    for _ in range(most):
        proposed, unfinished = step(*values)
        values, active = [np.where(active, *pair) for pair in zip(proposed, values, strict=True)], active & unfinished
        if not active.any():
            break
    return list(values)


def shared(key: Hashable, arguments: Sequence[Real], compute: Callable[[], Any]) -> Any:
    """`compute()`, traced once for this key and these arguments. Equal loops are not found as other equal parts are."""
    graph = next((x.node.graph for x in arguments if isinstance(x, Traced)), None)
    if not graph:
        return compute()
    identity = key, *map(graph.plain, arguments)
    if identity not in graph.shared:
        graph.shared[identity] = compute()
    return graph.shared[identity]
