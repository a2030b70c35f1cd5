# The environment of `make book`, for conda. Create it from the repository's root.
name: relbook
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[dev]
