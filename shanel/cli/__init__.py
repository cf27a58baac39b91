"""The command line: it parses, calls the API and prints."""

import gc
import sys

from shanel.cli import analyses as analyses
from shanel.cli import calibrating as calibrating
from shanel.cli import comparing as comparing
from shanel.cli import decisions as decisions
from shanel.cli import export as export
from shanel.cli import plot as plot
from shanel.cli import ranking as ranking
from shanel.cli import reporting as reporting
from shanel.cli import screen as screen
from shanel.cli import uncertainty as uncertainty
from shanel.cli.commands import app
from shanel.cli.streams import tolerate_any_text
from shanel.errors import BudgetError, InputError

_BAD_INPUT, _FAILURE = 2, 1
_OUT_OF_MEMORY = (
    "The computer ran out of memory. Close other programs, choose larger cells in catchment.grid, "
    "or run fewer substances, scenarios or sub-steps."
)


def main() -> None:
    tolerate_any_text()
    gc.set_threshold(200_000)  # the libraries make a million objects, and next to no garbage
    try:
        app(prog_name="shanel")
    except (InputError, BudgetError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(_BAD_INPUT if isinstance(error, InputError) else _FAILURE)
    except MemoryError:
        print(f"Error: {_OUT_OF_MEMORY}", file=sys.stderr)
        sys.exit(_FAILURE)
    finally:
        gc.freeze()  # spares a last search through them at exit
