package xlsx

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/dovetail/dovetail/format/internal/sheet"
)

// merge is a range of several rows, known by its first cell.
type merge struct{ row, column, lastRow int32 }

// rowReader makes one pass over a sheet.
type rowReader struct {
	*book
	x      *tokens
	row    sheet.Row
	merges []merge
	text   int64
}

func (b *book) rows(data []byte) iter.Seq2[*sheet.Row, error] {
	return func(yield func(*sheet.Row, error) bool) {
		r := rowReader{book: b, x: newTokens(b.ctx, data)}
		r.merges, r.x.err = b.merges(data)
		if r.x.enter("sheetData", "worksheet") {
			for r.x.enter("row", "sheetData") {
				if r.readRow(); r.x.err == nil && len(r.row.Cells) > 0 && !yield(&r.row, nil) {
					return
				}
			}
		}
		if r.x.err != nil {
			yield(&r.row, r.x.err)
		}
	}
}

// merges reads ahead, because a sheet lists them after its cells.
func (b *book) merges(data []byte) (merges []merge, err error) {
	tail := data[bytes.LastIndex(data, []byte("sheetData"))+1:]
	if !bytes.Contains(tail, []byte("mergeCells")) {
		return nil, nil
	}
	x := newTokens(b.ctx, tail)
	for x.enter("mergeCell", "worksheet") {
		from, to, _ := strings.Cut(x.attribute("ref"), ":")
		column, row, fromErr := excelize.CellNameToCoordinates(from)
		_, lastRow, toErr := excelize.CellNameToCoordinates(to)
		if fromErr == nil && toErr == nil && lastRow > row {
			merges = append(merges, merge{int32(row), int32(column), int32(lastRow)})
		}
	}
	slices.SortFunc(merges, func(a, b merge) int { return int(a.row - b.row) })
	return merges, x.err
}

func (r *rowReader) readRow() {
	x, row := r.x, &r.row
	number := row.Number + 1
	if stated := x.attribute("r"); stated != "" {
		number, _ = strconv.Atoi(stated)
	}
	if number <= row.Number || number > sheet.MaxRows {
		x.err = damaged(errors.New("the rows are out of order, or past the last"))
		return
	}
	hidden := x.attribute("hidden")
	row.Number, row.Hidden, row.Cells = number, hidden == "1" || hidden == "true", row.Cells[:0]
	for column := int32(0); x.enter("c", "row"); {
		if column = r.nextColumn(column); x.err != nil {
			return
		}
		if cell := r.readCell(); cell.Text != "" {
			cell.Column = column
			row.Cells, r.text = append(row.Cells, cell), r.text+int64(len(cell.Text))
		}
	}
	if r.text > r.maxText {
		x.err = fmt.Errorf("the text of the cells is larger than the limit of %d MiB", r.maxText>>20)
	}
	for ; len(r.merges) > 0 && int(r.merges[0].row) <= number; r.merges = r.merges[1:] {
		if m := r.merges[0]; int(m.row) == number {
			if row.Spans == nil {
				row.Spans = map[int32]sheet.Span{}
			}
			row.Spans[m.column] = sheet.Span{Cell: row.At(m.column), LastRow: int(m.lastRow)}
		}
	}
}

// nextColumn reads the letters of a cell's address, which a file may leave out.
func (r *rowReader) nextColumn(last int32) int32 {
	column := int(last) + 1
	if address := r.x.attribute("r"); address != "" {
		column, _ = excelize.ColumnNameToNumber(strings.TrimRight(address, "0123456789"))
	}
	if column <= int(last) || column > sheet.MaxColumns {
		r.x.err = damaged(errors.New("the cells are out of order, or past the last column"))
	}
	return int32(column)
}

func (r *rowReader) readCell() sheet.Cell {
	x := r.x
	kind := x.attribute("t")
	style, _ := strconv.Atoi(x.attribute("s"))
	var value, formula string
	var hasFormula, hasValue bool
	for x.enter("", "c") {
		switch x.start.Name.Local {
		case "v":
			value, hasValue = x.text(), true
		case "is":
			value, hasValue = x.richText("is"), true
		case "f":
			formula, hasFormula = x.text(), true
		}
	}
	var cell sheet.Cell
	switch {
	case hasFormula && (!hasValue || value == "" && kind != "str"):
		cell = sheet.Cell{Text: "=" + formula, Kind: sheet.Uncomputed}
	case value != "":
		cell = r.value(kind, value, r.formats[style])
	}
	cell.IsSum = hasFormula && sumsColumn(formula)
	return cell
}

// sumsColumn is true for SUM(C2:C9) and SUBTOTAL(9,...), but not for a sum
// along a row, which may well be a job's time.
func sumsColumn(formula string) bool {
	formula = strings.ReplaceAll(strings.ToUpper(formula), "$", "")
	cells, isSum := strings.CutPrefix(formula, "SUM(")
	from, to, isRange := strings.Cut(strings.TrimSuffix(cells, ")"), ":")
	const digits = "0123456789"
	return strings.HasPrefix(formula, "SUBTOTAL(") || isSum && isRange && strings.TrimRight(from, digits) == strings.TrimRight(to, digits)
}

func (r *rowReader) value(kind, value string, format numberFormat) sheet.Cell {
	switch kind {
	case "s":
		i, err := strconv.Atoi(strings.TrimSpace(value))
		if err != nil || i < 0 || i >= len(r.strings) {
			r.x.err = damaged(errors.New("a cell's text is missing"))
			return sheet.Cell{}
		}
		return sheet.Cell{Text: r.strings[i]}
	case "inlineStr":
		return sheet.Cell{Text: sheet.Trim(value)}
	case "str":
		return sheet.Cell{Text: sheet.Trim(unescape(value))}
	case "b":
		if value == "0" {
			return sheet.Cell{Text: "FALSE"}
		}
		return sheet.Cell{Text: "TRUE"}
	case "e":
		return sheet.Cell{Text: value, Kind: sheet.Fault}
	case "d":
		return isoCell(value)
	}
	return format.cell(strings.TrimSpace(value), r.file.WorkBook.WorkbookPr != nil && r.file.WorkBook.WorkbookPr.Date1904)
}
