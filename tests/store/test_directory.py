import os
import time
from pathlib import Path

from service.store.backend import ABANDONED_SECONDS, Timing
from service.store.directory import DirectoryBackend
from tests.production.apps import PATIENT, replica
from tests.support import IRIS, ok, refusal, wait_until


def age(path, seconds):
    os.utime(path, (time.time() - seconds,) * 2)


def test_a_sweep_clears_abandoned_writes_and_nothing_that_is_not_ours(tmp_path):
    key = "a" * 64
    for name in (f"{key}.old.partial", "download.partial", "notes.biplot", f"{key}.txt"):
        (tmp_path / name).touch()
        age(tmp_path / name, ABANDONED_SECONDS + 60)
    (tmp_path / f"{key}.new.partial").touch()
    DirectoryBackend(str(tmp_path), Timing(PATIENT, retention=1)).sweep()
    left = {path.name for path in tmp_path.iterdir()}
    assert left == {"download.partial", "notes.biplot", f"{key}.txt", f"{key}.new.partial"}


def test_a_model_is_synced_before_it_is_named_and_its_name_before_the_answer(tmp_path, monkeypatch):
    steps, replace = [], Path.replace
    monkeypatch.setattr(os, "fsync", lambda file: steps.append(os.fstat(file).st_ino))
    monkeypatch.setattr(Path, "replace", lambda *paths: (steps.append("rename"), replace(*paths)))
    DirectoryBackend(str(tmp_path), Timing(PATIENT)).write("a" * 64, [b"model"])
    (file,) = tmp_path.iterdir()
    assert steps == [file.stat().st_ino, "rename", tmp_path.stat().st_ino]


def test_models_are_kept_for_ever_unless_retention_is_set(tmp_path):
    with replica(tmp_path, cache_bytes=0) as client:
        path = client.post("/fit", content=IRIS).headers["location"]
        (file,) = tmp_path.iterdir()
        age(file, 10**9)
        ok(client.get(path))
    with replica(tmp_path, retention_seconds=3600) as client:
        refusal(client.get(path), "model_not_found", 404)
        wait_until(lambda: not file.exists(), "the sweep at start-up")


def test_a_refit_renews_a_model_and_a_read_does_not(tmp_path):
    with replica(tmp_path, cache_bytes=0, retention_seconds=3600) as client:
        path = client.post("/fit", content=IRIS).headers["location"]
        (file,) = tmp_path.iterdir()
        age(file, 3000)
        aged = file.stat().st_mtime
        ok(client.get(path))
        assert file.stat().st_mtime == aged
        assert client.post("/fit", content=IRIS).status_code == 200
        assert file.stat().st_mtime > aged + 2990


def test_other_users_cannot_list_the_keys_in_a_new_store(tmp_path):
    DirectoryBackend(str(tmp_path / "new/models"), Timing(1)).check()
    assert (tmp_path / "new/models").stat().st_mode & 0o077 == 0
