"""The result folder and what is made from it: statistics, exports, reports."""
