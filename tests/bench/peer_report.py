"""A peer's report, in the shape of roadspan's."""

import json
import time
from typing import Any


class Report:
    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self.last = time.perf_counter()

    def end_stage(self, name: str) -> None:
        now = time.perf_counter()
        self.seconds[name] = now - self.last
        self.last = now

    def print(self, figure: float | None = None, name: str = "diameter") -> None:
        report: dict[str, Any] = {"seconds": self.seconds}
        if figure is not None:
            report["results"] = [{name: figure}]
        print(json.dumps(report))
