"""Reading Touchstone 1 and 2: check and normalise the text, then let scikit-rf parse a clean copy."""

import io
import math
import re
from array import array
from dataclasses import dataclass, field

import numpy as np
from skrf import Frequency, Network

from .. import networks
from ..arrays import Real, blocks
from ..errors import CoaxError, warn
from ..text import si
from . import values
from .disk import numbered_lines
from .values import HERTZ, LineError, Options

_KEYWORDS = (
    "version",
    "number of ports",
    "two-port data order",
    "number of frequencies",
    "number of noise frequencies",
    "reference",
    "matrix format",
    "mixed-mode order",
    "network data",
    "noise data",
)
_MOST_PORTS = 99
_HIGHEST_UNSTATED = 330e9  # Hz; above this, a file with no unit is far more likely in MHz or Hz than in GHz


@dataclass
class _Rows:
    """One record for each frequency: its text, and the line where it starts."""

    text: list[str] = field(default_factory=list)
    lines: "array[int]" = field(default_factory=lambda: array("q"))
    counts: "array[int]" = field(default_factory=lambda: array("q"))

    def add(self, words: list[str], line: int, *, continues: bool) -> None:
        if continues:
            self.text[-1] += " " + " ".join(words)
            self.counts[-1] += len(words)
        else:
            values.check_count(len(self.text) + 1)
            self.text.append(" ".join(words))
            self.lines.append(line)
            self.counts.append(len(words))

    def split(self, at: int) -> tuple["_Rows", "_Rows"]:
        first, rest = (_Rows(self.text[s], self.lines[s], self.counts[s]) for s in (slice(at), slice(at, None)))
        return first, rest

    def table(self, width: int, what: str) -> Real:
        found = array("d")
        for text, line, count in zip(self.text, self.lines, self.counts, strict=True):
            row = values.numbers(text.split(), line)
            if count != width:
                raise LineError(line, f"{count} values where {what} needs {width}: is the file cut or damaged?")
            found.extend(row)
        return np.array(found).reshape(-1, width)


