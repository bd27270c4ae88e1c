"""Each supplier's order book: what was counted, sent, placed, received and paid."""
