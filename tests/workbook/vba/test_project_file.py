"""The VBA project of each file that we write, against [MS-OVBA] and against one that Excel saved."""

import io
import re
import struct
import subprocess
import sys
import zipfile
from importlib.resources import files

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyopenvba import check_file
from pyopenvba.cfb import CFB
from pyopenvba.vba import decompress

from xlcovid.hosts.excel import _addin
from xlcovid.workbook.vba.project_file import compressed
from xlcovid.workbook.vba.words import DIALOGS

GUID = r"\{[0-9A-F]{8}(-[0-9A-F]{4}){3}-[0-9A-F]{12}\}"
# The grammars of section 2.3.1, and of 2.3.4.2 as the records' ids in hexadecimal.
PROJECT = (
    rf'ID="{GUID}"\n(Document=\w+/&H[0-9A-F]{{8}}\n|Module=\w+\n)+Name="\w+"\nHelpContextID="0"\n'
    r'VersionCompatible32="393222000"\nCMG="[0-9A-F]{22,28}"\nDPB="[0-9A-F]{16,}"\nGC="[0-9A-F]{16,22}"\n\n'
    rf"\[Host Extender Info\]\n&H00000001={GUID};VBE;&H00000000\n\n"
    r"\[Workspace\]\n(\w+=(-?\d+, ){4}[CZI]*\n)+"
)
DIRECTORY = (
    "01 (4a )?02 14 03 04 05 40 06 3d 07 08 09 0c 3c (16 3e (0d|0e|33 2f 16 3e 30) )*0f 13 "
    "(19 47 1a 32 1c 48 31 1e 2c (21|22) (25 )?(28 )?2b )+10"
)
OURS = {
    "daily": ("demo.xlsm", "demo"),
    "weekly": ("weekly.xlsm", "demo", "--period", "week"),
    "add-in es": None,
    "add-in en": None,
}


