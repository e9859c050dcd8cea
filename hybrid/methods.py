"""Which strategy a method means for an order."""

from hybrid.fine.strategy import FineStrategy
from hybrid.ledger import Ledger
from hybrid.strategy import Strategy


def strategy_for(ledger: Ledger) -> Strategy:
    return FineStrategy(ledger)
