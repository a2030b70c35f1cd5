title: Reliability, Reproduced
author: the Reliability, Reproduced contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build] # without ".*", Sphinx would run notebooks found in .venv
execute:
  execute_notebooks: force # `relbook build` runs them through papermill instead
  timeout: -1
bibtex_bibfiles: [book/references.bib]
parse:
  myst_enable_extensions: [amsmath, dollarmath, colon_fence]
sphinx:
  recursive_update: true
  extra_extensions:
    - relbook.publishing.extension
    - sphinx-mathjax-offline
    - sphinx_exercise
    - sphinx_proof
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
  config:
    add_module_names: false
    autodoc_typehints: none
    bibtex_cite_id: "{key}" # a work's key is its anchor on the bibliography page
    bibtex_default_style: relbook
    bibtex_reference_style: relbook
    myst_ref_domains: [std, py, math] # a link to a work goes by its label, and keeps its own words
    proof_minimal_theme: true
    nb_execution_raise_on_error: true # or a failed cell is only a warning
    nb_merge_streams: true
    napoleon_use_ivar: true
    toc_object_entries: false
    html_static_path: [book/_static] # every page takes each style and script there
    html_theme_options:
      navbar_persistent: [] # the default shows a second search bar and breaks the phone menu
