"""A PostgreSQL cluster of one's own, in a temporary folder and on a private socket."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

import psycopg

USER = "planner"
PASSWORD = "s3cret/word"


def programs() -> Path:
    versions = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    found = shutil.which("initdb") or max(versions, key=lambda p: float(p.parts[-3]), default=None)
    if found is None:
        raise FileNotFoundError("PostgreSQL is not installed; scripts/packages tests installs it")
    return Path(found).resolve().parent


@contextmanager
def cluster() -> Iterator[str]:
    """Yields the URL of a new database, which has pg_stat_statements."""
    owner = "nobody" if os.geteuid() == 0 else None  # The server refuses to run as root.
    with tempfile.TemporaryDirectory(prefix="fabevo-") as folder:

        def run(program: str, *arguments: str) -> None:
            command = [str(programs() / program), "-D", f"{folder}/data", *arguments]
            subprocess.run(command, user=owner, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        if owner:
            shutil.chown(folder, owner)
        Path(folder, "password").write_text(PASSWORD)
        Path(folder, "password").chmod(0o644)
        login = ["-U", USER, "--auth=scram-sha-256", f"--pwfile={folder}/password"]
        run("initdb", *login, "--no-sync", "--no-locale", "--encoding=UTF8")
        settings = f"-k {folder} -h '' -c fsync=off -c shared_preload_libraries=pg_stat_statements"
        run("pg_ctl", "start", "--wait", "-l", f"{folder}/log", "-o", settings)
        try:
            url = f"postgresql://{USER}:{quote(PASSWORD, safe='')}@/postgres?host={folder}"
            with connect(url) as database:
                database.execute("CREATE EXTENSION pg_stat_statements")
            yield url
        finally:
            run("pg_ctl", "stop", "--mode=immediate")


def connect(url: str) -> psycopg.Connection[Any]:
    return psycopg.connect(url, autocommit=True, prepare_threshold=None)


def load(database: psycopg.Connection[Any], table: str, csv: bytes) -> None:
    """Fills a table, whose name is given as SQL, from CSV with a header."""
    with database.cursor().copy(f"COPY {table} FROM STDIN (FORMAT csv, HEADER)") as copy:
        copy.write(csv)
    database.execute(f"VACUUM ANALYZE {table}")
