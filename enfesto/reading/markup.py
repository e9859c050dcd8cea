"""XML as an element tree, without namespaces on tags and with no entity ever expanded."""

import io
import re
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from enfesto.reading.documents import TOO_DEEP
from enfesto.reading.encoding import decode
from models.errors import InputError
from models.limits import MAX_NESTING_DEPTH, MAX_TOTAL_VERTICES


def parse_markup(data: bytes, path: Path) -> Element:
    """The root element."""
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", data)
    encoding = declared[1].decode() if declared else None
    # A file that declares UTF-16 in single bytes was saved again by an editor, so the claim is stale.
    text = decode(data, path, None if encoding and encoding.lower().startswith("utf") else encoding)
    text = re.sub(r"\A\s*<\?xml[^>]*\?>", "", text)
    depth, root = 0, Element("")
    try:
        for events, (event, element) in enumerate(iterparse(io.StringIO(text), ("start", "end"))):
            depth += 1 if event == "start" else -1
            if depth > MAX_NESTING_DEPTH:
                raise InputError(TOO_DEEP)
            if events > 2 * MAX_TOTAL_VERTICES:
                raise InputError(f"the file holds more than the limit of {MAX_TOTAL_VERTICES:,} elements")
            if event == "end":
                element.tag = element.tag.rpartition("}")[2]
                root = element
    except DefusedXmlException:
        raise InputError(
            "the file declares XML entities, which are never expanded; save it without them"
        ) from None
    except ParseError as error:
        raise InputError(f"not valid XML, so it may be cut short or damaged: {error}") from None
    return root
