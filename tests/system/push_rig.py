"""A stand-in for ntfy or a webhook."""
import http.server
import json
import threading
import time

import pytest

from rig import wait_until


class PushServer(http.server.ThreadingHTTPServer):
    """Answers with each of `statuses` in turn, and then with 200."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            self.server.posts.append({**body, "path": self.path, "token": self.headers["Authorization"],
                                      "received": time.monotonic()})
            self.send_response(self.server.statuses.pop(0) if self.server.statuses else 200)
            self.send_header("Retry-After", "3")
            self.end_headers()

    def __init__(self, statuses):
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.statuses, self.posts = list(statuses), []
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    @property
    def settings(self):
        return {"ntfy": f"{self.url}/nursery"}

    def told(self):
        return [(post["title"].replace(" (simulated)", ""), post["priority"]) for post in self.posts]

    def wait_title(self, title):
        wait_until(lambda: title in dict(self.told()), lambda: f"{title!r} in {self.told()}")


@pytest.fixture
def push_server(cleanup):
    def start(*statuses):
        server = cleanup.enter_context(PushServer(statuses))
        cleanup.callback(server.shutdown)
        return server
    return start
