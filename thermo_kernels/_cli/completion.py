"""The command `completion`.

Its scripts hold every word themselves. Click's own completion would start this program, which takes a second, each
time that Tab is pressed.
"""

import re
from collections.abc import Iterator, Mapping

import click

from .._api.coolants.names import coolants
from .._api.names import MODELS, fluids
from .._api.recipes import natural_gases
from .._loading.blends.binary_parameters import GERG
from .._loading.reference_states import REFERENCES
from .media import HUMID_AIR

_PROGRAM = "thermo-kernels"
_WITHOUT_FLUID_ARGUMENT = ("eval", "co2-o2", "completion")
Commands = Mapping[str, click.Command]

_BASH = """\
_thermo_kernels() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} command=${COMP_WORDS[1]} words=
    local fluids="%(fluids)s"
    if [ "$COMP_CWORD" -eq 1 ]; then
        words="%(commands)s"
    else
        case "$command $before $word" in
%(cases)s
        esac
    fi
    COMPREPLY=($(echo "$words" | tr ' ' '\\n' | WORD="$word" awk \\
        'NF && tolower(substr($0, 1, length(ENVIRON["WORD"]))) == tolower(ENVIRON["WORD"])'))
}
complete -o default -F _thermo_kernels thermo-kernels"""

_ZSH = """\
_thermo_kernels() {
    local fluids="%(fluids)s" candidates="$words[2] $words[CURRENT-1] $words[CURRENT]" offered=
    if (( CURRENT == 2 )); then
        offered="%(commands)s"
    else
        case "$candidates" in
%(cases)s
        esac
    fi
    compadd -M 'm:{a-zA-Z}={A-Za-z}' -- ${=offered} || _files
}
compdef _thermo_kernels thermo-kernels"""


def _fluid_names() -> str:
    """Brackets do not matter in a name, so they are left out, as are names that a shell would need quotes for."""
    names = [*(name for info in fluids() for name in (info.name, *info.aliases)), *natural_gases()]
    names += [HUMID_AIR, *(name.replace(" ", "-") for info in coolants() for name in (info.code, *info.aliases))]
    plain = (re.sub("[()]", "", name) for name in names)
    spellings: dict[str, str] = {}
    for name in (name for name in plain if re.fullmatch(r"[\w-]+", name, re.ASCII)):
        spellings.setdefault(name.casefold(), name)
    return " ".join(spellings.values())


def _options(command: click.Command) -> list[click.Option]:
    return [parameter for parameter in command.params if isinstance(parameter, click.Option)]


def _values(option: click.Option) -> str:
    """The words that may follow the option. With none, the shell offers files."""
    if isinstance(option.type, click.Choice):
        return " ".join(option.type.choices)
    known = {"--fluid": "$fluids", "--model": " ".join([*MODELS, GERG]), "--reference": " ".join(REFERENCES)}
    return known.get(option.opts[0], "")


def _cases(commands: Commands, variable: str) -> Iterator[str]:
    """The branches of a `case` on the command, the word before the cursor and the word at it."""
    for name, command in commands.items():
        for option in (x for x in _options(command) if not x.is_flag):
            patterns = " | ".join(f'"{name} {flag} "*' for flag in option.opts)
            yield f'{patterns}) {variable}="{_values(option)}" ;;'
        flags = " ".join(flag for option in _options(command) for flag in option.opts)
        yield f'"{name} "*" -"*) {variable}="{flags} --help" ;;'
        if name not in _WITHOUT_FLUID_ARGUMENT:
            yield f'"{name} "*) {variable}="$fluids" ;;'


def _fish_lines(commands: Commands) -> Iterator[str]:
    names = _fluid_names()
    yield f"complete -c {_PROGRAM} -f -n __fish_use_subcommand -a '{' '.join(commands)}'"
    for name, command in commands.items():
        start = f"complete -c {_PROGRAM} -n '__fish_seen_subcommand_from {name}'"
        if name not in _WITHOUT_FLUID_ARGUMENT:
            yield f"{start} -f -a '{names}'"
        for option in _options(command):
            flags = " ".join(f"-l {flag[2:]}" if flag[1] == "-" else f"-s {flag[1:]}" for flag in option.opts)
            values = _values(option).replace("$fluids", names)
            yield f"{start} {flags}" + ("" if option.is_flag else f" -x -a '{values}'" if values else " -r -F")


@click.command()
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def completion(context: click.Context, shell: str) -> None:
    """Print a script with which Tab completes commands, options and fluids.

    Save it once, and again after an upgrade. Then load it from your shell's start-up file.

    \b
    Examples:
      thermo-kernels completion bash > ~/.thermo-kernels.bash
      echo 'source ~/.thermo-kernels.bash' >> ~/.bashrc
      thermo-kernels completion fish > ~/.config/fish/completions/thermo-kernels.fish
    """
    commands: Commands = context.find_root().command.commands  # type: ignore[attr-defined]
    if shell == "fish":
        click.echo("\n".join(_fish_lines(commands)))
        return
    template, variable = (_BASH, "words") if shell == "bash" else (_ZSH, "offered")
    cases = "\n".join(" " * 12 + line for line in _cases(commands, variable))
    click.echo(template % {"fluids": _fluid_names(), "commands": " ".join(commands), "cases": cases})
