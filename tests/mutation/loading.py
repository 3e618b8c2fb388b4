"""Keeps the project's compiled modules, to import them anew quickly, one mutated."""

from importlib.machinery import SourceFileLoader
import sys

OUR_PACKAGES = ("custom_components", "tests")
_codes = {}


def keep_compiled_code():
    from_disk = SourceFileLoader.get_code

    def get_code(loader, name):
        if not name.startswith(OUR_PACKAGES):
            return from_disk(loader, name)
        if loader.path not in _codes:
            _codes[loader.path] = from_disk(loader, name)
        return _codes[loader.path]

    SourceFileLoader.get_code = get_code


def forget_modules(mutated_code):
    """Have the project's modules run again at their next import."""
    for name in [each for each in sys.modules if each.startswith(OUR_PACKAGES)]:
        del sys.modules[name]
    if mutated_code:
        _codes[mutated_code.co_filename] = mutated_code