class _Scan:
    """A file's lines, sorted into their kinds."""

    def __init__(self, text: str) -> None:
        self.options: Options | None = None
        self.keywords: dict[str, tuple[int, str]] = {}
        self.comments: list[str] = []
        self.port_impedances: list[tuple[int, str]] = []
        self.data, self.noise = _Rows(), _Rows()
        self.width: int | None = None
        self._marks: set[str] = set()
        self._section = ""
        self._awaits_options = has_option_line(text)
        for line, content in numbered_lines(text):
            body, mark, comment = content.partition("!")
            if body := (body if body.isascii() else body.translate(values.PLAIN_SIGNS)).strip(" \t,;"):
                self._take(body, line)
            elif mark:
                self._comment(comment.strip(), line)

    def _comment(self, comment: str, line: int) -> None:
        if not self.data.text:
            self.comments.append(comment)
        elif match := re.fullmatch(r"port impedance\s*([-+.\d][-+.\deE\s]*)", comment, re.IGNORECASE):
            self.port_impedances.append((line, match[1]))

    def _take(self, body: str, line: int) -> None:
        if self._section == "begin information":
            self._section = "" if body.lower().startswith("[end information") else self._section
        elif body.upper() in ("BEGIN", "END", "[END]"):
            self._section = self._section if body.upper() == "BEGIN" else "end"
        elif self._section == "end":
            raise LineError(line, "more follows the end of the data: keep one sweep in each file")
        elif body[0] == "#":
            self._option_line(body, line)
        elif body[0] == "[":
            self._keyword(body, line)
        elif self._section == "reference":
            first, so_far = self.keywords["reference"]
            self.keywords["reference"] = first, f"{so_far} {body}"
        elif not self.data.text and _is_title(body, self._awaits_options):
            self.comments.append(body)
        else:
            self._row(self._words(body, line), line)

    def _option_line(self, body: str, line: int) -> None:
        if re.fullmatch(r"#\d{2,10}", body):  # the length that an instrument sends before a block of data
            return
        try:
            options = values.parse_options(body)
        except CoaxError as error:
            if (self._awaits_options or self.options) and not re.search(r"\b(\w?hz|ri|ma|db)\b", body, re.IGNORECASE):
                return self._comment(body[1:].strip(), line)
            raise LineError(line, str(error)) from None
        if options == Options() and (self._awaits_options or self.options):
            return
        if options != self.options and (self.options or self.data.text):
            raise LineError(line, "this option line comes after data or contradicts another: keep one, at the top")
        self.options, self._awaits_options = options, False

    def _keyword(self, body: str, line: int) -> None:
        name, _, value = body[1:].partition("]")
        self._section = name = " ".join(name.lower().replace("_", " ").split())
        if name not in (*_KEYWORDS, "begin information") or name in self.keywords:
            raise LineError(line, f"the keyword [{name:.40}] is unknown or repeated: mend or delete it")
        self.keywords[name] = line, value.strip().lower()
        if name == "network data":
            ports = self.count("number of ports", _MOST_PORTS)
            if ports is None:
                raise LineError(line, "[Number of Ports] is missing: add it above")
            full = self.word("matrix format", "full|upper|lower") in (None, "full")
            self.width = 1 + (2 * ports**2 if full else ports * (ports + 1))
            values.check_count(self.count("number of frequencies") or 0)

    def _words(self, body: str, line: int) -> list[str]:
        body = body.replace(";", " ")
        words = body.split()
        if "," in body:
            decimal = len(words) > 1 and all(re.fullmatch(r"[^,.]+(,[^,.]+)?|[^,]+", word) for word in words)
            words = body.replace(",", "." if decimal else " ").split()
            self._marks.update("," * decimal)
        self._marks.update("." * ("." in body))
        if len(self._marks) > 1:
            raise LineError(line, "the file has both points and commas inside its numbers: use one decimal mark")
        return words

    def _row(self, words: list[str], line: int) -> None:
        if self._section == "noise data":
            return self.noise.add(words, line, continues=False)
        # Version 1 wraps long records, and only a record's first line, with the frequency, has an odd count.
        counts = self.data.counts
        open_ = bool(counts) and (counts[-1] < self.width if self.width else len(words) % 2 == 0)
        if open_ and not self.width and len(counts) > 1 and counts[-1] >= counts[0]:
            open_ = False
        self.data.add(words, line, continues=open_ and counts[-1] <= 2 * _MOST_PORTS**2)

    def word(self, keyword: str, pattern: str) -> str | None:
        line, value = self.keywords.get(keyword, (0, None))
        if value is not None and not re.fullmatch(pattern, value, re.ASCII):
            raise LineError(line, f"[{keyword}] cannot be {value!r:.40}: mend it")
        return value

    def count(self, keyword: str, most: float = math.inf) -> int | None:
        value = self.word(keyword, r"0*[1-9]\d{0,15}")
        if value and int(value) > most:
            raise LineError(self.keywords[keyword][0], f"[{keyword}] is over the limit of {most}")
        return int(value) if value else None


def _is_title(body: str, before_options: bool) -> bool:
    numeric = [values.is_number(word.replace(",", ".")) for word in body.split()]
    return not all(numeric) if before_options else not re.search(r"(^|[\s,;])[-+.]?\d|nan|inf", body, re.IGNORECASE)


def has_option_line(text: str) -> bool:
    """Whether any of the first lines that start with # states options."""
    for match in list(re.finditer(r"^[ \t]*#[^!\n]{0,200}", text[:1_000_000], re.MULTILINE))[:200]:
        try:
            if values.parse_options(match[0]) != Options():
                return True
        except CoaxError:
            continue
    return False


