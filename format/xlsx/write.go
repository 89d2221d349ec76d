package xlsx

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/dovetail/dovetail/format/internal/sheet"
)

type writer struct {
	file *excelize.File
	// The styles. With textStyle, a name such as 0042 or =1+1 stays text also
	// when its cell is edited.
	headingStyle, textStyle int
}

func write(out io.Writer, tables []sheet.Table) (err error) {
	w := writer{file: excelize.NewFile()}
	defer func() { err = errors.Join(err, w.file.Close()) }()
	const textFormat = 49
	if w.textStyle, err = w.file.NewStyle(&excelize.Style{NumFmt: textFormat}); err != nil {
		return err
	}
	w.headingStyle, err = w.file.NewStyle(&excelize.Style{
		Font:   &excelize.Font{Bold: true},
		Border: []excelize.Border{{Type: "bottom", Color: "000000", Style: 1}},
	})
	if err != nil {
		return err
	}
	if err := w.file.SetDocProps(&excelize.DocProperties{Creator: "Dovetail"}); err != nil {
		return err
	}
	if err := w.file.SetSheetName(w.file.GetSheetName(0), tables[0].Name); err != nil {
		return err
	}
	for _, t := range tables {
		if err := w.table(t); err != nil {
			return fmt.Errorf("sheet %q: %w", t.Name, err)
		}
	}
	return w.file.Write(out)
}

func (w writer) table(t sheet.Table) error {
	if t.Length >= sheet.MaxRows {
		return fmt.Errorf("%d rows are over a workbook's limit of %d", t.Length+1, sheet.MaxRows)
	}
	if _, err := w.file.NewSheet(t.Name); err != nil {
		return err
	}
	stream, err := w.file.NewStreamWriter(t.Name)
	if err != nil {
		return err
	}
	if err := layOut(stream, t); err != nil {
		return err
	}
	values := make([]any, len(t.Headings))
	for k, heading := range t.Headings {
		values[k] = excelize.Cell{StyleID: w.headingStyle, Value: heading}
	}
	for i := 0; ; i++ {
		if err := stream.SetRow("A"+strconv.Itoa(i+1), values); err != nil {
			return err
		}
		if i == t.Length {
			return stream.Flush()
		}
		for k, cell := range t.Row(i) {
			if !sheet.Fits(cell.Text) {
				return fmt.Errorf("row %d: %s is longer than the %d characters of a cell", i+2, t.Headings[k], sheet.MaxCellLength)
			}
			values[k] = w.value(cell)
		}
	}
}

func (w writer) value(cell sheet.Cell) any {
	if cell.Text == "" {
		return nil
	}
	if cell.Kind == sheet.Number {
		if number, err := strconv.ParseFloat(cell.Text, 64); err == nil {
			return number
		}
	}
	return excelize.Cell{StyleID: w.textStyle, Value: cell.Text}
}

// layOut keeps the headings in view, and fits the columns to the first rows.
func layOut(stream *excelize.StreamWriter, t sheet.Table) error {
	const sample, widest, margin = 1000, 60, 3
	widths := make([]int, len(t.Headings))
	for i := range min(t.Length, sample) {
		for k, cell := range t.Row(i) {
			widths[k] = max(widths[k], utf8.RuneCountInString(cell.Text))
		}
	}
	for k, heading := range t.Headings {
		if err := stream.SetColWidth(k+1, k+1, float64(min(max(widths[k], len(heading)), widest)+margin)); err != nil {
			return err
		}
	}
	return stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
}
