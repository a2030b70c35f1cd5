"""Inference from a likelihood.

Every kind of model supplies the four things that ``fitted.FittedModel`` asks for, and each method is written
once against them. From the bottom up:

- ``maximising`` finds the maxima of a likelihood, and ``location_scale`` is its concave fast path.
- ``fitted`` is the interface.
- ``intervals``, ``goodness``, ``planning`` and ``bayes`` are the methods.
- ``results`` is what a user holds, and ``models`` has the kinds of model.
"""

import numpy as np

# glibc returns freed memory to the system until it has seen one large block freed (M_MMAP_THRESHOLD in
# mallopt(3)), so a batch of fits would spend much of its time on page faults. This block is never touched.
np.empty(30 * 2**20, np.uint8)
