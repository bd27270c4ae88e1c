"""A rolling-horizon beam search for the joint replenishment problem. Start at `decisions`.

The problem is surveyed by Khouja and Goyal (2008). Here it also has dates, decay and tiers.
"""
