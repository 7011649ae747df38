"""Rewrites a kernel so that its indices are unsigned.

Numba tests every signed index for being negative, to count it from the end as Python does. Those tests take a tenth to
a third of the loops' time. So a kernel may count from the end only with a literal, such as `[-1]`.
"""

import ast
import types
from functools import cache

from mrcpsp.solvers.jit.marks import source_of

CAST = "unsigned_index"  # the name that the rewritten code calls, which its globals must have


class _CastIndices(ast.NodeTransformer):
    def visit_Subscript(self, node: ast.Subscript) -> ast.Subscript:
        self.generic_visit(node)
        if isinstance(node.slice, ast.Tuple):
            node.slice.elts = list(map(_cast, node.slice.elts))
        else:
            node.slice = _cast(node.slice)
        return node


def _cast(index: ast.expr) -> ast.expr:
    literal = index.operand if isinstance(index, ast.UnaryOp) else index
    if isinstance(literal, ast.Slice | ast.Constant):
        return index
    name = ast.copy_location(ast.Name(CAST, ast.Load()), index)
    return ast.copy_location(ast.Call(name, [index], []), index)


def with_unsigned_indices(code: types.CodeType) -> types.CodeType:
    """For a function at the top of its file."""
    return _rewritten(code.co_filename)[code.co_name]


@cache
def _rewritten(file: str) -> dict[str, types.CodeType]:
    tree = _CastIndices().visit(ast.parse(source_of(file).text))
    constants = compile(tree, file, "exec").co_consts
    return {code.co_name: code for code in constants if isinstance(code, types.CodeType)}
