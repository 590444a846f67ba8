"""Not supported: the AST. Each name of clingo's module can be imported, and fails when it is used."""

from ._unsupported import stand_ins

__getattr__ = stand_ins(__name__, "the AST")
