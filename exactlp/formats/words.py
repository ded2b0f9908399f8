"""Splitting much text into words at once. Only the distinct words become Python strings."""

from dataclasses import dataclass

import numpy as np

from exactlp.base.packed import MIXER, Integers, number_distinct

_LONGEST_WORD = 128
_SPACE, _TAB, _NEWLINE = b" \t\n"
_MASKS = np.array([2 ** (8 * count) - 1 for count in range(9)], np.uint64).view(np.int64)


@dataclass(frozen=True)
class Words:
    """Where each word of a text lies, and how many words each line has.

    >>> words = Words.of(" x cap 1\\n\\n y cap 2")
    >>> words.counts
    array([3, 3])
    >>> words.tabulate(np.array([1, 4]))
    (array([0, 0]), ['cap'])
    """

    starts: Integers
    lengths: Integers
    counts: Integers
    """The number of words on each line that has any."""
    octets: Integers
    """The eight bytes from each position of the text, as one integer."""

    @classmethod
    def of(cls, text: str) -> "Words | None":
        """Split plain ASCII with words of ordinary length. For any other text return ``None``."""
        if not text.isascii():
            return None
        data = f"\n{text}\n".encode() + b" " * (_LONGEST_WORD + 8)
        characters = np.frombuffer(data, np.uint8)
        controls = np.flatnonzero(characters < _SPACE)
        kinds = characters[controls]
        ink = characters > _SPACE
        edges = np.flatnonzero(ink[1:] != ink[:-1])  # the leading newline offsets them by one
        starts, lengths = edges[::2], edges[1::2] - edges[::2]
        if lengths.max(initial=0) > _LONGEST_WORD or ((kinds != _NEWLINE) & (kinds != _TAB)).any():
            return None
        before = np.searchsorted(starts, controls[kinds == _NEWLINE])
        counts = before[1:] - before[:-1]
        octets = np.ndarray(len(data) - 8, "<i8", data, offset=1, strides=(1,))
        return cls(starts, lengths, counts[counts > 0], octets)

    def tabulate(self, chosen: Integers) -> tuple[Integers, list[str]]:
        """Return each chosen word's place among the distinct ones, and those in order."""
        starts, lengths = self.starts[chosen], self.lengths[chosen]
        parts = [
            self.octets[starts + offset] & _MASKS[np.maximum(np.minimum(lengths - offset, 8), 0)]
            for offset in range(0, lengths.max(initial=1), 8)
        ]
        keys = parts[0]
        for part in parts[1:]:
            keys = (keys ^ (keys >> 29)) * MIXER + part
        codes, examples = number_distinct(keys)
        if len(parts) > 1 and any((part != part[examples][codes]).any() for part in parts):
            codes = examples = np.arange(len(keys))  # two words share a key, so none is shared
        padded = np.zeros((len(examples), len(parts) + 1), "<i8")
        for k, part in enumerate(parts):
            padded[:, k] = part[examples]
        return codes, np.maximum(padded.view(np.uint8), _SPACE).tobytes().decode().split()
