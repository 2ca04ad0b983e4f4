# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings: sphinx-build -b html doc build/manual"""

project: str = "coded-ofdm"
author: str = "The coded-ofdm developers"
release: str = "0.1.0"

highlight_language: str = "none"
html_show_copyright: bool = False
html_theme_options: dict[str, str] = {"page_width": "1100px"}
