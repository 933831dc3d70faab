"""From a traced formula to straight-line machine code.

A compiled formula is `void f(Real *arguments, Real *results, Real *kept)`. It may be split in two: the part that
depends on its first argument alone leaves in `kept` what the rest needs, so that many calls of the rest can share it.
"""

import functools
import inspect
import pickle
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal

from llvmlite import binding as llvm
from llvmlite import ir
from numba.core import cgutils

from . import cache
from .elementary import emit_saturating_exp2, emit_saturating_log
from .instructions import DOUBLE, INT32, WIDTH, call_llvm, constant, emit_any, join, split
from .toolchain import LoadedCode
from .tracing import Graph, Node

Formula = Callable[..., Sequence[Any]]
Part = Literal["whole", "first", "rest", "joined"]
"""A formula that is never split; the two parts of one that is; and both in one function, which rounds as they do."""
Values = dict[Node, Any]
_LONG_CHAINS = {"exp2": emit_saturating_exp2, "log": emit_saturating_log}
_SIDE_BY_SIDE = 4


def _eager_operands(node: Node) -> tuple[Node, ...]:
    """Those that are computed before the node, and not inside its branch or loop."""
    if node.kind == "only_where":
        return node.operands[:1]
    return node.operands[: len(node.detail) - 1] if node.kind == "loop" else node.operands


def _needed(roots: Iterable[Node], known: Any = (), operands: Any = _eager_operands) -> list[Node]:
    """In the order of their making, which takes a sum term by term and so keeps few values alive."""
    found, stack = set(), list(roots)
    while stack:
        if (node := stack.pop()) not in found and node not in known:
            found.add(node)
            stack.extend(operands(node))
    return sorted(found, key=lambda node: node.serial)


def _everything(roots: Iterable[Node]) -> list[Node]:
    return _needed(roots, operands=lambda node: node.operands)


def _dependents(sources: Iterable[Node], nodes: Sequence[Node]) -> set[Node]:
    found = set(sources)
    for node in nodes:
        if not found.isdisjoint(node.operands):
            found.add(node)
    return found


