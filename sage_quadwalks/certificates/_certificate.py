"""The certificate that users hold, and its file."""

from __future__ import annotations

import json
import re
import textwrap
from typing import TypeVar

from sage.structure.sage_object import SageObject

from .._pickles import register, restore
from ..steps import Problem
from ..support import files, limits
from ..support.errors import CertificateError, InputError, UndecidedError, quoted
from ..support.sage_types import Json
from ..support.threads import require_main_thread
from ..support.views import view
from ._checking import Theorem, body_of, check_body, checker_of, known_kinds
from ._limits import Limits
from .data import fields, read_choice, read_model, require, write_model

FORMAT = 1
_Fact = TypeVar("_Fact")


class Statement(str):
    """Text that shows at the prompt as it prints."""

    def __repr__(self) -> str:
        return str(self)


class Certificate(SageObject):
    r"""
    A claim about a model, with the data from which a checker proves it.

    Methods return one when called with ``certificate=True``, and :func:`load_certificate`
    reads one from a file.

    EXAMPLES::

        sage: from sage_quadwalks import WalkModel
        sage: order, c = WalkModel("kreweras").group().order(certificate=True)
        sage: c
        Certificate of kind group-order for walks with steps NE S W from (0, 0)
        sage: loads(dumps(c)) == c
        True
    """

    def __init__(self, data: object) -> None:
        if not isinstance(data, dict) or "format" not in data:
            raise CertificateError("this is not a certificate")
        require(
            type(data["format"]) is int and data["format"] == FORMAT,
            f"the format is {quoted(data['format'])}, and this release reads format {FORMAT}",
        )
        _, kind, model, claim, proof = fields(
            data, "the certificate", "format", "kind", "model", "claim", "proof"
        )
        self._kind: str = read_choice(kind, "the kind", *known_kinds())
        self._model = read_model(model)
        self._body = body_of(claim, proof)
        self._checked: Theorem[object] | None = None
        self._words: Theorem[None] | None = None

    def _data(self) -> dict[str, Json]:
        head: dict[str, Json] = {
            "format": FORMAT,
            "kind": self._kind,
            "model": write_model(self._model),
        }
        return {**head, **lemma_of(self)}

    def _json(self) -> str:
        entries = (f' "{key}": {json.dumps(value)}' for key, value in self._data().items())
        return "{\n" + ",\n".join(entries) + "\n}\n"

    def kind(self) -> str:
        r"""
        Return the name of the kind of proof.

        EXAMPLES::

            sage: from sage_quadwalks import WalkModel
            sage: WalkModel("king").group().order(certificate=True)[1].kind()
            'group-order'
        """
        return self._kind

    def verify(
        self,
        time_limit: object = limits.CHECK_SECONDS,
        memory_limit: object = limits.CHECK_MEBIBYTES,
    ) -> bool:
        r"""
        Return ``True`` if the proof holds, and raise with the step that fails otherwise.

        The checker rebuilds what it needs from the steps and the start. It uses none of the
        code that found the proof.

        INPUT:

        - ``time_limit`` -- (default: 120) seconds, or ``None`` for no limit
        - ``memory_limit`` -- (default: 1024) MiB beyond what the session holds, or ``None``

        A check that passes a limit raises ``UndecidedError``: it says nothing about the claim.

        EXAMPLES::

            sage: from sage_quadwalks import WalkModel
            sage: WalkModel("N E S SW").group().order(certificate=True)[1].verify()
            True
        """
        bounds = Limits.read(time_limit, memory_limit)
        if self._checked is None and self._words is None:
            require_main_thread("checking a certificate")
        if bounds == Limits(None, None):
            theorem_of(self)
        elif self._checked is None and self._words is None:
            checker_of(self._kind)  # so that later children need not load it again
            (outcome,) = bounds.map(_written_out, [self])
            if isinstance(outcome, UndecidedError):
                raise outcome
            self._words = outcome
        return True

    def statement(self, proof: bool = True, format: str = "text") -> str:
        r"""
        Verify the certificate, and return the theorem and its proof in words.

        The text is written from what the checker established; the file holds no prose.

        INPUT:

        - ``proof`` -- boolean (default: ``True``); whether to include the proof
        - ``format`` -- ``'text'`` (default), or ``'latex'`` for paragraphs to put in an
          appendix. ``latex(c)`` is those in a box, which cannot break across pages.

        EXAMPLES::

            sage: from sage_quadwalks import WalkModel
            sage: _, c = WalkModel("kreweras").group().order(certificate=True)
            sage: c.statement()
            Theorem. ... order 6...
            Proof. ...
            sage: c.statement(proof=False, format="latex")
            {\raggedright
            \textbf{Theorem.} ...\par}
        """
        if format == "latex":
            return Statement(view("certificate-latex")(self, proof))
        if format != "text":
            raise InputError(f"the format must be 'text' or 'latex', not {quoted(format)}")
        theorem = words_of(self)
        paragraphs = [f"Theorem. {theorem.claim}"]
        if proof:
            paragraphs += [f"{'' if k else 'Proof. '}{p}" for k, p in enumerate(theorem.proof)]
            paragraphs += [f"Relies on: {source}" for source in self.relies_on()]
        wrapper = textwrap.TextWrapper(96, break_long_words=False, break_on_hyphens=False)
        return Statement("\n".join(map(wrapper.fill, paragraphs)))

    def relies_on(self) -> list[str]:
        r"""
        Verify the certificate, and return the published theorems that its proof uses.

        EXAMPLES::

            sage: from sage_quadwalks import WalkModel
            sage: WalkModel("kreweras").group().order(certificate=True)[1].relies_on()
            []
        """
        return list(dict.fromkeys(words_of(self).relies_on))

    def save(self, path: object) -> None:
        r"""
        Write the certificate to the file ``path``, as JSON.

        EXAMPLES::

            sage: from sage_quadwalks import WalkModel, load_certificate
            sage: _, c = WalkModel("gessel").group().order(certificate=True)
            sage: path = tmp_filename(ext=".json")
            sage: c.save(path)
            sage: load_certificate(path) == c
            True
        """
        files.write_text(path, self._json())

    def _repr_(self) -> str:
        return f"Certificate of kind {self._kind} for {self._model.walks()}"

    def _latex_(self) -> str:
        body = self.statement(format="latex")
        return "\\begin{minipage}{\\linewidth}\n" + body + "\n\\end{minipage}"

    def _repr_html_(self) -> str:
        return view("certificate-html")(self)

    def _key(self) -> tuple[str, Problem, str]:
        return (self._kind, self._model, self._body)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Certificate) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[object, ...]:
        return (restore, ("certificate", self._data()))