class Project:
    def __init__(self, path):
        self.path = path
        with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as package:
            self.file = CFB.from_bytes(package.read("xl/vbaProject.bin"))
            hosts = [
                name
                for name in package.namelist()
                if re.fullmatch(r"xl/(workbook|worksheets/\w+)\.xml", name)
            ]
            # A sheet that was added afterwards has none, as one that Excel adds while its editor is closed.
            named = (
                re.search(rb'<(?:workbook|sheet)Pr [^>]*codeName="(\w+)"', package.read(name))
                for name in hosts
            )
            self.code_names = [found[1].decode() for found in named if found]
        self.properties = self.file.get_stream("PROJECT").decode()
        self.records, rest = [], decompress(self.stream("dir"))
        while rest:
            kind, size = struct.unpack_from("<HI", rest)
            size += 2 * (kind == 0x09)  # the version's size field leaves out its minor part
            self.records.append((kind, rest[6 : 6 + size]))
            rest = rest[6 + size :]
        self.offsets = [int.from_bytes(offset, "little") for offset in self.each(0x31)]
        self.sources = {
            name.decode(): decompress(self.stream(stream.decode())[offset:]).decode("cp1252")
            for name, stream, offset in zip(self.each(0x19), self.each(0x1A), self.offsets, strict=True)
        }

    def stream(self, name):
        return self.file.get_stream_in_storage("VBA", name)

    def each(self, *kinds):
        return [content for kind, content in self.records if kind in kinds]

    def attributes(self, module):
        return re.findall(r"^Attribute (?!VB_Name).*", self.sources[module], re.MULTILINE)

    def decrypted(self, key):
        """Section 2.4.3.3."""
        seed, version, project_key, *rest = encrypted = bytes.fromhex(
            re.search(rf'{key}="(\w+)"', self.properties)[1]
        )
        assert seed ^ version == 2
        assert seed ^ project_key == sum(re.search('ID="(.*?)"', self.properties)[1].encode()) % 256
        plain = [seed ^ project_key]
        for at, byte in enumerate(rest, 1):
            plain.append(byte ^ (encrypted[at] + plain[-1]) % 256)
        return bytes(plain[1 + (seed & 6) // 2 + 4 :])


@pytest.fixture(scope="module")
def excels():
    """Excel saved this one, which comes with xlwings."""
    return Project(files("xlwings") / "quickstart.xlsm")


@pytest.fixture(scope="module", params=OURS)
def ours(request, built, tmp_path_factory):
    if command := OURS[request.param]:
        return Project(built(*command))
    path = tmp_path_factory.mktemp("addin") / "xlcovid.xlam"
    path.write_bytes(_addin(request.param[-2:]))
    return Project(path)


def test_the_streams_follow_the_specification_and_agree(ours, excels):
    for project in (excels, ours):
        assert re.fullmatch(PROJECT.replace(r"\n", r"\r\n"), project.properties)
        assert re.fullmatch(DIRECTORY, " ".join(f"{kind:02x}" for kind, _ in project.records))
        assert [project.decrypted(key) for key in ("CMG", "DPB", "GC")] == [bytes(4), b"\0", b"\xff"]
        declared = {name: kind for kind, name in re.findall(r"(Document|Module)=(\w+)", project.properties)}
        kinds = [
            {0x21: "Module", 0x22: "Document"}[kind] for kind, _ in project.records if kind in (0x21, 0x22)
        ]
        assert declared == dict(zip(project.sources, kinds, strict=True))
        assert sorted(project.code_names) == sorted(name for name in declared if declared[name] == "Document")
        assert project.each(0x0F) == [struct.pack("<H", len(declared))]
        assert [name.decode("utf-16-le") for name in project.each(0x47)] == list(project.sources)
        assert set(project.file.list_streams_in_storage("VBA")) == {"dir", "_VBA_PROJECT", *declared}
        names = (f"{name}\0".encode() + f"{name}\0".encode("utf-16-le") for name in declared)
        assert project.file.get_stream("PROJECTwm") == b"".join(names) + b"\0\0"
        for name, source in project.sources.items():
            assert source.startswith(f'Attribute VB_Name = "{name}"\r\n')
            assert not re.search(r"(?<!\r)\n", source)


def test_each_module_has_the_attributes_that_excel_gives_its_kind(ours, excels):
    for name in ours.sources:
        like = name if name == "ThisWorkbook" else "Sheet1" if name in ours.code_names else "Module1"
        assert ours.attributes(name) == excels.attributes(like), name


def test_there_is_no_cache_for_excel_to_trust(ours):
    assert re.fullmatch(rb"\xcc\x61\xff\xff\0..", ours.stream("_VBA_PROJECT"))
    assert (set(ours.offsets), set(ours.each(0x13, 0x2C))) == ({0}, {b"\xff\xff"})
    assert check_file(ours.path).issues == ()


def test_the_code_keeps_within_the_editors_limits(ours):
    for source in ours.sources.values():
        assert max(map(len, source.splitlines())) <= 1023
        assert not re.search(r"( _\r\n.*){25}", source)
        assert max(map(len, re.split("End (?:Sub|Function)", source))) < 40_000  # compiled, 64 KB at most


@pytest.mark.parametrize("ours", ["daily", "add-in en"], indirect=True)
def test_the_code_compiles(ours):
    checked = subprocess.run(
        [sys.executable, "-m", "pyvbaanalysis", ours.path], capture_output=True, check=False
    )
    assert checked.returncode == 0, checked.stdout


@pytest.mark.filterwarnings("ignore")  # of oletools' use of pyparsing
@pytest.mark.parametrize("ours", ["daily", "weekly"], indirect=True)
def test_a_workbooks_macros_neither_write_files_nor_start_programs_as_mail_filters_judge(ours):
    from oletools.mraptor import MacroRaptor

    raptor = MacroRaptor("\n".join(ours.sources.values()))
    raptor.scan()
    assert (raptor.get_flags(), raptor.suspicious) == ("A--", False)


def test_the_english_messages_do_not_look_like_commands():
    assert not [text.en for text in DIALOGS.values() if re.search(r"(?i)\b(run|call|shell)\b", text.en)]


@given(st.lists(st.sampled_from([b"Dim ", b"x", b" As Long\r\n", b"\0" * 700, b"\xff\xfe"]), max_size=900))
def test_compression_is_undone_by_another_reader(pieces):
    content = b"".join(pieces)[:10_000]
    assert decompress(compressed(content)) == content
