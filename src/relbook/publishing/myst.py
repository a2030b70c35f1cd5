"""The book's MyST as the plain Markdown that Jupyter reads."""

import ast
import re
import textwrap
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from relbook.publishing import BookError
from relbook.publishing.references import References, numbered

_FENCED = re.compile(
    r"^(?P<indent> *)(?P<fence>(?P<mark>[`:~])(?P=mark){2,})(?!(?P=mark)) *(?:\{(?P<name>[\w:-]+)\})? *"
    r"(?P<title>.*)\n(?P<body>(?s:.*?))^ *(?P=fence)(?P=mark)* *$",
    re.MULTILINE,
)
_OPTION = re.compile(r" *:([\w-]+): *(.*)\n")
_INLINE = re.compile(
    r"\{(?P<role>[a-z][\w:-]*)\}`(?P<content>[^`]+)`"
    r"|(?P<ticks>`+).+?(?P=ticks)"
    r"|\\."
    r"|\$\$(?P<maths>.+?)\$\$(?: *\((?P<label>\S+)\) *$)?"
    r"|\$[^$]+\$"
    r"|(?<!!)\[(?P<text>(?:[^][]|\[[^][]*\])*)\]\((?!\w+://|mailto:)(?P<address>[^()\s]+)\)"
    r"|(?P<unseen>^\(\S+\)= *$\n?|^%[^\n]*\n?)",
    re.DOTALL | re.MULTILINE,
)
_REFERENCES = ("ref", "numref", "doc", "eq", "prf:ref")
_CODE = ("code", "code-block", "eval-rst")


@dataclass
class Converter:
    """Converts the Markdown cells of one page, in order.

    With ``keep_myst`` only what points to other pages changes, so that Sphinx can build the page alone.
    ``cited`` collects the keys of the works that the page cites.
    """

    page: Path
    references: References
    glued: Mapping[str, str]
    keep_myst: bool = False
    counts: Counter[str] = field(default_factory=Counter)
    cited: set[str] = field(default_factory=set)

    def convert(self, text: str) -> str:
        parts, done = [], 0
        for block in _FENCED.finditer(text):
            parts += [self._prose(text[done : block.start()]), self._block(block)]
            done = block.end()
        return "".join([*parts, self._prose(text[done:])])

    def _prose(self, text: str) -> str:
        return _INLINE.sub(self._inline, text)

    def _inline(self, found: re.Match[str]) -> str:
        if found["address"]:
            return self._reference(found["address"], self._prose(found["text"]), found[0])
        if found["role"] in _REFERENCES:
            text, _, address = found["content"].removesuffix(">").rpartition("<")
            return self._reference(address, text.strip(), found[0])
        if found["role"] == "term":
            return found["content"].partition("<")[0].strip()
        if (found["role"] or "").startswith("cite"):
            keys = [key.strip() for key in found["content"].split(",")]
            self.cited.update(keys)
            return self.references.bibliography.citation(found["role"], keys)
        if self.keep_myst:
            return found[0]
        if found["role"]:
            return self._role(found["role"], found["content"])
        if found["label"]:
            return self._equation(found["maths"], found["label"])
        return "" if found["unseen"] else found[0]

    def _reference(self, address: str, text: str, original: str) -> str:
        if address in self.references.bibliography.works:
            self.cited.add(address)
        target = self.references.find(address, self.page)
        if target.page == self.page:
            return original if self.keep_myst else text or target.words
        if text or original.startswith("{prf:ref}"):  # the prose names a proposition's page, as on the site
            return text or target.words
        if target.words.startswith(("(", "Exercise ")):
            return f"{target.words} of “{self.references.titles[target.page]}”"
        return f"“{target.words}”"

    def _role(self, role: str, content: str) -> str:
        if role.startswith("glue"):
            name, _, style = content.partition(":")
            if name not in self.glued:
                raise BookError(
                    f"{self.page.name} shows the number {name!r}, but none of its cells glues it."
                )
            value = ast.literal_eval(self.glued[name])
            return format(int(value) if style.endswith("d") else value, style)
        if role == "math":
            return f"${content}$"
        shown = content.partition("<")[0].strip()
        return f"`{shown.rpartition('.')[2] if shown.startswith('~') else shown}`"

    def _equation(self, maths: str, label: str | None) -> str:
        number = f" \\tag{{{self.references.find(label, self.page).words.strip('()')}}}" if label else ""
        return f"$$\n{maths.strip()}{number}\n$$"

    def _block(self, block: re.Match[str]) -> str:
        name, title, body = block["name"], block["title"], textwrap.dedent(block["body"])
        if not name or (self.keep_myst and name in (*_CODE, "math")):
            return block[0]
        if self.keep_myst:
            return block[0].replace(block["body"], self.convert(block["body"]), 1)
        options = {}
        while option := _OPTION.match(body):
            options[option[1]], body = option[2], body[option.end() :]
        if name == "math":
            plain = self._equation(f"{title}\n{body}", options.get("label"))
        elif name in _CODE:
            plain = f"```{title}\n{body}```"
        else:
            heading = self._heading(name, title)
            plain = "\n\n".join(filter(None, [heading and f"**{heading}**", self.convert(body).strip()]))
        return textwrap.indent(f"\n{plain}\n", block["indent"])

    def _heading(self, name: str, title: str) -> str:
        if number := numbered(name, self.counts):
            return number + (f" ({self._prose(title)})" if title else "")
        kind = name.removeprefix("prf:").removesuffix("-start")
        if kind == "solution":
            return f"Solution to {self.references.find(title.strip(), self.page).words}"
        return self._prose(title.strip()) or (
            "" if kind.endswith(("-end", "epigraph")) else kind.capitalize()
        )
