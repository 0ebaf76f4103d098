"""From a request to a finished result folder."""
