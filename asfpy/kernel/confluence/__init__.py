"""Evidence for and against confluence, and its validators."""

from asfpy.kernel.confluence.peaks import Peak, validate_peak
from asfpy.kernel.confluence.proofs import ConfluenceProof, JoinablePairs
from asfpy.kernel.confluence.validation import (
    validate_confluence,
    validate_local_confluence,
)

__all__ = [
    "ConfluenceProof",
    "JoinablePairs",
    "Peak",
    "validate_confluence",
    "validate_local_confluence",
    "validate_peak",
]
