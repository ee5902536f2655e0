"""What `install` has changed, so that `uninstall` undoes exactly that."""

import contextlib
import json
import re
from collections.abc import Sequence
from pathlib import Path

from xlcovid.data.options import Say
from xlcovid.errors import UserError
from xlcovid.files import settings_folder, write_atomically
from xlcovid.text import message


class Ledger:
    """Each change is written down before it is made, so an interrupted install can be undone too."""

    def __init__(self) -> None:
        self._path = settings_folder() / "xlcovid" / "installed.json"
        self._changes: list[list[str]] = []  # kind, path, detail
        if self._path.exists():
            try:
                self._changes = json.loads(self._path.read_text(encoding="utf-8"))
            except ValueError:
                raise UserError(
                    message(
                        f"{self._path} está dañado: bórrelo y ejecute de nuevo xlcovid install",
                        f"{self._path} is damaged: delete it, and run xlcovid install again",
                    )
                ) from None

    def details(self, kind: str, path: Path) -> list[str]:
        return [detail for *change, detail in self._changes if change == [kind, str(path)]]

    def _note(self, kind: str, path: Path, detail: str = "") -> None:
        if detail not in self.details(kind, path):
            self._changes.append([kind, str(path), detail])
            self._save()

    def _save(self) -> None:
        self._make_folder(self._path.parent)
        write_atomically(self._path, json.dumps(self._changes, indent=1).encode())

    def _make_folder(self, folder: Path) -> None:
        for missing in reversed([each for each in (folder, *folder.parents) if not each.exists()]):
            self._changes.append(["folder", str(missing), ""])
            missing.mkdir()

    def write(self, path: Path, content: bytes) -> None:
        """A file that was there before is kept aside, and comes back on `undo`."""
        self._make_folder(path.parent)
        if not self.details("file", path):
            if path.exists() and path.read_bytes() == content:
                return
            kept = self._path.with_name(f"{path.name}.before") if path.exists() else None
            if kept:
                self._make_folder(kept.parent)
                write_atomically(kept, path.read_bytes())
            self._note("file", path, str(kept or ""))
        if not path.exists() or path.read_bytes() != content:
            write_atomically(path, content)

    def without_our_lines(self, path: Path) -> bytes:
        content = path.read_bytes() if path.exists() else b""
        for line in self.details("line", path):
            content = content.replace(line.encode("latin-1"), b"", 1)
        return content

    def set_lines(self, path: Path, lines: Sequence[bytes]) -> None:
        """Puts our lines, in place of any earlier ones of ours, at the top of a file that is the user's."""
        self._make_folder(path.parent)
        content = b"".join(lines) + self.without_our_lines(path)
        if not path.exists():
            self._note("empty", path)
        for line in lines:
            self._note("line", path, line.decode("latin-1"))
        write_atomically(path, content)
        # A line that is no longer ours may come to be the user's.
        self._changes = [
            [kind, name, detail]
            for kind, name, detail in self._changes
            if (kind, name) != ("line", str(path)) or detail.encode("latin-1") in lines
        ]
        self._save()

    def add_element(self, path: Path, element: str, ours: str, empty: str) -> None:
        """Ends a program's XML file with an element, in place of what the pattern `ours` finds there.

        The program rewrites the file in its own way, so only a pattern finds our part again. `empty` stands
        for a file that is missing.
        """
        self._make_folder(path.parent)
        if not path.exists():
            self._note("empty", path, empty)
        self._note("element", path, ours)
        content = re.sub(ours.encode(), b"", path.read_bytes() if path.exists() else b"") or empty.encode()
        if (end := content.rfind(b"</")) < 0:
            raise UserError(
                message(f"{path} no tiene la forma esperada", f"{path} does not have the usual form")
            )
        write_atomically(path, content[:end] + f"{element}\n".encode() + content[end:])

    def undo(self, say: Say) -> None:
        for kind, name, detail in reversed(self._changes):
            path = Path(name)
            if kind == "file" and detail and Path(detail).exists():
                write_atomically(path, Path(detail).read_bytes())
                Path(detail).unlink()
                say(message(f"se restauró {path}", f"restored {path}"))
            elif kind == "file" and not detail and path.exists():
                path.unlink()
                say(message(f"se quitó {path}", f"removed {path}"))
            elif kind == "line" and path.exists() and (line := detail.encode("latin-1")) in path.read_bytes():
                write_atomically(path, path.read_bytes().replace(line, b"", 1))
                key = detail.partition(",")[0]
                say(
                    message(
                        f"se quitó nuestro ajuste {key} de {path}", f"removed our setting {key} from {path}"
                    )
                )
            elif kind == "element" and path.exists():
                content, found = re.subn(detail.encode(), b"", path.read_bytes())
                if found:
                    write_atomically(path, content)
                    say(message(f"se quitó lo nuestro de {path}", f"removed our part of {path}"))
            elif kind == "empty" and path.exists() and path.read_bytes() == detail.encode():
                path.unlink()
        self._path.unlink(missing_ok=True)
        for kind, name, _ in reversed(self._changes):
            if kind == "folder":
                with contextlib.suppress(OSError):  # something else lives there now
                    Path(name).rmdir()
        if not self._changes:
            say(message("no hay nada instalado", "nothing is installed"))
