"""Makes Keel a solver of CasADi's: nlpsol("s", "keel", nlp), or opti.solver("keel").

Import this module before those calls. `python -m keel.casadi` compiles the plugin that it loads,
once for each version of CasADi.
"""

import argparse
import pathlib
import sys

from . import _casadi_build

__all__: list[str] = []


def _load() -> None:
    plugin = _casadi_build.plugin_path()
    remedy = f"Run: {sys.executable} -m keel.casadi"
    if not plugin.exists():
        raise ImportError(f"Keel's plugin has not been compiled for this CasADi "
                          f"{_casadi_build.VERSION} and this Keel. {remedy}")
    try:
        _casadi_build.register(plugin)
    except OSError as error:
        raise ImportError(f"Keel's plugin cannot be loaded ({error}). {remedy}") from None


def _main() -> None:
    parser = argparse.ArgumentParser(prog="python -m keel.casadi",
                                     description="Compiles Keel's plugin for the installed CasADi.")
    parser.add_argument("--source", type=pathlib.Path, metavar="ARCHIVE",
                        help="CasADi's source distribution; by default pip fetches it")
    try:
        plugin = _casadi_build.build(parser.parse_args().source)
    except (_casadi_build.SetUpError, OSError) as error:
        sys.exit(f"keel.casadi: {error}")
    print(f"Keel's plugin for CasADi {_casadi_build.VERSION} is ready: {plugin}")


if __name__ == "__main__":
    _main()
else:
    _load()
