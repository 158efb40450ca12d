"""The generic RECAR loop, its instances, and the choice between the engines."""

from modalsat.recar.loop import Abstraction, recar

__all__ = ["Abstraction", "recar"]
