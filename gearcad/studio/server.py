"""The studio's server. Its routes serve its own page only, and are no public interface."""

import asyncio
import json
import os
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from gearcad import starters
from gearcad.errors import DesignError
from gearcad.studio.answers import answer, explained
from gearcad.studio.design_folder import DesignFolder
from gearcad.studio.exploring import Explorer
from gearcad.studio.guard import Guard
from gearcad.studio.jobs import Jobs
from gearcad.studio.requests import Asked, Requests
from gearcad.studio.uploads import Uploads
from gearcad.studio.worker import Worker

HOST = "127.0.0.1"
USUAL_PORT = 8642
_QUICK = ("setup", "files", "open", "save", "edit", "upload")
_SLOW = ("build", "download", "mate", "wish", "pickable", "first")
_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "png": "image/png"}


class Studio:
    """The application. Builds have a worker of their own, so that no download holds them up."""

    def __init__(self, design_folder: DesignFolder) -> None:
        self._requests = Requests(design_folder)
        self._builder, self._exporter, self._explorer = Worker(), Worker(), Explorer()
        folders = [files(package) / "web" for package in ("gearcad.report", "gearcad.studio")]
        self._assets = {
            each.name: each
            for folder in (*folders, starters.PICTURES)
            for each in folder.iterdir()
            if each.name.endswith((".css", ".js", ".png", "studio.html"))
        }
        routes = [
            Route("/", self._asset),
            Route("/web/{name}", self._asset),
            Route("/api/{name}", self._api, methods=["POST"]),
        ]
        self.app = Starlette(routes=routes, lifespan=self._lifespan)

    @asynccontextmanager
    async def _lifespan(self, app: Starlette) -> AsyncIterator[None]:
        preparing = asyncio.create_task(self._builder.prepare())
        with TemporaryDirectory(prefix="gearcad-uploads-") as store:
            folder = replace(self._requests.design_folder, uploads=Uploads(Path(store)))
            self._requests = Requests(folder)
            try:
                yield
            finally:
                await asyncio.wait([preparing])
                self._builder.stop()
                self._exporter.stop()

    async def _asset(self, request: Request) -> Response:
        name = request.path_params.get("name", "studio.html")
        if name not in self._assets:
            return PlainTextResponse("Not found.", 404)
        return Response(self._assets[name].read_bytes(), media_type=_TYPES[name.rpartition(".")[2]])

    async def _api(self, request: Request) -> Response:
        """A fault of the design is an answer like any other, not a failed request."""
        name = request.path_params["name"]
        if name not in (*_QUICK, *_SLOW, "explore", "progress"):
            return PlainTextResponse("Not found.", 404)
        try:
            asked = await request.json()
        except (ValueError, RecursionError, ClientDisconnect):
            asked = None
        if not isinstance(asked, dict):
            return PlainTextResponse("The body must be a JSON object.", 400)
        try:
            content = await self._answer(request, name, asked) or b"{}"
        except Exception as error:
            content = json.dumps({"error": explained(error)}).encode()
        return Response(content, media_type="application/json")

    async def _answer(self, request: Request, name: str, asked: Asked) -> bytes | None:
        """The page hangs up on slow work that it no longer wants."""
        if name in _QUICK:
            return await run_in_threadpool(answer, getattr(self._requests, name), asked)
        if name == "progress":
            return json.dumps(self._explorer.progress).encode()
        if name == "explore":
            base = await run_in_threadpool(self._requests.base_design, asked)
            return await self._explorer.run(request.is_disconnected, base, asked)
        job = await run_in_threadpool(getattr(Jobs(self._requests), name), asked)
        worker = self._exporter if name == "download" else self._builder
        return await worker.run(request.is_disconnected, *job)


def listen(port: int | None) -> socket.socket:
    """A socket on loopback. With no port given, the usual one or else any that is free."""
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OverflowError:
        raise DesignError("--port", "it must be from 0 to 65,535.") from None
    except OSError as error:
        if port is None:
            return listen(0)
        cause = f"port {port} cannot be used: {os.strerror(error.errno or 0)}."
        raise DesignError("--port", f"{cause} Leave --port out to take a free one.") from None


def serve(
    design_folder: DesignFolder, listener: socket.socket, announce: Callable[[str], Any]
) -> None:
    """Run until interrupted. ``announce`` is given the page's address."""
    port = listener.getsockname()[1]
    # Without this, every small answer waits 40 ms for the acknowledgement of its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    config = uvicorn.Config(
        Guard(Studio(design_folder).app, port),
        log_level="warning",
        lifespan="on",
        ws="none",
        proxy_headers=False,
        timeout_graceful_shutdown=1,
    )
    announce(f"http://{HOST}:{port}/")
    uvicorn.Server(config).run([listener])