class _Emitter:
    def __init__(self, builder: ir.IRBuilder, kind: ir.Type, roots: Sequence[Node]) -> None:
        self.builder, self.kind = builder, kind
        self.uses = Counter([*roots, *(x for node in _everything(roots) for x in node.operands)])

    def emit(self, roots: Sequence[Node], known: Values) -> list[ir.Value]:
        pending = _needed(roots, known)
        fused = {x for node in pending if node.kind == "sum" for x in node.operands if self._fuses(x)}
        for i, node in enumerate(pending):
            while node.kind in _LONG_CHAINS and node not in known:
                self._together([x for x in pending[i:] if x.kind == node.kind and x not in known], known)
            if node not in known and node not in fused:
                known[node] = self._value(node, known)
        return [known[root] for root in roots]

    def _fuses(self, node: Node) -> bool:
        return node.kind == "product" and self.uses[node] == 1

    def _together(self, nodes: list[Node], known: Values) -> None:
        """Emit the next few of these exponentials, or logarithms, that do not wait for another.

        Each step of one waits for the step before, so several go side by side.
        """
        kinds = {nodes[0].kind, "only_where", "loop"}
        ready = [node for node in nodes if kinds.isdisjoint(x.kind for x in _needed(node.operands, known))] or nodes[:1]
        batch = ready[:2] if len(ready) == 3 and self.kind != DOUBLE else ready[:_SIDE_BY_SIDE]
        arguments = self.emit([node.operands[0] for node in batch], known)
        padded = join(self.builder, arguments + arguments[:1] * (len(batch) == 3))
        results = _LONG_CHAINS[batch[0].kind](self.builder, padded)
        known.update(zip(batch, split(self.builder, results, self.kind), strict=False))

    def _scaled(self, node: Node, scale: float, known: Values) -> ir.Value:
        if node.kind == "constant":
            return constant(self.kind, scale * node.detail)
        if node not in known:
            known[node] = self._value(node, known)
        if scale == 1:
            return known[node]
        scaled = node.graph.node("scale", node, detail=scale)
        if scaled not in known:
            known[scaled] = self._value(scaled, known)
        return known[scaled]

    def _sum(self, node: Node, known: Values) -> ir.Value:
        def cost(term: tuple[Node, float]) -> int:
            """Of computing it apart, as the addend."""
            return 0 if term[0].kind == "constant" else (abs(term[1]) != 1) + 2 * (term[0] not in known)

        addend, (other, scale) = sorted(zip(node.operands, node.detail, strict=True), key=cost)
        if other not in known:  # a product; its scale goes to the factor that other sums are likelier to share
            x, y = sorted(other.operands, key=self.uses.__getitem__)
            factors = known[x], self._scaled(y, scale, known)
        elif abs(scale) == 1:
            add = self.builder.fadd if scale > 0 else self.builder.fsub
            return add(self._scaled(*addend, known), known[other])
        else:
            factors = known[other], constant(self.kind, scale)
        return call_llvm(self.builder, "fmuladd", *factors, self._scaled(*addend, known))

    def _only_where(self, node: Node, known: Values) -> list[ir.Value]:
        builder, condition, zero = self.builder, known[node.operands[0]], constant(self.kind, 0.0)
        before = builder.block
        with builder.if_then(emit_any(builder, condition)):
            values = [builder.select(condition, x, zero) for x in self.emit(node.operands[1:], dict(known))]
            inside = builder.block
        results = [builder.phi(self.kind) for _ in values]
        for result, value in zip(results, values, strict=True):
            result.add_incoming(zero, before)
            result.add_incoming(value, inside)
        return results

    def _loop(self, node: Node, known: Values) -> list[ir.Value]:
        builder, (most, *carried) = self.builder, node.detail
        start, body = node.operands[: len(carried)], node.operands[len(carried) :]
        varying = _dependents(carried, _everything(body))
        self.emit([x for user in varying for x in user.operands if x not in varying and self._is_free(x)], known)
        every_lane = builder.fcmp_ordered("==", *[constant(self.kind, 0.0)] * 2)
        firsts = [INT32(0), every_lane, *(known[x] for x in start)]
        before, top, after = builder.block, builder.append_basic_block(), builder.append_basic_block()
        builder.branch(top)
        builder.position_at_end(top)
        count, active, *values = phis = [builder.phi(x.type) for x in firsts]
        unfinished, *proposed = self.emit(body, known | dict(zip(carried, values, strict=True)))
        results = [builder.select(active, *pair) for pair in zip(proposed, values, strict=True)]
        count, active = builder.add(count, INT32(1)), builder.and_(active, unfinished)
        for phi, first, later in zip(phis, firsts, [count, active, *results], strict=True):
            phi.add_incoming(first, before)
            phi.add_incoming(later, builder.block)
        builder.cbranch(
            builder.and_(emit_any(builder, active), builder.icmp_signed("<", count, INT32(most))), top, after
        )
        builder.position_at_end(after)
        return results

    def _is_free(self, node: Node) -> bool:
        """Of every loop's variables."""
        return all(x.kind != "carried" for x in _everything([node]))

    def _value(self, node: Node, known: Values) -> Any:
        if node.kind in ("sum", "only_where", "loop"):
            return getattr(self, f"_{node.kind}")(node, known)
        builder, operands = self.builder, [known[x] for x in node.operands]
        match node.kind:
            case "constant":
                return constant(self.kind, node.detail)
            case "scale" if node.detail == -1:
                return builder.fneg(*operands)
            case "scale" if node.detail == 2:  # the adders have less to do than the multipliers
                return builder.fadd(*operands, *operands)
            case "scale":
                return builder.fmul(*operands, constant(self.kind, node.detail))
            case "product":
                return builder.fmul(*operands)
            case "inverse":
                return builder.fdiv(constant(self.kind, 1.0), *operands)
            case "sqrt" | "fabs":
                return call_llvm(builder, node.kind, *operands)
            case "compare":
                return (builder.fcmp_unordered if node.detail == "!=" else builder.fcmp_ordered)(node.detail, *operands)
            case "part":
                return operands[0][node.detail]
        return getattr(builder, node.kind)(*operands)


