"""Puts the templates, static files and compiled translations inside the wheel's `portal`."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Hatchling loads this file by its path, without putting the project on the import path.
sys.path.insert(0, str(Path(__file__).parent))

from scripts import ROOT, catalogue


class AssetsHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = TemporaryDirectory()
        if version == "editable":
            # An editable install reads its assets from the checkout.
            catalogue.compile_to(catalogue.COMPILED)
            return
        compiled = Path(self._scratch.name) / catalogue.COMPILED.name
        catalogue.compile_to(compiled)
        build_data["force_include"] |= {
            str(ROOT / "templates"): "portal/templates",
            str(ROOT / "static"): "portal/static",
            str(compiled): f"portal/{catalogue.COMPILED.relative_to(ROOT)}",
        }

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
