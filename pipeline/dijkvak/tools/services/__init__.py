"""The Dutch open data services, a module for each, and the one client that asks them."""
