"""The changes that make mutants.

- Comparisons: `<` and `>` gain or lose `=`; `==`, `is` and `in` are negated.
- Logic: `and` swaps with `or`, each operand is dropped, `not` is dropped, and a
  condition with none of these is negated.
- Arithmetic: each operator becomes another, and a minus sign is dropped.
- Constants: a number grows by 1, a truth value flips, and a text gets longer.
- `min` swaps with `max`, and `any` with `all`.
- A statement is deleted, and a returned value becomes None.

Left out, as they are not behaviour: docstrings, annotations, type aliases, asserts,
`__all__`, `if TYPE_CHECKING` and the arguments of a log call (the call is deleted).
Imports, definitions and assignments to a plain name are not deleted: that mostly gives
a NameError, which any test notices, and would flatter the count.
"""

import ast
from copy import copy

_COMPARISONS = {
    ast.Lt: ast.LtE,
    ast.Gt: ast.GtE,
    ast.Eq: ast.NotEq,
    ast.Is: ast.IsNot,
    ast.In: ast.NotIn,
}
_COMPARISONS |= {new: old for old, new in _COMPARISONS.items()}
_ARITHMETIC = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.Pow: ast.Mult,
    ast.BitOr: ast.BitAnd,
    ast.BitAnd: ast.BitOr,
    ast.BitXor: ast.BitOr,
    ast.LShift: ast.RShift,
    ast.RShift: ast.LShift,
}
_OPPOSITES = {"min": "max", "max": "min", "any": "all", "all": "any"}
_DELETABLE = (ast.Expr, ast.AugAssign, ast.Raise, ast.Delete, ast.Break, ast.Continue)
_ANNOTATIONS = ("annotation", "returns", "type_params")


def children_of(node):
    """Yield the nodes directly below this one that are behaviour."""
    if isinstance(node, ast.Call) and "LOGGER." in ast.unparse(node.func):
        return
    for field, value in ast.iter_fields(node):
        if field not in _ANNOTATIONS:
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST) and not _is_left_out(child):
                    yield child


def _is_left_out(node):
    match node:
        case (
            ast.Assert()
            | ast.TypeAlias()
            | ast.Expr(ast.Constant())
            | ast.Assign([ast.Name("__all__")])
            | ast.If(ast.Name("TYPE_CHECKING"))
        ):
            return True
    return False


def changes_of(node):
    """Yield pairs of a node, which is this one or its condition, and a replacement."""
    for operator in (_comparison, _logic, _arithmetic, _constant, _statement):
        for replacement in operator(node):
            yield node, replacement
    conditions = [node.test] if hasattr(node, "test") else getattr(node, "ifs", ())
    for each in conditions:
        if not isinstance(each, ast.Compare | ast.BoolOp | ast.UnaryOp | ast.Constant):
            yield each, ast.UnaryOp(ast.Not(), each)


def _with(node, **fields):
    changed = copy(node)
    vars(changed).update(fields)
    return changed


def _comparison(node):
    if isinstance(node, ast.Compare):
        for at, old in enumerate(node.ops):
            new = _COMPARISONS[type(old)]()
            yield _with(node, ops=[*node.ops[:at], new, *node.ops[at + 1 :]])


def _logic(node):
    match node:
        case ast.BoolOp(operator, operands):
            yield _with(
                node, op=ast.Or() if isinstance(operator, ast.And) else ast.And()
            )
            for dropped in operands:
                rest = [each for each in operands if each is not dropped]
                yield _with(node, values=rest) if rest[1:] else rest[0]
        case ast.UnaryOp(ast.Not(), operand):
            yield operand


def _arithmetic(node):
    match node:
        case ast.BinOp() | ast.AugAssign() if type(node.op) in _ARITHMETIC:
            yield _with(node, op=_ARITHMETIC[type(node.op)]())
        case ast.UnaryOp(ast.USub() | ast.Invert(), operand):
            yield operand
        case ast.Call(ast.Name(name)) if name in _OPPOSITES:
            yield _with(node, func=ast.Name(_OPPOSITES[name]))


def _constant(node):
    match node:
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value) | float(value)):
            yield ast.Constant(value + 1)
        case ast.Constant(str(value)):
            yield ast.Constant(value + "X")
        case ast.Constant(bytes(value)):
            yield ast.Constant(value + b"X")


def _statement(node):
    match node:
        case ast.Return(None | ast.Constant(None)):
            yield ast.Pass()
        case ast.Return(ast.Constant(bool())):
            # The constant is flipped, and None would be the same as False.
            pass
        case ast.Return():
            yield ast.Return(ast.Constant(None))
        case ast.Assign() | ast.AnnAssign() if _stores_in_an_object(node):
            yield ast.Pass()
        case _ if isinstance(node, _DELETABLE):
            yield ast.Pass()


def _stores_in_an_object(assignment):
    targets = getattr(assignment, "targets", None) or [assignment.target]
    return assignment.value and not any(
        isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)
        for target in targets
        for each in ast.walk(target)
    )
