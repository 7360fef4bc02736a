"""What each property says, for a reader who does not know its name."""

from asfpy.kernel.claims import Claim

MEANINGS: dict[str, str] = {
    Claim.REGULAR: "no left side repeats a variable, and no two overlap",
    Claim.TERMINATING: "every reduction ends, also of a term with variables",
    Claim.CONFLUENT: "any two reducts of a term can meet, also if it has variables",
    Claim.WEAKLY_NORMALISING: "every closed term has a result",
    Claim.STRONGLY_NORMALISING: "every reduction of a closed term ends, in a result",
    Claim.GROUND_CONFLUENT: "no closed term has two results",
    Claim.SUFFICIENTLY_COMPLETE: "each function gives a value for all its arguments",
    Claim.CONSERVATIVE: "no two values of the imports are made equal",
    Claim.NORMAL_EXTENSION: "no case is missing, and the imports keep their meaning",
    Claim.STRONGLY_NORMAL_EXTENSION: "it is a normal extension, and every reduction of a call ends",
    Claim.SEMICOMPLETE: "every closed term has exactly one result",
    Claim.COMPLETE: "every reduction of a closed term ends, in one and the same result",
    Claim.AXIOMS: "what is bound to a parameter satisfies its axioms",
}
