"""Job: execute a notebook in results/, and render it without its code as HTML."""

import json
import sys
from pathlib import Path

import nbformat
import papermill
from nbconvert import HTMLExporter

from ffsd._io.atomic import atomic

NOTEBOOKS = Path(__file__).parents[3] / "notebooks"


def main(executed: str, html: str, parameters_json: str) -> None:
    source, parameters = NOTEBOOKS / Path(executed).name, json.loads(parameters_json)
    # papermill only warns of a parameter that the notebook lacks.
    if unknown := parameters.keys() - papermill.inspect_notebook(source).keys():
        sys.exit(f"{source.name} has no parameter {min(unknown)!r}")
    folder = Path(executed).resolve().parent
    notebook = papermill.execute_notebook(
        source, None, parameters, kernel_name="python3", cwd=folder, progress_bar=False
    )
    del notebook.metadata["papermill"]  # it holds this machine's paths
    offline = dict.fromkeys(["mathjax_url", "require_js_url", "mermaid_js_url"], "")
    exporter = HTMLExporter(
        exclude_input=True, exclude_input_prompt=True, exclude_output_prompt=True, **offline
    )
    page, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": f"ffsd {source.stem}"}})
    with atomic(executed) as partial:
        nbformat.write(notebook, partial)
    with atomic(html) as partial:
        partial.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
