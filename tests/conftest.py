import pytest
from shapes import SETTINGS

import quatsubdiv as qs


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail if any test is skipped")


def pytest_sessionfinish(session):
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and session.config.getoption("no_skips"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(params=[qs.scheme(name, **values) for name, values in SETTINGS], ids=str)
def any_scheme(request):
    return request.param
