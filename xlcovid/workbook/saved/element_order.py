"""Where an element goes among its neighbours: Excel refuses a file that has them out of order."""

from lxml import etree

from xlcovid.workbook.saved.worksheet import MAIN, Element

_WORKBOOK = (
    "fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups "
    "externalReferences definedNames calcPr oleSize customWorkbookViews pivotCaches smartTagPr smartTagTypes "
    "webPublishing fileRecoveryPr webPublishObjects extLst"
)
_WORKSHEET = (
    "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection protectedRanges "
    "scenarios autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr "
    "conditionalFormatting dataValidations hyperlinks printOptions pageMargins pageSetup headerFooter "
    "rowBreaks colBreaks customProperties cellWatches ignoredErrors smartTags drawing legacyDrawing "
    "legacyDrawingHF drawingHF picture oleObjects controls webPublishItems tableParts extLst"
)
_STYLES = "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors extLst"
_ORDERS = {f"{MAIN}styleSheet": _STYLES, f"{MAIN}workbook": _WORKBOOK, f"{MAIN}worksheet": _WORKSHEET}


def ordered_child(root: Element, tag: str) -> Element:
    """The child with that tag, which is added in its place if there is none."""
    if (child := root.find(MAIN + tag)) is None:
        order = _ORDERS[root.tag].split()
        earlier = root.iterchildren(*(MAIN + each for each in order[: order.index(tag)]))
        child = etree.Element(MAIN + tag)
        root.insert(max(map(root.index, earlier), default=-1) + 1, child)
    return child
