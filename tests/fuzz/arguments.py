"""Calls to the core with damaged arguments: an answer or a refusal, and no crash.

Much of the checking is done by the sanitizers. For a long run:

    TOPEVENT_FUZZ_ROUNDS=50 .ci/sanitize
"""

import math
import os
import random
from collections import Counter

import numpy as np

from topevent._base import _core

ROUNDS = int(os.environ.get("TOPEVENT_FUZZ_ROUNDS", "1"))
CASES = int(os.environ.get("TOPEVENT_FUZZ_CASES", "500"))  # in each; a sanitizer has time for fewer
REFUSALS = (TypeError, ValueError, MemoryError, _core.OverBudget)
# A count of events between these is sound, and merely takes gigabytes.
INTEGERS = [-1, 0, 1, 2, 3, 255, 2**28, 2**31 - 1, 2**31, 2**32 - 1, 2**32, 2**60 - 2, 2**63 - 1]
FLOATS = [0.0, -0.0, 1.0, -1.0, 2.0, 0.5, 5e-324, 1e-300, 1e308, math.inf, -math.inf, math.nan]


class Caller(random.Random):
    def __init__(self, seed, *refusals):
        super().__init__(seed)
        self.refusals = REFUSALS + refusals
        self.answered, self.refused = Counter(), Counter()

    def call(self, function, *arguments, harm=0.25):
        """The result, or None if refused. Now and then an argument is damaged first."""
        if arguments and self.random() < harm:
            arguments = self.damaged(arguments)
        try:
            result = function(*arguments)
        except self.refusals:
            self.refused[function.__name__] += 1
            return None
        self.answered[function.__name__] += 1
        return result

    def damaged(self, value):
        if self.random() < 0.03:
            return self.choice([None, "", [], 0.5, object()])
        if isinstance(value, bool):
            return not value
        if isinstance(value, int):
            return self.choice([value - 1, value + 1, self.randrange(12), self.choice(INTEGERS)])
        if isinstance(value, float):
            return self.choice(FLOATS)
        if isinstance(value, np.ndarray):
            return self.damaged_array(value)
        if isinstance(value, bytes):
            words = self.damaged(np.frombuffer(value, np.uint32).tolist()) if value else []
            if isinstance(words, list) and all(isinstance(word, int) for word in words):
                return np.array([word % 2**32 for word in words], np.uint32).tobytes()
            return value[:-1]
        if not isinstance(value, list | tuple) or not value:
            return self.choice([value, None])
        items, i, j = list(value), self.randrange(len(value)), self.randrange(len(value))
        match self.randrange(8) if isinstance(value, list) else None:
            case 0:
                del items[i]
            case 1:
                items.insert(i, items[j])
            case 2:
                items[i], items[j] = items[j], items[i]
            case 3:
                items[i] = items[j]
            case _:
                items[i] = self.damaged(items[i])
        return type(value)(items)

    def damaged_array(self, array):
        if array.size and self.random() < 0.5:
            array = array.copy()
            for _ in range(self.randint(1, 4)):
                array.flat[self.randrange(array.size)] = self.choice(FLOATS)
            return array
        shapes = [array[:0], array[1:], array[..., 1:], array.T, array.ravel(), array[np.newaxis]]
        return self.choice([*shapes, np.array(0.5), *layouts(array)])

    def chances(self, *shape):
        draws = [self.choice([0, 1, 1e-200, *[self.random()] * 5]) for _ in range(math.prod(shape))]
        return np.array(draws, float).reshape(shape)

    def resources(self):
        memory = self.choice([0, 100, 3000, *[10**7] * 20])
        return _core.Resources(self.choice([0, 1, 1, 1, 1, 2, 5]), memory, None)


def layouts(array):
    """The same values in memory of other kinds. In float32 they are rounded."""
    frozen = array.copy()
    frozen.flags.writeable = False
    unaligned = np.frombuffer(b"\0" + array.tobytes(), float, offset=1).reshape(array.shape)
    packed = np.zeros(array.shape, [("flag", "u1"), ("value", "f8")])
    packed["value"] = array
    strided = [np.repeat(array, 2, axis=-1)[..., ::2], array[::-1].copy()[::-1], packed["value"]]
    with np.errstate(over="ignore"):
        cast = [array.astype(kind) for kind in ("f4", ">f8", object)]
    return [frozen, unaligned, *strided, np.asfortranarray(array), *cast]
