"""Figures of plans and studies, and the page that shows them."""
