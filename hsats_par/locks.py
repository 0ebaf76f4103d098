"""A lock on a file that does not outlive its holder, whatever the file system."""

import errno
import logging
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLease, Timeout

log = logging.getLogger(__name__)

LEASE_SECONDS = 30.0  # every version must use the same: filelock refuses a lease of another length
NO_FLOCK = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)  # as on Lustre and NFS when mounted without locks


class Lock:
    """The operating system's lock where there is one, and otherwise a lease that its holder keeps renewing.

    Filelock's own fallback is a plain marker. Only the host that wrote it can tell that its holder is dead, so
    it would shut out a Slurm job that is requeued on another node for good.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock: BaseFileLock = FileLock(path, fallback_to_soft=False)

    def acquire(self, blocking: bool = True) -> None:
        """Without `blocking`, raises `filelock.Timeout` if the holder is alive."""
        try:
            self._lock.acquire(blocking=blocking)
        except OSError as error:
            if error.errno not in NO_FLOCK:
                raise
            self._take_lease(blocking)

    def release(self) -> None:
        self._lock.release()

    def __enter__(self) -> None:
        self.acquire()

    def __exit__(self, *_: object) -> None:
        self.release()

    def _take_lease(self, blocking: bool) -> None:
        folder = self._path.parent
        self._lock = SoftFileLease(
            self._path.with_suffix(".lease"),
            lease_duration=LEASE_SECONDS,
            heartbeat_interval=LEASE_SECONDS / 6,
            on_compromise=lambda _: log.warning(
                f"Lost the lock on {folder}: another command may be at work there"
            ),
        )
        try:
            self._lock.acquire(blocking=blocking)
        except Timeout:
            # The only sign of a dead holder is that it lets a whole lease go by.
            patience = 1.2 * LEASE_SECONDS
            log.info(
                f"{folder} is locked; waiting up to {patience:.0f} s to see if its command is still alive"
            )
            self._lock.acquire(timeout=patience)
