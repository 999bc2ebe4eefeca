"""The one renderer of figures and tables.

Entry modules: `exhibit_view`, `figure_export`, `figure_view`, `frozen_column`, `pages_view`.
"""
