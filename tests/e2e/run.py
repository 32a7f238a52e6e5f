"""Runs the end-to-end tests, one file to a process and one process to a core.

usage: run.py [test_NAME[.Class[.method]]...]
"""

import concurrent.futures
import io
import os
import pathlib
import sys
import time
import unittest

import support


def run_file(name: str) -> tuple[str, int, int, int]:
    started = time.monotonic()
    log = io.StringIO()
    result = unittest.TextTestRunner(log).run(unittest.defaultTestLoader.loadTestsFromName(name))
    broken = result.failures + result.errors
    failed = len({getattr(test, "test_case", test).id() for test, _ in broken})
    skipped = len(result.skipped)
    report = f"{name}: {result.testsRun} tests in {time.monotonic() - started:.1f} s"
    for reason in sorted({reason for _, reason in result.skipped}):
        report += f"\n  skipped: {reason}"
    if failed:
        report += "\n" + log.getvalue()
    return report, max(0, result.testsRun - failed - skipped), failed, skipped


def main() -> int:
    folder = pathlib.Path(__file__).parent
    names = sys.argv[1:] or sorted(path.stem for path in folder.glob("test_*.py"))
    passed = failed = skipped = 0
    with concurrent.futures.ProcessPoolExecutor(os.cpu_count()) as pool:
        for report, more_passed, more_failed, more_skipped in pool.map(run_file, names):
            print(report, flush=True)
            passed += more_passed
            failed += more_failed
            skipped += more_skipped
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    may_skip = not os.environ.get("WARRANT_NO_SKIP") or support.SANITIZED
    return 1 if failed or not passed or (skipped and not may_skip) else 0


if __name__ == "__main__":
    sys.exit(main())
