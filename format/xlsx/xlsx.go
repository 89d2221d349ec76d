// Package xlsx lets package format read and write .xlsx workbooks. Import it
// for that effect alone:
//
//	import _ "github.com/dovetail/dovetail/format/xlsx"
package xlsx

import "github.com/dovetail/dovetail/format/internal/sheet"

func init() { //nolint:gochecknoinits // importing the package is its whole interface
	sheet.Workbook.Read, sheet.Workbook.Write = read, write
}
