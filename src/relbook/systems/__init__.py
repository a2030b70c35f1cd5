"""Stress-strength structures and block diagrams."""

from relbook.systems.out_of import OutOf
from relbook.systems.standby import ColdStandby

System = OutOf | ColdStandby
"""A structure whose reliability follows from a strength and a stress."""
