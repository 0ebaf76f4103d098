"""Lower bounds, by branch, cut and price. Rules that the method cannot carry are relaxed, so a bound is proven."""
