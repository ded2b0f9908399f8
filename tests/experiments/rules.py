"""Pivot rules that misbehave. They are here so that a worker can import them."""

import os
import time


def dies(*_):
    os._exit(9)


def raises(*_):
    print("this must not disturb the worker's replies")
    raise RuntimeError("no idea")


def sleeps(*_):
    time.sleep(600)
