"""RECAR: the generic loop, MoSaiC, and the models of the world-by-world instance in native/recar."""

from modalsat.recar.loop import Abstraction, recar

__all__ = ["Abstraction", "recar"]
