"""How the kernel refuses. Every hypothesis of every rule is checked by a call of `require`."""


class InvalidCertificate(Exception):
    """A certificate does not show what it claims to, or a rule does not apply."""


class NotCovered(InvalidCertificate):
    """A theorem is not about a system of this kind, so no certificate could do."""


def require(
    condition: object, complaint: str, error: type[InvalidCertificate] = InvalidCertificate
) -> None:
    if not condition:
        raise error(complaint)
