"""A gateway that turns a client away, for the tests of retries."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx

PREFIX = "/tools"
BUSY = b'{"status": 503, "code": "overloaded", "detail": "Too busy. Try again."}'


@contextmanager
def refusing_gateway(service_url, refusals):
    """Gives each (status, Retry-After, body) in turn, and then passes requests on to the service.

    Yields its address, and a list that gains each request's `Authorization`.
    """
    left, keys = list(refusals), []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            sent = self.rfile.read(int(self.headers["Content-Length"]))
            keys.append(self.headers["Authorization"])
            status, retry_after, body = left.pop(0) if left else self.passed_on(sent)
            self.send_response(status)
            if retry_after:
                self.send_header("Retry-After", retry_after)
            self.end_headers()
            self.wfile.write(body)

        def passed_on(self, sent):
            url, headers = service_url + self.path.removeprefix(PREFIX), {"Content-Type": self.headers["Content-Type"]}
            answer = httpx.post(url, content=sent, headers=headers, trust_env=False, timeout=60)
            return answer.status_code, None, answer.content

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{PREFIX}", keys
        finally:
            server.shutdown()
