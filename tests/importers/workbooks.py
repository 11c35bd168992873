"""Small xlsx files, made for a test."""

import io
import re
import zipfile

import openpyxl
from openpyxl.xml.constants import SHEET_MAIN_NS

SHEET = "xl/worksheets/sheet1.xml"
TEXTS = "xl/sharedStrings.xml"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def repacked(content, part, change):
    """The workbook with one part's bytes put through ``change``."""
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == part else source.read(name))
    return stream.getvalue()


def with_shared_texts(content):
    """The workbook with its texts in a list of their own, as Excel saves them."""
    if TEXTS in zipfile.ZipFile(io.BytesIO(content)).namelist():
        return content
    texts = []

    def shared(found):
        texts.append(b"<si>%s</si>" % found[1])
        return b't="s"><v>%d</v>' % (len(texts) - 1)

    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    entry = f'<Override PartName="/{TEXTS}" ContentType="{kind}"/></Types>'.encode()
    inline = re.compile(rb't="inlineStr"><is>(.*?)</is>')
    content = repacked(content, SHEET, lambda part: inline.sub(shared, part))
    content = repacked(
        content, "[Content_Types].xml", lambda part: part.replace(b"</Types>", entry)
    )
    stream, head = io.BytesIO(content), f'<sst xmlns="{SHEET_MAIN_NS}">'.encode()
    with zipfile.ZipFile(stream, "a") as archive:
        archive.writestr(TEXTS, head + b"".join(texts) + b"</sst>")
    return stream.getvalue()
