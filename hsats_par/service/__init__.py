"""`hsats-par serve`. One process speaks HTTP and does nothing else; worker processes read, search and check."""
