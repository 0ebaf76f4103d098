"""The size of an embedded Ray's object store."""

from unittest.mock import patch

from ray._private.ray_constants import MAC_DEGRADED_PERF_MMAP_SIZE_LIMIT

from hsats_par.parallel.placement import store_bytes


def test_a_mac_is_asked_for_no_more_than_ray_allows():
    with patch("sys.platform", "linux"):
        small, large = store_bytes(100), store_bytes(5000)
    with patch("sys.platform", "darwin"):
        assert store_bytes(100) == small
        assert store_bytes(5000) == MAC_DEGRADED_PERF_MMAP_SIZE_LIMIT < large
