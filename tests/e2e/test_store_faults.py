"""Nothing stored is lost: not to a signal, a full disk, a failed allocation or another writer."""
import os
import resource
import signal
import sqlite3
import subprocess
from typing import Iterator

from storing import ROOT, SMALL, WARRANT, StoreCase, chain

CHECK = ("check", "--db", "w.db", "a.f")
IMPORT = ("import", "new.xml", "--db", "w.db")
MERGE = ("merge", "--db", "w.db", "new.db")
EXPORT = ("export", "new.db", "-o", "out.xml")
# The most moments tried for one command and fault.
MOMENTS = int(os.environ.get("WARRANT_FAULT_MOMENTS", "12"))


class Faults(StoreCase):
    def setUp(self) -> None:
        super().setUp()
        (self.folder / "shim").mkdir()
        self.shim = self.folder / "shim/faults.so"
        built = self.start("cc", "-shared", "-fPIC", "-o", self.shim,
                           ROOT / "tests/shims/faults.c", "-ldl")
        self.assertEqual(built.returncode, 0, built.stderr)
        self.check("a.f", SMALL)
        self.check("b.f", SMALL)
        self.check("a.f", chain(40), "new.db")
        self.write("new.xml", self.export("new.db"))

    def with_fault(self, fault: str, moment: int,
                   words: tuple[str, ...]) -> "subprocess.CompletedProcess[str]":
        # A program that stops for want of memory does not free what it holds.
        sanitizer = "verify_asan_link_order=0:detect_leaks=0:exitcode=99"
        return self.start(WARRANT, *words, env={
            **os.environ, "LD_PRELOAD": str(self.shim), "FAULT": fault, "FAULT_AT": str(moment),
            "ASAN_OPTIONS": sanitizer})

    def restore(self, files: dict[str, bytes]) -> None:
        for name in self.files():
            (self.folder / name).unlink()
        for name, contents in files.items():
            (self.folder / name).write_bytes(contents)

    def faulty_runs(self, fault: str, words: tuple[str, ...]) -> Iterator[int]:
        """Runs the command from the same files with the fault at each moment. Yields its status."""
        start = self.files()
        counted = self.with_fault(fault, 0, words).stderr
        calls = int(counted.rpartition("calls: ")[2])
        if not calls:
            self.skipTest("this build does not let a library replace its calls")
        statuses = set()
        for moment in sorted({calls - i * calls // MOMENTS for i in range(MOMENTS)}):
            self.restore(start)
            result = self.with_fault(fault, moment, words)
            expected = {"kill": [-signal.SIGKILL], "interrupt": [-signal.SIGINT]}.get(fault, [0, 2])
            self.assertIn(result.returncode, expected, f"at {moment}: {result.stderr}")
            if result.returncode == 2:
                self.assertRegex(result.stderr, "memory" if fault == "allocation" else "full|space")
            if fault != "kill":
                self.assertEqual([name for name in self.files() if "draft" in name], [])
            statuses.add(result.returncode)
            yield result.returncode
        self.assertNotEqual(statuses, {0})
        self.restore(start)

    def stored(self) -> str:
        if not (self.folder / "w.db").exists():
            return "no database"
        self.verify()
        return self.export()

    def assert_whole_or_not_at_all(self, fault: str, words: tuple[str, ...]) -> None:
        start, before = self.files(), self.stored()
        self.warrant(*words)
        after = self.stored()
        self.assertNotEqual(before, after)
        self.restore(start)
        for status in self.faulty_runs(fault, words):
            self.assertIn(self.stored(), [after] if status == 0 else [before, after])
            if fault == "kill":
                self.warrant(*words)
                self.assertEqual(sorted(self.files()), sorted({*start, "w.db"}))

    def try_old_and_new_database(self, fault: str, *commands: tuple[str, ...]) -> None:
        for words in commands:
            self.assert_whole_or_not_at_all(fault, words)
        (self.folder / "w.db").unlink()
        self.assert_whole_or_not_at_all(fault, commands[-1])

    def test_kill(self) -> None:
        self.try_old_and_new_database("kill", MERGE, CHECK)

    def test_interrupt(self) -> None:
        self.try_old_and_new_database("interrupt", CHECK)

    def test_full_disk(self) -> None:
        self.try_old_and_new_database("full", CHECK, IMPORT)

    def test_failed_allocation(self) -> None:
        self.try_old_and_new_database("allocation", IMPORT, MERGE, CHECK)

    def test_an_export_is_whole_or_absent(self) -> None:
        self.check("long.f", chain(200), "new.db")
        whole = self.export("new.db").encode()
        self.write("out.xml", "the old export")
        for fault in ("kill", "interrupt", "full", "allocation"):
            for status in self.faulty_runs(fault, EXPORT):
                self.assertIn(self.files()["out.xml"],
                              [whole] if status == 0 else [whole, b"the old export"])

    def test_a_limit_on_file_size(self) -> None:
        before = self.stored()
        self.write("a.f", chain(3000))
        message = self.warrant(*CHECK, status=2, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (300_000, 300_000)))
        self.assertIn("File too large", message)
        self.assertEqual(self.stored(), before)

    def test_the_log_of_a_deleted_database_is_not_applied_to_a_new_one(self) -> None:
        for _ in self.faulty_runs("kill", MERGE):
            (self.folder / "w.db").unlink()
            self.warrant("check", "--db", "w.db", "b.f")
            self.assertEqual(self.names(), ["b.f"])


class Writers(StoreCase):
    def spawn(self, name: str) -> "subprocess.Popen[bytes]":
        return subprocess.Popen([WARRANT, "check", "--db", "w.db", name], cwd=self.folder,
                                stdout=subprocess.DEVNULL)

    def test_many_at_once(self) -> None:
        names = [f"p{index}.f" for index in range(8)]
        for index, name in enumerate(names):
            self.write(name, chain(20 * index))
        # They race first to create the database, then to replace its programs.
        for _ in range(4):
            writers = [self.spawn(name) for name in names]
            self.assertEqual([writer.wait(120) for writer in writers], [0] * len(names))
            self.assertEqual(sorted(self.files()), names + ["w.db"])
            self.assertEqual(sorted(self.names()), names)
            self.verify()

    def test_a_writer_waits_for_a_lock(self) -> None:
        self.check("a.f", SMALL)
        self.write("b.f", SMALL)
        holder = sqlite3.connect(self.folder / "w.db")
        holder.execute("BEGIN IMMEDIATE")
        writer = self.spawn("b.f")
        with self.assertRaises(subprocess.TimeoutExpired):
            writer.wait(0.3)
        holder.close()
        self.assertEqual(writer.wait(120), 0)
        self.assertEqual(self.names(), ["a.f", "b.f"])
