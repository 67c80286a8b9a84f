"""Describes the public interface, a line for each name and flag, as interface.txt pins it."""

import argparse
import dataclasses
import enum
import importlib
import inspect
from functools import cached_property

from isophote.cli.main import COMMANDS

PACKAGES = ("isophote", "isophote_rtl", "isophote_tb", "isophote_reports", "isophote_fixedpoint")

# What the manual offers from submodules, and the types that public functions return.
DOCUMENTED = {
    "isophote.decoder": "Lines",
    "isophote.recovery": "Loss",
    "isophote.reference": "decode decode_frames encode",
    "isophote.stages": "dither_matrix lift scan_order subgrids unlift",
    "isophote.picture.patterns": "photograph",
    "isophote.inpaint.reference.heat": "steady_state",
    "isophote.inpaint.reference.integrators": "crank_nicolson implicit_euler krylov krylov_bound",
    "isophote.inpaint.reference.multigrid": "Cycling Multigrid",
    "isophote.spectral.reference": "approximate compression_ratio",
    "isophote_fixedpoint.cordic": "rotate to_polar",
    "isophote_fixedpoint.division": "divide divide_small reciprocal",
    "isophote_fixedpoint.fixed": "Fixed",
    "isophote_fixedpoint.formats": "QFormat WidthError signed unsigned",
    "isophote_fixedpoint.jit": "inline kernel",
    "isophote_fixedpoint.magnitude": "bit_length square_root",
    "isophote_fixedpoint.resizing": "resize resizing rounded_format",
    "isophote_fixedpoint.rounding": "Rounding round_half_away round_half_down round_half_even "
    "round_half_odd round_half_to_zero round_half_up round_shift",
    "isophote_fixedpoint.saturation": "Overflow limit require saturate wrap",
    "isophote_tb.payload": "expect_slices send_slices",
    "isophote_tb.stimulus": "drawn real_crop whole_picture",
    "isophote_tb.video": "expect_picture pixel_locator send_picture",
}


def public_names():
    """(module, name) of each."""
    for package in PACKAGES:
        for name in getattr(importlib.import_module(package), "__all__", ()):
            yield package, name
    for module, names in DOCUMENTED.items():
        for name in names.split():
            yield module, name


def signature(function):
    """Without annotations. A default that is no literal shows as an ellipsis."""
    parameters = []
    for parameter in inspect.signature(function).parameters.values():
        default = parameter.default
        if not isinstance(default, type(None) | int | float | str | tuple | type | enum.Enum):
            default = ...
        parameters.append(parameter.replace(annotation=parameter.empty, default=default))
    return str(inspect.Signature(parameters)).replace("Ellipsis", "...")


def describe_class(path, kind):
    if issubclass(kind, enum.Enum):
        yield from (f"{path}.{member.name}" for member in kind)
        return
    if issubclass(kind, BaseException):
        yield f"{path} extends {kind.__base__.__name__}"
    if not issubclass(kind, BaseException) or "__init__" in vars(kind):
        yield path + signature(kind)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    attributes = {*(field.name for field in fields), *getattr(kind, "_fields", ())}
    for base in kind.__mro__:
        for name, member in vars(base).items() if base.__module__.startswith("isophote") else ():
            if isinstance(member, property | cached_property):
                attributes.add(name)
            elif not name.startswith("_") and inspect.isroutine(member) and name not in attributes:
                yield f"{path}.{name}{signature(getattr(kind, name))}"
    yield from (f"{path}.{name}" for name in attributes if not name.startswith("_"))


def describe_name(module, name):
    value, path = getattr(importlib.import_module(module), name), f"{module}.{name}"
    if inspect.isclass(value):
        yield from describe_class(path, value)
    else:
        yield path + (signature(value) if callable(value) else "")


def describe_command(command):
    parser = argparse.ArgumentParser(add_help=False)
    importlib.import_module(f"isophote.cli.{command}").add_arguments(parser)
    positional = []
    for action in parser._actions:
        value = "|".join(map(str, action.choices)) if action.choices else "VALUE"
        shapes = {None: value, 0: "", "?": f"[{value}]", "*": f"[{value}...]", "+": f"{value}..."}
        if not action.option_strings:
            positional.append(shapes[action.nargs])
        for flag in action.option_strings:
            required = " (required)" if action.required else ""
            yield f"$ isophote {command} {flag} {shapes[action.nargs]}".rstrip() + required
    yield " ".join([f"$ isophote {command}", *positional])


def describe():
    lines = {line for public in public_names() for line in describe_name(*public)}
    return lines | {line for command in COMMANDS for line in describe_command(command)}
