import pytest

from itocheck.files import OutputError, replacing, write_file


def test_a_file_is_written_as_utf8_in_a_new_folder(tmp_path):
    write_file(tmp_path / "new folder" / "out.txt", "σ\n")
    assert [path.read_bytes() for path in (tmp_path / "new folder").iterdir()] == [b"\xcf\x83\n"]


def test_only_force_overwrites(tmp_path):
    path = tmp_path / "mine.txt"
    path.write_text("mine")
    with pytest.raises(OutputError, match="--force"):
        write_file(path, "new")
    assert path.read_text() == "mine"
    write_file(path, "new", force=True)
    assert path.read_text() == "new"


def test_an_interrupted_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path, force=True) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"out.csv": "old"}


def test_a_file_that_appears_meanwhile_is_kept(tmp_path):
    path = tmp_path / "out.csv"
    with pytest.raises(OutputError), replacing(path) as draft:
        draft.write_text("ours")
        path.write_text("theirs")
    assert path.read_text() == "theirs"


def test_unusable_paths_are_explained(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(OutputError, match="is a folder"):
        write_file(tmp_path, "", force=True)
    with pytest.raises(OutputError, match="is not a folder"):
        write_file(tmp_path / "file" / "below", "")
    with pytest.raises(OutputError, match="cannot write"):
        write_file(tmp_path / ("long" * 200), "")
