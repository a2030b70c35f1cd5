"""Import paths of earlier releases. Each still works, and gives the module at its new address."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "relbook.inference.intervals.general": "relbook.inference.intervals.wald",
    "relbook.inference.intervals.plausible": "relbook.inference.intervals.region",
    "relbook.inference.known_baseline": "relbook.inference.intervals.known_baseline",
    "relbook.publishing.advice": "relbook.analysis.advice",
    "relbook.publishing.answers": "relbook.analysis.answers",
    "relbook.publishing.claims": "relbook.claims.ledger",
    "relbook.publishing.scorecard": "relbook.claims.scorecard",
    "relbook.samples.datasets": "relbook.reading.datasets",
}


class Redirect:
    """The finder and loader that Python's import system asks about a module which has no file."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def install() -> None:
    sys.meta_path.append(Redirect())


def attributes(package: str) -> Callable[[str], ModuleType]:
    """A ``__getattr__`` for a package whose moved modules were its attributes, with no import needed."""

    def find(name: str) -> ModuleType:
        if f"{package}.{name}" not in MOVED:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return find
