"""The `reliab` command. Each subcommand is the `command` of the module named after it."""

import sys
import warnings
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import click

from reliab import _core
from reliab._errors import InputError, LimitError, ReliabWarning

_COMMANDS = ("compute", "curve", "residual", "spectrum", "cut", "importance", "report", "info", "devices")

_EXIT_LIMIT, _EXIT_BAD_INPUT, _EXIT_INTERRUPTED = 1, 2, 130


class _Commands(click.Group):
    """Imports only the command that runs."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for name in _COMMANDS if find_spec(f"{__name__}.{name}")]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command


_THREADING = "OpenMP" if _core.HAS_OPENMP else "built without OpenMP: one thread"


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="reliab", message=f"reliab %(version)s ({_THREADING})")
def cli() -> None:
    """How likely is a network to keep working when its links and nodes fail at random?

    \b
    Examples:
      reliab compute topohub:sndlib/germany50 -p 0.99
      reliab compute links.csv -t Berlin -t Paris --max-hops 6
      reliab info links.csv
    """


def main() -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("default", ReliabWarning)
        warnings.showwarning = _show_warning
        sys.exit(_exit_status())


def _exit_status() -> int:
    try:
        return cli.main(prog_name="reliab", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except InputError as error:
        return _fail(str(error), _EXIT_BAD_INPUT)
    except LimitError as error:
        return _fail(str(error), _EXIT_LIMIT)
    except MemoryError:
        return _fail("out of memory", _EXIT_LIMIT)
    except (KeyboardInterrupt, click.Abort):
        return _fail("interrupted", _EXIT_INTERRUPTED)


def _fail(message: str, status: int) -> int:
    click.echo(f"Error: {message}", err=True)
    return status


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {message}", err=True)
