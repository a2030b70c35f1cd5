"""Inference from a likelihood.

Every kind of model supplies the four things that ``fitted.FittedModel`` asks for, and each method is written
once against them. From the bottom up:

- ``maximising`` finds the maxima of a likelihood, and ``location_scale`` is its concave fast path.
- ``fitted`` is the interface.
- ``intervals``, ``goodness``, ``planning`` and ``bayes`` are the methods.
- ``results`` is what a user holds, and ``models`` has the kinds of model.
"""
