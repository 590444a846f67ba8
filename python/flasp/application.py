"""Not supported: clingo's application class. Each of its names can be imported, and fails when it is used."""

from ._unsupported import stand_ins

__getattr__ = stand_ins(__name__, "clingo's application class")
