import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from benchmarks.serving import CHECKOUT, free_port, listening, served
from pe_compare import pe
from seapath import Scenario
from seapath.bundled import EXAMPLES
from tests.browser.fixtures import LAB_HOST

NGINX_CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {{}}
http {{
    access_log off;
    {temporary_folders}
    server {{ listen 127.0.0.1:{port}; {location} }}
}}
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The command and the environment of a wheel installed away from the checkout."""
    target = tmp_path_factory.mktemp("installed")
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation", "--target"]
    subprocess.run([*pip, target, CHECKOUT], check=True)
    assert not (target / "data").exists()
    return target / "bin" / "ductlab", {"cwd": target.parent, "env": os.environ | {"PYTHONPATH": str(target)}}


def test_the_installed_command_writes_a_report(installed, visitor, tmp_path):
    ductlab, elsewhere = installed
    subprocess.run(
        [ductlab, "report", EXAMPLES / "paper.toml", "-o", tmp_path / "r.html"], check=True, **elsewhere
    )
    visitor.open_report(tmp_path / "r.html").sees("PE", pe.solve(Scenario())["path_loss"].values)


def test_the_manuals_nginx_recipe_with_a_host_name_and_a_password(installed, visit, tmp_path):
    nginx = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if nginx is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("nginx is not installed")
    ductlab, elsewhere = installed
    port = free_port()
    options = ["--prefix", "/ductlab", "--use-xheaders", "--allow-websocket-origin", f"{LAB_HOST}:{port}"]
    with served(ductlab, "serve", *options, "--basic-auth", "a long password", **elsewhere) as app:
        (location,) = re.findall(
            r"```nginx\n(.*?)```", (CHECKOUT / "docs" / "deployment.md").read_text(), re.S
        )
        folders = [
            f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        ]
        (tmp_path / "nginx.conf").write_text(
            NGINX_CONFIGURATION.format(
                port=port,
                location=location.replace("5006", str(app.port)),
                temporary_folders=" ".join(folders),
            )
        )
        with listening([nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"], port) as proxy:
            assert build_opener(ProxyHandler({})).open(f"{proxy.url}/ductlab/liveness").status == 200
            visitor = visit(f"http://{LAB_HOST}:{port}/ductlab").open("?link.frequency_ghz=3", plot=None)
            visitor.page.get_by_label("Name").fill("anyone")
            visitor.page.get_by_label("Password").fill("wrong")
            visitor.click("Sign in")
            visitor.reads("That name or password is not right")
            visitor.page.get_by_label("Name").fill("anyone")
            visitor.page.get_by_label("Password").fill("a long password")
            visitor.click("Sign in")

            visitor.wait_for_plot("path_loss")
            visitor.type("Duct height", "14")
            scenario = Scenario().updated({"link.frequency_ghz": 3, "atmosphere.duct_height_m": 14})
            visitor.sees("PE", loss := pe.solve(scenario)["path_loss"].values)
            visitor.tab("Files")
            visitor.upload("profile", EXAMPLES / "profile.csv")
            visitor.reads("Use this profile")
            visitor.open_report(Path(visitor.download(tmp_path, "Report"))).sees("PE", loss)
        assert app.tracebacks() == []
