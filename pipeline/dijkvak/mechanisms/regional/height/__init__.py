"""Height (`ht`): App. 5 and 9."""
