"""The smallest workbooks that can be read."""

import io
import zipfile
from datetime import date

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def _zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text)
    return data.getvalue()


def xlsx(sheets, also="", merged=()):
    merges = "".join(f'<mergeCell ref="{each}"/>' for each in merged)

    def cell(value):
        if isinstance(value, bool):
            return f'<c t="b"><v>{int(value)}</v></c>'
        if value == "":
            return "<c/>"
        if isinstance(value, date):
            return f'<c s="1"><v>{(value - date(1899, 12, 30)).days}</v></c>'
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{value}</t></is></c>'
        return f"<c><v>{value}</v></c>"

    files, names, links = {}, "", ""
    for number, (name, rows) in enumerate(sheets.items(), start=1):
        body = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows) + also
        body = f"<sheetData>{body}</sheetData>" + f"<mergeCells>{merges}</mergeCells>" * bool(
            merges
        )
        files[f"xl/{number}.xml"] = f"<worksheet {_MAIN}>{body}</worksheet>"
        names += f'<sheet name="{name}" sheetId="{number}" r:id="r{number}"/>'
        links += f'<Relationship Id="r{number}" Type="{_LINKS}/worksheet" Target="{number}.xml"/>'
    book = f'<Relationship Id="r" Type="{_LINKS}/officeDocument" Target="xl/workbook.xml"/>'
    formats = '<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs>'
    files["_rels/.rels"] = f"<Relationships>{book}</Relationships>"
    files["xl/_rels/workbook.xml.rels"] = f"<Relationships>{links}</Relationships>"
    files["xl/styles.xml"] = f"<styleSheet {_MAIN}>{formats}</styleSheet>"
    files["xl/workbook.xml"] = f'<workbook xmlns:r="{_LINKS}"><sheets>{names}</sheets></workbook>'
    return _zipped(files)


def ods(rows):
    def cell(value):
        if isinstance(value, str):
            inside = f'office:value-type="string"><text:p>{value}</text:p>'
        elif isinstance(value, date):
            inside = f'office:value-type="date" office:date-value="{value}">'
        else:
            inside = f'office:value-type="float" office:value="{value}">'
        return f"<table:table-cell {inside}</table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    body += '<table:table-row table:number-rows-repeated="1048000">'
    body += "<table:table-cell/></table:table-row>"
    return _zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<body><table:table table:name="A">{body}</table:table></body>',
        }
    )
