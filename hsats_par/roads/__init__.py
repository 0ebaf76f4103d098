"""Addresses and travel on real roads, by OSRM and OpenStreetMap. Nothing is contacted unless it is named."""