def read(text: str, name: str, stated: Options) -> Network:
    """The Network in a Touchstone file. Options that the caller has `stated` overrule the file's."""
    if all(len(row.split()) in (3, 9) for row in re.findall(r"\n[ \t]*([0-9][^!\n]*)", text[:20_000])[:-1]):
        values.check_rows(text)
    scan = _Scan(text)
    if not scan.data.text:
        raise LineError(text.count("\n") + 1, "the file ends with no data: is it cut, or no sweep at all?")
    ports, data, noise = _layout(scan, name)
    own = scan.options or Options()
    unit, form = stated.unit or own.unit, stated.form or own.form
    table = data.table(scan.width or 1 + 2 * ports**2, f"a {ports}-port")
    values.check_last_value(text, (noise if noise.text else data).lines[-1], name)
    hertz = HERTZ[unit or "ghz"]
    mend = "state them, as in options='MHz S DB R 50'"
    if not unit:
        too_high = table[:, 0] * hertz > _HIGHEST_UNSTATED
        values.refuse(too_high, data.lines, f"with no options the unit is GHz, which makes this absurd: {mend}")
    if form != "ri":
        values.check_magnitudes(table[:, 1::2], data.lines, in_db=form == "db")
    finite = table[:, ::2] if form == "db" else table
    values.refuse(np.abs(finite) > 1e30, data.lines, "a value is infinite or absurd: mend or delete the row")
    order = values.rising(table[:, 0] * hertz, data.lines, name)
    if not (unit and form):
        guess = " and ".join(["GHz"] * (not unit) + ["magnitude with angle"] * (not form))
        warn(f"{name} does not state all its options, so the standard's default is used, {guess}: or {mend}")

    reference = _reference(scan, stated.reference or own.reference, ports, overruled=bool(stated.reference))
    parameter = stated.parameter or own.parameter or "s"
    network = _parse(
        scan, [data.text[i] for i in order], ports, f"{unit or 'ghz'} {parameter} {form or 'ma'}", reference
    )
    values.refuse(~np.isfinite(network.s), [data.lines[i] for i in order], "these values give no S-parameters")
    if scan.port_impedances:
        _set_port_impedances(network, scan, len(data.text), order)
    if noise.text:
        _set_noise(network, noise, hertz, name, normalised=not scan.width)
    network.comments = "\n".join(scan.comments)
    return network


