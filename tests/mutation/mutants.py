"""A source file and its mutants, named so that the names outlive moved lines."""

import ast
from collections import Counter
from dataclasses import dataclass

from tests.rig import INTEGRATION

from .operators import changes_of, children_of

_FUNCTIONS = ast.FunctionDef | ast.AsyncFunctionDef


def lines_of(node):
    return range(node.lineno, node.end_lineno + 1)


class Source:
    """A line's *place* is its file, its owner and its text, but not its number.

    The owner is the outermost function, or else the constant or field that it defines.
    """

    def __init__(self, path):
        self.path = path
        self.name = str(path.relative_to(INTEGRATION))
        self.text = path.read_text()
        self.tree = ast.parse(self.text)
        self._lines = self.text.split("\n")
        self.owners = {}
        self._name_owners(self.tree, "")

    def _name_owners(self, parent, prefix):
        for node in parent.body:
            match node:
                case (
                    ast.Assign([ast.Name(name)])
                    | ast.AnnAssign(ast.Name(name))
                    | ast.FunctionDef(name)
                    | ast.AsyncFunctionDef(name)
                    | ast.ClassDef(name)
                ):
                    for part in (node, *getattr(node, "decorator_list", ())):
                        self.owners |= dict.fromkeys(lines_of(part), prefix + name)
            if isinstance(node, ast.ClassDef):
                self._name_owners(node, f"{prefix}{node.name}.")

    def place(self, line):
        return f"{self.name}|{self.owners.get(line)}|{self._lines[line - 1].strip()}"

    def mutants(self):
        repeats = Counter()
        for node, statement, function in _walk(self.tree, None, None):
            for old, new in changes_of(node):
                change = f"{ast.unparse(old)}  ->  {ast.unparse(new)}"
                name = f"{self.place(old.lineno)}|{change}"
                repeats[name] += 1
                key = f"{name}|{repeats[name]}"
                yield Mutant(key, change, self, old, new, statement, function)


def _walk(parent, statement, function):
    """Yield each node, its statement, and the outermost function that runs it."""
    for node in children_of(parent):
        is_statement = isinstance(node, ast.stmt)
        enters = is_statement and not function and isinstance(parent, _FUNCTIONS)
        around = node if is_statement else statement, parent if enters else function
        yield node, *around
        yield from _walk(node, *around)


@dataclass(eq=False)
class Mutant:
    key: str
    change: str
    source: Source
    old: ast.AST
    new: ast.AST
    statement: ast.stmt
    # None for a constant, a default or a decorator, which only an import runs.
    function: ast.AST | None

    @property
    def owner(self):
        return self.source.owners.get(self.old.lineno)

    def compile(self):
        """Return the changed module's code. This spoils the tree, so fork first."""
        _Replacer(self.old, self.new).visit(self.function or self.source.tree)
        return compile(self.source.tree, self.source.path, "exec")


class _Replacer(ast.NodeTransformer):
    def __init__(self, old, new):
        self._old, self._new = old, new

    def visit(self, node):
        if node is self._old:
            return ast.fix_missing_locations(ast.copy_location(self._new, node))
        return self.generic_visit(node)