register("certificate", Certificate)


def theorem_of(certificate: Certificate) -> Theorem[object]:
    """Verify a certificate, once and without limits, and return what it establishes."""
    if certificate._checked is None:
        certificate._checked = check_body(certificate._model, certificate._kind, certificate._body)
    return certificate._checked


def _written_out(certificate: Certificate) -> Theorem[None]:
    """Return the words of the theorem, which a child process can send."""
    theorem = theorem_of(certificate)
    proof = tuple(step.written_out() for step in theorem.proof)
    return Theorem(theorem.claim.written_out(), proof, theorem.relies_on, None)


def words_of(certificate: Certificate) -> Theorem[object]:
    """Verify a certificate, within the default limits, and return its theorem without the fact."""
    certificate.verify()
    return certificate._words or theorem_of(certificate)


def fact_of(certificate: Certificate, fact: type[_Fact]) -> _Fact:
    """Verify a certificate and return its result as data, which must be of the class ``fact``."""
    return theorem_of(certificate).stating(fact).fact


def lemma_of(certificate: Certificate) -> dict[str, Json]:
    """Return the data by which another certificate, of the same model, cites this one."""
    claim, proof = json.loads(certificate._body)
    return {"kind": certificate._kind, "claim": claim, "proof": proof}


def certify(kind: str, problem: Problem, claim: object, proof: object) -> Certificate:
    """Return a new certificate. It is checked here, so no method can return a false one."""
    model = write_model(problem)
    result = Certificate(
        {"format": FORMAT, "kind": kind, "model": model, "claim": claim, "proof": proof}
    )
    theorem_of(result)
    return result


def _unique_keys(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
    result = dict(pairs)
    require(len(result) == len(pairs), "an object repeats a key")
    return result


def _small_integer(digits: str) -> int:
    require(len(digits) <= 18, "a large number must be written as text")
    return int(digits)


def _no_float(text: str) -> None:
    raise CertificateError(f"the number {quoted(text)} is not exact")


def _require_shallow(text: str) -> None:
    depth = 0
    for bracket in re.sub(r"[^\[\]{}]+", "", text).replace("[]", ""):
        depth += 1 if bracket in "[{" else -1
        if depth >= limits.NESTING:
            raise CertificateError(f"the data nest deeper than the limit of {limits.NESTING}")


def read_certificate(text: str) -> Certificate:
    """Return the certificate whose JSON is ``text``, not yet verified."""
    _require_shallow(text)
    try:
        data = json.loads(
            text,
            object_pairs_hook=_unique_keys,
            parse_int=_small_integer,
            parse_float=_no_float,
            parse_constant=_no_float,
        )
    except json.JSONDecodeError as error:
        raise CertificateError(
            f"the certificate is damaged at line {error.lineno}, column {error.colno}: {error.msg}"
        ) from None
    except RecursionError:
        raise CertificateError("the data nest too deeply") from None
    return Certificate(data)


def load_certificate(path: object) -> Certificate:
    r"""
    Read a certificate from a file, without verifying it yet.

    The file is data: loading evaluates nothing in it.

    EXAMPLES::

        sage: from sage_quadwalks import WalkModel, load_certificate
        sage: path = tmp_filename(ext=".json")
        sage: WalkModel("tandem").group().order(certificate=True)[1].save(path)
        sage: load_certificate(path).verify()
        True
    """
    return read_certificate(files.read_text(path))
