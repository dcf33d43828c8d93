# Blender's bpy wheel exists for Python 3.11 (Blender 4.5) and 3.13 (Blender 5.2).
PYTHON ?= python3
VERSION := $(shell $(PYTHON) -c "import sys; print(*sys.version_info[:2], sep='.')")
VENV := .venv-$(VERSION)
LINT := .venv-lint
# Blender gets settings of its own, so that yours stay as they are.
BLENDER := BLENDER_USER_RESOURCES=$(CURDIR)/build/settings-$(VERSION) $(VENV)/bin/python
LIBRARIES := libgl1 libsm6 libice6 libx11-6 libxext6 libxfixes3 libxi6 libxrender1 libxkbcommon0

.PHONY: test demo gallery bench lint setup libraries extension

test: setup
	$(VENV)/bin/python -m pytest -q --no-skips $(PYTEST_OPTIONS)

demo gallery: extension
	$(BLENDER) examples/$@.py $(ZIP) out

bench: extension
	$(VENV)/bin/python benchmarks/engine_speed.py
	$(BLENDER) benchmarks/modifier_speed.py $(ZIP)
	$(BLENDER) benchmarks/fit_speed.py $(ZIP)
	$(BLENDER) benchmarks/refine_speed.py $(ZIP)
	$(BLENDER) benchmarks/scene_speed.py $(ZIP)
	$(VENV)/bin/python benchmarks/first_use.py $(ZIP)

# Needs Python 3.13, for NumPy's newest type hints. mypy reaches the engine through its link.
lint: $(LINT)/installed
	$(LINT)/bin/ruff check .
	$(LINT)/bin/ruff format --check .
	$(LINT)/bin/mypy quatsubdiv_addon build.py
	MYPYPATH=$(LINT)/typing $(LINT)/bin/mypy --follow-imports=silent examples benchmarks

ZIP = dist/quatsubdiv-$(shell sed -n 's/^version = "\(.*\)"/\1/p' blender_manifest.toml).zip

extension: setup
	$(VENV)/bin/python build.py
	@mkdir -p build/settings-$(VERSION)

setup: $(VENV)/installed
	@$(VENV)/bin/python -c "import bpy" 2>/dev/null || $(MAKE) --no-print-directory libraries

libraries:
	@if [ "$$(id -u)" = 0 ] && command -v apt-get >/dev/null; then \
		apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y $(LIBRARIES) >/dev/null; \
	else \
		echo "Blender cannot start. On Debian or Ubuntu: sudo apt-get install $(LIBRARIES)"; exit 1; \
	fi

$(VENV)/installed: pyproject.toml
	@case $(VERSION) in 3.11|3.13) ;; *) \
		echo "Blender needs Python 3.11 or 3.13, not $(VERSION). Try: make PYTHON=python3.13"; exit 1;; esac
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --no-compile --editable ".[test,blender]"
	@touch $@

$(LINT)/installed: pyproject.toml
	$(PYTHON) -m venv $(LINT)
	$(LINT)/bin/python -m pip install --quiet --no-compile --editable ".[lint]"
	@mkdir -p $(LINT)/typing && ln -sfn ../../engine $(LINT)/typing/quatsubdiv
	@touch $@
