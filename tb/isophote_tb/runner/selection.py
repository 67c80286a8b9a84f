"""Turns a request into the builds to simulate. A mistake in it costs no simulation."""

import re
from collections.abc import Sequence
from pathlib import Path

from isophote_rtl import Library
from isophote_rtl.front_end import Elaboration
from isophote_tb.binding import Binding
from isophote_tb.block import VideoBlock, parameter_text, parse_parameters
from isophote_tb.design.dut_file import Dut, read_dut
from isophote_tb.design.own_rtl import OwnRtl, read_folders, vhdl_files
from isophote_tb.design.port_expressions import Ports
from isophote_tb.design.sources import Sources
from isophote_tb.design.wiring import VideoPorts, Wiring
from isophote_tb.runner.catalogue import (
    Case,
    Entry,
    cases_of,
    describe_reference,
    load_blocks,
    load_file,
    typed_case,
)
from isophote_tb.runner.request import Request
from isophote_tb.runner.simulators import SIMULATORS
from isophote_tb.runner.tool import ToolError

_IDLE_SIDE_BAND = re.compile(r".*_t(id|dest|strb)")


class Selection:
    """The simulator, the user's RTL if there is any, and the cases."""

    def __init__(self, request: Request) -> None:
        self._request, self.library = request, Library.read()
        self.notes: list[str] = []
        self._dut = dut = read_dut(request.dut) if request.dut else None
        entries = self._dut_entries(dut) if dut else self._named_entries()
        self._read_design({dut.top} if dut else {entry.block.top for entry in entries})
        if dut:
            self.cases = [self._bound(dut, case) for case in self._dut_cases(dut, entries[0])]
        else:
            self.cases = [self._fitted(case) for case in self._cases(self._concerned(entries))]
        self._check_pictures()
        if self.own:
            tops = {case.design(self.library).top for case in self.cases}
            self._note("files that were not compiled", self.own.left_out(tops))
            self._note("ignored", self.own.sources.ignored)
        self.notes = list(dict.fromkeys(self.notes))

    def _note(self, label: str, things: Sequence[object]) -> None:
        self.notes += [f"{label}: {', '.join(map(str, things))}"] if things else []

    def _read_design(self, tops: set[str]) -> None:
        request, sources = self._request, Sources()
        if self._dut:
            self._dut.add_to(sources)
        words = [w for pair in request.options for w in (pair[1:] if pair[0][1] == "-" else pair)]
        sources.add_words(words, Path.cwd())
        folder = read_folders(request.rtl, sources)
        vhdl = vhdl_files(sources, folder)
        is_vhdl = vhdl and not (folder and folder.sources) and set(sources.files) <= set(vhdl)
        self.simulator = SIMULATORS[request.simulator or ("ghdl" if is_vhdl else "icarus")]()
        dialect = self.simulator.dialect
        self.own = OwnRtl(sources, folder, dialect, tops) if folder or words or self._dut else None
        if self._has_modules:
            return
        given = [*request.rtl, *sources.lists, *sources.files, *filter(None, [request.dut])]
        if given:
            kinds = ".vhd file in it defines an entity" if dialect.vhdl else ""
            raise ToolError(f"{given[0]}: no {kinds or '.v or .sv file in it defines a module'}")
        if request.strict or dialect.vhdl:
            option = "--strict" if request.strict else "--sim ghdl"
            raise ToolError(f"{option} is for your own design; give it with --rtl, -f or --dut")

    @property
    def _has_modules(self) -> bool:
        return bool(self.own and self.own.modules)

    def _named_entries(self) -> list[Entry]:
        request = self._request
        entries = [load_file(path) for path in request.benches]
        return entries + (load_blocks(request.blocks) if request.blocks or not entries else [])

    def _concerned(self, entries: list[Entry]) -> list[Entry]:
        """The benches whose tops may contain one of the user's modules."""
        request, own = self._request, self.own
        for name, _, block, _ in entries:
            if block.top not in self.library.modules and not (own and own.defines(block.top)):
                raise ToolError(f"{name}: no module {block.top}; give its folder to --rtl")
        if not own or not own.modules:
            return entries
        concerned = [e for e in entries if own.modules.keys() & set(own.hierarchy(e.block.top))]
        is_named = request.blocks or request.benches
        if not concerned or (is_named and len(concerned) < len(entries)):
            missed = ", ".join(entry.name for entry in entries if entry not in concerned)
            raise ToolError(
                f"{[*request.rtl, *own.sources.lists, 'your design'][0]}: none of its modules "
                f"({', '.join(own.modules)}) is used by {missed if is_named else 'any block'}; "
                "give yours the names of the reference modules, or bind your top with --dut"
            )
        return concerned

    def _cases(self, entries: list[Entry]) -> list[Case]:
        request = self._request
        # How a user's Verilog refuses bad parameters is the user's business.
        refusals = not self._has_modules and not request.test
        listed = cases_of(entries, request.tier, refusals)
        if not request.cases:
            if request.pictures and not listed:
                names = [e.name for e in load_blocks() if e.block.pictures]
                raise ToolError(f"--pictures is for these blocks alone: {', '.join(names)}")
            return listed
        cases = []
        for text in request.cases:
            typed = _parsed(text)
            having = {case.entry.name for case in listed if case.parameters == typed}
            if not having and len(entries) > 1 and not (request.blocks or request.benches):
                raise ToolError(f"no block lists the case {text}; say with --block which is meant")
            chosen = [entry for entry in entries if entry.name in having or request.blocks]
            cases += [typed_case(entry, typed, self.library) for entry in chosen or entries]
        if not refusals and (illegal := [case for case in cases if case.refused]):
            raise ToolError(f"{illegal[0]}: the block refuses these parameters")
        return cases

    def _fitted(self, case: Case) -> Case:
        """A top of the user's own must have the ports of the module that it replaces."""
        design = case.design(self.library, self.own)
        if not self.own or not self.own.defines(design.top):
            return case
        theirs = self.simulator.describe(design)
        if isinstance(theirs, str):
            return case  # the build will say why, in the simulator's words
        faults = [
            f"parameter {name} not found in {design.top}"
            for name in case.parameters
            if name not in theirs.parameters
        ]
        absent = []
        if not case.entry.file:
            ours = describe_reference(case.entry, case.parameters, self.library).ports
            missing = [name for name in ours if name not in theirs.ports]
            absent = [name for name in missing if name.endswith("_tkeep")]
            faults += [f"the design has no port {name}" for name in missing if name not in absent]
            self._note(f"{design.top} does without", absent)
        ports = theirs.ports.items()
        binding = Binding(
            outputs=[name for name, port in ports if port.direction == "output" and port.bits],
            absent=absent,
            ties={
                name: (1 << port.bits) - 1 if name.endswith("strb") else 0
                for name, port in ports
                if port.direction == "input" and _IDLE_SIDE_BAND.fullmatch(name)
            },
        )
        return case._replace(binding=binding, misfit="\n".join(faults) or None)

    def _dut_entries(self, dut: Dut) -> list[Entry]:
        try:
            entries = load_blocks([dut.block])
        except ToolError as error:
            raise dut.error(str(error)) from None
        if self._request.benches or load_blocks(self._request.blocks or [dut.block]) != entries:
            raise dut.error(f"is for the block {dut.block}; leave out --block and --bench")
        return entries

    def _dut_cases(self, dut: Dut, entry: Entry) -> list[Case]:
        if not (self.own and self.own.defines(dut.top)):
            known = ", ".join(self.own.modules if self.own else ())
            raise dut.error(f"its files define no module {dut.top}; they have {known}")
        if self._request.pictures and not entry.block.pictures:
            raise dut.error(f"the block {entry.name} has no test for --pictures")
        texts = self._request.cases or dut.cases
        if not texts and entry.block.quick[0]:
            example = parameter_text(entry.block.quick[0])
            raise dut.error(f'say what the design is meant to be, such as case = "{example}"')
        cases = []
        for text in texts or ["defaults"]:
            try:
                typed = _parsed(text)
                pixels = typed.pop("PIXELS", None)
                case = typed_case(entry, typed, self.library)
            except ToolError as error:
                raise dut.error(str(error)) from None
            if case.refused:
                raise dut.error(f"the block {entry.name} refuses {text}")
            if pixels not in (None, dut.pixels):
                raise dut.error(f"the block has no PIXELS; say pixels = {pixels} on its own line")
            cases.append(case)
        return cases

    def _bound(self, dut: Dut, case: Case) -> Case:
        ours = describe_reference(case.entry, case.parameters, self.library)
        meant = {name: value for name, value in ours.parameters.items() if value is not None}
        vhdl = self.simulator.dialect.vhdl
        own_top = dut.top.lower() if vhdl else dut.top, dut.top_parameters(meant, vhdl)
        case = case._replace(own_top=own_top)
        theirs = self._described(dut, case)
        block, video = case.entry.block, VideoPorts({}, set())
        if isinstance(block, VideoBlock):
            bits = block.pixel_bits(meant)
            video = VideoPorts(bits, bits.keys() - set(block.scanned))
        wiring = Wiring(dut, ours.ports, Ports(theirs.ports), video)
        self.notes += wiring.notes
        return case._replace(binding=wiring.binding)

    def _described(self, dut: Dut, case: Case) -> Elaboration:
        theirs = self.simulator.describe(case.design(self.library, self.own))
        if isinstance(theirs, str):
            raise dut.error(f"the ports of {dut.top} cannot be read:\n{theirs}")
        for name in dut.parameters:
            if name not in theirs.parameters:
                known = ", ".join(theirs.parameters) or "none"
                raise dut.error(f"{dut.top} has no parameter {name} to set; it has {known}")
        return theirs

    def _check_pictures(self) -> None:
        for path in self._request.pictures:
            from isophote.picture.files import read
            from isophote_tb.stimulus import picture_misfit

            form = read(path).format
            for case in self.cases:
                pair = 2 if case.parameters.get("CHROMA") == 420 else 1
                pixels = max([pair, *case.binding.pixels.values()])
                misfit = picture_misfit(form, {**case.parameters, "PIXELS": pixels})
                if misfit and isinstance(case.entry.block, VideoBlock):
                    raise ToolError(f"{path} {misfit}: {case}; --case chooses another build")


def _parsed(text: str) -> dict[str, int | str]:
    try:
        return parse_parameters(text)
    except ValueError as error:
        raise ToolError(f"the case {error}") from None
