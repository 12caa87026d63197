"""Servers that tests start on loopback."""

import contextlib
import http.server
import os
import pwd
import shutil
import socket
import subprocess
import tempfile
import threading
from pathlib import Path
from unittest import mock

import pytest


@contextlib.contextmanager
def recording_server():
    """Yields its URL, and the list of the requests that reach it."""
    requests = []

    class Recorder(http.server.BaseHTTPRequestHandler):
        def parse_request(self):
            requests.append(self.raw_requestline)
            return False

    direct = mock.patch.dict(os.environ, no_proxy="127.0.0.1")
    with direct, http.server.HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", requests
        finally:
            server.shutdown()


def postgresql_programs():
    """Debian keeps them off the PATH."""
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    if found[-1] is None:
        pytest.skip("PostgreSQL is not installed")
    return Path(found[-1]).parent


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextlib.contextmanager
def postgresql_server(user, password):
    """Yields the port of a new server, which asks for the password and offers TLS."""
    programs = postgresql_programs()
    # PostgreSQL refuses to run as root, and another user may not enter pytest's folders.
    with tempfile.TemporaryDirectory() as folder:
        account = {}
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            account = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            os.chown(folder, nobody.pw_uid, nobody.pw_gid)

        def call(program, *arguments):
            subprocess.run([programs / program, "-D", "data", *arguments], cwd=folder, check=True, **account)

        Path(folder, "password").write_text(password)
        os.chmod(Path(folder, "password"), 0o644)
        call("initdb", "-U", user, "--pwfile=password", "--auth=scram-sha-256", "-EUTF8", "--no-locale", "-N")
        certify = (
            "openssl req -x509 -newkey rsa -nodes -subj /CN=localhost -keyout server.key -out server.crt"
        )
        subprocess.run(certify.split(), cwd=Path(folder, "data"), check=True, **account)
        port = free_port()
        call("pg_ctl", "start", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k '' -F -l")
        try:
            yield port
        finally:
            call("pg_ctl", "stop", "-m", "immediate")
