"""A process that does one slow job at a time, and is stopped when nobody waits for it."""

import asyncio
import multiprocessing
import signal
import time
from collections.abc import Awaitable, Callable
from typing import Any

from gearcad.errors import GearcadError
from gearcad.studio.answers import answer

_GRACE = 0.4
"""In seconds. A stale job that ends within this is left to end, which is cheaper than a restart."""
_PRELOAD = ["gearcad.studio.views", "gearcad.studio.goals", "gearcad.studio.picking"]


def process_context() -> Any:
    """A fork server has the library imported already, so its processes start at once."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_PRELOAD)
    return context


class Worker:
    """Jobs wait their turn. The process is started when it is first needed."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._process: Any = None
        self._pipe: Any = None

    def start(self) -> None:
        if self._process:
            return
        context = process_context()
        self._pipe, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        process.start()
        theirs.close()
        self._process = process

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.join()
            self._pipe.close()
            self._process = None

    async def prepare(self) -> None:
        """Start ahead of the first job."""
        async with self._turn:
            await asyncio.to_thread(self.start)

    async def run(
        self,
        is_stale: Callable[[], Awaitable[bool]],
        work: Callable[..., dict[str, Any]],
        *arguments: Any,
    ) -> bytes | None:
        """The `answer`, or None if the job went stale before it was done."""
        async with self._turn:
            if await is_stale():
                return None
            if self._process and not self._process.is_alive():
                self.stop()
            await asyncio.to_thread(self.start)
            began, result = time.monotonic(), None
            try:
                await asyncio.to_thread(self._pipe.send, (work, *arguments))
                while not await asyncio.to_thread(self._pipe.poll, 0.05):
                    if time.monotonic() - began > _GRACE and await is_stale():
                        return None
                result = await asyncio.to_thread(self._pipe.recv_bytes)
            except (EOFError, OSError):
                raise GearcadError("The build stopped. It may have run out of memory.") from None
            finally:
                if result is None:
                    self.stop()
            return bytes(result)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        while True:
            pipe.send_bytes(answer(*pipe.recv()))
    except (EOFError, OSError):
        return
