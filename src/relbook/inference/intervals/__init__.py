"""Confidence intervals.

A call in ``life`` names an ``estimands.Estimand``. ``profile`` gives its profile likelihood, by a search or
by the ``linear`` fast path. ``limits`` then chooses how far down that profile to go: by exact ``pivots``, by
a bootstrap (``inversion`` and ``calibration``), or by large-sample theory. ``averaging`` joins the limits of
several models.
"""
