"""Chromium and pdflatex, as a reader would use them. A missing program skips a test, but fails it in CI."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)

# Runs in a copy of each page, with every folded part open.
_INSPECTOR = """<script>addEventListener("load", () => {
  const all = selector => [...document.querySelectorAll(selector)];
  all("details").forEach(details => details.open = true);
  const root = document.documentElement, top = node => node.getBoundingClientRect().top;
  parent.postMessage({
    page: location.pathname.split("/").pop(),
    width: innerWidth,
    overflow: root.scrollWidth - root.clientWidth,
    clipped: all(".formula, td, th, pre").filter(e => e.scrollWidth > e.clientWidth + 1)
      .map(e => e.textContent),
    broken_images: all("img").filter(image => !image.naturalWidth).map(image => image.src),
    narrowest_image: Math.min(9999, ...all("img").map(image => image.clientWidth)),
    fractions: all("mfrac").length,
    unstacked: all("mfrac").filter(f => top(f.children[0]) >= top(f.children[1])).length,
    scripts: all("script").length - 1,
    text: document.body.innerText.replace(/[^\\x20-\\x7e]+/g, " "),
  }, "*");
});</script>"""
_COLLECTOR = """<pre id="found"></pre><script>const pages = []; addEventListener("message", event => {
  pages.push(event.data); found.textContent = JSON.stringify(pages);
});</script>"""


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        stop = pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip
        stop(f"{names[0]} is not installed")
    return found


def chromium(scratch, *arguments):
    command = [program("chromium", "chromium-browser", "google-chrome"), *_FLAGS.split()]
    command += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command += [f"--user-data-dir={scratch / 'profile'}", *arguments]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=600, check=True).stdout


def inspect_site(site, scratch, widths=(1280, 360)):
    """What a browser makes of each page at each width. Frames give widths below that of any window."""
    copy = shutil.copytree(site, scratch / "inspected")
    pages = sorted(copy.glob("*.html"))
    for page in pages:
        page.write_bytes(page.read_bytes() + _INSPECTOR.encode())
    frames = [f'<iframe src="{p.as_uri()}" width="{w}" height="800"></iframe>' for p in pages for w in widths]
    harness = scratch / "harness.html"
    harness.write_text(_COLLECTOR + "".join(frames), encoding="utf-8")
    dom = chromium(scratch, "--virtual-time-budget=60000", "--dump-dom", harness.as_uri())
    views = json.loads(html.unescape(re.search(r'<pre id="found">(.*?)</pre>', dom, re.S)[1]))
    assert len(views) == len(frames), "a page did not load"
    return views


def faults_of(view):
    faults = {key: view[key] for key in ("overflow", "clipped", "broken_images", "unstacked", "scripts")}
    faults["raw TeX"] = re.findall(r"\\[A-Za-z]{2,}|[_^]\{", view["text"])
    faults["failed plots"] = re.findall(r"could not be drawn.{0,120}", view["text"])
    faults["small image"] = view["narrowest_image"] < 300
    return {f"{view['page']} at {view['width']}: {name}": fault for name, fault in faults.items() if fault}


def compile_latex(source, folder):
    """The complaints in pdflatex's log: errors, and lines that run into the margin."""
    (folder / "derivation.tex").write_text(source, encoding="ascii")
    command = [program("pdflatex"), "-interaction=nonstopmode", "-no-shell-escape", "derivation.tex"]
    subprocess.run(command, cwd=folder, capture_output=True, timeout=600, check=False)
    log = (folder / "derivation.log").read_text(encoding="latin-1")
    assert (folder / "derivation.pdf").exists(), log[-2000:]
    return re.findall(r"^(?:! |Overfull \\hbox|Missing character).*", log, re.M)


def pdf_text(folder):
    command = [program("pdftotext"), "derivation.pdf", "-"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=True).stdout
