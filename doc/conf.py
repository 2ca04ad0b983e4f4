# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings: sphinx-build -b html doc build/manual"""

import subprocess
from pathlib import Path

from sphinx.application import Sphinx

project: str = "coded-ofdm"
author: str = "The coded-ofdm developers"
release: str = "1.0.0"

highlight_language: str = "none"
html_show_copyright: bool = False
html_theme_options: dict[str, str] = {"page_width": "1100px"}


def build_api_reference(app: Sphinx, error: Exception | None) -> None:
    """Runs Doxygen on the installed headers, into api/ beside the pages."""
    if error is None and app.builder.format == "html":
        source = Path(app.confdir)
        headers = (source.parent / "cmake/public-headers.txt").read_text().split()
        settings = (source / "Doxyfile").read_text() + f'HTML_OUTPUT = "{app.outdir}/api"\n'
        settings += f"FILE_PATTERNS = {' '.join(headers)}\n"
        subprocess.run(["doxygen", "-"], input=settings, text=True, cwd=source.parent, check=True)


def setup(app: Sphinx) -> None:
    app.connect("build-finished", build_api_reference)