def _layout(scan: _Scan, name: str) -> tuple[int, _Rows, _Rows]:
    """The number of ports, the network's rows and the noise rows."""
    data, noise = scan.data, scan.noise
    if scan.keywords:
        if not scan.width or scan.keywords["network data"][0] > data.lines[0]:
            raise LineError(data.lines[0], "[Network Data] must come before the data of a version 2 file: add it")
        for keyword, rows in (("number of frequencies", data), ("number of noise frequencies", noise)):
            if (declared := scan.count(keyword)) not in (None, len(rows.text)):
                cause = f"[{keyword}] declares {declared}, but there are {len(rows.text)}: is the file cut?"
                raise LineError(scan.keywords[keyword][0], cause)
        ports = scan.count("number of ports") or 0
        if ports == 2 and not scan.word("two-port data order", "12_21|21_12"):
            warn(f"{name} lacks [Two-Port Data Order], so S21 is taken to come before S12")
        if noise.text and ports != 2:
            raise LineError(noise.lines[0], "only a two-port can have noise data: delete it")
        return ports, data, noise
    ports = math.isqrt(data.counts[0] // 2)
    if not ports or data.counts[0] != 1 + 2 * ports**2:
        values.numbers(data.text[0].split(), data.lines[0])
        cause = f"{data.counts[0]} values fit no network (a one-port has 3, a two-port 9): a table needs a header"
        raise LineError(data.lines[0], f"{cause} that names its columns, like 'Frequency (MHz), S21 (dB)'")
    if (suffix := re.search(r"\.[syzgh](\d{1,3})p$", name, re.IGNORECASE)) and int(suffix[1]) != ports:
        warn(f"{name} is named as a {int(suffix[1])}-port, but it is read as the {ports}-port that its columns show")
    end = len(data.counts)
    while ports == 2 and data.counts[end - 1] == 5:
        end -= 1
    if end == len(data.counts) - 1:  # one short row is noise data only at a frequency within the sweep
        f = [values.numbers(data.text[i].split()[:1], data.lines[i])[0] for i in (0, end - 1, end)]
        end += not min(f[:2]) <= f[2] <= max(f[:2])
    return ports, *data.split(end)


def _reference(scan: _Scan, given: list[float], ports: int, *, overruled: bool) -> list[float]:
    line, text = scan.keywords.get("reference", (0, ""))
    if line and not overruled:
        given = values.numbers(text.replace(",", ".").split(), line)
        if len(given) != ports or min(given) <= 0:
            raise LineError(line, f"[Reference] needs {ports} resistance(s) above 0: mend it")
    if len(given) not in (0, 1, ports):
        raise CoaxError(f"the options give {len(given)} reference resistances for {ports} port(s): give one")
    return given if len(given) == ports else (given or [50.0]) * ports


def _parse(scan: _Scan, rows: list[str], ports: int, options: str, reference: list[float]) -> Network:
    """Hand scikit-rf the rows in one regular version 2 file."""
    matrix, modes = scan.word("matrix format", ".*") or "full", scan.word("mixed-mode order", r"[sdc\d,\s]+")
    if ports != 2 and options.split()[1] in "gh":
        raise CoaxError("G and H parameters need a two-port: mend the option line")
    # Version 1 divides Y, Z, G and H by the reference, so they belong to ports of 1 ohm.
    head = [
        "[Version] 2.0",
        f"# {options} r 50",
        f"[Number of Ports] {ports}",
        f"[Two-Port Data Order] {scan.word('two-port data order', '.*') or '21_12' if matrix == 'full' else '12_21'}",
        f"[Reference] {' '.join(map(repr, reference if scan.width else [1.0] * ports))}",
        f"[Matrix Format] {matrix}",
        *([f"[Mixed-Mode Order] {modes}"] if modes else []),
        "[Network Data]",
    ]
    parts = []
    for block in blocks(len(rows), 50_000):  # scikit-rf holds every number as a Python object while it reads
        clean = io.StringIO("\n".join([*head, "\n".join(rows[block]).lower().replace("d", "e"), "[End]\n"]))
        clean.name = "clean.ts"
        try:
            with np.errstate(all="ignore"):
                parts.append(Network(clean))
        except (ValueError, IndexError, TypeError) as error:
            raise CoaxError(f"the header and the data do not make a network ({error}): mend the header") from None
    f, s = (np.concatenate([getattr(part, name) for part in parts]) for name in ("f", "s"))
    network = networks.build(networks.sweep(f), s, np.tile(parts[0].z0[0] if scan.width else reference, (f.size, 1)))
    network.port_modes, network.frequency.unit = parts[0].port_modes, parts[0].frequency.unit
    return network


def _set_port_impedances(network: Network, scan: _Scan, rows: int, order: np.typing.NDArray[np.intp]) -> None:
    """HFSS writes each frequency's port impedances in a comment after its row."""
    ports = network.nports
    found = [(line, text.split()) for line, text in scan.port_impedances]
    found = [(line, words) for line, words in found if len(words) in (2 * ports, 2 * ports**2)]
    if len(found) != rows:
        if len(found) > 1:
            raise LineError(found[-1][0], "only some rows have their '! Port Impedance': is the file cut?")
        return
    pairs = (np.array(values.numbers(words, line)).view(complex) for line, words in found)
    z0 = np.array([z if z.size == ports else z[:: ports + 1] for z in pairs])
    values.refuse(z0.real <= 0, [line for line, _ in found], "a port impedance has no resistance: mend it")
    stated = re.search(r"S-parameter uses the (power|pseudo|traveling) definition", "\n".join(scan.comments))
    network.z0, network.s_def = z0[order], stated[1] if stated else "traveling"


def _set_noise(network: Network, rows: _Rows, hertz: float, name: str, *, normalised: bool) -> None:
    table = rows.table(5, "a row of noise data")
    odd = (table[:, 1] < -1) | (table[:, 1] > 2000) | (table[:, 2] < 0) | (table[:, 2] > 1) | (table[:, 4] < 0)
    values.refuse(odd | ~np.isfinite(table).all(axis=1), rows.lines, "5 values that are no noise data: is the row cut?")
    f, figure, size, angle, resistance = table[values.rising(table[:, 0] * hertz, rows.lines, name)].T
    if f[0] * hertz > network.f[-1]:
        raise LineError(
            rows.lines[0], f"rows of 5 values start at {si(f[0] * hertz, 'Hz')}, beyond the sweep: are they cut?"
        )
    optimum = np.minimum(size, 1 - 1e-15) * np.exp(1j * np.radians(angle))
    ohms = resistance * (network.z0[0, 0].real if normalised else 1)
    network.set_noise_a(Frequency.from_f(f * hertz, unit="Hz"), figure, optimum, ohms)
