"""The validation of a server: solved once, in worker processes, for whoever asks."""

import threading
from concurrent.futures import Future, wait
from contextlib import closing
from functools import partial
from typing import Any

from ductlab.report import validation
from ductlab.report.content import ReportSection
from ductlab.studies.execution import workers
from ductlab.validation.checks import case_names, run_checks
from seapath import progress

#: Each takes about 200 MB for some seconds, and a server may have many processes.
_MAX_WORKERS = 2


class SharedValidation:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._parts: dict[str, list[Future[Any]]] = {}

    def start(self) -> dict[str, list[Future[Any]]]:
        """Begin, unless that has been done. After a failure, the next request begins again."""
        with self._lock:
            if not self._parts:
                calls: dict[str, list[workers.Call]] = {
                    label: [part] for label, part in validation.PARTS.items()
                }
                calls[validation.CHECKS] = [
                    partial(run_checks, shooting=True, cases=[name]) for name in case_names()
                ]
                self._parts = {label: [Future() for _ in each] for label, each in calls.items()}
                flat = [[item for part in each.values() for item in part] for each in (calls, self._parts)]
                threading.Thread(target=self._solve, args=flat, daemon=True).start()
            return self._parts

    def is_ready(self, label: str) -> bool:
        return all(future.done() for future in self.start()[label])

    def sections(self, label: str) -> list[ReportSection]:
        """One of `validation.PARTS`. It reports progress while it waits, and so can be cancelled."""
        futures = self.start()[label]
        while waiting := wait(futures, workers.REPORT_EVERY_S).not_done:
            progress.report(1 - len(waiting) / len(futures))
        items = [item for future in futures for item in future.result()]
        return validation.sections_of_checks(items) if label == validation.CHECKS else items

    def _solve(self, calls: list[workers.Call], futures: list[Future[Any]]) -> None:
        try:
            with closing(
                workers.Workers(min(workers.core_count(), _MAX_WORKERS), caller_works=False)
            ) as pool:
                for index, result in pool.spread(calls):
                    if result is None:
                        raise RuntimeError("A worker process of the validation died.")
                    futures[index].set_result(result)
        except Exception as error:
            with self._lock:
                self._parts = {}
            for future in futures:
                if not future.done():
                    future.set_exception(error)
