"""What a notebook shows and claims, and the machinery that runs notebooks and builds the site."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
