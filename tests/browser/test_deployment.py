import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest

from benchmarks.serving import CHECKOUT, free_port, listening, served
from pe_compare import pe
from seapath import Scenario
from seapath.bundled import EXAMPLES
from seapath.readers.text import SIZE_LIMIT_BYTES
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
            r"```nginx\n(.*?)```", (CHECKOUT / "docs/jobs/run-a-lab-server.md").read_text(), re.S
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
            visitor.upload(EXAMPLES / "profile.csv")
            visitor.reads("Use this profile")
            report = Path(visitor.download(tmp_path, "Report"))
            visitor.page.get_by_label("Sign out").click()
            visitor.reads("You have signed out")
            assert visitor.page.evaluate("sessionStorage.length") == 0
            visitor.open(plot=None).reads("Password")
            visitor.open_report(report).sees("PE", loss)
        assert app.tracebacks() == []


def test_a_password_a_cookie_secret_and_two_processes(installed):
    ductlab, elsewhere = installed
    options = ["--basic-auth", "a long password", "--cookie-secret", "x" * 32, "--num-procs", "2"]
    with served(ductlab, "serve", *options, "--liveness", **elsewhere) as app:
        fetch = build_opener(ProxyHandler({}), HTTPCookieProcessor()).open
        assert json.load(fetch(f"{app.url}/liveness?endpoint=/dashboard")) == {"/dashboard": True}
        login = fetch(f"{app.url}/dashboard")
        assert "/login" in login.url
        form = {"username": "anyone", "password": "a long password"}
        page = fetch(login.url, urlencode(form).encode()).read().decode()
        sheets = set(re.findall(r"static/extensions/panel-material-ui/[\w./-]+\.css", page))
        assert sheets
        # Either process may answer, and only one of them has built a page.
        assert {fetch(f"{app.url}/{sheet}").status for sheet in sheets for _ in range(10)} == {200}
        assert app.tracebacks() == []


def test_the_page_takes_the_largest_file_that_the_command_line_does(visitor, tmp_path):
    visitor.open("?view=files", plot=None)
    for size, answer in ((SIZE_LIMIT_BYTES + 1, ".bin is too large"), (32_500_000, "was not used")):
        (tmp_path / f"{size}.bin").write_bytes(b"\0" * size)
        visitor.upload(tmp_path / f"{size}.bin")
        visitor.reads(answer)
