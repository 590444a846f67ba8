"""How long an editor waits for the language server."""

import json
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import IO, Any

from markdown import rounded, table
from process import Settings

RULES = "".join(
    f"f{i}(X) := f{i - 1}(X) + 1 :- p{i - 1}(X), not q(X,{i}).\np{i}(X) :- p{i - 1}(X), 1 <= #count {{ Y : q(X,Y) }}.\n"
    for i in range(1, 2501)
)
RULES = f"f0(1) := 0. p0(1). {{ q(1,1) }}.\n{RULES}"
ENCODING = "reach(Y) :- reach(X), edge(X,Y). reach(0).\n"
KEYS = 10


def cases() -> dict[str, tuple[str, str]]:
    """The text that is edited, and that of a file beside it."""
    # Made late, since no later run can show less memory than the harness has used.
    facts = "".join(f"edge({i},{i * 7919 % 1000003}).\n" for i in range(1_000_000))
    return {
        "5,000 rules, half with functions": (RULES, ""),
        "A million facts": (facts, ""),
        "An encoding beside a million facts": (ENCODING, facts),
    }


def exchange(streams: tuple[IO[bytes], IO[bytes]], method: str, params: object, is_request: bool = False) -> float:
    """The seconds from a message to the server's next."""
    message: dict[str, Any] = {"jsonrpc": "2.0", "method": method, "params": params}
    body = json.dumps(message | {"id": 1} if is_request else message).encode()
    start = time.perf_counter()
    streams[0].write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    streams[0].flush()
    length = int(streams[1].readline().split()[1])
    answer = streams[1].read(length + 2)
    seconds = time.perf_counter() - start
    assert "error" not in json.loads(answer), answer
    return seconds


def measure(text: str, neighbour: str, settings: Settings) -> list[float]:
    command, pipe = [settings.flasp, "lsp"], subprocess.PIPE
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(command, stdin=pipe, stdout=pipe) as it:
        assert it.stdin and it.stdout
        Path(folder, "instance.lp").write_text(neighbour)
        streams, document = (it.stdin, it.stdout), {"uri": Path(folder, "a.flp").as_uri(), "version": 0}
        exchange(streams, "initialize", {}, is_request=True)
        opening = exchange(streams, "textDocument/didOpen", {"textDocument": document | {"text": text}})
        start = {"line": 0, "character": 0}
        key = {"textDocument": document, "contentChanges": [{"range": {"start": start, "end": start}, "text": "\n"}]}
        place = {"textDocument": document, "position": {"line": KEYS, "character": 0}}
        keys = [exchange(streams, "textDocument/didChange", key) for _ in range(KEYS)]
        return [opening, statistics.median(keys), exchange(streams, "textDocument/hover", place, is_request=True)]


def delays(settings: Settings) -> str:
    rows = []
    for name, (text, neighbour) in cases().items():
        runs = [measure(text, neighbour, settings) for _ in settings.seeds]
        rows.append([name, *(f"{rounded(1000 * statistics.mean(column))} ms" for column in zip(*runs, strict=True))])
    return table(["File", "Diagnostics on opening", "After a key", "First hover"], rows, labels=1)
