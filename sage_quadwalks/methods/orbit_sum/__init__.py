"""The searches for solutions as the positive part of an orbit sum (section 5 of the paper)."""

__all__ = ["block_orbit_sum", "extraction", "orbit_sum", "positive_part", "section_free"]
