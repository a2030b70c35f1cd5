"""Getting a family: from its key, or by building on other families."""

import difflib

from relbook.distributions.composed import make_defective, make_mixture, make_shifted
from relbook.distributions.family import Family, families

FamilyLike = str | type[Family]


def defective(family: FamilyLike) -> type[Family]:
    """The defective family, in which only a fraction ``share`` of the units fail, with lives from ``family``.

    The other units have infinite lives, so the mean is infinite, and so is every quantile beyond that
    fraction. A fit with ``share`` = 1 has the status ``boundary``. Its key is like ``"defective_weibull"``.

    >>> law = defective("weibull")(shape=0.5, scale=30, share=0.01)
    >>> print(f"{law.sf(1e6):.2f}", law.ppf(0.1))
    0.99 inf
    """
    return make_defective(as_family(family))


def mixture(first: FamilyLike, second: FamilyLike) -> type[Family]:
    """The mixture in which a fraction ``share`` of the units follow ``first``, and the rest ``second``.

    The components' parameters end in 1 and 2, as ``shape1`` does. The likelihood is unbounded as a component
    narrows onto one failure, so a fit reports the best local maximum, with the status ``local``. If one
    component alone fits as well, the status is ``limit``. Of two components from one family, the first has
    the shorter median. Its key is like ``"mixture_weibull_lognormal"``.
    """
    return make_mixture(as_family(first), as_family(second))


def shifted(family: FamilyLike) -> type[Family]:
    """The family in which no unit fails before a ``threshold``, and the life beyond it follows ``family``.

    A fit looks for the threshold between 0, where the status is ``boundary``, and the first failure. For
    most families the likelihood is unbounded at the first failure, so an interior maximum has the status
    ``local``. If there is no such maximum, the fit raises a ``FitError``. Its key is like
    ``"shifted_weibull"``.
    """
    return make_shifted(as_family(family))


def as_family(family: FamilyLike) -> type[Family]:
    """The family with this key, in any letter case. A family's class is returned unchanged."""
    if isinstance(family, type) and issubclass(family, Family):
        return family
    if not isinstance(family, str):
        raise TypeError(f"family must be a class such as Weibull, or a key such as 'weibull', not {family!r}")
    key = family.strip().lower().replace("-", "_").replace(" ", "_")
    if found := _find(key):
        return found
    known = [*sorted(families), "defective_weibull", "shifted_weibull", "mixture_weibull_weibull"]
    close = difflib.get_close_matches(key, known, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
    raise ValueError(f"there is no family {family!r}; {hint}")


def _find(key: str) -> type[Family] | None:
    if key in families:
        return families[key]
    maker, *words = key.split("_")
    if len(words) > 8:  # longer than any key that makes sense
        return None
    if maker in ("defective", "shifted", "mixture") and (part := _find("_".join(words))):
        return (
            mixture(part, part)
            if maker == "mixture"
            else (shifted if maker == "shifted" else defective)(part)
        )
    for cut in range(1, len(words)) if maker == "mixture" else ():
        if (first := _find("_".join(words[:cut]))) and (second := _find("_".join(words[cut:]))):
            return mixture(first, second)
    return None
