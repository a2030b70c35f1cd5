from .checks import Claims as Claims
from .page import Page as Page
from .style import COLOURS as COLOURS
from .style import GUIDE as GUIDE
from .style import PRINTED as PRINTED
from .style import RECOMPUTED as RECOMPUTED
from .style import compare as compare
from .tables import published as published
