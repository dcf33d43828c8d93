import pytest
from shapes import SETTINGS

import quatsubdiv as qs


@pytest.fixture(params=[qs.scheme(name, **values) for name, values in SETTINGS], ids=str)
def any_scheme(request):
    return request.param
