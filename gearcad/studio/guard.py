"""Keeping other sites out. Any page that the user visits can send requests to a local port."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from gearcad.studio.uploads import LIMITS

MAX_REQUEST = 8_000_000
MAX_UPLOAD = max(LIMITS.values()) * 4 // 3 + 10_000
"""The largest file that a reader takes, in base 64, with room for its name."""
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data:; connect-src 'self'; frame-ancestors 'none'; base-uri 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    """Lets through only what the studio's own page would send."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        ending = "" if port == 80 else f":{port}"
        self.hosts = {f"127.0.0.1{ending}", f"localhost{ending}"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self.app)(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        is_link = scope["path"] == "/" and headers.get("sec-fetch-dest") == "document"
        is_own = is_link or headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        origin = headers.get("origin", f"http://{host}")
        if host not in self.hosts or origin != f"http://{host}" or not is_own:
            return PlainTextResponse("The studio answers only its own page.", 403)
        if scope["method"] != "POST":
            return None
        # No form can send this type, and no script of another site may without asking first.
        if headers.get("content-type", "").partition(";")[0].strip() != "application/json":
            return PlainTextResponse("The body must be application/json.", 415)
        length = headers.get("content-length", "")
        most = MAX_UPLOAD if scope["path"] == "/api/upload" else MAX_REQUEST
        if not length.isdecimal() or int(length) > most or "transfer-encoding" in headers:
            return PlainTextResponse(f"The body must state a length up to {most:,}.", 413)
        return None