def _kept(varying: Sequence[Node], results: Sequence[Node]) -> Iterator[Node]:
    """The numbers that do not depend on the varying arguments, and that the rest uses."""
    nodes = _everything(results)
    rest, eager = _dependents(varying, nodes), set(_needed(results))
    # What only a branch of the rest needs is left to that branch.
    rest |= {node for node in nodes if node not in eager or node.kind in ("compare", "and_", "or_", "not_")}
    used = {*results, *(x for node in rest for x in node.operands)}
    return (node for node in nodes if node in used and node not in rest and node.kind != "constant")


def formula_module(
    formula: Formula, part: Part, packed: bool, symbol: str, left_out: tuple[str, ...] = (), fractions: int = 0
) -> Any:
    """The LLVM module of a formula. The function returns how many values it keeps; given no arguments, that is all.

    The results that are named in `left_out` come back as zero, and cost nothing. The others do not change by a bit,
    because every choice of how to round is made on the graph of all results.

    A mixture's formula ends in `*x`, and `fractions` says how many those are. Its first part takes all its arguments
    but the first, which is the density.
    """
    graph, kind = Graph(), ir.VectorType(DOUBLE, WIDTH) if packed else DOUBLE
    count = len(inspect.signature(formula).parameters) + max(fractions - 1, 0)
    variables = [graph.variable("argument", i) for i in range(count)]
    traced = formula(*variables)
    arguments, results = [x.node for x in variables], [graph.plain(x) for x in traced]
    names = getattr(traced, "_fields", [""] * len(results))
    wanted = [graph.plain(0.0) if name in left_out else node for name, node in zip(names, results, strict=True)]
    needed = set(_everything(wanted))
    kept = [] if part == "whole" else list(_kept(arguments[:1] if fractions else arguments[1:], results))
    function = ir.Function(ir.Module(symbol), ir.FunctionType(INT32, [kind.as_pointer()] * 3), symbol)
    function.attributes.add("nounwind")
    function.attributes.alignstack = 64  # or else the values that spill straddle cache lines
    builder = ir.IRBuilder(function.append_basic_block())
    with builder.if_then(cgutils.is_null(builder, function.args[0]), likely=False):
        builder.ret(INT32(len(kept)))

    def slots(argument: int, nodes: Sequence[Node]) -> Iterator[tuple[Node, ir.Value]]:
        return ((node, builder.gep(function.args[argument], [INT32(i)])) for i, node in enumerate(nodes))

    given = [*slots(0, arguments), *slots(2, kept if part == "rest" else [])]
    known = {node: builder.load(slot, align=8) for node, slot in given}
    stored = [
        (node, slot) for node, slot in (slots(2, kept) if part == "first" else slots(1, wanted)) if node in needed
    ]
    _Emitter(builder, kind, [*kept, *results]).emit([node for node, _ in stored], known)
    for node, slot in stored:
        builder.store(known[node], slot, align=8)
    builder.ret(INT32(len(kept)))
    # LLVM's global context would keep each of the formula's constants until the process ends.
    return llvm.parse_assembly(str(function.module), llvm.create_context())


def compile_formula(
    formula: "functools.partial[Any]",
    part: Part,
    packed: bool,
    is_custom: bool,
    left_out: tuple[str, ...] = (),
    fractions: int = 0,
) -> LoadedCode:
    """Load a formula: a function of the package, with everything bound but its real arguments."""
    identity, version = (
        pickle.dumps((formula, part, packed, left_out)),
        cache.source_digest("_simd/*.py", "_models/**/*.py"),
    )
    build = functools.partial(formula_module, formula, part, packed, left_out=left_out, fractions=fractions)
    return cache.load_formula(cache.symbol_for(formula.func.__name__, identity), version, build, is_custom)
