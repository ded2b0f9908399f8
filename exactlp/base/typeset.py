"""The hook by which a notebook asks an object for its typeset form."""

from importlib import import_module


class Typeset:
    """Shows as mathematics or as a table in a notebook.

    The typesetting is a front end, far above this layer, so it is looked up when it is asked for.
    """

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        forms: dict[str, str] = import_module("exactlp.display").bundle(self)
        return forms
