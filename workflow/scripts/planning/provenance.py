"""What made the results. It is written when a run succeeds, so it never causes one."""

import json
import platform
import subprocess
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from ffsd._io.atomic import atomic
from runs.formats import FORMAT_VERSION

CONFIG, RECORD = Path("results/config.yaml"), Path("results/provenance.json")


def forget() -> None:
    """While a run is under way, or after it has failed, no record vouches for results/."""
    CONFIG.unlink(missing_ok=True)
    RECORD.unlink(missing_ok=True)


def record(config: dict[str, Any], root: Path, targets: list[str]) -> None:
    packages = {dist.name.lower(): dist.version for dist in metadata.distributions() if dist.name}
    facts = {
        "format_version": FORMAT_VERSION,
        "targets": targets or ["all"],
        **_commit(root),
        "python": platform.python_version(),
        "platform": platform.platform(),
        "packages": dict(sorted(packages.items())),
    }
    plain = json.loads(json.dumps(config))  # shared lists would become YAML aliases
    with atomic(CONFIG) as partial:
        partial.write_text(yaml.safe_dump(plain, sort_keys=False, default_flow_style=None))
    with atomic(RECORD) as partial:
        partial.write_text(json.dumps(facts, indent=2) + "\n")


def _commit(root: Path) -> dict[str, Any]:
    def git(*args: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(root), *args]
        return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).strip()

    with suppress(OSError, subprocess.CalledProcessError, metadata.PackageNotFoundError):
        if (root / ".git").exists():
            return {"commit": git("rev-parse", "HEAD"), "modified": bool(git("status", "--short"))}
        origin = json.loads(metadata.distribution("ffsd").read_text("direct_url.json") or "{}")
        return {"commit": origin.get("vcs_info", {}).get("commit_id")}
    return {"commit": None}
