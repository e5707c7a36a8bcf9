"""`solve.py MODEL SAMPLES`: print the seconds to load, compile and sweep, and Q at 8760."""

import json
import sys
import time

import numpy as np

import topevent

if __name__ == "__main__":
    started = time.perf_counter()
    samples = int(sys.argv[2])
    times = np.linspace(0 if samples > 1 else 8760, 8760, samples)
    probability = topevent.load(sys.argv[1]).compile().probability(times)
    print(json.dumps([time.perf_counter() - started, probability[-1]]))
