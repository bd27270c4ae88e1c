"""All of the search's tuning. `scripts/benchmark orders` measures a change to it."""

from typing import NamedTuple, Self


class SearchParameters(NamedTuple):
    """How widely to search. A cycle is the days between two orders of the cyclic policy."""

    # The cyclic policies
    offers: int = 4  # that they and the later orders may use: the lowest, and the likeliest
    top_up_guess: float = 0.1  # a top-up's cost for each unit of money, to find the likeliest
    cycle_ratio: float = 1.09  # from one cycle that is tried to the next
    lots_simulated: int = 5  # to find an item's cost a day at a cycle
    small_cycles: tuple[float, ...] = (0.35, 0.5, 0.75, 1, 1.3, 1.7)  # times the offer's own cycle
    multiples: tuple[int, ...] = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20)  # small cycles in a main
    nearly_reached: float = 0.85  # of an offer's least value: a top-up may supply the rest
    uneven_handicap: float = 0.05  # of the cost above the floor: two kinds of order fit less well
    main_days: int = 6  # tried for the next main order, in the terminal value
    # The trial orders
    policies: int = 3  # the cheapest so many each size the order being chosen
    gaps: tuple[float, ...] = (0, 0.5, 0.75, 1.4, 2)  # cycles that an order may last
    neighbours: tuple[int, ...] = (-1, 0, 1)  # or so many delivery days past a whole cycle
    main_gaps: tuple[float, ...] = (0.7, 1, 1.35)  # main cycles until the next main order
    least_share: float = 0.35  # of an offer's least value, under which no top-up is tried
    bisections: int = 7  # to find a top-up's Lagrange multiplier
    top_ups: int = 4  # of one order at most, where price breaks take value off it
    # The beam
    stage: float = 0.5  # cycles; plans whose next delivery is within one stage compete
    width: int = 4  # plans kept in each stage
    margin: float = 0.5  # by which a plan may trail the best, in a cycle's cost above the floor
    horizon: float = 4.5  # cycles

    @classmethod
    def for_items(cls, count: int) -> Self:
        """Whole packs make a few items' costs uneven, so they need the widest search."""
        if count <= 40:
            return cls()
        narrow = cls(policies=1, main_gaps=(1,), stage=1)
        return narrow if count <= 250 else narrow._replace(width=2, margin=0.25, horizon=4)

    @classmethod
    def for_sketch(cls, count: int) -> Self:
        """For orders that only show how often a supplier would deliver."""
        usual = cls.for_items(count)
        return usual if count <= 20 else usual._replace(width=1, horizon=1.5, policies=1)

    def for_first_order(self) -> Self:
        """The order being chosen is tried more widely than those that follow it."""
        main_gaps, neighbours = SearchParameters().main_gaps, (*self.neighbours, 2)
        return self._replace(main_gaps=main_gaps, neighbours=neighbours, least_share=0)
