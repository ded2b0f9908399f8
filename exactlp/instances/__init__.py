"""Families of problems, most of them with an answer that is known without solving.

>>> from exactlp import instances
>>> instances.klee_minty(2)
LinearProgram([10, 1], [[1, 0], [20, 1]], row_upper=[1, 100], maximize=True)
>>> instances.known_answer("klee-minty", 2)
KnownAnswer(objective=mpq(100,1), x=Vector(0, 100))
"""

from exactlp.instances.cubes import epsilon_cube, goldfarb, klee_minty, pyramid
from exactlp.instances.ill_conditioned import delsarte, hilbert, tight_separation
from exactlp.instances.parameters import KnownAnswer
from exactlp.instances.registry import FAMILIES, generate, known_answer
from exactlp.instances.seeded import assignment, planted
from exactlp.instances.textbook import beale, diet, running_example

__all__ = [
    "FAMILIES",
    "KnownAnswer",
    "assignment",
    "beale",
    "delsarte",
    "diet",
    "epsilon_cube",
    "generate",
    "goldfarb",
    "hilbert",
    "klee_minty",
    "known_answer",
    "planted",
    "pyramid",
    "running_example",
    "tight_separation",
]
