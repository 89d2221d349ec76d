package delimited

import (
	"io"
	"strings"

	"github.com/dovetail/dovetail/format/internal/sheet"
)

// Write writes a table as UTF-8. Text that a spreadsheet would take for a
// formula gets an apostrophe in front, which Rows drops again.
func Write(w io.Writer, t sheet.Table, delimiter byte) error {
	var line []byte
	if !isASCII(t) {
		line = append(line, "\ufeff"...) // without the mark, Excel misreads UTF-8
	}
	line = append(line, strings.Join(t.Headings, string(delimiter))...)
	for i := 0; ; i++ {
		if _, err := w.Write(append(line, '\n')); err != nil || i == t.Length {
			return err
		}
		line = line[:0]
		for k, cell := range t.Row(i) {
			if k > 0 {
				line = append(line, delimiter)
			}
			line = append(line, field(cell, delimiter)...)
		}
	}
}

func field(cell sheet.Cell, delimiter byte) string {
	if cell.Kind == sheet.Number {
		// Where commas are free to be decimal marks, 1.250 could be a thousand.
		if _, decimals, _ := strings.Cut(cell.Text, "."); len(decimals) == 3 && delimiter != ',' {
			return cell.Text + "0"
		}
		return cell.Text
	}
	// All usual delimiters are quoted: a spreadsheet that splits at another one
	// than ours must not find a formula behind it.
	text := guard(cell.Text)
	if strings.ContainsAny(text, ",;\t\"\r\n") {
		return Quote(text)
	}
	return text
}

func isASCII(t sheet.Table) bool {
	for i := range t.Length {
		for _, cell := range t.Row(i) {
			if strings.ContainsFunc(cell.Text, func(r rune) bool { return r > 0x7f }) {
				return false
			}
		}
	}
	return true
}
