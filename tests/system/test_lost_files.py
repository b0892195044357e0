"""No failure, signal or later run may cost the user a file."""

import os
import resource
import signal
import subprocess
import time
import xml.dom.minidom
import zipfile

import pytest
from program import DATA, PATIENCE, PROGRAM, run, words

LATTICE = ("lattice", DATA / "lattice-ems96", "--budget", "10%", "--method", "greedy")
SQL = (*LATTICE, "--table", "facts", "--measure", "sum(cost)")
WRITERS = {
    "folder": (*LATTICE, "--out", "plan"),
    "workbook": (*LATTICE, "--out", "plan.xlsx"),
    "page": (*LATTICE, "--report", "plan.html"),
    "model": (*LATTICE, "--export-model", "plan.mps"),
    "script": (*SQL, "--sql", "plan.sql"),
    "drop script": (*SQL, "--sql", os.devnull, "--drop-sql", "plan.sql"),
    "generate": ("generate", "capacity", "--out", "plan"),
    "template": ("template", "capacity", "--out", "plan.xlsx"),
    "measure": ("measure", "../facts.csv", "--dimensions", "a,b", "--out", "plan"),
}
DOCUMENTS = ("page", "model", "script", "drop script")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def with_files_up_to(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def require_well_formed(workbook):
    with zipfile.ZipFile(workbook) as archive:
        for name in archive.namelist():
            xml.dom.minidom.parseString(archive.read(name))


@pytest.mark.parametrize("writer", WRITERS)
def test_a_write_that_fails_anywhere_leaves_the_old_files(writer, tmp_path):
    (tmp_path / "facts.csv").write_text("a,b,c\n1,2,3\n4,5,6\n")
    out = tmp_path / "out"
    out.mkdir()
    run(*WRITERS[writer], cwd=out)
    before = contents(out)
    size = 0
    # The limit grows until the command succeeds. It also holds for temporary files.
    while True:
        done = subprocess.run(
            words(PROGRAM, *WRITERS[writer]),
            cwd=out,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
            preexec_fn=with_files_up_to(size),
        )
        if done.returncode == 0:
            break
        assert (done.returncode, "cannot write" in done.stderr) == (1, True), done.stderr
        assert contents(out) == before
        size += 20 + size // 2
    assert size >= max(map(len, contents(out).values())) > 0
    for workbook in out.glob("*.xlsx"):
        require_well_formed(workbook)


def test_a_disk_that_fills_after_the_draft_of_a_workbook_is_noticed(tmp_path):
    (tmp_path / "plan.xlsx").symlink_to("/dev/full")
    assert "No space left" in run(*WRITERS["workbook"], cwd=tmp_path, code=1).stderr


def test_a_checkpoint_that_cannot_be_saved_leaves_no_piece(tmp_path):
    job = (*LATTICE[:4], "--method", "fgs-ga", "--generations", 3, "--checkpoint", "saved")
    assert "the search goes on" in run(*job, cwd=tmp_path, preexec_fn=with_files_up_to(99)).stderr
    assert contents(tmp_path) == {}


def test_a_workbook_is_xml_whatever_its_names(tmp_path):
    views = tmp_path / os.fsdecode(b"caf\xe9.csv")
    views.write_text("view,rows\na\ufffe\uffff\x01,5\n", encoding="utf-8")
    job = ("lattice", views, "--budget", 9, "--format", "json")
    run(*job, "--out", tmp_path / "plan.xlsx")
    require_well_formed(tmp_path / "plan.xlsx")
    run(*job, "--evaluate", tmp_path / "plan.xlsx")


@pytest.mark.parametrize("writer", DOCUMENTS)
def test_an_edited_document_needs_force(writer, tmp_path):
    job = WRITERS[writer]
    document = tmp_path / job[-1]
    run(*job, cwd=tmp_path)
    assert run(*job, cwd=tmp_path).stderr == ""
    text = document.read_text()
    for edited in (text + "GRANT\n", text[:-2], text.replace("\n", " \n", 1)):
        document.write_text(edited)
        assert "--force" in run(*job, cwd=tmp_path, code=2).stderr
        assert document.read_text() == edited
    run(*job, "--force", cwd=tmp_path)
    assert list(tmp_path.iterdir()) == [document]


@pytest.mark.parametrize("writer", DOCUMENTS)
def test_a_document_of_a_release_without_checksums_is_replaced_but_kept(writer, tmp_path):
    job = WRITERS[writer]
    document = tmp_path / job[-1]
    run(*job, cwd=tmp_path)
    first, _, rest = document.read_text().split("\n", 2)
    document.write_text(f"{first}\n{rest}")
    assert f"kept as {document.name}.bak" in run(*job, cwd=tmp_path).stderr
    assert (tmp_path / f"{document.name}.bak").read_text() == f"{first}\n{rest}"


def test_a_closed_pipe_loses_no_file(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        done = subprocess.run(
            words(PROGRAM, *WRITERS["folder"]),
            cwd=tmp_path,
            stdout=pipe,
            stderr=subprocess.PIPE,
            timeout=PATIENCE,
        )
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")
    assert (tmp_path / "plan" / "views.csv").exists()


@pytest.mark.parametrize(("disposition", "code"), [(signal.SIG_DFL, 130), (signal.SIG_IGN, 0)])
def test_a_hangup_ends_the_search_with_a_plan_unless_under_nohup(disposition, code, tmp_path):
    job = ("loading", DATA / "loading-30", "--method", "ga", "--time-limit", 30 if code else 1)
    with subprocess.Popen(
        words(PROGRAM, *job, "--out", tmp_path / "plan"),
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, disposition),
    ) as process:
        while process.poll() is None and not (tmp_path / "plan").exists():
            time.sleep(0.01)
        process.send_signal(signal.SIGHUP)
        assert process.wait(PATIENCE) == code
    assert (tmp_path / "plan" / "operations.csv").exists()


def test_the_drafts_of_a_killed_run_are_removed(tmp_path):
    with subprocess.Popen(["true"]) as ended:
        pass
    live = tmp_path / f".plan.html.{os.getpid()}.part"
    for name in ("plan.html", "views.csv", ".fabevo-files"):
        (tmp_path / f".{name}.{ended.pid}.part").touch()
    live.touch()
    run(*WRITERS["page"], "--out", ".", cwd=tmp_path)
    assert list(tmp_path.glob(".*.part")) == [live]
