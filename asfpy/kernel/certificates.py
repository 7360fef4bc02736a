"""Evidence as data, and the plain checkers that accept it. Nothing here imports a prover or z3."""


class InvalidCertificate(Exception):
    """Evidence does not show what it claims to."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise InvalidCertificate(complaint)
