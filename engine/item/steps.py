"""The records that Steps 1-4 leave behind. Tiers count from 1, and times are in years."""

from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

Kind: TypeAlias = Literal["T1", "T2", "break", "below_break"]


@dataclass(frozen=True)
class Candidate:
    """A cycle that the algorithm prices, on the approximate cost."""

    kind: Kind
    tier: int
    cycle_years: float
    quantity: float | None  # None where e^(λT) overflows
    equation: Literal[11, 12]
    addends: tuple[float, ...]  # of that equation, in its order
    annual_cost: float

    @property
    def case(self) -> int:
        """1 where the credit ends before the stock does, or with it; else 2."""
        return 1 if self.equation == 11 else 2


@dataclass(frozen=True)
class RuledOut:
    """Tiers that need no pricing, and the paper's property that says so."""

    tiers: range
    by_property: Literal["1(iii)", "2(iv)", "3(i)", "3(ii)"]


@dataclass(frozen=True, kw_only=True)
class Step:
    step: ClassVar[str]
    found: tuple[Candidate, ...] = ()
    ruled_out: RuledOut | None = None


@dataclass(frozen=True)
class FindT2(Step):
    step = "1"
    t2: float  # infinite where H + Cλ + CI = 0
    breaks: tuple[float, ...]  # l(0) = 0 to l(m) = infinity
    k: int
    n: int | None  # None where k = m + 1, and Step 2 is skipped


@dataclass(frozen=True)
class CompareKWithN(Step):
    step = "2.1"
    k: int
    n: int


@dataclass(frozen=True)
class PriceT2AndBreaks(Step):
    step = "2.2"
    n: int


@dataclass(frozen=True)
class PriceTierStarts(Step):
    step = "2.3"
    k: int


@dataclass(frozen=True)
class StartBelowK(Step):
    step = "3.1"
    j: int


@dataclass(frozen=True)
class CheckCredit(Step):
    step = "3.2"
    j: int
    credit: float
    upper: float


@dataclass(frozen=True)
class PlaceT1(Step):
    step = "3.3"
    j: int
    t1: float
    lower: float
    upper: float
    case: Literal["i", "ii", "iii"]


@dataclass(frozen=True)
class StepDown(Step):
    step = "3.4"
    j: int


@dataclass(frozen=True)
class Choose(Step):
    step = "4"
    candidates: tuple[Candidate, ...]
    winner: Candidate
