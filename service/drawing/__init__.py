"""Geometry in, a laid-out page out: as SVG, PNG or PDF."""
