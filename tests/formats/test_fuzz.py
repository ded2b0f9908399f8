"""The fuzzer's property, on its seeds and on a fixed sample of damage to them."""

import random

import pytest

from tests.formats.fuzz import SEEDS, damaged, try_every_reader


@pytest.mark.parametrize("data", [b"objective value: 6\nx 4 (obj:1)\n(obj:1)"])
def test_what_once_crashed_a_reader_is_refused(data):
    assert try_every_reader(data) == 0


@pytest.mark.parametrize("seed", SEEDS, ids=range(len(SEEDS)))
def test_damage_gives_a_value_or_an_input_error(seed):
    assert try_every_reader(seed)
    chance = random.Random(seed)
    for _ in range(15):
        try_every_reader(damaged(seed, chance))
