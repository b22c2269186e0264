"""Trees (`nwobo`): App. 6."""
