"""Opens a file in headless Chromium, and asks the page questions over the DevTools pipe."""

import base64
import fcntl
import json
import os
import pathlib
import select
import shutil
import subprocess
import tempfile
from typing import Any, Optional

PROGRAM = shutil.which("chromium") or shutil.which("chromium-browser")
HUNG_AFTER_SECONDS = 600

# Root needs --no-sandbox. No host name resolves, so the browser reaches no network.
FLAGS = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
         "--hide-scrollbars", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-crash-reporter",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe"]


class Browser:
    """One tab. `events` holds what the page has reported since it was opened."""

    def __init__(self) -> None:
        self.events: list[dict[str, Any]] = []
        self._profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._session: Optional[str] = None
        self._calls = 0
        self._unread = b""
        commands, self._out = os.pipe()
        self._in, answers = os.pipe()

        def connect() -> None:
            """Chromium reads commands from descriptor 3, and answers on descriptor 4."""
            ends = [fcntl.fcntl(end, fcntl.F_DUPFD, 5) for end in (commands, answers)]
            os.dup2(ends[0], 3)
            os.dup2(ends[1], 4)

        self._process = subprocess.Popen(
            [str(PROGRAM), *FLAGS, f"--user-data-dir={self._profile.name}", "about:blank"],
            preexec_fn=connect, close_fds=False, stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL)
        os.close(commands)
        os.close(answers)
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)["sessionId"]
        for domain in ("Page", "Log", "Network"):
            self.call(f"{domain}.enable")

    def close(self) -> None:
        self._session = None
        self._send("Browser.close", {})
        self._process.wait()
        os.close(self._in)
        os.close(self._out)
        self._profile.cleanup()

    def open(self, path: pathlib.Path, width: int = 1200, scheme: str = "light") -> None:
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=800,
                  deviceScaleFactor=1, mobile=False)
        self.call("Emulation.setEmulatedMedia",
                  features=[{"name": "prefers-color-scheme", "value": scheme}])
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not (self.reported("Page.loadEventFired") and
                   self.evaluate("location.protocol + document.readyState") == "file:complete"):
            self.events.append(self._receive())

    def reported(self, kind: str) -> list[dict[str, Any]]:
        return [event["params"] for event in self.events if event.get("method") == kind]

    def evaluate(self, expression: str) -> Any:
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(answer["exceptionDetails"])
        return answer["result"].get("value")

    def screenshot(self) -> bytes:
        """The whole page, as a PNG file."""
        size = self.call("Page.getLayoutMetrics")["cssContentSize"]
        return base64.b64decode(self.call("Page.captureScreenshot", captureBeyondViewport=True,
                                          clip={**size, "scale": 1})["data"])

    def call(self, method: str, **parameters: Any) -> Any:
        self._send(method, parameters)
        while (message := self._receive()).get("id") != self._calls:
            self.events.append(message)
        if "error" in message:
            raise RuntimeError(f"{method}: {message['error']}")
        return message["result"]

    def _send(self, method: str, parameters: dict[str, Any]) -> None:
        self._calls += 1
        message = {"id": self._calls, "method": method, "params": parameters}
        if self._session is not None:
            message["sessionId"] = self._session
        os.write(self._out, json.dumps(message).encode() + b"\0")

    def _receive(self) -> Any:
        while b"\0" not in self._unread:
            if not select.select([self._in], [], [], HUNG_AFTER_SECONDS)[0]:
                self._process.kill()
                raise RuntimeError("Chromium does not answer")
            block = os.read(self._in, 1 << 20)
            if not block:
                raise RuntimeError("Chromium has ended")
            self._unread += block
        message, self._unread = self._unread.split(b"\0", 1)
        return json.loads(message)
