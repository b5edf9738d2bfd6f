"""Draw the manual's figures and take its screenshot: `python -m docs.images.draw`, in a clone."""

import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image

import ductlab
from benchmarks.serving import PANEL_SERVE, chromium, served
from tests.browser.visitor import Visitor

IMAGES = Path(__file__).parent
#: Their figures are made by the commands that they show.
PAGES = ("jobs/compare-rays-and-pe.md", "jobs/use-a-sounding.md", "reference/maps.md")
PIXELS_PER_CM = 64


def titled(title: str, source: Any, kind: str, **options: Any) -> Any:
    return ductlab.plot(source, kind, **options).opts(title=title, backend="matplotlib")


def primer_figures() -> dict[str, Any]:
    paper = ductlab.Scenario()
    standard, surface, elevated = (
        paper.updated({"atmosphere": {"kind": kind}})
        for kind in ("standard", "surface_duct", "elevated_duct")
    )
    skip = ductlab.Scenario.from_file(ductlab.EXAMPLES / "surface-duct.toml")
    curves = [
        ductlab.solve(scenario.updated({"title": title, "range.stop_km": 80}), "pe")
        for title, scenario in {"10 m duct": paper, "Standard air": standard}.items()
    ]
    return {
        "ducts": (
            titled("Standard air", standard, "profile", ceiling_m=500)
            + titled("Evaporation duct", paper, "profile", ceiling_m=50)
            + titled("Surface-based duct", surface, "profile", ceiling_m=500)
            + titled("Elevated duct", elevated, "profile", ceiling_m=500)
        ).cols(2),
        "factor-and-loss": ductlab.plot(curves, "factor") + ductlab.plot(curves, "loss"),
        "rays-and-field": titled("Rays", skip, "rays", ceiling_m=300, range_km=100)
        + titled("PE", skip, "coverage", ceiling_m=300, quantity="propagation_factor"),
        "where-rays-hold": ductlab.plot(
            ductlab.error_map(paper.updated({"range.stop_km": 80}), ceiling_m=100)
        ),
    }


def keep_small(path: Path) -> None:
    """Save it in the manual at a screen's resolution, in 256 colours."""
    image = Image.open(path)
    scale = PIXELS_PER_CM * 2.54 / image.info["dpi"][0] if "dpi" in image.info else 1
    image = image.convert("RGB").resize((round(scale * image.width), round(scale * image.height)))
    image.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=3).save(IMAGES / path.name, optimize=True)


def main(folder: Path) -> None:
    for name, figure in primer_figures().items():
        ductlab.save_figure(figure, folder / f"{name}.png", width_cm=12 if name == "where-rays-hold" else 18)
    for page in PAGES:
        text = (IMAGES.parent / page).read_text(encoding="utf-8")
        for name, content in re.findall(r"```toml\n# (\S+)\n(.*?)```", text, re.S):
            (folder / name).write_text(content, encoding="utf-8")
        commands = re.findall(r"```sh\n(.*?)```", text, re.S)
        subprocess.run(["bash", "-ec", "".join(commands)], cwd=folder, check=True)
    with served(*PANEL_SERVE, "dashboard") as server, chromium() as browser:
        visitor = Visitor(browser, server.url).open("?referee=true")
        visitor.reads("by modes")
        for plot in ("difference", "grazing_angle"):
            visitor.wait_for_plot(plot)
        visitor.page.screenshot(path=folder / "compare.png")
    for path in folder.glob("*.png"):
        keep_small(path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
