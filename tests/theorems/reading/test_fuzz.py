import random

from mangling import loads_cleanly, mangled, seeds


def test_a_damaged_file_gives_a_paper_or_a_clean_report(tmp_path):
    rng, originals, path = random.Random(0), seeds(), tmp_path / "paper.toml"
    for text in originals:
        path.write_text(text, encoding="utf-8")
        assert loads_cleanly(path)
    outcomes = set()
    for _ in range(200):
        path.write_bytes(mangled(rng.choice(originals), rng))
        outcomes.add(loads_cleanly(path))
    assert outcomes == {True, False}
