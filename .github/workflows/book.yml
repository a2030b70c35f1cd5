# This workflow has not been run on GitHub. It only calls make and relbook, which have been tested.
name: book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with: {python-version: "3.11"}
      - run: make test

  lowest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with: {python-version: "3.11"}
      - run: make test-lowest

  rerun:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        notebook:
          - multicomponent
          - standby
          - parallel_burr
          - mixed_system
          - bathtub
          - bathtub/ageing
          - bathtub/catalogue
          - bathtub/gxe
          - bathtub/weibull_lindley
          - bathtub/dus_lomax
          - bathtub/lindley_stress_strength
          - bathtub/ttt
          - bathtub/burn_in
          - beyond/posterior
          - beyond/repeated_loads
          - beyond/change_points
          - beyond/records
          - beyond/upside_down
          - beyond/orders
          - beyond/model_uncertainty
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with: {python-version: "3.11"}
      - run: make install
      - run: .venv/bin/relbook run ${{ matrix.notebook }} -p seed ${{ github.run_number }} -p workers $(nproc)
      - uses: actions/upload-artifact@v7
        with:
          name: rerun-${{ strategy.job-index }}
          path: _build/runs

  publish:
    if: github.ref == 'refs/heads/main'
    needs: [test, rerun]
    runs-on: ubuntu-latest
    concurrency: pages
    permissions: {contents: read, pages: write, id-token: write}
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with: {python-version: "3.11"}
      - run: make book
      - uses: actions/upload-pages-artifact@v5
        with: {path: _build/html}
      - id: deploy
        uses: actions/deploy-pages@v5
