"""Geopsy's container: a gzipped tar that holds `contents.xml` in UTF-16."""

import codecs
import gzip
import io
import tarfile
import zlib
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat

from signals.errors import InputError
from signals.io.text import PathLike, reading
from signals.io.writing import replacing

MAX_UNPACKED_BYTES = 16 * 2**20
_MEMBER = "contents.xml"


def read_archive(path: PathLike) -> ElementTree.Element:
    """The root of the XML. Nothing is unpacked to disk, and no entity is expanded."""

    def refuse_doctype(*_: object) -> None:
        raise ValueError("a DOCTYPE is not allowed")

    content = _unpacked(path)
    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise InputError(f"{path} has faulty XML ({error}). Save it again from dinver.") from error
    return builder.close()


def write_archive(root: ElementTree.Element, path: PathLike) -> None:
    """Write the XML with no date or owner, so that equal content gives equal bytes."""
    ElementTree.indent(root)
    text = ElementTree.tostring(root, encoding="unicode", short_empty_elements=False)
    content = codecs.BOM_UTF16_LE + f"{text}\n".encode("utf-16-le")
    member, packed = tarfile.TarInfo(_MEMBER), io.BytesIO()
    member.size = len(content)
    with tarfile.open(fileobj=packed, mode="w", format=tarfile.GNU_FORMAT) as archive:
        archive.addfile(member, io.BytesIO(content))
    with replacing(path) as scratch:
        scratch.write_bytes(gzip.compress(packed.getvalue(), mtime=0))


def _unpacked(path: PathLike) -> bytes:
    with reading(path), Path(path).open("rb") as file:
        try:
            packed = gzip.GzipFile(fileobj=file).read(MAX_UNPACKED_BYTES + 1)
            content = _member(packed) if len(packed) <= MAX_UNPACKED_BYTES else None
        except (
            gzip.BadGzipFile,
            zlib.error,
            tarfile.TarError,
            EOFError,
            LookupError,
            ValueError,
            OverflowError,
            RecursionError,
        ) as error:
            raise InputError(
                f"{path} is damaged, or is no gzipped tar with {_MEMBER} in it. "
                "Save the target again from dinver, or give the curve as plain text."
            ) from error
    if content is None:
        raise InputError(
            f"{path} unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB. "
            "Save the dispersion curves alone."
        )
    return content


def _member(packed: bytes) -> bytes:
    """The XML file in a tar. Links and sparse files are not followed or filled in."""
    with tarfile.open(fileobj=io.BytesIO(packed), mode="r:") as archive:
        for member in archive:
            if member.size < 0:
                break
            if member.name.removeprefix("./") == _MEMBER and member.isfile():
                return packed[member.offset_data : member.offset_data + member.size]
    raise KeyError(_MEMBER)
