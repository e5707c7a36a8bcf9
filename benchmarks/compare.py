"""Measure topevent beside SCRAM and CUDD, and print each ratio beside its target.

The exit status is 1 if an answer differs from the peer's or a measurement cannot be made.
A missed target is printed, and is not a failure.
"""

import argparse
import json
import os
import platform
import sys
from importlib import import_module
from pathlib import Path

import topevent
from harness.rows import HEADER, BenchmarkError, Row
from harness.workloads import Suite
from topevent._base import _core

# Section NAME is sections/NAME.py, whose run(suite) yields rows.
SECTIONS = [
    "sweep",
    "kernels",
    "memory",
    "startup",
    "compile",
    "shuffled",
    "cudd",
    "cutsets",
    "fmea",
    "turbine",
    "report",
    "plants",
    "uncertainty",
    "sequences",
    "estimate",
    "coverage",
    "bounds",
    "network",
    "scaling",
    "release",
    "measures",
    "machine",
    "study",
]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="example: python benchmarks/compare.py aralia --only compile --plot compile.png",
    )
    parser.add_argument("folder", type=Path, help="holds static/, timed/ and reference.json")
    parser.add_argument("--plants", type=Path, metavar="FOLDER", help="the PWR models")
    parser.add_argument("--studies", type=Path, metavar="FOLDER", help="holds pwr.tar.xz")
    parser.add_argument("--release", type=Path, metavar="PYTHON", help="has an earlier topevent")
    parser.add_argument(
        "--others",
        type=Path,
        nargs="+",
        default=[],
        metavar="FILE",
        help="more trees to time against it",
    )
    parser.add_argument("--only", metavar="SECTION,...", help=f"any of {', '.join(SECTIONS)}")
    parser.add_argument("--trees", metavar="NAME,...", help="these instead of each section's own")
    parser.add_argument("--json", type=Path, metavar="FILE", help="save the rows")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the compile section")
    args = parser.parse_args()
    args.only = args.only.split(",") if args.only else SECTIONS
    args.trees = args.trees.split(",") if args.trees else []
    if unknown := set(args.only) - set(SECTIONS):
        parser.error(f"no section {', '.join(sorted(unknown))}; choose from {', '.join(SECTIONS)}")
    if args.plot and "compile" not in args.only:
        parser.error("--plot draws the compile section; add it to --only")
    for needed in ["reference.json", "timed", *(f"static/{name}.xml" for name in args.trees)]:
        if not (args.folder / needed).exists():
            parser.error(f"{args.folder / needed} does not exist")
    return args


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.machine()
    kernel = _core.kernels()[0]
    return f"{processor}, {os.cpu_count()} cores, {kernel}, Python {platform.python_version()}"


def main() -> int:
    args = arguments()
    suite = Suite(args.folder, args.plants, args.trees, args.release, args.others, args.studies)
    rows: dict[str, list[Row]] = {}
    failures: dict[str, str] = {}
    print(machine())
    for name in args.only:
        section = import_module(f"sections.{name}")
        print(f"\n{name}: {section.__doc__}\n{HEADER}", flush=True)
        rows[name] = []
        try:
            for row in section.run(suite):
                rows[name].append(row)
                print(row, flush=True)
        except (BenchmarkError, topevent.Error) as error:
            failures[name] = str(error)
            print(f"FAILED: {error}", flush=True)
        if args.json:
            saved = {key: [row.saved() for row in value] for key, value in rows.items()}
            document = {"schema": 1, "machine": machine(), "sections": saved, "failures": failures}
            args.json.write_text(json.dumps(document, indent=1) + "\n")
    if args.plot and "compile" not in failures:
        from harness import plot

        plot.draw([row for row in rows["compile"] if row.what in suite.trees()], args.plot)
    verdicts = [row.met for section in rows.values() for row in section if row.met is not None]
    print(f"\n{sum(verdicts)} of {len(verdicts)} targets met")
    if failures:
        print(f"Failed sections: {', '.join(failures)}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
