"""Outside programs: finding them, fetching them into the user's cache, and running them."""
