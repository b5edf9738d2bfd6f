"""Every public function and class has its page, its parameters, its result and an example that runs."""

import doctest
import inspect
import pkgutil
import re
from pathlib import Path

import pytest

API_PAGE = (Path(__file__).parents[2] / "docs" / "reference" / "api.md").read_text(encoding="utf-8")
METHODS = [
    *(
        f"Scenario.{name}"
        for name in ("from_file", "from_toml", "from_dict", "updated", "at_range", "to_toml")
    ),
    "Sites.at",
]


def public_names(package):
    module = pkgutil.resolve_name(package)
    for name in module.__all__:
        if inspect.ismodule(offered := getattr(module, name)):
            yield from public_names(f"{package}.{name}")
        elif callable(offered):
            yield f"{package}.{name}"


# What two packages offer is documented once, under the last of them.
PUBLIC = {
    pkgutil.resolve_name(name): name
    for package in ("seapath", "raytrace", "pe_compare", "ductlab")
    for name in public_names(package)
}
NAMES = [*PUBLIC.values(), *(f"ductlab.{name}" for name in METHODS)]


def section(offered, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", inspect.getdoc(offered), re.M | re.S)
    return found[1] if found else ""


def test_the_api_page_lists_every_public_name():
    assert set(re.findall(r"^   (\w+\.[\w.]+)$", API_PAGE, re.M)) == set(PUBLIC.values())


@pytest.mark.parametrize("name", NAMES)
def test_each_parameter_and_the_result_are_described(name):
    offered = pkgutil.resolve_name(name)
    entries = re.findall(r"^(\S[^:\n]*)(?::.*)?\n    \S", section(offered, "Parameters"), re.M)
    described = set(re.findall(r"\w+", " ".join(entries)))
    if inspect.isclass(offered) and not inspect.isfunction(offered.__init__):
        return  # An exception that takes only its message.
    signature = inspect.signature(offered)
    wanted = {"tables"} if name == "ductlab.Scenario" else set(signature.parameters)  # Keys have their page.
    assert wanted - {"self"} <= described
    if not inspect.isclass(offered) and signature.return_annotation is not None:
        assert section(offered, "Returns")


@pytest.mark.filterwarnings("ignore::ductlab.FileWarning")
@pytest.mark.parametrize("name", NAMES)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = section(pkgutil.resolve_name(name), "Examples")
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted and not failed
