"""What the tests of the shop's files share."""

import numpy as np

BODIES = {"driver": {"width": 4, "bore": 8}, "driven": {"width": 4}}


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True, ndmin=1)
